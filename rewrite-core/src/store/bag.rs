//! Multisets: the arguments of associative and commutative operators.
//!
//! A small multiset is a sorted run of entries that is copied on each change. A large one is a
//! shared run, perhaps under an overlay of changes. Additions to a large one wait in a chain of
//! joins until somebody looks inside, so collecting results costs nothing for each.
//!
//! Matching works on *opened* multisets: [`Id::NONE`] for the empty one, else entries or an
//! overlay, even for a single element.

use super::id::Shape;
use super::list::{MAX_WIDTH, TOO_WIDE};
use super::{Head, Id, Store};
use crate::{Op, Sort};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::cmp::Ordering;

/// The most distinct elements that a multiset can have and be small.
pub(super) const SMALL: usize = 64;
const MAX_COUNT: usize = 1_000_000_000_000_000_000;
const TOO_MANY_COPIES: &str = "a multiset has more than 10^18 copies of one element";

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

    /// Takes entries out of an opened multiset that is known to have them.
    pub fn without(&mut self, opened: Id, taken: &[Entry]) -> Id {
        let mut words = std::mem::take(&mut self.buffer);
        let rest = match self.small_entries(opened) {
            None => self.without_large(opened, taken),
            Some(entries) => {
                let copies = |element| {
                    taken.iter().filter(|t| t[0] == element).map(|t| t[1].as_count()).sum()
                };
                self.copy_without(entries, copies, &mut words);
                self.part_of(opened, words.as_chunks().0)
            }
        };
        self.buffer = words;
        rest
    }

    /// Like [`without`](Self::without), in one pass if there are many entries to take.
    pub fn without_sorted(&mut self, opened: Id, taken: &[Entry]) -> Id {
        if taken.is_empty() {
            return opened;
        }
        if taken.len() <= 4 {
            return self.without(opened, taken);
        }
        let (mut entries, mut taken) =
            (self.all_entries(opened).into_owned(), taken.iter().peekable());
        entries.retain_mut(|[element, count]| {
            if let Some(taken) = taken.next_if(|taken| taken[0] == *element) {
                *count = Id::count(count.as_count() - taken[1].as_count());
            }
            *count != Id::ZERO
        });
        self.part_of(opened, &entries)
    }

    /// The first half of the distinct elements of an opened multiset, and the others, both opened.
    pub fn halve(&mut self, opened: Id) -> [Id; 2] {
        let entries = SmallVec::<[Entry; 16]>::from_slice(&self.all_entries(opened));
        let (first, second) = entries.split_at(entries.len().div_ceil(2));
        [first, second].map(|half| self.part_of(opened, half))
    }

    /// An opened multiset without the elements of a term, if it has them all.
    pub fn subtract(&mut self, op: Op, opened: Id, part: Id) -> Option<Id> {
        let part = self.open_bag(op, part);
        let taken = self.all_entries(part).into_owned();
        let has_all =
            taken.iter().all(|&[element, n]| self.count_in(opened, element) >= n.as_count());
        has_all.then(|| self.without_sorted(opened, &taken))
    }

    /// An opened multiset with these sorted entries, which all come from `whole`.
    pub fn part_of(&mut self, whole: Id, entries: &[Entry]) -> Id {
        if entries.is_empty() {
            return Id::NONE;
        }
        let head = self.head(whole);
        let sort = self.sort_of_parts(head).unwrap_or_else(|| self.bag_sort(head.op(), entries));
        self.bag_of(head.op(), sort, entries)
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

    /// An opened multiset without the elements `taken` and with the terms `added`, as a term.
    ///
    /// A small one that only gains elements is built in one pass, without the steps between.
    pub fn exchange(&mut self, op: Op, opened: Id, taken: &[Id], added: &mut [Id]) -> Id {
        let is_element = |&id: &Id| self.op(id) != op && id != self.empty(op) && id != Id::NONE;
        let in_one_pass =
            !self.empty(op).is_shared() && !self.is_large(opened) && added.iter().all(is_element);
        let Some(sort) = self.sort_of_any(op).filter(|_| in_one_pass) else {
            let taken: SmallVec<[Entry; 4]> =
                taken.iter().map(|&element| [element, Id::count(1)]).collect();
            let rest = if taken.is_empty() { opened } else { self.without(opened, &taken) };
            let rest = self.close_bag(op, rest);
            return added.iter().fold(rest, |bag, &more| self.combine(op, bag, more));
        };
        added.iter_mut().for_each(|element| *element = self.intern(*element));
        let mut words = std::mem::take(&mut self.buffer);
        self.copy_without(
            self.entries(opened),
            |element| taken.iter().filter(|&&other| other == element).count(),
            &mut words,
        );
        for &element in &*added {
            let entries = words.as_chunks::<2>().0;
            match self.search(entries, element) {
                Ok(at) => words[2 * at + 1] = self.checked(words[2 * at + 1].as_count() + 1),
                Err(at) => _ = words.splice(2 * at..2 * at, [element, Id::count(1)]),
            }
        }
        let result = self.bag_of(op, sort, words.as_chunks().0);
        self.buffer = words;
        self.close_bag(op, result)
    }

    /// Replaces the contents of `out` with the entries, less `taken` copies of each element.
    #[inline]
    fn copy_without(&self, entries: &[Entry], taken: impl Fn(Id) -> usize, out: &mut Vec<Id>) {
        out.clear();
        for &[element, count] in entries {
            let left = count.as_count() - taken(element);
            if left > 0 {
                out.extend_from_slice(&[element, Id::count(left)]);
            }
        }
    }

    /// The union of many terms, each taken some number of times.
    pub fn union_all(&mut self, op: Op, parts: impl Iterator<Item = (Id, usize)>) -> Id {
        let mut entries = Vec::with_capacity(parts.size_hint().0);
        for (part, times) in parts.filter(|&(_, times)| times > 0) {
            if self.op(part) == op {
                let flat = self.flatten(part);
                for at in 0..self.entries(flat).len() {
                    let [element, count] = self.entries(flat)[at];
                    entries.push([element, self.checked(count.as_count().saturating_mul(times))]);
                }
            } else if !self.is_empty(op, part) {
                entries.push([self.intern(part), self.checked(times)]);
            }
        }
        let entries = self.sorted(entries);
        if entries.is_empty() {
            return self.empty(op);
        }
        let opened = self.bag_of(op, self.bag_sort(op, &entries), &entries);
        self.close_bag(op, opened)
    }

    /// Unites two multisets that are not empty.
    pub(super) fn union(&mut self, op: Op, left: Id, right: Id) -> Id {
        let sort = self.sort_of_pair(op, left, right);
        let [left, right] = [left, right].map(|id| match self.op(id) == op {
            true => self.unalias(id),
            false => self.intern(id),
        });
        let is_small = |id| self.op(id) != op || self.small_entries(id).is_some();
        let (left, right) = match (is_small(left), is_small(right)) {
            (true, true) => (left, right),
            (false, false) => (self.flatten(left), self.flatten(right)),
            (left_is_small, _) => {
                let head = self.new_head(Shape::Join, op, sort, 2);
                return self
                    .allocate(head, if left_is_small { [right, left] } else { [left, right] });
            }
        };
        let mut words = std::mem::take(&mut self.buffer);
        words.clear();
        let singles = [left, right].map(|id| [[id, Id::count(1)]]);
        let entries = |side: usize| match singles[side][0][0] {
            id if self.op(id) == op => self.entries(id),
            _ => &singles[side],
        };
        let largest = self.merge(entries(0), entries(1), &mut words);
        self.checked(largest);
        let union = self.bag_of(op, sort, words.as_chunks().0);
        self.buffer = words;
        union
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

    /// Interning a term replaces its overlay by a new base, with new positions. A match in progress
    /// holds positions, so it works on a node that is no part of any term.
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

    /// Carries out the additions that wait in a chain of joins.
    fn settle(&mut self, chain: Id) -> Id {
        let whole = self.head(chain);
        let mut added = Vec::new();
        let mut large = chain;
        while self.head(large).is(Shape::Join) {
            let &[rest, small] = self.words(large) else { unreachable!("a join has two sides") };
            match self.op(small) == whole.op() {
                true => added.extend_from_slice(self.entries(small)),
                false => added.push([small, Id::count(1)]),
            }
            large = self.unalias(rest);
        }
        added.reverse();
        let added = self.sorted(added);
        let settled = self.with_large(large, &added, whole.sort());
        self.alias(chain, settled)
    }

    /// Sorts entries and adds up those of one element.
    fn sorted(&mut self, entries: Vec<Entry>) -> Vec<Entry> {
        let mut keyed: Vec<_> = entries.into_iter().map(|e| (self.key_bits(e[0]), e)).collect();
        keyed.sort_by(|(a, left), (b, right)| {
            a.cmp(b).then_with(|| self.compare(left[0], right[0]))
        });
        let mut sorted = Vec::<Entry>::with_capacity(keyed.len());
        for (_, [element, count]) in keyed {
            match sorted.last_mut() {
                Some([last, total]) if *last == element => {
                    *total = self.checked(total.as_count() + count.as_count());
                }
                _ => sorted.push([element, count]),
            }
        }
        sorted
    }

    /// Appends the union of two sorted runs to `out`, and returns the largest count that it added.
    pub(super) fn merge(&self, a: &[Entry], b: &[Entry], out: &mut Vec<Id>) -> usize {
        let (short, mut long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let sparse = long.len() > 4 * short.len();
        let mut largest = 0;
        for &[element, mut count] in short {
            let before = |entry: &Entry| self.compare(entry[0], element) == Ordering::Less;
            let at = match sparse {
                true => long.partition_point(before),
                false => long.iter().take_while(|entry| before(entry)).count(),
            };
            out.extend_from_slice(long[..at].as_flattened());
            long = &long[at..];
            if let Some(same) = long.first().filter(|entry| entry[0] == element) {
                largest = largest.max(count.as_count() + same[1].as_count());
                count = Id::count((count.as_count() + same[1].as_count()).min(MAX_COUNT));
                long = &long[1..];
            }
            out.extend([element, count]);
        }
        out.extend_from_slice(long.as_flattened());
        largest
    }

    pub(super) fn checked(&mut self, count: usize) -> Id {
        if count > MAX_COUNT {
            self.overflow(TOO_MANY_COPIES);
        }
        Id::count(count.min(MAX_COUNT))
    }

    /// The sort of a multiset that is not empty. Copies are doubled up, as sorts are associative.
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
