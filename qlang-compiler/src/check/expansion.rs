//! Copies the body of an item into the place where it is used.
//!
//! A checked variable is a position in the scope, not a name. The copy's own variables get
//! positions after all those of its new context, so neither side can capture the other's.

use rewrite_core::{Op, Span};

use super::Result;
use super::budget::Budget;
use crate::checked::{
    Condition, ConditionKind, Pattern, Query, QueryKind, Target, Term, TermKind, Variable,
    Vocabulary,
};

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
            ConditionKind::If(parts) => {
                let [test, yes, no] = parts.each_ref().map(|part| self.condition(part));
                ConditionKind::If(Box::new([test?, yes?, no?]))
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
            QueryKind::If(test, branches) => {
                let test = self.condition(test)?;
                let branches = Box::new([self.query(&branches[0])?, self.query(&branches[1])?]);
                Query { kind: QueryKind::If(test, branches), span }
            }
        };
        self.budget.leave();
        Ok(copy)
    }

    fn term(&mut self, term: &Term) -> Result<Term> {
        self.budget.substitute(term, &self.values, self.in_scope)
    }

    fn quantifier<T: Target>(
        &mut self,
        pattern: &Pattern,
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (known, outer) = (self.values.len(), self.in_scope);
        self.values.extend(self.budget.renumbered(&pattern.binds, outer));
        self.in_scope += pattern.binds.len();

        let (mut matched, mut tests, mut extra) = (self.values.clone(), Vec::new(), Vec::new());
        for (position, parameter) in self.parameters.iter().enumerate() {
            if self.vocabulary.computes(&matched[position]) && matches_variable(pattern, position) {
                let variable = Term::variable(self.in_scope, parameter.span);
                let argument = std::mem::replace(&mut matched[position], variable.clone());
                let sides = [variable, self.budget.substitute(&argument, &[], self.in_scope)?];
                tests.push(Term::builtin(Op::EQ, sides, argument.span));
                extra.push(parameter.clone());
                self.in_scope += 1;
            }
        }
        let mut copy = self.budget.pattern(pattern, &matched, outer)?;
        copy.binds.extend(extra);

        let body = body(self)?;
        self.values.truncate(known);
        self.in_scope = outer;
        let body = tests.into_iter().fold(body, |body, test| T::test(test, body, span));
        Ok(T::over(copy, body, span))
    }
}

/// Whether a computed argument, such as `n + 1`, can stand for the variable at `position`.
///
/// A pattern cannot hold such an argument, so the copy matches a new variable and tests it
/// afterwards. That means the same only if a match that fails the test uses up no fact that another
/// match needs, which holds for a pattern that is one `once` fact without axioms.
pub fn takes_computed(pattern: &Pattern, position: usize, vocabulary: &Vocabulary) -> bool {
    !matches_variable(pattern, position)
        || (pattern.is_core()
            && (pattern.facts().count(), pattern.fresh.len()) == (1, 0)
            && matches!(&pattern.once[..], [only] if !vocabulary.has_axioms(only)))
}

fn matches_variable(pattern: &Pattern, position: usize) -> bool {
    let is_it = |term: &Term| matches!(term.kind, TermKind::Variable(at) if at == position);
    pattern.facts().any(|fact| fact.any(&is_it))
}
