//! From one state to the next, for a caller that steers a run itself.

use crate::machine::Until;
use crate::{Engine, Error, Limit, Op, Step, Term};

impl Engine {
    /// Every distinct way from a term to the next term with the operator `states` on top: its
    /// successors in a search with [`Search::states`](crate::Search::states).
    pub fn next_states(&mut self, term: &Term, states: Op) -> Result<Vec<Step>, Error> {
        self.distinct_ends(term, Until::Operator(states), self.limits().states)
    }

    /// Takes random steps to one of the [`next_states`](Self::next_states), or else to a normal
    /// form, and gives that term with the first rule on the way. The same seed gives the same one.
    pub fn random_walk(
        &mut self,
        term: &Term,
        states: Op,
        seed: u64,
    ) -> Result<Option<Step>, Error> {
        self.machine.chooser.random = Some(fastrand::Rng::with_seed(seed));
        let found = self.walk(term, states);
        self.machine.chooser.random = None;
        found
    }

    fn walk(&mut self, start: &Term, states: Op) -> Result<Option<Step>, Error> {
        let (mut term, mut first) = (self.id(start)?, None);
        for _ in 0..self.limits().steps {
            let step = self.machine.step_as_promised(&self.bytecode, term)?;
            first = first.or(step.map(|step| step.rule));
            term = step.map_or(self.machine.register(0), |step| step.term);
            if step.is_none() || self.machine.store.op(term) == states {
                return first.map(|rule| Ok(Step { rule, term: self.keep(term)? })).transpose();
            }
        }
        Err(Limit::Steps(self.limits().steps).into())
    }
}
