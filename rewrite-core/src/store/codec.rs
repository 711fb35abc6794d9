//! Terms as compact bytes that mean the same to every store with the same signature.
//!
//! Equal terms have equal bytes. A term is its nodes in prefix order, each a variable-length
//! number whose low bits say what it is:
//!
//! | Bits | Meaning                                                                       |
//! |------|-------------------------------------------------------------------------------|
//! | `x0` | an operator; then a length for an associative one, and for a literal's bytes  |
//! | `01` | a small natural number                                                        |
//! | `11` | how often the next term occurs in its multiset, if more than once             |

use super::id::Shape;
use super::{Id, Store, Theory};
use crate::Op;
use num_bigint::BigInt;

/// Keeps a term that shares its subterms from unfolding into all of memory.
const MAX_BYTES: usize = 1 << 30;
const TOO_LONG: &str = "a state takes more than 1 GiB to store";

/// An application whose words are being decoded.
struct Open {
    op: Op,
    start: usize,
    len: usize,
    count: usize,
}

impl Store {
    /// Appends the bytes of a term to `out`.
    pub fn encode(&mut self, root: Id, out: &mut Vec<u8>) {
        let limit = out.len() + MAX_BYTES;
        let mut pending = smallvec::SmallVec::<[[Id; 2]; 32]>::new();
        pending.push([root, Id::count(1)]);
        while let Some([id, count]) = pending.pop() {
            if out.len() > limit {
                return self.overflow(TOO_LONG);
            }
            if count != Id::count(1) {
                write_number(count.0 | 0b11, out);
            }
            if id.as_small().is_some_and(|value| value >= 0) {
                write_number(id.0 | 0b01, out);
                continue;
            }
            let id = self.flatten(id);
            let (head, words) = self.open(id);
            write_number(u64::from(head.op().0) << 1, out);
            if let Some(text) = self.as_str(id) {
                write_bytes(text.as_bytes(), out);
            } else if let Some(value) = self.as_int(id) {
                write_bytes(&value.to_signed_bytes_le(), out);
            } else if head.is(Shape::Entries) {
                write_number(words.len() as u64, out);
                pending.extend(self.entries(id).iter().rev().copied());
            } else {
                if self.theory(head.op()) == Theory::List {
                    write_number(words.len() as u64, out);
                }
                pending.extend(words.iter().rev().map(|&arg| [arg, Id::count(1)]));
            }
        }
    }

    /// The term that [`encode`](Self::encode) made these bytes from.
    pub fn decode(&mut self, mut bytes: &[u8]) -> Id {
        let mut words = Vec::new();
        let mut open = Vec::<Open>::new();
        loop {
            let (mut code, mut count) = (read_number(&mut bytes), 1);
            if code & 0b11 == 0b11 {
                (count, code) = ((code >> 2) as usize, read_number(&mut bytes));
            }
            let mut term = match Op((code >> 1) as u32) {
                _ if code & 1 == 1 => Id(code - 1),
                Op::INT_LITERAL => self.int(BigInt::from_signed_bytes_le(read_bytes(&mut bytes))),
                Op::STRING_LITERAL => self.string(String::from_utf8_lossy(read_bytes(&mut bytes))),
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
