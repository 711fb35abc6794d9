//! A run of the process, as business steps.

use std::fmt;

use qlang_compiler::State;
use serde_json::{Value, json};

use crate::output;
use crate::process::names;

#[derive(Default)]
pub struct Trace(pub Vec<BusinessStep>);

pub struct BusinessStep {
    pub action: String,
    pub removed: Vec<String>,
    pub added: Vec<String>,
    /// The values among those added that the step drew, by sort and then in the order of drawing.
    pub fresh: Vec<String>,
}

impl Trace {
    pub fn steps(&self) -> u64 {
        self.0.len() as u64
    }

    pub fn to_json(&self) -> Value {
        self.0.iter().map(BusinessStep::to_json).collect()
    }
}

impl BusinessStep {
    pub fn between(action: &str, before: State, after: State) -> Self {
        let added = output::fact_strings(after.facts().without(before.facts()));
        let mut fresh: Vec<_> =
            added.iter().flat_map(|fact| names::words(fact)).filter_map(names::numbered).collect();
        fresh.retain(|&(sort, number)| {
            before.counters().any(|(own, next)| own == sort && next <= number.into())
        });
        fresh.sort_unstable();
        fresh.dedup();
        Self {
            action: action.into(),
            removed: output::fact_strings(before.facts().without(after.facts())),
            fresh: fresh.iter().map(|(sort, number)| format!("{sort}#{number}")).collect(),
            added,
        }
    }

    pub fn to_json(&self) -> Value {
        json!({ "action": self.action, "removed": self.removed, "added": self.added })
    }

    /// Writes the step as an item of a list whose numbers are `width` wide.
    pub fn numbered(&self, number: usize, width: usize) -> String {
        let mut text = format!("  {number:>width$}. {}\n", self.action);
        for (sign, facts) in [('-', &self.removed), ('+', &self.added)] {
            text.extend(facts.iter().map(|fact| format!("  {:width$}    {sign} {fact}\n", "")));
        }
        text
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.steps().to_string().len();
        (1..).zip(&self.0).try_for_each(|(number, step)| f.write_str(&step.numbered(number, width)))
    }
}
