//! The texts that a model is made from.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rewrite_core::Span;

/// The texts of a model, laid end to end so that a [`Span`] alone tells which one it is in.
///
/// A clone shares the texts, so it is cheap.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    texts: Vec<Arc<Source>>,
    /// Where the next text starts. Clones share it, so no two of their texts overlap.
    end: Arc<AtomicUsize>,
}

/// One of the texts in [`Sources`].
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    start: usize,
    line_starts: OnceLock<Vec<usize>>,
}

/// A place in a source, for people. Lines and columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The name of the source.
    pub source: &'a str,
    /// The line.
    pub line: usize,
    /// The column, in characters.
    pub column: usize,
    /// How many bytes of the source come before it.
    pub offset: usize,
}

impl Sources {
    /// Adds a text, under the name that messages will call it by. A byte-order mark is dropped.
    pub fn add(&mut self, name: &str, mut text: String) -> &Source {
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        // The gap keeps the end of one text apart from the start of the next.
        let start = self.end.fetch_add(text.len() + 1, Ordering::Relaxed);
        let source = Source { name: name.into(), text, start, line_starts: Default::default() };
        self.texts.push(Arc::new(source));
        &self.texts[self.texts.len() - 1]
    }

    /// Adds the texts that were added to a clone of these sources, with the spans they have there.
    ///
    /// # Panics
    /// If the two are not clones of one original, so that their spans could overlap.
    pub fn merge(&mut self, clone: &Self) {
        assert!(Arc::ptr_eq(&self.end, &clone.end), "the sources have different origins");
        self.texts.extend_from_slice(&clone.texts);
        self.texts.sort_by_key(|source| source.start);
        self.texts.dedup_by_key(|source| source.start);
    }

    /// The texts, in the order in which they were added.
    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.texts.iter().map(|source| &**source)
    }

    /// The text that a span covers.
    pub fn text(&self, span: Span) -> &str {
        self.containing(span).slice(span)
    }

    /// The start of the text that a span covers, on one line.
    pub fn excerpt(&self, span: Span) -> String {
        excerpt(self.text(span))
    }

    /// Where a span starts.
    pub fn locate(&self, span: Span) -> Location<'_> {
        let source = self.containing(span);
        let offset = source.range(span).start;
        let (line, bytes) = source.line_at(offset);
        let column = source.text[bytes.start..offset].chars().count() + 1;
        Location { source: &source.name, line, column, offset }
    }

    pub(crate) fn containing(&self, span: Span) -> &Source {
        &self.texts[self.texts.partition_point(|source| source.start <= span.start) - 1]
    }
}

impl Source {
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The span of the whole text.
    pub fn span(&self) -> Span {
        span(self.start, self.start + self.text.len())
    }

    pub(crate) fn contains(&self, span: Span) -> bool {
        self.start <= span.start && span.end <= self.span().end
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[self.range(span)]
    }

    pub(crate) fn range(&self, span: Span) -> Range<usize> {
        span.start - self.start..span.end - self.start
    }

    /// The number and the bytes of the line that holds `offset`.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, Range<usize>) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (line, starts[line - 1]..starts.get(line).copied().unwrap_or(self.text.len()))
    }
}

pub(crate) fn span(start: usize, end: usize) -> Span {
    Span { start, end }
}

/// The start of a text, on one line.
pub(crate) fn excerpt(text: &str) -> String {
    const WIDTH: usize = 76;
    let words = text.split_whitespace();
    let mut characters = words.flat_map(|word| std::iter::once(' ').chain(word.chars())).skip(1);
    let mut excerpt: String = characters.by_ref().take(WIDTH).collect();
    if characters.next().is_some() {
        excerpt.push('…');
    }
    excerpt
}
