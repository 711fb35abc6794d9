//! The answer to a question about a process, and the run that proves it.

use std::collections::BTreeMap;
use std::fmt;

use qlang_compiler::{Item, ItemKind};
use rewrite_core::Term;

use super::path::Path;
use super::runner::{Mode, Process};
use super::saved::SavedTrace;
use super::starts::Starts;
use super::subject::Subject;
use crate::error::Error;
use crate::facts::{self, Fact, Facts};
use crate::model::Model;
use crate::resources::Resources;
use crate::trace::{Step, Trace};
use crate::wording::{count, grouped};

/// What a search or a simulation found about one [`Subject`]. It prints with its trace.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The question.
    pub subject: Subject,
    /// Whether a trace for it was found, and if not, how sure that is.
    pub answer: Answer,
    /// Whether the model is at fault: an invariant is violated, a goal is unreachable or does not
    /// stay reachable, or there is a deadlock and that was to count as a failure.
    pub fails: bool,
    /// The run that was found.
    pub witness: Option<Witness>,
    /// If no run was found, but some state was outside a constraint: the names of the constraints.
    /// The answer says nothing of what lies beyond them.
    pub within: Vec<String>,
    /// In a simulation, how many of the runs showed it, and how many were made.
    pub(crate) runs: Option<[u64; 2]>,
}

/// Whether there is a run that ends as a [`Subject`] describes: one that reaches the goal, or that
/// violates the invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// There is: see [`Verdict::witness`].
    Found,
    /// A complete search shows that there is none. The invariant holds, or the goal is unreachable.
    Never,
    /// There is none of up to this many steps.
    NotWithin(usize),
    /// It was not among this many random runs.
    NotInRuns(u64),
    /// The search ended before anything could be said.
    Undecided,
}

/// A run that proves a [`Verdict`].
#[derive(Clone, Debug)]
pub struct Witness {
    /// Its steps. A search gives a shortest trace.
    pub trace: Trace,
    /// For an invariant, the facts of the last state that violate it: the matches that refute a
    /// `forall` or prove a negated `exists`. There are none if only an absence violates it.
    pub facts: Vec<Fact>,
    /// If it was made by shrinking a random run, the number of steps in that run.
    pub shrunk_from: Option<usize>,
    /// The facts of its initial state, if a `setup` made that.
    start: Option<Facts>,
    model: Model,
    resources: Resources,
    is_up_to_renaming: bool,
}

impl Verdict {
    /// Whether more work could change the answer.
    pub fn is_open(&self) -> bool {
        !matches!(self.answer, Answer::Found | Answer::Never)
    }

    /// In a simulation, how many of the runs showed it.
    pub fn runs(&self) -> Option<u64> {
        self.runs.map(|[showing, _]| showing)
    }

    /// The answer in a few words, such as `holds` or `violated after 4 steps`.
    pub fn summary(&self) -> String {
        let (verb, steps) = (self.subject.verb(), |steps: usize| count(steps as u64, "step"));
        let Some(witness) = &self.witness else {
            let answer: String = match (self.answer, &self.subject) {
                (Answer::Never, Subject::Goal(_) | Subject::Deadlock) => "unreachable".into(),
                (Answer::Never, _) => "holds".into(),
                (Answer::NotWithin(depth), _) => format!("not {verb} within {}", steps(depth)),
                (Answer::NotInRuns(runs), _) => format!("not {verb} in {}", count(runs, "run")),
                (Answer::Found | Answer::Undecided, _) => return "undecided".into(),
            };
            let comma = if self.answer == Answer::Never { "" } else { "," };
            return match &self.within[..] {
                [] => answer,
                [only] => format!("{answer}{comma} within constraint {only}"),
                all => format!("{answer}{comma} within constraints {}", all.join(", ")),
            };
        };
        let mut summary = match witness.trace.steps.len() {
            0 if witness.trace.setup.is_some() => format!("{verb} in an initial state"),
            0 => format!("{verb} in the initial state"),
            length => format!("{verb} after {}", steps(length)),
        };
        summary.extend(witness.shrunk_from.map(|length| format!(", shrunk from {length}")));
        if let Some([showing, all]) = self.runs.filter(|_| !self.fails) {
            summary += &format!(" (in {} of {})", grouped(showing), count(all, "run"));
        }
        summary
    }

    /// As it prints, except that a trace which one of the `earlier` verdicts has is not repeated.
    pub fn to_string_after(&self, earlier: &[Self]) -> String {
        let mut text = format!("{}: {}\n", self.subject, self.summary());
        let Some(Witness { trace, facts, .. }) = &self.witness else { return text };
        let has_it = |other: &&Self| other.witness.as_ref().is_some_and(|it| it.trace == *trace);
        text += &match earlier.iter().find(has_it).filter(|_| !trace.steps.is_empty()) {
            Some(other) => format!("  The steps are those under \"{}\".\n", other.subject),
            None => trace.to_string(),
        };
        if let Subject::StaysReachable(goal) = &self.subject {
            text += &format!("  From here on, no steps lead to {goal}.\n");
        } else if !facts.is_empty() {
            text += "  The facts that violate it:\n";
        }
        text.extend(facts.iter().map(|fact| format!("       {fact}\n")));
        text
    }

