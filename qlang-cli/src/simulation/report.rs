//! What a simulation found.

use super::ocel::EventLog;
use crate::error::Error;
use crate::process::{self, Firing, Verdict, Witness};

/// What [`Model::simulate`](crate::Model::simulate) or a [`Walk`](crate::Walk) found.
#[derive(Debug)]
#[non_exhaustive]
pub struct SimulationReport {
    /// One for each goal and invariant in the order of the source, and one on deadlocks if those
    /// were to fail. A single run that does not fail comes before them all.
    pub verdicts: Vec<Verdict>,
    /// How many runs were begun.
    pub runs: u64,
    /// How many steps they took together.
    pub steps: u64,
    /// How many of them ended in a deadlock.
    pub deadlocks: u64,
    /// How many came to a proper end: no action can succeed, and a `final` holds.
    pub ends: u64,
    /// How many were stopped in a state where a `constraint` is false.
    pub outside: u64,
    /// How many could have gone on after the [most steps](crate::SimulationOptions::steps).
    pub cut_off: u64,
    /// How often each action fired, in the order of the source.
    pub firings: Vec<Firing>,
    /// The limit or the cancellation that ended the runs.
    pub stopped: Option<Error>,
    /// The log that was [asked for](crate::SimulationOptions::event_log), still to be saved.
    pub event_log: Option<EventLog>,
}

impl SimulationReport {
    /// The first trace that shows a failure. That there is none proves nothing: only a search can.
    pub fn counterexample(&self) -> Option<&Witness> {
        process::counterexample(&self.verdicts)
    }

    /// The verdict on the goal or the invariant of this name, if it was watched.
    pub fn verdict(&self, name: &str) -> Option<&Verdict> {
        process::verdict_on(&self.verdicts, name)
    }
}
