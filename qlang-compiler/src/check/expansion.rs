//! Copies the body of an item into the place where it is used.
//!
//! A checked variable is a position in the scope, not a name. The copy's own variables get
//! positions after all those of its new context, so neither side can capture the other's.

use rewrite_core::{Op, Span};

use super::Result;
use super::translation::Target;
use crate::checked::{
    Condition, ConditionKind, Fresh, Pattern, Query, QueryKind, Role, Term, TermKind, Variable,
    Vocabulary,
};
use crate::{Diagnostic, limits};

/// A long literal or name is copied whole, so it counts as several symbols.
const BYTES_PER_SYMBOL: usize = 32;

/// One use of an item.
pub struct Expansion<'a> {
    vocabulary: &'a Vocabulary,
    parameters: &'a [Variable],
    /// What each variable in the item's own scope has become.
    values: Vec<Term>,
    /// How many variables are in scope in the copy.
    in_scope: usize,
    budget: Budget<'a>,
}

/// Counts the symbols that a file's uses of items, `yields` and views expand to, and enforces the
/// [`limits`] on them.
pub struct Budget<'a> {
    spent: &'a mut usize,
    depth: u32,
    /// What is being expanded.
    span: Span,
}

impl<'a> Expansion<'a> {
    pub fn new(
        vocabulary: &'a Vocabulary,
        parameters: &'a [Variable],
        values: Vec<Term>,
        in_scope: usize,
        budget: Budget<'a>,
    ) -> Self {
        Self { vocabulary, parameters, values, in_scope, budget }
    }

    pub fn condition(&mut self, condition: &Condition) -> Result<Condition> {
        self.budget.enter(self.in_scope)?;
        let span = condition.span;
        let kind = match &condition.kind {
            ConditionKind::False => ConditionKind::False,
            ConditionKind::Bool(test) => ConditionKind::Bool(self.term(test)?),
            ConditionKind::Not(operand) => ConditionKind::Not(Box::new(self.condition(operand)?)),
            ConditionKind::Or(left, right) => {
                ConditionKind::Or(Box::new(self.condition(left)?), Box::new(self.condition(right)?))
            }
            ConditionKind::Exists(pattern, body) => {
                self.quantifier(pattern, span, |inner| inner.condition(body))?.kind
            }
        };
        self.budget.leave();
        Ok(Condition { kind, span })
    }

    pub fn query(&mut self, query: &Query) -> Result<Query> {
        self.budget.enter(self.in_scope)?;
        let span = query.span;
        let copy = match &query.kind {
            QueryKind::Empty => Query { kind: QueryKind::Empty, span },
            QueryKind::Ok => Query { kind: QueryKind::Ok, span },
            QueryKind::Fact(fact) => Query { kind: QueryKind::Fact(self.term(fact)?), span },
            QueryKind::Union(left, right) => {
                Query::union(self.query(left)?, self.query(right)?, span)
            }
            QueryKind::Guard(test, body) => {
                Query::guard(self.condition(test)?, self.query(body)?, span)
            }
            QueryKind::From(pattern, body) => {
                self.quantifier(pattern, span, |inner| inner.query(body))?
            }
        };
        self.budget.leave();
        Ok(copy)
    }

    fn term(&mut self, term: &Term) -> Result<Term> {
        self.budget.substitute(term, &self.values)
    }

