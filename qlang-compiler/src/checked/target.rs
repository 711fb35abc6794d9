//! Builds queries and conditions alike, for the translations that can make either.

use rewrite_core::Span;

use super::{Condition, ConditionKind, Pattern, Query, QueryKind, Term};

/// Builds either a query, or the condition that the paper's φ turns that query into.
pub trait Target: Sized {
    fn union(left: Self, right: Self, span: Span) -> Self;
    fn guard(condition: Condition, body: Self, span: Span) -> Self;
    fn over(pattern: Pattern, body: Self, span: Span) -> Self;

    fn test(test: Term, body: Self, span: Span) -> Self {
        Self::guard(Condition { span: test.span, kind: ConditionKind::Bool(test) }, body, span)
    }
}

impl Target for Query {
    fn union(left: Self, right: Self, span: Span) -> Self {
        Self { kind: QueryKind::Union(Box::new(left), Box::new(right)), span }
    }

    fn guard(condition: Condition, body: Self, span: Span) -> Self {
        Self { kind: QueryKind::Guard(condition, Box::new(body)), span }
    }

    fn over(pattern: Pattern, body: Self, span: Span) -> Self {
        Self { kind: QueryKind::From(pattern, Box::new(body)), span }
    }
}

impl Target for Condition {
    fn union(left: Self, right: Self, span: Span) -> Self {
        Self { kind: ConditionKind::Or(Box::new(left), Box::new(right)), span }
    }

    /// The paper has `ψ ∧ φ`. But `∧` evaluates its right side first, and the guard must run before
    /// its body: it may be what keeps the body from dividing by zero.
    fn guard(condition: Condition, body: Self, span: Span) -> Self {
        Self::union(body.negated(span), condition.negated(span), span).negated(span)
    }

    fn over(pattern: Pattern, body: Self, span: Span) -> Self {
        Self { kind: ConditionKind::Exists(pattern, Box::new(body)), span }
    }
}
