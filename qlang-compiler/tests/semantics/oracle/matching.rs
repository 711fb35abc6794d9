//! The matches of a pattern.

use std::collections::BTreeSet;

use super::terms::elements;
use super::{Bindings, Oracle, Place, minus};
use crate::random::syntax::{Database, Fact, Pattern, Range, Sort, Term, Value};

/// One way to match a pattern.
#[derive(Clone)]
pub struct Match {
    pub bindings: Bindings,
    /// The facts matched by `once`, `keep`, `take` and the plain group.
    pub facts: [Database; 4],
}

impl Oracle {
    /// The matches among the facts `available` that are still in the database, whatever the `where`
    /// says.
    pub fn matches(
        &self,
        pattern: &Pattern,
        available: &Database,
        at: Place,
    ) -> Option<Vec<Match>> {
        let mut matches = matches_of_facts(pattern, at.bindings, available);
        matches.retain(|found| minus(at.database, &found.facts.concat()).is_some());
        for (name, range) in &pattern.ranges {
            let (variable, mut longer) = (Term::Variable(name.clone(), Sort::Optional), Vec::new());
            for found in matches {
                for value in self.range(range, at.with(&found.bindings))? {
                    let ways = match_one(&variable, &value, &found.bindings).into_iter();
                    longer.extend(ways.map(|bindings| Match { bindings, ..found.clone() }));
                }
            }
            matches = longer;
        }
        Some(matches)
    }

    pub fn passing_matches(
        &self,
        pattern: &Pattern,
        available: &Database,
        at: Place,
    ) -> Option<Vec<Match>> {
        let mut passing = Vec::new();
        for found in self.matches(pattern, available, at)? {
            if self.passes(pattern, at.with(&found.bindings))? {
                passing.push(found);
            }
        }
        Some(passing)
    }

    pub fn passes(&self, pattern: &Pattern, at: Place) -> Option<bool> {
        pattern.filter.as_ref().map_or(Some(true), |test| self.holds(test, at))
    }

    fn range(&self, range: &Range, at: Place) -> Option<Vec<Value>> {
        Some(match range {
            Range::Between(low, high) => {
                (self.number(low, at)?..=self.number(high, at)?).map(Value::Nat).collect()
            }
            Range::Sides => vec![Value::Side(0), Value::Side(1)],
        })
    }
}

/// Each way to give the facts different copies, with each matcher. Only a plain pattern tells the
/// copies of one fact apart.
fn matches_of_facts(pattern: &Pattern, bindings: &Bindings, available: &Database) -> Vec<Match> {
    let mut partial = vec![Match { bindings: bindings.clone(), facts: Default::default() }];
    let groups = [&pattern.once, &pattern.keep, &pattern.take, &pattern.plain];
    for (group, wanted) in groups.into_iter().enumerate() {
        for Fact(name, terms) in wanted {
            let mut longer = Vec::new();
            for Match { bindings, facts } in partial {
                let mut unused = minus(available, &facts.concat()).unwrap();
                unused.dedup_by(|a, b| a == b && !pattern.is_plain());
                for fact in unused.into_iter().filter(|fact| fact.0 == *name) {
                    let mut facts = facts.clone();
                    facts[group].push(fact.clone());
                    let mut ways = BTreeSet::from_iter(match_all(terms, &fact.1, &bindings));
                    if fact.is_commutative() {
                        let swapped = [fact.1[1].clone(), fact.1[0].clone()];
                        ways.extend(match_all(terms, &swapped, &bindings));
                    }
                    longer.extend(
                        ways.into_iter().map(|bindings| Match { bindings, facts: facts.clone() }),
                    );
                }
            }
            partial = longer;
        }
    }
    partial
}

fn match_all(terms: &[Term], values: &[Value], bindings: &Bindings) -> Vec<Bindings> {
    terms.iter().zip(values).fold(vec![bindings.clone()], |ways, (term, value)| {
        ways.iter().flat_map(|bindings| match_one(term, value, bindings)).collect()
    })
}

fn match_one(term: &Term, subject: &Value, bindings: &Bindings) -> Vec<Bindings> {
    let only_if = |holds: bool| Vec::from_iter(holds.then(|| bindings.clone()));
    let numbers = elements(subject.clone());
    match (term, &numbers[..]) {
        (Term::Value(value), _) => only_if(elements(value.clone()) == numbers),
        (Term::Variable(name, _), _) if bindings.contains_key(name) => {
            only_if(elements(bindings[name].clone()) == numbers)
        }
        (Term::Variable(name, sort), _) => {
            let value = match (sort, &numbers[..]) {
                (Sort::Nat, &[number]) => Value::Nat(number),
                (Sort::Nat, _) => return Vec::new(),
                _ => subject.clone(),
            };
            vec![bindings.clone().into_iter().chain([(name.clone(), value)]).collect()]
        }
        (Term::Successor(term), &[number @ 1..=u64::MAX]) => {
            match_one(term, &Value::Nat(number - 1), bindings)
        }
        (Term::Successor(_), _) => Vec::new(),
        (Term::Two, _) => only_if(numbers == [2]),
        (Term::Call(..) | Term::Aggregate(..) | Term::If(..), _) => {
            unreachable!("patterns compute nothing")
        }
        (Term::Cat(parts), _) => (0..=numbers.len())
            .flat_map(|cut| {
                let halves =
                    [&numbers[..cut], &numbers[cut..]].map(|half| Value::List(half.into()));
                match_all(parts, &halves, bindings)
            })
            .collect(),
    }
}
