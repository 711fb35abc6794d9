//! A run of a process, as the steps that its actions took.

use std::collections::BTreeSet;
use std::fmt;

use serde_json::json;

use crate::facts::{Facts, Numbered, Reader};

/// A run from the initial state. It prints as a numbered list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// The steps, in order.
    pub steps: Vec<Step>,
}

/// One action that succeeded. A fact that it took and put back is neither removed nor added.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The name of the action.
    pub action: String,
    /// The facts that it removed.
    pub removed: Facts,
    /// The facts that it added.
    pub added: Facts,
    /// The values in `added` that it drew as fresh, by sort and then in the order of drawing.
    pub(crate) fresh: Vec<Numbered>,
}

impl Trace {
    /// A list of the steps, as in the JSON of the commands.
    pub fn to_json(&self) -> serde_json::Value {
        self.steps.iter().map(Step::to_json).collect()
    }
}

impl Step {
    /// `{"action", "removed", "added"}`, as in the JSON of the commands.
    pub fn to_json(&self) -> serde_json::Value {
        let [removed, added] = [&self.removed, &self.added].map(Facts::to_strings);
        json!({ "action": self.action, "removed": removed, "added": added })
    }

    /// The step as it prints in a list whose numbers are `width` wide.
    pub fn numbered(&self, number: usize, width: usize) -> String {
        let mut text = format!("  {number:>width$}. {}\n", self.action);
        for (sign, facts) in [('-', &self.removed), ('+', &self.added)] {
            let line = |fact| format!("  {:width$}    {sign} {fact}\n", "");
            text.extend(facts.to_strings().into_iter().map(line));
        }
        text
    }

    pub(crate) fn between(
        action: &str,
        before: qlang_compiler::State,
        after: qlang_compiler::State,
        reader: Reader,
    ) -> Result<Self, rewrite_core::Error> {
        let removed = reader.facts(before.facts().without(after.facts()))?;
        let added = reader.facts(after.facts().without(before.facts()))?;
        let is_fresh = |Numbered { sort, number }: &Numbered| {
            before.counters().any(|(own, next)| own == sort && next <= (*number).into())
        };
        let fresh: BTreeSet<_> = numbered_values(&added).filter(is_fresh).collect();
        Ok(Self { action: action.into(), removed, added, fresh: fresh.into_iter().collect() })
    }

    /// Every value such as `Order#3` in the facts that it changes.
    pub(crate) fn numbered_values(&self) -> impl Iterator<Item = Numbered> {
        numbered_values(&self.removed).chain(numbered_values(&self.added))
    }
}

fn numbered_values(facts: &Facts) -> impl Iterator<Item = Numbered> {
    facts.distinct().flat_map(|(fact, _)| fact.as_value().parts()).filter_map(Numbered::of)
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.steps.len().to_string().len();
        let mut steps = (1..).zip(&self.steps);
        steps.try_for_each(|(number, step)| f.write_str(&step.numbered(number, width)))
    }
}
