//! What a quantifier, a loop or an aggregate ranges over.

use rewrite_core::Span;

use super::{SortId, Term, TermKind, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modality {
    Once,
    Keep,
    Take,
    Fresh,
}

/// All its terms are in the scope of its body.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub once: Vec<Term>,
    pub keep: Vec<Term>,
    pub take: Vec<Term>,
    pub ranges: Vec<Range>,
    pub fresh: Vec<Fresh>,
    /// The `where`, as a `Bool` term.
    pub filter: Option<Term>,
    /// The variables that it adds to the scope, the paper's w⃗: those of its facts in the order of
    /// the source, then those of its ranges, then the fresh ones.
    pub binds: Vec<Variable>,
    /// Its groups.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternKind {
    /// The paper's: each round uses up some facts.
    Marked,
    /// One round for every match. Its facts are all in `keep`.
    Plain,
    /// `let`: a plain pattern with one range, of one value.
    Let,
    /// One fact of a plain pattern, as a marked loop inside those of the facts before it.
    Nested,
}

/// `n in 1..k` or `s in Stage`
#[derive(Clone, Debug)]
pub struct Range {
    /// A position in [`Pattern::binds`].
    pub bind: usize,
    pub values: Values,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Values {
    Between(Box<[Term; 2]>),
    Among(Vec<Term>),
}

#[derive(Clone, Copy, Debug)]
pub struct Fresh {
    /// A position in the scope of the body.
    pub variable: usize,
    pub sort: SortId,
}

impl Pattern {
    pub fn new(kind: PatternKind, span: Span) -> Self {
        let (once, keep, take, ranges, fresh, filter, binds) = Default::default();
        Self { kind, once, keep, take, ranges, fresh, filter, binds, span }
    }

    /// `let variable = value`
    pub fn binding(variable: Variable, value: Term) -> Self {
        let span = variable.span;
        let ranges = vec![Range { bind: 0, values: Values::Among(vec![value]), span }];
        Self { ranges, binds: vec![variable], ..Self::new(PatternKind::Let, span) }
    }

    /// The value, if this is a `let`.
    pub fn bound_value(&self) -> Option<&Term> {
        self.ranges.first().filter(|_| self.kind == PatternKind::Let)?.values.terms().first()
    }

    pub fn facts(&self) -> impl Iterator<Item = &Term> {
        self.keep.iter().chain(&self.once).chain(&self.take)
    }

    /// The terms that are evaluated rather than matched: the ranges and the `where`.
    pub fn expressions(&self) -> impl Iterator<Item = &Term> {
        self.ranges.iter().flat_map(|range| range.values.terms()).chain(&self.filter)
    }

    /// Whether it has the `#` of a `choose`, and so has one round at most.
    pub fn is_choice(&self) -> bool {
        self.once.iter().any(|fact| matches!(fact.kind, TermKind::Choice))
    }

    /// Whether the paper could have written it.
    pub fn is_core(&self) -> bool {
        self.kind == PatternKind::Marked && self.ranges.is_empty() && self.filter.is_none()
    }
}

impl Values {
    pub fn terms(&self) -> &[Term] {
        match self {
            Self::Between(bounds) => &bounds[..],
            Self::Among(values) => values,
        }
    }
}
