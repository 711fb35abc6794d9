//! Large multisets: a shared sorted run, the *base*, under a persistent record of changes.
//!
//! An element keeps its position in the base through every change, so all versions of a multiset
//! can use the indexes of one base, and a search can resume where it stopped in an earlier version.
//!
//! Changed counts are in a trie, except for one stretch of positions that are all gone: a loop that
//! takes elements in their order only moves its end. Elements that the base lacks are in a sorted
//! run, *extra*, and take the positions after the base's.

use super::bag::{Entry, SMALL};
use super::id::Shape;
use super::trie::Trie;
use super::{Id, Store};
use crate::{Op, Sort};
use std::ops::Range;

/// The words of an overlay. A shared run on its own counts as one without changes.
#[derive(Clone)]
pub(super) struct Overlay {
    pub base: Id,
    pub extra: Id,
    trie: Trie,
    /// Positions whose count is zero, whatever the trie says.
    gone: Range<usize>,
    /// How many positions of the base have a count above zero.
    live: usize,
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
            && (old.gone.is_empty()
                || (new.gone.start <= old.gone.start && old.gone.end <= new.gone.end))
            && new.trie.is_within(old.trie, self, self.entries(new.base))
    }

    #[inline]
    pub(super) fn overlay(&self, large: Id) -> Overlay {
        match self.open(large) {
            (head, &[base, extra, trie, from, to, live]) if head.is(Shape::Overlay) => {
                let trie = Trie::new(trie, self.head(base).len() / 2);
                Overlay {
                    base,
                    extra,
                    trie,
                    gone: from.as_count()..to.as_count(),
                    live: live.as_count(),
                }
            }
            (head, _) => {
                let (base, live) = (self.unalias(large), head.len() / 2);
                Overlay { base, extra: Id::NONE, trie: Trie::new(Id::NONE, live), gone: 0..0, live }
            }
        }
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
        // Each change copies the extra entries, and a new base copies all. The two costs balance
        // when the extra entries number about the square root of the base.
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
    pub(super) fn next_live(&self, overlay: &Overlay, mut from: usize) -> Option<(usize, usize)> {
        let base = self.entries(overlay.base);
        while from < base.len() {
            let (position, count) = overlay.trie.first_from(self, from)?;
            if !overlay.gone.contains(&position) {
                return Some((position, count.unwrap_or(base.get(position)?[1].as_count())));
            }
            from = overlay.gone.end;
        }
        None
    }

    fn list_overlay(&self, overlay: &Overlay, out: &mut Vec<Entry>) {
        let base = self.entries(overlay.base);
        out.reserve(overlay.live);
        for positions in [0..overlay.gone.start, overlay.gone.end..base.len()] {
            overlay.trie.list(self, base, &positions, out);
        }
        if overlay.extra != Id::NONE {
            let mut words = Vec::new();
            self.merge(out, self.entries(overlay.extra), &mut words);
            out.clear();
            out.extend_from_slice(words.as_chunks().0);
        }
    }

    /// The sort of a large multiset, found without a scan if all its elements have one sort and
    /// three of them have the same sort together as two.
    fn sort_of_alike(&mut self, op: Op, overlay: &Overlay) -> Option<Sort> {
        let element = self.element_sort(overlay.base)?;
        let two = self.least_sort(op, [element, element]);
        let alike = self.entries(overlay.extra).iter().all(|entry| self.sort(entry[0]) == element);
        (alike && self.least_sort(op, [two, element]) == two).then_some(two)
    }

    fn finish(&mut self, op: Op, sort: Sort, overlay: Overlay) -> Id {
        let Overlay { base, extra, trie, gone, live } = overlay;
        let [from, to, live] = [gone.start, gone.end, live].map(Id::count);
        let head = self.new_head(Shape::Overlay, op, sort, 6);
        self.allocate(head, [base, extra, trie.slot, from, to, live])
    }

    fn count_at(&self, overlay: &Overlay, position: usize) -> usize {
        let changed = if overlay.gone.contains(&position) {
            Some(0)
        } else {
            overlay.trie.get(self, position)
        };
        changed.unwrap_or_else(|| self.entries(overlay.base)[position][1].as_count())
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
        let Overlay { gone, trie, .. } = overlay;
        if new == 0 && (Range::is_empty(gone) || position == gone.end) {
            *gone = if Range::is_empty(gone) { position } else { gone.start }..position + 1;
            return;
        }
        if gone.contains(&position) {
            let after = position + 1..std::mem::replace(&mut gone.end, position);
            *trie = if after.is_empty() { *trie } else { trie.set(self, after, 0) };
        }
        *trie = trie.set(self, position..position + 1, new);
    }
}
