//! Making facts, one value at a time from left to right.

use std::fmt::{Display, Write};
use std::ops::Range;
use std::sync::Arc;

use super::chunk::{Chunk, Columns, Node, ValueKind};
use super::fact::Fact;
use super::multiset::Facts;
use super::value::Value;

/// The next fact after this much text starts a new chunk. That keeps offsets small, and bounds
/// what stays in memory for the sake of one fact.
const CHUNK_BYTES: usize = 1 << 20;

/// A nominal value such as `Order#3`, which is what an action can draw as fresh.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Numbered {
    pub sort: String,
    pub number: u64,
}

pub struct Builder {
    chunk: Chunk,
    /// The nodes and the copies of each fact in `chunk`.
    in_chunk: Vec<(Range<u32>, u64)>,
    /// The nodes of the values that are open, the innermost last.
    open: Vec<usize>,
    finished: Vec<(Fact, u64)>,
}

impl Numbered {
    pub fn of(value: Value) -> Option<Self> {
        value.as_numbered().map(|(sort, number)| Self { sort: sort.into(), number })
    }
}

impl Builder {
    pub fn new(columns: &Arc<Columns>) -> Self {
        let chunk = Chunk { columns: columns.clone(), ..Chunk::default() };
        Self { chunk, in_chunk: Vec::new(), open: Vec::new(), finished: Vec::new() }
    }

    /// Starts a value with its [head](Value::head). Until it is closed, values go inside it.
    pub(super) fn open(&mut self, kind: ValueKind, head: impl Display) {
        let Chunk { text, nodes, .. } = &mut self.chunk;
        if let Some(&outer) = self.open.last().filter(|&&it| nodes[it].kind != ValueKind::Nominal) {
            text.push_str(if outer + 1 == nodes.len() { "(" } else { ", " });
        }
        self.open.push(nodes.len());
        nodes.push(Node { kind, start: text.len() as u32, end: 0 });
        _ = write!(text, "{head}");
    }

    pub(super) fn close(&mut self) {
        let Chunk { text, nodes, .. } = &mut self.chunk;
        let closed = self.open.pop().expect("a value is open");
        if nodes[closed].kind != ValueKind::Nominal && closed + 1 < nodes.len() {
            text.push(')');
        }
        nodes[closed].end = text.len() as u32;
    }

    /// Adds to [`Chunk::notes`], for the value that was opened last.
    pub(super) fn note(&mut self, note: &str) {
        let start = self.chunk.nodes[self.chunk.nodes.len() - 1].start;
        self.chunk.notes.push((start, note.into()));
    }

    /// Makes a fact of the value that was just closed. False if it is too long for its offsets.
    #[must_use]
    pub(super) fn end_fact(&mut self, copies: u64) -> bool {
        let start = self.in_chunk.last().map_or(0, |(nodes, _)| nodes.end);
        self.in_chunk.push((start..self.chunk.nodes.len() as u32, copies));
        let bytes = self.chunk.text.len();
        if bytes > CHUNK_BYTES {
            self.end_chunk();
        }
        u32::try_from(bytes).is_ok()
    }

    /// Adds a copy of a fact, in which `rename` may give each value such as `Order#3` a new number.
    pub fn copy(&mut self, fact: &Fact, copies: u64, rename: impl Fn(Value) -> Option<u64>) {
        // Where each open value ends in the text of the original.
        let mut ends = Vec::new();
        let mut new_number = None;
        for part in fact.as_value().parts() {
            let node = part.nodes[0];
            while ends.pop_if(|end| *end <= node.start).is_some() {
                self.close();
            }
            match new_number {
                Some(number) => self.open(ValueKind::Integer, number),
                None => self.open(part.kind(), part.head()),
            }
            part.chunk.note(node).inspect(|note| self.note(note));
            ends.push(node.end);
            // The number of a nominal value is the next part.
            new_number = rename(part);
        }
        ends.iter().for_each(|_| self.close());
        assert!(self.end_fact(copies), "a copy is about as long as its original");
    }

    pub fn finish(mut self) -> Facts {
        self.end_chunk();
        Facts::from_distinct(self.finished)
    }

    fn end_chunk(&mut self) {
        let next = Chunk { columns: self.chunk.columns.clone(), ..Chunk::default() };
        let mut chunk = std::mem::replace(&mut self.chunk, next);
        chunk.text.shrink_to_fit();
        chunk.nodes.shrink_to_fit();
        let chunk = Arc::new(chunk);
        let fact = |(nodes, copies)| (Fact { chunk: chunk.clone(), nodes }, copies);
        self.finished.extend(self.in_chunk.drain(..).map(fact));
    }
}
