//! What a pattern has besides facts: ranges and `where`. And `let`, which is a range of one value.

use rewrite_core::{Op, Span};

use super::{Checker, Result, names};
use crate::Diagnostic;
use crate::checked::{Node, Pattern, Range, SortId, Term, Values};
use crate::syntax::tree::{Expr, ExprKind, Let, Name};

/// A range whose variable is in scope, and whose bounds are yet to be checked.
pub struct Pending<'e> {
    variable: Term,
    /// Whether something else binds the variable, so that the range only tests it.
    is_test: bool,
    /// Where the variable that the range binds is. For a test that is a hidden one, or else the test
    /// becomes part of the `where`.
    bound_at: Option<usize>,
    parts: &'e [Expr<'e>],
    span: Span,
}

impl Checker<'_> {
    pub fn bind_ranges<'e>(&mut self, all: &[&'e Expr], outer: usize) -> Result<Vec<Pending<'e>>> {
        let mut pending = Vec::new();
        for (index, range) in all.iter().enumerate() {
            let ExprKind::Range(name, parts) = &range.kind else { continue };
            self.require_undeclared(*name)?;
            let sort =
                if let [only] = &parts[..] { self.enumeration(only)?.0 } else { SortId::INT };
            let (known, variable) =
                (self.position_in_scope(name.text), self.variable(*name, sort, outer)?);
            if let Some(position) = known {
                self.require(&variable, self.scope[position].sort, sort)?;
            }
            let is_test = known.is_some();
            // A `where` comes after the bounds of later ranges, which this test may protect from an
            // error, and it sees what the earlier rounds of a loop have deleted.
            let cannot_wait = index + 1 < all.len() || parts.iter().any(|it| self.may_read(it));
            let bound_at = match is_test {
                false => Some(self.scope.len() - 1),
                true if parts.len() == 2 && cannot_wait => {
                    Some(self.bind(Name { text: "_", ..*name }, SortId::NAT)?)
                }
                true => None,
            };
            pending.push(Pending { variable, is_test, bound_at, parts, span: range.span });
        }
        Ok(pending)
    }

    /// Whether an expression might look at the database.
    fn may_read(&self, expr: &Expr) -> bool {
        expr.descendants().any(|part| {
            matches!(
                part.kind,
                ExprKind::Comprehension(_) | ExprKind::Quantified(..) | ExprKind::Yields(_)
            ) || self.item_in_value(part).is_some()
        })
    }

    pub fn check_ranges(
        &mut self,
        all: Vec<Pending>,
        pattern: &mut Pattern,
        outer: usize,
    ) -> Result<()> {
        for Pending { variable, is_test, bound_at, parts, span } in all {
            let values = match parts {
                [low, high] => {
                    let known = bound_at.unwrap_or(self.scope.len() - pattern.fresh.len());
                    let ((low, sort), (high, _)) =
                        (self.bound(low, known)?, self.bound(high, known)?);
                    if is_test {
                        let sides = [[low, variable.clone()], [variable, high]];
                        let tests = sides.map(|sides| Term::builtin(Op::LE, sides, span));
                        let test = Term::builtin(Op::AND, tests, span);
                        if bound_at.is_none() {
                            pattern.filter = Some(test.after(pattern.filter.take()));
                            continue;
                        }
                        one_value_if(test)
                    } else {
                        bound_at.into_iter().for_each(|at| self.scope[at].sort = sort);
                        Values::Between(Box::new([low, high]))
                    }
                }
                _ => Values::Among(self.enumeration(&parts[0])?.1),
            };
            pattern.ranges.extend(bound_at.map(|at| Range { bind: at - outer, values, span }));
        }
        Ok(())
    }

    /// Checks a `where`, before which only the first `known` variables have values.
    pub fn filter(&mut self, expr: &Expr, known: usize) -> Result<Term> {
        let condition = self.condition(expr)?;
        let test = self.as_term(condition)?;
        self.require_known(&test, known)?;
        Ok(test)
    }

    /// Checks a `let`, then whatever `body` checks with its variable in scope.
    pub fn under_let<T>(
        &mut self,
        written: &Let,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Pattern, T)> {
        let name = written.name;
        self.require_undeclared(name)?;
        if let Some(position) = self.position_in_scope(name.text) {
            return Err(Diagnostic::error(
                name.span,
                format!("`{}` already has a value", name.text),
            )
            .with_related(self.scope[position].span, "bound here")
            .with_hint(format!(
                "a variable never changes; use a new name, such as `{}'`",
                name.text
            )));
        }
        // Like all the terms of a pattern, the value has the variable in its scope, but not by name.
        self.bind(Name { text: "_", ..name }, SortId::BOOL)?;
        let (value, sort) = match written.sort.map(|sort| names::sort(self.vocabulary, sort)) {
            Some(sort) => sort.and_then(|sort| Ok((self.term(&written.value, sort)?, sort)))?,
            None => self.infer(&written.value, None)?,
        };
        self.scope.pop();
        self.bind(name, sort)?;
        let body = body(self)?;
        Ok((Pattern::binding(self.scope.pop().expect("it was just bound"), value), body))
    }

    fn bound(&mut self, expr: &Expr, known: usize) -> Result<(Term, SortId)> {
        let (bound, sort) = self.infer(expr, Some(SortId::INT))?;
        self.require(&bound, sort, SortId::INT)?;
        self.require_known(&bound, known)?;
        Ok((bound, sort))
    }

    fn require_known(&self, term: &Term, known: usize) -> Result<()> {
        let unknown = known..self.scope.len();
        let Some(position) = Node::Term(term).variables().find(|at| unknown.contains(at)) else {
            return Ok(());
        };
        let variable = &self.scope[position];
        let name = variable.name.as_deref().unwrap_or("_");
        Err(Diagnostic::error(term.span, format!("`{name}` has no value yet"))
            .with_related(variable.span, "bound here")
            .with_hint("a range can use the variables to its left, and fresh values come last"))
    }

    /// The sort after `in`, and its values.
    fn enumeration(&self, expr: &Expr) -> Result<(SortId, Vec<Term>)> {
        let hint = "a range is `n in 1..3`, or `s in Stage` for an `enum` or `Bool`";
        let ExprKind::Apply(name, None) = expr.kind else {
            return Err(Diagnostic::error(expr.span, "expected a range").with_hint(hint));
        };
        let sort = names::sort(self.vocabulary, name)?;
        let Some(values) = self.vocabulary.enumerated(sort) else {
            let hint = match self.vocabulary[sort].nominal {
                true => format!("keep the values in facts, and match those: `[{}(x)]`", name.text),
                false => hint.into(),
            };
            let message = format!("the values of `{}` cannot be listed", name.text);
            return Err(Diagnostic::error(expr.span, message).with_hint(hint));
        };
        Ok((sort, values.into_iter().map(|kind| Term { kind, span: expr.span }).collect()))
    }
}

/// `1..(if test then 1 else 0)`
fn one_value_if(test: Term) -> Values {
    let span = test.span;
    let last = Term::builtin(Op::IF, [test, Term::integer(1, span), Term::integer(0, span)], span);
    Values::Between(Box::new([Term::integer(1, span), last]))
}
