//! Finding a run that takes some actions in a given order.

use std::collections::HashSet;

use rewrite_core::{Error as EngineError, Limit, StateSpace};

use super::{Break, BreakCause, Replay, ReplayOptions};
use crate::error::Error;
use crate::model::Model;
use crate::process::{self, Mode, Path, Process};
use crate::stack::on_large_stack;
use crate::trace::Step;

/// A depth-first search among the results of each action.
struct Backtracking<'a> {
    process: &'a mut Process,
    actions: &'a [&'a str],
    space: StateSpace,
    /// Each state that was tried, up to renaming, with the number of steps before it.
    seen: HashSet<(usize, Vec<u8>)>,
    /// The first of the longest runs that could not go on.
    longest: Option<Path>,
}

impl Model {
    /// Looks for a run that takes just these actions, from any initial state. It tries every result
    /// of each, so it finds a run if there is one. If not, the trace is one that gets furthest.
    ///
    /// # Errors
    /// If a name is not that of an action, or more states must be tried than the limits allow.
    pub fn replay_actions(
        &self,
        actions: &[impl AsRef<str>],
        options: &ReplayOptions,
    ) -> Result<Replay, Error> {
        let actions: Vec<_> = actions.iter().map(AsRef::as_ref).collect();
        on_large_stack(|| {
            let (mode, failed) = (Mode::UpToRenaming, |error| self.engine_error(&error));
            let program = mode.search_program(self, &process::with_bounds(self, &[]))?;
            let process = &mut Process::new(self, program, mode, &options.resources)?;
            require_actions(&actions, process)?;
            let mut space = StateSpace::new();
            if let Some(symmetry) = process.program.symmetry() {
                space = space.symmetry(&mut process.engine, &symmetry).map_err(failed)?;
            }
            let starts = process.all_starts().map_err(failed)?;
            let mut search = Backtracking {
                process,
                actions: &actions,
                space,
                seen: HashSet::new(),
                longest: None,
            };
            for mut path in starts.into_iter().map(Path::new) {
                if search
                    .extend(&mut path)
                    .map_err(|error| search.process.error_after(&error, &path))?
                {
                    return Replay::new(&path, None, true, search.process);
                }
            }
            let path = search.longest.expect("some run could not go on");
            let expected = Step::of_action(actions[path.len()]);
            let broken = Break::new(BreakCause::ActionFails, expected, None, path.end(), process);
            Replay::new(&path, Some(broken), false, process)
        })
    }
}

impl Backtracking<'_> {
    /// Whether a path without steps can be made to take all the actions. If so, it does.
    fn extend(&mut self, path: &mut Path) -> Result<bool, EngineError> {
        // For the start and for the state after each step, the moves that are yet to be tried.
        let mut untried = Vec::new();
        while let Some(action) = self.actions.get(path.len()) {
            let moves = if self.is_new(path)? {
                self.process.moves_by(action, path.end())?
            } else {
                Vec::new()
            };
            if moves.is_empty() && self.longest.as_ref().is_none_or(|it| it.len() < path.len()) {
                self.longest = Some(path.clone());
            }
            untried.push(moves.into_iter());
            let next = loop {
                match untried.last_mut().map(Iterator::next) {
                    Some(Some(next)) => break next,
                    Some(None) => _ = untried.pop(),
                    None => return Ok(false),
                }
            };
            path.moves.truncate(untried.len() - 1);
            path.moves.push(next);
        }
        Ok(true)
    }

    fn is_new(&mut self, path: &Path) -> Result<bool, EngineError> {
        let engine = &mut self.process.engine;
        let is_new = self.seen.insert((path.len(), self.space.key(engine, path.end())?.to_vec()));
        match engine.limits().states {
            most if self.seen.len() as u64 > most => Err(Limit::States(most).into()),
            _ => Ok(is_new),
        }
    }
}

/// A misspelt name must not pass for a run that is impossible.
fn require_actions(names: &[&str], process: &Process) -> Result<(), Error> {
    let known: Vec<_> = process.actions().map(|action| action.name()).collect();
    let Some((number, name)) = (1..).zip(names).find(|(_, name)| !known.contains(name)) else {
        return Ok(());
    };
    let name: String = name.escape_debug().take(80).collect();
    let hint = qlang_compiler::suggestion(&name, known.iter().copied()).unwrap_or_else(|| {
        match known.is_empty() {
            true => "the model has none".into(),
            false => format!("the actions are {}", known.join(", ")),
        }
    });
    Err(Error::usage(format!("step {number} is `{name}`, and there is no such action"), hint))
}
