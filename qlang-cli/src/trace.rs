//! A run of the process, as business steps.

use std::fmt;

use qlang_compiler::{Facts, Outcome, Program};
use rewrite_core::{Engine, Step, Term};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::output;

#[derive(Default)]
pub struct Trace(Vec<BusinessStep>);

struct BusinessStep {
    action: String,
    removed: Vec<String>,
    added: Vec<String>,
}

impl Trace {
    /// Reads a path of a search, whose every step starts with the `new` rule of an action.
    pub fn new(
        program: &Program,
        engine: &Engine,
        start: &Term,
        path: &[Step],
    ) -> Result<Self, Failure> {
        let facts = |state| -> Result<Facts, Failure> {
            match program.outcome(output::view(engine, state)?) {
                Some(Outcome::New(state)) => Ok(state.facts()),
                _ => unreachable!("a search stores only `new` terms"),
            }
        };
        let mut before = facts(start)?;
        let mut steps = Vec::new();
        for step in path {
            let after = facts(&step.term)?;
            steps.push(BusinessStep {
                action: program.rule(step.rule).item().unwrap_or_default().into(),
                removed: output::fact_strings(before.without(after)),
                added: output::fact_strings(after.without(before)),
            });
            before = after;
        }
        Ok(Self(steps))
    }

    pub fn steps(&self) -> u64 {
        self.0.len() as u64
    }

    pub fn to_json(&self) -> Value {
        let step = |step: &BusinessStep| {
            let BusinessStep { action, removed, added } = step;
            json!({ "action": action, "removed": removed, "added": added })
        };
        self.0.iter().map(step).collect()
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.steps().to_string().len();
        for (number, step) in (1..).zip(&self.0) {
            writeln!(f, "  {number:>width$}. {}", step.action)?;
            for (sign, facts) in [('-', &step.removed), ('+', &step.added)] {
                facts
                    .iter()
                    .try_for_each(|fact| writeln!(f, "  {:width$}    {sign} {fact}", ""))?;
            }
        }
        Ok(())
    }
}
