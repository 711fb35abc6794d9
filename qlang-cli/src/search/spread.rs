//! Where the states of a search differ most, which is mostly why there are too many.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt;

use qlang_compiler::Program;
use rewrite_core::{Engine, Error, State, Term};
use serde_json::{Value, json};

use crate::facts;
use crate::wording::count;

const MOST_PARTS: usize = 5;

/// The parts of a state that take the most values, in a sample of the states that a search found.
/// Facts that all of those have are left out. It prints as the command shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spread {
    /// How many states were looked at.
    pub sampled: usize,
    /// Up to five parts, each with its number of distinct values, the greatest first.
    pub parts: Vec<(StatePart, usize)>,
}

/// Something in which states can differ. It prints in words.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum StatePart {
    /// A column of the facts of one name.
    Column {
        /// That name.
        fact: String,
        /// The name of the column, or else its number, counted from 1.
        column: String,
    },
    /// How many facts of this name there are.
    Copies(String),
    /// The next fresh value of this nominal sort. It counts only without the symmetry.
    Counter(String),
}

impl Spread {
    /// `{"sampled", "parts"}`, as in the JSON of `search`.
    pub fn to_json(&self) -> Value {
        let part = |(part, values): &(StatePart, usize)| match part {
            StatePart::Column { fact, column } => {
                json!({ "fact": fact, "column": column, "values": values })
            }
            StatePart::Copies(fact) => json!({ "fact": fact, "column": null, "values": values }),
            StatePart::Counter(sort) => json!({ "counter": sort, "values": values }),
        };
        json!({ "sampled": self.sampled, "parts": Value::from_iter(self.parts.iter().map(part)) })
    }

    /// None if the states do not differ. This has its own engine, as that of the search may be full.
    pub(super) fn new(
        sample: &[State],
        program: &Program,
        with_counters: bool,
    ) -> Result<Option<Self>, Error> {
        let mut engine = Engine::new(program.system())?;
        let terms =
            sample.iter().map(|state| engine.decode(state)).collect::<Result<Vec<_>, _>>()?;
        let states = terms.iter().map(|term| facts::state(&engine, program, term));
        let states = states.collect::<Result<Vec<_>, _>>()?;

        let mut parts = columns(&states);
        parts.extend(copies(&states));
        let mut counters = BTreeMap::<_, BTreeSet<_>>::new();
        for (sort, next) in
            states.iter().filter(|_| with_counters).flat_map(|state| state.counters())
        {
            counters.entry(sort).or_default().insert(next);
        }
        parts.extend(
            counters.iter().map(|(&sort, all)| (StatePart::Counter(sort.into()), all.len())),
        );
        parts.retain(|(_, values)| *values > 1);
        parts.sort_by_key(|(_, values)| std::cmp::Reverse(*values));
        parts.truncate(MOST_PARTS);
        Ok((!parts.is_empty()).then_some(Self { sampled: sample.len(), parts }))
    }
}

/// The number of values in each column, over the facts in which a state differs from the first.
fn columns(states: &[qlang_compiler::State]) -> Vec<(StatePart, usize)> {
    let mut values = BTreeMap::<_, HashSet<Term>>::new();
    for state in states {
        let (first, own) = (states[0].facts(), state.facts());
        for fact in own.without(first).chain(first.without(own)) {
            for (at, value) in fact.values().enumerate() {
                let name = fact.column_names().get(at).and_then(Option::as_deref);
                values
                    .entry((fact.name().unwrap_or_default(), at, name))
                    .or_default()
                    .insert(value.to_term());
            }
        }
    }
    let part = |((fact, at, name), values): ((&str, usize, Option<&str>), HashSet<_>)| {
        let column = name.map_or_else(|| (at + 1).to_string(), String::from);
        (StatePart::Column { fact: fact.into(), column }, values.len())
    };
    values.into_iter().map(part).collect()
}

/// For each name, how many different numbers of such facts the states have.
fn copies(states: &[qlang_compiler::State]) -> Vec<(StatePart, usize)> {
    let mut totals = BTreeMap::<_, Vec<u64>>::new();
    for (at, state) in states.iter().enumerate() {
        for fact in state.facts().iter() {
            let name = fact.name().unwrap_or("Fact");
            totals.entry(name).or_insert_with(|| vec![0; states.len()])[at] += fact.copies();
        }
    }
    let distinct = |totals: Vec<_>| BTreeSet::from_iter(totals).len();
    totals
        .into_iter()
        .map(|(fact, totals)| (StatePart::Copies(fact.into()), distinct(totals)))
        .collect()
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "What takes the most values, in a sample of {}:",
            count(self.sampled as u64, "state")
        )?;
        let mut parts = self.parts.iter();
        parts.try_for_each(|(part, values)| {
            writeln!(f, "  {part}: {}", count(*values as u64, "value"))
        })
    }
}

impl fmt::Display for StatePart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Column { fact, column } => write!(f, "column {column} of {fact}"),
            Self::Copies(fact) => write!(f, "the number of {fact} facts"),
            Self::Counter(sort) => write!(f, "the counter of {sort}"),
        }
    }
}
