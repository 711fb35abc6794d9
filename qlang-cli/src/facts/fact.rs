//! One fact.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use qlang_compiler::{Column, ValuePart};

use super::chunk::{Chunk, Node, ValueKind};
use super::value::Value;

/// A fact such as `Order(Order#0, "tea", paid)`. It prints so, and a clone is cheap.
#[derive(Clone)]
pub struct Fact {
    pub(super) chunk: Arc<Chunk>,
    pub(super) nodes: Range<u32>,
}

impl Fact {
    /// The name that it was declared with. A model can make numbers or strings facts, with
    /// `subsort Nat < Fact`, and those have none.
    pub fn name(&self) -> Option<&str> {
        self.as_value().name()
    }

    /// The columns that it was declared with.
    pub fn columns(&self) -> &[Column] {
        self.name().and_then(|name| self.chunk.columns.get(name)).map_or(&[], Vec::as_slice)
    }

    /// The value in each column. An `assoc` constructor can have more values than columns.
    pub fn values(&self) -> impl Iterator<Item = Value<'_>> {
        self.as_value().arguments()
    }

    /// The value in the column of this name.
    pub fn get(&self, column: &str) -> Option<Value<'_>> {
        let is_named = |known: &Column| known.name.as_deref() == Some(column);
        self.values().nth(self.columns().iter().position(is_named)?)
    }

    /// The whole fact as a value.
    pub fn as_value(&self) -> Value<'_> {
        let nodes = &self.chunk.nodes[self.nodes.start as usize..self.nodes.end as usize];
        Value { chunk: &self.chunk, nodes }
    }

    /// Reads a printed fact, which need not fit any model. A text that is no value becomes a
    /// constant of that name, so it prints as it was and equals no fact of a model.
    pub(crate) fn parse(text: String) -> Self {
        let whole = || vec![(ValuePart::Constructed, 0..text.len())];
        let parts = qlang_compiler::parse_value(&text).unwrap_or_else(whole);
        let mut chunk = Chunk { text, ..Chunk::default() };
        for (part, bytes) in parts {
            let (start, end) = (bytes.start as u32, bytes.end as u32);
            let kind = match part {
                ValuePart::Bool => ValueKind::Bool,
                ValuePart::Integer => ValueKind::Integer,
                ValuePart::Decimal => ValueKind::Decimal,
                ValuePart::Nominal => ValueKind::Nominal,
                ValuePart::Date => ValueKind::Date,
                ValuePart::Null => ValueKind::Null,
                ValuePart::String(contents) => {
                    chunk.notes.push((start, contents.into()));
                    ValueKind::String
                }
                _ => ValueKind::Constructed,
            };
            chunk.nodes.push(Node { kind, start, end });
        }
        Self { nodes: 0..chunk.nodes.len() as u32, chunk: Arc::new(chunk) }
    }
}

impl PartialEq for Fact {
    fn eq(&self, other: &Self) -> bool {
        self.as_value() == other.as_value()
    }
}

impl Eq for Fact {}

impl Hash for Fact {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_value().hash(state);
    }
}

/// By name, and then by [`Value`]s.
impl Ord for Fact {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_value().cmp(&other.as_value())
    }
}

impl PartialOrd for Fact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.as_value(), f)
    }
}

impl fmt::Debug for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.as_value(), f)
    }
}
