//! Breadth-first search of the terms that rules can reach.
//!
//! An `Expander` finds and tests the successors of a `Batch` of states, on an engine of its own.
//! The `Coordinator` then enters the batches in the order of their states, whichever thread
//! finished first, so it concludes just what one thread would have. Only bytes pass between the
//! two.

mod batch;
mod breadth_first;
mod coordinator;
mod expander;
mod graph;
mod paths;
mod sample;
mod workers;

pub use graph::{Graph, Transition};

use crate::{Engine, Error, Op, State, Step, Symmetry, Term};
use std::num::NonZeroUsize;

/// What a search stores, how deep it goes, and what it looks for.
#[derive(Default)]
pub struct Search<'a> {
    states: Option<Op>,
    depth: Option<usize>,
    watches: Vec<Watch<'a>>,
    ends: Vec<Test<'a>>,
    constraints: Vec<Test<'a>>,
    exhaustive: bool,
    stops_at_deadlock: bool,
    symmetry: Option<Symmetry>,
    threads: Option<NonZeroUsize>,
    largest_graph: usize,
    largest_sample: usize,
}

struct Watch<'a> {
    test: Test<'a>,
    kind: WatchKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum WatchKind {
    Goal,
    Violation,
    StaysReachable,
    Note,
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
    /// How many of the states that were expanded have no successor, and are no proper end.
    pub deadlocks: usize,
    /// A shortest path to one of those.
    pub deadlock: Option<Vec<Step>>,
    /// How many states without a successor passed the test of a [proper end](Search::end).
    pub ends: usize,
    /// How many states were not expanded, because they failed a [constraint](Search::constraint).
    pub outside: usize,
    /// Which of the terms given to [`Engine::search_from`] the path to the deadlock starts from.
    pub deadlock_start: usize,
    /// The same for each of the witnesses.
    pub witness_starts: Vec<usize>,
    /// For each test, in the order in which they were added, a shortest path from the start to
    /// the state that it looks for.
    pub witnesses: Vec<Option<Vec<Step>>>,
    /// For each rule, by its [index](crate::RuleId::index), how many distinct transitions between
    /// the states found start with it.
    pub fired: Vec<u64>,
    /// The states and transitions, if [`Search::graph`] asked for that many.
    pub graph: Option<Graph>,
    /// Some of the states, if [`Search::sample`] asked for them, in the order of discovery.
    pub sample: Vec<State<'static>>,
    /// With a sample, for each rule a new state that it led to when it first fired, if it did and
    /// the state is not large. An even sample mostly misses what a rare rule leads to.
    pub first_results: Vec<State<'static>>,
}

/// Why a search ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Stop {
    /// Every reachable state was found.
    Complete,
    /// A violation was found, or everything that was looked for has a witness.
    Decided,
    /// There are states beyond the greatest depth.
    Depth,
    /// A limit, a cancellation or an error in evaluation.
    #[non_exhaustive]
    Error {
        /// What happened.
        error: Error,
        /// The path to the state that was being expanded or tested. It is left empty after a limit
        /// or a cancellation, which are no fault of that state.
        path: Vec<Step>,
        /// Which of the terms given to [`Engine::search_from`] the path starts from.
        start: usize,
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
        self.watches.push(Watch { test: Box::new(test), kind: WatchKind::Goal });
        self
    }

    /// Looks for a state that passes `test`, and ends the search there.
    #[must_use]
    pub fn violation(
        mut self,
        test: impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync + 'a,
    ) -> Self {
        self.watches.push(Watch { test: Box::new(test), kind: WatchKind::Violation });
        self
    }

    /// The same as [`violation`](Self::violation).
    #[must_use]
    #[deprecated = "renamed to `violation`"]
    pub fn alarm(
        self,
        test: impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync + 'a,
    ) -> Self {
        self.violation(test)
    }

    /// Looks for a point of no return: a state from which none that passes `test` can be reached.
    ///
    /// This keeps every transition. If the search does not complete, a witness is still such a
    /// point, but there may be nearer ones.
    #[must_use]
    pub fn stays_reachable(
        mut self,
        test: impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync + 'a,
    ) -> Self {
        self.watches.push(Watch { test: Box::new(test), kind: WatchKind::StaysReachable });
        self
    }

    /// Looks for a state that passes `test`, but neither ends the search nor keeps it going.
    #[must_use]
    pub fn note(
        mut self,
        test: impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync + 'a,
    ) -> Self {
        self.watches.push(Watch { test: Box::new(test), kind: WatchKind::Note });
        self
    }

    /// Counts a state without successors as a proper end, not as a deadlock, if it passes this test
    /// or another such.
    #[must_use]
    pub fn end(
        mut self,
        test: impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync + 'a,
    ) -> Self {
        self.ends.push(Box::new(test));
        self
    }

    /// Expands only the states that pass this test and every other such. The others are still
    /// counted and tested, and are neither deadlocks nor points of no return.
    #[must_use]
    pub fn constraint(
        mut self,
        test: impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync + 'a,
    ) -> Self {
        self.constraints.push(Box::new(test));
        self
    }

    /// Looks for a state without successors, and ends the search there.
    #[must_use]
    pub fn stop_at_deadlock(mut self) -> Self {
        self.stops_at_deadlock = true;
        self
    }

    /// Counts states that differ only by a renaming as one. The first of them to be found stands
    /// for all, so every path is still one that the rules can take.
    #[must_use]
    pub fn symmetry(mut self, symmetry: Symmetry) -> Self {
        self.symmetry = Some(symmetry);
        self
    }

    /// Works on up to this many threads instead of one. The report is the same for any number, also
    /// near a limit, since all work is done [repeatably](Engine::repeatably).
    ///
    /// Each thread has a copy of the engine, so a test must use the engine that it is given, and
    /// no [`Term`] from outside: terms of different engines are never equal.
    #[must_use]
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Reports the [`Graph`] of the states found, unless there are more than `largest`.
    #[must_use]
    pub fn graph(mut self, largest: usize) -> Self {
        self.largest_graph = largest;
        self
    }

    /// Reports up to `most` of the states found, spread evenly over them all. Fewer are kept if
    /// they are large.
    #[must_use]
    pub fn sample(mut self, most: usize) -> Self {
        self.largest_sample = most;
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
        self.search_from(std::slice::from_ref(start), search)
    }

    /// The same from several states at once, so each path is the shortest from any of them.
    pub fn search_from(&mut self, starts: &[Term], search: &Search) -> Result<SearchReport, Error> {
        let _span = tracing::info_span!("search").entered();
        breadth_first::search(self, starts, search)
    }
}
