//! The parser of mixfix terms, and of the conditions, statements and commands made of them.
//!
//! The tokens become `input`, which the `chart` reads by the module's `grammar`; `reading` then
//! builds the expressions. Nothing recurses on the depth of a term.

mod chart;
mod corners;
mod grammar;
mod input;
mod reading;

pub(super) use grammar::Grammar;
pub(super) use reading::Reading;

use super::lexer::{Token, span_of};
use super::vocabulary::{Kind, Vocabulary};
use super::{Error, Result, print, sentence};
use crate::Span;
use chart::{Chart, Failure, NONE};
use corners::Corners;
use grammar::Word;
use input::Input;
use reading::Builder;

/// What the input should be.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Term,
    TermOf(Kind),
    Condition,
    Equation,
    ConditionalEquation,
    Rule,
    ConditionalRule,
    Match,
    Search,
}

pub(super) struct Parser<'a> {
    vocabulary: &'a Vocabulary,
    grammar: &'a Grammar,
    corners: Corners,
}

impl<'a> Parser<'a> {
    pub fn new(vocabulary: &'a Vocabulary, grammar: &'a Grammar) -> Self {
        Parser { vocabulary, grammar, corners: Corners::default() }
    }

    /// The only reading of the tokens. `end` is where to point if they stop too early.
    pub fn parse(&mut self, tokens: &[Token], end: Span, goal: Goal) -> Result<Reading> {
        let Parser { vocabulary, grammar, .. } = *self;
        let inputs = &input::classify(tokens, end, vocabulary, grammar);
        let mut chart = Chart::new(vocabulary, grammar, &mut self.corners, inputs);
        let root = chart.fill(Kind::wanted_for(goal)).map_err(|failure| match failure {
            Failure::At(position, before) => {
                no_reading(inputs, position, before, vocabulary).or_at(end)
            }
            Failure::TooAmbiguous => {
                Error::at(span_of(tokens), "this term can be grouped in too many ways to try them")
                    .with_hint(GROUPING_HINT)
            }
        })?;
        let builder = Builder { vocabulary, grammar, inputs, chart: &chart };
        let Some((phrase, fork)) = builder.ambiguity(root) else {
            return builder.build(root, NONE);
        };
        let readings = [builder.build(phrase, NONE)?, builder.build(phrase, fork)?];
        let [first, second] =
            print::readings(vocabulary, readings.map(|it| (it.terms, it.conditions)));
        let item = chart.items[phrase as usize];
        let ends = [item.start, item.end - 1].map(|at| inputs[at as usize].token);
        let problem = format!("this is ambiguous: it reads as `{first}` and as `{second}`");
        Err(Error::at(span_of(&ends), problem).with_hint(GROUPING_HINT))
    }
}

const GROUPING_HINT: &str =
    "add parentheses, name a sort as in `(a).Sort`, or give the operators `prec` and `gather`";

fn no_reading(inputs: &[Input], at: usize, before: Option<Kind>, vocabulary: &Vocabulary) -> Error {
    let Input { token, word, ref literal } = inputs[at];
    let is_sort = vocabulary.sorts.contains_key(token.text.trim_start_matches('.'));
    if word == Word::UNKNOWN && literal.is_none() && !is_sort {
        return unknown(token, inputs[at.saturating_sub(1)].token);
    }
    let after =
        before.and_then(|kind| vocabulary.kind_as_sort(kind)).map_or(String::new(), |kind| {
            format!(" after a term of the kind `{}`", vocabulary.signature.sort_name(kind))
        });
    let hint = match token.text {
        "if" => "a statement with a condition starts with `ceq` or `crl`",
        _ => "check the number and the sorts of the arguments, and the parentheses",
    };
    let error = match word {
        Word::END => Error::new(format!("this cannot end{after}")),
        _ => Error::at(token.span(), format!("`{}` cannot come here{after}", token.text)),
    };
    error.with_hint(hint)
}

fn unknown(token: Token, previous: Token) -> Error {
    let text = token.text;
    let number = text.trim_start_matches('-');
    let is_numeric = number.starts_with(|c: char| c.is_ascii_digit());
    if is_numeric && number.contains('.') && number.parse::<f64>().is_ok() {
        return Error::unsupported(token.span(), "floating-point numbers");
    }
    let hint = match text.as_bytes()[0] {
        b'.' if text.len() == 1 => "start the next command or statement on a new line",
        _ if sentence::is_module_keyword(text) && previous.start < token.start => {
            "end the statement before it with a period"
        }
        b'-' if is_numeric => "negative numbers need `protecting INT .`",
        b'"' => "strings need `protecting STRING .`",
        b'\'' => "quoted identifiers need `protecting QID .`",
        _ if number.bytes().all(|byte| byte.is_ascii_digit()) && is_numeric => {
            "numbers need `protecting NAT .`"
        }
        _ if text.contains(':') => "a variable is written `X:Sort`, with a declared sort",
        _ => "declare it with `op` or `var`; only spaces, commas and brackets separate words",
    };
    Error::at(token.span(), format!("`{text}` is not an operator or a variable")).with_hint(hint)
}
