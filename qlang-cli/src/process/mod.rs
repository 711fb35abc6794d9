//! What `search`, `simulate` and `replay` share: a process on an engine, and what is said about it.

mod args;
mod firings;
pub mod names;
mod saved;
mod verdict;

use fastrand::Rng;
use qlang_compiler::{Diagnostic, Item, ItemKind, Model, Outcome, Program, State};
use rewrite_core::{Engine, Error, Monitor, RuleId, Step, Term};

pub use self::args::{ExportArgs, ProcessArgs, WatchArgs, watched};
pub use self::firings::Firings;
pub use self::saved::SavedTrace;
pub use self::verdict::{Subject, Verdict, Witness};
use crate::failure::Failure;
use crate::trace::{BusinessStep, Trace};
use crate::{output, work};

/// How many random attempts may fail before all the ways on are listed.
const ATTEMPTS: usize = 64;

/// Which shortcuts the steps of a process may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// None at all.
    Plain,
    /// Those that leave every result as it is.
    Exact,
    /// Also one order for a loop whose order decides only which fresh value goes where.
    UpToRenaming,
}

pub struct Process<'m> {
    pub model: &'m Model,
    pub program: Program<'m>,
    pub engine: Engine,
    pub start: Term,
    pub mode: Mode,
}

impl Mode {
    pub fn of_search(is_plain: bool, has_symmetry: bool) -> Self {
        match (is_plain, has_symmetry) {
            (true, _) => Self::Plain,
            (false, false) => Self::Exact,
            (false, true) => Self::UpToRenaming,
        }
    }

    /// The rules that a search runs.
    pub fn program<'m>(
        self,
        model: &'m Model,
        watched: &[&'m Item],
    ) -> Result<Program<'m>, Diagnostic> {
        match self {
            Self::Plain => Program::plain_search(model, watched),
            Self::Exact => Program::search(model, watched),
            Self::UpToRenaming => Program::search(model, watched).map(Program::up_to_renaming),
        }
    }
}

impl<'m> Process<'m> {
    pub fn new(
        model: &'m Model,
        watched: &[&'m Item],
        mode: Mode,
        args: &ProcessArgs,
        monitor: Monitor,
    ) -> Result<Self, Failure> {
        let program = mode.program(model, watched)?;
        let mut engine = work::engine(&program, mode == Mode::Plain, &args.limits, monitor)?;
        let start = program.initial_state(&mut engine)?;
        Ok(Self { model, program, engine, start, mode })
    }

    pub fn actions(&self) -> impl Iterator<Item = &'m Item> + use<'m> {
        self.model.items().iter().filter(|item| item.kind() == ItemKind::Action)
    }

    /// The action that a `new` rule starts.
    pub fn action(&self, rule: RuleId) -> &str {
        self.program.rule(rule).item().unwrap_or_default()
    }

    /// The state at the end of a path from the start.
    pub fn end<'a>(&'a self, path: &'a [Step]) -> &'a Term {
        path.last().map_or(&self.start, |step| &step.term)
    }

    /// Each step of a path from the start, with the state before it.
    pub fn along<'a>(&'a self, path: &'a [Step]) -> impl Iterator<Item = (&'a Term, &'a Step)> {
        std::iter::once(&self.start).chain(path.iter().map(|step| &step.term)).zip(path)
    }

    pub fn state(&self, term: &Term) -> Result<State<'_>, Failure> {
        match self.program.outcome(output::view(&self.engine, term)?) {
            Some(Outcome::New(state)) => Ok(state),
            _ => unreachable!("every business step ends in a `new` term"),
        }
    }

    pub fn describe(&self, before: &Term, step: &Step) -> Result<BusinessStep, Failure> {
        Ok(BusinessStep::between(
            self.action(step.rule),
            self.state(before)?,
            self.state(&step.term)?,
        ))
    }

    pub fn trace(&self, path: &[Step]) -> Result<Trace, Failure> {
        let steps = self.along(path).map(|(before, step)| self.describe(before, step));
        Ok(Trace(steps.collect::<Result<_, _>>()?))
    }

    /// An error of the engine, with the steps that led to it if they are to blame.
    pub fn failure(&self, error: Error, path: &[Step]) -> Failure {
        let path = if error.is_interruption() { &[] } else { path };
        Failure::from(error).after(self.trace(path).unwrap_or_default())
    }

    /// Every business step from a state.
    pub fn steps(&mut self, state: &Term) -> Result<Vec<Step>, Error> {
        self.engine.next_states(state, self.program.state_constructor())
    }

    /// Tries random actions until one succeeds, unless none can. What the failed attempts drew
    /// stays drawn.
    pub fn random_step(&mut self, state: &Term, random: &mut Rng) -> Result<Option<Step>, Error> {
        let (mut state, states) = (state.clone(), self.program.state_constructor());
        for _ in 0..ATTEMPTS {
            let Some(step) = self.engine.random_walk(&state, states, random.u64(..))? else {
                break;
            };
            match self.program.after_failure(&mut self.engine, &step.term)? {
                Some(again) => state = again,
                None => return Ok(Some(step)),
            }
        }
        Ok(random.choice(self.steps(&state)?))
    }

    /// Every business step from a state by one action.
    pub fn steps_by(&mut self, action: &str, state: &Term) -> Result<Vec<Step>, Error> {
        let starts = self.engine.successors(state)?;
        let Some(start) = starts.into_iter().find(|start| self.action(start.rule) == action) else {
            return Ok(Vec::new());
        };
        let mut steps = self.steps(&start.term)?;
        steps.iter_mut().for_each(|step| step.rule = start.rule);
        let mut seen = std::collections::HashSet::new();
        steps.retain(|step| seen.insert(step.term.clone()));
        Ok(steps)
    }
}
