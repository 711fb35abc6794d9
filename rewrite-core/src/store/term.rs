use super::{Id, Root, Store, Theory};
use crate::syntax::print::{self, Tree};
use crate::{Op, Sort};
use num_bigint::BigInt;
use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};

/// A ground term in normal form, which its [`Engine`](crate::Engine) keeps for as long as this or
/// a clone exists. Terms are equal exactly when they are of one engine and equal modulo the axioms.
#[derive(Clone, Debug)]
pub struct Term(pub(crate) Root);

/// A look at a term, from [`Engine::view`](crate::Engine::view).
///
/// Terms are ordered by operator, then by arguments; numbers, then strings, come first.
#[derive(Clone, Copy)]
pub struct TermRef<'a> {
    store: &'a Store,
    id: Id,
}

/// The arguments of a term, from [`TermRef::args`].
#[derive(Clone)]
pub struct Args<'a> {
    store: &'a Store,
    words: &'a [Id],
    /// Whether each argument is followed by its count.
    counted: bool,
    /// How many copies of the first argument were given already.
    given: usize,
    left: usize,
}

impl<'a> TermRef<'a> {
    pub(crate) fn new(store: &'a Store, id: Id) -> Self {
        TermRef { store, id }
    }

    /// The operator on top, unless the term is a number or a string.
    pub fn op(self) -> Option<Op> {
        Some(self.store.op(self.id)).filter(|&op| op > Op::STRING_LITERAL)
    }

    /// The least sort, or the kind if the term has no sort.
    pub fn sort(self) -> Sort {
        self.store.sort(self.id)
    }

    /// The arguments: flattened for an associative operator, and in order for a commutative one.
    pub fn args(self) -> Args<'a> {
        let (head, words) = self.store.open(self.id);
        let counted = self.store.theory(head.op()) == Theory::Bag;
        let counts = words.iter().skip(1).step_by(2).map(|count| count.as_count());
        let left = if counted { counts.fold(0, usize::saturating_add) } else { words.len() };
        Args { store: self.store, words, counted, given: 0, left }
    }

    /// The term as a list or multiset of `op`: its elements, and how often each occurs in a row.
    ///
    /// The identity has no elements, and a term with another operator is its only one.
    pub fn elements(self, op: Op) -> impl Iterator<Item = (TermRef<'a>, u64)> {
        let TermRef { store, id } = self;
        let is_whole = store.op(id) == op;
        let is_single =
            !is_whole && op.index() < store.signature().op_count() && id != store.empty(op);
        let stride = if is_whole && store.theory(op) == Theory::Bag { 2 } else { 1 };
        let words = if is_whole { store.words(id) } else { &[] };
        let entries = words.chunks(stride).enumerate().map(move |(position, entry)| {
            let count = entry.get(1).inspect(|_| store.read_ahead(id, position));
            (entry[0], count.map_or(1, |count| count.as_count()))
        });
        let entries = entries.chain(is_single.then_some((id, 1)));
        entries.map(move |(id, count)| (TermRef { store, id }, count as u64))
    }

    /// The value of an integer.
    pub fn as_int(self) -> Option<BigInt> {
        self.store.as_int(self.id).map(|value| value.into_owned())
    }

    /// The text of a string.
    pub fn as_str(self) -> Option<&'a str> {
        self.store.as_str(self.id)
    }

    /// The value of `true` or `false`.
    pub fn as_bool(self) -> Option<bool> {
        self.id.as_bool()
    }

    /// About how many operators and literals the term has when written out, at most `u32::MAX`.
    /// As equal parts are stored once, that can be far more than fits in memory.
    pub fn size(self) -> u32 {
        self.store.tree_size(self.id)
    }

    /// A handle that keeps the term alive after this look at it ends.
    pub fn to_term(self) -> Term {
        Term(self.store.root(self.id))
    }

    /// The start of the printed term, for a message.
    pub(crate) fn excerpt(self) -> String {
        struct Capped(String);
        impl Write for Capped {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.extend(text.chars().take(201usize.saturating_sub(self.0.len())));
                if self.0.len() > 200 { Err(fmt::Error) } else { Ok(()) }
            }
        }
        let mut text = Capped(String::new());
        if write!(text, "{self}").is_err() {
            text.0.push('…');
        }
        text.0
    }
}

impl<'a> Iterator for Args<'a> {
    type Item = TermRef<'a>;

    fn next(&mut self) -> Option<TermRef<'a>> {
        let id = *self.words.first()?;
        (self.given, self.left) = (self.given + 1, self.left.saturating_sub(1));
        if !self.counted || self.given == self.words[1].as_count() {
            (self.words, self.given) = (&self.words[1 + usize::from(self.counted)..], 0);
        }
        Some(TermRef { store: self.store, id })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Args<'_> {}

impl<'a> Tree for TermRef<'a> {
    type Args = Args<'a>;

    fn open(self, out: &mut fmt::Formatter<'_>) -> Result<Option<(Op, Args<'a>)>, fmt::Error> {
        if let Some(small) = self.id.as_small() {
            write!(out, "{small}")?;
        } else if let Some(op) = self.op() {
            return Ok(Some((op, self.args())));
        } else if let Some(text) = self.as_str() {
            print::write_quoted(text, out)?;
        } else if let Some(big) = self.store.as_int(self.id) {
            write!(out, "{big}")?;
        }
        Ok(None)
    }
}

impl fmt::Display for TermRef<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::write(*self, self.store.signature(), out)
    }
}

impl fmt::Debug for TermRef<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.excerpt())
    }
}

impl PartialEq for TermRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && std::ptr::eq(self.store, other.store)
    }
}

/// Terms of different engines have no order.
impl PartialOrd for TermRef<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        std::ptr::eq(self.store, other.store).then(|| self.store.compare(self.id, other.id))
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.0.id == other.0.id && self.0.same_store(&other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.id.hash(state);
    }
}
