//! How much memory the work may take: what was asked for, within what the system allows.

mod ceiling;

use qlang_compiler::limits::STACK_BYTES;

pub use self::ceiling::{Ceiling, Kind};

pub const MIB: u64 = 1 << 20;

/// What a thread of a search needs besides its terms: its stack, and the allocator's pages for it.
const THREAD_BYTES: u64 = 12 * MIB;

/// How the memory of the process is shared out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// The bytes for the model, its data, terms and states.
    pub limit: u64,
    /// What made the limit lower than the one that was asked for.
    pub lowered_by: Option<Kind>,
    /// The most that can be allocated at any moment without the system stepping in.
    pub heap: u64,
    /// The stack of the thread that compiles the model.
    pub stack: usize,
    /// The most threads that there is room for.
    pub threads: usize,
}

impl Budget {
    pub fn new(limit: u64, ceilings: &[Ceiling]) -> Self {
        let free = Self {
            limit,
            lowered_by: None,
            heap: u64::MAX,
            stack: STACK_BYTES,
            threads: usize::MAX,
        };
        ceilings.iter().fold(free, Self::under)
    }

    /// Lowers the budget to fit under a ceiling. `limit` stays well below `heap`, since a table
    /// that doubles needs its old and its new memory at once, and since the results must still be
    /// put together after the limit is met.
    fn under(self, &Ceiling { kind, room }: &Ceiling) -> Self {
        let eighth = room / 8;
        let stack = (self.stack as u64).min(eighth.max(2 * MIB));
        let (heap, limit) = match kind {
            // This ceiling counts what is reserved, so stacks and the spare capacity of vectors
            // count in full, though they are hardly used.
            Kind::AddressSpace => {
                let heap = room.saturating_sub(stack + eighth);
                (heap, heap / 2)
            }
            // The eighth is for the allocator's own waste, and the kernel's tables.
            Kind::ControlGroup | Kind::Physical => (room - eighth, (room - eighth) / 3 * 2),
        };
        // Free memory varies a little from run to run. Rounding keeps the limit, and so the output,
        // the same.
        let limit = if limit > 32 * MIB { limit - limit % (8 * MIB) } else { limit - limit % MIB };
        let threads = usize::try_from(eighth / THREAD_BYTES).unwrap_or(usize::MAX);
        Self {
            limit: self.limit.min(limit),
            lowered_by: if limit < self.limit { Some(kind) } else { self.lowered_by },
            heap: self.heap.min(heap),
            stack: stack as usize,
            threads: self.threads.min(threads.max(1)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Budget, Ceiling, Kind, MIB};

    #[test]
    fn the_lowest_ceiling_decides() {
        let machine = Ceiling { kind: Kind::Physical, room: 24_000 * MIB };
        let group = Ceiling { kind: Kind::ControlGroup, room: 512 * MIB };
        let space = Ceiling { kind: Kind::AddressSpace, room: 512 * MIB };
        for (asked, ceilings, limit, cause) in [
            (4096, &[][..], 4096, None),
            (4096, &[machine], 4096, None),
            (99_999, &[machine], 14_000, Some(Kind::Physical)),
            (4096, &[group, machine], 296, Some(Kind::ControlGroup)),
            (100, &[group, machine], 100, None),
            (4096, &[machine, space, group], 192, Some(Kind::AddressSpace)),
        ] {
            let budget = Budget::new(asked * MIB, ceilings);
            assert_eq!((budget.limit / MIB, budget.lowered_by), (limit, cause));
        }
    }
}
