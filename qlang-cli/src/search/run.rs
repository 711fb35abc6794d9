//! Setting the engine's search to work, and reading its findings.

use std::fmt;

use qlang_compiler::Premise;
use rewrite_core::Term;

use super::graph::Graph;
use super::options::SearchOptions;
use super::report::{SearchReport, Stop};
use super::spread::Spread;
use super::warnings;
use crate::diagnostic::{Diagnostic, Location};
use crate::error::Error;
use crate::model::Model;
use crate::process::{self, Answer, Path, Process, Subject, Verdict};
use crate::stack::{Nested, on_large_stack};

/// The most states that are kept to explain a limit, or an action that never fired.
const SAMPLE: usize = 256;

/// A search that is ready to start: [`Model::search`] in two steps, for a caller who wants to see
/// its warnings before the long work.
#[must_use]
pub struct Search {
    process: Process,
    starts: Vec<Term>,
    options: SearchOptions,
    subjects: Vec<Subject>,
    premises: Nested<Vec<(Subject, Premise)>>,
    not_renamed: Vec<String>,
    warnings: Vec<Diagnostic>,
}

impl Model {
    /// Visits the states that the actions can reach, breadth first, so every trace is a shortest one.
    ///
    /// A limit or a cancellation does not lose the verdicts so far: see [`SearchReport::stop`].
    ///
    /// # Errors
    /// [`Error::Runtime`], with the steps to it, if an action or a condition cannot be evaluated.
    pub fn search(&self, options: &SearchOptions) -> Result<SearchReport, Error> {
        on_large_stack(|| Search::new(self, options)?.run())
    }
}

impl Search {
    /// Compiles the rules, and builds the initial states.
    pub fn new(model: &Model, options: &SearchOptions) -> Result<Self, Error> {
        on_large_stack(|| {
            let mut subjects = Vec::new();
            for item in options.watched(model)? {
                let goal = options.stays_reachable.iter().find(|&goal| goal == item.name());
                subjects.push(Subject::watching(item));
                subjects.extend(goal.cloned().map(Subject::StaysReachable));
            }
            let premises = Nested::new(warnings::premises(model, &options.watched(model)?));
            let notes: Vec<_> = premises.iter().map(|(_, premise)| premise.goal()).collect();
            let program = options.program(model, &notes)?;
            let mut process = Process::new(model, program, options.mode(), &options.resources)?;
            let starts = process.all_starts().map_err(|error| model.engine_error(&error))?;
            let (mut not_renamed, mut warnings) = (Vec::new(), Vec::new());
            for sort in process.program.nominal_sorts() {
                if let Some(equation) = sort.picked_by.filter(|_| !options.no_symmetry) {
                    let equation = Location::of(equation, model.own_sources());
                    warnings.push(warnings::not_renamed(&sort.name, equation));
                    not_renamed.push(sort.name);
                }
            }
            Ok(Self {
                process,
                starts,
                options: options.clone(),
                subjects,
                premises,
                not_renamed,
                warnings,
            })
        })
    }

    /// One for each nominal sort that cannot be renamed, so that there may be far more states.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Does the search.
    pub fn run(mut self) -> Result<SearchReport, Error> {
        on_large_stack(move || {
            let model = self.process.model.clone();
            let failed = |error| model.engine_error(&error);
            let symmetry = self.process.program.symmetry().filter(|_| !self.options.no_symmetry);
            let is_up_to_renaming = symmetry.is_some();
            let found = self.explore(symmetry).map_err(failed)?;
            let stop = match &found.stop {
                rewrite_core::Stop::Complete => Stop::Complete,
                rewrite_core::Stop::Depth => Stop::Depth,
                rewrite_core::Stop::Error { error, path, start, .. } => {
                    match self.process.error_after(error, &Path::of(&self.starts[*start], path)) {
                        error if error.is_interruption() => Stop::Interrupted(error),
                        error => return Err(error),
                    }
                }
                _ => Stop::Decided,
            };
            self.process.outlast_cancellation();
            let verdicts = self.verdicts(&found, &stop)?;
            let firings = process::firings(&self.process, &found.fired);
            let mut spread = None;
            match stop {
                Stop::Complete => {
                    self.warnings.extend(warnings::idle_actions(&firings, &found, &self.process));
                    self.warnings.extend(self.unmatched_premises(&found, &verdicts));
                }
                Stop::Interrupted(_) => {
                    let found =
                        Spread::new(&found.sample, &self.process.program, !is_up_to_renaming);
                    spread = found.unwrap_or(None);
                }
                Stop::Decided | Stop::Depth => {}
            }
            let Self { mut process, subjects, not_renamed, warnings, .. } = self;
            let graph = found
                .graph
                .as_ref()
                .map(|graph| Graph::new(graph, &subjects, is_up_to_renaming, &mut process));
            Ok(SearchReport {
                verdicts,
                stop,
                states: found.states,
                deadlocks: found.deadlocks,
                ends: found.ends,
                outside: found.outside,
                depth: found.depth,
                is_up_to_renaming,
                not_renamed,
                firings,
                warnings,
                spread,
                graph: graph.transpose().map_err(failed)?,
            })
        })
    }

