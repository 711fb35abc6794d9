//! Multisets: the arguments of associative and commutative operators.
//!
//! A small multiset is a sorted run of entries that is copied on each change. A large one is a
//! shared run, perhaps under an overlay of changes.
//!
//! Matching works on *opened* multisets: [`Id::NONE`] for the empty one, else entries or an
//! overlay, even for a single element.

use super::id::Shape;
use super::list::{MAX_WIDTH, TOO_WIDE};
use super::{Head, Id, Store};
use crate::{Op, Sort};
use std::borrow::Cow;

/// The most distinct elements that a multiset can have and be small.
pub(super) const SMALL: usize = 64;

/// A canonical element and its count.
pub(crate) type Entry = [Id; 2];

impl Store {
    /// Any term as an opened multiset of `op`.
    #[inline(always)]
    pub fn open_bag(&mut self, op: Op, bag: Id) -> Id {
        let head = self.head(bag);
        if head.op() == op && head.is(Shape::Entries) { bag } else { self.open_any_bag(op, bag) }
    }

    #[inline(never)]
    fn open_any_bag(&mut self, op: Op, bag: Id) -> Id {
        let bag = self.unalias(bag);
        let head = self.head(bag);
        if head.op() == op {
            let settled = if head.is(Shape::Join) { self.settle(bag) } else { bag };
            return self.unshared_overlay(settled);
        }
        if self.is_empty(op, bag) {
            return Id::NONE;
        }
        let element = self.intern(bag);
        self.allocate(Head::new(Shape::Entries, op, head.sort(), 2), [element, Id::count(1)])
    }

    /// An opened multiset as a term.
    #[inline]
    pub fn close_bag(&mut self, op: Op, opened: Id) -> Id {
        match self.words(opened) {
            [] => self.empty(op),
            &[element, count] if count == Id::count(1) => element,
            _ => self.unshared_overlay(opened),
        }
    }

    /// How often a canonical term occurs in an opened multiset.
    #[inline]
    pub fn count_in(&mut self, opened: Id, element: Id) -> usize {
        match self.small_entries(opened) {
            Some(entries) => {
                entries.iter().find(|e| e[0] == element).map_or(0, |e| e[1].as_count())
            }
            None => self.count_in_large(opened, element),
        }
    }

    /// The entries of an opened multiset, in order.
    pub fn all_entries(&self, opened: Id) -> Cow<'_, [Entry]> {
        if !self.head(opened).is(Shape::Overlay) {
            return self.entries(opened).into();
        }
        let mut entries = Vec::new();
        self.overlay_entries(opened, &mut entries);
        entries.into()
    }

    pub(super) fn flatten_bag(&mut self, bag: Id) -> Id {
        let head = self.head(bag);
        let opened = self.open_bag(head.op(), bag);
        if !self.head(opened).is(Shape::Overlay) {
            return opened;
        }
        let mut entries = Vec::new();
        self.overlay_entries(opened, &mut entries);
        self.bag_of(head.op(), head.sort(), &entries)
    }

    /// The entries of a flat multiset.
    #[inline]
    pub fn entries(&self, flat: Id) -> &[Entry] {
        self.words(flat).as_chunks().0
    }

    /// The entries of an opened multiset, unless it is large.
    #[inline(always)]
    pub fn small_entries(&self, bag: Id) -> Option<&[Entry]> {
        let (head, words) = self.open(bag);
        let flat = head.is(Shape::Entries) || bag == Id::NONE;
        (flat && words.len() <= 2 * SMALL).then_some(words.as_chunks().0)
    }

    /// A node for sorted entries. A large one is shared, so that indexes can refer to it.
    pub(super) fn bag_of(&mut self, op: Op, sort: Sort, mut entries: &[Entry]) -> Id {
        if entries.len() > MAX_WIDTH {
            self.overflow(TOO_WIDE);
            entries = &entries[..2];
        }
        let words = entries.as_flattened();
        let head = self.new_head(Shape::Entries, op, sort, words.len());
        if entries.len() > SMALL {
            return self.share(head, words);
        }
        self.allocate_slice(head, words)
    }

    /// A private copy of an overlay node. Interning the original would redirect it to a new base,
    /// in which elements have other positions, while a match in progress still holds the old ones.
    #[inline]
    fn unshared_overlay(&mut self, bag: Id) -> Id {
        match self.open(bag) {
            (head, words) if head.is(Shape::Overlay) => {
                let copy = Id::scratch(self.scratch.len());
                let node = bag.offset()..=bag.offset() + words.len();
                self.scratch.extend_from_within(node);
                copy
            }
            _ => bag,
        }
    }

    /// The sort of a multiset that is not empty. The sort of n copies of an element is found by
    /// repeated doubling, which is right because the signature checks that grouping does not affect
    /// sorts.
    pub(super) fn bag_sort(&self, op: Op, entries: &[Entry]) -> Sort {
        if let Some(sort) = self.sort_of_any(op).filter(|_| entries.len() > 1) {
            return sort;
        }
        let mut total = None;
        for &[element, count] in entries {
            let (mut power, mut count) = (self.sort(element), count.as_count());
            loop {
                if count & 1 == 1 {
                    total = Some(total.map_or(power, |sort| self.least_sort(op, [sort, power])));
                }
                count >>= 1;
                if count == 0 {
                    break;
                }
                power = self.least_sort(op, [power, power]);
            }
        }
        total.expect("the multiset has an element")
    }
}
