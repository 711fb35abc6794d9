//! Runs of a process, one at a time, with its goals and invariants watched along the way.

mod interactive;
mod ocel;
mod shrink;

use fastrand::Rng;
use rewrite_core::{Error, Step, Term};

pub use self::interactive::interact;
pub use self::ocel::EventLog;
pub use self::shrink::shrink;
use crate::failure::Failure;
use crate::process::{Process, Subject};
use crate::work;

pub struct Simulation<'m> {
    pub watches: Vec<Watch<'m>>,
    pub runs: u64,
    pub steps: u64,
    pub deadlocks: u64,
    /// By the rule that starts the action.
    pub fired: Vec<u64>,
    /// The latest run.
    pub last: Vec<Step>,
    /// The limit or the cancellation that ended the runs.
    pub stopped: Option<Error>,
    pub log: Option<EventLog>,
    has_failed: bool,
}

pub struct Watch<'m> {
    pub subject: Subject<'m>,
    /// How many runs have shown it, and the shortest way in which one did.
    pub runs: u64,
    pub shortest: Option<Vec<Step>>,
    /// The number of the latest such run, counted from 1.
    latest: u64,
}

/// What follows the state at the end of a run.
enum Next {
    Step(Step),
    Deadlock,
    Enough,
}

impl<'m> Simulation<'m> {
    pub fn new(
        process: &Process,
        subjects: &[Subject<'m>],
        fails_on_deadlock: bool,
        log: Option<EventLog>,
    ) -> Self {
        let subjects =
            subjects.iter().copied().chain(fails_on_deadlock.then_some(Subject::Deadlock));
        Self {
            watches: subjects
                .map(|subject| Watch { subject, runs: 0, shortest: None, latest: 0 })
                .collect(),
            runs: 0,
            steps: 0,
            deadlocks: 0,
            fired: vec![0; process.program.system().rules().len()],
            last: Vec::new(),
            stopped: None,
            log,
            has_failed: false,
        }
    }

    /// Makes random runs until one fails.
    pub fn run(
        &mut self,
        process: &mut Process,
        runs: u64,
        steps: usize,
        seed: u64,
    ) -> Result<(), Failure> {
        let mut seeds = Rng::with_seed(seed);
        let _progress = work::progress(process.engine.monitor());
        while self.runs < runs && !self.has_failed && self.stopped.is_none() {
            let mut random = seeds.fork();
            self.one_run(process, |process, state, taken| {
                if taken == steps {
                    return Ok(Next::Enough);
                }
                let step = process.random_step(state, &mut random)?;
                Ok(step.map_or(Next::Deadlock, Next::Step))
            })?;
        }
        process.engine.monitor().resume();
        Ok(())
    }

    /// Makes a run of the given steps.
    pub fn follow(&mut self, process: &mut Process, path: Vec<Step>) -> Result<(), Failure> {
        let mut steps = path.into_iter();
        self.one_run(process, |process, state, _| match steps.next() {
            Some(step) => Ok(Next::Step(step)),
            None if Subject::Deadlock.is_shown_by(process, state)? => Ok(Next::Deadlock),
            None => Ok(Next::Enough),
        })
    }

    fn one_run(
        &mut self,
        process: &mut Process,
        next: impl FnMut(&mut Process, &Term, usize) -> Result<Next, Error>,
    ) -> Result<(), Failure> {
        self.runs += 1;
        self.last.clear();
        match self.take_steps(process, next) {
            Err(error) if error.is_interruption() => self.stopped = Some(error),
            other => other.map_err(|error| process.failure(error, &self.last))?,
        }
        self.log.iter_mut().try_for_each(|log| log.add_run(process, self.runs, &self.last))
    }

    fn take_steps(
        &mut self,
        process: &mut Process,
        mut next: impl FnMut(&mut Process, &Term, usize) -> Result<Next, Error>,
    ) -> Result<(), Error> {
        loop {
            let state = process.end(&self.last).clone();
            for index in 0..self.watches.len() {
                let Watch { subject, latest, .. } = self.watches[index];
                if latest < self.runs
                    && subject.item().is_some()
                    && subject.is_shown_by(process, &state)?
                {
                    self.note(index);
                }
            }
            if self.has_failed {
                return Ok(());
            } else if process.engine.monitor().is_cancelled() {
                return Err(Error::Cancelled);
            }
            let step = match next(process, &state, self.last.len())? {
                Next::Step(step) => step,
                Next::Enough => return Ok(()),
                Next::Deadlock => {
                    self.deadlocks += 1;
                    let watch = self
                        .watches
                        .iter()
                        .position(|watch| matches!(watch.subject, Subject::Deadlock));
                    watch.into_iter().for_each(|index| self.note(index));
                    return Ok(());
                }
            };
            self.steps += 1;
            self.fired[step.rule.index()] += 1;
            self.last.push(step);
        }
    }

    /// Notes that the run so far shows what a watch looks for.
    fn note(&mut self, index: usize) {
        let watch = &mut self.watches[index];
        (watch.runs, watch.latest) = (watch.runs + 1, self.runs);
        if watch.shortest.as_ref().is_none_or(|shortest| self.last.len() < shortest.len()) {
            watch.shortest = Some(self.last.clone());
        }
        self.has_failed |= !matches!(watch.subject, Subject::Goal(_));
    }
}
