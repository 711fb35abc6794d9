//! Arithmetic on integers of any size.

use super::compares;
use crate::signature::Builtin;
use crate::store::{Id, Store};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

const MAX_BITS: u64 = 1 << 24;
const TOO_LARGE: &str = "a number has more than five million digits";

/// The result for two inline integers, if it is inline too.
#[inline]
pub(super) fn on_small(builtin: Builtin, a: i64, b: i64) -> Option<Id> {
    Id::small(match builtin {
        Builtin::Add => a + b,
        Builtin::Subtract => a - b,
        Builtin::Multiply => a.checked_mul(b)?,
        Builtin::Quotient => a.checked_div(b)?,
        Builtin::Remainder => a.checked_rem(b)?,
        Builtin::Distance if a >= 0 && b >= 0 => (a - b).abs(),
        Builtin::Min => a.min(b),
        Builtin::Max => a.max(b),
        Builtin::Gcd => a.gcd(&b),
        Builtin::BitAnd => a & b,
        Builtin::BitOr => a | b,
        Builtin::BitXor => a ^ b,
        Builtin::Power => a.checked_pow(b.try_into().ok()?)?,
        Builtin::ShiftRight => a.checked_shr(b.try_into().ok()?)?,
        Builtin::Divides => return Some(Id::bool(b.checked_rem(a)? == 0)),
        _ => return compares(builtin, a.cmp(&b)),
    })
}

pub(super) fn on_big(store: &mut Store, builtin: Builtin, a: Id, b: Id) -> Option<Id> {
    let (left, right) = (store.as_int(a)?, store.as_int(b)?);
    let (left, right): (&BigInt, &BigInt) = (&left, &right);
    let count = || right.to_u64().unwrap_or(u64::MAX);
    let result = match builtin {
        Builtin::Quotient | Builtin::Remainder if right.is_zero() => return None,
        Builtin::Power | Builtin::ShiftLeft | Builtin::ShiftRight if right.is_negative() => {
            return None;
        }
        Builtin::Distance if left.is_negative() || right.is_negative() => return None,
        Builtin::Divides => return (!left.is_zero()).then(|| Id::bool(right.is_multiple_of(left))),
        Builtin::Multiply | Builtin::Lcm => (left.bits() + right.bits() <= MAX_BITS)
            .then(|| if builtin == Builtin::Lcm { left.lcm(right) } else { left * right }),
        // The powers of 0, 1 and -1 repeat, however large the exponent.
        Builtin::Power if left.bits() <= 1 && !right.is_zero() => {
            Some(if right.is_even() { left.abs() } else { left.clone() })
        }
        Builtin::Power => (left.bits().saturating_sub(1).saturating_mul(count()) <= MAX_BITS)
            .then(|| left.pow(count() as u32)),
        Builtin::ShiftLeft => (left.is_zero() || left.bits().saturating_add(count()) <= MAX_BITS)
            .then(|| left << count()),
        _ => Some(match builtin {
            Builtin::Add => left + right,
            Builtin::Subtract => left - right,
            Builtin::Quotient => left / right,
            Builtin::Remainder => left % right,
            Builtin::Distance => (left - right).abs(),
            Builtin::Min => left.min(right).clone(),
            Builtin::Max => left.max(right).clone(),
            Builtin::Gcd => left.gcd(right),
            Builtin::BitAnd => left & right,
            Builtin::BitOr => left | right,
            Builtin::BitXor => left ^ right,
            Builtin::ShiftRight => left >> count(),
            _ => return compares(builtin, left.cmp(right)),
        }),
    };
    let Some(result) = result else {
        store.overflow(TOO_LARGE);
        return Some(a);
    };
    Some(store.int(result))
}

pub(super) fn is_negative(store: &Store, id: Id) -> Option<bool> {
    id.as_small().map(|small| small < 0).or_else(|| Some(store.as_int(id)?.is_negative()))
}

pub(super) fn modular_power(store: &mut Store, args: [Id; 3]) -> Option<Id> {
    let [base, exponent, modulus] = args.map(|arg| store.as_int(arg).filter(|n| !n.is_negative()));
    let result = base?.modpow(&*exponent?, &*modulus.filter(|modulus| !modulus.is_zero())?);
    Some(store.int(result))
}
