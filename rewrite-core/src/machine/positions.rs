//! Applies the rules that are not topmost, at each subterm in turn.

use super::Machine;
use super::step::Wanted;
use crate::Error;
use crate::program::Program;
use crate::store::{Id, Theory};

/// Where a subterm is: its parent's place among the subterms, and its index in that one's words.
#[derive(Clone, Copy)]
pub(super) struct Link {
    parent: usize,
    index: usize,
}

impl Machine {
    /// Holds the steps from the current input by inner rules, each as its result and its rule.
    ///
    /// Subterms are tried level by level, each from left to right.
    pub(super) fn hold_inner_steps(
        &mut self,
        program: &Program,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let (floor, root) = (self.held.len(), self.subterms.len());
        self.subterms.push(self.register(0));
        self.links.push(None);
        let (mut next, mut outcome) = (root, Ok(()));
        while next < self.subterms.len() {
            outcome = self.hold_steps_at(program, next, wanted);
            if outcome.is_err() || (wanted == Wanted::First && self.held.len() > floor) {
                break;
            }
            self.add_arguments(program, next);
            next += 1;
        }
        self.registers[self.floor.registers] = self.subterms[root];
        self.subterms.truncate(root);
        self.links.truncate(root);
        outcome
    }

    /// Lines up the arguments that may have a redex.
    fn add_arguments(&mut self, program: &Program, parent: usize) {
        self.subterms[parent] = self.store.flatten(self.subterms[parent]);
        let ((head, words), signature) =
            (self.store.open(self.subterms[parent]), self.store.signature());
        let stride = if self.store.theory(head.op()) == Theory::Bag { 2 } else { 1 };
        for (index, &arg) in words.iter().enumerate().step_by(stride) {
            let kind = signature.kind_of(self.store.sort(arg));
            if program.kinds_with_redexes[kind.index()]
                && !signature.decl(head.op()).is_frozen(index)
            {
                self.subterms.push(arg);
                self.links.push(Some(Link { parent, index }));
            }
        }
    }

    /// Holds the steps at one subterm, each with the whole term rebuilt around its result.
    fn hold_steps_at(
        &mut self,
        program: &Program,
        subterm: usize,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let floor = self.held.len();
        self.begin(program, self.subterms[subterm])?;
        match self.turns.is_some() && self.floor.depth == 0 {
            true => self.hold_step_in_turn(program)?,
            false => self.hold_matches(program, program.inner_rules, wanted)?,
        }
        for at in (floor..self.held.len()).step_by(2) {
            let mut link = self.links[subterm];
            while let Some(Link { parent, index }) = link {
                self.held[at] =
                    self.replace(program, self.subterms[parent], index, self.held[at])?;
                link = self.links[parent];
            }
        }
        Ok(())
    }

    /// Holds the first step by a rule after the one that last applied under the input's operator,
    /// or else by any rule.
    fn hold_step_in_turn(&mut self, program: &Program) -> Result<(), Error> {
        let (floor, op) = (self.held.len(), self.store.op(self.register(0)));
        let turn = self.turns.as_ref().map_or(0, |turns| turns[op.index()]);
        for skipped in [turn, 0].into_iter().take(if turn == 0 { 1 } else { 2 }) {
            self.floor.skipped_rules = skipped;
            let outcome = self.hold_matches(program, program.inner_rules, Wanted::First);
            self.floor.skipped_rules = 0;
            outcome?;
            if let (Some(turns), &[_, rule]) = (&mut self.turns, &self.held[floor..]) {
                turns[op.index()] = rule.as_count() + 1;
                break;
            }
        }
        Ok(())
    }

    /// The normal form of a flat term with one argument, or one copy of an element, replaced.
    fn replace(
        &mut self,
        program: &Program,
        parent: Id,
        index: usize,
        new: Id,
    ) -> Result<Id, Error> {
        let (op, store) = (self.store.op(parent), &mut self.store);
        let rebuilt = match store.theory(op) {
            Theory::Free | Theory::Pair => {
                let mut args = store.words(parent).to_vec();
                args[index] = new;
                return self.apply(program, op, &args);
            }
            Theory::List => {
                let before = store.slice(op, parent, 0..index);
                let after = store.slice(op, parent, index + 1..store.words(parent).len());
                store.apply(op, &[before, new, after])
            }
            Theory::Bag => {
                let rest = store.without(parent, &[[store.words(parent)[index], Id::count(1)]]);
                let rest = store.close_bag(op, rest);
                store.combine(op, rest, new)
            }
        };
        self.reduce_top(program, op, rebuilt)
    }
}
