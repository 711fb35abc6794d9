//! How facts lie in memory.
//!
//! An answer can have millions of facts, so a fact has no allocation of its own. Many share a
//! [`Chunk`]: their printed text, and a flat list that says where each value is in it. Nothing that
//! handles them recurses, however deep a value is.

use std::collections::HashMap;
use std::sync::Arc;

use qlang_compiler::Column;

/// The columns of each fact that a model declares.
pub type Columns = HashMap<String, Vec<Column>>;

/// What sort of thing a [`Value`](crate::Value) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ValueKind {
    /// A whole number, also in a `Decimal` column.
    Integer,
    /// A number with a fraction.
    Decimal,
    /// A string.
    String,
    /// `true` or `false`.
    Bool,
    /// A value of a nominal sort: `Order#3`, `Order#"a-17"`, or a constant such as `ann`.
    Nominal,
    /// A constant of an `enum`, or a constructor with its arguments.
    Constructed,
    /// A day, which prints as `date("2024-03-01")`.
    Date,
    /// The missing value of an optional sort.
    Null,
}

#[derive(Default)]
pub struct Chunk {
    pub text: String,
    /// Each value comes before those inside it, so they are in the order of their starts.
    pub nodes: Vec<Node>,
    /// What the text of a node does not show, by the node's start: the contents of a string with
    /// escapes, and the sort of a nominal constant.
    pub notes: Vec<(u32, Box<str>)>,
    pub columns: Arc<Columns>,
}

/// A value, and its bytes in the text.
#[derive(Clone, Copy)]
pub struct Node {
    pub kind: ValueKind,
    pub start: u32,
    pub end: u32,
}

impl Chunk {
    pub fn text(&self, node: Node) -> &str {
        &self.text[node.start as usize..node.end as usize]
    }

    pub fn note(&self, node: Node) -> Option<&str> {
        let position = self.notes.binary_search_by_key(&node.start, |(start, _)| *start).ok()?;
        Some(&self.notes[position].1)
    }
}
