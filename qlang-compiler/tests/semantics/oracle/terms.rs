//! The values of expressions.

use super::{Bindings, Oracle, Place};
use crate::random::syntax::{Aggregate, Binding, Fact, Function, Pattern, Term, Use, Value};

impl Oracle {
    pub fn value(&self, term: &Term, at: Place) -> Option<Value> {
        let numbers = |parts: &[Term]| {
            let lists = parts.iter().map(|part| self.value(part, at).map(elements));
            Some(lists.collect::<Option<Vec<_>>>()?.concat())
        };
        Some(match term {
            Term::Variable(name, _) => at.bindings[name].clone(),
            Term::Value(value) => value.clone(),
            Term::Two => Value::Nat(2),
            Term::Successor(term) => Value::Nat(self.number(term, at)? + 1),
            Term::Cat(parts) => Value::List(numbers(parts)?),
            Term::Call(function, parts) => {
                Value::Nat(apply(*function, &numbers(parts)?).unwrap_or(0))
            }
            Term::If(test, sides) => self.value(&sides[usize::from(!self.holds(test, at)?)], at)?,
            Term::Aggregate(aggregate, pattern) => {
                Value::Nat(self.aggregate(aggregate, pattern, at)?)
            }
        })
    }

    pub fn number(&self, term: &Term, at: Place) -> Option<u64> {
        Some(elements(self.value(term, at)?)[0])
    }

    pub fn ground(&self, Fact(name, terms): &Fact<Term>, at: Place) -> Option<Fact<Value>> {
        let mut fact =
            Fact(name, terms.iter().map(|it| self.value(it, at)).collect::<Option<_>>()?);
        if fact.is_commutative() {
            fact.1.sort();
        }
        Some(fact)
    }

    /// The variables in the body of a `let`.
    pub fn bound(&self, Binding(name, _, value): &Binding, at: Place) -> Option<Bindings> {
        Some(
            at.bindings
                .clone()
                .into_iter()
                .chain([(name.clone(), self.value(value, at)?)])
                .collect(),
        )
    }

    /// The variables in the body of an item, whose arguments are evaluated at its use.
    pub fn passed<T>(&self, used: &Use<T>, at: Place) -> Option<Bindings> {
        let passed =
            |Binding(name, _, value): &Binding| Some((name.clone(), self.value(value, at)?));
        used.arguments.iter().map(passed).collect()
    }

    fn aggregate(&self, aggregate: &Aggregate, pattern: &Pattern, at: Place) -> Option<u64> {
        let matches = self.passing_matches(pattern, at.database, at)?;
        let each =
            |value| matches.iter().map(move |found| self.number(value, at.with(&found.bindings)));
        match aggregate {
            Aggregate::Count => Some(matches.len() as u64),
            Aggregate::Sum(value) => each(value).sum(),
            Aggregate::Extreme(_, _, default) if matches.is_empty() => {
                self.number(default.as_ref()?, at)
            }
            Aggregate::Extreme(which, value, _) => {
                apply(*which, &each(value).collect::<Option<Vec<_>>>()?)
            }
        }
    }
}

/// A number is also the list of just itself, and `null` holds no number.
pub fn elements(value: Value) -> Vec<u64> {
    match value {
        Value::Nat(number) | Value::Id(number) | Value::Side(number) => vec![number],
        Value::List(list) => list,
        Value::Null => Vec::new(),
    }
}

/// A function of all the numbers in its arguments.
fn apply(function: Function, numbers: &[u64]) -> Option<u64> {
    let mut all = numbers.iter().copied();
    match function {
        Function::Total => Some(all.sum()),
        Function::FirstPositive => all.find(|&number| number > 0),
        Function::Smaller | Function::Min => all.min(),
        Function::LeastPositive => all.filter(|&number| number > 0).min(),
        Function::Max => all.max(),
        Function::Distance => Some(numbers[0].abs_diff(numbers[1])),
        Function::Coalesce => all.next(),
    }
}
