//! Turns each plain pattern of an item into the form that runs best.
//!
//! - A quantifier that has one result becomes a test, `{any(F, v⃗)}`.
//! - A loop becomes one loop for each fact: `from [f(x), f(y)]` is
//!   `from once[f(x)] . from once[f(y)] keep[f(x)]`, where the `keep` holds back the copy that the
//!   first fact has matched.
//! - That misses the other ways to match one fact modulo axioms, notices what the body deletes, and
//!   allows only some orders of the rounds. Where any of these matters, the pattern stays plain, and
//!   `each` collects its matches first.

use rewrite_core::Span;

use crate::checked::{
    Body, Condition, ConditionKind, Item, Node, Pattern, PatternKind, Query, QueryKind, Range,
    Target, Vocabulary,
};
use crate::determinism::{conflict_in, may_overlap};

/// The body of an item, in which no plain pattern of a loop has a `where`.
pub fn lowered(item: &Item, vocabulary: &Vocabulary) -> Body {
    let (lowering, outer) = (Lowering { vocabulary }, item.parameters.len());
    match item.body.clone() {
        Body::Condition(condition) => Body::Condition(lowering.condition(condition, outer)),
        Body::Query(query) => Body::Query(lowering.query(query, outer)),
        Body::Action(action) => Body::Action(lowering.query(action, outer)),
    }
}

struct Lowering<'a> {
    vocabulary: &'a Vocabulary,
}

impl Lowering<'_> {
    fn condition(&self, condition: Condition, outer: usize) -> Condition {
        let span = condition.span;
        if matches!(&condition.kind, ConditionKind::Exists(it, _) if it.kind == PatternKind::Plain)
            && conflict_in(&condition, outer, self.vocabulary).is_none()
        {
            return Condition { kind: ConditionKind::Bool(condition.into_term()), span };
        }
        let part = |part| self.condition(part, outer);
        let kind = match condition.kind {
            leaf @ (ConditionKind::False | ConditionKind::Bool(_)) => leaf,
            ConditionKind::Not(operand) => ConditionKind::Not(Box::new(part(*operand))),
            ConditionKind::Or(left, right) => {
                ConditionKind::Or(Box::new(part(*left)), Box::new(part(*right)))
            }
            ConditionKind::If(parts) => ConditionKind::If(Box::new(parts.map(part))),
            ConditionKind::Exists(pattern, body) => {
                let body = self.condition(*body, outer + pattern.binds.len());
                return self.loops(pattern, body, outer, true, span);
            }
        };
        Condition { kind, span }
    }

    fn query(&self, query: Query, outer: usize) -> Query {
        let (span, part) = (query.span, |part| self.query(part, outer));
        let kind = match query.kind {
            leaf @ (QueryKind::Empty | QueryKind::Ok | QueryKind::Fact(_)) => leaf,
            QueryKind::Union(left, right) => return Query::union(part(*left), part(*right), span),
            QueryKind::Guard(test, body) => {
                return Query::guard(self.condition(test, outer), part(*body), span);
            }
            QueryKind::If(test, branches) => {
                QueryKind::If(self.condition(test, outer), Box::new(branches.map(part)))
            }
            QueryKind::From(pattern, body) => {
                let body = self.query(*body, outer + pattern.binds.len());
                let has_one_level = pattern.keep.len() + pattern.ranges.len() == 1;
                let is_harmless =
                    |it: &Pattern| it.take.is_empty() && (has_one_level || it.fresh.is_empty());
                let may_nest = pattern.kind == PatternKind::Plain
                    && Node::Query(&body).patterns().all(is_harmless);
                return self.loops(pattern, body, outer, may_nest, span);
            }
        };
        Query { kind, span }
    }

    fn loops<T: Target>(
        &self,
        mut pattern: Pattern,
        body: T,
        outer: usize,
        may_nest: bool,
        span: Span,
    ) -> T {
        if pattern.kind != PatternKind::Plain {
            return T::over(pattern, body, span);
        }
        let body =
            pattern.filter.take().into_iter().fold(body, |body, test| T::test(test, body, span));
        if !may_nest || pattern.keep.iter().any(|fact| self.vocabulary.has_axioms(fact)) {
            return T::over(pattern, body, span);
        }
        let (mut levels, mut bound) = (Vec::new(), 0);
        for (index, fact) in pattern.keep.iter().enumerate() {
            let known = bound;
            bound = Node::Term(fact)
                .variables()
                .map(|at| (at + 1).saturating_sub(outer))
                .fold(bound, usize::max);
            let earlier = pattern.keep[..index].iter();
            levels.push(Pattern {
                once: vec![fact.clone()],
                keep: earlier
                    .filter(|it| may_overlap(it, fact, self.vocabulary))
                    .cloned()
                    .collect(),
                binds: pattern.binds[known..bound].to_vec(),
                ..Pattern::new(PatternKind::Nested, pattern.span)
            });
        }
        if !pattern.ranges.is_empty() {
            let moved = |range: Range| Range { bind: range.bind - bound, ..range };
            levels.push(Pattern {
                ranges: pattern.ranges.into_iter().map(moved).collect(),
                binds: pattern.binds.split_off(bound),
                ..Pattern::new(PatternKind::Plain, pattern.span)
            });
        }
        levels.into_iter().rfold(body, |body, level| T::over(level, body, span))
    }
}
