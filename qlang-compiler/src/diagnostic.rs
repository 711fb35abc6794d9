//! Errors and warnings that point into the source.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use rewrite_core::Span;

use crate::Sources;

/// An error or a warning: its cause, where it is, and what to do about it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.message)]
pub struct Diagnostic(Box<Details>);

/// Whether a [`Diagnostic`] makes the model unusable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The model cannot be run.
    Error,
    /// The model runs, but probably not as it was meant to.
    Warning,
}

#[derive(Clone, Debug)]
struct Details {
    severity: Severity,
    message: String,
    span: Option<Span>,
    related: Option<(Span, String)>,
    hint: Option<String>,
}

impl Diagnostic {
    /// An error at a place in the source.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Some(span), message.into())
    }

    /// An error that belongs to no place in the source.
    pub fn without_span(message: impl Into<String>) -> Self {
        Self::new(None, message.into())
    }

    /// Adds advice on what to do.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Makes a warning of it.
    #[must_use]
    pub fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The place that it is about.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The advice on what to do.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The message above its source lines, with ANSI colours if `colour` is set.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.0.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(&self.0.message));
        if let Some(span) = self.0.span {
            let mut marks = vec![(AnnotationKind::Primary, span, None)];
            if let Some((other, label)) = &self.0.related {
                if !std::ptr::eq(sources.containing(span), sources.containing(*other)) {
                    group = group.element(excerpt(sources, &std::mem::take(&mut marks)));
                }
                marks.push((AnnotationKind::Context, *other, Some(label.as_str())));
            }
            group = group.element(excerpt(sources, &marks));
        }
        if let Some(hint) = &self.0.hint {
            group = group.element(Level::HELP.with_name("hint").message(hint));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }

    /// Points at a second place that explains the first.
    pub(crate) fn with_related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.related = Some((span, label.into()));
        self
    }

    fn new(span: Option<Span>, message: String) -> Self {
        let severity = Severity::Error;
        Self(Box::new(Details { severity, message, span, related: None, hint: None }))
    }
}

/// The lines from the first mark to the last. All the marks are in one source.
fn excerpt<'a>(
    sources: &'a Sources,
    marks: &[(AnnotationKind, Span, Option<&'a str>)],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let source = sources.containing(marks[0].1);
    let ranges = || marks.iter().map(|(_, span, _)| source.range(*span));
    let (line, first) = source.line_at(ranges().map(|range| range.start).min().unwrap_or(0));
    let (_, last) = source.line_at(ranges().map(|range| range.end).max().unwrap_or(0));
    let annotations = marks.iter().zip(ranges()).map(|((kind, _, label), range)| {
        kind.span(range.start - first.start..range.end - first.start).label(*label)
    });
    Snippet::source(&source.text()[first.start..last.end])
        .path(source.name())
        .line_start(line)
        .annotations(annotations)
}
