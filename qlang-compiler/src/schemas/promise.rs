//! What the rule that starts a round of a loop can promise the engine: which matches are enough.

use rewrite_core::{Expr, Rule};

use super::{Groups, Scope};
use crate::determinism::{Independence, Order};

#[derive(Debug)]
pub struct Promise {
    any_match: bool,
    any_match_of: Vec<Expr>,
    /// Whether it holds only up to which fresh value goes where.
    pub needs_renaming: bool,
}

impl Promise {
    /// `scope` is that of the loop's body.
    pub(super) fn new(order: Order, pattern: &Groups, scope: &Scope) -> Self {
        let (any_match, any_match_of, needs_renaming) = match order {
            Order::Nothing => (true, Vec::new(), false),
            Order::FreshValues => (true, Vec::new(), true),
            Order::Results(_, Independence { variables, facts, draws }) => {
                let spent: Vec<_> = pattern.once.iter().chain(&pattern.take).collect();
                let variables = variables.iter().map(|&at| &scope.values()[at]);
                let parts = variables.chain(facts.iter().map(|&at| spent[at]));
                (false, parts.cloned().collect(), draws)
            }
        };
        Self { any_match, any_match_of, needs_renaming }
    }

    pub fn attach_to(&self, rule: &mut Rule) {
        (rule.any_match, rule.any_match_of) = (self.any_match, self.any_match_of.clone());
    }
}
