//! Whether the order in which a loop visits its matches can change the results.
//!
//! The only choice in an evaluation is a loop's next match. So one analysis serves twice: a search
//! may run a loop in a single order if order cannot matter there, and an item is deterministic if
//! that is so for all its loops.
//!
//! The facts that an action adds stay invisible until it ends, so a round affects another only by
//! using up or deleting a fact that the other would match. Call two rounds *apart* if they cannot
//! match the same fact, and *alike* if matching the same fact forces all their variables to be
//! equal, so that swapping them changes nothing. When every pair of rounds is apart or alike, all
//! rounds commute. Unifying the facts of the pattern decides which.
//!
//! An error can still tell two orders apart: `exists` stops at its first witness, which may come
//! before or after a match that makes the body divide by zero.

mod conflict;
mod footprint;
mod independence;
mod picks;
mod unify;

use std::collections::BTreeSet;
use std::ops::Range;

use self::conflict::Cause;
pub use self::conflict::Conflict;
pub(crate) use self::conflict::{conflict_in, first_conflict};
use self::footprint::Footprint;
pub(crate) use self::footprint::may_overlap;
pub use self::independence::Independence;
pub(crate) use self::picks::picked_sorts;
use self::unify::Rounds;
use crate::checked::{
    Condition, Node, Pattern, PatternKind, Query, SortId, Term, TermKind, Vocabulary,
};

/// What the order of a loop's rounds can change.
#[derive(Clone, Debug)]
pub enum Order {
    Nothing,
    /// Only which fresh value goes where.
    FreshValues,
    Results(Conflict, Independence),
}

/// Positions of variables.
type Variables = BTreeSet<usize>;

/// A quantifier, without its body.
pub struct Loop<'a> {
    pub vocabulary: &'a Vocabulary,
    pub pattern: &'a Pattern,
    /// How many variables are in scope around it.
    pub outer: usize,
}

