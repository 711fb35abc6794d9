use crate::Span;
use std::fmt;
use std::sync::Arc;

/// Why a text could not be read, or a command in it could not be finished.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

/// The place in a text that an [`Error`] is about.
#[derive(Clone, Debug)]
pub struct Location {
    source: Arc<Source>,
    span: Span,
}

#[derive(Clone, Debug)]
struct Details {
    message: String,
    hint: Option<String>,
    /// In the offsets of [`Sources`].
    span: Option<Span>,
    location: Option<Location>,
    cause: Option<crate::Error>,
}

/// The texts that were read, laid end to end so that a span alone tells which one it is in.
#[derive(Default)]
pub(super) struct Sources(Vec<Arc<Source>>);

#[derive(Debug)]
pub(super) struct Source {
    pub name: String,
    pub text: String,
    pub offset: usize,
}

impl Error {
    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What might put it right.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Where it is wrong.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The engine's own error, if this is one: a limit or a cancellation, for example.
    pub fn engine_error(&self) -> Option<&crate::Error> {
        self.0.cause.as_ref()
    }

    pub(super) fn new(message: impl Into<String>) -> Error {
        let message = message.into();
        Error(Box::new(Details { message, hint: None, span: None, location: None, cause: None }))
    }

    pub(super) fn at(span: Span, message: impl Into<String>) -> Error {
        Error::new(message).or_at(span)
    }

    pub(super) fn unsupported(span: Span, feature: &str) -> Error {
        Error::at(span, format!("not supported: {feature}"))
    }

    pub(super) fn with_hint(mut self, hint: impl Into<String>) -> Error {
        self.0.hint = Some(hint.into());
        self
    }

    /// Gives the error a place, unless it has one.
    pub(super) fn or_at(mut self, span: Span) -> Error {
        self.0.span = self.0.span.or((span.start < Sources::NOWHERE).then_some(span));
        self
    }
}

impl Location {
    /// The name of the text.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// The bytes of the text that are at fault.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The line on which they start, counted from 1.
    pub fn line(&self) -> usize {
        1 + self.text()[..self.span.start].matches('\n').count()
    }
}

impl Sources {
    /// The offset of the library's texts, at which no error should point.
    pub const NOWHERE: usize = usize::MAX / 2;

    pub fn add(&mut self, name: &str, mut text: String) -> Arc<Source> {
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        let offset = self.0.last().map_or(0, |last| last.offset + last.text.len() + 1);
        let source = Arc::new(Source { name: name.to_owned(), text, offset });
        self.0.push(source.clone());
        source
    }

    pub fn locate(&self, mut error: Error) -> Error {
        if let Some(Span { start, end }) = error.0.span
            && let Some(source) = self.0.iter().rfind(|source| source.offset <= start)
        {
            let span = (start - source.offset..end - source.offset).into();
            error.0.location = Some(Location { source: source.clone(), span });
        }
        error
    }
}

impl From<crate::Error> for Error {
    fn from(cause: crate::Error) -> Error {
        let mut error = Error::new(cause.to_string());
        // A limit is better shown at the command than at whichever call was the last.
        let span = cause.span().filter(|_| !cause.is_interruption());
        error.0.cause = Some(cause);
        span.into_iter().fold(error, Error::or_at)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(out, "{}, line {}: ", location.name(), location.line())?;
        }
        out.write_str(self.message())
    }
}

impl std::error::Error for Error {}
