//! Breadth-first search of the terms that rules can reach.

mod breadth_first;
mod states;
mod successors;

pub(crate) use states::States;
pub(crate) use successors::Successors;

use crate::{Engine, Error, Op, Step, Term};

/// What a search stores, how deep it goes, and what it looks for.
#[derive(Default)]
pub struct Search<'a> {
    states: Option<Op>,
    depth: Option<usize>,
    watches: Vec<Watch<'a>>,
    exhaustive: bool,
}

struct Watch<'a> {
    test: Test<'a>,
    stops_search: bool,
}

type Test<'a> = Box<dyn Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync + 'a>;

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchReport {
    /// Why the search ended.
    pub stop: Stop,
    /// The number of distinct states found, the first one included.
    pub states: usize,
    /// Every state within this many steps was found and tested. None if not even the first was.
    pub depth: Option<usize>,
    /// How many of the states that were expanded have no successor.
    pub deadlocks: usize,
    /// For each goal and alarm, in the order in which they were added, a shortest path from the
    /// start to a state that passes its test.
    pub witnesses: Vec<Option<Vec<Step>>>,
}

/// Why a search ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Stop {
    /// Every reachable state was found.
    Complete,
    /// An alarm went off, or everything that was looked for has a witness.
    Decided,
    /// There are states beyond the greatest depth.
    Depth,
    /// A limit, a cancellation or an error in evaluation.
    #[non_exhaustive]
    Error {
        /// What happened.
        error: Error,
        /// The path to the state that was being expanded or tested.
        path: Vec<Step>,
    },
}

impl<'a> Search<'a> {
    /// A search of all reachable terms, at any depth, that looks for nothing.
    pub fn new() -> Self {
        Search::default()
    }

    /// Counts as states only the start and the terms with this operator on top. The search runs
    /// through all others without storing them, and they add nothing to the depth.
    #[must_use]
    pub fn states(mut self, op: Op) -> Self {
        self.states = Some(op);
        self
    }

    /// Looks only at the states within this many steps of the start.
    #[must_use]
    pub fn depth(mut self, depth: usize) -> Self {
        self.depth = Some(depth);
        self
    }

    /// Looks for a state that passes `test`. The search ends when all such have been found.
    #[must_use]
    pub fn goal(
        mut self,
        test: impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync + 'a,
    ) -> Self {
        self.watches.push(Watch { test: Box::new(test), stops_search: false });
        self
    }

    /// Looks for a state that passes `test`, and ends the search there.
    #[must_use]
    pub fn alarm(
        mut self,
        test: impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync + 'a,
    ) -> Self {
        self.watches.push(Watch { test: Box::new(test), stops_search: true });
        self
    }

    /// Goes on to the last state, whatever has been found.
    #[must_use]
    pub fn exhaustive(mut self) -> Self {
        self.exhaustive = true;
        self
    }
}

impl Engine {
    /// Searches breadth first from `start`. Whatever ends the search, the report says what was
    /// learned until then.
    pub fn search(&mut self, start: &Term, search: &Search) -> Result<SearchReport, Error> {
        let _span = tracing::info_span!("search").entered();
        let start = self.id(start)?;
        breadth_first::search(self, start, search)
    }
}
