//! Taking a saved trace again, on the model as it is now.

use std::fmt;

use rewrite_core::Term;

use crate::error::Error;
use crate::model::Model;
use crate::process::{self, Ending, Mode, Path, Process, Renaming, SavedTrace, Subject};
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
    /// If every step works, and no more can be taken from the last state: why not.
    pub ending: Option<Ending>,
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
    /// Of several results of a `setup`, it starts from the one that the trace records. If there is no
    /// such result, the trace replays if it does from any.
    ///
    /// # Errors
    /// If the trace is another model's, or is about a goal or an invariant that this one lacks.
    pub fn replay(&self, saved: &SavedTrace, options: &ReplayOptions) -> Result<Replay, Error> {
        on_large_stack(|| {
            saved.check(self)?;
            let mode = if saved.is_up_to_renaming { Mode::UpToRenaming } else { Mode::Exact };
            let watched = process::with_bounds(self, saved.subject.item(self).as_slice());
            let program = match saved.subject {
                // It takes a search to show that a goal is out of reach.
                Subject::StaysReachable(_) => mode.search_program(self, &watched)?,
                _ => mode.run_program(self, &watched)?,
            };
            let mut process = Process::new(self, program, mode, &options.resources)?;
            let starts = starts(&mut process, saved).map_err(|error| self.engine_error(&error))?;
            let mut best: Option<Attempt> = None;
            for (start, renaming) in starts {
                let mut attempt = Attempt { path: Path::new(start), broken: None, replays: false };
                let followed = attempt.follow(&mut process, saved, renaming);
                followed.map_err(|error| process.error_after(&error, &attempt.path))?;
                if attempt.replays {
                    return attempt.report(&mut process);
                } else if best.as_ref().is_none_or(|best| best.path.len() < attempt.path.len()) {
                    best = Some(attempt);
                }
            }
            best.expect("a process has an initial state").report(&mut process)
        })
    }
}

/// How far a trace gets from one initial state.
struct Attempt {
    path: Path,
    broken: Option<Break>,
    replays: bool,
}

/// The initial states to try, each with the names that its fresh values had in the trace.
fn starts(
    process: &mut Process,
    saved: &SavedTrace,
) -> Result<Vec<(Term, Renaming)>, rewrite_core::Error> {
    let mut others = Vec::new();
    for start in process.all_starts()? {
        let mut renaming = Renaming::default();
        if let Some(recorded) = &saved.trace.setup
            && let Some(actual) = process.describe_start(&start)?
            && renaming.equates(recorded, &actual, &process.model)
        {
            return Ok(vec![(start, renaming)]);
        }
        others.push((start, renaming));
    }
    Ok(others)
}

impl Attempt {
    fn follow(
        &mut self,
        process: &mut Process,
        saved: &SavedTrace,
        mut renaming: Renaming,
    ) -> Result<(), rewrite_core::Error> {
        for recorded in &saved.trace.steps {
            let state = self.path.end().clone();
            let moves = process.moves_by(&recorded.action, &state)?;
            match renaming.nearest(recorded, moves, process, &state)? {
                Some(nearest) if nearest.is_same => self.path.moves.push(nearest.taken),
                nearest => {
                    let is_known = process.actions().any(|action| action.name() == recorded.action);
                    let cause = match nearest {
                        Some(_) => BreakCause::OtherEffect,
                        None if is_known => BreakCause::ActionFails,
                        None => BreakCause::NoSuchAction,
                    };
                    let expected = renaming.apply(recorded, &process.model);
                    let nearest =
                        nearest.map(|it| process.describe(&state, &it.taken)).transpose()?;
                    self.broken = Some(Break { cause, expected, nearest });
                    return Ok(());
                }
            }
        }
        self.replays = process.shows(&saved.subject, self.path.end())?;
        Ok(())
    }

    fn report(self, process: &mut Process) -> Result<Replay, Error> {
        let Self { path, broken, replays } = self;
        let trace = process.trace(&path).map_err(|error| process.model.engine_error(&error))?;
        // An error in a step that the trace does not take is no error of the replay.
        let ending =
            if broken.is_none() { process.ending(path.end()).unwrap_or(None) } else { None };
        Ok(Replay { replays, trace, broken, ending })
    }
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
