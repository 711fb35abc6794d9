//! A look at one value of a fact.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use rewrite_core::BigInt;

pub use super::chunk::ValueKind;
use super::chunk::{Chunk, Node};

/// A cell of a [`Fact`](crate::Fact), or a value inside one. It prints as the language writes it.
///
/// `null` comes first in their order, then numbers by size, then strings, and then all else by its
/// name and its arguments, which puts dates in the order of the calendar.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) chunk: &'a Chunk,
    /// Its own node, and then those of all the values inside it.
    pub(super) nodes: &'a [Node],
}

impl<'a> Value<'a> {
    /// What sort of thing it is.
    pub fn kind(self) -> ValueKind {
        self.nodes[0].kind
    }

    /// A truth value.
    pub fn as_bool(self) -> Option<bool> {
        (self.kind() == ValueKind::Bool).then(|| self.text() == "true")
    }

    /// A whole number that fits 64 bits.
    pub fn as_i64(self) -> Option<i64> {
        self.as_decimal()?.parse().ok()
    }

    /// A whole number of any size.
    pub fn as_integer(self) -> Option<BigInt> {
        self.as_decimal()?.parse().ok()
    }

    /// The exact digits of any number, as in `-19.9` or `5`.
    pub fn as_decimal(self) -> Option<&'a str> {
        matches!(self.kind(), ValueKind::Integer | ValueKind::Decimal).then(|| self.text())
    }

    /// The contents of a string, without quotes or escapes.
    pub fn as_str(self) -> Option<&'a str> {
        let between_quotes = || &self.text()[1..self.text().len() - 1];
        (self.kind() == ValueKind::String)
            .then(|| self.chunk.note(self.nodes[0]).unwrap_or_else(between_quotes))
    }

    /// A date, as `2024-03-01`.
    pub fn as_date(self) -> Option<&'a str> {
        let day = Self::first_of(self.chunk, &self.nodes[1..]);
        day.filter(|_| self.kind() == ValueKind::Date)?.as_str()
    }

    /// Whether it is `null`, the missing value of an optional sort.
    pub fn is_null(self) -> bool {
        self.kind() == ValueKind::Null
    }

    /// The name of a constant or of a constructor: `paid`, `ann`, or the `cat` of `cat(1, 2)`.
    pub fn name(self) -> Option<&'a str> {
        match self.kind() {
            ValueKind::Constructed => Some(self.head()),
            ValueKind::Nominal if self.nodes.len() == 1 => Some(self.text()),
            _ => None,
        }
    }

    /// The arguments of a constructor. Any other value has none.
    pub fn arguments(self) -> impl Iterator<Item = Value<'a>> {
        let has_arguments = self.kind() == ValueKind::Constructed;
        let mut rest = if has_arguments { &self.nodes[1..] } else { &[] };
        std::iter::from_fn(move || {
            let argument = Self::first_of(self.chunk, rest)?;
            rest = &rest[argument.nodes.len()..];
            Some(argument)
        })
    }

    /// The sort of a nominal value: `Order` for `Order#3`.
    pub fn nominal_sort(self) -> Option<&'a str> {
        match self.identifier() {
            Some(_) => self.head().strip_suffix('#'),
            None if self.kind() == ValueKind::Nominal => self.chunk.note(self.nodes[0]),
            None => None,
        }
    }

    /// The number or the string after the `#` of a nominal value.
    pub fn identifier(self) -> Option<Value<'a>> {
        Self::first_of(self.chunk, &self.nodes[1..]).filter(|_| self.kind() == ValueKind::Nominal)
    }

    /// The whole of it, as printed.
    pub(crate) fn text(self) -> &'a str {
        self.chunk.text(self.nodes[0])
    }

    /// Its text without the values inside it: `cat` for `cat(1, 2)`, and `Order#` for `Order#3`.
    pub(crate) fn head(self) -> &'a str {
        let Some(inner) = self.nodes.get(1) else { return self.text() };
        let head = self.chunk.text(Node { end: inner.start, ..self.nodes[0] });
        head.strip_suffix('(').unwrap_or(head)
    }

    /// Itself, and each value inside it at any depth, from left to right.
    pub(crate) fn parts(self) -> impl Iterator<Item = Value<'a>> {
        (0..self.nodes.len()).filter_map(move |at| Self::first_of(self.chunk, &self.nodes[at..]))
    }

    /// The sort and the number of a value such as `Order#3`.
    pub(crate) fn as_numbered(self) -> Option<(&'a str, u64)> {
        let number = self.identifier()?.as_decimal()?.parse().ok()?;
        Some((self.nominal_sort()?, number))
    }

    /// The value that some nodes start with.
    fn first_of(chunk: &'a Chunk, nodes: &'a [Node]) -> Option<Self> {
        let end = nodes.first()?.end;
        let is_inside = |node: &Node| node.start < end;
        let is_compound = nodes.get(1).is_some_and(is_inside);
        let length = if is_compound { nodes.partition_point(is_inside) } else { 1 };
        Some(Self { chunk, nodes: &nodes[..length] })
    }

    fn compare_heads(self, other: Self) -> Ordering {
        if let (Some(a), Some(b)) = (self.as_decimal(), other.as_decimal()) {
            return compare_numbers(a, b);
        }
        let key = |value: Self| match value.as_str() {
            Some(text) => Some((ValueKind::String, text)),
            None if value.text() == "null" => None,
            None => Some((value.kind().min(ValueKind::Nominal), value.head())),
        };
        key(self).cmp(&key(other))
    }
}

/// Printed numbers have no zeros at either end, so their digits can be compared as text.
fn compare_numbers(a: &str, b: &str) -> Ordering {
    fn magnitude(digits: &str) -> (usize, &str) {
        (digits.find('.').unwrap_or(digits.len()), digits)
    }
    match (a.strip_prefix('-'), b.strip_prefix('-')) {
        (None, None) => magnitude(a).cmp(&magnitude(b)),
        (Some(a), Some(b)) => magnitude(b).cmp(&magnitude(a)),
        (minus_a, minus_b) => minus_b.is_some().cmp(&minus_a.is_some()),
    }
}

/// Each value has one printed form, which no other value has.
impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for Value<'_> {}

impl Hash for Value<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text().hash(state);
    }
}

impl Ord for Value<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let mut heads = self.parts().zip(other.parts()).map(|(a, b)| a.compare_heads(b));
        let by_size = || self.nodes.len().cmp(&other.nodes.len());
        let order = heads.find(|order| order.is_ne()).unwrap_or_else(by_size);
        order.then_with(|| self.text().cmp(other.text()))
    }
}

impl PartialOrd for Value<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}
