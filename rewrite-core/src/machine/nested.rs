//! Work that starts in the middle of an instruction: rewrites in conditions, and closures' results.

use super::Machine;
use crate::bytecode::Bytecode;

/// About how much of the thread's stack one level of nesting takes.
const STACK_PER_LEVEL: usize = 4096;

#[derive(Clone, Copy, Default)]
pub(super) struct Floor {
    pub registers: usize,
    pub frames: usize,
    /// The calls that wait for their results to be remembered.
    pub remembering: usize,
    pub depth: usize,
    /// In a fair run, how many of the first rules are being skipped.
    pub skipped_rules: usize,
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
        bytecode: &Bytecode,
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
        self.reserve(first_free + bytecode.frame);
        let result = stacker::maybe_grow(128 << 10, 4 << 20, || work(self));
        (self.floor, self.chooser.random) = (outer, random);
        result
    }
}
