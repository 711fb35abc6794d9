//! Where order matters, it often matters only among rounds that have some values in common.
//!
//! In `take[Stock(i, n)] keep[Price(i, p)]`, two prices compete for one stock, but rounds with
//! different values of `i` or `n` never meet. Every run is then a shuffle of independent runs, one
//! for each such value, and all shuffles end alike. So any value may go first.

use std::ptr;

use super::footprint::Footprint;
use super::{Loop, Variables};
use crate::checked::Term;

/// Which rounds of a loop cannot affect each other.
#[derive(Clone, Debug)]
pub struct Independence {
    /// Those that differ in one of these variables.
    pub variables: Variables,
    /// Also those that differ in one of these facts, given by their positions in `once` followed by
    /// `take`. This adds to `variables` only for a fact that can match in several ways, such as a
    /// commutative one.
    pub facts: Vec<usize>,
    /// Whether their order still decides which fresh value goes where.
    pub draws: bool,
}

impl Loop<'_> {
    /// Finds the variables and facts that are equal in any two rounds that interfere: where one
    /// uses up or deletes a fact that the other would match.
    pub(super) fn independence(&self, inside: &Footprint) -> Independence {
        let own: Vec<_> = self.pattern.facts().collect();
        let taken: Vec<_> = self.pattern.take.iter().collect();
        let spent = || self.pattern.once.iter().chain(&self.pattern.take);
        let deletions =
            [(&taken, &inside.read), (&inside.taken, &own), (&inside.taken, &inside.read)];
        let mut rounds = self.rounds();
        // Rounds that meet in the fact `whole` agree on it, whatever its variables are.
        let mut is_shared = |variables: &Variables, whole: Option<&Term>| {
            spent().all(|fact| {
                let mut others = own.iter().filter(|other| !ptr::eq(**other, fact));
                (whole.is_some_and(|whole| ptr::eq(whole, fact))
                    || rounds.left_open_by(fact, variables).is_none())
                    && !others.any(|other| rounds.can_differ(fact, other, variables))
            }) && (deletions.iter())
                .all(|(taken, read)| rounds.first_clash(taken, read, variables).is_none())
        };
        let mut variables = self.matched(self.binds());
        variables.retain(|&variable| is_shared(&[variable].into(), None));
        let facts = spent().enumerate().filter_map(|(position, fact)| {
            let open = &self.variables_of([fact].into_iter()) - &variables;
            (!open.is_empty() && is_shared(&open, Some(fact))).then_some(position)
        });
        let draws = inside.draws || !self.pattern.fresh.is_empty();
        Independence { facts: facts.collect(), variables, draws }
    }
}
