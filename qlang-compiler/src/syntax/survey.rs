//! Scans a text for the built-in sorts that a model gets only if it mentions them.

use logos::Logos;
use rewrite_core::Span;

use super::token::Token;
use crate::Source;
use crate::source::span;

#[derive(Default)]
pub struct Survey {
    /// The first `Decimal`, or number with a point.
    pub decimal: Option<Span>,
}

impl Survey {
    pub fn of(source: &Source) -> Self {
        let start = source.span().start;
        let tokens = Token::lexer(source.text()).spanned();
        let decimal = (tokens.map_while(|(token, at)| Some((token.ok()?, at))))
            .find(|(token, _)| matches!(token, Token::Name("Decimal") | Token::Decimal(_)));
        Self { decimal: decimal.map(|(_, at)| span(start + at.start, start + at.end)) }
    }
}
