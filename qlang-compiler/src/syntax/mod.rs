//! Text → syntax tree.

mod errors;
mod lexer;
pub mod literal;
mod token;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/syntax/grammar.rs"
);

use rewrite_core::Span;

use self::lexer::Lexer;
use self::tree::{Binary, Declaration, Entry, Expr, ExprKind};
use crate::source::span;
use crate::{Diagnostic, Source};

type ParseError<'s> = lalrpop_util::ParseError<usize, token::Token<'s>, Diagnostic>;

pub fn parse_file(source: &Source) -> Result<Vec<Declaration<'_>>, Diagnostic> {
    grammar::FileParser::new()
        .parse(source, &mut drop, Lexer::new(source, source.span()))
        .map_err(|error| errors::explain(error, source, source.span()))
}

/// Parses a text that is one condition, query or action.
pub fn parse_expression(source: &Source) -> Result<Expr<'_>, Diagnostic> {
    grammar::QueryParser::new()
        .parse(source, &mut drop, Lexer::new(source, source.span()))
        .map_err(|error| errors::explain(error, source, source.span()))
}

/// Parses the inside of a `db` block, handing over each entry as soon as it is complete.
pub fn parse_entries<'s>(
    source: &'s Source,
    block: Span,
    mut on_entry: impl FnMut(Entry<'s>),
) -> Result<(), Diagnostic> {
    grammar::EntriesParser::new()
        .parse(source, &mut on_entry, Lexer::new(source, block))
        .map_err(|error| errors::explain(error, source, block))
}

fn node(kind: ExprKind<'_>, span: Span) -> Result<Expr<'_>, ParseError<'_>> {
    Ok(Expr::new(kind, span)?)
}

fn binary<'s>(left: Expr<'s>, op: Binary, right: Expr<'s>) -> Result<Expr<'s>, ParseError<'s>> {
    let whole = span(left.span.start, right.span.end);
    node(ExprKind::Binary(op, Box::new([left, right])), whole)
}
