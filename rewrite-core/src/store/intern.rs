//! Hash-consing: one shared node for each distinct term.

use super::compare::SortKey;
use super::id::Shape;
use super::{Head, Id, Store, Theory};
use crate::{Op, Sort};
use num_bigint::BigInt;
use smallvec::SmallVec;
use std::hash::{BuildHasher, Hash, Hasher};

/// The fields that matching reads come first, so that they are in one line of the cache.
#[derive(Clone)]
#[repr(C)]
pub(super) struct Node {
    pub head: Head,
    pub body: Body,
    pub key: SortKey,
    pub marked: bool,
    /// The number of nodes in the term as a tree, up to the type's limit.
    pub size: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Body {
    /// As many words as the head says, then zeros.
    Short([Id; SHORT]),
    Long(Box<[Id]>),
    Int(Box<BigInt>),
    Text(Box<str>),
}

/// An entry of the hash-consing table. It keeps the hash, so that the table can grow without
/// reading any node.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
pub(super) struct Listed {
    pub id: Id,
    hash: u32,
}

const SHORT: usize = 4;
const MAX_GROWTH: usize = 1 << 21;

impl Body {
    /// The memory that it takes besides its place in the node.
    fn outside_bytes(&self) -> usize {
        match self {
            Body::Short(_) => 0,
            Body::Long(words) => size_of_val(&words[..]),
            Body::Int(value) => size_of::<BigInt>() + value.bits() as usize / 8,
            Body::Text(text) => text.len(),
        }
    }

    fn of_words(words: &[Id]) -> Body {
        match words.len() {
            ..=SHORT => {
                Body::Short(std::array::from_fn(|at| words.get(at).copied().unwrap_or_default()))
            }
            _ => Body::Long(words.into()),
        }
    }
}

impl Node {
    #[inline(always)]
    pub fn words(&self) -> &[Id] {
        if let Body::Short(words) = &self.body {
            return &words[..self.head.len().min(SHORT)];
        }
        if let Body::Long(words) = &self.body { words } else { &[] }
    }

    /// The memory that the node takes, with its slot in the table.
    pub fn bytes(&self) -> usize {
        size_of::<Node>() + size_of::<u64>() + 2 * size_of::<Listed>() + self.body.outside_bytes()
    }
}

impl Store {
    /// The canonical id of a term.
    #[inline]
    pub fn intern(&mut self, id: Id) -> Id {
        if id.is_scratch() { self.intern_scratch(id) } else { id }
    }

    /// The number of nodes in a canonical term as a tree, at most `u32::MAX`.
    pub fn tree_size(&self, id: Id) -> u32 {
        if id.is_shared() { self.nodes[id.key()].size } else { 1 }
    }

    /// A measure of the effort spent on interning so far.
    pub fn nodes_interned(&self) -> u64 {
        self.nodes_interned
    }

    /// One canonical id for several, which is no term.
    pub fn tuple(&mut self, words: &[Id]) -> Id {
        self.share(Head::new(Shape::Raw, Op::FALSE, Sort::BOOL, words.len()), words)
    }

    fn intern_scratch(&mut self, root: Id) -> Id {
        let mut parents = SmallVec::<[Id; 8]>::new();
        let mut current = root;
        loop {
            current = self.flatten(current);
            if current.is_scratch() {
                let waiting = parents.len();
                let start = current.offset() + 1;
                for at in start..start + self.head(current).len() {
                    self.scratch[at] = self.unalias(self.scratch[at]);
                    if self.scratch[at].is_scratch() {
                        if parents.len() == waiting {
                            parents.push(current);
                        }
                        parents.push(self.scratch[at]);
                    }
                }
                if parents.len() == waiting {
                    current = self.share_flat(current);
                }
            }
            match parents.pop() {
                Some(next) => current = next,
                None => return current,
            }
        }
    }

    /// The same term with all its arguments or entries in one node.
    #[inline(always)]
    pub fn flatten(&mut self, id: Id) -> Id {
        let is_flat = |head: Head| head.is(Shape::Args) || head.is(Shape::Entries);
        if !id.is_scratch() || is_flat(self.head(id)) { id } else { self.flatten_scratch(id) }
    }

    fn flatten_scratch(&mut self, id: Id) -> Id {
        let id = self.unalias(id);
        let head = self.head(id);
        if head.is(Shape::Args) || head.is(Shape::Entries) {
            return id;
        }
        let flat = match self.theory(head.op()) {
            Theory::List => self.flatten_list(id),
            _ => self.flatten_bag(id),
        };
        self.alias(id, flat)
    }

    /// Shares a flat scratch node whose words are canonical.
    fn share_flat(&mut self, id: Id) -> Id {
        self.nodes_interned += 1 + self.head(id).len() as u64 / 16;
        let (head, words) = self.open(id);
        let hash = hash_words(head, words);
        let shared = match self.find(hash, head, words) {
            Some(known) => known,
            None => self.insert(hash, head, Body::of_words(words)),
        };
        self.alias(id, shared)
    }

    /// The shared node with these canonical words.
    pub(super) fn share(&mut self, head: Head, words: &[Id]) -> Id {
        self.nodes_interned += 1 + words.len() as u64 / 16;
        let hash = hash_words(head, words);
        let known = self.find(hash, head, words);
        known.unwrap_or_else(|| self.insert(hash, head, Body::of_words(words)))
    }

    pub(super) fn share_literal(&mut self, head: Head, body: Body) -> Id {
        self.nodes_interned += 1 + body.outside_bytes() as u64 / 128;
        let hash = foldhash::fast::FixedState::default().hash_one(&body) as u32;
        let known = self.look_up(hash, |node| node.body == body);
        known.unwrap_or_else(|| self.insert(hash, head, body))
    }

    #[inline]
    fn find(&self, hash: u32, head: Head, words: &[Id]) -> Option<Id> {
        self.look_up(hash, |node| {
            node.head == head && node.words().iter().zip(words).all(|(a, b)| a == b)
        })
    }

    #[inline]
    fn look_up(&self, hash: u32, is_wanted: impl Fn(&Node) -> bool) -> Option<Id> {
        let same = |listed: &Listed| listed.hash == hash && is_wanted(&self.nodes[listed.id.key()]);
        self.table.find(widen(hash), same).map(|listed| listed.id)
    }

    fn insert(&mut self, hash: u32, head: Head, body: Body) -> Id {
        let mut node = Node { head, key: SortKey::EMPTY, size: 1, marked: false, body };
        node.key = self.new_key(&node);
        node.size =
            node.words().iter().fold(1, |sum, &arg| self.tree_size(arg).saturating_add(sum));
        self.heap.note_shared(node.bytes());
        // Grows fourfold, not twofold: copying the nodes costs page faults, while unused capacity
        // costs nothing.
        if self.nodes.len() == self.nodes.capacity() {
            self.nodes.reserve(3 * self.nodes.len().min(MAX_GROWTH) + self.nodes.len() / 4);
        }
        let id = Id::shared(self.nodes.insert(node));
        self.table.insert_unique(widen(hash), Listed { id, hash }, |listed| widen(listed.hash));
        id
    }
}

#[inline]
fn hash_words(head: Head, words: &[Id]) -> u32 {
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    head.0.hash(&mut hasher);
    words.iter().for_each(|word| word.hash(&mut hasher));
    hasher.finish() as u32
}

/// The table takes its bucket from the low bits of a hash, and its tag from the high ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
