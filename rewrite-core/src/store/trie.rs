//! A persistent map from the positions in a run of entries to their changed counts.
//!
//! A slot covers a range of positions. It holds [`UNCHANGED`], or [`GONE`] if all their counts are
//! zero. Otherwise it holds the count, at the lowest level, or a node with further slots.

use super::bag::Entry;
use super::{Id, Store};
use std::ops::Range;

const UNCHANGED: Id = Id::NONE;
const GONE: Id = Id::ZERO;
const BITS: u32 = 4;
const FANOUT: usize = 1 << BITS;

/// A slot, and the positions below it.
#[derive(Clone, Copy)]
pub(super) struct Trie {
    pub slot: Id,
    /// The number of levels above the counts.
    level: u32,
    start: usize,
}

impl Trie {
    /// The trie with this root over `len` positions. [`Id::NONE`] is one without changes.
    #[inline]
    pub fn new(slot: Id, len: usize) -> Trie {
        Trie { slot, level: (usize::BITS - len.leading_zeros()).div_ceil(BITS), start: 0 }
    }

    /// The count at a position, unless it is unchanged.
    #[inline]
    pub fn get(mut self, store: &Store, position: usize) -> Option<usize> {
        while self.slot.is_scratch() {
            self = self.child(store, self.index_of(position));
        }
        (self.slot != UNCHANGED).then(|| self.slot.as_count())
    }

    /// Sets the count at some positions. Only zero can be set at several.
    pub fn set(self, store: &mut Store, positions: Range<usize>, count: usize) -> Trie {
        let own = self.positions();
        if positions.start <= own.start && own.end <= positions.end {
            return Trie { slot: Id::count(count), ..self };
        }
        let mut slots = self.slots(store);
        let [first, last] = [own.start.max(positions.start), own.end.min(positions.end) - 1];
        let [first, last] = [first, last].map(|position| self.index_of(position));
        for (index, slot) in (first..).zip(&mut slots[first..=last]) {
            *slot = self.child(store, index).set(store, positions.clone(), count).slot;
        }
        Trie {
            slot: if slots.iter().all(|&slot| slot == GONE) { GONE } else { store.raw(&slots) },
            ..self
        }
    }

    /// The first position from `from` on whose count is not zero, and that count if it is changed.
    pub fn first_from(self, store: &Store, from: usize) -> Option<(usize, Option<usize>)> {
        match self.slot {
            GONE => None,
            UNCHANGED => Some((self.start.max(from), None)),
            count if self.level == 0 => Some((self.start, Some(count.as_count()))),
            _ => (self.index_of(self.start.max(from))..FANOUT)
                .find_map(|index| self.child(store, index).first_from(store, from)),
        }
    }

    /// Whether no count is greater than in `old`. Versions share what did not change between them,
    /// so this visits only the changes.
    pub fn is_within(self, old: Trie, store: &Store, base: &[Entry]) -> bool {
        if self.slot == old.slot || self.slot == GONE || self.start >= base.len() {
            return true;
        }
        if self.level == 0 {
            let count =
                |trie: Trie| trie.get(store, trie.start).unwrap_or(base[trie.start][1].as_count());
            return count(self) <= count(old);
        }
        let pairs = self.slots(store).into_iter().zip(old.slots(store)).enumerate();
        let mut changed = pairs.filter(|(_, (new, old))| new != old);
        changed.all(|(index, _)| {
            self.child(store, index).is_within(old.child(store, index), store, base)
        })
    }

    /// Appends the entries at some positions, with their counts as they are now.
    pub fn list(
        self,
        store: &Store,
        base: &[Entry],
        positions: &Range<usize>,
        out: &mut Vec<Entry>,
    ) {
        let wanted = self.start.max(positions.start)..self.positions().end.min(positions.end);
        match self.slot {
            _ if wanted.is_empty() => {}
            GONE => {}
            UNCHANGED => out.extend_from_slice(&base[wanted]),
            count if self.level == 0 => out.push([base[self.start][0], count]),
            _ => (0..FANOUT)
                .for_each(|index| self.child(store, index).list(store, base, positions, out)),
        }
    }

    fn positions(self) -> Range<usize> {
        self.start..self.start + (1 << (BITS * self.level))
    }

    #[inline]
    fn index_of(self, position: usize) -> usize {
        (position - self.start) >> (BITS * (self.level - 1))
    }

    #[inline]
    fn child(self, store: &Store, index: usize) -> Trie {
        let slot = if self.slot.is_scratch() {
            store.scratch[self.slot.offset() + 1 + index]
        } else {
            self.slot
        };
        let level = self.level - 1;
        Trie { slot, level, start: self.start + (index << (BITS * level)) }
    }

    #[inline]
    fn slots(self, store: &Store) -> [Id; FANOUT] {
        store.words(self.slot).try_into().unwrap_or([self.slot; FANOUT])
    }
}
