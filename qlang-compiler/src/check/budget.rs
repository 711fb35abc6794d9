//! Copies terms, and counts what all the copies of a file add up to.

use rewrite_core::Span;

use super::Result;
use crate::checked::{
    Aggregate, Fold, Fresh, Pattern, Range, Start, Term, TermKind, Values, Variable,
};
use crate::{Diagnostic, limits};

/// A long literal or name is copied whole, so it counts as several symbols.
const BYTES_PER_SYMBOL: usize = 32;

/// Counts the symbols that a file's uses of items, `yields` and views expand to, and enforces the
/// [`limits`] on them.
pub struct Budget<'a> {
    spent: &'a mut usize,
    depth: u32,
    /// What is being expanded.
    span: Span,
}

impl<'a> Budget<'a> {
    pub fn new(spent: &'a mut usize, span: Span) -> Self {
        Self { spent, depth: 0, span }
    }

    /// Counts a node and the `variables` that its frames carry, and goes one level deeper. Fails
    /// once a limit is passed.
    pub fn enter(&mut self, variables: usize) -> Result<()> {
        *self.spent += 1 + variables;
        self.depth += 1;
        let excess = if *self.spent > limits::EXPANSION {
            format!("takes the file's expansions over {} symbols", limits::EXPANSION)
        } else if self.depth > limits::NESTING {
            format!("is nested more than {} levels deep", limits::NESTING)
        } else if variables > limits::VARIABLES {
            format!("has more than {} variables in scope", limits::VARIABLES)
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(self.span, format!("once expanded, this {excess}")).with_hint(
            "every use of an item is a full copy of it; store a shared result as facts instead",
        ))
    }

    /// Counts more symbols. The next [`enter`](Self::enter) reports it if they pass the limit.
    pub fn spend(&mut self, symbols: usize) {
        *self.spent += symbols;
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// A copy of a term that has `outer` variables in scope, for a place with `in_scope` of them.
    pub fn copy(&mut self, term: &Term, outer: usize, in_scope: usize) -> Result<Term> {
        let same = (0..outer).map(|position| Term::variable(position, term.span));
        match term.any(&|part| matches!(part.kind, TermKind::Fold(_))) {
            true => self.substitute(term, &same.collect::<Vec<_>>(), in_scope),
            false => self.substitute(term, &[], in_scope),
        }
    }

    /// A copy of `term` with `values` for the variables in its scope, for a place with `in_scope`
    /// variables. No value may hold a fold.
    pub fn substitute(&mut self, term: &Term, values: &[Term], in_scope: usize) -> Result<Term> {
        match &term.kind {
            TermKind::Text(text) => self.spend(text.len() / BYTES_PER_SYMBOL),
            TermKind::Integer(value) => self.spend(value.bits() as usize / 8 / BYTES_PER_SYMBOL),
            _ => {}
        }
        self.enter(0)?;
        let mut arguments = || self.all(term.arguments(), values, in_scope);
        let (kind, span) = match &term.kind {
            TermKind::Apply(op, _) => (TermKind::Apply(*op, arguments()?), term.span),
            TermKind::Builtin(op, _) => (TermKind::Builtin(*op, arguments()?), term.span),
            TermKind::Fold(fold) => (self.fold(fold, values, in_scope)?, term.span),
            &TermKind::Variable(at) if at < values.len() => {
                (self.substitute(&values[at], &[], in_scope)?.kind, values[at].span)
            }
            leaf => (leaf.clone(), term.span),
        };
        self.leave();
        Ok(Term { kind, span })
    }

    /// The values of the variables that a pattern binds, in a copy with `outer` variables around it.
    pub fn renumbered(&mut self, binds: &[Variable], outer: usize) -> Vec<Term> {
        let names = binds.iter().filter_map(|variable| variable.name.as_ref());
        self.spend(names.map(|name| name.len() / BYTES_PER_SYMBOL).sum());
        (outer..).zip(binds).map(|(at, variable)| Term::variable(at, variable.span)).collect()
    }

    /// A copy of a pattern, given the `values` of all the variables in the scope of its body.
    pub fn pattern(&mut self, pattern: &Pattern, values: &[Term], outer: usize) -> Result<Pattern> {
        let (known, inner) = (values.len() - pattern.binds.len(), outer + pattern.binds.len());
        let mut all = |terms: &[Term]| self.all(terms, values, inner);
        let mut ranges = Vec::new();
        for range in &pattern.ranges {
            let terms = all(range.values.terms())?;
            let values = match range.values {
                Values::Between(_) => Values::Between(terms.try_into().expect("two bounds")),
                Values::Among(_) => Values::Among(terms),
            };
            ranges.push(Range { values, ..*range });
        }
        let moved = |fresh: &Fresh| Fresh { variable: fresh.variable - known + outer, ..*fresh };
        Ok(Pattern {
            once: all(&pattern.once)?,
            keep: all(&pattern.keep)?,
            take: all(&pattern.take)?,
            filter: all(pattern.filter.as_slice())?.pop(),
            fresh: pattern.fresh.iter().map(moved).collect(),
            binds: pattern.binds.clone(),
            ranges,
            ..*pattern
        })
    }

    fn fold(&mut self, fold: &Fold, values: &[Term], outer: usize) -> Result<TermKind> {
        let inner = outer + fold.pattern.binds.len();
        self.enter(inner)?;
        let values = [values, &self.renumbered(&fold.pattern.binds, outer)].concat();
        let pattern = self.pattern(&fold.pattern, &values, outer)?;
        let mut copy = |term| self.substitute(term, &values, inner);
        let aggregate = fold.aggregate.as_ref().map(|aggregate| {
            let start = match &aggregate.start {
                Start::First(Some((default, sort))) => Start::First(Some((copy(default)?, *sort))),
                other => other.clone(),
            };
            let (value, combine) = (copy(&aggregate.value)?, aggregate.combine.clone());
            Ok::<_, Diagnostic>(Aggregate { value, combine, start, ..*aggregate })
        });
        let aggregate = aggregate.transpose()?;
        self.leave();
        Ok(TermKind::Fold(Box::new(Fold { pattern, aggregate })))
    }

    fn all(&mut self, terms: &[Term], values: &[Term], in_scope: usize) -> Result<Vec<Term>> {
        terms.iter().map(|term| self.substitute(term, values, in_scope)).collect()
    }
}
