//! Queries and actions, and their sugar.

use super::conditions::is_condition;
use super::patterns::{kind_of_loop, require_preserving};
use super::{Checker, Result};
use crate::Diagnostic;
use crate::checked::{Body, ItemKind, PatternKind, Query, QueryKind, SortId, Term, TermKind};
use crate::syntax::tree::{self, Binary, Expr, ExprKind, Quantifier};

impl Checker<'_> {
    pub fn body(&mut self, kind: ItemKind, expr: &Expr) -> Result<Body> {
        Ok(match kind {
            ItemKind::Query => Body::Query(self.query(expr, kind)?),
            ItemKind::Action | ItemKind::Helper | ItemKind::Setup => {
                Body::Action(self.query(expr, ItemKind::Action)?)
            }
            _ => Body::Condition(self.condition(expr)?),
        })
    }

    /// `item` says whether this is in a query or in an action.
    pub fn query(&mut self, expr: &Expr, item: ItemKind) -> Result<Query> {
        if let Some(call) = self.call_unless_fact(expr) {
            return self.used_query(&call, item);
        }
        let kind = match &expr.kind {
            ExprKind::Empty => QueryKind::Empty,
            ExprKind::Ok if item == ItemKind::Action => QueryKind::Ok,
            ExprKind::Ok => {
                return Err(Diagnostic::error(expr.span, "a query cannot use `ok`").with_hint(
                    "`ok` marks an action as successful; a query with no answer is `empty`",
                ));
            }
            ExprKind::Binary(Binary::Union, operands) => QueryKind::Union(
                Box::new(self.query(&operands[0], item)?),
                Box::new(self.query(&operands[1], item)?),
            ),
            ExprKind::Binary(Binary::Guard, operands) => QueryKind::Guard(
                self.condition(&operands[0]).map_err(|error| in_guard(&operands[0], error))?,
                Box::new(self.query(&operands[1], item)?),
            ),
            ExprKind::Quantified(
                which @ (Quantifier::From | Quantifier::Choose),
                pattern,
                Some(body),
            ) => self.iteration(*which, pattern, body, item)?,
            ExprKind::Let(binding) => {
                let (pattern, body) =
                    self.under_let(binding, |it| it.query(&binding.body, item))?;
                QueryKind::From(pattern, Box::new(body))
            }
            ExprKind::If(parts) if !self.is_value(expr) => QueryKind::If(
                self.condition(&parts[0])?,
                Box::new([self.query(&parts[1], item)?, self.query(&parts[2], item)?]),
            ),
            _ if is_condition(expr) => {
                return Err(Diagnostic::error(expr.span, "expected facts, found a condition")
                    .with_hint("a condition guards what follows it, as in `x > 5 => f(x)`"));
            }
            _ => QueryKind::Fact(self.term(expr, SortId::FACT)?),
        };
        Ok(Query { kind, span: expr.span })
    }

    fn iteration(
        &mut self,
        quantifier: Quantifier,
        written: &tree::Pattern,
        body: &Expr,
        item: ItemKind,
    ) -> Result<QueryKind> {
        let kind = match quantifier {
            Quantifier::Choose => {
                require_preserving(written, item).map(|()| PatternKind::Marked)?
            }
            _ => kind_of_loop(written, item)?,
        };
        let (mut pattern, body) = self.under_pattern(written, kind, |it| it.query(body, item))?;
        if quantifier == Quantifier::Choose {
            pattern.once.insert(0, Term { kind: TermKind::Choice, span: pattern.span });
        }
        if kind == PatternKind::Marked && pattern.once.is_empty() && !body.is_success_assured() {
            return Err(Diagnostic::error(pattern.span, "this loop might never end")
                .with_related(body.span, "this body can fail")
                .with_hint(
                    "when the body fails, what `take` took is put back and matches again; \
                     move its test to a `where`, add `; ok` to the body, add a `once` group, \
                     or use `choose` to try one match",
                ));
        }
        Ok(QueryKind::From(pattern, Box::new(body)))
    }
}

/// `if a then f else b => g` reads as `(if a then f else b) => g`.
fn in_guard(guard: &Expr, error: Diagnostic) -> Diagnostic {
    match &guard.kind {
        ExprKind::If(parts)
            if !guard.is_parenthesised
                && error.span().is_some_and(|at| [guard.span, parts[1].span].contains(&at)) =>
        {
            error.with_hint("a branch with `=>` needs parentheses, as in `else (x > 5 => f(x))`")
        }
        _ => error,
    }
}