    /// Its trace, if it has one, in the form that can be saved and [replayed](Model::replay).
    pub fn saved_trace(&self) -> Option<SavedTrace> {
        let Witness { trace, model, is_up_to_renaming, .. } = self.witness.as_ref()?;
        Some(SavedTrace::new(self.subject.clone(), trace.clone(), model, *is_up_to_renaming))
    }

    /// The verdict that a path from the start proves.
    pub(crate) fn found(
        subject: &Subject,
        path: &Path,
        process: &mut Process,
    ) -> Result<Self, Error> {
        let witness = Witness::new(subject, path, process);
        let witness = Some(witness.map_err(|error| process.model.engine_error(&error))?);
        let fails = matches!(subject, Subject::Invariant(_) | Subject::StaysReachable(_));
        Ok(Self {
            subject: subject.clone(),
            answer: Answer::Found,
            fails,
            witness,
            within: Vec::new(),
            runs: None,
        })
    }

    /// `outside` is how many states or runs a constraint of the model has cut off.
    pub(crate) fn not_found(
        subject: &Subject,
        answer: Answer,
        outside: u64,
        model: &Model,
    ) -> Self {
        let constraints = model.items_of(ItemKind::Constraint).filter(|_| outside > 0);
        let within = constraints.map(|item| item.name().into()).collect();
        let fails = answer == Answer::Never && matches!(subject, Subject::Goal(_));
        Self { subject: subject.clone(), answer, fails, witness: None, within, runs: None }
    }
}

impl Witness {
    /// The facts after `steps` steps, and then after each further step. So 0 starts with the initial
    /// state, and the length of the trace gives just the last one.
    ///
    /// # Errors
    /// A witness does not keep the initial state, and building it again can meet a limit.
    pub fn states_from(&self, steps: usize) -> Result<impl Iterator<Item = Facts>, Error> {
        let start = match &self.start {
            Some(start) => start.clone(),
            None => self.model.state(&self.resources)?.facts,
        };
        let mut state: BTreeMap<_, _> = start.distinct().map(|(it, n)| (it.clone(), n)).collect();
        let taken = std::iter::once(None).chain(self.trace.steps.iter().map(Some));
        Ok(taken.enumerate().filter_map(move |(number, step)| {
            step.into_iter().for_each(|step| take(step, &mut state));
            let facts = || state.iter().map(|(fact, &copies)| (fact.clone(), copies)).collect();
            (number >= steps).then(|| Facts::from_distinct(facts()))
        }))
    }

    fn new(
        subject: &Subject,
        path: &Path,
        process: &mut Process,
    ) -> Result<Self, rewrite_core::Error> {
        let model = process.model.clone();
        let mut terms = Vec::new();
        if let (Subject::Invariant(_), Some(invariant)) = (subject, subject.item(&model)) {
            let end = path.end().clone();
            // The verdict stands even if a limit leaves it without its explanation.
            terms = violating_facts(process, invariant, &end).unwrap_or_default();
        }
        let read = |term| process.reader().fact(facts::view(&process.engine, term)?);
        let facts = terms.iter().map(read).collect::<Result<_, _>>()?;
        let start = match process.starts {
            Starts::Database(_) => None,
            _ => Some(process.reader().state(process.state(&path.start)?)?.facts),
        };
        Ok(Self {
            start,
            trace: process.trace(path)?,
            facts,
            shrunk_from: None,
            model,
            resources: process.resources.unwatched(),
            is_up_to_renaming: process.mode == Mode::UpToRenaming,
        })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_string_after(&[]))
    }
}

/// The first trace that shows a failure.
pub fn counterexample(verdicts: &[Verdict]) -> Option<&Witness> {
    verdicts.iter().filter(|verdict| verdict.fails).find_map(|verdict| verdict.witness.as_ref())
}

/// The verdict on the goal or the invariant of this name.
pub fn verdict_on<'v>(verdicts: &'v [Verdict], name: &str) -> Option<&'v Verdict> {
    verdicts.iter().find(|verdict| verdict.subject.name() == Some(name))
}

fn take(step: &Step, state: &mut BTreeMap<Fact, u64>) {
    for (fact, copies) in step.removed.distinct() {
        let left = state.remove(fact).unwrap_or(0).saturating_sub(copies);
        state.extend((left > 0).then(|| (fact.clone(), left)));
    }
    for (fact, copies) in step.added.distinct() {
        *state.entry(fact.clone()).or_default() += copies;
    }
}

/// This runs repeatably: which calls the engine has remembered by now depends on the threads of the
/// search, and that must not decide whether the explanation fits the limits.
fn violating_facts(
    process: &mut Process,
    invariant: &Item,
    state: &Term,
) -> Result<Vec<Term>, rewrite_core::Error> {
    let Process { program, engine, .. } = process;
    let state = engine.encode(state)?;
    let facts = engine.repeatably(|engine| {
        let state = engine.decode(&state)?;
        let facts = program.evidence(false, engine, invariant, &state)?;
        facts.iter().map(|fact| engine.encode(fact)).collect::<Result<Vec<_>, _>>()
    })?;
    facts.iter().map(|fact| engine.decode(fact)).collect()
}
