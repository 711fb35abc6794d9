//! Text → syntax tree.

mod context;
mod errors;
mod foreign;
mod lexer;
pub mod literal;
mod nodes;
mod printed;
mod survey;
mod token;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/syntax/grammar.rs"
);

use std::cell::Cell;

use rewrite_core::Span;

use self::context::Contextual;
use self::lexer::{Lexer, bounded};
pub use self::lexer::{comment_spans, comments};
pub use self::printed::{ValuePart, parse_value};
pub use self::survey::{Survey, imports};
use self::token::Token;
use self::tree::{Declaration, Entry, Expr};
use crate::{Diagnostic, Source, Sources, limits};

type ParseError<'s> = lalrpop_util::ParseError<usize, Token<'s>, Diagnostic>;

/// Whether a text can name a sort, an operator or an item.
pub fn is_name(text: &str) -> bool {
    <Token as logos::Logos>::lexer(text).next() == Some(Ok(Token::Name(text)))
}

/// Whether a text is the start of a condition, a query or an action, but not yet a whole one.
pub fn is_unfinished(text: &str) -> bool {
    let mut sources = Sources::default();
    let source = sources.add("", text.into());
    let tokens = Contextual::in_expression(Lexer::new(source, source.span()));
    let parsed =
        grammar::QueryParser::new().parse(source, &mut drop, bounded(tokens, &Cell::new(0)));
    matches!(parsed, Err(ParseError::UnrecognizedEof { .. }))
}

/// Whether a printed value is within the limits on nesting and digits, so that it can be read again.
pub fn is_readable(value: &str) -> bool {
    // No shorter text can pass any of them.
    if value.len() <= limits::PLACES {
        return true;
    }
    let mut sources = Sources::default();
    let source = sources.add("", value.into());
    let fits = |token| match token {
        Ok((_, Token::Digits(number) | Token::Decimal(number), _)) => {
            let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
            whole.len() <= limits::DIGITS && fraction.len() <= limits::PLACES
        }
        other => other.is_ok(),
    };
    Lexer::new(source, source.span()).all(fits) && parse_expression(source).is_ok()
}

pub fn parse_file(source: &Source) -> Result<Vec<Declaration<'_>>, Diagnostic> {
    let tokens = Contextual::in_file(Lexer::new(source, source.span()));
    grammar::FileParser::new()
        .parse(source, &mut drop, bounded(tokens, &Cell::new(0)))
        .map_err(|error| errors::explain(error, source, source.span()))
}

/// Parses a text that is one condition, query or action.
pub fn parse_expression(source: &Source) -> Result<Expr<'_>, Diagnostic> {
    parse_part(source, source.span())
}

/// The same for a part of a text.
pub fn parse_part(source: &Source, part: Span) -> Result<Expr<'_>, Diagnostic> {
    let tokens = Contextual::in_expression(Lexer::new(source, part));
    grammar::QueryParser::new()
        .parse(source, &mut drop, bounded(tokens, &Cell::new(0)))
        .map_err(|error| errors::explain(error, source, part))
}

/// Parses the inside of a `db` block, handing over each entry as soon as it is complete. If
/// the block is a whole source, line ends separate entries too.
pub fn parse_entries<'s>(
    source: &'s Source,
    block: Span,
    mut on_entry: impl FnMut(Entry<'s>),
) -> Result<(), Diagnostic> {
    let mut tokens = Lexer::new(source, block);
    let tokens: &mut dyn Iterator<Item = _> =
        if block == source.span() { &mut lexer::by_lines(source) } else { &mut tokens };
    let count = Cell::new(0);
    let on_entry = &mut |entry| {
        count.set(0);
        on_entry(entry);
    };
    grammar::EntriesParser::new()
        .parse(source, on_entry, bounded(tokens, &count))
        .map_err(|error| errors::explain(error, source, block))
}
