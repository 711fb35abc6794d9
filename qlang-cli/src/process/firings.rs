//! How often each action fired.

use std::collections::HashMap;
use std::fmt;

use indicatif::HumanCount;
use qlang_compiler::Item;
use serde_json::{Value, json};

use super::Process;

const LINE_WIDTH: usize = 100;

/// In the order of the file.
pub struct Firings<'m>(pub Vec<(&'m Item, u64)>);

impl<'m> Firings<'m> {
    /// Reads counts of the rules that business steps started with.
    pub fn new(process: &Process<'m>, by_rule: &[u64]) -> Self {
        let rules = process.program.rules().zip(by_rule).filter(|(rule, _)| rule.schema() == "new");
        let counts: HashMap<_, _> = rules.map(|(rule, &count)| (rule.item(), count)).collect();
        let count = |action: &Item| counts.get(&Some(action.name())).copied().unwrap_or(0);
        Self(process.actions().map(|action| (action, count(action))).collect())
    }

    pub fn idle(&self) -> impl Iterator<Item = &'m Item> {
        self.0.iter().filter(|(_, count)| *count == 0).map(|&(action, _)| action)
    }

    pub fn to_json(&self) -> Value {
        self.0.iter().map(|(action, count)| (action.name(), json!({ "fired": count }))).collect()
    }
}

impl fmt::Display for Firings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = String::from("fired:");
        for (index, &(action, count)) in self.0.iter().enumerate() {
            let comma = if index + 1 < self.0.len() { "," } else { "" };
            let entry = format!(" {} {}{comma}", action.name(), HumanCount(count));
            if index > 0 && line.len() + entry.len() > LINE_WIDTH {
                writeln!(f, "{line}")?;
                line = " ".repeat("fired:".len());
            }
            line.push_str(&entry);
        }
        if self.0.is_empty() { Ok(()) } else { writeln!(f, "{line}") }
    }
}
