//! Terms, canonical modulo their axioms.
//!
//! A term lives in one of two places. *Shared* nodes are hash-consed, so equal terms have equal
//! ids. *Scratch* nodes are runs of words in one vector, which makes the short-lived terms of a
//! rewrite nearly free; [`Store::intern`] shares one when it is compared, ordered or kept.
//!
//! Invariants:
//! - A shared node refers to no scratch node.
//! - The arguments of a commutative operator are canonical ids, in the order of `compare.rs`.
//! - Only [`Store::collect`] invalidates an id, and only one that was not among its roots.

mod bag;
mod bag_parts;
mod bag_union;
mod candidates;
mod codec;
mod collect;
mod compare;
mod construct;
mod id;
mod index;
mod intern;
mod list;
mod literal;
mod overlay;
mod roots;
mod term;
mod trie;
mod value;

pub(crate) use bag::Entry;
pub(crate) use candidates::{Filter, Scan};
pub(crate) use codec::write_number;
pub(crate) use id::{Head, Id};
pub(crate) use index::{Path, PathStep};
pub(crate) use roots::Root;
pub use term::{Args, Term, TermRef};
pub(crate) use value::Part;
pub use value::Value;

use crate::signature::Builtin;
use crate::{Op, Rank, Signature, Sort};
use hashbrown::HashTable;
use id::Shape;
use intern::Node;
use slotmap::{DefaultKey, SlotMap};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Store {
    signature: Arc<Signature>,
    ops: Vec<OpInfo>,
    nodes: SlotMap<DefaultKey, Node>,
    table: HashTable<intern::Listed>,
    /// Each node is a [`Head`] and then its words.
    scratch: Vec<Id>,
    /// Room for the words of a node while it is put together.
    buffer: Vec<Id>,
    indexes: index::Indexes,
    codes: codec::Codes,
    roots: roots::Roots,
    heap: collect::Heap,
    /// Canonical terms that live as long as the store: identities, and constants in code.
    pinned: Vec<Id>,
    nodes_interned: u64,
    all_well_sorted: bool,
    too_large: Option<&'static str>,
}

/// How an operator's applications are represented, which follows from its axioms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Theory {
    Free,
    /// Commutative, with an identity, or both, but not associative.
    Pair,
    /// Associative but not commutative.
    List,
    /// Associative and commutative.
    Bag,
}

#[derive(Clone, Copy)]
struct OpInfo {
    theory: Theory,
    comm: bool,
    negates: bool,
    /// The identity, or [`Id::NONE`].
    empty: Id,
    /// With a single rank, any two or more elements of a well-sorted term have that term's sort.
    single_rank: bool,
    /// The sort that every well-sorted term of the kind has, if the single rank has only that.
    top: Option<Sort>,
}

impl Store {
    pub fn new(signature: Arc<Signature>) -> Store {
        let mut store = Store {
            signature: signature.clone(),
            ops: Vec::new(),
            nodes: SlotMap::new(),
            table: HashTable::new(),
            scratch: Vec::new(),
            buffer: Vec::new(),
            indexes: Default::default(),
            codes: Default::default(),
            roots: Default::default(),
            heap: Default::default(),
            pinned: Vec::new(),
            nodes_interned: 0,
            all_well_sorted: true,
            too_large: None,
        };
        let decls = (0..signature.op_count() as u32).map(|op| signature.decl(Op(op)));
        for decl in decls.clone() {
            let theory = match (decl.assoc, decl.comm) {
                (true, true) => Theory::Bag,
                (true, false) => Theory::List,
                _ if decl.is_free() => Theory::Free,
                _ => Theory::Pair,
            };
            let negates = decl.builtin == Some(Builtin::Negate);
            let Rank { ref domain, range } = decl.ranks[0];
            let is_closed =
                decl.ranks.len() == 1 && domain == &[range; 2] && !signature.is_kind(range);
            let top = (is_closed && signature.is_top(range)).then_some(range);
            let single_rank = decl.ranks.len() == 1;
            store.ops.push(OpInfo {
                theory,
                comm: decl.comm,
                negates,
                empty: Id::NONE,
                top,
                single_rank,
            });
        }
        for (op, decl) in decls.enumerate() {
            if let Some(identity) = &decl.identity {
                let identity = store.build(identity);
                store.ops[op].empty = store.pin(identity);
            }
        }
        store
    }

