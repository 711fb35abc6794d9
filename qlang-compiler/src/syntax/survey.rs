//! A quick scan of a text, for what a model has only if it mentions it.

use std::collections::BTreeMap;

use logos::Logos;
use rewrite_core::Span;

use super::literal;
use super::token::Token;
use crate::source::span;
use crate::{Diagnostic, Source};

#[derive(Default)]
pub struct Survey<'s> {
    /// The first `Decimal`, or number with a point.
    pub decimal: Option<Span>,
    /// Each name before a `(`, where it first is.
    pub called: BTreeMap<&'s str, Span>,
    /// Each name before a `?`.
    pub optional: BTreeMap<&'s str, Span>,
}

impl<'s> Survey<'s> {
    pub fn of(sources: &[&'s Source]) -> Self {
        let mut survey = Self::default();
        for source in sources {
            let mut previous = (Token::Comma, source.span());
            for (token, at) in tokens(source) {
                match (previous, token) {
                    (_, Token::Name("Decimal") | Token::Decimal(_)) => {
                        survey.decimal.get_or_insert(at);
                    }
                    ((Token::Name(name), at), Token::OpenParen) => {
                        survey.called.entry(name).or_insert(at);
                    }
                    ((Token::Name(name), at), Token::Question) => {
                        survey.optional.entry(name).or_insert(at);
                    }
                    _ => {}
                }
                previous = (token, at);
            }
        }
        survey
    }
}

/// The path of each `import` in a file, with the place where it is written.
pub fn imports(source: &Source) -> Result<Vec<(String, Span)>, Diagnostic> {
    // Most files that are long are data, and searching them is far quicker than lexing them.
    if !source.text().contains("import") {
        return Ok(Vec::new());
    }
    let mut previous = Token::Comma;
    let path = |(token, at)| match (std::mem::replace(&mut previous, token), token) {
        (Token::Name("import"), Token::Text(path)) => Some((path, at)),
        _ => None,
    };
    tokens(source).filter_map(path).map(|(path, at)| Ok((literal::string(path, at)?, at))).collect()
}

fn tokens(source: &Source) -> impl Iterator<Item = (Token<'_>, Span)> {
    let start = source.span().start;
    let tokens = Token::lexer(source.text()).spanned();
    tokens.map_while(move |(token, at)| Some((token.ok()?, span(start + at.start, start + at.end))))
}
