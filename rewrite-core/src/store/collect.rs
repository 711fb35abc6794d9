//! Garbage collection: copying for the scratch space, mark and sweep for the shared nodes.

use super::id::Shape;
use super::{Head, Id, Store};

/// Small enough to stay in the processor's cache.
const MIN_SCRATCH_WORDS: usize = 1 << 15;
const MIN_SHARED_BYTES: usize = 4 << 20;

/// When to collect. Each limit grows with what survives, so the cost per allocation is constant.
#[derive(Clone)]
pub(super) struct Heap {
    scratch_limit: usize,
    shared_bytes: usize,
    shared_limit: usize,
    spare: Vec<Id>,
    /// The bytes in use after the last collection.
    survived: usize,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap {
            scratch_limit: MIN_SCRATCH_WORDS,
            shared_bytes: 0,
            shared_limit: MIN_SHARED_BYTES,
            spare: Vec::new(),
            survived: 0,
        }
    }
}

impl Heap {
    pub fn note_shared(&mut self, bytes: usize) {
        self.shared_bytes += bytes;
        if self.shared_bytes > self.shared_limit {
            self.hurry();
        }
    }

    /// Makes the machine collect at its next safe point.
    pub fn hurry(&mut self) {
        self.scratch_limit = 0;
    }
}

impl Store {
    #[inline]
    pub fn wants_collection(&self) -> bool {
        self.scratch.len() >= self.heap.scratch_limit
    }

    /// An estimate of the memory in use.
    pub fn bytes(&self) -> usize {
        // Copying needs a second space that can grow as large as the first.
        self.heap.shared_bytes + 2 * size_of_val(&self.scratch[..])
    }

    /// The bytes allocated since the last collection.
    pub fn new_bytes(&self) -> usize {
        self.heap.shared_bytes + size_of_val(&self.scratch[..]) - self.heap.survived
    }

    pub fn shared_terms(&self) -> usize {
        self.nodes.len()
    }

    /// Frees what is unreachable, updating `roots` in place. `kept` are canonical roots.
    ///
    /// Shared nodes are swept only when enough have been added, or if `thorough`.
    pub fn collect(
        &mut self,
        roots: &mut [&mut [Id]],
        kept: impl Iterator<Item = Id>,
        thorough: bool,
    ) {
        self.copy_scratch(roots);
        let scanned = self.scratch.len() + roots.iter().map(|roots| roots.len()).sum::<usize>();
        if thorough || self.heap.shared_bytes > self.heap.shared_limit {
            let before = self.heap.shared_bytes;
            self.sweep_shared(roots.iter().flat_map(|roots| roots.iter().copied()).chain(kept));
            let live = self.heap.shared_bytes + scanned * size_of::<Id>();
            // Where nearly all survives, as when data is loaded, the next sweep is likely futile too.
            let room = if self.heap.shared_bytes > before / 10 * 9 { 3 * live } else { live };
            self.heap.shared_limit = self.heap.shared_bytes + room.max(MIN_SHARED_BYTES);
        }
        self.heap.scratch_limit = self.scratch.len() + (2 * scanned).max(MIN_SCRATCH_WORDS);
        self.heap.spare.clear();
        self.heap.spare.shrink_to(4 * self.heap.scratch_limit);
        self.heap.survived = self.heap.shared_bytes + size_of_val(&self.scratch[..]);
    }

    /// Cheney's algorithm: the new space is its own queue of nodes to scan.
    fn copy_scratch(&mut self, roots: &mut [&mut [Id]]) {
        let mut new = std::mem::take(&mut self.heap.spare);
        for root in roots.iter_mut().flat_map(|roots| roots.iter_mut()) {
            *root = evacuate(*root, &mut self.scratch, &mut new);
        }
        let mut node = 0;
        while node < new.len() {
            let end = node + 1 + Head(new[node].0).len();
            for at in node + 1..end {
                new[at] = evacuate(new[at], &mut self.scratch, &mut new);
            }
            node = end;
        }
        self.heap.spare = std::mem::replace(&mut self.scratch, new);
    }

    fn sweep_shared(&mut self, roots: impl Iterator<Item = Id>) {
        let _span = tracing::debug_span!("collect", nodes = self.nodes.len()).entered();
        let mut pending: Vec<Id> =
            roots.chain(self.indexes.keys()).filter(|id| id.is_shared()).collect();
        pending.extend(self.roots.live().chain(self.pinned.iter().copied()));
        let mut rest = &self.scratch[..];
        while let Some((head, after)) = rest.split_first() {
            let words;
            (words, rest) = after.split_at(Head(head.0).len());
            pending.extend(words.iter().filter(|id| id.is_shared()));
        }
        while let Some(id) = pending.pop() {
            let node = &mut self.nodes[id.key()];
            if !std::mem::replace(&mut node.marked, true) {
                pending.extend(node.words().iter().filter(|id| id.is_shared()));
            }
        }

        self.heap.shared_bytes = 0;
        let before = self.nodes.len();
        self.nodes.retain(|_, node| {
            self.heap.shared_bytes += if node.marked { node.bytes() } else { 0 };
            std::mem::take(&mut node.marked)
        });
        if self.nodes.len() < before {
            self.table.retain(|listed| self.nodes.contains_key(listed.id.key()));
        }
        self.codes.clear();
        self.indexes.retain(|bag| self.nodes.contains_key(bag.key()));
    }
}

/// Moves a node to the new space, leaving its new id in place of its head.
#[inline]
fn evacuate(mut id: Id, old: &mut [Id], new: &mut Vec<Id>) -> Id {
    while id.is_scratch() {
        let first = old[id.offset()];
        if first.is_scratch() {
            return first;
        }
        if Head(first.0).is(Shape::Alias) {
            id = old[id.offset() + 1];
            continue;
        }
        let moved = Id::scratch(new.len());
        new.extend_from_slice(&old[id.offset()..][..=Head(first.0).len()]);
        old[id.offset()] = moved;
        return moved;
    }
    id
}
