//! Making runs, and keeping count of what they show.

use fastrand::Rng;
use rewrite_core::{Error as EngineError, Term};

use super::ocel::EventLog;
use super::options::SimulationOptions;
use super::report::SimulationReport;
use super::shrink::shrink;
use crate::error::Error;
use crate::model::Model;
use crate::process::{self, Answer, Ending, Mode, Move, Path, Process, Subject, Verdict};
use crate::stack::on_large_stack;

pub struct Runs {
    pub process: Process,
    pub watches: Vec<Watch>,
    runs: u64,
    steps: u64,
    deadlocks: u64,
    ends: u64,
    outside: u64,
    cut_off: u64,
    /// At the index of each rule, the number of steps that started with it.
    fired: Vec<u64>,
    latest: Option<Path>,
    stopped: Option<EngineError>,
    log: Option<EventLog>,
    has_failed: bool,
}

pub struct Watch {
    pub subject: Subject,
    /// How many runs have shown it.
    runs: u64,
    /// The number of the latest such run, counted from 1.
    latest: u64,
    /// The fewest steps in which one of them did.
    shortest: Option<Path>,
}

/// How a run goes on from its last state.
enum Next {
    Step(Move),
    /// No action can succeed.
    Stuck,
    /// It has taken as many steps as it may.
    CutOff,
    /// Its steps were given, and these are all.
    Done,
}

impl Model {
    /// Makes random runs until one fails, and shrinks the traces that they give.
    ///
    /// It stores no states, so it suits a process that is too large to search. It can find a
    /// violation, but cannot show that there is none. A limit or a cancellation does not lose the
    /// verdicts so far: see [`SimulationReport::stopped`].
    ///
    /// # Errors
    /// [`Error::Runtime`], with the steps to it, if an action or a condition cannot be evaluated.
    pub fn simulate(&self, options: &SimulationOptions) -> Result<SimulationReport, Error> {
        on_large_stack(|| {
            let (mut runs, mut seeds) = (Runs::new(self, options)?, Rng::with_seed(options.seed));
            while runs.runs < options.runs && !runs.has_failed && runs.stopped.is_none() {
                let mut random = seeds.fork();
                match runs.process.random_start(&mut random) {
                    Ok(start) => {
                        runs.add(start, |process, state, taken| match taken == options.steps {
                            true => Ok(stuck_or(Next::CutOff, process, state)),
                            false => Ok(process
                                .random_move(state, &mut random)?
                                .map_or(Next::Stuck, Next::Step)),
                        })?
                    }
                    Err(error) if error.is_interruption() => runs.stopped = Some(error),
                    Err(error) => return Err(self.engine_error(&error)),
                }
            }
            runs.report(options.shrink, options.runs == 1)
        })
    }
}

impl Runs {
    pub fn new(model: &Model, options: &SimulationOptions) -> Result<Self, Error> {
        let (watched, mode) = (process::watched(model, &options.only, &[])?, Mode::UpToRenaming);
        let program = mode.run_program(model, &process::with_bounds(model, &watched))?;
        let process = Process::new(model, program, mode, &options.resources)?;
        let subjects = watched.into_iter().map(Subject::watching);
        let subjects = subjects.chain(options.fail_on_deadlock.then_some(Subject::Deadlock));
        let watch = |subject| Watch { subject, runs: 0, latest: 0, shortest: None };
        Ok(Self {
            watches: subjects.map(watch).collect(),
            runs: 0,
            steps: 0,
            deadlocks: 0,
            ends: 0,
            outside: 0,
            cut_off: 0,
            fired: vec![0; process.program.system().rules().len()],
            latest: None,
            stopped: None,
            log: options.event_log.as_deref().map(EventLog::create).transpose()?,
            has_failed: false,
            process,
        })
    }

    /// Makes a run of the given steps.
    pub fn follow(&mut self, path: Path) -> Result<(), Error> {
        let mut steps = path.moves.into_iter();
        self.add(path.start, |process, state, _| {
            Ok(steps.next().map_or_else(|| stuck_or(Next::Done, process, state), Next::Step))
        })
    }

