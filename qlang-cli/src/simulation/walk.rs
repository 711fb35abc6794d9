//! A run in which the caller picks each step.

use std::fmt;

use fastrand::Rng;
use rewrite_core::{Error as EngineError, Term};

use super::options::SimulationOptions;
use super::report::SimulationReport;
use super::runs::Runs;
use crate::error::Error;
use crate::facts::State;
use crate::model::Model;
use crate::process::{Deadlock, Ending, Move, Path, Subject, Verdict};
use crate::stack::on_large_stack;
use crate::trace::{Step, Trace};

/// One run in which you pick each step, and may take steps back.
///
/// An error does not end the run, since it may be the fault of the last state alone.
///
/// ```
/// use qlang::{Model, SimulationOptions, Walk};
///
/// let model = Model::parse("coin", "fact Up fact Down db { Up } action flip = choose take[Up] . Down")?;
/// let mut walk = Walk::new(&model, &SimulationOptions::new())?;
/// assert_eq!(walk.choices()?, 1);
/// assert_eq!(walk.take(0)?.unwrap().added.to_strings(), ["Down"]);
/// assert_eq!(walk.choices()?, 0);
/// # Ok::<(), qlang::Error>(())
/// ```
pub struct Walk {
    runs: Runs,
    path: Path,
    /// Those from the end of the path, once they are known.
    moves: Option<Vec<Move>>,
}

impl Walk {
    /// Starts in the initial state, or in the result of the `setup` that the seed picks. The options
    /// on runs, steps and shrinking do not apply.
    pub fn new(model: &Model, options: &SimulationOptions) -> Result<Self, Error> {
        on_large_stack(|| {
            let mut runs = Runs::new(model, options)?;
            let start = runs.process.random_start(&mut Rng::with_seed(options.seed));
            let path = Path::new(start.map_err(|error| model.engine_error(&error))?);
            Ok(Self { runs, path, moves: None })
        })
    }

    /// How many steps have been taken, and not taken back.
    pub fn depth(&self) -> usize {
        self.path.len()
    }

    /// Those steps.
    pub fn trace(&mut self) -> Result<Trace, Error> {
        self.runs.process.trace(&self.path).map_err(|error| self.error(&error))
    }

    /// The state after them.
    pub fn state(&self) -> Result<State, Error> {
        let process = &self.runs.process;
        let state = process.state(&self.end()).and_then(|state| process.reader().state(state));
        state.map_err(|error| process.model.engine_error(&error))
    }

    /// A verdict for each watched goal that this state reaches, and for each invariant that it
    /// violates. One that cannot be evaluated here gives an error in its place.
    pub fn verdicts(&mut self) -> Vec<Result<Verdict, Error>> {
        let (state, Self { runs: Runs { process, watches, .. }, path, .. }) = (self.end(), self);
        let subjects = watches.iter().map(|it| &it.subject).filter(|it| **it != Subject::Deadlock);
        let judge = |subject| match process.shows(subject, &state) {
            Ok(is_shown) => is_shown.then(|| Verdict::found(subject, path, process)),
            Err(error) => Some(Err(process.error_after(&error, path))),
        };
        on_large_stack(|| Ok(subjects.filter_map(judge).collect()))
            .unwrap_or_else(|error| vec![Err(error)])
    }

    /// Why no step can be taken from here, if none can.
    pub fn ending(&mut self) -> Result<Option<Ending>, Error> {
        let ending = self.runs.process.ending(self.path.end());
        ending.map_err(|error| self.error(&error))
    }

    /// Why each action fails, if this state is a deadlock.
    pub fn deadlock(&mut self) -> Result<Option<Deadlock>, Error> {
        on_large_stack(|| {
            let is_deadlock = self.ending()? == Some(Ending::Deadlock);
            let deadlock =
                is_deadlock.then(|| Deadlock::new(self.path.end(), &mut self.runs.process));
            deadlock.transpose().map_err(|error| self.error(&error))
        })
    }

    /// How many different steps can be taken from here. With none, this is an [`ending`](Self::ending).
    pub fn choices(&mut self) -> Result<usize, Error> {
        Ok(self.moves()?.len())
    }

    /// One of those steps, counted from 0, without taking it. None if there are not so many.
    pub fn choice(&mut self, index: usize) -> Result<Option<Step>, Error> {
        let Some(chosen) = self.moves()?.get(index).cloned() else { return Ok(None) };
        let step = self.runs.process.describe(self.path.end(), &chosen);
        step.map(Some).map_err(|error| self.error(&error))
    }

    /// Takes that step, if there is one, and returns it.
    pub fn take(&mut self, index: usize) -> Result<Option<Step>, Error> {
        let step = self.choice(index)?;
        if let Some(mut moves) = self.moves.take_if(|_| step.is_some()) {
            self.path.moves.push(moves.swap_remove(index));
        }
        Ok(step)
    }

    /// Takes the last step back. False if there is none.
    pub fn back(&mut self) -> bool {
        self.moves = None;
        self.path.moves.pop().is_some()
    }

    /// Reports on the steps as on a simulation of one run, which ends at its first failure.
    pub fn finish(self) -> Result<SimulationReport, Error> {
        let Self { mut runs, path, .. } = self;
        on_large_stack(|| runs.follow(path).and_then(|()| runs.report(false, true)))
    }

    fn moves(&mut self) -> Result<&[Move], Error> {
        if self.moves.is_none() {
            let (state, process) = (self.path.end(), &mut self.runs.process);
            let moves = on_large_stack(|| {
                let is_within = process.outside(state).map(|outside| outside.is_none());
                Ok::<_, Error>(
                    is_within.and_then(|it| if it { process.moves(state) } else { Ok(Vec::new()) }),
                )
            })?;
            self.moves = Some(moves.map_err(|error| self.error(&error))?);
        }
        Ok(self.moves.as_deref().unwrap_or_default())
    }

    fn end(&self) -> Term {
        self.path.end().clone()
    }

    fn error(&mut self, error: &EngineError) -> Error {
        self.runs.process.error_after(error, &self.path)
    }
}

impl fmt::Debug for Walk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk").field("depth", &self.depth()).finish_non_exhaustive()
    }
}
