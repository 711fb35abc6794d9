//! Multisets of facts, and the states of a process.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::sync::Arc;

use rewrite_core::BigInt;

use super::fact::Fact;
use super::table;

/// A multiset of facts. It prints as a table for each name, and a clone is cheap.
///
/// Two are equal if they have the same copies of the same facts, in any order.
#[derive(Clone, Default)]
pub struct Facts(Arc<Vec<(Fact, u64)>>);

/// A database between two steps: its facts, and the counters of its fresh values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The facts.
    pub facts: Facts,
    /// One for each nominal sort, in the order of declaration.
    pub counters: Vec<Counter>,
}

/// The next fresh value of a nominal sort. It prints as in a `db` block: `next Order#7`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counter {
    /// The name of the sort.
    pub sort: String,
    /// The number of that value.
    pub next: BigInt,
}

impl Facts {
    /// Each copy of each fact. Facts of one name come together.
    pub fn iter(&self) -> impl Iterator<Item = &Fact> {
        self.distinct().flat_map(|(fact, copies)| std::iter::repeat_n(fact, copies as usize))
    }

    /// Each fact once, with its number of copies.
    pub fn distinct(&self) -> impl ExactSizeIterator<Item = (&Fact, u64)> {
        self.0.iter().map(|(fact, copies)| (fact, *copies))
    }

    /// How many facts there are, copies included.
    pub fn len(&self) -> u64 {
        self.distinct().map(|(_, copies)| copies).sum()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A string for each copy, sorted as strings. The JSON of the commands lists facts so.
    pub fn to_strings(&self) -> Vec<String> {
        let mut strings: Vec<_> = self.iter().map(|fact| fact.as_value().text().into()).collect();
        strings.sort_unstable();
        strings
    }

    /// No fact may be listed twice, or with no copy.
    pub(crate) fn from_distinct(facts: Vec<(Fact, u64)>) -> Self {
        Self(Arc::new(facts))
    }

    /// The facts of each name, with their copies. A fact without a name is alone.
    pub(crate) fn by_name(&self) -> impl Iterator<Item = &[(Fact, u64)]> {
        self.0.chunk_by(|(a, _), (b, _)| a.name().is_some_and(|name| b.name() == Some(name)))
    }
}

impl FromIterator<Fact> for Facts {
    fn from_iter<I: IntoIterator<Item = Fact>>(facts: I) -> Self {
        let mut copies = BTreeMap::new();
        facts.into_iter().for_each(|fact| *copies.entry(fact).or_default() += 1);
        Self::from_distinct(copies.into_iter().collect())
    }
}

impl PartialEq for Facts {
    fn eq(&self, other: &Self) -> bool {
        self.distinct().collect::<HashMap<_, _>>() == other.distinct().collect()
    }
}

impl Eq for Facts {}

impl fmt::Display for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.by_name().try_for_each(|rows| table::write(f, rows))?;
        writeln!(f, "{}", crate::wording::count(self.len(), "fact"))
    }
}

impl fmt::Debug for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.facts)?;
        self.counters.iter().try_for_each(|counter| writeln!(f, "{counter}"))
    }
}

impl fmt::Display for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "next {}#{}", self.sort, self.next)
    }
}
