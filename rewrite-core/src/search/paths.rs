//! From the numbers of states back to terms.
//!
//! Under a symmetry only canonical forms are stored. The term that stood for a state is found
//! again by taking the step from its parent again, so a path is a real run with consistent names.

use super::{Search, States, Successors};
use crate::symmetry::Canonizer;
use crate::{Engine, Error, Step, Term};

pub(super) struct Paths<'a> {
    pub engine: &'a mut Engine,
    pub search: &'a Search<'a>,
    pub states: &'a States,
    pub start: &'a Term,
    pub canonizer: Option<Canonizer>,
}

impl Paths<'_> {
    /// The steps by which a state was first reached.
    pub fn to(&mut self, state: usize) -> Result<Vec<Step>, Error> {
        if self.canonizer.is_none() {
            return self.states.path(self.engine, state);
        }
        let mut path = Vec::<Step>::new();
        for (rule, state) in self.states.route(state) {
            let term = self.term(state, path.last().map_or(self.start, |step| &step.term))?;
            path.push(Step { rule, term });
        }
        Ok(path)
    }

    pub fn all_states(&mut self) -> Result<Vec<Term>, Error> {
        let mut terms = vec![self.start.clone()];
        for state in 1..self.states.len() {
            terms.push(self.term(state, &terms[self.states.origin(state).0])?);
        }
        Ok(terms)
    }

    fn term(&mut self, state: usize, parent: &Term) -> Result<Term, Error> {
        let Some(canonizer) = &mut self.canonizer else {
            return self.states.term(self.engine, state);
        };
        let (mut successors, mut bytes) = (Successors::default(), Vec::new());
        let parent = self.engine.id(parent)?;
        self.engine.machine.store.encode(parent, &mut bytes);
        successors.find(self.engine, &bytes, self.search.states)?;
        let (machine, (_, rule)) = (&mut self.engine.machine, self.states.origin(state));
        for (_, successor) in successors.iter().filter(|&(other, _)| other == rule) {
            let successor = machine.store.decode(successor);
            bytes.clear();
            canonizer.write(&mut machine.store, successor, &machine.monitor, &mut bytes)?;
            if bytes == self.states.get(state) {
                return self.engine.keep(successor);
            }
        }
        Err(Error::malformed("a step could not be repeated: an operator is not a function", None))
    }
}