    fn explore(
        &mut self,
        symmetry: Option<rewrite_core::Symmetry>,
    ) -> Result<rewrite_core::SearchReport, rewrite_core::Error> {
        let Process { model, program, engine, .. } = &mut self.process;
        let (program, options) = (&**program, &self.options);
        let mut search = process::bounded(program, model)
            .threads(options.resources.threads(options.threads))
            .graph(options.largest_graph)
            .sample(SAMPLE);
        for subject in &self.subjects {
            let item = subject.item(model).expect("the subjects were made of the model's items");
            let can_be =
                |value| move |engine: &mut _, state: &_| program.can_be(value, engine, item, state);
            search = match subject {
                Subject::Invariant(_) => search.violation(can_be(false)),
                Subject::StaysReachable(_) => search.stays_reachable(can_be(true)),
                _ => search.goal(can_be(true)),
            };
        }
        for (_, premise) in self.premises.iter() {
            // A premise that is too costly to test counts as matched, so that it changes no verdict.
            search = search.note(|engine, state| {
                match program.can_be(true, engine, premise.goal(), state) {
                    Err(rewrite_core::Error::LimitReached { .. }) => Ok(true),
                    other => other,
                }
            });
        }
        if let Some(depth) = options.depth {
            search = search.depth(depth);
        }
        if let Some(symmetry) = symmetry {
            search = search.symmetry(symmetry);
        }
        if options.fail_on_deadlock {
            search = search.stop_at_deadlock();
        }
        engine.search_from(&self.starts, &if options.all { search.exhaustive() } else { search })
    }

    /// A warning for each premise that never matched, of an invariant that holds.
    fn unmatched_premises(
        &self,
        found: &rewrite_core::SearchReport,
        verdicts: &[Verdict],
    ) -> Vec<Diagnostic> {
        let holds =
            |invariant: &Subject| verdicts.iter().any(|it| it.subject == *invariant && !it.fails);
        let premises = self.premises.iter().zip(&found.witnesses[self.subjects.len()..]);
        let unmatched =
            premises.filter(|((invariant, _), path)| path.is_none() && holds(invariant));
        let sources = self.process.model.own_sources();
        unmatched.map(|((_, premise), _)| Diagnostic::new(premise.warning(), sources)).collect()
    }

    fn verdicts(
        &mut self,
        found: &rewrite_core::SearchReport,
        stop: &Stop,
    ) -> Result<Vec<Verdict>, Error> {
        let (model, outside) = (self.process.model.clone(), found.outside as u64);
        let not_found = |subject| {
            Verdict::not_found(subject, answer(subject, stop, found.depth), outside, &model)
        };
        let path = |start: usize, steps: &[_]| Path::of(&self.starts[start], steps);
        let mut verdicts = Vec::new();
        for (at, subject) in self.subjects.iter().enumerate() {
            verdicts.push(match &found.witnesses[at] {
                Some(steps) => Verdict::found(
                    subject,
                    &path(found.witness_starts[at], steps),
                    &mut self.process,
                )?,
                None => not_found(subject),
            });
        }
        let fails = self.options.fail_on_deadlock;
        if let Some(steps) = &found.deadlock {
            let path = path(found.deadlock_start, steps);
            let verdict = Verdict::found(&Subject::Deadlock, &path, &mut self.process)?;
            verdicts.push(Verdict { fails, ..verdict });
        } else if fails {
            verdicts.push(not_found(&Subject::Deadlock));
        }
        Ok(verdicts)
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("options", &self.options).finish_non_exhaustive()
    }
}

/// What can be said of a subject without a trace, if every state within `depth` steps was tested.
fn answer(subject: &Subject, stop: &Stop, depth: Option<usize>) -> Answer {
    let depth = match (subject, stop) {
        (_, Stop::Complete) => return Answer::Never,
        (Subject::StaysReachable(_), _) => None,
        // A state is known to be no deadlock only once its successors have been looked for. Unless
        // the search stopped for its depth, those of the deepest states may not have been.
        (Subject::Deadlock, Stop::Decided | Stop::Interrupted(_)) => {
            depth.and_then(|depth| depth.checked_sub(1))
        }
        _ => depth,
    };
    depth.map_or(Answer::Undecided, Answer::NotWithin)
}
