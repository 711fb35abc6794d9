//! Terms over the model's vocabulary: values, facts, expressions and the facts of patterns.

use num_bigint::BigInt;
use rewrite_core::{Op, Span};

use super::{Node, OperatorId, Pattern, SortId, Vocabulary};

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    /// A position in the list of the variables in scope, outermost first.
    Variable(usize),
    Apply(OperatorId, Vec<Term>),
    Builtin(Op, Vec<Term>),
    Integer(BigInt),
    Text(String),
    /// `Offer#3`
    Nominal(SortId, u64),
    /// The built-in fact `#`.
    Choice,
    Fold(Box<Fold>),
}

/// A value that is computed from all the matches of a plain pattern.
///
/// Its variables follow those in scope where it stands, so it must be renumbered when it is moved.
#[derive(Clone, Debug)]
pub struct Fold {
    pub pattern: Pattern,
    /// Without one, the value is whether there is a match.
    pub aggregate: Option<Aggregate>,
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    /// `count`, `sum`, `min` or `max`
    pub name: &'static str,
    /// What each match contributes.
    pub value: Term,
    pub sort: SortId,
    /// The new result, in a scope of its own: the result so far, and one more value.
    pub combine: Term,
    pub start: Start,
}

#[derive(Clone, Debug)]
pub enum Start {
    Zero,
    /// The value of the first match. Without a match, the result is the default, of the given sort.
    First(Option<(Term, SortId)>),
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Absent for `_`.
    pub name: Option<String>,
    pub sort: SortId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub variables: Vec<Variable>,
    pub left: Term,
    pub right: Term,
    pub condition: Option<Term>,
    pub otherwise: bool,
    pub author: Author,
}

/// Who wrote an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// The model itself, or the paper's schemas for it.
    Model,
    /// The library of decimals.
    Decimals,
    /// Any other extension of the paper's language.
    Extension,
}

impl Fold {
    /// The terms outside its pattern, which are all in the scope of that.
    pub fn expressions(&self) -> impl Iterator<Item = &Term> {
        self.aggregate.iter().flat_map(|aggregate| {
            let default = match &aggregate.start {
                Start::First(Some((default, _))) => Some(default),
                _ => None,
            };
            std::iter::once(&aggregate.value).chain(default)
        })
    }
}

impl Term {
    pub fn builtin(op: Op, arguments: impl Into<Vec<Term>>, span: Span) -> Self {
        Self { kind: TermKind::Builtin(op, arguments.into()), span }
    }

    pub fn variable(position: usize, span: Span) -> Self {
        Self { kind: TermKind::Variable(position), span }
    }

    pub fn integer(value: impl Into<BigInt>, span: Span) -> Self {
        Self { kind: TermKind::Integer(value.into()), span }
    }

    /// `first and second`, if there is a first.
    pub fn after(self, first: Option<Self>) -> Self {
        let span = self.span;
        first.into_iter().fold(self, |second, first| Self::builtin(Op::AND, [first, second], span))
    }

    pub fn arguments(&self) -> &[Term] {
        match &self.kind {
            TermKind::Apply(_, arguments) | TermKind::Builtin(_, arguments) => arguments,
            _ => &[],
        }
    }

    /// Whether its own operator might raise an error, whatever its arguments do.
    pub fn can_raise_itself(&self, vocabulary: &Vocabulary) -> bool {
        let may_be_zero = |divisor: &Self| match &divisor.kind {
            TermKind::Integer(value) => *value == BigInt::ZERO,
            kind => !matches!(kind, TermKind::Builtin(Op::SUCC, _)),
        };
        match &self.kind {
            TermKind::Builtin(Op::DIV | Op::REM, operands) => may_be_zero(&operands[1]),
            TermKind::Apply(op, operands) => match vocabulary.decimals {
                Some(decimals) if decimals.divide == *op => may_be_zero(&operands[1]),
                _ => vocabulary[*op].can_raise,
            },
            TermKind::Fold(fold) => {
                matches!(fold.aggregate, Some(Aggregate { start: Start::First(None), .. }))
            }
            _ => false,
        }
    }

    /// Makes every part count as written at `span`.
    pub fn move_to(&mut self, span: Span) {
        self.span = span;
        if let TermKind::Apply(_, arguments) | TermKind::Builtin(_, arguments) = &mut self.kind {
            arguments.iter_mut().for_each(|argument| argument.move_to(span));
        }
    }

    /// Whether this term or any term inside it passes the test.
    pub fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        match self.kind {
            TermKind::Fold(_) => Node::Term(self).terms().any(test),
            _ => test(self) || self.arguments().iter().any(|argument| argument.any(test)),
        }
    }
}

/// The `n` of the value `Sort#n` that a text stands for. `007` is not `7`, so it has none.
pub fn nominal_number(text: &str) -> Option<u64> {
    let is_plain = text == "0" || text.starts_with(|first| matches!(first, '1'..='9'));
    is_plain.then(|| text.parse().ok()).flatten().map(i64::unsigned_abs)
}
