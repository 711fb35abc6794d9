//! Large multisets: a shared sorted run, the *base*, under a persistent record of changes.
//!
//! An element keeps its position in the base through every change, so all versions of a multiset
//! can use the indexes of one base, and a search can resume where it stopped in an earlier version.
//!
//! Changed counts are in a trie over positions. A slot holds [`UNCHANGED`], or [`GONE`] if all
//! counts below it are zero, or else a count in a leaf and a node above. Elements that the base
//! lacks are in a sorted run, *extra*, and take the positions after the base's.

use super::bag::{Entry, SMALL};
use super::id::Shape;
use super::{Id, Store};
use crate::{Op, Sort};

const UNCHANGED: Id = Id::NONE;
const GONE: Id = Id::ZERO;
const BITS: u32 = 4;
const FANOUT: usize = 1 << BITS;

/// The words of an overlay. A shared run on its own counts as one without changes.
#[derive(Clone, Copy)]
pub(super) struct Overlay {
    pub base: Id,
    trie: Id,
    pub extra: Id,
    /// How many positions of the base have a count above zero.
    live: usize,
    /// The number of levels in the trie.
    height: u32,
}

impl Store {
    /// Whether an opened multiset is large enough to be indexed.
    #[inline]
    pub fn is_large(&self, opened: Id) -> bool {
        self.small_entries(opened).is_none()
    }

    /// Whether `new` has the positions of `old` and no greater count at any. May err towards no.
    pub fn is_within(&self, new: Id, old: Id) -> bool {
        if new == old {
            return true;
        }
        if !self.is_large(new) || !self.is_large(old) {
            return false;
        }
        let (new, old) = (self.overlay(new), self.overlay(old));
        (new.base, new.extra) == (old.base, old.extra)
            && new.live <= old.live
            && self.trie_within(new.base, [new.trie, old.trie], new.height, 0)
    }

    pub(super) fn overlay(&self, large: Id) -> Overlay {
        let (base, trie, extra, live) = match self.open(large) {
            (head, &[base, trie, extra, live]) if head.is(Shape::Overlay) => {
                (base, trie, extra, live.as_count())
            }
            (head, _) => (self.unalias(large), UNCHANGED, Id::NONE, head.len() / 2),
        };
        let height = (usize::BITS - (self.head(base).len() / 2).leading_zeros()).div_ceil(BITS);
        Overlay { base, trie, extra, live, height }
    }

    pub(super) fn count_in_large(&mut self, large: Id, element: Id) -> usize {
        let overlay = self.overlay(large);
        match self.position(overlay.base, element) {
            Some(position) => self.count_at(&overlay, position),
            None => {
                let extra = self.entries(overlay.extra);
                self.search(extra, element).map_or(0, |at| extra[at][1].as_count())
            }
        }
    }

    pub(super) fn without_large(&mut self, large: Id, taken: &[Entry]) -> Id {
        let head = self.head(large);
        let mut overlay = self.overlay(large);
        let mut extra = None::<Vec<Entry>>;
        for &[element, count] in taken {
            if let Some(position) = self.position(overlay.base, element) {
                self.change(&mut overlay, position, |_, old| old - count.as_count());
                continue;
            }
            let extra = extra.get_or_insert_with(|| self.entries(overlay.extra).to_vec());
            let at = self.search(extra, element).expect("the multiset has the element");
            extra[at][1] = Id::count(extra[at][1].as_count() - count.as_count());
        }
        if let Some(mut extra) = extra {
            extra.retain(|entry| entry[1] != Id::ZERO);
            overlay.extra = self.raw(extra.as_flattened());
        }
        let sort = self.sort_of_parts(head).or_else(|| self.sort_of_alike(head.op(), &overlay));
        match sort.filter(|_| overlay.live > SMALL / 2) {
            Some(sort) => self.finish(head.op(), sort, overlay),
            None => {
                let mut entries = Vec::new();
                self.list_overlay(&overlay, &mut entries);
                self.part_of(large, &entries)
            }
        }
    }

    /// Adds sorted entries, which gives a multiset of sort `sort`.
    pub(super) fn with_large(&mut self, large: Id, added: &[Entry], sort: Sort) -> Id {
        let op = self.op(large);
        let mut overlay = self.overlay(large);
        let mut words = Vec::new();
        // Extra entries are copied on each change, so at about the square root a new base pays.
        let room = 2 * self.entries(overlay.base).len().isqrt();
        if added.len() + self.entries(overlay.extra).len() > room || !self.is_large(large) {
            let mut old = Vec::new();
            self.list_overlay(&overlay, &mut old);
            let largest = self.merge(&old, added, &mut words);
            self.checked(largest);
            return self.bag_of(op, sort, words.as_chunks().0);
        }
        let mut new = Vec::new();
        for &[element, count] in added {
            match self.position(overlay.base, element) {
                None => new.push([element, count]),
                Some(position) => self.change(&mut overlay, position, |store, old| {
                    store.checked(old + count.as_count()).as_count()
                }),
            }
        }
        if !new.is_empty() {
            let largest = self.merge(self.entries(overlay.extra), &new, &mut words);
            self.checked(largest);
            overlay.extra = self.raw(&words);
        }
        self.finish(op, sort, overlay)
    }

