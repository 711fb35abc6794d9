//! The values that a condition can have.

use std::collections::BTreeSet;

use super::queries::State;
use super::terms::elements;
use super::{Oracle, Place, minus};
use crate::random::syntax::{Condition, Pattern};

type Values = Option<BTreeSet<bool>>;

impl Oracle {
    pub fn values(&self, condition: &Condition, at: Place) -> Values {
        Some(match condition {
            Condition::Constant(value) => [*value].into(),
            Condition::Equal(a, b) => {
                [elements(self.value(a, at)?) == elements(self.value(b, at)?)].into()
            }
            Condition::Less(a, b) => [self.value(a, at)? < self.value(b, at)?].into(),
            Condition::Braceless(comparison) => self.values(comparison, at)?,
            Condition::Not(operand) => self.values(operand, at)?.iter().map(|it| !it).collect(),
            Condition::Or(sides) => self.connective(sides, |a, b| a || b, at)?,
            Condition::And(sides) => self.connective(sides, |a, b| a && b, at)?,
            Condition::Implies(sides) => self.connective(sides, |a, b| !a || b, at)?,
            Condition::Exists(pattern, body) => self.quantifier(true, pattern, body, at)?,
            Condition::Forall(pattern, body) => self.quantifier(false, pattern, body, at)?,
            Condition::Any(pattern) => {
                self.quantifier(true, pattern, &Condition::Constant(true), at)?
            }
            Condition::Let(binding, body) => {
                self.values(body, at.with(&self.bound(binding, at)?))?
            }
            Condition::Use(used) => self.values(&used.body, at.with(&self.passed(used, at)?))?,
            Condition::If(parts) => {
                let mut values = BTreeSet::new();
                for holds in self.values(&parts[0], at)? {
                    values.extend(self.values(&parts[if holds { 1 } else { 2 }], at)?);
                }
                values
            }
            Condition::Yields(query, fact) => {
                let fact = self.ground(fact, at)?;
                let ends = self.run(query, at.bindings, State::on(at.database.clone()))?;
                ends.iter().map(|end| end.added.contains(&fact)).collect()
            }
        })
    }

    /// The value of a condition that stands where it must have just one.
    pub fn holds(&self, condition: &Condition, at: Place) -> Option<bool> {
        let values = self.values(condition, at)?;
        assert_eq!(values.len(), 1, "{condition}");
        Some(values.contains(&true))
    }

    /// A left side that cannot raise an error protects the right side from doing so.
    fn connective(
        &self,
        [left, right]: &[Condition; 2],
        op: fn(bool, bool) -> bool,
        at: Place,
    ) -> Values {
        let mut values = BTreeSet::new();
        for a in self.values(left, at)? {
            match op(a, false) == op(a, true) && calls_nothing(left) {
                true => _ = values.insert(op(a, false)),
                false => values.extend(self.values(right, at)?.into_iter().map(|b| op(a, b))),
            }
        }
        Some(values)
    }

    /// A loop that ends at the first round whose value is `decisive`.
    fn quantifier(&self, decisive: bool, pattern: &Pattern, body: &Condition, at: Place) -> Values {
        if pattern.is_plain() {
            return self.plain_quantifier(decisive, pattern, body, at);
        }
        let (mut results, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut agenda = vec![at.database.clone()];
        while let Some(pending) = agenda.pop() {
            let matches = self.passing_matches(pattern, &pending, at)?;
            if matches.is_empty() {
                results.insert(!decisive);
            }
            for found in matches {
                let values = self.values(body, at.with(&found.bindings))?;
                results.extend(values.get(&decisive));
                let rest = minus(&pending, &found.facts[0]).unwrap();
                if values.contains(&!decisive) && seen.insert(rest.clone()) {
                    agenda.push(rest);
                }
            }
        }
        Some(results)
    }

    fn plain_quantifier(
        &self,
        decisive: bool,
        pattern: &Pattern,
        body: &Condition,
        at: Place,
    ) -> Values {
        let mut results = BTreeSet::from([!decisive]);
        for found in self.passing_matches(pattern, at.database, at)? {
            let values = self.values(body, at.with(&found.bindings))?;
            results.extend(values.get(&decisive));
            results.retain(|result| *result == decisive || values.contains(result));
        }
        Some(results)
    }
}

/// Whether a condition is free of all that might raise an error: functions, aggregates and items.
fn calls_nothing(condition: &Condition) -> bool {
    let tree = format!("{condition:?}");
    !["Call", "Extreme", "Use"].iter().any(|part| tree.contains(part))
}
