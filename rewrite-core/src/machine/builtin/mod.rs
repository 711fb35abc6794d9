//! What the built-in operators compute. `None` leaves the application to the equations.

mod integer;
mod text;

use crate::signature::Builtin;
use crate::store::{Entry, Id, Store, Theory};
use std::cmp::Ordering;

/// Computes an application. For a commutative operator, one argument stands for a whole one.
pub(super) fn apply(store: &mut Store, builtin: Builtin, args: &[Id]) -> Option<Id> {
    match (builtin, args) {
        (Builtin::If, &[test, then, otherwise]) => {
            Some(if test.as_bool()? { then } else { otherwise })
        }
        (Builtin::Not, &[a]) => Some(Id::bool(!a.as_bool()?)),
        (Builtin::Successor, &[a]) if !integer::is_negative(store, a)? => {
            binary(store, Builtin::Add, a, Id::count(1))
        }
        (Builtin::Absolute, &[a]) if !integer::is_negative(store, a)? => Some(a),
        (Builtin::Negate | Builtin::Absolute, &[a]) => {
            binary(store, Builtin::Subtract, Id::ZERO, a)
        }
        (Builtin::BitNot, &[a]) => binary(store, Builtin::Subtract, Id::small(-1)?, a),
        (Builtin::ModularPower, &[a, b, c]) => integer::modular_power(store, [a, b, c]),
        (_, &[whole]) if builtin.is_commutative() => fold(store, builtin, whole),
        (_, &[a]) => text::unary(store, builtin, a),
        (_, &[a, b]) => binary(store, builtin, a, b),
        (_, &[a, b, c]) => text::ternary(store, builtin, [a, b, c]),
        _ => None,
    }
}

#[inline]
pub(super) fn binary(store: &mut Store, builtin: Builtin, a: Id, b: Id) -> Option<Id> {
    let small = a.as_small().zip(b.as_small()).and_then(|(a, b)| integer::on_small(builtin, a, b));
    small.or_else(|| on_any(store, builtin, a, b))
}

fn on_any(store: &mut Store, builtin: Builtin, a: Id, b: Id) -> Option<Id> {
    match builtin {
        Builtin::Equal => Some(Id::bool(store.equal(a, b))),
        Builtin::NotEqual => Some(Id::bool(!store.equal(a, b))),
        Builtin::And => connective(Id::FALSE, a, b),
        Builtin::Or => connective(Id::TRUE, a, b),
        Builtin::Conjunction => Some(Id::bool(a.as_bool()? & b.as_bool()?)),
        Builtin::Disjunction => Some(Id::bool(a.as_bool()? | b.as_bool()?)),
        Builtin::ExclusiveOr => Some(Id::bool(a.as_bool()? ^ b.as_bool()?)),
        Builtin::HasSortOf => Some(Id::bool(store.has_sort(a, store.sort(b)))),
        Builtin::Concat => text::concat(store, a, b),
        _ => match store.as_str(a).zip(store.as_str(b)) {
            Some((a, b)) => text::test(builtin, a, b).or_else(|| compares(builtin, a.cmp(b))),
            None => integer::on_big(store, builtin, a, b),
        },
    }
}

/// Computes with the literals among the arguments of a commutative operator, if there are several.
fn fold(store: &mut Store, builtin: Builtin, whole: Id) -> Option<Id> {
    let (op, whole) = (store.op(whole), store.intern(whole));
    if let (Theory::Pair, &[a, b]) = (store.theory(op), store.words(whole)) {
        return binary(store, builtin, a, b);
    }
    // Numbers and truth values are the first in the order of terms.
    let is_literal = |[element, _]: &&Entry| store.op(*element) <= crate::Op::TRUE;
    let literals: Vec<_> = store.entries(whole).iter().take_while(is_literal).copied().collect();
    let copies = |&[literal, count]: &Entry| std::iter::repeat_n(literal, count.as_count());
    let mut operands = literals.iter().flat_map(copies);
    let first = binary(store, builtin, operands.next()?, operands.next()?)?;
    let value = operands.try_fold(first, |value, next| binary(store, builtin, value, next))?;
    let opened = store.open_bag(op, whole);
    let others = store.without(opened, &literals);
    let others = store.close_bag(op, others);
    Some(store.combine(op, value, others))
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
