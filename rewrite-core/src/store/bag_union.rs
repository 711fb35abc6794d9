//! Puts multisets together.
//!
//! Additions to a large one wait in a chain of joins until somebody looks inside, so collecting
//! results costs nothing for each.

use super::id::Shape;
use super::{Entry, Id, Store};
use crate::Op;
use std::cmp::Ordering;

const MAX_COUNT: usize = 1_000_000_000_000_000_000;
const TOO_MANY_COPIES: &str = "a multiset has more than 10^18 copies of one element";

impl Store {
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

    /// Carries out the additions that wait in a chain of joins.
    pub(super) fn settle(&mut self, chain: Id) -> Id {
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
}
