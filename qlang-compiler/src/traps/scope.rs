//! A quantifier whose body swallows the next `and` or `or`.

use super::{Trap, Traps};
use crate::source::span;
use crate::syntax::tree::{Binary, Expr, ExprKind, Quantifier, Unary};

/// What stands before a quantifier.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Free,
    Negated,
    AfterAnd,
}

impl Traps<'_> {
    /// The quantifier binds the names of `scope` from `outer` on.
    pub fn swallowed(&mut self, whole: &Expr, scope: &[&str], outer: usize, position: Position) {
        let ExprKind::Quantified(which @ (Quantifier::Exists | Quantifier::Forall), pattern, body) =
            &whole.kind
        else {
            return;
        };
        let Some(test) = body.as_deref().or(pattern.filter.as_ref()) else { return };
        let is_about = |expr: &Expr| expr.names().any(|name| scope[outer..].contains(&name));
        let stands_alone = |expr: &Expr| match is_about(expr) {
            true => self.repeats(expr, *which, position, scope),
            // The parts of a `where` are mostly plain tests, and those belong together.
            false => {
                let is_quantifier = |it: &Expr| matches!(it.kind, ExprKind::Quantified(..));
                body.is_some()
                    || expr.descendants().any(is_quantifier)
                    || self.counts_or_calls(expr)
            }
        };

        // The connectives that would be outside, and the part that would stay inside.
        let chain: Vec<_> =
            std::iter::successors(connective(test), |(_, left, _)| connective(left)).collect();
        let outside = match chain.last() {
            Some((_, first, _)) if matches!(first.kind, ExprKind::Bool(_)) => &chain[..],
            _ => &chain[..chain.iter().take_while(|(_, _, right)| stands_alone(right)).count()],
        };
        let Some(&(op, inside, _)) = outside.last() else {
            return self.swallowed_after_implies(whole, test, &is_about);
        };
        let is_literal = matches!(inside.kind, ExprKind::Bool(_));
        let changes_nothing = |&(op, _, right): &(Binary, &Expr, &Expr)| match (which, op) {
            // A conclusion need not mention the match.
            (Quantifier::Forall, Binary::Implies) => !is_literal,
            (Quantifier::Exists, Binary::And) => position != Position::Negated && !is_about(right),
            (Quantifier::Forall, Binary::Or) => position == Position::Free && !is_about(right),
            _ => false,
        };
        let is_conclusion =
            *which == Quantifier::Forall && !is_literal && outside[0].0 == Binary::Implies;
        if (is_literal || is_about(inside))
            && !is_conclusion
            && !outside.iter().all(changes_nothing)
        {
            self.warn_of_scope(whole, test, op, inside);
        }
    }

    /// `forall P . a implies b and forall …`
    fn swallowed_after_implies(
        &mut self,
        whole: &Expr,
        test: &Expr,
        is_about: &dyn Fn(&Expr) -> bool,
    ) {
        if let Some((Binary::Implies, _, conclusion)) = connective(test)
            && let Some((Binary::And, inside, last)) = connective(conclusion)
            && match quantifier(last) {
                Some((which, is_negated, _)) => (which == Quantifier::Exists) == is_negated,
                None => self.counts_or_calls(last),
            }
            && is_about(inside)
            && !is_about(last)
        {
            self.warn_of_scope(whole, test, Binary::And, inside);
        }
    }

    /// Whether an expression has an aggregate or a named condition, and so is no plain test.
    fn counts_or_calls(&self, expr: &Expr) -> bool {
        expr.descendants().any(|part| match &part.kind {
            ExprKind::Comprehension(_) => true,
            ExprKind::Apply(name, _) => self.definitions.items.named(name.text).is_some(),
            _ => false,
        })
    }

    /// Whether this is another quantifier of the same kind, which only reuses the names of the first,
    /// as in `forall [f(x)] . x > 0 and forall [g(x)] . x > 0`.
    fn repeats(&self, expr: &Expr, which: Quantifier, position: Position, scope: &[&str]) -> bool {
        let Some((other, is_negated, Expr { kind: ExprKind::Quantified(_, pattern, body), .. })) =
            quantifier(expr)
        else {
            return false;
        };
        let is_known = |name| {
            name == "_" || scope.contains(&name) || self.vocabulary.operator_named(name).is_some()
        };
        let test = body.as_deref().or(pattern.filter.as_ref());
        let is_matched = |name| pattern.elements().flat_map(Expr::names).any(|it| it == name);
        (other, is_negated) == (which, position == Position::Negated)
            && pattern.elements().flat_map(Expr::names).all(is_known)
            && test.is_some_and(|test| {
                let mut used = test.names().filter(|name| scope.contains(name)).peekable();
                used.peek().is_some() && used.all(is_matched)
            })
    }

    fn warn_of_scope(&mut self, whole: &Expr, test: &Expr, op: Binary, inside: &Expr) {
        let ExprKind::Quantified(which, pattern, _) = &whole.kind else { return };
        let which = if *which == Quantifier::Exists { "exists" } else { "forall" };
        let word = match op {
            Binary::And => "and",
            Binary::Or => "or",
            _ => "implies",
        };
        let start = whole.span.start + usize::from(whole.is_parenthesised);
        let (head, own) = (span(start, test.span.start), span(start, inside.span.end));
        let remedy = match inside.kind {
            ExprKind::Bool(true) if which == "exists" && pattern.filter.is_none() => {
                self.texts.instead(span(pattern.span().end, own.end), "")
            }
            _ => self.texts.instead(own, &format!("({})", self.texts.of(own).trim_start())),
        };
        self.warn(Trap {
            kind: "scope",
            span: span(inside.span.end, test.span.end),
            message: format!("this `{word}` is inside the `{which}` before it"),
            meaning: format!(
                "a body runs as far right as it can, so this is `{} ({})`",
                self.texts.short(head),
                self.texts.short(test.span)
            ),
            remedy,
            silencer: Some("put the whole body in parentheses".into()),
        });
    }
}

fn connective<'e>(expr: &'e Expr) -> Option<(Binary, &'e Expr<'e>, &'e Expr<'e>)> {
    match &expr.kind {
        ExprKind::Binary(op @ (Binary::And | Binary::Or | Binary::Implies), sides)
            if !expr.is_parenthesised =>
        {
            Some((*op, &sides[0], &sides[1]))
        }
        _ => None,
    }
}

/// The quantifier that an expression is, and whether it stands under a `not`.
fn quantifier<'e>(expr: &'e Expr) -> Option<(Quantifier, bool, &'e Expr<'e>)> {
    match &expr.kind {
        ExprKind::Quantified(which, ..) => Some((*which, false, expr)),
        ExprKind::Unary(Unary::Not, inner) => match inner.kind {
            ExprKind::Quantified(which, ..) => Some((which, true, inner)),
            _ => None,
        },
        _ => None,
    }
}
