//! Finding the elements of a multiset that may match a pattern, without a scan if it is large.

use super::bag::Entry;
use super::overlay::Overlay;
use super::{Id, Store};
use crate::{Op, Sort};
use foldhash::fast::FixedState;
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

type Map<K, V> = hashbrown::HashMap<K, V, FixedState>;

/// Up to this many candidates, a scan is as fast as an index.
const FEW: usize = 8;
/// An index costs several scans, so one is built only for a search that keeps coming back.
const SCANS_BEFORE_INDEX: u32 = 3;
const RECENT: usize = 16;

/// What is known of a wanted element. Elements that pass may still fail to match.
pub(crate) struct Filter<'a> {
    pub op: Option<Op>,
    /// Canonical terms that must stand at the ends of these paths.
    pub keys: &'a [(&'a Path, Id)],
}

/// A way down from an element, and a number that is the same for equal paths.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub number: u32,
    pub steps: Arc<[Step]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Argument(Op, u32),
    Invert(Op),
}

/// What has been worked out about the bases of large multisets.
#[derive(Clone, Default)]
pub(super) struct Indexes {
    ranges: Map<(Id, Op), Range<usize>>,
    by_path: Map<(Id, u32), Index>,
    element_sorts: Map<Id, Option<Sort>>,
    /// Positions of recent candidates, which are usually looked up again at once.
    recent: [u32; RECENT],
}

#[derive(Clone, Default)]
struct Index {
    scans: u32,
    computes_keys: bool,
    /// Absent until it is built.
    groups: Option<Map<Id, Group>>,
    positions: Vec<u32>,
}

/// The positions of the elements with one key. Most keys have one, which then needs no second look.
#[derive(Clone, Copy)]
struct Group {
    /// The only position, or else where they start in the index's list.
    at: u32,
    len: u32,
}

/// Ascending positions in a base.
enum Candidates<'a> {
    Range(Range<usize>),
    List(&'a [u32]),
}

impl Indexes {
    /// The terms that only an index may refer to: those that big numbers were built from.
    pub fn keys(&self) -> impl Iterator<Item = Id> {
        let computed = self.by_path.values().filter(|index| index.computes_keys);
        computed.flat_map(|index| index.groups.iter().flat_map(Map::keys).copied())
    }

    pub fn retain(&mut self, is_live: impl Fn(Id) -> bool) {
        self.ranges.retain(|&(base, _), _| is_live(base));
        self.by_path.retain(|&(base, _), _| is_live(base));
        self.element_sorts.retain(|&base, _| is_live(base));
    }

    fn recent(&mut self, element: Id) -> &mut u32 {
        &mut self.recent[(element.0 >> 32 ^ element.0 >> 2) as usize % RECENT]
    }
}

