//! The two machine words that terms are made of.

use crate::{Op, Sort};
use slotmap::{DefaultKey, Key, KeyData};

/// A term inside one store, told apart by its low bits.
///
/// | Bits  | Term                                                          |
/// |-------|---------------------------------------------------------------|
/// | `x00` | a small integer                                               |
/// | `010` | a constant, which is its own [`Head`]                         |
/// | `110` | an offset into the scratch space                              |
/// | `xx1` | the key of a shared node; a live slot's version is always odd |
///
/// Every id but a scratch one is *canonical*: equal terms have the same id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Id(pub(super) u64);

/// The shape (3 bits), least sort (14), operator (19) and number of words (28) of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Head(pub(super) u64);

/// What the words of a node mean. Shared nodes are always `Args` or `Entries`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Distinct canonical elements in ascending order, each followed by its count.
    Entries = 0,
    /// Two lists and their total length, or a large multiset and a small one, not yet merged.
    Join = 1,
    /// The arguments. This is also the tag of a constant.
    Args = 2,
    /// A flat list, an offset into it, and a length.
    Slice = 3,
    /// A large multiset and its changes: see `overlay.rs`.
    Overlay = 4,
    /// Bookkeeping that is no term.
    Raw = 5,
    /// The first word is the same term in a better form.
    Alias = 7,
}

impl Id {
    /// No term: the empty list or multiset of an operator without an identity.
    pub const NONE: Id = Id(Head::new(Shape::Args, Op((1 << 19) - 1), Sort(0), 0).0);
    pub const FALSE: Id = Id(Head::new(Shape::Args, Op::FALSE, Sort::BOOL, 0).0);
    pub const TRUE: Id = Id(Head::new(Shape::Args, Op::TRUE, Sort::BOOL, 0).0);
    pub const ZERO: Id = Id(0);

    pub(super) const SCRATCH_TAG: u64 = 0b110;

    #[inline]
    pub fn small(value: i64) -> Option<Id> {
        value.checked_mul(4).map(|shifted| Id(shifted as u64))
    }

    /// A count, length or position, stored where a term could be.
    #[inline]
    pub fn count(count: usize) -> Id {
        Id((count as u64) << 2)
    }

    #[inline]
    pub fn bool(value: bool) -> Id {
        if value { Id::TRUE } else { Id::FALSE }
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 0b11 == 0).then_some(self.0 as i64 >> 2)
    }

    #[inline]
    pub fn as_count(self) -> usize {
        (self.0 >> 2) as usize
    }

    pub fn as_bool(self) -> Option<bool> {
        (self == Id::TRUE || self == Id::FALSE).then_some(self == Id::TRUE)
    }

    #[inline]
    pub fn is_scratch(self) -> bool {
        self.0 & 0b111 == Id::SCRATCH_TAG
    }

    #[inline]
    pub(super) fn is_shared(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(super) fn is_constant(self) -> bool {
        self.0 & 0b111 == Shape::Args as u64
    }

    #[inline]
    pub(super) fn scratch(offset: usize) -> Id {
        Id((offset as u64) << 3 | Id::SCRATCH_TAG)
    }

    #[inline]
    pub(super) fn offset(self) -> usize {
        (self.0 >> 3) as usize
    }

    #[inline]
    pub(super) fn shared(key: DefaultKey) -> Id {
        Id(key.data().as_ffi().rotate_left(32))
    }

    #[inline]
    pub(super) fn key(self) -> DefaultKey {
        KeyData::from_ffi(self.0.rotate_left(32)).into()
    }
}

impl Head {
    #[inline]
    pub(super) const fn new(shape: Shape, op: Op, sort: Sort, len: usize) -> Head {
        Head(shape as u64 | (sort.0 as u64) << 3 | (op.0 as u64) << 17 | (len as u64) << 36)
    }

    /// The head of an application with `arity` arguments.
    pub fn application(op: Op, sort: Sort, arity: usize) -> Head {
        Head::new(Shape::Args, op, sort, arity)
    }

    #[inline]
    pub fn op(self) -> Op {
        Op((self.0 >> 17) as u32 & ((1 << 19) - 1))
    }

    #[inline]
    pub fn sort(self) -> Sort {
        Sort((self.0 >> 3) as u32 & ((1 << 14) - 1))
    }

    #[inline]
    pub fn len(self) -> usize {
        (self.0 >> 36) as usize
    }

    #[inline]
    pub(super) fn is(self, shape: Shape) -> bool {
        self.0 & 0b111 == shape as u64
    }
}
