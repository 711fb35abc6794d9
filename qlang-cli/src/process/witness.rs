//! A run that proves a verdict, and what its last state shows.

use std::collections::{BTreeMap, HashMap};

use qlang_compiler::Item;
use rewrite_core::{Error as EngineError, Term};

use super::deadlock::Deadlock;
use super::ending::Ending;
use super::path::Path;
use super::runner::{Mode, Process};
use super::saved::SavedTrace;
use super::starts::Starts;
use super::subject::Subject;
use crate::diagnostic::Location;
use crate::error::Error;
use crate::explanation::{Explainer, Explanation};
use crate::facts::{self, Fact, Facts};
use crate::model::Model;
use crate::resources::Resources;
use crate::trace::{Step, Trace};

/// A run that proves a [`Verdict`](crate::Verdict).
#[derive(Clone, Debug)]
pub struct Witness {
    /// Its steps. A search gives a shortest trace.
    pub trace: Trace,
    /// For an invariant, the facts of the last state that violate it: the matches that refute a
    /// `forall` or prove a negated `exists`. There are none if only an absence violates it.
    pub facts: Vec<Fact>,
    /// For an invariant, its text.
    pub condition: Option<Location>,
    /// For an invariant, the parts of it that make it false in the last state.
    pub explanation: Explanation,
    /// For a deadlock, or a single run that ends in one, the last state and why it is stuck.
    pub deadlock: Option<Deadlock>,
    /// If it was made by shrinking a random run, the number of steps in that run.
    pub shrunk_from: Option<usize>,
    /// The facts of its initial state, if a `setup` made that.
    start: Option<Facts>,
    model: Model,
    resources: Resources,
    is_up_to_renaming: bool,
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

    pub(super) fn new(
        subject: &Subject,
        path: &Path,
        process: &mut Process,
    ) -> Result<Self, EngineError> {
        let model = process.model.clone();
        let mut witness = Self {
            trace: process.trace(path)?,
            facts: Vec::new(),
            condition: None,
            explanation: Explanation::default(),
            deadlock: None,
            shrunk_from: None,
            start: match process.starts {
                Starts::Database(_) => None,
                _ => Some(process.reader().state(process.state(&path.start)?)?.facts),
            },
            model: model.clone(),
            resources: process.resources.unwatched(),
            is_up_to_renaming: process.mode == Mode::UpToRenaming,
        };
        // The verdict stands even if a limit leaves it without its explanation.
        match (subject, subject.item(&model)) {
            (Subject::Invariant(_), Some(invariant)) => {
                _ = witness.explain(invariant, path.end(), process)
            }
            (Subject::Run, _)
                if !matches!(process.ending(path.end()), Ok(Some(Ending::Deadlock))) => {}
            (Subject::Deadlock | Subject::Run, _) => {
                witness.deadlock = Deadlock::new(path.end(), process).ok()
            }
            _ => {}
        }
        Ok(witness)
    }

    pub(super) fn saved(&self, subject: &Subject) -> SavedTrace {
        SavedTrace::new(subject.clone(), self.trace.clone(), &self.model, self.is_up_to_renaming)
    }

    /// What follows the trace, in the text of a verdict.
    pub(super) fn ending_in_words(&self) -> String {
        let mut text = String::new();
        if !self.facts.is_empty() {
            text += "  The facts that violate it:\n";
            text.extend(self.facts.iter().map(|fact| format!("       {fact}\n")));
        }
        if let Some(condition) = &self.condition {
            text += "  It says:\n";
            text.extend(condition.text().lines().map(|line| format!("       {}\n", line.trim())));
        }
        text += &self.explanation.under("  It is false because:");
        text.extend(self.deadlock.as_ref().map(Deadlock::to_string));
        text
    }

    fn explain(
        &mut self,
        invariant: &Item,
        state: &Term,
        process: &mut Process,
    ) -> Result<(), EngineError> {
        self.condition = Some(Location::of(invariant.body_span(), self.model.own_sources()));
        let mut explainer = Explainer::new(&self.model, &[invariant], &process.engine);
        self.explanation = explainer.look_at(&process.engine.encode(state)?).why_false(invariant);
        drop(explainer);

        let terms = facts_matched_by_rules(process, invariant, state).unwrap_or_default();
        let read = |term| process.reader().fact(facts::view(&process.engine, term)?);
        self.facts = terms.iter().map(read).collect::<Result<_, _>>()?;
        // The rules show only the matches of marked patterns, and the explanation those of plain ones too.
        let matched = self.explanation.matched_facts();
        if matched.len() > self.facts.len()
            && self.facts.iter().all(|it| matched.contains(&it.as_value().text()))
        {
            self.facts = look_up(&matched, state, process)?;
        }
        Ok(())
    }
}

/// The facts of a state that print as these texts.
fn look_up(texts: &[&str], state: &Term, process: &Process) -> Result<Vec<Fact>, EngineError> {
    let mut found = HashMap::new();
    for fact in process.state(state)?.facts().iter() {
        if texts.iter().any(|text| text.starts_with(fact.name().unwrap_or_default())) {
            let printed = fact.to_string();
            found.extend(
                texts.iter().find(|text| **text == printed).map(|text| (*text, fact.term())),
            );
        }
    }
    texts
        .iter()
        .filter_map(|text| found.get(text))
        .map(|&term| process.reader().fact(term))
        .collect()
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
fn facts_matched_by_rules(
    process: &mut Process,
    invariant: &Item,
    state: &Term,
) -> Result<Vec<Term>, EngineError> {
    let Process { program, engine, .. } = process;
    let state = engine.encode(state)?;
    let facts = engine.repeatably(|engine| {
        let state = engine.decode(&state)?;
        let facts = program.evidence(false, engine, invariant, &state)?;
        facts.iter().map(|fact| engine.encode(fact)).collect::<Result<Vec<_>, _>>()
    })?;
    facts.iter().map(|fact| engine.decode(fact)).collect()
}
