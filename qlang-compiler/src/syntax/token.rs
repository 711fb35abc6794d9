//! The words and symbols of the language. A symbol of the paper is the same token as our word.

use logos::{FilterResult, Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = Flaw)]
#[logos(skip r"[ \t\r\n\f\u{a0}]+")]
pub enum Token<'s> {
    #[regex(r"[\p{L}_][\p{L}\p{M}\p{Nd}_']*")]
    Name(&'s str),
    #[regex("[0-9]+")]
    Digits(&'s str),
    #[regex(r"[0-9]+\.[0-9]+")]
    Decimal(&'s str),
    /// `$2`
    #[regex(r"\$[0-9]+")]
    Column(&'s str),
    /// What stands between the quotes, with its escapes still in place.
    #[token("\"", string)]
    Text(&'s str),
    /// The inside of a `db` block, which is parsed on its own.
    Entries,
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Comment,

    #[token("nominal")]
    Nominal,
    #[token("enum")]
    Enum,
    #[token("sort")]
    Sort,
    #[token("subsort")]
    Subsort,
    #[token("const")]
    Const,
    #[token("ctor")]
    Ctor,
    #[token("fun")]
    Fun,
    #[token("eq")]
    Eq,
    #[token("fact")]
    Fact,
    #[token("db")]
    Db,
    #[token("condition")]
    Condition,
    #[token("query")]
    Query,
    #[token("action")]
    Action,
    #[token("goal")]
    Goal,
    #[token("invariant")]
    Invariant,
    #[token("view")]
    View,

    #[token("once")]
    Once,
    #[token("keep")]
    Keep,
    #[token("take")]
    Take,
    #[token("fresh")]
    Fresh,
    #[token("false")]
    #[token("⊥")]
    False,
    #[token("true")]
    #[token("⊤")]
    True,
    #[token("not")]
    #[token("¬")]
    Not,
    #[token("and")]
    #[token("∧")]
    And,
    #[token("or")]
    #[token("∨")]
    Or,
    #[token("implies")]
    Implies,
    #[token("exists")]
    #[token("∃")]
    Exists,
    #[token("forall")]
    #[token("∀")]
    Forall,
    #[token("yields")]
    Yields,
    #[token("empty")]
    #[token("∅")]
    Empty,
    #[token("ok")]
    #[token("✓")]
    Ok,
    #[token("from")]
    #[token("∇")]
    From,
    #[token("choose")]
    Choose,
    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,

    // These words are not reserved. `context` makes them of names, where they can mean nothing else.
    Import,
    Helper,
    Setup,
    Final,
    Constraint,
    Let,
    Where,
    In,
    For,
    /// The `[` of `[otherwise]`, which `context` tells from that of a pattern.
    OpenAttributes,

    #[token("=>")]
    #[token("⇒")]
    Arrow,
    #[token(";")]
    #[token("▷")]
    Semicolon,
    #[token("∘")]
    Ring,
    #[token("=")]
    Equal,
    #[token("!=")]
    #[token("≠")]
    NotEqual,
    #[token("<")]
    Less,
    #[token("<=")]
    #[token("≤")]
    LessOrEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    #[token("≥")]
    GreaterOrEqual,
    #[token("+")]
    Plus,
    #[token("++")]
    PlusPlus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("#")]
    Hash,
    #[token("?")]
    Question,
    #[token("!")]
    Bang,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
}

/// Why some text is not a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flaw {
    #[default]
    StrayCharacter,
    OpenString,
    OpenComment,
}

fn string<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> Result<&'s str, Flaw> {
    let rest = lexer.remainder();
    let mut escaped = false;
    for (at, byte) in rest.bytes().enumerate() {
        match byte {
            b'\n' => break,
            b'"' if !escaped => {
                lexer.bump(at + 1);
                return Ok(&rest[..at]);
            }
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    Err(Flaw::OpenString)
}

fn line_comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> logos::Skip {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
    logos::Skip
}

fn block_comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> FilterResult<(), Flaw> {
    let Some(end) = lexer.remainder().find("*/") else {
        return FilterResult::Error(Flaw::OpenComment);
    };
    lexer.bump(end + 2);
    FilterResult::Skip
}
