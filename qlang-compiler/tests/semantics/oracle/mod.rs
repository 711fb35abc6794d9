//! A direct evaluator that finds every result, written from the paper and from the manual's account
//! of the additions. It knows nothing of rules.
//!
//! Its functions give `None` for a case that says nothing: one that is too large, or in which some
//! order of evaluation meets an error.

mod conditions;
mod matching;
mod queries;
mod terms;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use self::queries::State;
use crate::engine::Outcome;
use crate::random::syntax::{Database, Fact, Item, Value};

pub type Bindings = BTreeMap<String, Value>;

/// Beyond this many rounds of plain loops, in all their orders, a case is not worth its time.
const MOST_PLAIN_ROUNDS: usize = 250;

struct Oracle {
    plain_rounds_left: Cell<usize>,
}

/// What an expression can see.
#[derive(Clone, Copy)]
struct Place<'a> {
    bindings: &'a Bindings,
    database: &'a Database,
}

impl<'a> Place<'a> {
    fn with(self, bindings: &'a Bindings) -> Self {
        Self { bindings, ..self }
    }
}

/// Every result of an item.
pub fn outcomes(
    item: &Item,
    database: &Database,
    bindings: &Bindings,
) -> Option<BTreeSet<Outcome>> {
    let oracle = Oracle { plain_rounds_left: Cell::new(MOST_PLAIN_ROUNDS) };
    let database = plus(&settled(database), &[Fact("#", Vec::new())]);
    let (Item::Query(query) | Item::Action(query)) = item else {
        let Item::Condition(condition) = item else { unreachable!() };
        let values = oracle.values(condition, Place { bindings, database: &database })?;
        return Some(values.into_iter().map(Outcome::Value).collect());
    };
    let outcome = |end: State| match item {
        Item::Query(_) => Outcome::Answer(strings(&settled(&end.added))),
        _ => {
            let after = settled(&plus(&end.database, &end.added));
            Outcome::Step(end.succeeded, strings(&after), end.next)
        }
    };
    Some(oracle.run(query, bindings, State::on(database))?.into_iter().map(outcome).collect())
}

pub fn strings(facts: &Database) -> Vec<String> {
    let mut strings: Vec<_> =
        facts.iter().filter(|fact| fact.0 != "#").map(Fact::to_string).collect();
    strings.sort();
    strings
}

/// The facts with only one copy of each that is in a set.
pub fn settled(facts: &Database) -> Database {
    let mut facts = plus(facts, &[]);
    facts.dedup_by(|a, b| a == b && a.is_in_a_set());
    facts
}

fn plus(facts: &Database, more: &[Fact<Value>]) -> Database {
    let mut sum = [facts, more].concat();
    sum.sort();
    sum
}

/// `None` unless `facts` has all of `some`.
fn minus(facts: &Database, some: &Database) -> Option<Database> {
    let mut rest = facts.clone();
    for fact in some {
        rest.remove(rest.iter().position(|other| other == fact)?);
    }
    Some(rest)
}
