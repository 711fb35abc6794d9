//! Terms as compact bytes that mean the same to every store with the same signature.
//!
//! Equal terms have equal bytes. A term is its nodes in prefix order, each a variable-length
//! number. An odd number is a small natural. An even one is an operator, followed by a length if
//! that is associative, and by a length and bytes if it stands for any other literal.
//!
//! Each element of a multiset comes after a number that says whether a count follows. In the
//! outermost multisets that number also gives the element's length, so that the elements, which
//! most states have in common, can be looked up whole in both directions.

use super::id::Shape;
use super::{Id, Store, Theory};
use crate::Op;
use num_bigint::BigInt;
use smallvec::SmallVec;
use std::hash::BuildHasher;

/// Keeps a term that shares its subterms from unfolding into all of memory.
const MAX_BYTES: usize = 1 << 30;
const TOO_LONG: &str = "a state takes more than 1 GiB to store";
const CACHE_SLOTS: usize = 1024;
const CACHED_BYTES: usize = 23;

/// Recently seen elements with their bytes, in the slots for their ids and those for their bytes.
#[derive(Clone, Default)]
pub(super) struct Codes {
    by_id: Vec<Code>,
    by_bytes: Vec<Code>,
}

/// With no bytes, the slot is empty.
#[derive(Clone, Copy, Default)]
struct Code {
    element: Id,
    len: u8,
    bytes: [u8; CACHED_BYTES],
}

/// An application whose words are being decoded.
struct Open {
    op: Op,
    start: usize,
    len: usize,
    /// How often it occurs in its parent.
    count: usize,
}

impl Codes {
    pub fn clear(&mut self) {
        self.by_id.clear();
        self.by_bytes.clear();
    }

    fn note(&mut self, element: Id, bytes: &[u8]) {
        let mut code = Code { element, len: bytes.len() as u8, ..Code::default() };
        if let Some(room) = code.bytes.get_mut(..bytes.len()) {
            room.copy_from_slice(bytes);
            for (slots, index) in
                [(&mut self.by_id, slot(element)), (&mut self.by_bytes, slot(bytes))]
            {
                slots.resize(CACHE_SLOTS, Code::default());
                slots[index] = code;
            }
        }
    }
}

impl Store {
    /// Appends the bytes of a term to `out`.
    pub fn encode(&mut self, root: Id, out: &mut Vec<u8>) {
        self.write::<true>(root, out.len() + MAX_BYTES, out);
    }

    /// The term that [`encode`](Self::encode) made these bytes from.
    pub fn decode(&mut self, bytes: &[u8]) -> Id {
        self.read::<true>(bytes)
    }

    fn write<const OUTERMOST: bool>(&mut self, root: Id, limit: usize, out: &mut Vec<u8>) {
        // Each term with its count if it is in a multiset, and else with zero.
        let mut pending = SmallVec::<[[Id; 2]; 16]>::new();
        pending.push([root, Id::ZERO]);
        while let Some([id, count]) = pending.pop() {
            if out.len() > limit {
                return self.overflow(TOO_LONG);
            }
            if count != Id::ZERO {
                write_header(0, count, out);
            }
            if let Some(natural @ 0..) = id.as_small() {
                write_number((natural as u64) << 1 | 1, out);
                continue;
            }
            let id = self.flatten(id);
            let (head, words) = self.open(id);
            write_number(u64::from(head.op().0) << 1, out);
            if head.op() <= Op::STRING_LITERAL {
                let number = self.as_int(id).map(|value| value.to_signed_bytes_le());
                let bytes = number.as_deref().or(self.as_str(id).map(str::as_bytes));
                write_bytes(bytes.expect("it is a literal"), out);
                continue;
            }
            if matches!(self.theory(head.op()), Theory::List | Theory::Bag) {
                write_number(words.len() as u64, out);
            }
            if !head.is(Shape::Entries) {
                pending.extend(words.iter().rev().map(|&arg| [arg, Id::ZERO]));
            } else if OUTERMOST {
                self.write_elements(id, limit, out);
            } else {
                pending.extend(self.entries(id).iter().rev().copied());
            }
        }
    }

    fn write_elements(&mut self, bag: Id, limit: usize, out: &mut Vec<u8>) {
        let mut done = 0;
        loop {
            for &[element, count] in &self.entries(bag)[done..] {
                let known = self.codes.by_id.get(slot(element));
                let Some(code) = known.filter(|code| code.element == element && code.len > 0)
                else {
                    break;
                };
                write_header(code.len.into(), count, out);
                // A copy of fixed size is faster than one of the right size.
                out.extend_from_slice(&code.bytes);
                out.truncate(out.len() - CACHED_BYTES + usize::from(code.len));
                done += 1;
            }
            let Some(&[element, count]) =
                self.entries(bag).get(done).filter(|_| out.len() <= limit)
            else {
                return;
            };
            let mut bytes = Vec::new();
            self.write::<false>(element, limit - out.len(), &mut bytes);
            self.codes.note(element, &bytes);
            write_header(bytes.len(), count, out);
            out.extend_from_slice(&bytes);
            done += 1;
        }
    }

