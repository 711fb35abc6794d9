//! Conditions, queries and actions: their sugar, and the paper's rules on their patterns.

use rewrite_core::Span;

use super::dependencies::Use;
use super::{Checker, Result};
use crate::Diagnostic;
use crate::checked::{
    Body, Condition, ConditionKind, ItemKind, Modality, Query, QueryKind, SortId, Term, TermKind,
};
use crate::source::span;
use crate::syntax::tree::{Binary, Expr, ExprKind, Group, Quantifier, Unary};

impl Checker<'_> {
    /// Whether an expression is a condition, a query, or else an action.
    pub fn kind_of(mut self, expr: &Expr) -> ItemKind {
        let named = self.call_unless_fact(expr).map(|call| &call.item.body);
        if is_condition(expr) || matches!(named, Some(Body::Condition(_))) {
            return ItemKind::Condition;
        }
        // A name may be a fact, a variable or an item, so only a trial check finds the actions it
        // uses.
        let warnings = self.warnings.len();
        _ = self.query(expr, ItemKind::Action);
        self.warnings.truncate(warnings);
        *self.expanded = 0;
        let is_action = |&(used, _): &Use| self.items.all()[used].kind == ItemKind::Action;
        if writes(expr) || self.uses.iter().any(is_action) {
            ItemKind::Action
        } else {
            ItemKind::Query
        }
    }

    pub fn body(&mut self, kind: ItemKind, expr: &Expr) -> Result<Body> {
        Ok(match kind {
            ItemKind::Query => Body::Query(self.query(expr, kind)?),
            ItemKind::Action => Body::Action(self.query(expr, kind)?),
            ItemKind::Condition | ItemKind::Goal | ItemKind::Invariant => {
                Body::Condition(self.condition(expr)?)
            }
        })
    }

    fn condition(&mut self, expr: &Expr) -> Result<Condition> {
        let here = |kind| Condition { kind, span: expr.span };
        let not = |operand| here(ConditionKind::Not(Box::new(operand)));
        let or = |left, right| here(ConditionKind::Or(Box::new(left), Box::new(right)));
        Ok(match &expr.kind {
            ExprKind::Bool(false) => here(ConditionKind::False),
            ExprKind::Bool(true) => not(here(ConditionKind::False)),
            ExprKind::Unary(Unary::Braces, test) => {
                here(ConditionKind::Bool(self.term(test, SortId::BOOL)?))
            }
            ExprKind::Unary(Unary::Not, operand) => not(self.condition(operand)?),
            ExprKind::Binary(op @ (Binary::Or | Binary::And | Binary::Implies), operands) => {
                let (left, right) = (self.condition(&operands[0])?, self.condition(&operands[1])?);
                match op {
                    Binary::Or => or(left, right),
                    Binary::And => not(or(not(left), not(right))),
                    _ => or(not(left), right),
                }
            }
            ExprKind::Quantified(
                which @ (Quantifier::Exists | Quantifier::Forall),
                groups,
                body,
            ) => {
                require_preserving(groups, ItemKind::Condition)?;
                require_progress(groups, ItemKind::Condition)?;
                let (pattern, body) = self.under_pattern(groups, |inner| inner.condition(body))?;
                let exists = |body| here(ConditionKind::Exists(pattern, Box::new(body)));
                if *which == Quantifier::Exists { exists(body) } else { not(exists(not(body))) }
            }
            ExprKind::Yields(operands) => self.yields(operands, expr.span)?,
            _ => match self.call(expr) {
                Some(call) => self.used_condition(&call)?,
                None => return Err(self.not_a_condition(expr)),
            },
        })
    }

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
                self.condition(&operands[0])?,
                Box::new(self.query(&operands[1], item)?),
            ),
            ExprKind::Quantified(which @ (Quantifier::From | Quantifier::Choose), groups, body) => {
                self.iteration(*which, groups, body, item)?
            }
            _ if is_condition(expr) => {
                return Err(Diagnostic::error(expr.span, "expected facts, found a condition")
                    .with_hint("a condition guards what follows it, as in `{x > 5} => f(x)`"));
            }
            _ => QueryKind::Fact(self.term(expr, SortId::FACT)?),
        };
        Ok(Query { kind, span: expr.span })
    }

    fn iteration(
        &mut self,
        quantifier: Quantifier,
        groups: &[Group],
        body: &Expr,
        item: ItemKind,
    ) -> Result<QueryKind> {
        if item != ItemKind::Action {
            require_preserving(groups, item)?;
        }
        if quantifier == Quantifier::From {
            require_progress(groups, item)?;
        }
        let (mut pattern, body) = self.under_pattern(groups, |inner| inner.query(body, item))?;
        if quantifier == Quantifier::Choose {
            pattern.once.insert(0, Term { kind: TermKind::Choice, span: whole(groups) });
        }
        if pattern.once.is_empty() && !body.is_success_assured() {
            return Err(Diagnostic::error(whole(groups), "this loop might never end")
                .with_related(body.span, "this body can fail")
                .with_hint(
                    "when the body fails, what `take` took is put back and matches again; \
                     add `; ok` to the body, add a `once` group, or use `choose` \
                     to try one match",
                ));
        }
        Ok(QueryKind::From(pattern, Box::new(body)))
    }

    fn not_a_condition(&mut self, expr: &Expr) -> Diagnostic {
        let (found, hint) = match (&expr.kind, self.infer(expr, None)) {
            (_, Ok((_, SortId::BOOL))) => ("a Bool", "put it in braces, as in `{x > 5}`"),
            (_, Ok((_, SortId::FACT))) => {
                ("a fact", "to ask whether it is there, write `exists once[f(x)] . true`")
            }
            (_, Ok(_)) => ("a value", "compare it in braces, as in `{x > 5}`"),
            (ExprKind::Binary(Binary::Guard, _), _) => {
                ("a query", "`=>` guards a query; between two conditions write `implies`")
            }
            (ExprKind::Binary(Binary::Union, _), _) => {
                ("a query", "`;` joins queries; between two conditions write `and`")
            }
            (ExprKind::Quantified(..) | ExprKind::Empty | ExprKind::Ok, _) => {
                ("a query", "a condition is made of `exists`, `forall`, `true`, `false` and `{…}`")
            }
            (_, Err(error)) => return error,
        };
        Diagnostic::error(expr.span, format!("expected a condition, found {found}")).with_hint(hint)
    }
}

