//! How many runs a simulation makes, and what it watches.

use std::path::PathBuf;

use crate::resources::Resources;

/// How many runs [`Model::simulate`](crate::Model::simulate) makes, and what it watches.
#[derive(Clone, Debug)]
#[must_use]
pub struct SimulationOptions {
    pub(super) runs: u64,
    pub(super) steps: usize,
    pub(super) seed: u64,
    pub(super) only: Vec<String>,
    pub(super) fail_on_deadlock: bool,
    pub(super) shrink: bool,
    pub(super) event_log: Option<PathBuf>,
    pub(super) resources: Resources,
}

impl Default for SimulationOptions {
    fn default() -> Self {
        Self {
            runs: 100,
            steps: 100,
            seed: 0,
            only: Vec::new(),
            fail_on_deadlock: false,
            shrink: true,
            event_log: None,
            resources: Resources::default(),
        }
    }
}

impl SimulationOptions {
    /// 100 runs of up to 100 steps from the seed 0, watching every goal and invariant.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes this many runs, unless one fails. A single run gets a verdict of its own, with its trace.
    pub fn runs(mut self, runs: u64) -> Self {
        self.runs = runs;
        self
    }

    /// The most steps in one run.
    pub fn steps(mut self, steps: usize) -> Self {
        self.steps = steps;
        self
    }

    /// Decides every choice, so the same seed gives the same report.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Watches only these goals and invariants. With no names, it still watches all.
    pub fn only(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.only.extend(names.into_iter().map(Into::into));
        self
    }

    /// Counts a run that ends in a deadlock as a failure.
    pub fn fail_on_deadlock(mut self, fails: bool) -> Self {
        self.fail_on_deadlock = fails;
        self
    }

    /// Whether steps are left out of each trace while it still shows the same. By default they are.
    pub fn shrink(mut self, shrink: bool) -> Self {
        self.shrink = shrink;
        self
    }

    /// Collects the runs in an [`EventLog`](crate::EventLog) for this file.
    pub fn event_log(mut self, path: impl Into<PathBuf>) -> Self {
        self.event_log = Some(path.into());
        self
    }

    /// Limits the work, and lets another thread follow or cancel it.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.resources = resources;
        self
    }
}
