//! Argument lists of associative operators, as ropes.
//!
//! Joining takes constant time, and so does taking an element from the end where one was put, so
//! a list is a stack at either end. Reaching the other end regroups the rope once.

use super::id::Shape;
use super::{Head, Id, Store};
use crate::Op;
use std::ops::Range;

pub(super) const MAX_WIDTH: usize = 100_000_000;
pub(super) const TOO_WIDE: &str = "a list or multiset has more than 100,000,000 elements";

/// The end of a list to take an element from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    First,
    Last,
}

impl Store {
    /// The list without its last element, and that element.
    #[inline]
    pub fn split_last(&mut self, op: Op, list: Id) -> Option<(Id, Id)> {
        self.split(op, list, End::Last)
    }

    /// The list without its first element, and that element.
    #[inline]
    pub fn split_first(&mut self, op: Op, list: Id) -> Option<(Id, Id)> {
        self.split(op, list, End::First)
    }

    /// Any term as a list of `op`: a node with the elements among its words, and where they are.
    pub fn open_list(&mut self, op: Op, list: Id) -> (Id, Range<usize>) {
        if self.is_empty(op, list) {
            return (Id::NONE, 0..0);
        }
        match self.open(list) {
            (head, _) if head.op() != op => {
                (self.allocate(Head::new(Shape::Raw, op, head.sort(), 1), [list]), 0..1)
            }
            (head, &[flat, start, len]) if head.is(Shape::Slice) => {
                (flat, start.as_count()..start.as_count() + len.as_count())
            }
            _ => {
                let flat = self.flatten(list);
                (flat, 0..self.head(flat).len())
            }
        }
    }

    /// Some consecutive elements of an opened list, as a term.
    pub fn slice(&mut self, op: Op, flat: Id, range: Range<usize>) -> Id {
        let (head, words) = self.open(flat);
        let elements = match &words[range.clone()] {
            [] => return self.empty(op),
            [only] => return *only,
            all if all.len() == words.len() => return flat,
            some => some,
        };
        let sort = self.sort_of_parts(head).unwrap_or_else(|| {
            let sorts = elements.iter().map(|&element| self.sort(element));
            sorts.reduce(|a, b| self.least_sort(op, [a, b])).unwrap_or(head.sort())
        });
        let head = self.new_head(Shape::Slice, op, sort, 3);
        self.allocate(head, [flat, Id::count(range.start), Id::count(range.len())])
    }

    /// Where the elements of `prefix` end, if those in `range` of an opened list start with them.
    pub fn skip_prefix(
        &mut self,
        op: Op,
        flat: Id,
        range: Range<usize>,
        prefix: Id,
    ) -> Option<usize> {
        let (other, wanted) = self.open_list(op, prefix);
        let after = Some(range.start + wanted.len()).filter(|&after| after <= range.end)?;
        let mut pairs = range.zip(wanted);
        pairs.all(|(a, b)| self.equal(self.words(flat)[a], self.words(other)[b])).then_some(after)
    }

    /// Joins two lists that are not empty.
    #[inline]
    pub(super) fn concat(&mut self, op: Op, left: Id, right: Id) -> Id {
        let len = self.list_len(op, left) + self.list_len(op, right);
        if len > MAX_WIDTH {
            self.overflow(TOO_WIDE);
            return left;
        }
        let sort = self.sort_of_pair(op, left, right);
        let head = self.new_head(Shape::Join, op, sort, 3);
        self.allocate(head, [left, right, Id::count(len)])
    }

    pub(super) fn flatten_list(&mut self, list: Id) -> Id {
        let whole = self.head(list);
        let mut elements = std::mem::take(&mut self.buffer);
        elements.clear();
        let mut pending = vec![list];
        while let Some(part) = pending.pop() {
            match self.open(part) {
                (head, _) if head.op() != whole.op() => elements.push(part),
                (head, &[left, right, _]) if head.is(Shape::Join) => pending.extend([right, left]),
                (head, &[flat, start, len]) if head.is(Shape::Slice) => {
                    elements.extend(&self.words(flat)[start.as_count()..][..len.as_count()]);
                }
                (_, words) => elements.extend(words),
            }
        }
        let head = Head::new(Shape::Args, whole.op(), whole.sort(), elements.len());
        let flat = self.allocate(head, elements.iter().copied());
        self.buffer = elements;
        flat
    }

    #[inline]
    fn list_len(&self, op: Op, list: Id) -> usize {
        match self.open(list) {
            (head, _) if head.op() != op => 1,
            (head, words) if head.is(Shape::Args) => words.len(),
            (_, words) => words[2].as_count(),
        }
    }

    #[inline(always)]
    fn split(&mut self, op: Op, list: Id, end: End) -> Option<(Id, Id)> {
        if self.op(list) != op {
            return (!self.is_empty(op, list)).then(|| (self.empty(op), list));
        }
        match self.halves(list, end) {
            Some((far, near)) if self.op(near) != op => Some((far, near)),
            _ => Some(self.regroup(op, list, end)),
        }
    }

    /// The two sides of a join: first the one away from `end`.
    #[inline(always)]
    fn halves(&self, list: Id, end: End) -> Option<(Id, Id)> {
        match self.open(list) {
            (head, &[left, right, _]) if head.is(Shape::Join) => {
                Some(if end == End::Last { (left, right) } else { (right, left) })
            }
            _ => None,
        }
    }

    /// Takes the element at `end` from a rope that has it deep inside, and rebuilds the joins on
    /// the way so that the following elements are at the top.
    fn regroup(&mut self, op: Op, list: Id, end: End) -> (Id, Id) {
        let (mut rest, mut near) = (Id::NONE, list);
        while self.op(near) == op {
            let far;
            (far, near) = self.halves(near, end).unwrap_or_else(|| self.split_flat(op, near, end));
            rest = self.extend_towards(end, op, rest, far);
        }
        if self.halves(list, end).is_some() {
            let regrouped = self.extend_towards(end, op, rest, near);
            self.alias(self.unalias(list), regrouped);
        }
        (rest, near)
    }

    fn split_flat(&mut self, op: Op, list: Id, end: End) -> (Id, Id) {
        let (flat, mut range) = self.open_list(op, list);
        let nearest = if end == End::Last { range.next_back() } else { range.next() };
        let element = self.words(flat)[nearest.expect("a list node has two elements")];
        if self.sort_of_parts(self.head(flat)).is_some() {
            return (self.slice(op, flat, range), element);
        }
        // The sort of a slice would have to be recomputed for each element taken off, so build
        // joins, which each store their sort.
        let mut rest = Id::NONE;
        while let Some(at) = if end == End::Last { range.next() } else { range.next_back() } {
            rest = self.extend_towards(end, op, rest, self.words(flat)[at]);
        }
        (rest, element)
    }

    fn extend_towards(&mut self, end: End, op: Op, list: Id, more: Id) -> Id {
        match end {
            End::First => self.combine(op, more, list),
            End::Last => self.combine(op, list, more),
        }
    }
}
