//! Reading a value as it is printed, without a model.

use std::iter::Peekable;
use std::ops::Range;

use logos::{Logos, SpannedIter};

use super::literal;
use super::token::Token;

/// What a value is, or a value inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValuePart {
    /// `true` or `false`.
    Bool,
    /// A whole number.
    Integer,
    /// A number with a fraction.
    Decimal,
    /// A string, with its escapes replaced.
    String(String),
    /// `Order#3` or `Order#"a-17"`. The next part is the number or the string.
    Nominal,
    /// A name. The next parts are its arguments, if it has any.
    Constructed,
    /// `date("2024-03-01")` inside another value. The next part is the string.
    Date,
    /// `null` inside another value.
    Null,
}

type Parts = Vec<(ValuePart, Range<usize>)>;

struct Parser<'s> {
    tokens: Peekable<SpannedIter<'s, Token<'s>>>,
    parts: Parts,
}

/// Takes a printed value apart: the value itself and then each value inside it, from left to right,
/// with the bytes of `text` that it covers. None if the text is not one value.
///
/// No name needs to be declared, so this also reads a fact that an earlier version of a model had.
/// It does not recurse, and has none of the [`limits`](crate::limits).
pub fn parse_value(text: &str) -> Option<Vec<(ValuePart, Range<usize>)>> {
    let mut parser = Parser { tokens: Token::lexer(text).spanned().peekable(), parts: Vec::new() };
    // The positions in `parts` of the values whose closing parenthesis is still to come.
    let mut unclosed = Vec::new();
    loop {
        let position = parser.parts.len();
        parser.head()?;
        let is_name = parser.parts[position].0 == ValuePart::Constructed;
        if is_name && parser.accept(Token::OpenParen).is_some() {
            unclosed.push(position);
            continue;
        }
        while let Some(bytes) = parser.accept(Token::CloseParen) {
            parser.parts[unclosed.pop()?].1.end = bytes.end;
        }
        if unclosed.is_empty() {
            mark_dates_and_nulls(&mut parser.parts[1..], text);
            return parser.tokens.next().is_none().then_some(parser.parts);
        }
        parser.accept(Token::Comma)?;
    }
}

impl<'s> Parser<'s> {
    /// Reads a value up to its arguments.
    fn head(&mut self) -> Option<()> {
        let minus = self.accept(Token::Minus);
        let (token, bytes) = self.next()?;
        match (token, minus) {
            (Token::Digits(_) | Token::Decimal(_), Some(minus)) => {
                self.parts.push((literal_part(token)?, minus.start..bytes.end));
            }
            (_, Some(_)) => return None,
            (Token::Name(_), _) if self.accept(Token::Hash).is_some() => {
                let fits = |(token, _): &_| matches!(token, Token::Digits(_) | Token::Text(_));
                let (token, after) = self.next().filter(fits)?;
                self.parts.push((ValuePart::Nominal, bytes.start..after.end));
                self.parts.push((literal_part(token)?, after));
            }
            (Token::Name(_), _) => self.parts.push((ValuePart::Constructed, bytes)),
            _ => self.parts.push((literal_part(token)?, bytes)),
        }
        Some(())
    }

    fn next(&mut self) -> Option<(Token<'s>, Range<usize>)> {
        let (token, bytes) = self.tokens.next()?;
        Some((token.ok()?, bytes))
    }

    fn accept(&mut self, wanted: Token<'s>) -> Option<Range<usize>> {
        self.tokens.next_if(|(token, _)| *token == Ok(wanted)).map(|(_, bytes)| bytes)
    }
}

/// A model may declare these names itself, but its text does not show that.
fn mark_dates_and_nulls(parts: &mut [(ValuePart, Range<usize>)], text: &str) {
    for (part, bytes) in parts {
        let written = &text[bytes.clone()];
        let day = written.strip_prefix("date(\"").and_then(|rest| rest.strip_suffix("\")"));
        if written == "null" {
            *part = ValuePart::Null;
        } else if day.is_some_and(|day| day.parse::<jiff::civil::Date>().is_ok()) {
            *part = ValuePart::Date;
        }
    }
}

fn literal_part(token: Token) -> Option<ValuePart> {
    match token {
        Token::True | Token::False => Some(ValuePart::Bool),
        Token::Digits(_) => Some(ValuePart::Integer),
        Token::Decimal(_) => Some(ValuePart::Decimal),
        Token::Text(written) => {
            literal::string(written, (0..written.len()).into()).ok().map(ValuePart::String)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::{ValuePart, parse_value};

    #[test]
    fn a_value_is_taken_apart_from_left_to_right() {
        let text = r#"f(g(-1.5, a), Id#7, "x\", (", true)"#;
        let parts = parse_value(text).unwrap().into_iter();
        assert_eq!(
            parts.map(|(part, bytes)| (part, &text[bytes])).collect::<Vec<_>>(),
            [
                (ValuePart::Constructed, text),
                (ValuePart::Constructed, "g(-1.5, a)"),
                (ValuePart::Decimal, "-1.5"),
                (ValuePart::Constructed, "a"),
                (ValuePart::Nominal, "Id#7"),
                (ValuePart::Integer, "7"),
                (ValuePart::String("x\", (".into()), r#""x\", (""#),
                (ValuePart::Bool, "true"),
            ]
        );
    }

    #[test]
    fn anything_but_one_value_is_refused() {
        for text in ["", "f(", "f()", "f(1))", "f(1,)", "1 2", "a, b", "1(2)", "-a", "Id#", "1 + 1"]
        {
            assert_eq!(parse_value(text), None, "{text}");
        }
    }
}