    pub fn report(mut self, shrinks: bool, shows_run: bool) -> Result<SimulationReport, Error> {
        // Shrinking can take long, and nothing could stop it after this.
        let shrinks = shrinks && !self.process.engine.monitor().is_cancelled();
        self.process.outlast_cancellation();
        let mut verdicts = Vec::new();
        for watch in &self.watches {
            verdicts.push(watch.verdict(&mut self.process, self.runs, self.outside, shrinks)?);
        }
        if let Some(path) = self.latest.filter(|_| shows_run && !self.has_failed) {
            verdicts.insert(0, Verdict::found(&Subject::Run, &path, &mut self.process)?);
        }
        Ok(SimulationReport {
            verdicts,
            runs: self.runs,
            steps: self.steps,
            deadlocks: self.deadlocks,
            ends: self.ends,
            outside: self.outside,
            cut_off: self.cut_off,
            firings: process::firings(&self.process, &self.fired),
            stopped: self.stopped.map(|error| self.process.model.engine_error(&error)),
            event_log: self.log,
        })
    }

    /// Makes one more run. `next` gets its last state, and the number of steps so far.
    fn add(
        &mut self,
        start: Term,
        next: impl FnMut(&mut Process, &Term, usize) -> Result<Next, EngineError>,
    ) -> Result<(), Error> {
        self.runs += 1;
        let mut path = Path::new(start);
        match self.take_steps(&mut path, next) {
            Err(error) if error.is_interruption() => self.stopped = Some(error),
            other => other.map_err(|error| self.process.error_after(&error, &path))?,
        }
        let path = self.latest.insert(path);
        self.log.iter_mut().try_for_each(|log| log.add_run(&self.process, self.runs, path))
    }

    fn take_steps(
        &mut self,
        path: &mut Path,
        mut next: impl FnMut(&mut Process, &Term, usize) -> Result<Next, EngineError>,
    ) -> Result<(), EngineError> {
        loop {
            let state = path.end().clone();
            for watch in self.watches.iter_mut().filter(|it| it.subject != Subject::Deadlock) {
                if watch.latest < self.runs && self.process.shows(&watch.subject, &state)? {
                    self.has_failed |= watch.note(self.runs, path);
                }
            }
            if self.has_failed {
                return Ok(());
            } else if self.process.engine.monitor().is_cancelled() {
                return Err(EngineError::Cancelled);
            } else if self.process.outside(&state)?.is_some() {
                self.outside += 1;
                return Ok(());
            }
            let step = match next(&mut self.process, &state, path.len())? {
                Next::Step(step) => step,
                Next::Stuck => return self.count_stuck(path),
                Next::CutOff => {
                    self.cut_off += 1;
                    return Ok(());
                }
                Next::Done => return Ok(()),
            };
            self.steps += 1;
            self.fired[step.rule.index()] += 1;
            path.moves.push(step);
        }
    }

    fn count_stuck(&mut self, path: &Path) -> Result<(), EngineError> {
        if self.process.ending_when_stuck(path.end())? != Ending::Deadlock {
            self.ends += 1;
            return Ok(());
        }
        self.deadlocks += 1;
        for watch in self.watches.iter_mut().filter(|it| it.subject == Subject::Deadlock) {
            self.has_failed |= watch.note(self.runs, path);
        }
        Ok(())
    }
}

/// For the last state of a run. An error in a step that the run does not take is no error of the run.
fn stuck_or(otherwise: Next, process: &mut Process, state: &Term) -> Next {
    if process.is_stuck(state).unwrap_or(false) { Next::Stuck } else { otherwise }
}

impl Watch {
    /// Notes that a run shows the subject after these steps. Returns whether that is a failure.
    fn note(&mut self, run: u64, path: &Path) -> bool {
        (self.runs, self.latest) = (self.runs + 1, run);
        if self.shortest.as_ref().is_none_or(|shortest| path.len() < shortest.len()) {
            self.shortest = Some(path.clone());
        }
        self.is_failure()
    }

    fn is_failure(&self) -> bool {
        !matches!(self.subject, Subject::Goal(_))
    }

    fn verdict(
        &self,
        process: &mut Process,
        all: u64,
        outside: u64,
        shrinks: bool,
    ) -> Result<Verdict, Error> {
        let (subject, runs) = (&self.subject, Some([self.runs, all]));
        let Some(found) = &self.shortest else {
            let verdict =
                Verdict::not_found(subject, Answer::NotInRuns(all), outside, &process.model);
            return Ok(Verdict { runs, ..verdict });
        };
        let path = if shrinks { shrink(process, subject, found.clone()) } else { found.clone() };
        let mut verdict = Verdict::found(subject, &path, process)?;
        if let Some(witness) = verdict.witness.as_mut().filter(|_| path.len() < found.len()) {
            witness.shrunk_from = Some(found.len());
        }
        Ok(Verdict { fails: self.is_failure(), runs, ..verdict })
    }
}
