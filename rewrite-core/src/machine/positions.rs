//! Applies the rules that are not topmost, at each subterm in turn.

use super::Machine;
use super::step::Wanted;
use crate::Error;
use crate::program::Program;
use crate::store::{Id, Theory};

/// The way down to a subterm: for each term above it, the index of the word that leads on.
type Descent = Vec<usize>;

impl Machine {
    /// Holds the steps from the current input by inner rules, each as its result and its rule.
    pub(super) fn hold_inner_steps(
        &mut self,
        program: &Program,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let (floor, outer) = (self.held.len(), self.ancestors.len());
        self.ancestors.push(self.register(0));
        let mut descent = Descent::new();
        let outcome = loop {
            let outcome = self.hold_steps_at(program, &descent, wanted);
            let is_enough = wanted == Wanted::First && self.held.len() > floor;
            if outcome.is_err() || is_enough || !self.advance(program, &mut descent) {
                break outcome;
            }
        };
        self.registers[self.floor.registers] = self.ancestors[outer];
        self.ancestors.truncate(outer);
        outcome
    }

    /// Moves on to the next subterm that may have a redex, outermost and leftmost first.
    fn advance(&mut self, program: &Program, descent: &mut Descent) -> bool {
        let mut from = 0usize;
        loop {
            let term = self.ancestors.last_mut().expect("the whole term is there");
            *term = self.store.flatten(*term);
            let ((head, words), signature) = (self.store.open(*term), self.store.signature());
            let stride = if self.store.theory(head.op()) == Theory::Bag { 2 } else { 1 };
            let is_open = |&index: &usize| {
                let kind = signature.kind_of(self.store.sort(words[index]));
                program.kinds_with_redexes.contains(&kind)
                    && !signature.decl(head.op()).is_frozen(index)
            };
            let mut later = (from.next_multiple_of(stride)..words.len()).step_by(stride);
            if let Some(index) = later.find(is_open) {
                self.ancestors.push(words[index]);
                descent.push(index);
                return true;
            }
            let Some(index) = descent.pop() else { return false };
            self.ancestors.pop();
            from = index + 1;
        }
    }

    /// Holds the steps at one subterm, each with the whole term rebuilt around its result.
    fn hold_steps_at(
        &mut self,
        program: &Program,
        descent: &Descent,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let (floor, subterm) = (self.held.len(), self.ancestors.len() - 1);
        self.begin(program, self.ancestors[subterm])?;
        self.hold_matches(program, program.inner_rules, wanted)?;
        for at in (floor..self.held.len()).step_by(2) {
            for (above, &index) in descent.iter().rev().enumerate() {
                let parent = self.ancestors[subterm - 1 - above];
                self.held[at] = self.replace(program, parent, index, self.held[at])?;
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
