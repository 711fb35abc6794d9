//! What keeps a process from going on.

use std::fmt;

use qlang_compiler::ItemKind;
use rewrite_core::{Error, Term};
use serde_json::Value;

use super::runner::Process;
use crate::explanation::{Explainer, Explanation};
use crate::facts::Facts;
use crate::wording::grouped;

/// The text lists this many of the facts, so that a large database does not bury the reasons.
const MOST_LINES: usize = 40;

/// A state in which no action can succeed, and why. It prints as the command shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Deadlock {
    /// The facts of the state.
    pub facts: Facts,
    /// The name of each action, and the part of its pattern or its guard that fails.
    pub actions: Vec<(String, Explanation)>,
    /// The name of each `final`, and why it is false.
    pub finals: Vec<(String, Explanation)>,
}

impl Deadlock {
    /// Gives a JSON object the keys `state`, `actions` and `finals`.
    pub fn add_to_json(&self, object: &mut Value) {
        object["state"] = self.facts.to_strings().into();
        for (key, items) in [("actions", &self.actions), ("finals", &self.finals)] {
            object[key] = items.iter().map(|(name, why)| (name, why.to_json())).collect();
        }
    }

    /// Each action and each `final`, under a heading such as `pay fails`.
    pub fn explanations(&self) -> impl Iterator<Item = (String, &Explanation)> {
        let actions = self.actions.iter().map(|(name, why)| (format!("{name} fails"), why));
        actions.chain(self.finals.iter().map(|(name, why)| (format!("final {name} is false"), why)))
    }

    pub(crate) fn new(state: &Term, process: &mut Process) -> Result<Self, Error> {
        let (model, encoded) = (&process.model, process.engine.encode(state)?);
        let [actions, finals] =
            [ItemKind::Action, ItemKind::Final].map(|kind| Vec::from_iter(model.items_of(kind)));
        let mut explainer =
            Explainer::new(model, &[&actions[..], &finals].concat(), &process.engine);
        explainer.look_at(&encoded);
        Ok(Self {
            facts: process.reader().facts(process.state(state)?.facts().iter())?,
            actions: actions
                .iter()
                .map(|it| (it.name().into(), explainer.why_failed(it)))
                .collect(),
            finals: finals.iter().map(|it| (it.name().into(), explainer.why_false(it))).collect(),
        })
    }
}

impl fmt::Display for Deadlock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "  It is stuck with {}",
            if self.facts.is_empty() { "no facts." } else { "these facts:" }
        )?;
        let mut facts = self.facts.distinct();
        for (fact, copies) in facts.by_ref().take(MOST_LINES) {
            match copies {
                1 => writeln!(f, "       {fact}")?,
                _ => writeln!(f, "       {copies} * {fact}")?,
            }
        }
        if facts.len() > 0 {
            writeln!(f, "       … and {} more", grouped(facts.len() as u64))?;
        }
        self.explanations().try_for_each(|(heading, why)| match &why.reasons[..] {
            [] => writeln!(f, "  {heading}"),
            [only] => writeln!(f, "  {heading}: {only}"),
            _ => write!(f, "  {heading}:\n{why}"),
        })
    }
}
