//! Maude's tokens: anything between white space and the seven characters that stand alone.

use super::{Error, Result};
use crate::Span;

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    /// What is added to a position in the text to make a span.
    offset: usize,
    at: usize,
    line: usize,
}

/// Whether the character is a token by itself, unless a backquote comes before it.
pub(super) fn stands_alone(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',')
}

/// From the first token to the last, of which there must be one.
pub(super) fn span_of(tokens: &[Token]) -> Span {
    (tokens[0].start..tokens[tokens.len() - 1].span().end).into()
}

pub(super) fn tokens(text: &str, offset: usize) -> Result<Vec<Token<'_>>> {
    let mut lexer = Lexer::new(text, offset);
    std::iter::from_fn(|| lexer.next().transpose()).collect()
}

impl Token<'_> {
    pub fn span(self) -> Span {
        (self.start..self.start + self.text.len()).into()
    }

    /// By how much the token changes the number of open parentheses.
    pub fn nesting(self) -> isize {
        isize::from(self.text == "(") - isize::from(self.text == ")")
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, offset: usize) -> Self {
        Lexer { text, offset, at: 0, line: 1 }
    }

    /// The line of the last token.
    pub fn line(&self) -> usize {
        self.line
    }

    pub fn next(&mut self) -> Result<Option<Token<'a>>> {
        self.skip_blanks()?;
        let (bytes, start) = (self.text.as_bytes(), self.at);
        match bytes.get(start) {
            None => return Ok(None),
            Some(&byte) if stands_alone(byte) => self.at += 1,
            Some(_) => self.skip_word()?,
        }
        Ok(Some(Token { text: &self.text[start..self.at], start: self.offset + start }))
    }

    /// What is left of the line, without a comment: the name of a file.
    pub fn rest_of_line(&mut self) -> &'a str {
        let line = self.text[self.at..].split('\n').next().unwrap_or_default();
        self.at += line.len();
        let comment =
            [" ***", " ---", "\t***", "\t---"].iter().filter_map(|start| line.find(start));
        line[..comment.min().unwrap_or(line.len())].trim()
    }

    fn skip_word(&mut self) -> Result<()> {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.at).filter(|&&b| b > b' ' && !stands_alone(b)) {
            self.at += 1;
            match byte {
                b'`' if bytes.get(self.at).is_some_and(|&next| stands_alone(next)) => self.at += 1,
                b'"' => self.skip_string()?,
                _ => {}
            }
        }
        Ok(())
    }

    fn skip_string(&mut self) -> Result<()> {
        let (bytes, start) = (self.text.as_bytes(), self.at - 1);
        loop {
            match bytes.get(self.at) {
                None | Some(b'\n') => return Err(self.unclosed(start, 1, "string")),
                Some(b'"') => break,
                Some(b'\\') => {
                    self.line += usize::from(bytes.get(self.at + 1) == Some(&b'\n'));
                    self.at += 2;
                }
                Some(_) => self.at += 1,
            }
        }
        self.at += 1;
        Ok(())
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            match self.text.as_bytes()[self.at..] {
                [byte @ ..=b' ', ..] => {
                    self.line += usize::from(byte == b'\n');
                    self.at += 1;
                }
                [b'*', b'*', b'*', ..] | [b'-', b'-', b'-', ..] => self.skip_comment()?,
                _ => return Ok(()),
            }
        }
    }

    /// A comment runs to the end of its line, or to the partner of a parenthesis that opens it.
    fn skip_comment(&mut self) -> Result<()> {
        let rest = &self.text[self.at + 3..];
        if !rest.trim_start_matches([' ', '\t']).starts_with('(') {
            self.at += 3 + rest.find('\n').unwrap_or(rest.len());
            return Ok(());
        }
        let (mut depth, mut previous) = (0, 0);
        for (index, byte) in rest.bytes().enumerate() {
            match byte {
                b'\n' => self.line += 1,
                _ if previous == b'`' => {}
                b'(' => depth += 1,
                b')' if depth == 1 => {
                    self.at += 3 + index + 1;
                    return Ok(());
                }
                b')' => depth -= 1,
                _ => {}
            }
            previous = byte;
        }
        Err(self.unclosed(self.at, 3, "comment"))
    }

    fn unclosed(&self, start: usize, len: usize, what: &str) -> Error {
        let start = self.offset + start;
        Error::at((start..start + len).into(), format!("this {what} is never closed"))
    }
}
