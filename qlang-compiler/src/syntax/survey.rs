//! A first look at a text, for the symbols that a model has only if it needs them.

use std::collections::BTreeSet;

use logos::Logos;
use rewrite_core::Span;

use super::token::Token;
use crate::Source;
use crate::source::span;

#[derive(Default)]
pub struct Survey<'s> {
    /// The first `Decimal`, or number with a point.
    pub decimal: Option<Span>,
    /// Each `Sort` of a `Sort#"text"`.
    pub labelled: BTreeSet<&'s str>,
}

impl<'s> Survey<'s> {
    pub fn of(source: &'s Source) -> Self {
        let (mut survey, start) = (Self::default(), source.span().start);
        let mut before = [Token::Comma; 2];
        let tokens = Token::lexer(source.text()).spanned();
        for (token, at) in tokens.map_while(|(token, at)| Some((token.ok()?, at))) {
            match (before, token) {
                ([Token::Name(sort), Token::Hash], Token::Text(_)) => {
                    survey.labelled.insert(sort);
                }
                (_, Token::Name("Decimal") | Token::Decimal(_)) => {
                    survey.decimal.get_or_insert(span(start + at.start, start + at.end));
                }
                _ => {}
            }
            before = [before[1], token];
        }
        survey
    }
}
