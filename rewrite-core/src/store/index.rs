//! What is worked out, on demand, about the base of a large multiset: where its elements are.

use super::bag::Entry;
use super::{Id, Store};
use crate::{Op, Sort};
use foldhash::fast::FixedState;
use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

type Map<K, V> = hashbrown::HashMap<K, V, FixedState>;

/// An index costs several scans, so one is built only for a search that keeps coming back.
const SCANS_BEFORE_INDEX: u32 = 3;
const RECENT: usize = 16;

/// A position inside an element, such as "the second argument of `Order`". Equal paths have one
/// `number`.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub number: u32,
    pub steps: Arc<[PathStep]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PathStep {
    Argument(Op, u32),
    Invert(Op),
    /// Both arguments of a commutative operator. Only a last step can be this.
    Either(Op),
}

/// What has been worked out about the bases of large multisets.
#[derive(Clone, Default)]
pub(super) struct Indexes {
    pub ranges: Map<(Id, Op), Range<usize>>,
    pub by_path: Map<(Id, u32), Index>,
    element_sorts: Map<Id, Option<Sort>>,
    /// Positions of recent candidates, which are usually looked up again at once.
    recent: [u32; RECENT],
    /// For some operators, where their entries started in the last small multiset.
    pub starts: [Cell<u8>; 32],
}

#[derive(Clone, Default)]
pub(super) struct Index {
    scans: u32,
    computes_keys: bool,
    /// Absent until it is built.
    groups: Option<Map<Id, Group>>,
    positions: Vec<u32>,
}

/// The positions of the elements with one key. Most keys have a single position, which is stored
/// inline.
#[derive(Clone, Copy)]
struct Group {
    /// The only position, or else where they start in the index's list.
    at: u32,
    len: u32,
}

impl Indexes {
    /// The keys that no term may contain, such as the predecessor of a big number. The collector
    /// must keep them.
    pub fn keys(&self) -> impl Iterator<Item = Id> {
        let computed = self.by_path.values().filter(|index| index.computes_keys);
        computed.flat_map(|index| index.groups.iter().flat_map(Map::keys).copied())
    }

    pub fn retain(&mut self, is_live: impl Fn(Id) -> bool) {
        self.ranges.retain(|&(base, _), _| is_live(base));
        self.by_path.retain(|&(base, _), _| is_live(base));
        self.element_sorts.retain(|&base, _| is_live(base));
    }

    pub fn recent(&mut self, element: Id) -> &mut u32 {
        &mut self.recent[(element.0 >> 32 ^ element.0 >> 2) as usize % RECENT]
    }
}

impl Index {
    pub fn group(&self, value: Id) -> &[u32] {
        match self.groups.as_ref().and_then(|groups| groups.get(&value)) {
            None => &[],
            Some(Group { at, len: 1 }) => std::slice::from_ref(at),
            Some(&Group { at, len }) => &self.positions[at as usize..][..len as usize],
        }
    }
}

impl Store {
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

    pub(super) fn index(&mut self, base: Id, path: &Path, range: &Range<usize>) -> Option<&Index> {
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
            .map(|at| self.follow(self.entries(base)[at][0], path).unwrap_or([Id::NONE; 2]))
            .collect();
        let keyed =
            (range.start as u32..).zip(keys).flat_map(|(at, keys)| keys.map(|key| (at, key)));
        for (position, key) in keyed.filter(|&(_, key)| key != Id::NONE) {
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
        let computes_keys = matches!(path.steps.last(), Some(PathStep::Invert(_)));
        Index { scans: SCANS_BEFORE_INDEX, computes_keys, groups: Some(groups), positions }
    }

    /// The distinct terms at the end of a path, padded with [`Id::NONE`].
    fn follow(&mut self, element: Id, path: &Path) -> Option<[Id; 2]> {
        path.steps.iter().try_fold([element, Id::NONE], |[term, _], step| {
            match (*step, self.open(term)) {
                (PathStep::Invert(op), _) => Some([self.invert(op, term)?, Id::NONE]),
                (PathStep::Argument(op, index), (head, args)) if head.op() == op => {
                    Some([args[index as usize], Id::NONE])
                }
                (PathStep::Either(op), (head, &[a, b])) if head.op() == op => {
                    Some([a, if a == b { Id::NONE } else { b }])
                }
                _ => None,
            }
        })
    }
}
