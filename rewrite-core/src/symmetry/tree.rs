//! A term as a flat array of nodes, and its bytes under a numbering of its values.
//!
//! The bytes are the nodes in prefix order, each a number whose two low bits say what it is.

use super::{Roles, mix};
use crate::store::{Id, Store, Theory, write_number};
use crate::{Error, Limit, Op};
use hashbrown::HashMap;
use std::ops::Range;

/// Followed by the number of arguments, if the operator is associative.
const OPERATOR: u64 = 0;
/// A class, followed by the value's label.
const VALUE: u64 = 1;
/// How often the next node occurs in its multiset, if more than once.
const COPIES: u64 = 2;
/// Followed by the store's bytes of a literal or a fixed value.
const OPAQUE: u64 = 3;

/// Keeps a term that shares its subterms from unfolding into all of memory.
const MAX_NODES: usize = 1 << 24;
const TOO_LARGE: &str = "a state is too large to be compared up to renaming";

#[derive(Clone, Default)]
pub(super) struct Tree {
    /// In prefix order.
    pub nodes: Vec<Node>,
    /// The class of each value. Values are numbered as they are met.
    pub classes: Vec<u32>,
    /// The *units*: the subterms that a renaming can move as wholes. They are the arguments of
    /// outermost commutative operators that hold a value, and the values outside any such operator.
    /// All else has a fixed position, so two values are related only by occurring in one unit.
    pub units: Vec<u32>,
    codes: Vec<u8>,
    /// The number of each value, or none if it is fixed.
    numbers: HashMap<Id, Option<u32>>,
    unread: Vec<Argument>,
    unwritten: Vec<u32>,
}

#[derive(Clone)]
pub(super) struct Node {
    /// A hash of the node's code and of its place in its parent.
    pub seed: u64,
    pub parent: u32,
    /// The node after the last one below this.
    pub end: u32,
    pub value: Option<u32>,
    code: Range<u32>,
    is_commutative: bool,
}

#[derive(Clone, Copy)]
struct Argument {
    term: Id,
    parent: u32,
    place: u64,
    copies: u64,
    zone: Zone,
}

#[derive(Clone, Copy)]
enum Zone {
    /// Under no commutative operator.
    Spine,
    UnitRoot,
    Inside {
        unit: u32,
    },
}

impl Tree {
    pub fn read(&mut self, store: &mut Store, term: Id, roles: &mut Roles) -> Result<(), Error> {
        self.nodes.clear();
        self.classes.clear();
        self.units.clear();
        self.codes.clear();
        self.numbers.clear();
        self.unread.clear();
        self.unread.push(Argument { term, parent: 0, place: 0, copies: 1, zone: Zone::Spine });
        let mut spine_nodes = 0;
        while let Some(mut argument) = self.unread.pop() {
            if self.nodes.len() == MAX_NODES || self.codes.len() > 1 << 30 {
                return Err(Limit::Size(TOO_LARGE).into());
            }
            // No renaming reorders the spine, so its nodes can be told apart by simply numbering
            // them.
            if let Zone::Spine = argument.zone {
                spine_nodes += 1;
                argument.place = spine_nodes;
            }
            self.read_node(store, argument, roles);
        }
        for at in (1..self.nodes.len()).rev() {
            let Node { parent, end, .. } = self.nodes[at];
            self.nodes[parent as usize].end = self.nodes[parent as usize].end.max(end);
        }
        Ok(())
    }

    /// The nodes at and below a node.
    #[inline]
    pub fn span(&self, node: u32) -> Range<usize> {
        node as usize..self.nodes[node as usize].end as usize
    }

