//! Leaves out the rules of a goal or an invariant that a search has no use for.
//!
//! A search asks only whether a condition can have one value, the `wanted` one. An `exists` can be
//! true exactly if its first round can, since any match may go first. So where only `true` is of
//! use and the order of the rounds matters, `exists-fld-f` is left out: a false round leads nowhere,
//! and the search tries each match once instead of every order of them.

use foldhash::HashSet;

use super::{Builder, Form, PartId, Schema};
use crate::checked::{Condition, ConditionKind};
use crate::determinism;

/// Prunes the rules of a condition that is an item, and whose top is the part `root`.
pub fn prune(builder: &mut Builder, condition: &Condition, root: PartId, wanted: bool) {
    let mut pruning = Pruning { builder, one_round: HashSet::default() };
    pruning.visit(condition, root, 0, wanted);
    let one_round = pruning.one_round;
    for entry in &mut builder.rules {
        if entry.origin.owner.is_some_and(|part| one_round.contains(&part)) {
            entry.is_left_out = entry.origin.schema == Schema::ExistsFldF;
            // Every match must now get its turn as the first.
            entry.origin.promise = None;
        }
    }
}

struct Pruning<'a> {
    builder: &'a Builder<'a>,
    /// The quantifiers that need no second round.
    one_round: HashSet<PartId>,
}

impl Pruning<'_> {
    /// `outer` is the number of variables in scope.
    fn visit(&mut self, condition: &Condition, part: PartId, outer: usize, wanted: bool) {
        match (&condition.kind, &self.builder.parts.all[part].form) {
            (ConditionKind::Not(operand), &Form::Not(inner)) => {
                self.visit(operand, inner, outer, !wanted);
            }
            (ConditionKind::Or(left, right), &Form::Or(second, first)) => {
                self.visit(left, second, outer, wanted);
                // The left side runs only after the right one was false, so `true` needs both
                // values of the right side.
                if !wanted {
                    self.visit(right, first, outer, wanted);
                }
            }
            (ConditionKind::Exists(pattern, body), &Form::Exists(_, inner)) => {
                let vocabulary = &self.builder.definitions.vocabulary;
                if wanted {
                    if determinism::conflict_in(condition, outer, vocabulary).is_none() {
                        return;
                    }
                    self.one_round.insert(part);
                }
                self.visit(body, inner, outer + pattern.binds.len(), wanted);
            }
            _ => {}
        }
    }
}
