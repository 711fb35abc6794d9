//! Terms over the model's vocabulary: values, facts, expressions and the facts of patterns.

use num_bigint::BigInt;
use rewrite_core::{Op, Span};

use super::{OperatorId, SortId};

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
}

impl Term {
    pub fn arguments(&self) -> &[Term] {
        match &self.kind {
            TermKind::Apply(_, arguments) | TermKind::Builtin(_, arguments) => arguments,
            _ => &[],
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
        test(self) || self.arguments().iter().any(|argument| argument.any(test))
    }
}

/// The `n` of the value `Sort#n` that a text stands for. `007` is not `7`, so it has none.
pub fn nominal_number(text: &str) -> Option<u64> {
    let is_plain = text == "0" || text.starts_with(|first| matches!(first, '1'..='9'));
    is_plain.then(|| text.parse().ok()).flatten().map(i64::unsigned_abs)
}
