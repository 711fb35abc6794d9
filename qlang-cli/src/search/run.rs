//! Setting the engine's search to work, and reading its findings.

use std::fmt;

use rewrite_core::Term;

use super::graph::Graph;
use super::options::SearchOptions;
use super::report::{SearchReport, Stop};
use crate::diagnostic::{Diagnostic, Location};
use crate::error::Error;
use crate::model::Model;
use crate::process::{self, Answer, Firing, Path, Process, Subject, Verdict};
use crate::stack::on_large_stack;

/// A search that is ready to start: [`Model::search`] in two steps, for a caller who wants to see
/// its warnings before the long work.
#[must_use]
pub struct Search {
    process: Process,
    starts: Vec<Term>,
    options: SearchOptions,
    subjects: Vec<Subject>,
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
            let program = options.program(model)?;
            let mut process = Process::new(model, program, options.mode(), &options.resources)?;
            let starts = process.all_starts().map_err(|error| model.engine_error(&error))?;
            let (mut not_renamed, mut warnings) = (Vec::new(), Vec::new());
            for sort in process.program.nominal_sorts() {
                if let Some(equation) = sort.picked_by.filter(|_| !options.no_symmetry) {
                    let equation = Location::of(equation, model.own_sources());
                    warnings.push(not_renamed_warning(&sort.name, equation));
                    not_renamed.push(sort.name);
                }
            }
            Ok(Self { process, starts, options: options.clone(), subjects, not_renamed, warnings })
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
            let Self { mut process, subjects, not_renamed, mut warnings, .. } = self;
            if let Stop::Complete = stop {
                warnings.extend(firings.iter().filter_map(|it| never_fires_warning(it, &model)));
            }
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
            .graph(options.largest_graph);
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

fn not_renamed_warning(sort: &str, equation: Location) -> Diagnostic {
    let message = format!("values of `{sort}` are not renamed, so there may be more states");
    Diagnostic::warning(message, Some(equation)).with_hint(
        "this equation takes its first match, and which one that is depends on their names; \
         to choose among them freely, use a pattern in an item",
    )
}

fn never_fires_warning(Firing { action, count }: &Firing, model: &Model) -> Option<Diagnostic> {
    let item = model.checked().item(action).ok().filter(|_| *count == 0)?;
    let location = Location::of(item.span(), model.own_sources());
    let warning = Diagnostic::warning(format!("`{action}` can never fire"), Some(location));
    Some(warning.with_hint("it fails in every reachable state; check its pattern and its guard"))
}
