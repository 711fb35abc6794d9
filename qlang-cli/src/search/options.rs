//! What a search looks for, and how far it goes.

use std::num::NonZeroUsize;

use qlang_compiler::{Item, Program};

use crate::error::Error;
use crate::model::Model;
use crate::process::{self, Mode};
use crate::resources::Resources;

/// What [`Model::search`] looks for, and how far it goes.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SearchOptions {
    pub(super) only: Vec<String>,
    pub(super) stays_reachable: Vec<String>,
    pub(super) fail_on_deadlock: bool,
    pub(super) depth: Option<usize>,
    pub(super) all: bool,
    pub(crate) no_symmetry: bool,
    pub(super) plain: bool,
    pub(super) threads: Option<NonZeroUsize>,
    pub(super) largest_graph: usize,
    pub(super) resources: Resources,
}

impl SearchOptions {
    /// Watches every goal and invariant, up to renaming and on all cores. The search stops at the
    /// first violation, or when nothing is left to decide.
    pub fn new() -> Self {
        Self::default()
    }

    /// Watches only these goals and invariants. With no names, it still watches all. Finals and
    /// constraints always apply.
    pub fn only(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.only.extend(names.into_iter().map(Into::into));
        self
    }

    /// Also checks that each of these goals can be reached from every state.
    pub fn stays_reachable(mut self, goals: impl IntoIterator<Item: Into<String>>) -> Self {
        self.stays_reachable.extend(goals.into_iter().map(Into::into));
        self
    }

    /// Counts a deadlock as a failure, and stops there.
    pub fn fail_on_deadlock(mut self, fails: bool) -> Self {
        self.fail_on_deadlock = fails;
        self
    }

    /// Takes at most this many steps from the initial state.
    pub fn depth(mut self, steps: impl Into<Option<usize>>) -> Self {
        self.depth = steps.into();
        self
    }

    /// Goes on to the last state, whatever has been found.
    pub fn all(mut self, all: bool) -> Self {
        self.all = all;
        self
    }

    /// Whether states that differ only by a renaming of nominal values count as one. By default
    /// they do, which changes no verdict.
    pub fn symmetry(mut self, symmetry: bool) -> Self {
        self.no_symmetry = !symmetry;
        self
    }

    /// Takes none of the engine's shortcuts. That is slower, and serves to cross-check a verdict.
    pub fn plain(mut self, plain: bool) -> Self {
        self.plain = plain;
        self
    }

    /// Uses at most this many threads, instead of one for each core. The report is the same.
    pub fn threads(mut self, threads: impl Into<Option<NonZeroUsize>>) -> Self {
        self.threads = threads.into();
        self
    }

    /// Reports the [`Graph`](crate::Graph) of the states found, unless there are more than this.
    pub fn graph(mut self, most_states: usize) -> Self {
        self.largest_graph = most_states;
        self
    }

    /// Limits the work, and lets another thread follow or cancel it.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.resources = resources;
        self
    }

    pub(super) fn mode(&self) -> Mode {
        match (self.plain, self.no_symmetry) {
            (true, _) => Mode::Plain,
            (false, true) => Mode::Exact,
            (false, false) => Mode::UpToRenaming,
        }
    }

    pub(super) fn watched<'m>(&self, model: &'m Model) -> Result<Vec<&'m Item>, Error> {
        process::watched(model, &self.only, &self.stays_reachable)
    }

    /// The rules that the search runs. The `notes` are further goals, on which no verdict rests.
    pub(crate) fn program(
        &self,
        model: &Model,
        notes: &[&Item],
    ) -> Result<Program<'static>, Error> {
        let items = process::with_bounds(model, &self.watched(model)?);
        self.mode().search_program(model, &[&items, notes].concat())
    }
}