impl Loop<'_> {
    /// For `exists`. Its value depends only on whether some round is true. So it does not matter
    /// how often a round is repeated or which facts it uses up, unless that keeps another round
    /// from running.
    pub fn order_in_condition(&self, body: &Condition) -> Order {
        if self.pattern.binds.is_empty() || self.pattern.kind != PatternKind::Marked {
            return Order::Nothing;
        }
        let inside = Footprint::of_loop(self.pattern, Node::Condition(body));
        let used = self.matched(inside.variables.iter().copied());
        match self.competition(&used, &[], &mut self.rounds()) {
            Some(conflict) => Order::Results(conflict, self.independence(&inside)),
            None => Order::Nothing,
        }
    }

    /// For `from`, in a query or an action. A plain pattern's `where` must have become a guard.
    pub fn order_in_query(&self, body: &Query) -> Order {
        let Pattern { once, take, fresh, binds, .. } = self.pattern;
        if binds.len() == fresh.len() || self.pattern.kind == PatternKind::Let {
            return Order::Nothing;
        }
        let inside = Footprint::of_loop(self.pattern, Node::Query(body));
        let used = self.matched(inside.variables.iter().copied());
        // A `choose` has one round, so no later round can miss what it visited.
        let visited = if once.iter().any(is_choice) { &[] } else { &once[..] };
        let spent: Vec<_> = visited.iter().chain(take).collect();
        let mut rounds = self.rounds();
        let is_marked = self.pattern.kind == PatternKind::Marked;
        let competition = is_marked.then(|| self.competition(&used, &spent, &mut rounds)).flatten();
        let conflict = competition.or_else(|| {
            let values = &used | &self.variables_of(spent.iter().copied());
            self.deletion(body, &inside, &values, &mut rounds)
        });
        let draws = inside.draws || !fresh.is_empty();
        match conflict {
            Some(conflict) => Order::Results(conflict, self.independence(&inside)),
            None if draws && !(used.is_empty() && self.takes_regardless(body)) => {
                Order::FreshValues
            }
            None => Order::Nothing,
        }
    }

    /// Finds two matches that both need one copy of a fact, yet differ in the variables `used` by
    /// the body or in the facts that they use up, `spent`.
    fn competition(
        &self,
        used: &Variables,
        spent: &[&Term],
        rounds: &mut Rounds,
    ) -> Option<Conflict> {
        let all = used | &self.variables_of(spent.iter().copied());
        if all.is_empty() {
            return None;
        }
        for fact in self.pattern.once.iter().chain(&self.pattern.take) {
            let others = spent.iter().copied().filter(|other| !std::ptr::eq(*other, fact));
            if let Some(open) = rounds.left_open_by(fact, &(used | &self.variables_of(others))) {
                let has_open = |term: &&Term| footprint::variables(term).any(|at| at == open);
                let mut ranges = self.pattern.ranges.iter();
                if let Some(range) = ranges.find(|range| self.outer + range.bind == open) {
                    return Some(Conflict::of_range(fact, range.span));
                }
                return Some(match self.pattern.facts().find(has_open) {
                    _ if has_open(&fact) => Conflict::new(Cause::SeveralWays, fact, fact),
                    Some(other) if is_choice(fact) => Conflict::new(Cause::Choice, other, other),
                    other => Conflict::new(Cause::Shared, fact, other.unwrap_or(fact)),
                });
            }
            let mut others = self.pattern.facts().filter(|other| !std::ptr::eq(*other, fact));
            if let Some(other) = others.find(|other| rounds.can_differ(fact, other, &all)) {
                return Some(Conflict::new(Cause::UsedUp, fact, other));
            }
        }
        None
    }

    /// Finds a round that deletes what another, with different `values`, would match.
    fn deletion(
        &self,
        body: &Query,
        inside: &Footprint,
        values: &Variables,
        rounds: &mut Rounds,
    ) -> Option<Conflict> {
        // A plain loop has found all its matches before its first round.
        let is_marked = self.pattern.kind == PatternKind::Marked;
        let own: Vec<_> = self.pattern.facts().filter(|_| is_marked).collect();
        let taken: Vec<_> = self.pattern.take.iter().collect();
        let clash = |rounds: &mut Rounds, taken: &[&Term], read: &[&Term], values: &Variables| {
            let (taken, read) = rounds.first_clash(taken, read, values)?;
            Some(Conflict::new(Cause::Deleted, taken, read))
        };
        let conflict = clash(rounds, &taken, &inside.read, values)
            .or_else(|| clash(rounds, &inside.taken, &own, values));
        if conflict.is_some() || inside.taken.is_empty() {
            return conflict;
        }
        // When the bodies of two rounds compete to delete a fact, only the variables of the
        // competing parts have to be equal.
        let racing = footprint::racing_variables(
            body,
            &[&taken[..], &inside.taken].concat(),
            self.vocabulary,
        );
        let racing_fresh = self.pattern.fresh.iter().any(|fresh| racing.contains(&fresh.variable));
        let has_tests = self.pattern.expressions().any(|term| Node::Term(term).reads_database());
        let can_narrow = self.takes_regardless(body) && !racing_fresh && !(is_marked && has_tests);
        let narrowed = can_narrow.then(|| self.matched(racing));
        clash(rounds, &inside.taken, &inside.read, narrowed.as_ref().unwrap_or(values))
    }

    /// Whether what a round's own pattern deletes does not depend on how its body turns out.
    fn takes_regardless(&self, body: &Query) -> bool {
        self.pattern.take.is_empty() || body.is_success_assured()
    }

    /// Those of the variables that get their values from this pattern's facts.
    fn matched(&self, variables: impl IntoIterator<Item = usize>) -> Variables {
        let is_fresh = |at: usize| self.pattern.fresh.iter().any(|fresh| fresh.variable == at);
        variables.into_iter().filter(|&at| self.binds().contains(&at) && !is_fresh(at)).collect()
    }

    fn variables_of<'t>(&self, facts: impl Iterator<Item = &'t Term>) -> Variables {
        self.matched(facts.flat_map(footprint::variables))
    }

    fn binds(&self) -> Range<usize> {
        self.outer..self.outer + self.pattern.binds.len()
    }

    fn sort_of(&self, variable: usize) -> SortId {
        self.pattern.binds[variable - self.outer].sort
    }

    fn rounds(&self) -> Rounds<'_> {
        Rounds::of(self)
    }
}

fn is_choice(fact: &Term) -> bool {
    matches!(fact.kind, TermKind::Choice)
}
