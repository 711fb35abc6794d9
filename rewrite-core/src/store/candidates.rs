//! Finds the elements of a multiset that may match a pattern, without a scan if it is large.

use super::bag::SMALL;
use super::overlay::Overlay;
use super::{Entry, Id, Path, Store};
use crate::Op;
use std::ops::Range;

/// Up to this many candidates, a scan is as fast as an index.
const FEW: usize = 8;
const READ_AHEAD: usize = 32;

/// What is known of a wanted element. Elements that pass may still fail to match.
pub(crate) struct Filter<'a> {
    pub op: Option<Op>,
    /// Canonical terms that must stand at the ends of these paths.
    pub keys: &'a [(&'a Path, Id)],
}

/// How far a scan of a large multiset has got, in its base and among its extra elements.
pub(crate) struct Scan {
    pub base: usize,
    pub extra: usize,
}

/// Ascending positions in a base.
enum Candidates<'a> {
    Range(Range<usize>),
    List(&'a [u32]),
}

impl Candidates<'_> {
    fn first_from(&self, from: usize) -> Option<usize> {
        match self {
            Candidates::Range(range) => Some(range.start.max(from)).filter(|&at| at < range.end),
            Candidates::List(list) => {
                list.get(list.partition_point(|&at| (at as usize) < from)).map(|&at| at as usize)
            }
        }
    }

    fn len(&self) -> usize {
        match self {
            Candidates::Range(range) => range.len(),
            Candidates::List(list) => list.len(),
        }
    }

    fn nth(&self, n: usize) -> usize {
        match self {
            Candidates::Range(range) => range.start + n,
            Candidates::List(list) => list[n] as usize,
        }
    }
}

impl Store {
    /// The first of some sorted entries from position `from` on that has `op` and passes `test`.
    #[inline(always)]
    pub fn find_entry(
        &self,
        entries: &[Entry],
        op: Option<Op>,
        from: usize,
        test: impl Fn(Entry) -> bool,
    ) -> Option<(usize, Entry)> {
        let start = match op {
            Some(op) if from == 0 => self.first_with(op, entries),
            _ => from,
        };
        let with_op = entries
            .get(start..)?
            .iter()
            .take_while(|entry| op.is_none_or(|op| self.op(entry[0]) == op));
        (start..).zip(with_op.copied()).find(|&(_, entry)| test(entry))
    }

    /// The first entry of an opened multiset from position `from` on that may pass `filter`.
    pub fn next_entry(
        &mut self,
        opened: Id,
        filter: &Filter,
        from: usize,
    ) -> Option<(usize, Entry)> {
        if let Some(entries) = self.small_entries(opened) {
            return self.find_entry(entries, filter.op, from, |_| true);
        }
        let overlay = self.overlay(opened);
        if let Some(found) = self.next_in_base(&overlay, filter, from) {
            return Some(found);
        }
        let skipped = self.entries(overlay.base).len();
        let extra = self.entries(overlay.extra);
        let (at, entry) =
            self.find_entry(extra, filter.op, from.saturating_sub(skipped), |_| true)?;
        Some((skipped + at, entry))
    }

    /// The next entry of a large multiset that may pass `filter`, in the order of terms.
    ///
    /// Which elements are in the base and which are extra depends on how the multiset was built.
    /// Merging the two makes the first match of a pattern depend on the term alone.
    pub fn next_in_order(&mut self, large: Id, filter: &Filter, scan: &mut Scan) -> Option<Entry> {
        let overlay = self.overlay(large);
        let in_base = self.next_in_base(&overlay, filter, scan.base);
        let extra = self.entries(overlay.extra);
        let comes_first = |&(_, [element, _]): &(usize, Entry)| {
            in_base.is_none_or(|(_, [other, _])| self.compare(element, other).is_lt())
        };
        if !extra.is_empty()
            && let Some((at, entry)) =
                self.find_entry(extra, filter.op, scan.extra, |_| true).filter(comes_first)
        {
            scan.extra = at + 1;
            return Some(entry);
        }
        let (at, entry) = in_base?;
        scan.base = at + 1;
        Some(entry)
    }

