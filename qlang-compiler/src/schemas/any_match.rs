//! Which loops give the same results in every order, so that a search may run them in just one.
//!
//! Take a loop whose pattern is one fact that matches any given fact in at most one way. Each
//! round removes just the matched fact from the iterator state, so whatever the order, the loop
//! meets the same multiset of substitutions. If no round can affect another, each has the same
//! possible results in every order, and they are combined by operations that commute: `or` in a
//! condition, and multiset union for what is returned, added and taken.
//!
//! Only an error can tell two orders apart: `exists` stops at its first witness, which may come
//! before or after a fact that makes the body divide by zero.

use super::Scope;
use crate::model::{Pattern, Query, Term, TermKind, Vocabulary};

/// For a loop in a condition or a query, where nothing changes the database.
pub fn when_reading(pattern: &Pattern, outer: &Scope, vocabulary: &Vocabulary) -> bool {
    let mut facts = pattern.facts();
    let (Some(only), None) = (facts.next(), facts.next()) else { return false };
    matches_uniquely(only, outer, vocabulary)
}

/// For a loop in an action. Additions stay invisible until the action ends, so one round can affect
/// another only by moving a counter or by deleting a fact.
pub fn when_writing(
    pattern: &Pattern,
    body: &Query,
    outer: &Scope,
    vocabulary: &Vocabulary,
) -> bool {
    let writes = |inner: &Pattern| !inner.take.is_empty() || !inner.fresh.is_empty();
    let sees_taken = |inner: &Pattern| {
        inner
            .facts()
            .any(|read| pattern.take.iter().any(|taken| may_overlap(read, taken, vocabulary)))
    };
    when_reading(pattern, outer, vocabulary)
        && pattern.fresh.is_empty()
        && !body.any_pattern(&|inner| writes(inner) || sees_taken(inner))
}

/// Whether no operator with an axiom stands above a variable that the pattern binds.
fn matches_uniquely(term: &Term, outer: &Scope, vocabulary: &Vocabulary) -> bool {
    let binds =
        |part: &Term| matches!(part.kind, TermKind::Variable(at) if at >= outer.values().len());
    match term.kind {
        TermKind::Apply(op, _) if vocabulary[op].has_axioms() => !term.any(&binds),
        _ => term.arguments().iter().all(|argument| matches_uniquely(argument, outer, vocabulary)),
    }
}

/// Whether one fact might match both. A variable matches any, and a term with an identity can
/// collapse to any.
fn may_overlap(a: &Term, b: &Term, vocabulary: &Vocabulary) -> bool {
    match (&a.kind, &b.kind) {
        (TermKind::Choice, _) | (_, TermKind::Choice) => false,
        (&TermKind::Apply(a, _), &TermKind::Apply(b, _)) => {
            a == b || vocabulary[a].identity.is_some() || vocabulary[b].identity.is_some()
        }
        _ => true,
    }
}
