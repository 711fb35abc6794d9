//! Work that starts in the middle of an instruction: rewrites in conditions, and closures' results.

use super::Machine;
use crate::program::Program;
use crate::store::Id;
use crate::{Error, Limit};
use hashbrown::HashSet;

/// About how much of the thread's stack one level of nesting takes.
const STACK_PER_LEVEL: usize = 4096;

#[derive(Clone, Copy, Default)]
pub(super) struct Floor {
    pub registers: usize,
    pub frames: usize,
    /// The calls that wait for their results to be remembered.
    pub remembering: usize,
    pub depth: usize,
    /// How many of the first rules must wait for their turn.
    pub skipped_rules: usize,
}

/// The breadth-first search of one rewrite condition.
#[derive(Clone)]
pub(super) struct Reach {
    /// The register of its choice. Those of abandoned choices are at or above any new one.
    register: usize,
    pub found: Vec<Id>,
    known: HashSet<Id>,
    expanded: usize,
}

impl Floor {
    pub fn bytes(&self) -> usize {
        self.depth * STACK_PER_LEVEL
    }
}

impl Machine {
    /// Does some work on the registers from `first_free` on, and leaves those below alone.
    pub(super) fn nested<T>(
        &mut self,
        program: &Program,
        first_free: usize,
        work: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        let (outer, random) = (self.floor, self.chooser.random.take());
        self.floor = Floor {
            registers: first_free,
            frames: self.frames.len(),
            remembering: self.memo.depth(),
            depth: outer.depth + 1,
            skipped_rules: 0,
        };
        self.reserve(first_free + program.frame);
        let result = stacker::maybe_grow(128 << 10, 4 << 20, || work(self));
        (self.floor, self.chooser.random) = (outer, random);
        result
    }

    /// Puts the next term that `start` rewrites to into register `dst`. The one after it counts.
    pub(super) fn reach(
        &mut self,
        program: &Program,
        start: Id,
        dst: usize,
    ) -> Result<bool, Error> {
        let given = self.registers[dst + 1].as_count();
        let first_abandoned = if given == 0 { dst } else { dst + 1 };
        self.reaches
            .truncate(self.reaches.partition_point(|reach| reach.register < first_abandoned));
        if given == 0 {
            let start = self.store.intern(start);
            let (found, known) = (vec![start], HashSet::from([start]));
            self.reaches.push(Reach { register: dst, found, known, expanded: 0 });
        }
        let index = self.reaches.len() - 1;
        while self.reaches[index].found.len() == given {
            let reach = &mut self.reaches[index];
            let Some(&term) = reach.found.get(reach.expanded) else { return Ok(false) };
            reach.expanded += 1;
            let floor = self.held.len();
            self.nested(program, dst + 2, |machine| machine.hold_successors(program, term))?;
            let reach = &mut self.reaches[index];
            for successor in self.held.drain(floor..).step_by(2) {
                let successor = self.store.intern(successor);
                reach.found.extend(reach.known.insert(successor).then_some(successor));
            }
            if reach.found.len() as u64 > self.limits.states {
                return Err(Limit::States(self.limits.states).into());
            }
        }
        self.registers[dst] = self.reaches[index].found[given];
        self.registers[dst + 1] = Id::count(given + 1);
        Ok(true)
    }
}