    pub(super) fn overlay_entries(&self, large: Id, out: &mut Vec<Entry>) {
        self.list_overlay(&self.overlay(large), out);
    }

    /// The first position of the base from `from` on whose count is above zero, with that count.
    pub(super) fn next_live(&self, overlay: &Overlay, from: usize) -> Option<(usize, usize)> {
        let (position, slot) = self.first_slot(overlay.trie, overlay.height, 0, from)?;
        let original = self.entries(overlay.base).get(position)?[1];
        Some((position, if slot == UNCHANGED { original } else { slot }.as_count()))
    }

    fn list_overlay(&self, overlay: &Overlay, out: &mut Vec<Entry>) {
        let base = self.entries(overlay.base);
        out.reserve(overlay.live);
        self.list_trie(base, overlay.trie, overlay.height, 0, out);
        if overlay.extra != Id::NONE {
            let mut words = Vec::new();
            self.merge(out, self.entries(overlay.extra), &mut words);
            out.clear();
            out.extend_from_slice(words.as_chunks().0);
        }
    }

    fn list_trie(&self, base: &[Entry], slot: Id, level: u32, start: usize, out: &mut Vec<Entry>) {
        match slot {
            GONE => {}
            UNCHANGED => {
                let end = base.len().min(start + span(level));
                out.extend_from_slice(&base[start.min(end)..end]);
            }
            count if level == 0 => out.push([base[start][0], count]),
            node => {
                for (index, &child) in self.words(node).iter().enumerate() {
                    self.list_trie(base, child, level - 1, start + index * span(level - 1), out);
                }
            }
        }
    }

    /// The sort of a large multiset whose elements have one sort that two copies already saturate.
    fn sort_of_alike(&mut self, op: Op, overlay: &Overlay) -> Option<Sort> {
        let element = self.element_sort(overlay.base)?;
        let two = self.least_sort(op, [element, element]);
        let alike = self.entries(overlay.extra).iter().all(|entry| self.sort(entry[0]) == element);
        (alike && self.least_sort(op, [two, element]) == two).then_some(two)
    }

    fn finish(&mut self, op: Op, sort: Sort, overlay: Overlay) -> Id {
        let head = self.new_head(Shape::Overlay, op, sort, 4);
        self.allocate(head, [overlay.base, overlay.trie, overlay.extra, Id::count(overlay.live)])
    }

    fn count_at(&self, overlay: &Overlay, position: usize) -> usize {
        let levels = (0..overlay.height).rev();
        match levels.fold(overlay.trie, |slot, level| self.child(slot, digit(position, level))) {
            UNCHANGED => self.entries(overlay.base)[position][1].as_count(),
            count => count.as_count(),
        }
    }

    fn change(
        &mut self,
        overlay: &mut Overlay,
        position: usize,
        update: impl FnOnce(&mut Store, usize) -> usize,
    ) {
        let old = self.count_at(overlay, position);
        let new = update(self, old);
        overlay.live = overlay.live + usize::from(new > 0) - usize::from(old > 0);
        overlay.trie = self.set(overlay.trie, overlay.height, position, Id::count(new));
    }

    fn set(&mut self, slot: Id, level: u32, position: usize, count: Id) -> Id {
        let Some(below) = level.checked_sub(1) else { return count };
        let mut children = self.children(slot);
        let index = digit(position, below);
        children[index] = self.set(children[index], below, position, count);
        if children[index] == GONE && children == [GONE; FANOUT] {
            GONE
        } else {
            self.raw(&children)
        }
    }

    fn first_slot(&self, slot: Id, level: u32, start: usize, from: usize) -> Option<(usize, Id)> {
        if !slot.is_scratch() {
            return (slot != GONE).then_some((start.max(from), slot));
        }
        let width = span(level - 1);
        let children = self.words(slot).iter().enumerate();
        children.skip(from.saturating_sub(start) / width).find_map(|(index, &child)| {
            self.first_slot(child, level - 1, start + index * width, from)
        })
    }

    /// Versions share the parts of their tries that did not change, so this visits only changes.
    fn trie_within(&self, base: Id, [new, old]: [Id; 2], level: u32, start: usize) -> bool {
        let Some(below) = level.checked_sub(1) else {
            let count = |slot| if slot == UNCHANGED { self.entries(base)[start][1] } else { slot };
            return count(new).as_count() <= count(old).as_count();
        };
        let pairs = self.children(new).into_iter().zip(self.children(old));
        pairs.enumerate().all(|(index, (new, old))| {
            new == old
                || new == GONE
                || self.trie_within(base, [new, old], below, start + index * span(below))
        })
    }

    #[inline]
    fn child(&self, slot: Id, index: usize) -> Id {
        if slot.is_scratch() { self.scratch[slot.offset() + 1 + index] } else { slot }
    }

    #[inline]
    fn children(&self, slot: Id) -> [Id; FANOUT] {
        self.words(slot).try_into().unwrap_or([slot; FANOUT])
    }
}

/// The number of positions below a slot that is `level` levels above the counts.
fn span(level: u32) -> usize {
    1 << (BITS * level)
}

fn digit(position: usize, level: u32) -> usize {
    position >> (BITS * level) & (FANOUT - 1)
}