    pub fn signature(&self) -> &Arc<Signature> {
        &self.signature
    }

    #[inline]
    pub fn theory(&self, op: Op) -> Theory {
        self.ops[op.index()].theory
    }

    /// The identity of `op`, or [`Id::NONE`].
    #[inline]
    pub fn empty(&self, op: Op) -> Id {
        self.ops[op.index()].empty
    }

    /// Whether every term built so far has a sort, which lets most sort checks be skipped.
    #[inline]
    pub fn all_well_sorted(&self) -> bool {
        self.all_well_sorted
    }

    #[inline(always)]
    pub fn head(&self, id: Id) -> Head {
        if id.is_scratch() {
            Head(self.scratch[id.offset()].0)
        } else if id.is_shared() {
            self.nodes[id.key()].head
        } else if id.is_constant() {
            Head(id.0)
        } else {
            self.small_int_head(id)
        }
    }

    #[inline(always)]
    pub fn op(&self, id: Id) -> Op {
        self.head(id).op()
    }

    #[inline(always)]
    pub fn sort(&self, id: Id) -> Sort {
        self.head(id).sort()
    }

    #[inline]
    pub fn has_sort(&self, id: Id, sort: Sort) -> bool {
        id != Id::NONE && self.signature.leq(self.sort(id), sort)
    }

    /// The head and words of a term. Under a free or pair operator the words are its arguments.
    #[inline(always)]
    pub fn open(&self, id: Id) -> (Head, &[Id]) {
        if id.is_scratch() {
            let head = Head(self.scratch[id.offset()].0);
            if head.is(Shape::Alias) {
                return self.open_alias(id);
            }
            (head, &self.scratch[id.offset() + 1..][..head.len()])
        } else if id.is_shared() {
            let node = &self.nodes[id.key()];
            (node.head, node.words())
        } else {
            (self.head(id), &[])
        }
    }

    #[inline(never)]
    fn open_alias(&self, id: Id) -> (Head, &[Id]) {
        self.open(self.unalias(id))
    }

    #[inline]
    pub fn words(&self, id: Id) -> &[Id] {
        self.open(id).1
    }

    /// Whether two terms are equal modulo the axioms.
    #[inline]
    pub fn equal(&mut self, a: Id, b: Id) -> bool {
        a == b || ((a.is_scratch() || b.is_scratch()) && self.equal_scratch(a, b))
    }

    fn equal_scratch(&mut self, a: Id, b: Id) -> bool {
        self.op(a) == self.op(b) && self.intern(a) == self.intern(b)
    }

    /// Whether a term is the identity of `op`, or stands for no arguments.
    #[inline]
    pub fn is_empty(&mut self, op: Op, id: Id) -> bool {
        let empty = self.empty(op);
        id == empty || (empty.is_shared() && self.equal(id, empty)) || id == Id::NONE
    }

    pub fn pinned(&self) -> usize {
        self.pinned.len()
    }

    /// Undoes the pins made since [`pinned`](Self::pinned) returned `count`.
    pub fn unpin_from(&mut self, count: usize) {
        self.pinned.truncate(count);
    }

    /// Keeps a term for the life of the store.
    pub fn pin(&mut self, id: Id) -> Id {
        let id = self.intern(id);
        if id.is_shared() {
            self.pinned.push(id);
        }
        id
    }

    /// What outgrew its fixed limit since the last call. Terms built since then are not valid.
    pub fn take_overflow(&mut self) -> Option<&'static str> {
        self.too_large.take()
    }

    pub fn overflow(&mut self, what: &'static str) {
        self.too_large = Some(what);
        self.heap.hurry();
    }

    #[inline]
    fn unalias(&self, mut id: Id) -> Id {
        while id.is_scratch() && Head(self.scratch[id.offset()].0).is(Shape::Alias) {
            id = self.scratch[id.offset() + 1];
        }
        id
    }

    /// Redirects the scratch node `old` to `new`, the same term flattened or shared, so that the
    /// work is not done again through another reference.
    fn alias(&mut self, old: Id, new: Id) -> Id {
        self.scratch[old.offset()].0 |= Shape::Alias as u64;
        self.scratch[old.offset() + 1] = new;
        new
    }
}
