//! The answer to a question about a process.

use std::fmt;

use qlang_compiler::ItemKind;

use super::path::Path;
use super::runner::Process;
use super::saved::SavedTrace;
use super::subject::Subject;
use super::witness::Witness;
use crate::error::Error;
use crate::model::Model;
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
    #[doc(hidden)]
    pub fn to_string_after(&self, earlier: &[Self]) -> String {
        let mut text = format!("{}: {}\n", self.subject, self.summary());
        let Some(witness @ Witness { trace, .. }) = &self.witness else { return text };
        let has_it = |other: &&Self| other.witness.as_ref().is_some_and(|it| it.trace == *trace);
        text += &match earlier.iter().find(has_it).filter(|_| !trace.steps.is_empty()) {
            Some(other) => format!("  The steps are those under \"{}\".\n", other.subject),
            None => trace.to_string(),
        };
        if let Subject::StaysReachable(goal) = &self.subject {
            text += &format!("  From here on, no steps lead to {goal}.\n");
        }
        text + &witness.ending_in_words()
    }

    /// Its trace, if it has one, in the form that can be saved and [replayed](Model::replay).
    pub fn saved_trace(&self) -> Option<SavedTrace> {
        Some(self.witness.as_ref()?.saved(&self.subject))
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
