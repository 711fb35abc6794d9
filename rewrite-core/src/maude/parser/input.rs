//! What each token is to a module: a word of its grammar, a literal, a variable, or several.

use super::grammar::{Grammar, Word};
use crate::maude::lexer::Token;
use crate::maude::vocabulary::{Kind, Vocabulary, literal, natural};
use crate::{Expr, Sort, Span};
use num_bigint::BigInt;

pub(super) struct Input<'a> {
    pub token: Token<'a>,
    pub word: Word,
    /// A literal, or a variable that is written with its sort.
    pub literal: Option<(Expr, Kind)>,
}

/// The input for some tokens, with [`Word::END`] after them.
pub(super) fn classify<'a>(
    mut tokens: &[Token<'a>],
    end: Span,
    vocabulary: &Vocabulary,
    grammar: &Grammar,
) -> Vec<Input<'a>> {
    let mut inputs = Vec::with_capacity(tokens.len() + 1);
    while let Some(&token) = tokens.split_off_first() {
        let mut word = grammar.word(token.text);
        if word == Word::UNKNOWN
            && let Some((name, _)) = iteration(token.text)
        {
            word = grammar.word(name);
        }
        let mut literal = literal(token.text, vocabulary);
        if let Some((name, sort)) = token.text.rsplit_once(':').filter(|(name, _)| !name.is_empty())
        {
            let sort = match sort {
                "" => take_kind(&mut tokens, vocabulary).inspect(|_| word = Word::UNKNOWN),
                _ => vocabulary.sorts.get(sort).copied(),
            };
            literal = literal.or(sort.map(|sort| (Expr::var(name, sort), vocabulary.kind(sort))));
        }
        inputs.push(Input { token, word, literal });
    }
    let token = Token { text: &"."[..usize::from(end.end > end.start)], start: end.start };
    inputs.push(Input { token, word: Word::END, literal: None });
    inputs
}

/// Splits `f^3` into `f^` and the number.
pub(super) fn iteration(text: &str) -> Option<(&str, BigInt)> {
    let (name, count) = text.split_at(text.rfind('^')? + 1);
    Some((name, natural(count)?))
}

/// Takes `[A]` or `[A,B]`, if that is next.
fn take_kind(tokens: &mut &[Token], vocabulary: &Vocabulary) -> Option<Sort> {
    let (mut rest, mut before) = (*tokens, "[");
    while let [mark, sort, after @ ..] = rest
        && mark.text == before
    {
        let sort = *vocabulary.sorts.get(sort.text)?;
        if after.first()?.text == "]" {
            *tokens = &after[1..];
            return Some(vocabulary.signature.kind_of(sort));
        }
        (rest, before) = (after, ",");
    }
    None
}
