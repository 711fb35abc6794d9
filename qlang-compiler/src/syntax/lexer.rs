//! Turns text into the stream of tokens that the parser reads.

use std::cell::Cell;
use std::ops::Range;

use logos::Logos;
use rewrite_core::Span;

use super::token::{Flaw, Token};
use crate::source::span;
use crate::{Diagnostic, Source, limits};

pub struct Lexer<'s> {
    tokens: logos::Lexer<'s, Token<'s>>,
    start: usize,
    previous: Option<Token<'s>>,
}

pub type Spanned<'s> = Result<(usize, Token<'s>, usize), Diagnostic>;

impl<'s> Lexer<'s> {
    pub fn new(source: &'s Source, part: Span) -> Self {
        Self { tokens: Token::lexer(source.slice(part)), start: part.start, previous: None }
    }

    fn token(&mut self) -> Option<Spanned<'s>> {
        let token = self.tokens.next()?;
        let range = self.tokens.span();
        let (start, end) = (self.start + range.start, self.start + range.end);
        Some(match token {
            Ok(token) => Ok((start, token, end)),
            Err(flaw) => Err(explain(flaw, start, &self.tokens.source()[range.start..])),
        })
    }

    /// Makes one token of a whole `{ … }` block. Its entries can number millions, so they are
    /// parsed later, one at a time, when the declarations that they need are known.
    fn entries(&mut self, open: usize) -> Spanned<'s> {
        let mut depth = 1;
        while let Some((_, token, end)) = self.token().transpose()? {
            match token {
                Token::OpenBrace => depth += 1,
                Token::CloseBrace if depth == 1 => return Ok((open, Token::Entries, end)),
                Token::CloseBrace => depth -= 1,
                _ => {}
            }
        }
        Err(Diagnostic::error(span(open, open + 1), "this `db` block is never closed")
            .with_hint("add `}` after its last fact"))
    }
}

impl<'s> Iterator for Lexer<'s> {
    type Item = Spanned<'s>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = match (self.previous, self.token()?) {
            (Some(Token::Db), Ok((open, Token::OpenBrace, _))) => self.entries(open),
            (_, next) => next,
        };
        self.previous = next.as_ref().ok().map(|(_, token, _)| *token);
        Some(next)
    }
}

/// Ends in an error once `count` passes the limit. A tree takes far more memory than its text.
pub fn bounded<'s>(
    tokens: impl Iterator<Item = Spanned<'s>>,
    count: &Cell<usize>,
) -> impl Iterator<Item = Spanned<'s>> {
    tokens.map(|next| {
        count.set(count.get() + 1);
        match next {
            Ok((start, _, end)) if count.get() > limits::TOKENS => {
                let message = format!("this is longer than {} words and signs", limits::TOKENS);
                Err(Diagnostic::error(span(start, end), message)
                    .with_hint("keep data in `db` blocks or in files, as many small facts"))
            }
            next => next,
        }
    })
}

/// The comments in a text. Those with no token between them come as one.
pub fn comments(text: &str) -> impl Iterator<Item = &str> {
    comment_spans(text).map(|range| &text[range])
}

/// Where the [`comments`] are.
pub fn comment_spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    let tokens = Token::lexer(text).spanned().map(|(_, range)| range);
    let mut last_end = 0;
    tokens.chain(std::iter::once(text.len()..text.len())).filter_map(move |token| {
        let gap = text[std::mem::replace(&mut last_end, token.end)..token.start].trim_start();
        let start = token.start - gap.len();
        (!gap.is_empty()).then(|| start..start + gap.trim_end().len())
    })
}

/// The tokens of a source, with a comma at each line end that stands between two entries.
pub fn by_lines(source: &Source) -> impl Iterator<Item = Spanned<'_>> {
    let (mut depth, mut entry_end) = (0_i64, None);
    Lexer::new(source, source.span()).flat_map(move |next| {
        let Ok((start, token, end)) = next else { return None.into_iter().chain([next]) };
        let opens_entry = matches!(token, Token::Name(_) | Token::Digits(_));
        let comma = entry_end
            .filter(|&last| opens_entry && source.slice(span(last, start)).contains('\n'))
            .map(|last| Ok((last, Token::Comma, last)));
        depth += i64::from(token == Token::OpenParen) - i64::from(token == Token::CloseParen);
        let is_literal =
            matches!(token, Token::Text(_) | Token::Decimal(_) | Token::True | Token::False);
        let may_end = opens_entry || is_literal || token == Token::CloseParen;
        entry_end = (depth == 0 && may_end).then_some(end);
        comma.into_iter().chain([next])
    })
}

fn explain(flaw: Flaw, start: usize, rest: &str) -> Diagnostic {
    let first = rest.chars().next().unwrap_or(' ');
    let at = span(start, start + first.len_utf8());
    match flaw {
        Flaw::OpenString => Diagnostic::error(at, "this string is never closed")
            .with_hint("end it with `\"` on the same line; a line break inside is written `\\n`"),
        Flaw::OpenComment => {
            Diagnostic::error(at, "this comment is never closed").with_hint("end it with `*/`")
        }
        Flaw::StrayCharacter => {
            let shown = if first == '\'' { "'".into() } else { first.escape_debug().to_string() };
            Diagnostic::error(at, format!("unexpected character `{shown}`")).with_hint(
                match first {
                    '&' | '|' => "the connectives are `and`, `or` and `not`",
                    '\'' | '“' | '”' | '‘' | '’' => {
                        "a string stands in straight double quotes"
                    }
                    _ => {
                        "names are made of letters, digits, `_` and `'`; other text goes in quotes"
                    }
                },
            )
        }
    }
}
