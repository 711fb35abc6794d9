//! A goal, an invariant or a guard whose value depends on the order of a loop.

use super::{Trap, Traps};
use crate::checked::{Condition, ConditionKind, Pattern, Query, QueryKind, TermKind};
use crate::determinism::{Conflict, Loop, Order};

impl Traps<'_> {
    /// `role` says what the condition is, such as "guard".
    pub fn order(&mut self, condition: &Condition, outer: usize, role: &str) {
        match &condition.kind {
            ConditionKind::False | ConditionKind::Bool(_) => {}
            ConditionKind::Not(operand) => self.order(operand, outer, role),
            ConditionKind::Or(left, right) => {
                [left, right].into_iter().for_each(|it| self.order(it, outer, role))
            }
            ConditionKind::If(parts) => parts.iter().for_each(|it| self.order(it, outer, role)),
            ConditionKind::Exists(pattern, body) => {
                let order =
                    Loop { vocabulary: self.vocabulary, pattern, outer }.order_in_condition(body);
                if let Order::Results(conflict, _) = order {
                    self.warn_of_order(pattern, conflict, role);
                }
                self.order(body, outer + pattern.binds.len(), role);
            }
        }
    }

    pub fn order_in_guards(&mut self, query: &Query, outer: usize) {
        match &query.kind {
            QueryKind::Empty | QueryKind::Ok | QueryKind::Fact(_) => {}
            QueryKind::Union(left, right) => {
                [left, right].into_iter().for_each(|it| self.order_in_guards(it, outer))
            }
            QueryKind::Guard(test, body) => {
                self.order(test, outer, "guard");
                self.order_in_guards(body, outer);
            }
            QueryKind::If(test, branches) => {
                self.order(test, outer, "test");
                branches.iter().for_each(|branch| self.order_in_guards(branch, outer));
            }
            QueryKind::From(pattern, body) => {
                self.order_in_guards(body, outer + pattern.binds.len())
            }
        }
    }

    fn warn_of_order(&mut self, pattern: &Pattern, conflict: Conflict, role: &str) {
        // A view has no pattern of its own to point at.
        if !self.loops.contains_key(&pattern.span) {
            return;
        }
        let remedy = match pattern.is_choice() {
            true => "to look at every match, use `exists` or `from` with a plain pattern".into(),
            false => self.texts.instead(pattern.span, &self.plain(pattern)),
        };
        self.warn(Trap {
            kind: "order",
            span: pattern.span,
            message: format!("the value of this {role} depends on the order of a loop"),
            meaning: format!(
                "each round uses up its `once` facts, so some matches are never tried: {}",
                conflict.describe(|at| self.texts.short(at))
            ),
            remedy,
            silencer: None,
        });
    }

    /// The pattern as one plain group.
    pub fn plain(&self, pattern: &Pattern) -> String {
        let facts = pattern
            .facts()
            .filter(|fact| !matches!(fact.kind, TermKind::Choice))
            .map(|fact| fact.span);
        let mut elements: Vec<_> =
            facts.chain(pattern.ranges.iter().map(|range| range.span)).collect();
        elements.sort();
        format!(
            "[{}]",
            elements.into_iter().map(|at| self.texts.of(at)).collect::<Vec<_>>().join(", ")
        )
    }
}
