//! The total order on canonical terms: by operator, then by arguments, with literals by value.
//!
//! It depends on the terms alone and not on their ids, so two stores order a multiset alike.

use super::intern::{Body, Node};
use super::{Id, Store, Theory};
use crate::Op;
use num_bigint::Sign;
use std::cmp::Ordering;

/// The first 64 bits of an order-preserving code of a term, which settle most comparisons.
#[derive(Clone, Copy)]
#[repr(Rust, packed)]
pub(super) struct SortKey {
    bits: u64,
    /// How many bits the code has. At 64 it may have been cut short, so nothing can follow it.
    len: u8,
}

impl SortKey {
    pub const EMPTY: SortKey = SortKey { bits: 0, len: 0 };

    /// Appends the low `width` bits of `value`.
    fn push(self, value: u64, width: u32) -> SortKey {
        self.append(SortKey { bits: value.unbounded_shl(64 - width), len: width as u8 })
    }

    fn append(self, next: SortKey) -> SortKey {
        let bits = self.bits | next.bits.unbounded_shr(self.len.into());
        SortKey { bits, len: (self.len + next.len).min(64) }
    }

    fn cut(self) -> SortKey {
        SortKey { len: 64, ..self }
    }
}

/// After its operator an integer's code has a class: negative, a bit length, or big.
const CLASS_WIDTH: u32 = 6;
const NEGATIVE_CLASS: u64 = 0;
const BIG_CLASS: u64 = 63;

impl Store {
    #[inline]
    pub fn compare(&self, a: Id, b: Id) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        self.key_bits(a).cmp(&self.key_bits(b)).then_with(|| self.compare_deeply(a, b))
    }

    /// A number that is smaller only for a smaller term.
    #[inline]
    pub(super) fn key_bits(&self, id: Id) -> u64 {
        self.sort_key(id).bits
    }

    /// Equal arguments have equal ids, so only the first difference needs a closer look.
    fn compare_deeply(&self, mut a: Id, mut b: Id) -> Ordering {
        loop {
            let ((head, left), (other, right)) = (self.open(a), self.open(b));
            if head.op() != other.op() {
                return head.op().cmp(&other.op());
            }
            match (head.op(), a.as_small().zip(b.as_small())) {
                (_, Some((a, b))) => return a.cmp(&b),
                (Op::INT_LITERAL, _) => return self.as_int(a).cmp(&self.as_int(b)),
                (Op::STRING_LITERAL, _) => return self.as_str(a).cmp(&self.as_str(b)),
                _ => {}
            }
            match left.iter().zip(right).find(|(a, b)| a != b) {
                Some(different) => (a, b) = (*different.0, *different.1),
                None => return left.len().cmp(&right.len()),
            }
        }
    }

    #[inline]
    fn sort_key(&self, id: Id) -> SortKey {
        if id.is_shared() {
            return self.nodes[id.key()].key;
        }
        let key = self.op_key(self.op(id));
        match id.as_small() {
            None => key,
            Some(..0) => key.push(NEGATIVE_CLASS, CLASS_WIDTH).cut(),
            Some(value) => {
                let length = i64::BITS - value.leading_zeros();
                let below_top_bit = length.saturating_sub(1);
                key.push(1 + u64::from(length), CLASS_WIDTH).push(value as u64, below_top_bit)
            }
        }
    }

    #[inline]
    fn op_key(&self, op: Op) -> SortKey {
        SortKey::EMPTY.push(op.0.into(), usize::BITS - self.signature.op_count().leading_zeros())
    }

    pub(super) fn new_key(&self, node: &Node) -> SortKey {
        let (head, words) = (node.head, node.words());
        let key = self.op_key(head.op());
        match &node.body {
            Body::Int(value) => {
                let class = if value.sign() == Sign::Minus { NEGATIVE_CLASS } else { BIG_CLASS };
                key.push(class, CLASS_WIDTH).cut()
            }
            Body::Text(text) => {
                text.bytes().take(8).fold(key, |key, byte| key.push(byte.into(), 8)).cut()
            }
            Body::Short(_) | Body::Long(_) => {
                let key =
                    words.iter().take(8).fold(key, |key, &arg| key.append(self.sort_key(arg)));
                // Where an argument list can end anywhere, what follows it must not be compared.
                let fixed = matches!(self.theory(head.op()), Theory::Free | Theory::Pair);
                if fixed && words.len() <= 8 { key } else { key.cut() }
            }
        }
    }
}
