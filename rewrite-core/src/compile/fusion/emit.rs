use super::{Branch, Plan};
use crate::RuleId;
use crate::bytecode::{Operation, Reg};
use crate::compile::emitter::Emitter;
use crate::compile::row::Row;
use crate::store::Id;

impl Emitter<'_, '_> {
    /// Emits a plan, whose results all count as steps by `rule`.
    pub(in crate::compile) fn follow(&mut self, rule: RuleId, plan: &Plan) {
        match plan {
            Plan::Yield(term) => {
                let src = self.evaluate(*term);
                self.asm.emit(Operation::Yield { rule, src });
            }
            Plan::Drop => self.asm.emit(Operation::Jump),
            Plan::Branches(branches) => self.follow_branches(rule, branches),
        }
    }

    fn follow_branches(&mut self, rule: RuleId, branches: &[Branch]) {
        let [no, yes] = [Id::FALSE, Id::TRUE].map(|flag| self.asm.constant(flag));
        let flag = |index| {
            let is_asked_for = branches.iter().any(|branch| branch.unless.contains(&index));
            is_asked_for.then(|| self.asm.compute(|dst| Operation::Move { src: no, dst }))
        };
        let taken: Vec<Option<Reg>> = (0..branches.len()).map(flag).collect();
        let (exit, next_reg) = (self.asm.fail, self.asm.next_reg);
        let (scope, parts) = (self.scope.clone(), self.parts.clone());
        for (index, branch) in branches.iter().enumerate() {
            let next = if index + 1 == branches.len() { exit } else { self.asm.target() };
            (self.asm.fail, self.asm.next_reg) = (next, next_reg);
            for flag in branch.unless.iter().filter_map(|&earlier| taken[earlier]) {
                self.asm.emit(Operation::JumpIfSame { a: flag.into(), b: yes });
            }
            self.test_branch(branch, Row::default());
            if let Some(dst) = taken[index] {
                self.asm.emit(Operation::Move { src: yes, dst });
            }
            if branch.first_match_only {
                self.asm.fail = next;
            } else if !branch.fixed.is_empty() {
                self.asm.fail = next;
                let row = self.forget_match(&branch.fixed, scope.clone(), parts.clone());
                self.test_branch(branch, row);
            }
            self.follow(rule, &branch.then);
            if next != exit {
                self.asm.place(next);
                (self.scope, self.parts) = (scope.clone(), parts.clone());
            }
        }
    }

    fn test_branch(&mut self, branch: &Branch, mut row: Row) {
        branch.matches.iter().for_each(|&(pattern, term)| self.add_to_row(&mut row, pattern, term));
        self.match_row(row);
        branch.guards.iter().for_each(|guard| self.guard(guard));
    }
}