impl Index {
    fn group(&self, value: Id) -> &[u32] {
        match self.groups.as_ref().and_then(|groups| groups.get(&value)) {
            None => &[],
            Some(Group { at, len: 1 }) => std::slice::from_ref(at),
            Some(&Group { at, len }) => &self.positions[at as usize..][..len as usize],
        }
    }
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
            Some(op) if from == 0 && entries.len() > 2 * FEW => {
                entries.partition_point(|entry| self.op(entry[0]) < op)
            }
            _ => from,
        };
        for (offset, &entry) in entries.get(start..)?.iter().enumerate() {
            match op.map_or(Ordering::Equal, |op| self.op(entry[0]).cmp(&op)) {
                Ordering::Equal if test(entry) => return Some((start + offset, entry)),
                Ordering::Greater => break,
                _ => {}
            }
        }
        None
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
        if let Some((position, count)) = self.next_in_base(&overlay, filter, from) {
            let element = self.entries(overlay.base)[position][0];
            *self.indexes.recent(element) = position as u32;
            return Some((position, [element, Id::count(count)]));
        }
        let skipped = self.entries(overlay.base).len();
        let extra = self.entries(overlay.extra);
        let (at, entry) =
            self.find_entry(extra, filter.op, from.saturating_sub(skipped), |_| true)?;
        Some((skipped + at, entry))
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

    /// Where a canonical term stands in a base.
    pub(super) fn position(&mut self, base: Id, element: Id) -> Option<usize> {
        let guess = *self.indexes.recent(element) as usize;
        if self.entries(base).get(guess).is_some_and(|entry| entry[0] == element) {
            return Some(guess);
        }
        let position = self.search(self.entries(base), element).ok()?;
        *self.indexes.recent(element) = position as u32;
        Some(position)
    }

    pub(super) fn search(&self, entries: &[Entry], element: Id) -> Result<usize, usize> {
        let key = self.key_bits(element);
        entries.binary_search_by(|entry| {
            self.key_bits(entry[0]).cmp(&key).then_with(|| self.compare(entry[0], element))
        })
    }

    /// The sort of all elements of a base, if they have just one.
    pub(super) fn element_sort(&mut self, base: Id) -> Option<Sort> {
        if let Some(&known) = self.indexes.element_sorts.get(&base) {
            return known;
        }
        let mut sorts = self.entries(base).iter().map(|entry| self.sort(entry[0]));
        let only = sorts.next().filter(|&first| sorts.all(|sort| sort == first));
        self.indexes.element_sorts.insert(base, only);
        only
    }

    fn op_range(&self, entries: &[Entry], op: Option<Op>) -> Range<usize> {
        let Some(op) = op else { return 0..entries.len() };
        entries.partition_point(|entry| self.op(entry[0]) < op)
            ..entries.partition_point(|entry| self.op(entry[0]) <= op)
    }

    /// Leaps between the candidates and the positions still present, until the two agree.
    fn next_in_base(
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

    /// The fewest positions that any index offers, and the store back for reading.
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

    fn index(&mut self, base: Id, path: &Path, range: &Range<usize>) -> Option<&Index> {
        let key = (base, path.number);
        let index = self.indexes.by_path.entry(key).or_default();
        if index.scans < SCANS_BEFORE_INDEX {
            index.scans += 1;
            return None;
        }
        if index.groups.is_none() {
            let built = self.build_index(base, path, range.clone());
            self.indexes.by_path.insert(key, built);
        }
        self.indexes.by_path.get(&key)
    }

    /// Groups the positions in `range` by the term at the end of `path`.
    fn build_index(&mut self, base: Id, path: &Path, range: Range<usize>) -> Index {
        let _span = tracing::debug_span!("index", elements = range.len()).entered();
        let mut groups = Map::<Id, Group>::default();
        let mut repeats = Vec::new();
        // Finding all keys first lets the processor wait for many elements at once.
        let keys: Vec<_> = range
            .clone()
            .map(|at| self.follow(self.entries(base)[at][0], path).unwrap_or(Id::NONE))
            .collect();
        for (position, key) in (range.start as u32..).zip(keys).filter(|&(_, key)| key != Id::NONE)
        {
            let group = groups.entry(key).or_insert(Group { at: position, len: 0 });
            group.len += 1;
            if group.len > 1 {
                repeats.push((key, position, group.len - 1));
            }
        }
        let mut positions = Vec::new();
        for group in groups.values_mut().filter(|group| group.len > 1) {
            let first = std::mem::replace(&mut group.at, positions.len() as u32);
            positions.resize(positions.len() + group.len as usize, first);
        }
        for (key, position, place) in repeats {
            positions[(groups[&key].at + place) as usize] = position;
        }
        let computes_keys = matches!(path.steps.last(), Some(Step::Invert(_)));
        Index { scans: SCANS_BEFORE_INDEX, computes_keys, groups: Some(groups), positions }
    }

    fn follow(&mut self, element: Id, path: &Path) -> Option<Id> {
        path.steps.iter().try_fold(element, |term, step| match *step {
            Step::Argument(op, index) => {
                let (head, args) = self.open(term);
                (head.op() == op).then(|| args[index as usize])
            }
            Step::Invert(op) => self.invert(op, term),
        })
    }
}
