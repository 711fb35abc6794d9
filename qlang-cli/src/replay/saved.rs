//! Following the steps of a saved trace, fact for fact.

use rewrite_core::Term;

use super::{Break, BreakCause, Replay, ReplayOptions};
use crate::error::Error;
use crate::model::Model;
use crate::process::{self, Mode, Path, Process, Renaming, SavedTrace, Subject};
use crate::stack::on_large_stack;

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
                    self.broken = Some(Break::new(cause, expected, nearest, &state, process));
                    return Ok(());
                }
            }
        }
        self.replays = process.shows(&saved.subject, self.path.end())?;
        Ok(())
    }

    fn report(self, process: &mut Process) -> Result<Replay, Error> {
        Replay::new(&self.path, self.broken, self.replays, process)
    }
}
