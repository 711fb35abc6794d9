//! From the numbers of states back to terms.
//!
//! Under a symmetry only canonical forms are stored. The term that stood for a state is found
//! again by taking the step from its parent again, so a path is a real run with consistent names.

use super::Search;
use crate::{Engine, Error, RuleId, State, StateSpace, Step, Term, Visited};

pub(super) struct Paths<'a> {
    pub engine: &'a mut Engine,
    pub search: &'a Search<'a>,
    pub visited: &'a Visited,
    pub start: &'a Term,
    pub space: StateSpace,
}

impl Paths<'_> {
    /// The steps by which a state was first reached.
    pub fn to(&mut self, state: usize) -> Result<Vec<Step>, Error> {
        let mut path = Vec::<Step>::new();
        for (rule, state) in self.visited.route(state) {
            let term = self.term(path.last().map_or(self.start, |step| &step.term), rule, state)?;
            path.push(Step { rule, term });
        }
        Ok(path)
    }

    pub fn all_states(&mut self) -> Result<Vec<Term>, Error> {
        let mut terms = vec![self.start.clone()];
        for state in 1..self.visited.len() {
            let (parent, rule) = self.visited.origin(state).expect("it is not the first state");
            terms.push(self.term(&terms[parent], rule, state)?);
        }
        Ok(terms)
    }

    /// The term for a state that was first reached from `parent` by `rule`.
    fn term(&mut self, parent: &Term, rule: RuleId, state: usize) -> Result<Term, Error> {
        let key = self.visited.key(state);
        if self.search.symmetry.is_none() {
            return self.engine.decode(&State::from_bytes(key));
        }
        let parent = self.engine.encode(parent)?;
        let found = self.engine.repeatably(|engine| {
            let mut edges = self.space.edges(engine, &parent);
            while let Some(mut edge) = edges.next_edge()? {
                if edge.rule() == rule && edge.key() == key {
                    return edge.state().map(State::into_owned);
                }
            }
            Err(Error::malformed(
                "a step could not be repeated: an operator is not a function",
                None,
            ))
        })?;
        self.engine.decode(&found)
    }
}
