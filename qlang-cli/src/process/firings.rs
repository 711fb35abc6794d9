//! How often each action fired.

use std::collections::HashMap;

use super::runner::Process;

/// How often one action succeeded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Firing {
    /// The name of the action.
    pub action: String,
    /// Its distinct transitions in a search, or its steps in a simulation.
    pub count: u64,
}

/// One for each action, in the order of the source. `by_rule` has, at the index of each rule, the
/// number of steps that started with it.
pub fn firings(process: &Process, by_rule: &[u64]) -> Vec<Firing> {
    let mut counts = HashMap::<_, u64>::new();
    for (rule, count) in process.program.rules().zip(by_rule) {
        if rule.starts_action() {
            *counts.entry(rule.item()).or_default() += count;
        }
    }
    let count = |action| counts.get(&Some(action)).copied().unwrap_or(0);
    let actions = process.actions().map(|action| action.name());
    actions.map(|action| Firing { action: action.into(), count: count(action) }).collect()
}
