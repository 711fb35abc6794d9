//! How an item is evaluated.

use crate::resources::Resources;

/// How [`Item::evaluate`](crate::Item::evaluate) makes its choices, and what it reports.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct EvalOptions {
    pub(super) all: bool,
    pub(super) seed: Option<u64>,
    pub(super) trace: bool,
    pub(super) change: bool,
    pub(super) explain: bool,
    pub(super) plain: bool,
    pub(super) resources: Resources,
}

impl EvalOptions {
    /// One result, in which each loop takes its first match.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds every distinct result, from each result of the `setup`.
    pub fn all(mut self, all: bool) -> Self {
        self.all = all;
        self
    }

    /// Picks the result of the `setup`, and the next match of each loop, at random. The same seed
    /// gives the same result.
    pub fn seed(mut self, seed: impl Into<Option<u64>>) -> Self {
        self.seed = seed.into();
        self
    }

    /// Reports [each rule applied](crate::Evaluation::trace). With `all`, in one of the runs.
    pub fn trace(mut self, trace: bool) -> Self {
        self.trace = trace;
        self
    }

    /// Reports [what an action removes and adds](crate::Evaluation::change).
    pub fn change(mut self, change: bool) -> Self {
        self.change = change;
        self
    }

    /// Reports [why an action failed](crate::Evaluation::why_failed).
    pub fn explain(mut self, explain: bool) -> Self {
        self.explain = explain;
        self
    }

    /// Takes none of the engine's shortcuts. That is slower, and serves to cross-check a result.
    pub fn plain(mut self, plain: bool) -> Self {
        self.plain = plain;
        self
    }

    /// Limits the work, and lets another thread follow or cancel it.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.resources = resources;
        self
    }
}
