//! What a search found.

use super::graph::Graph;
use super::spread::Spread;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::process::{self, Firing, Verdict, Witness};

/// What [`Model::search`](crate::Model::search) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchReport {
    /// One for each goal and invariant in the order of the source, and for each goal that was to
    /// stay reachable. One on deadlocks follows if there is a deadlock, or if that was to fail.
    pub verdicts: Vec<Verdict>,
    /// Why the search ended.
    pub stop: Stop,
    /// How many distinct states were found.
    pub states: usize,
    /// How many of them are known to have no successor, and are no proper end.
    pub deadlocks: usize,
    /// How many are proper ends: they have no successor, and a `final` holds.
    pub ends: usize,
    /// How many were not expanded, because a `constraint` is false.
    pub outside: usize,
    /// Every state within this many steps was tested. None if not even the first was.
    pub depth: Option<usize>,
    /// Whether states that differ only by a renaming were counted as one.
    pub is_up_to_renaming: bool,
    /// The nominal sorts that were not renamed, because an equation picks among their values.
    pub not_renamed: Vec<String>,
    /// How often each action fired, in the order of the source.
    pub firings: Vec<Firing>,
    /// First those that were [known at the start](crate::Search::warnings), and then, after a
    /// complete search, one for each action that can never fire, and for each pattern of an invariant
    /// that never matched.
    pub warnings: Vec<Diagnostic>,
    /// After a limit or a cancellation, where the states differ most.
    pub spread: Option<Spread>,
    /// The states and their transitions, if [that many](crate::SearchOptions::graph) were asked for.
    pub graph: Option<Graph>,
}

/// Why a search ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Stop {
    /// Every state was found that can be reached within the constraints.
    Complete,
    /// A violation was found, or nothing was left to decide.
    Decided,
    /// There are states beyond the greatest [depth](crate::SearchOptions::depth).
    Depth,
    /// By a limit or a cancellation.
    Interrupted(Error),
}

impl SearchReport {
    /// Whether all is proved: every invariant holds, every goal is reached, and so on for whatever
    /// else was asked. A search that ended with a verdict still open does not pass, nor does one
    /// that had none to give and was cut short.
    pub fn passes(&self) -> bool {
        let is_proved = |verdict: &Verdict| !verdict.fails && !verdict.is_open();
        self.verdicts.iter().all(is_proved) && (self.is_complete() || !self.verdicts.is_empty())
    }

    /// The first trace that shows a failure. There can be none though the search does not
    /// [pass](Self::passes): it may have been cut short, and an unreachable goal has no trace.
    pub fn counterexample(&self) -> Option<&Witness> {
        process::counterexample(&self.verdicts)
    }

    /// The verdict on the goal or the invariant of this name, if it was watched. Whether a goal
    /// stays reachable is a verdict of its own in [`verdicts`](Self::verdicts).
    pub fn verdict(&self, name: &str) -> Option<&Verdict> {
        process::verdict_on(&self.verdicts, name)
    }

    /// Whether every reachable state was found.
    pub fn is_complete(&self) -> bool {
        matches!(self.stop, Stop::Complete)
    }
}
