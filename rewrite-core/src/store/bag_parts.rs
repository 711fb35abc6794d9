//! Takes elements out of opened multisets.

use super::{Entry, Id, Store};
use crate::Op;
use smallvec::SmallVec;

impl Store {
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
}