    fn quantifier<T: Target>(
        &mut self,
        pattern: &Pattern,
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (known, outer) = (self.values.len(), self.in_scope);
        let mut copy = Pattern::default();
        for variable in &pattern.binds {
            let value = self.bind(variable, &mut copy);
            self.values.push(value);
        }
        let moved = |fresh: &Fresh| Fresh { variable: fresh.variable - known + outer, ..*fresh };
        copy.fresh = pattern.fresh.iter().map(moved).collect();

        let (mut matched, mut tests) = (self.values.clone(), Vec::new());
        for (position, parameter) in self.parameters.iter().enumerate() {
            let is_it = |term: &Term| matches!(term.kind, TermKind::Variable(at) if at == position);
            if self.computes(&matched[position]) && pattern.facts().any(|fact| fact.any(&is_it)) {
                self.require_testable(pattern, parameter, &matched[position])?;
                let variable = self.bind(parameter, &mut copy);
                let argument = std::mem::replace(&mut matched[position], variable.clone());
                let kind = TermKind::Builtin(Op::EQ, vec![variable, self.budget.copy(&argument)?]);
                tests.push(Term { kind, span: argument.span });
            }
        }
        let mut facts = |facts: &[Term]| -> Result<_> {
            facts.iter().map(|fact| self.budget.substitute(fact, &matched)).collect()
        };
        (copy.once, copy.keep) = (facts(&pattern.once)?, facts(&pattern.keep)?);
        copy.take = facts(&pattern.take)?;

        let body = body(self)?;
        self.values.truncate(known);
        self.in_scope = outer;
        let body = tests.into_iter().fold(body, |body, test| T::test(test, body, span));
        Ok(T::over(copy, body, span))
    }

    fn bind(&mut self, variable: &Variable, pattern: &mut Pattern) -> Term {
        self.budget.spend(variable.name.as_ref().map_or(0, String::len) / BYTES_PER_SYMBOL);
        pattern.binds.push(variable.clone());
        self.in_scope += 1;
        Term { kind: TermKind::Variable(self.in_scope - 1), span: variable.span }
    }

    /// Whether a value cannot be written in a pattern.
    fn computes(&self, value: &Term) -> bool {
        value.any(&|part| match part.kind {
            TermKind::Apply(op, _) => self.vocabulary[op].role == Role::Function,
            TermKind::Builtin(op, _) => !matches!(op, Op::SUCC | Op::TRUE | Op::FALSE),
            _ => false,
        })
    }

    /// A pattern cannot hold a computed argument such as `n + 1`, so the copy matches a new
    /// variable and tests it afterwards. That means the same only if a match that fails the test
    /// uses up no fact that another match needs, which holds for a pattern of one fact without
    /// axioms.
    fn require_testable(
        &self,
        pattern: &Pattern,
        parameter: &Variable,
        value: &Term,
    ) -> Result<()> {
        let has_axioms = |term: &Term| matches!(term.kind, TermKind::Apply(op, _) if self.vocabulary[op].has_axioms());
        let facts: Vec<_> = pattern.facts().collect();
        if facts.len() == 1 && !facts[0].any(&has_axioms) {
            return Ok(());
        }
        let name = parameter.name.as_deref().unwrap_or("_");
        Err(Diagnostic::error(value.span, "this argument is computed, but ends up in a pattern")
            .with_related(parameter.span, format!("`{name}` is matched against facts"))
            .with_hint(
                "pass a variable, a literal, `s(n)` or a constructor; \
                 only a pattern of one fact, without `comm`, `assoc` or `id`, takes a computed value",
            ))
    }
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

    pub fn copy(&mut self, term: &Term) -> Result<Term> {
        self.substitute(term, &[])
    }

    /// A copy of `term` with `values` in the places of the first variables.
    pub fn substitute(&mut self, term: &Term, values: &[Term]) -> Result<Term> {
        match &term.kind {
            TermKind::Text(text) => self.spend(text.len() / BYTES_PER_SYMBOL),
            TermKind::Integer(value) => self.spend(value.bits() as usize / 8 / BYTES_PER_SYMBOL),
            _ => {}
        }
        self.enter(0)?;
        let mut arguments = || -> Result<_> {
            term.arguments().iter().map(|argument| self.substitute(argument, values)).collect()
        };
        let (kind, span) = match &term.kind {
            TermKind::Apply(op, _) => (TermKind::Apply(*op, arguments()?), term.span),
            TermKind::Builtin(op, _) => (TermKind::Builtin(*op, arguments()?), term.span),
            &TermKind::Variable(at) if at < values.len() => {
                (self.copy(&values[at])?.kind, values[at].span)
            }
            leaf => (leaf.clone(), term.span),
        };
        self.leave();
        Ok(Term { kind, span })
    }
}