    fn read<const OUTERMOST: bool>(&mut self, mut bytes: &[u8]) -> Id {
        let mut words = SmallVec::<[Id; 8]>::new();
        let mut open = SmallVec::<[Open; 4]>::new();
        loop {
            let in_bag = open.last().is_some_and(|parent| self.theory(parent.op) == Theory::Bag);
            let mut count = if in_bag { read_header(&mut bytes).1 } else { 1 };
            let code = read_number(&mut bytes);
            let mut term = match Op((code >> 1) as u32) {
                _ if code & 1 == 1 => Id::count((code >> 1) as usize),
                Op::INT_LITERAL => self.int(BigInt::from_signed_bytes_le(read_bytes(&mut bytes))),
                Op::STRING_LITERAL => self.string(String::from_utf8_lossy(read_bytes(&mut bytes))),
                op if OUTERMOST && self.theory(op) == Theory::Bag => {
                    self.read_elements(op, &mut bytes)
                }
                op => {
                    let len = match self.theory(op) {
                        Theory::List | Theory::Bag => read_number(&mut bytes) as usize,
                        _ => self.signature.decl(op).arity(),
                    };
                    if len > 0 {
                        open.push(Open { op, start: words.len(), len, count });
                        continue;
                    }
                    self.make(op, &[])
                }
            };
            loop {
                let Some(parent) = open.last() else { return term };
                if self.theory(parent.op) == Theory::Bag {
                    words.extend([self.intern(term), Id::count(count)]);
                } else {
                    words.push(term);
                }
                let (op, done) = (parent.op, &words[parent.start..]);
                if done.len() < parent.len {
                    break;
                }
                term = match (self.theory(op), done.as_chunks().0) {
                    (Theory::Bag, entries) => self.bag_of(op, self.bag_sort(op, entries), entries),
                    _ => self.apply(op, done),
                };
                count = parent.count;
                words.truncate(parent.start);
                open.pop();
            }
        }
    }

    fn read_elements(&mut self, op: Op, bytes: &mut &[u8]) -> Id {
        let mut entries = SmallVec::<[[Id; 2]; 32]>::new();
        for _ in 0..read_number(bytes) / 2 {
            let (len, count) = read_header(bytes);
            let own = bytes.split_off(..len).expect("the bytes came from `encode`");
            let known = self
                .codes
                .by_bytes
                .get(slot(own))
                .filter(|code| code.bytes[..code.len.into()] == *own);
            let element = known.map(|code| code.element).unwrap_or_else(|| {
                let element = self.read::<false>(own);
                let element = self.intern(element);
                self.codes.note(element, own);
                element
            });
            entries.push([element, Id::count(count)]);
        }
        self.bag_of(op, self.bag_sort(op, &entries), &entries)
    }
}

#[inline]
fn slot(key: impl std::hash::Hash) -> usize {
    foldhash::fast::FixedState::default().hash_one(key) as usize % CACHE_SLOTS
}

#[inline]
fn write_header(len: usize, count: Id, out: &mut Vec<u8>) {
    let is_repeated = count != Id::count(1);
    write_number((len as u64) << 1 | u64::from(is_repeated), out);
    if is_repeated {
        write_number(count.as_count() as u64, out);
    }
}

/// The length and the count of an element.
#[inline]
fn read_header(bytes: &mut &[u8]) -> (usize, usize) {
    let header = read_number(bytes) as usize;
    (header >> 1, if header & 1 == 1 { read_number(bytes) as usize } else { 1 })
}

#[inline]
pub(crate) fn write_number(mut number: u64, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn write_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    write_number(bytes.len() as u64, out);
    out.extend_from_slice(bytes);
}

#[inline]
fn read_number(bytes: &mut &[u8]) -> u64 {
    let mut number = 0;
    for shift in (0..).step_by(7) {
        let byte = bytes.split_off_first().expect("the bytes came from `encode`");
        number |= u64::from(byte & 0x7f) << shift;
        if byte & 0x80 == 0 {
            break;
        }
    }
    number
}

fn read_bytes<'a>(bytes: &mut &'a [u8]) -> &'a [u8] {
    let len = read_number(bytes) as usize;
    bytes.split_off(..len).expect("the bytes came from `encode`")
}
