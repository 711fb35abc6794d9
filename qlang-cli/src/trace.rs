//! A run of a process, as the steps that its actions took.

use std::collections::BTreeSet;
use std::fmt;

use serde_json::json;

use crate::facts::{Facts, Numbered, OwnedValue, Reader, Value};

/// A run from an initial state. It prints as a numbered list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// What the `setup` did to the `db` blocks to make its initial state, if there may be others.
    pub setup: Option<Box<Step>>,
    /// The steps, in order.
    pub steps: Vec<Step>,
}

/// One action that succeeded. A fact that it took and put back is neither removed nor added.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The name of the action.
    pub action: String,
    /// The named variables of the action's outermost `choose`, with their values.
    pub bindings: Vec<(String, OwnedValue)>,
    /// The facts that it removed.
    pub removed: Facts,
    /// The facts that it added.
    pub added: Facts,
    /// The values in `added` that it drew as fresh, by sort and then in the order of drawing.
    pub(crate) fresh: Vec<Numbered>,
}

impl Trace {
    /// Whether it has nothing to show: no step, and no choice of an initial state.
    pub fn is_empty(&self) -> bool {
        self.setup.is_none() && self.steps.is_empty()
    }

    /// A list of the steps, as in the JSON of the commands.
    pub fn to_json(&self) -> serde_json::Value {
        self.steps.iter().map(Step::to_json).collect()
    }

    /// Gives a JSON object the key `trace`, and `setup` if it has that.
    pub fn add_to_json(&self, object: &mut serde_json::Value) {
        self.setup.iter().for_each(|setup| object["setup"] = setup.to_json());
        object["trace"] = self.to_json();
    }
}

impl Step {
    /// The value of one of its [`bindings`](Self::bindings).
    pub fn binding(&self, variable: &str) -> Option<Value<'_>> {
        self.bindings.iter().find(|(name, _)| name == variable).map(|(_, value)| value.as_value())
    }

    /// `{"action", "removed", "added", "bindings"}`, as in the JSON of the commands.
    pub fn to_json(&self) -> serde_json::Value {
        let [removed, added] = [&self.removed, &self.added].map(Facts::to_strings);
        let bindings = self.bindings.iter().map(|(name, value)| (name, value.to_string()));
        let bindings = serde_json::Value::from_iter(bindings);
        json!({ "action": self.action, "removed": removed, "added": added, "bindings": bindings })
    }

    /// The action with its bindings: `pay (o = Order#0, x = 40)`.
    pub fn heading(&self) -> String {
        let bindings = self.bindings.iter().map(|(name, value)| format!("{name} = {value}"));
        match bindings.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => self.action.clone(),
            bindings => format!("{} ({bindings})", self.action),
        }
    }

    /// The step as it prints in a list whose numbers are `width` wide.
    #[doc(hidden)]
    pub fn numbered(&self, number: usize, width: usize) -> String {
        format!("  {number:>width$}. {}\n{}", self.heading(), self.changes(width))
    }

    fn changes(&self, width: usize) -> String {
        let mut text = String::new();
        for (sign, facts) in [('-', &self.removed), ('+', &self.added)] {
            let line = |fact| format!("  {:width$}    {sign} {fact}\n", "");
            text.extend(facts.to_strings().into_iter().map(line));
        }
        text
    }

    /// A step of which only the action is known.
    pub(crate) fn of_action(action: &str) -> Self {
        let (bindings, removed, added, fresh) = Default::default();
        Self { action: action.into(), bindings, removed, added, fresh }
    }

    /// It has no bindings yet.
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
        Ok(Self {
            action: action.into(),
            bindings: Vec::new(),
            removed,
            added,
            fresh: fresh.into_iter().collect(),
        })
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
        match self.setup.as_ref().map(|setup| setup.changes(width)).as_deref() {
            Some("") => writeln!(f, "  From the result of the setup that changes no fact.")?,
            Some(changes) => write!(f, "  From this result of the setup:\n{changes}")?,
            None => {}
        }
        let mut steps = (1..).zip(&self.steps);
        steps.try_for_each(|(number, step)| f.write_str(&step.numbered(number, width)))
    }
}
