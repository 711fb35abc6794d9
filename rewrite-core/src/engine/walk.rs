//! From one state to the next, for a caller that steers a run itself.

use crate::bytecode::Tops;
use crate::machine::Until;
use crate::{Engine, Error, Limit, Op, Step, Term};

impl Engine {
    /// Every distinct way from a term to the next term with the operator `states` on top: its
    /// successors in a search with [`Search::states`](crate::Search::states).
    pub fn next_states(&mut self, term: &Term, states: Op) -> Result<Vec<Step>, Error> {
        self.next_states_among(term, [states; 2])
    }

    /// [`next_states`](Self::next_states) for a system with two constructors of states.
    pub fn next_states_among(&mut self, term: &Term, states: [Op; 2]) -> Result<Vec<Step>, Error> {
        self.distinct_ends(term, Until::Top(Tops(states)), self.limits().states)
    }

    /// Takes random steps to one of the [`next_states`](Self::next_states), or else to a normal
    /// form, and gives that term with the first rule on the way. The same seed gives the same one.
    pub fn random_walk(
        &mut self,
        term: &Term,
        states: Op,
        seed: u64,
    ) -> Result<Option<Step>, Error> {
        self.random_walk_among(term, [states; 2], seed)
    }

    /// [`random_walk`](Self::random_walk) for a system with two constructors of states.
    pub fn random_walk_among(
        &mut self,
        term: &Term,
        states: [Op; 2],
        seed: u64,
    ) -> Result<Option<Step>, Error> {
        self.machine.chooser.random = Some(fastrand::Rng::with_seed(seed));
        let found = self.walk(term, Tops(states));
        self.machine.chooser.random = None;
        found
    }

    fn walk(&mut self, start: &Term, states: Tops) -> Result<Option<Step>, Error> {
        let (mut term, mut first) = (self.id(start)?, None);
        for _ in 0..self.limits().steps {
            let step = self.machine.step_as_promised(&self.bytecode, term)?;
            first = first.or(step.map(|step| step.rule));
            term = step.map_or(self.machine.register(0), |step| step.term);
            if step.is_none() || states.contains(self.machine.store.op(term)) {
                return first.map(|rule| Ok(Step { rule, term: self.keep(term)? })).transpose();
            }
        }
        Err(Limit::Steps(self.limits().steps).into())
    }
}
