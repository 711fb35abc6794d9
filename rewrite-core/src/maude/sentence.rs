//! Sentences: a keyword, and the tokens up to the period that ends them.
//!
//! A period can also be an operator, so what follows one decides whether it is the end.

use super::lexer::{Lexer, Token, span_of};
use super::{Error, Result};
use crate::Span;

/// The words that can open a sentence inside a module, or close the module.
const MODULE_KEYWORDS: &str = "sort sorts subsort subsorts op ops var vars eq ceq cq rl crl mb cmb \
    pr protecting ex extending inc including us using msg msgs class subclass subclasses strat \
    strats sd csd endfm endm";

pub(super) struct Sentence<'a> {
    pub keyword: Token<'a>,
    pub body: Vec<Token<'a>>,
    pub period: Token<'a>,
}

/// What must come after the period.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Line,
    Keyword,
    LineOrKeyword,
}

/// Reads the body of a sentence from left to right.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'s, 'a> {
    pub rest: &'s [Token<'a>],
    pub end: Token<'a>,
}

pub(super) fn is_module_keyword(word: &str) -> bool {
    MODULE_KEYWORDS.split(' ').any(|keyword| keyword == word)
}

impl<'a> Sentence<'a> {
    pub fn read(keyword: Token<'a>, lexer: &mut Lexer<'a>, ending: Ending) -> Result<Self> {
        let (mut body, mut depth) = (Vec::new(), 0);
        while let Some(token) = lexer.next()? {
            if ending != Ending::Line && matches!(token.text, "endfm" | "endm") {
                break;
            }
            if let Some(text) = token.text.strip_suffix('.').filter(|&text| text != "s.t")
                && ends_here(lexer, ending, depth)?
            {
                body.extend((!text.is_empty()).then_some(Token { text, ..token }));
                let period = Token { text: ".", start: token.start + text.len() };
                return Ok(Sentence { keyword, body, period });
            }
            depth += token.nesting();
            body.push(token);
        }
        let problem = match depth {
            0 => "does not end with a period",
            _ => "has parentheses that do not pair up",
        };
        Err(Error::at(keyword.span(), format!("this `{}` {problem}", keyword.text)))
    }

    pub fn span(&self) -> Span {
        span_of(&[self.keyword, self.period])
    }

    pub fn cursor(&self) -> Cursor<'_, 'a> {
        Cursor { rest: &self.body, end: self.period }
    }
}

fn ends_here(lexer: &Lexer, ending: Ending, depth: isize) -> Result<bool> {
    let mut ahead = lexer.clone();
    let Some(next) = ahead.next()? else { return Ok(true) };
    let ends_line = ahead.line() > lexer.line();
    let by_line = ending != Ending::Keyword && ends_line && depth <= 0;
    let by_keyword = || (depth <= 0 || ends_line) && is_module_keyword(next.text);
    Ok(by_line || (ending != Ending::Line && by_keyword()))
}

impl<'s, 'a> Cursor<'s, 'a> {
    pub fn peek(&self) -> Token<'a> {
        self.rest.first().copied().unwrap_or(self.end)
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = !self.is_done() && self.peek().text == text;
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// The next token, which must not be punctuation.
    pub fn word(&mut self, what: &str) -> Result<Token<'a>> {
        let token = self.peek();
        if self.is_done() || super::lexer::stands_alone(token.text.as_bytes()[0]) {
            return Err(self.expected(what));
        }
        self.rest = &self.rest[1..];
        Ok(token)
    }

    /// The next token, if it is a number of this type.
    pub fn number<T: std::str::FromStr>(&mut self) -> Option<T> {
        let number = self.rest.first()?.text.parse().ok()?;
        self.rest = &self.rest[1..];
        Some(number)
    }

    /// The tokens before the first one outside parentheses that passes the test, or else all.
    pub fn until(&mut self, is_stop: impl Fn(&str) -> bool) -> &'s [Token<'a>] {
        let mut depth = 0;
        let stop = self.rest.iter().position(|token| {
            let stops = depth == 0 && is_stop(token.text);
            depth += token.nesting();
            stops
        });
        let before;
        (before, self.rest) = self.rest.split_at(stop.unwrap_or(self.rest.len()));
        before
    }

    /// The tokens inside a pair of parentheses.
    pub fn group(&mut self) -> Result<&'s [Token<'a>]> {
        self.expect("(")?;
        let inside = self.until(|text| text == ")");
        self.expect(")").map(|()| inside)
    }

    pub fn finish(&self) -> Result<()> {
        if self.is_done() { Ok(()) } else { Err(self.expected("a period")) }
    }

    pub fn expected(&self, what: &str) -> Error {
        Error::at(self.peek().span(), format!("expected {what}, found `{}`", self.peek().text))
    }
}
