//! Errors and warnings, with the source text that they point into.

use std::fmt;
use std::ops::Range;

use qlang_compiler::{Severity, Sources};
use rewrite_core::Span;

/// An error or a warning. It prints as the command shows it, with its lines of source and its hint.
#[derive(Clone)]
pub struct Diagnostic {
    inner: qlang_compiler::Diagnostic,
    sources: Sources,
}

/// A stretch of a model or of a `.facts` file. It prints as `shop.qlang:8:28`.
#[derive(Clone)]
pub struct Location {
    span: Span,
    sources: Sources,
}

impl Diagnostic {
    /// An error of your own, to be shown like those of the library.
    pub fn error(message: impl Into<String>, location: Option<Location>) -> Self {
        match location {
            Some(Location { span, sources }) => {
                Self { inner: qlang_compiler::Diagnostic::error(span, message), sources }
            }
            None => {
                Self::new(qlang_compiler::Diagnostic::without_span(message), &Sources::default())
            }
        }
    }

    /// A warning of your own.
    pub fn warning(message: impl Into<String>, location: Option<Location>) -> Self {
        let error = Self::error(message, location);
        Self { inner: error.inner.into_warning(), ..error }
    }

    /// Adds advice on what to do, in place of any that it had.
    #[must_use]
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { inner: self.inner.with_hint(hint), ..self }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.inner.severity()
    }

    /// What is wrong, in one sentence.
    pub fn message(&self) -> String {
        self.inner.to_string()
    }

    /// The advice on what to do.
    pub fn hint(&self) -> Option<&str> {
        self.inner.hint()
    }

    /// The place that it is about. The row of a table is named in the message instead.
    pub fn location(&self) -> Option<Location> {
        self.inner.span().map(|span| Location::of(span, &self.sources))
    }

    /// As it prints, with ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        self.inner.render(&self.sources, colour)
    }

    pub(crate) fn new(inner: qlang_compiler::Diagnostic, sources: &Sources) -> Self {
        Self { inner, sources: sources.clone() }
    }

    pub(crate) fn all<'a>(
        inner: impl IntoIterator<Item = &'a qlang_compiler::Diagnostic>,
        sources: &Sources,
    ) -> Vec<Self> {
        inner.into_iter().map(|inner| Self::new(inner.clone(), sources)).collect()
    }
}

impl Location {
    /// These bytes of a text that the library has not read. None if the text has no such stretch.
    pub fn new(file: &str, text: String, bytes: Range<usize>) -> Option<Self> {
        let mut sources = Sources::default();
        let whole = sources.add(file, text).span();
        sources.text(whole).get(bytes.clone())?;
        Some(Self { span: bytes.into(), sources })
    }

    /// The path of the file, or the name that the text was given.
    pub fn file(&self) -> &str {
        self.sources.locate(self.span).source
    }

    /// The line on which it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.sources.locate(self.span).line
    }

    /// The column in which it starts, in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.sources.locate(self.span).column
    }

    /// Its bytes in the text of the file, as UTF-8 without a byte-order mark.
    pub fn bytes(&self) -> Range<usize> {
        let start = self.sources.locate(self.span).offset;
        start..start + self.text().len()
    }

    /// What stands there.
    pub fn text(&self) -> &str {
        self.sources.text(self.span)
    }

    /// `{"file", "line", "column", "start", "end"}`, as in the JSON of the commands.
    pub fn to_json(&self) -> serde_json::Value {
        let (file, line, column) = (self.file(), self.line(), self.column());
        let Range { start, end } = self.bytes();
        serde_json::json!({ "file": file, "line": line, "column": column, "start": start, "end": end })
    }

    pub(crate) fn of(span: Span, sources: &Sources) -> Self {
        Self { span, sources: sources.clone() }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
