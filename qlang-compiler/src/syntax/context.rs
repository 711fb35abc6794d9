//! Finds the words that are keywords only in context, such as `where` and `let`.
//!
//! Any of them may also name a fact or a variable. But one name never follows another, or the end
//! of an operand, so in such a place the word must be the keyword.

use std::collections::VecDeque;

use super::lexer::Spanned;
use super::token::Token;

pub struct Contextual<'s, I> {
    tokens: I,
    ahead: VecDeque<Spanned<'s>>,
    previous: Option<Token<'s>>,
    /// The brackets that are open, outermost first.
    open: Vec<Token<'s>>,
    is_file: bool,
    is_in_equation: bool,
}

impl<'s, I: Iterator<Item = Spanned<'s>>> Contextual<'s, I> {
    pub fn in_file(tokens: I) -> Self {
        Self { is_file: true, ..Self::in_expression(tokens) }
    }

    pub fn in_expression(tokens: I) -> Self {
        let (ahead, previous, open, is_file, is_in_equation) = Default::default();
        Self { tokens, ahead, previous, open, is_file, is_in_equation }
    }

    fn peek(&mut self, distance: usize) -> Option<Token<'s>> {
        while self.ahead.len() <= distance {
            self.ahead.push_back(self.tokens.next()?);
        }
        self.ahead[distance].as_ref().ok().map(|(_, token, _)| *token)
    }

    fn meaning(&mut self, token: Token<'s>) -> Token<'s> {
        let follows_operand = self.previous.is_some_and(ends_operand);
        match token {
            Token::Name("where") if follows_operand => Token::Where,
            Token::Name("in") if follows_operand => Token::In,
            Token::Name("for") if follows_operand => Token::For,
            Token::Name("let") if self.starts_binding() => Token::Let,
            Token::Name(word) => {
                declaration(word).filter(|_| self.starts_declaration()).unwrap_or(token)
            }
            Token::OpenBracket
                if self.is_in_equation && self.open.is_empty() && follows_operand =>
            {
                Token::OpenAttributes
            }
            Token::Ring if self.open.last() == Some(&Token::OpenBracket) => Token::Comma,
            _ => token,
        }
    }

    /// Whether `x =` or `x:` comes next. After `fact let`, that would be `setup =`.
    fn starts_binding(&mut self) -> bool {
        !self.previous.is_some_and(|previous| ends_operand(previous) || previous == Token::Fact)
            && matches!(self.peek(0), Some(Token::Name(_)))
            && matches!(self.peek(1), Some(Token::Equal | Token::Colon))
    }

    fn starts_declaration(&mut self) -> bool {
        let is_possible = match self.previous {
            // A list such as `nominal A, B,` may end with its comma, or go on with this word.
            Some(Token::Comma) => match self.peek(0) {
                Some(Token::Name(next)) => declaration(next).is_none(),
                next => matches!(next, Some(Token::Equal | Token::Text(_))),
            },
            previous => previous.is_none_or(ends_operand),
        };
        self.is_file && self.open.is_empty() && is_possible
    }
}

impl<'s, I: Iterator<Item = Spanned<'s>>> Iterator for Contextual<'s, I> {
    type Item = Spanned<'s>;

    fn next(&mut self) -> Option<Self::Item> {
        let (start, token, end) = match self.ahead.pop_front().or_else(|| self.tokens.next())? {
            Ok(next) => next,
            error => return Some(error),
        };
        let token = self.meaning(token);
        match token {
            Token::OpenParen | Token::OpenBracket | Token::OpenAttributes | Token::OpenBrace => {
                self.open.push(token);
            }
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace => _ = self.open.pop(),
            _ if self.open.is_empty() && opens_declaration(token) => {
                self.is_in_equation = token == Token::Eq;
            }
            _ => {}
        }
        self.previous = Some(token);
        Some(Ok((start, token, end)))
    }
}

fn declaration(word: &str) -> Option<Token<'static>> {
    Some(match word {
        "import" => Token::Import,
        "helper" => Token::Helper,
        "setup" => Token::Setup,
        "final" => Token::Final,
        "constraint" => Token::Constraint,
        _ => return None,
    })
}

fn opens_declaration(token: Token) -> bool {
    use Token::*;
    matches!(token, Nominal | Enum | Sort | Subsort | Const | Ctor | Fun | Eq | Fact | Db | View)
        || matches!(token, Condition | Query | Action | Goal | Invariant)
        || matches!(token, Import | Helper | Setup | Final | Constraint)
}

fn ends_operand(token: Token) -> bool {
    use Token::*;
    matches!(token, Name(_) | Digits(_) | Decimal(_) | Column(_) | Text(_) | Entries)
        || matches!(token, True | False | Empty | Ok | Hash | Question | Bang)
        || matches!(token, CloseParen | CloseBracket | CloseBrace)
}
