//! Tests that come too late or cover too little, where a `where` was meant.

use super::{Trap, Traps};
use crate::checked::{Node, Pattern, PatternKind, Query, QueryKind};
use crate::source::span;
use crate::syntax::tree::{Binary, Expr, ExprKind, Unary};

impl Traps<'_> {
    /// `take[…] . C => f; g`, in which `g` is added and the facts are taken whatever `C` is.
    ///
    /// `owner` is the loop, if this is its whole body.
    pub fn narrow_guard(&mut self, sequence: &Expr, owner: Option<&Expr>) {
        let ExprKind::Binary(Binary::Union, parts) = &sequence.kind else { return };
        let [first, rest] = &**parts;
        let ExprKind::Binary(Binary::Guard, guard) = &first.kind else { return };
        let next = match &rest.kind {
            ExprKind::Binary(Binary::Union, parts) => &parts[0],
            _ => rest,
        };
        // Guards in a row are cases, and a last `ok` only says that the facts go in any case.
        let is_apart = matches!(
            next.kind,
            ExprKind::Binary(Binary::Guard, _) | ExprKind::Ok | ExprKind::Empty
        );
        if is_apart || first.is_parenthesised || guard[1].is_parenthesised {
            return;
        }
        let all = span(guard[1].span.start, rest.span.end);
        let remedy =
            (owner.filter(|_| !sequence.is_parenthesised).and_then(|it| self.as_where(it, guard)))
                .unwrap_or_else(|| self.texts.instead(all, &format!("({})", self.texts.of(all))));
        let (covered, next) = (self.texts.short(guard[1].span), self.texts.short(next.span));
        self.warn(Trap {
            kind: "guard",
            span: first.span,
            message: format!("this guard covers only `{covered}`"),
            meaning: format!("`=>` is tighter than `;`, so when the test fails, `{next}` still happens and what was taken stays deleted"),
            remedy,
            silencer: Some("put the guard and its fact in parentheses".into()),
        });
    }

    /// A `choose` that may pick a match for which its body fails, while the step `goes_on`.
    pub fn failing_choices(&mut self, action: &Query, outer: usize, goes_on: bool) {
        match &action.kind {
            QueryKind::Empty | QueryKind::Ok | QueryKind::Fact(_) => {}
            QueryKind::Union(left, right) => {
                for (side, other) in [(left, right), (right, left)] {
                    self.failing_choices(
                        side,
                        outer,
                        goes_on || !matches!(other.kind, QueryKind::Empty),
                    );
                }
            }
            QueryKind::Guard(_, body) => self.failing_choices(body, outer, goes_on),
            QueryKind::If(_, branches) => {
                branches.iter().for_each(|it| self.failing_choices(it, outer, goes_on))
            }
            QueryKind::From(pattern, body) => {
                if goes_on && pattern.is_choice() && depends_on_match(pattern, body, outer) {
                    self.warn_of_choice(pattern, body, outer);
                }
                // A loop with a `take` is the paper's way to choose: a failed round just lets
                // another match try.
                let has_rounds = pattern.kind != PatternKind::Let
                    && !pattern.is_choice()
                    && pattern.take.is_empty();
                self.failing_choices(body, outer + pattern.binds.len(), goes_on || has_rounds);
            }
        }
    }

    fn warn_of_choice(&mut self, pattern: &Pattern, checked_body: &Query, outer: usize) {
        let is_own = |at: usize| (outer..outer + pattern.binds.len()).contains(&at);
        let fails_at_once = match &checked_body.kind {
            QueryKind::From(inner, _) => Node::Pattern(inner).variables().any(is_own),
            QueryKind::Guard(test, _) => Node::Condition(test).variables().any(is_own),
            _ => false,
        };
        let Some(&written) = self.loops.get(&pattern.span) else { return };
        let ExprKind::Quantified(_, _, Some(body)) = &written.kind else { return };
        let remedy = match &body.kind {
            ExprKind::Binary(Binary::Guard, guard) if fails_at_once && !body.is_parenthesised => {
                self.as_where(written, guard)
            }
            _ => None,
        };
        let generic = || {
            let needed = match &body.kind {
                ExprKind::Quantified(_, inner, _) if fails_at_once => {
                    let facts: Vec<_> =
                        inner.elements().map(|fact| self.texts.of(fact.span)).collect();
                    format!("exists [{}]", facts.join(", "))
                }
                _ => "…".into(),
            };
            self.texts
                .instead(pattern.span, &format!("{} where {needed}", self.texts.of(pattern.span)))
        };
        let remedy = remedy.unwrap_or_else(generic);
        self.warn(Trap {
            kind: "choose",
            span: pattern.span,
            message: "this `choose` can pick a match for which its body fails".into(),
            meaning: "it then does nothing, even if another match would do, and the rest of the step still happens".into(),
            remedy,
            silencer: None,
        });
    }

    /// The advice to move the guard at the start of a loop's body into a `where`.
    fn as_where(&self, owner: &Expr, [test, body]: &[Expr; 2]) -> Option<String> {
        let ExprKind::Quantified(_, pattern, _) = &owner.kind else { return None };
        let bare = |expr: &Expr| {
            let expr =
                if let ExprKind::Unary(Unary::Braces, inner) = &expr.kind { inner } else { expr };
            let is_open =
                |it: &Expr| matches!(it.kind, ExprKind::Quantified(..) | ExprKind::Let(_));
            let is_loose = pattern.filter.is_some()
                && matches!(expr.kind, ExprKind::Binary(Binary::Or | Binary::Implies, _));
            match !expr.is_parenthesised && (is_loose || expr.descendants().any(is_open)) {
                true => format!("({})", self.texts.of(expr.span)),
                false => self.texts.of(expr.span).into(),
            }
        };
        let tests: Vec<_> = pattern.filter.iter().chain([test]).map(bare).collect();
        Some(self.texts.instead(
            span(pattern.span().end, body.span.start),
            &format!(" where {} . ", tests.join(" and ")),
        ))
    }
}

/// Whether a body can fail, before it has done anything, because of the values of the match.
fn depends_on_match(pattern: &Pattern, mut body: &Query, outer: usize) -> bool {
    let mut own: Vec<_> = (outer..outer + pattern.binds.len() - pattern.fresh.len()).collect();
    let mut in_scope = outer + pattern.binds.len();
    loop {
        let uses = |node: Node| node.variables().any(|at| own.contains(&at));
        match &body.kind {
            QueryKind::Guard(test, _) if uses(Node::Condition(test)) => return true,
            QueryKind::Guard(_, next) => body = next,
            QueryKind::From(inner, next) if inner.kind == PatternKind::Let => {
                own.extend(uses(Node::Pattern(inner)).then_some(in_scope));
                (body, in_scope) = (next, in_scope + 1);
            }
            QueryKind::From(inner, _) if uses(Node::Pattern(inner)) => return true,
            QueryKind::From(inner, next) => (body, in_scope) = (next, in_scope + inner.binds.len()),
            QueryKind::If(test, branches) => {
                return uses(Node::Condition(test))
                    && !branches.iter().all(Query::is_success_assured);
            }
            _ => return false,
        }
    }
}