fn is_condition(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Bool(_)
            | ExprKind::Yields(_)
            | ExprKind::Unary(Unary::Braces | Unary::Not, _)
            | ExprKind::Binary(Binary::Or | Binary::And | Binary::Implies, _)
            | ExprKind::Quantified(Quantifier::Exists | Quantifier::Forall, ..)
    )
}

fn writes(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Ok => true,
        ExprKind::Binary(_, operands) => operands.iter().any(writes),
        ExprKind::Quantified(_, groups, body) => groups.iter().any(is_write) || writes(body),
        _ => false,
    }
}

fn is_write(group: &Group) -> bool {
    matches!(group.modality, Modality::Take | Modality::Fresh)
}

fn require_preserving(groups: &[Group], item: ItemKind) -> Result<()> {
    let Some(group) = groups.iter().find(|group| is_write(group)) else { return Ok(()) };
    let change =
        if group.modality == Modality::Take { "delete facts" } else { "draw fresh values" };
    Err(Diagnostic::error(group.span, format!("a {item} cannot {change}"))
        .with_hint("only the loops of an action change anything; match with `once` or `keep`"))
}

/// Each round of a loop has to use something up.
fn require_progress(groups: &[Group], item: ItemKind) -> Result<()> {
    if groups.iter().any(|group| matches!(group.modality, Modality::Once | Modality::Take)) {
        return Ok(());
    }
    let remedy = match item {
        ItemKind::Action => "put a fact in `once` or `take`, or use `choose` to try one match",
        ItemKind::Query => "put a fact in `once`, or use `choose` to try one match",
        _ => "put a fact in `once`, which visits each fact one time",
    };
    Err(Diagnostic::error(whole(groups), "this loop would never end")
        .with_hint(format!("a match uses no fact up, so it is found again and again; {remedy}")))
}

fn whole(groups: &[Group]) -> Span {
    span(groups[0].span.start, groups[groups.len() - 1].span.end)
}
