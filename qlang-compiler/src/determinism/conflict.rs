//! Why an item may have several results.

use rewrite_core::Span;

use super::{Loop, Order};
use crate::Sources;
use crate::checked::{Body, Condition, ConditionKind, Query, QueryKind, Term, Vocabulary};

/// Two facts in an item's patterns that can make the order of a loop matter.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    cause: Cause,
    facts: [Span; 2],
}

#[derive(Clone, Copy, Debug)]
pub enum Cause {
    /// The fact lacks the unique matching property.
    SeveralWays,
    Choice,
    /// The first fact is used up, and several matches of the second could go with it.
    Shared,
    UsedUp,
    Deleted,
}

impl Conflict {
    /// Where the two facts are written; or the one, if it is in conflict with itself.
    pub fn facts(&self) -> &[Span] {
        &self.facts[..if self.facts[0] == self.facts[1] { 1 } else { 2 }]
    }

    /// The conflict in words, with the text of its facts.
    pub fn reason(&self, sources: &Sources) -> String {
        self.describe(|fact| sources.excerpt(fact))
    }

    pub(crate) fn describe(&self, text: impl Fn(Span) -> String) -> String {
        let [first, second] = self.facts.map(text);
        match self.cause {
            Cause::SeveralWays => format!("`{first}` can match one fact in several ways"),
            Cause::Choice => format!("only one match of `{first}` is chosen"),
            Cause::Shared => format!("different matches of `{second}` compete for one `{first}`"),
            Cause::UsedUp => {
                format!("one match can use up, as `{first}`, what another needs as `{second}`")
            }
            Cause::Deleted if self.facts[0] == self.facts[1] => {
                format!("different rounds of a loop around `{first}` compete to delete it")
            }
            Cause::Deleted => {
                format!(
                    "one round can delete, as `{first}`, what another would match as `{second}`"
                )
            }
        }
    }

    /// A round uses up `fact` with just one value of a range.
    pub(super) fn of_range(fact: &Term, range: Span) -> Self {
        match super::is_choice(fact) {
            true => Self { cause: Cause::Choice, facts: [range; 2] },
            false => Self { cause: Cause::Shared, facts: [fact.span, range] },
        }
    }

    pub(super) fn new(cause: Cause, first: &Term, second: &Term) -> Self {
        Self { cause, facts: [first.span, second.span] }
    }
}

/// The conflict of the outermost, leftmost loop of an item that has one.
pub fn first_conflict(body: &Body, outer: usize, vocabulary: &Vocabulary) -> Option<Conflict> {
    match body {
        Body::Condition(condition) => conflict_in(condition, outer, vocabulary),
        Body::Query(query) | Body::Action(query) => in_query(query, outer, vocabulary),
    }
}

/// The same for a condition with `outer` variables in scope.
pub fn conflict_in(
    condition: &Condition,
    outer: usize,
    vocabulary: &Vocabulary,
) -> Option<Conflict> {
    let part = |condition| conflict_in(condition, outer, vocabulary);
    match &condition.kind {
        ConditionKind::False | ConditionKind::Bool(_) => None,
        ConditionKind::Not(operand) => part(operand),
        ConditionKind::Or(left, right) => part(left).or_else(|| part(right)),
        ConditionKind::If(parts) => parts.iter().find_map(part),
        ConditionKind::Exists(pattern, body) => {
            match (Loop { vocabulary, pattern, outer }).order_in_condition(body) {
                Order::Results(conflict, _) => Some(conflict),
                _ => conflict_in(body, outer + pattern.binds.len(), vocabulary),
            }
        }
    }
}

fn in_query(query: &Query, outer: usize, vocabulary: &Vocabulary) -> Option<Conflict> {
    let part = |query| in_query(query, outer, vocabulary);
    match &query.kind {
        QueryKind::Empty | QueryKind::Ok | QueryKind::Fact(_) => None,
        QueryKind::Union(left, right) => part(left).or_else(|| part(right)),
        QueryKind::Guard(test, body) => conflict_in(test, outer, vocabulary).or_else(|| part(body)),
        QueryKind::If(test, branches) => {
            conflict_in(test, outer, vocabulary).or_else(|| branches.iter().find_map(part))
        }
        QueryKind::From(pattern, body) => {
            match (Loop { vocabulary, pattern, outer }).order_in_query(body) {
                Order::Results(conflict, _) => Some(conflict),
                _ => in_query(body, outer + pattern.binds.len(), vocabulary),
            }
        }
    }
}
