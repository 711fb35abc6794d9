//! The source text behind a warning.

use rewrite_core::Span;

use crate::source::span;
use crate::syntax::tree::Declaration;
use crate::{Source, syntax};

/// A suggested line shows at most this many bytes on either side of what it changes.
const CONTEXT: usize = 120;

#[derive(Clone, Copy)]
pub struct Texts<'a>(pub &'a [&'a Source]);

impl<'a> Texts<'a> {
    /// Empty for a span of another text, such as that of an item which an expression uses.
    pub fn of(self, at: Span) -> &'a str {
        self.0.iter().find(|source| source.contains(at)).map_or("", |source| source.slice(at))
    }

    /// The start of [`of`](Self::of), on one line.
    pub fn short(self, at: Span) -> String {
        crate::source::excerpt(self.of(at))
    }

    /// The advice to write the lines around `at` with other text in its place.
    pub fn instead(self, at: Span, replacement: &str) -> String {
        let Some(source) = self.0.iter().find(|source| source.contains(at)) else {
            return format!("write: {replacement}");
        };
        let (text, range) = (source.text(), source.range(at));
        let before = text[..range.start].rsplit('\n').next().filter(|it| it.len() <= CONTEXT);
        let after = text[range.end..].lines().next().or(Some("")).filter(|it| it.len() <= CONTEXT);
        let lines = [before.unwrap_or("… "), replacement, after.unwrap_or(" …")].concat();
        format!("write: {}", lines.trim())
    }
}

/// The kinds of warning that comments allow, each with the declaration that it is allowed in.
pub fn allowances(declarations: &[Declaration], files: &[&Source]) -> Vec<(String, Span)> {
    const MARK: &str = "allow:";
    let extent = |declaration: &Declaration| match declaration {
        Declaration::Item(item) => Some(span(item.name.span.start, item.body.span.end)),
        Declaration::Equation(it) => {
            Some(span(it.left.span.start, it.condition.as_ref().unwrap_or(&it.right).span.end))
        }
        _ => None,
    };
    let mut all = Vec::new();
    for file in files.iter().filter(|file| file.text().contains(MARK)) {
        let extents: Vec<_> =
            declarations.iter().filter_map(extent).filter(|&it| file.contains(it)).collect();
        let (text, start) = (file.text(), file.span().start);
        for comment in syntax::comment_spans(text) {
            for (offset, _) in text[comment.clone()].match_indices(MARK) {
                let at = comment.start + offset;
                // A comment belongs to the first declaration that reaches its line.
                let line = start + text[..at].rfind('\n').map_or(0, |end| end + 1);
                let owner = extents.get(extents.partition_point(|extent| extent.end <= line));
                let words = text[at + MARK.len()..comment.end].lines().next().unwrap_or_default();
                let kinds = words
                    .split(',')
                    .filter_map(|it| it.trim().split(|c: char| !c.is_alphabetic()).next());
                all.extend(
                    owner
                        .into_iter()
                        .flat_map(|&owner| kinds.clone().map(move |it| (it.into(), owner))),
                );
            }
        }
    }
    all
}
