//! Conditions, and their sugar.

use super::patterns::kind_of_loop;
use super::{Checker, Result};
use crate::Diagnostic;
use crate::checked::{Condition, ConditionKind, ItemKind, Node, SortId};
use crate::syntax::tree::{self, Binary, Expr, ExprKind, Quantifier, Unary};

impl Checker<'_> {
    pub fn condition(&mut self, expr: &Expr) -> Result<Condition> {
        let here = |kind| Condition { kind, span: expr.span };
        Ok(match &expr.kind {
            ExprKind::Bool(false) => here(ConditionKind::False),
            ExprKind::Bool(true) => here(ConditionKind::False).negated(expr.span),
            ExprKind::Unary(Unary::Braces, test) => {
                here(ConditionKind::Bool(self.term(test, SortId::BOOL)?))
            }
            ExprKind::Unary(Unary::Not, operand) => self.condition(operand)?.negated(expr.span),
            ExprKind::Binary(op @ (Binary::Or | Binary::And | Binary::Implies), operands) => {
                self.connective(*op, operands, expr)?
            }
            ExprKind::Quantified(
                which @ (Quantifier::Exists | Quantifier::Forall),
                pattern,
                body,
            ) => self.quantifier(*which, pattern, body.as_deref(), expr)?,
            ExprKind::Let(binding) => {
                let (pattern, body) = self.under_let(binding, |it| it.condition(&binding.body))?;
                here(ConditionKind::Exists(pattern, Box::new(body)))
            }
            ExprKind::If(parts) if !self.is_value(expr) => {
                let [test, yes, no] = parts.each_ref().map(|part| self.condition(part));
                here(ConditionKind::If(Box::new([test?, yes?, no?])))
            }
            ExprKind::Yields(operands) => self.yields(operands, expr.span)?,
            _ => match self.call(expr) {
                Some(call) => self.used_condition(&call)?,
                None => self.without_braces(expr)?,
            },
        })
    }

    /// The paper's `∨` evaluates its right side first. But a test on the left is often there to
    /// keep the right side from raising an error, and then the sides change places.
    fn connective(&mut self, op: Binary, written: &[Expr; 2], whole: &Expr) -> Result<Condition> {
        let span = whole.span;
        let (left, right) = (self.condition(&written[0])?, self.condition(&written[1])?);
        let raises = |side| Node::Condition(side).can_raise(self.vocabulary);
        let is_left_first =
            raises(&right) && (!written.iter().all(|it| self.is_core(it)) || !raises(&left));
        let [left, right] = match op {
            Binary::Or => [left, right],
            Binary::And => [left.negated(span), right.negated(span)],
            _ => [left.negated(span), right],
        };
        let [last, first] = if is_left_first { [right, left] } else { [left, right] };
        let either = Condition { kind: ConditionKind::Or(Box::new(last), Box::new(first)), span };
        Ok(if op == Binary::And { either.negated(span) } else { either })
    }

    /// Whether a condition is written in the paper's forms alone, and so keeps the paper's order
    /// when both sides of a connective can raise an error.
    fn is_core(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Bool(_) | ExprKind::Yields(_) => true,
            ExprKind::Unary(Unary::Braces, test) => !test.descendants().any(|part| {
                matches!(part.kind, ExprKind::Comprehension(_) | ExprKind::Quantified(..))
            }),
            ExprKind::Unary(Unary::Not, operand) => self.is_core(operand),
            ExprKind::Binary(Binary::Or | Binary::And | Binary::Implies, operands) => {
                operands.iter().rev().all(|operand| self.is_core(operand))
            }
            ExprKind::Quantified(_, pattern, Some(body)) => {
                pattern.groups.iter().all(|group| group.modality.is_some())
                    && pattern.filter.is_none()
                    && self.is_core(body)
            }
            _ => self.call(expr).is_some(),
        }
    }

    fn quantifier(
        &mut self,
        which: Quantifier,
        written: &tree::Pattern,
        body: Option<&Expr>,
        whole: &Expr,
    ) -> Result<Condition> {
        let span = whole.span;
        if which == Quantifier::Forall && body.is_none() {
            return Err(Diagnostic::error(span, "this `forall` does not say what must hold")
                .with_hint(
                    "write `forall [f(x)] . x > 0`; in a `where`, put that in parentheses",
                ));
        }
        let kind = kind_of_loop(written, ItemKind::Condition)?;
        let (pattern, body) = self.under_pattern(written, kind, |inner| match body {
            Some(body) => inner.condition(body),
            None => Ok(Condition { kind: ConditionKind::False, span }.negated(span)),
        })?;
        let exists =
            |body| Condition { kind: ConditionKind::Exists(pattern, Box::new(body)), span };
        Ok(match which {
            Quantifier::Exists => exists(body),
            _ => exists(body.negated(span)).negated(span),
        })
    }

    fn without_braces(&mut self, expr: &Expr) -> Result<Condition> {
        let (found, hint) = match &expr.kind {
            ExprKind::Binary(Binary::Guard, _) => {
                ("a query", "`=>` guards a query; between two conditions write `implies`")
            }
            ExprKind::Binary(Binary::Union, _) => {
                ("a query", "`;` joins queries; between two conditions write `and`")
            }
            ExprKind::Quantified(..) | ExprKind::Empty | ExprKind::Ok => {
                ("a query", "a condition is made of `exists`, `forall` and comparisons")
            }
            _ => match self.infer(expr, Some(SortId::BOOL))? {
                (test, SortId::BOOL) => {
                    return Ok(Condition { kind: ConditionKind::Bool(test), span: expr.span });
                }
                (_, SortId::FACT) => {
                    ("a fact", "to ask whether it is there, write `exists [f(x)]`")
                }
                _ => ("a value", "compare it, as in `x > 5`"),
            },
        };
        Err(Diagnostic::error(expr.span, format!("expected a condition, found {found}"))
            .with_hint(hint))
    }

    /// Whether an expression is made like a value at its top, rather than like a condition or a query.
    pub fn is_value(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Unary(Unary::Not, operand) => self.is_value(operand),
            ExprKind::Binary(Binary::Or | Binary::And | Binary::Implies, operands) => {
                operands.iter().all(|operand| self.is_value(operand))
            }
            ExprKind::If(parts) => parts.iter().all(|part| self.is_value(part)),
            ExprKind::Apply(..) => self.item_in_value(expr).is_none(),
            ExprKind::Unary(Unary::Braces, _)
            | ExprKind::Binary(Binary::Union | Binary::Guard, _) => false,
            ExprKind::Quantified(..) | ExprKind::Let(_) | ExprKind::Yields(_) => false,
            _ => !matches!(expr.kind, ExprKind::Empty | ExprKind::Ok),
        }
    }
}

/// Whether the top of an expression shows that it is a condition.
pub fn is_condition(expr: &Expr) -> bool {
    use Binary::*;
    matches!(
        expr.kind,
        ExprKind::Bool(_)
            | ExprKind::Yields(_)
            | ExprKind::Unary(Unary::Braces | Unary::Not, _)
            | ExprKind::Binary(Or | And | Implies, _)
            | ExprKind::Quantified(Quantifier::Exists | Quantifier::Forall, ..)
    )
}
