//! Taking a saved trace or a list of actions again, on the model as it is now.

mod actions;
mod saved;

use std::fmt;

use rewrite_core::Term;

use crate::error::Error;
use crate::explanation::{Explainer, Explanation};
use crate::process::{Deadlock, Ending, Path, Process};
use crate::resources::Resources;
use crate::trace::{Step, Trace};

/// How a [`Replay`] is made.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReplayOptions {
    resources: Resources,
}

/// What [`Model::replay`](crate::Model::replay) or [`replay_actions`](crate::Model::replay_actions) found.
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
    /// If that is a deadlock, why each action fails.
    pub deadlock: Option<Deadlock>,
}

/// A saved step that no longer works.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Break {
    /// Why not.
    pub cause: BreakCause,
    /// The saved step, with the fresh values of this run. A step from a list has only its action.
    pub expected: Step,
    /// The most similar step that its action can take.
    pub nearest: Option<Step>,
    /// If its action fails, why.
    pub explanation: Explanation,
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

impl Replay {
    fn new(
        path: &Path,
        broken: Option<Break>,
        replays: bool,
        process: &mut Process,
    ) -> Result<Self, Error> {
        let trace = process.trace(path).map_err(|error| process.model.engine_error(&error))?;
        // An error in a step that the trace does not take is no error of the replay.
        let ending =
            if broken.is_none() { process.ending(path.end()).unwrap_or(None) } else { None };
        let is_deadlock = ending == Some(Ending::Deadlock);
        let deadlock = is_deadlock.then(|| Deadlock::new(path.end(), process).ok()).flatten();
        Ok(Self { replays, trace, broken, ending, deadlock })
    }
}

impl Break {
    fn new(
        cause: BreakCause,
        expected: Step,
        nearest: Option<Step>,
        state: &Term,
        process: &mut Process,
    ) -> Self {
        let mut explanation = Explanation::default();
        if cause == BreakCause::ActionFails
            && let Ok(state) = process.engine.encode(state)
            && let Some(action) = process.actions().find(|it| it.name() == expected.action)
        {
            let mut explainer = Explainer::new(&process.model, &[action], &process.engine);
            explanation = explainer.look_at(&state).why_failed(action);
        }
        Self { cause, expected, nearest, explanation }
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
