//! Taking a saved trace again, on the model as it is now.

use std::fmt;

use crate::error::Error;
use crate::model::Model;
use crate::process::{Mode, Move, Process, Renaming, SavedTrace, Subject};
use crate::resources::Resources;
use crate::stack::on_large_stack;
use crate::trace::{Step, Trace};

/// How [`Model::replay`] works.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReplayOptions {
    resources: Resources,
}

/// What [`Model::replay`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replay {
    /// Whether every step works, and the last state still shows what it showed.
    pub replays: bool,
    /// The steps that work, with the fresh values that they draw now.
    pub trace: Trace,
    /// The first step that does not, which is the one after those.
    pub broken: Option<Break>,
}

/// A saved step that no longer works.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Break {
    /// Why not.
    pub cause: BreakCause,
    /// The saved step, with the fresh values of this run.
    pub expected: Step,
    /// The most similar step that its action can take.
    pub nearest: Option<Step>,
}

/// Why a saved step no longer works. It prints as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BreakCause {
    /// The model has no action of that name.
    NoSuchAction,
    /// The action fails in that state.
    ActionFails,
    /// The action can succeed, but removes or adds other facts.
    OtherEffect,
}

impl ReplayOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits the work, and lets another thread follow or cancel it.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.resources = resources;
        self
    }
}

impl Model {
    /// Takes the steps of a trace from this model's database, for as long as they work. A step works
    /// if its action can remove and add just those facts; fresh values may get other numbers.
    ///
    /// # Errors
    /// If the trace is another model's, or is about a goal or an invariant that this one lacks.
    pub fn replay(&self, saved: &SavedTrace, options: &ReplayOptions) -> Result<Replay, Error> {
        on_large_stack(|| {
            saved.check(self)?;
            let mode = if saved.is_up_to_renaming { Mode::UpToRenaming } else { Mode::Exact };
            let watched = saved.subject.item(self);
            let program = match saved.subject {
                // It takes a search to show that a goal is out of reach.
                Subject::StaysReachable(_) => mode.search_program(self, watched.as_slice())?,
                _ => mode.run_program(self, watched.as_slice())?,
            };
            let mut process = Process::new(self, program, mode, &options.resources)?;
            let mut path = Vec::new();
            follow(&mut process, saved, &mut path).map_err(|it| process.error_after(&it, &path))
        })
    }
}

/// Adds each step that works to `path`, so that the caller has them if there is an error.
fn follow(
    process: &mut Process,
    saved: &SavedTrace,
    path: &mut Vec<Move>,
) -> Result<Replay, rewrite_core::Error> {
    let (mut renaming, mut trace) = (Renaming::default(), Trace::default());
    let mut state = process.start.clone();
    for recorded in &saved.trace.steps {
        let moves = process.moves_by(&recorded.action, &state)?;
        match renaming.nearest(recorded, moves, process, &state)? {
            Some(nearest) if nearest.is_same => {
                state = nearest.taken.term.clone();
                path.push(nearest.taken);
                trace.steps.push(nearest.step);
            }
            nearest => {
                let is_known = process.actions().any(|action| action.name() == recorded.action);
                let cause = match nearest {
                    Some(_) => BreakCause::OtherEffect,
                    None if is_known => BreakCause::ActionFails,
                    None => BreakCause::NoSuchAction,
                };
                let expected = renaming.apply(recorded, &process.model);
                let broken = Break { cause, expected, nearest: nearest.map(|it| it.step) };
                return Ok(Replay { replays: false, trace, broken: Some(broken) });
            }
        }
    }
    Ok(Replay { replays: process.shows(&saved.subject, &state)?, trace, broken: None })
}

impl fmt::Display for BreakCause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoSuchAction => "the model has no such action",
            Self::ActionFails => "the action cannot succeed here",
            Self::OtherEffect => "the action can succeed here, but not with this effect",
        })
    }
}