    /// Writes the term with these labels for its values, and with the arguments of a commutative
    /// operator in the order of these hashes.
    pub fn write(&mut self, labels: &[u32], hashes: &[u64], out: &mut Vec<u8>) {
        self.unwritten.push(0);
        while let Some(at) = self.unwritten.pop() {
            let node = &self.nodes[at as usize];
            out.extend(
                self.codes[node.code.start as usize..node.code.end as usize].iter().copied(),
            );
            if let Some(value) = node.value {
                write_number(labels[value as usize].into(), out);
            }
            let (waiting, mut child) = (self.unwritten.len(), at + 1);
            while child < node.end {
                self.unwritten.push(child);
                child = self.nodes[child as usize].end;
            }
            let children = &mut self.unwritten[waiting..];
            match node.is_commutative {
                true => children.sort_unstable_by_key(|&child| hashes[child as usize]),
                false => children.reverse(),
            }
        }
    }

    #[inline]
    fn read_node(&mut self, store: &mut Store, argument: Argument, roles: &mut Roles) {
        let Argument { term, parent, place, copies, zone } = argument;
        let (at, start, op) = (self.nodes.len() as u32, self.codes.len(), store.op(term));
        let unit = if let Zone::Inside { unit } = zone { unit } else { at };
        if copies > 1 {
            write_number(copies << 2 | COPIES, &mut self.codes);
        }
        let class = roles.class(op);
        let value = class.and_then(|class| self.number(store, term, class, roles));
        let mut is_commutative = false;
        if let Some(class) = class.filter(|_| value.is_some()) {
            write_number(u64::from(class) << 2 | VALUE, &mut self.codes);
            if self.units.last() != Some(&unit) {
                self.units.push(unit);
            }
        } else if class.is_some() || op <= Op::STRING_LITERAL {
            write_number(OPAQUE, &mut self.codes);
            store.encode(term, &mut self.codes);
        } else {
            is_commutative = self.read_application(store, argument, unit, roles);
        }
        let chunks = self.codes[start..].chunks(7);
        let words = chunks.map(|chunk| chunk.iter().fold(1, |word, &b| word << 8 | u64::from(b)));
        let seed = words.fold(place.wrapping_mul(0x2545_f491_4f6c_dd1d), mix);
        let code = start as u32..self.codes.len() as u32;
        self.nodes.push(Node { seed, parent, end: at + 1, value, code, is_commutative });
    }

    /// Writes an operator's code, schedules its arguments, and says whether it is commutative.
    #[inline]
    fn read_application(
        &mut self,
        store: &mut Store,
        of: Argument,
        unit: u32,
        roles: &Roles,
    ) -> bool {
        let (term, parent) = (store.flatten(of.term), self.nodes.len() as u32);
        let (op, words) = (store.op(term), store.words(term));
        write_number(u64::from(op.0) << 2 | OPERATOR, &mut self.codes);
        let theory = store.theory(op);
        if matches!(theory, Theory::List | Theory::Bag) {
            write_number(words.len() as u64, &mut self.codes);
        }
        let is_commutative = theory != Theory::Free && store.signature().decl(op).comm;
        let (zone, shared_place) = match of.zone {
            Zone::Spine if is_commutative => (Zone::UnitRoot, of.place),
            Zone::Spine => (Zone::Spine, 0),
            _ => (Zone::Inside { unit }, 0),
        };
        let (stride, ignored) = (1 + usize::from(theory == Theory::Bag), roles.ignored(op));
        for (index, entry) in words.chunks(stride).enumerate().rev() {
            if !ignored.contains(&index) {
                let place = if is_commutative { shared_place } else { index as u64 };
                let copies = entry.get(1).map_or(1, |count| count.as_count() as u64);
                self.unread.push(Argument { term: entry[0], parent, place, copies, zone });
            }
        }
        is_commutative
    }

    #[inline]
    fn number(
        &mut self,
        store: &mut Store,
        term: Id,
        class: u32,
        roles: &mut Roles,
    ) -> Option<u32> {
        let value = store.intern(term);
        *self.numbers.entry(value).or_insert_with(|| {
            (!roles.is_fixed(store, value)).then(|| {
                self.classes.push(class);
                self.classes.len() as u32 - 1
            })
        })
    }
}