    /// Prefetches the next elements for a scan that has reached `position`. They lie all over
    /// memory, and the processor can wait for many cache misses at once in about the time of one.
    #[inline]
    pub fn read_ahead(&self, flat: Id, position: usize) {
        if position > 0 && position.is_multiple_of(READ_AHEAD) {
            let next = self.entries(flat).iter().skip(position).take(READ_AHEAD);
            let read =
                |sum, &[element, _]: &Entry| sum ^ self.key_bits(element) ^ self.head(element).0;
            std::hint::black_box(next.fold(0, read));
        }
    }

    /// The position of a candidate, where `choose` picks a number below its argument.
    pub fn some_position(
        &mut self,
        opened: Id,
        filter: &Filter,
        choose: impl FnOnce(usize) -> usize,
    ) -> usize {
        let (candidates, skipped, rest) = if self.is_large(opened) {
            let Overlay { base, extra, .. } = self.overlay(opened);
            let skipped = self.entries(base).len();
            let rest = self.op_range(self.entries(extra), filter.op);
            (self.candidates(base, filter).0, skipped, rest)
        } else {
            (Candidates::Range(0..0), 0, self.op_range(self.entries(opened), filter.op))
        };
        match choose((candidates.len() + rest.len()).max(1)) {
            n if n < candidates.len() => candidates.nth(n),
            n => skipped + rest.start + n - candidates.len(),
        }
    }

    /// Where the entries with `op` start. Successive small multisets tend to be similar, so the
    /// search starts from the position that was found last time.
    #[inline(always)]
    fn first_with(&self, op: Op, entries: &[Entry]) -> usize {
        let is_before = |entry: &Entry| self.op(entry[0]) < op;
        if entries.len() > SMALL {
            return entries.partition_point(is_before);
        }
        let guess = &self.indexes.starts[op.index() % self.indexes.starts.len()];
        let mut start = usize::from(guess.get()).min(entries.len());
        while start > 0 && !is_before(&entries[start - 1]) {
            start -= 1;
        }
        start += entries[start..].iter().take_while(|entry| is_before(entry)).count();
        guess.set(start as u8);
        start
    }

    fn op_range(&self, entries: &[Entry], op: Option<Op>) -> Range<usize> {
        let Some(op) = op else { return 0..entries.len() };
        entries.partition_point(|entry| self.op(entry[0]) < op)
            ..entries.partition_point(|entry| self.op(entry[0]) <= op)
    }

    #[inline]
    fn next_in_base(
        &mut self,
        overlay: &Overlay,
        filter: &Filter,
        from: usize,
    ) -> Option<(usize, Entry)> {
        let (position, count) = self.next_live_candidate(overlay, filter, from)?;
        let element = self.entries(overlay.base)[position][0];
        if position <= from + 1 {
            self.read_ahead(overlay.base, position);
        }
        *self.indexes.recent(element) = position as u32;
        Some((position, [element, Id::count(count)]))
    }

    /// Alternates between the next candidate and the next position whose element is still there,
    /// until the two agree. Gives that position and the element's count.
    fn next_live_candidate(
        &mut self,
        overlay: &Overlay,
        filter: &Filter,
        mut from: usize,
    ) -> Option<(usize, usize)> {
        let (candidates, store) = self.candidates(overlay.base, filter);
        loop {
            let candidate = candidates.first_from(from)?;
            let count;
            (from, count) = store.next_live(overlay, candidate)?;
            if from == candidate {
                return Some((candidate, count));
            }
        }
    }

    /// The smallest set of positions that the operator or an index narrows the search to. The store
    /// is returned too, so that the caller can read it while it holds them.
    fn candidates(&mut self, base: Id, filter: &Filter) -> (Candidates<'_>, &Store) {
        let range = match filter.op {
            None => 0..self.entries(base).len(),
            Some(op) => self.indexes.ranges.get(&(base, op)).cloned().unwrap_or_else(|| {
                let range = self.op_range(self.entries(base), Some(op));
                self.indexes.ranges.insert((base, op), range.clone());
                range
            }),
        };
        let (mut fewest, mut best) = (range.len(), None);
        for &(path, value) in filter.keys {
            if fewest <= FEW {
                break;
            }
            let size = self.index(base, path, &range).map(|index| index.group(value).len());
            if let Some(size) = size.filter(|&size| size < fewest) {
                (fewest, best) = (size, Some((path.number, value)));
            }
        }
        let candidates = best.map_or(Candidates::Range(range), |(path, value)| {
            Candidates::List(self.indexes.by_path[&(base, path)].group(value))
        });
        (candidates, self)
    }
}
