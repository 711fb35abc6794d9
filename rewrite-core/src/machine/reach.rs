//! Rewrite conditions: a breadth-first search that goes only as far as the rule asks it to.

use super::Machine;
use super::enumeration::EnumerationKey;
use crate::bytecode::Bytecode;
use crate::store::Id;
use crate::{Error, Limit};
use hashbrown::HashSet;

/// The search of one rewrite condition.
#[derive(Clone)]
pub(super) struct Reach {
    /// The register that gets its terms. The machine keeps its searches in ascending order of this,
    /// so those that backtracking has abandoned are always the last.
    register: usize,
    /// Canonical terms, in the order in which they were given to the rule.
    found: Vec<Id>,
    known: HashSet<Id>,
    /// How many of them have had their turn to be expanded.
    expanded: usize,
    /// The remaining steps from the last of those.
    pub steps: Option<EnumerationKey>,
}

impl Reach {
    pub fn roots(&mut self) -> &mut [Id] {
        &mut self.found
    }
}

impl Machine {
    /// Puts the next term that `start` rewrites to into register `dst`, and says whether there is
    /// one. The register after `dst` is zero until the search has started.
    pub(super) fn reach(
        &mut self,
        bytecode: &Bytecode,
        start: Id,
        dst: usize,
    ) -> Result<bool, Error> {
        let has_started = self.registers[dst + 1] != Id::ZERO;
        self.abandon_reaches(dst + usize::from(has_started));
        let next = if has_started {
            self.next_reached(bytecode, dst + 2)?
        } else {
            let start = self.store.intern(start);
            let (found, known) = (vec![start], HashSet::from([start]));
            self.reaches.push(Reach { register: dst, found, known, expanded: 0, steps: None });
            Some(start)
        };
        next.inspect(|&term| self.registers[dst..][..2].copy_from_slice(&[term, Id::TRUE]));
        Ok(next.is_some())
    }

    /// Ends the searches whose registers are from `register` on.
    pub(super) fn abandon_reaches(&mut self, register: usize) {
        while let Some(abandoned) = self.reaches.pop_if(|reach| reach.register >= register) {
            abandoned.steps.inspect(|&steps| self.enumerations.end(steps));
        }
    }

    /// Takes the searches of the current work off the machine, to be put back later.
    pub(super) fn take_reaches(&mut self) -> Vec<Reach> {
        let floor = self.floor.registers;
        let mut own = self.reaches.split_off(self.reaches.partition_point(|r| r.register < floor));
        own.iter_mut().for_each(|reach| reach.register -= floor);
        own
    }

    pub(super) fn put_back_reaches(&mut self, mut reaches: Vec<Reach>) {
        reaches.iter_mut().for_each(|reach| reach.register += self.floor.registers);
        self.reaches.append(&mut reaches);
    }

    /// Takes steps in the last search, on the registers from `first_free` on, to a new term.
    fn next_reached(
        &mut self,
        bytecode: &Bytecode,
        first_free: usize,
    ) -> Result<Option<Id>, Error> {
        let index = self.reaches.len() - 1;
        loop {
            let reach = &mut self.reaches[index];
            let steps = match (reach.steps, reach.found.get(reach.expanded)) {
                (Some(steps), _) => steps,
                (None, None) => return Ok(None),
                (None, Some(&term)) => {
                    reach.expanded += 1;
                    *reach.steps.insert(self.enumerations.start(term))
                }
            };
            let step =
                self.nested(bytecode, first_free, |machine| machine.next_step(bytecode, steps))?;
            let reach = &mut self.reaches[index];
            let Some(term) = step.map(|step| self.store.intern(step.term)) else {
                reach.steps = None;
                self.enumerations.end(steps);
                continue;
            };
            if reach.known.insert(term) {
                reach.found.push(term);
                if reach.found.len() as u64 > self.limits.states {
                    return Err(Limit::States(self.limits.states).into());
                }
                return Ok(Some(term));
            }
        }
    }
}
