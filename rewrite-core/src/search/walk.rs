//! From one state to the next, for a caller that steers a run itself.

use crate::machine::Until;
use crate::store::Id;
use crate::{Engine, Error, Limit, Op, RuleId, Step, Term};
use hashbrown::HashSet;
use std::ops::ControlFlow;

/// How many random runs may lead nowhere before all the ways on are listed.
const ATTEMPTS: usize = 64;

impl Engine {
    /// Every distinct way from a term to the next term with the operator `states` on top: its
    /// successors in a search with [`Search::states`](crate::Search::states).
    pub fn next_states(&mut self, term: &Term, states: Op) -> Result<Vec<Step>, Error> {
        let (start, limit) = (self.id(term)?, self.limits().states);
        let (mut steps, mut seen) = (Vec::new(), HashSet::new());
        self.machine.explore(
            &mut self.program,
            start,
            Until::Operator(states),
            |store, next, rule| {
                let next = store.intern(next);
                let rule = rule.filter(|&rule| seen.insert((rule, next)));
                steps.extend(rule.map(|rule| Step { rule, term: Term(store.root(next)) }));
                if steps.len() as u64 > limit {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            },
        )?;
        if steps.len() as u64 > limit { Err(Limit::States(limit).into()) } else { Ok(steps) }
    }

    /// One of the [`next_states`](Self::next_states), mostly found without listing the others.
    /// The same seed gives the same one.
    pub fn random_next_state(
        &mut self,
        term: &Term,
        states: Op,
        seed: u64,
    ) -> Result<Option<Step>, Error> {
        let mut random = fastrand::Rng::with_seed(seed);
        self.machine.chooser.random = Some(random.fork());
        let found = (0..ATTEMPTS).find_map(|_| self.attempt(term, states).transpose());
        self.machine.chooser.random = None;
        match found {
            Some(step) => step.map(Some),
            None => Ok(random.choice(self.next_states(term, states)?)),
        }
    }

    /// Takes random steps until the next state, or until there is none to take.
    fn attempt(&mut self, start: &Term, states: Op) -> Result<Option<Step>, Error> {
        let (mut term, mut first) = (self.id(start)?, None);
        for _ in 0..self.limits().steps {
            let Some((rule, next)) = self.random_step(term)? else { return Ok(None) };
            let rule = *first.get_or_insert(rule);
            if self.machine.store.op(next) == states {
                return Ok(Some(Step { rule, term: self.keep(next)? }));
            }
            term = next;
        }
        Err(Limit::Steps(self.limits().steps).into())
    }

    /// Where any match will do, a search takes the first, and so does this.
    fn random_step(&mut self, term: Id) -> Result<Option<(RuleId, Id)>, Error> {
        let step = self.machine.step(&self.program, term)?;
        if !step.is_some_and(|(rule, _)| self.program.any_match[rule.index()]) {
            return Ok(step);
        }
        let random = self.machine.chooser.random.take();
        let step = self.machine.step(&self.program, self.machine.register(0));
        self.machine.chooser.random = random;
        step
    }
}
