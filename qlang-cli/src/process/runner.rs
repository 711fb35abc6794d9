//! The process of a model, running on an engine.

use std::collections::HashSet;

use fastrand::Rng;
use qlang_compiler::{Item, ItemKind, Program, State};
use rewrite_core::{Engine, Error as EngineError, Monitor, Op, RuleId, Search, Stop, Term};

use super::ending::{Ending, bounded};
use super::path::Move;
use super::starts::Starts;
use super::subject::Subject;
use crate::error::Error;
use crate::facts::{self, Reader};
use crate::model::Model;
use crate::resources::Resources;
use crate::stack::Nested;

/// After this many random actions in a row have failed, all the possible steps are listed. That is
/// slower, but tells a rare success from a deadlock.
const ATTEMPTS: usize = 64;

/// Which shortcuts the engine may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// None at all.
    Plain,
    /// Those that leave every result as it is.
    Exact,
    /// Also one order for a loop whose order decides only which fresh value goes where.
    UpToRenaming,
}

pub struct Process {
    pub model: Model,
    pub program: Nested<Program<'static>>,
    pub engine: Engine,
    pub starts: Starts,
    pub mode: Mode,
    pub resources: Resources,
}

impl Mode {
    /// The rules for a search, in which an action that fails leads nowhere.
    pub fn search_program(
        self,
        model: &Model,
        watched: &[&Item],
    ) -> Result<Program<'static>, Error> {
        let compile = if self == Self::Plain { Program::plain_search } else { Program::search };
        self.finish(compile(model.checked(), watched), model)
    }

    /// The rules for single runs, in which the rule `fail` goes on after an action that fails.
    pub fn run_program(self, model: &Model, watched: &[&Item]) -> Result<Program<'static>, Error> {
        self.finish(Program::simulation(model.checked(), watched), model)
    }

    fn finish(
        self,
        program: Result<Program, qlang_compiler::Diagnostic>,
        model: &Model,
    ) -> Result<Program<'static>, Error> {
        let program = program.map_err(|error| model.compiler_error(error))?.into_owned();
        Ok(if self == Self::UpToRenaming { program.up_to_renaming() } else { program })
    }
}

impl Process {
    pub fn new(
        model: &Model,
        program: Program<'static>,
        mode: Mode,
        resources: &Resources,
    ) -> Result<Self, Error> {
        let failed = |error| model.engine_error(&error);
        let mut engine = resources.engine(&program, mode == Mode::Plain).map_err(failed)?;
        let starts = Starts::new(&program, &mut engine).map_err(failed)?;
        let (program, resources) = (Nested::new(program), resources.clone());
        Ok(Self { model: model.clone(), program, engine, starts, mode, resources })
    }

    pub fn actions(&self) -> impl Iterator<Item = &Item> {
        self.model.items_of(ItemKind::Action)
    }

    /// The action that a rule `new` or `fail` starts.
    pub fn action(&self, rule: RuleId) -> &str {
        self.program.rule(rule).item().unwrap_or_default()
    }

    pub fn reader(&self) -> Reader<'_> {
        self.model.reader(&self.program)
    }

    pub fn state(&self, term: &Term) -> Result<State<'_>, EngineError> {
        facts::state(&self.engine, &self.program, term)
    }

    /// Lets the engine explain what it has found, though the work of finding more was cancelled.
    pub fn outlast_cancellation(&mut self) {
        if self.engine.monitor().is_cancelled() {
            self.engine.set_monitor(Monitor::default());
        }
    }

    /// Every way in which an action can succeed from here.
    pub fn moves(&mut self, from: &Term) -> Result<Vec<Move>, EngineError> {
        let ends = self.ends_of_actions();
        let steps = self.engine.next_states_among(from, ends)?.into_iter();
        Ok(steps.filter(|step| self.is_success(&step.term)).map(|it| Move::new(from, it)).collect())
    }

    /// Every way in which one action can succeed in a state.
    pub fn moves_by(&mut self, action: &str, state: &Term) -> Result<Vec<Move>, EngineError> {
        let starts = self.engine.successors(state)?;
        let Some(start) = starts.into_iter().find(|start| self.action(start.rule) == action) else {
            return Ok(Vec::new());
        };
        let mut moves = self.moves(&start.term)?;
        moves.iter_mut().for_each(|step| (step.from, step.rule) = (state.clone(), start.rule));
        let mut seen = HashSet::new();
        moves.retain(|step| seen.insert(step.term.clone()));
        Ok(moves)
    }

    /// Tries random actions until one succeeds. None if none can. The program must have the rule
    /// `fail`, which starts each further attempt, with the counters that the last one left.
    pub fn random_move(
        &mut self,
        state: &Term,
        random: &mut Rng,
    ) -> Result<Option<Move>, EngineError> {
        let (mut state, ends) = (state.clone(), self.ends_of_actions());
        for _ in 0..ATTEMPTS {
            match self.engine.random_walk_among(&state, ends, random.u64(..))? {
                Some(step) if self.is_success(&step.term) => {
                    return Ok(Some(Move::new(&state, step)));
                }
                Some(failed) => state = failed.term,
                None => break,
            }
        }
        Ok(random.choice(self.moves(&state)?))
    }

    /// Whether no action can succeed. Random attempts mostly show the opposite sooner than a list.
    pub fn is_stuck(&mut self, state: &Term) -> Result<bool, EngineError> {
        for seed in 0..ATTEMPTS as u64 {
            let end = self.engine.random_walk_among(state, self.ends_of_actions(), seed)?;
            if end.is_some_and(|end| self.is_success(&end.term)) {
                return Ok(false);
            }
        }
        Ok(self.moves(state)?.is_empty())
    }

    /// Whether a trace for `subject` could end in this state.
    pub fn shows(&mut self, subject: &Subject, state: &Term) -> Result<bool, EngineError> {
        let (program, engine) = (&*self.program, &mut self.engine);
        match (subject, subject.item(&self.model)) {
            (Subject::Goal(_), Some(goal)) => program.can_be(true, engine, goal, state),
            (Subject::Invariant(_), Some(item)) => program.can_be(false, engine, item, state),
            (Subject::StaysReachable(_), Some(goal)) => {
                let search = bounded(program, &self.model);
                let search = search.goal(|engine, state| program.can_be(true, engine, goal, state));
                let search = program.symmetry().into_iter().fold(search, Search::symmetry);
                let report = engine.search(state, &search)?;
                match report.stop {
                    Stop::Error { error, .. } => Err(error),
                    // Beyond a constraint there may be a way to the goal.
                    stop => Ok(matches!(stop, Stop::Complete) && report.outside == 0),
                }
            }
            (Subject::Deadlock, _) => Ok(self.ending(state)? == Some(Ending::Deadlock)),
            (Subject::Run, _) => Ok(true),
            (_, None) => unreachable!("a process watches only items of its model"),
        }
    }

    /// An action ends in `new(F, Fn)` if it succeeds, and in `fail(F, Fn)` if not.
    fn ends_of_actions(&self) -> [Op; 2] {
        [self.program.state_constructor(), self.program.failure_constructor()]
    }

    fn is_success(&self, end: &Term) -> bool {
        let success = Some(self.program.state_constructor());
        self.engine.view(end).is_ok_and(|end| end.op() == success)
    }
}
