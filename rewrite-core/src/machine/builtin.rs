//! What the built-in operators compute. `None` leaves the application to the equations.

use crate::signature::Builtin;
use crate::store::{Id, Store};
use num_bigint::{BigInt, Sign};
use num_traits::Zero;
use std::cmp::Ordering;

const MAX_BITS: u64 = 1 << 24;
const NUMBER_TOO_LARGE: &str = "a number has more than five million digits";
const MAX_STRING_BYTES: usize = 1 << 28;
const STRING_TOO_LONG: &str = "a string is longer than 256 MiB";

pub(super) fn apply(store: &mut Store, builtin: Builtin, args: &[Id]) -> Option<Id> {
    match (builtin, args) {
        (Builtin::If, &[test, then, otherwise]) => {
            Some(if test.as_bool()? { then } else { otherwise })
        }
        (Builtin::Not, &[a]) => Some(Id::bool(!a.as_bool()?)),
        (Builtin::Negate, &[a]) => binary(store, Builtin::Subtract, Id::ZERO, a),
        (Builtin::Successor, &[a]) => {
            let is_natural = a.as_small().map(|small| small >= 0);
            let is_natural = is_natural.or_else(|| Some(store.as_int(a)?.sign() == Sign::Plus))?;
            binary(store, Builtin::Add, is_natural.then_some(a)?, Id::count(1))
        }
        (_, &[a, b]) => binary(store, builtin, a, b),
        _ => None,
    }
}

#[inline]
pub(super) fn binary(store: &mut Store, builtin: Builtin, a: Id, b: Id) -> Option<Id> {
    let small = a.as_small().zip(b.as_small()).and_then(|(a, b)| on_small(builtin, a, b));
    small.or_else(|| on_any(store, builtin, a, b))
}

#[inline]
fn on_small(builtin: Builtin, a: i64, b: i64) -> Option<Id> {
    Id::small(match builtin {
        Builtin::Add => a + b,
        Builtin::Subtract => a - b,
        Builtin::Multiply => a.checked_mul(b)?,
        Builtin::Quotient => a.checked_div(b)?,
        Builtin::Remainder => a.checked_rem(b)?,
        _ => return compares(builtin, a.cmp(&b)),
    })
}

fn on_any(store: &mut Store, builtin: Builtin, a: Id, b: Id) -> Option<Id> {
    match builtin {
        Builtin::Equal => Some(Id::bool(store.equal(a, b))),
        Builtin::NotEqual => Some(Id::bool(!store.equal(a, b))),
        Builtin::And => connective(Id::FALSE, a, b),
        Builtin::Or => connective(Id::TRUE, a, b),
        Builtin::Concat => {
            let (left, right) = (store.as_str(a)?, store.as_str(b)?);
            if left.len() + right.len() > MAX_STRING_BYTES {
                store.overflow(STRING_TOO_LONG);
                return Some(a);
            }
            Some(store.string([left, right].concat()))
        }
        _ => match store.as_str(a).zip(store.as_str(b)) {
            Some((a, b)) => compares(builtin, a.cmp(b)),
            None => on_big(store, builtin, a, b),
        },
    }
}

fn on_big(store: &mut Store, builtin: Builtin, a: Id, b: Id) -> Option<Id> {
    let (left, right) = (store.as_int(a)?, store.as_int(b)?);
    let (left, right): (&BigInt, &BigInt) = (&left, &right);
    let result = match builtin {
        Builtin::Multiply if left.bits() + right.bits() > MAX_BITS => {
            store.overflow(NUMBER_TOO_LARGE);
            return Some(a);
        }
        Builtin::Quotient | Builtin::Remainder if right.is_zero() => return None,
        Builtin::Add => left + right,
        Builtin::Subtract => left - right,
        Builtin::Multiply => left * right,
        Builtin::Quotient => left / right,
        Builtin::Remainder => left % right,
        _ => return compares(builtin, left.cmp(right)),
    };
    Some(store.int(result))
}

/// `and` or `or`, by the value that decides it. The second argument was skipped if the first did.
fn connective(decisive: Id, a: Id, b: Id) -> Option<Id> {
    match (a.as_bool(), b.as_bool()) {
        _ if a == decisive || b == decisive => Some(decisive),
        (Some(_), _) => Some(b),
        (_, Some(_)) => Some(a),
        _ => None,
    }
}

#[inline]
fn compares(builtin: Builtin, order: Ordering) -> Option<Id> {
    Some(Id::bool(match builtin {
        Builtin::Equal => order.is_eq(),
        Builtin::NotEqual => order.is_ne(),
        Builtin::Less => order.is_lt(),
        Builtin::LessOrEqual => order.is_le(),
        Builtin::Greater => order.is_gt(),
        Builtin::GreaterOrEqual => order.is_ge(),
        _ => return None,
    }))
}
