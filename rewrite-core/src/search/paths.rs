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
    /// The first states of `visited`, each with its position among the terms that the caller gave.
    pub starts: &'a [(usize, Term)],
    pub space: StateSpace,
}

impl Paths<'_> {
    /// The caller's position of the start from which a state was first reached, and the steps.
    pub fn to(&mut self, state: usize) -> Result<(usize, Vec<Step>), Error> {
        let ((position, start), mut path) =
            (&self.starts[self.visited.start_of(state)], Vec::<Step>::new());
        for (rule, state) in self.visited.route(state) {
            let term = self.term(path.last().map_or(start, |step| &step.term), rule, state)?;
            path.push(Step { rule, term });
        }
        Ok((*position, path))
    }

    pub fn all_states(&mut self) -> Result<Vec<Term>, Error> {
        let mut terms = Vec::from_iter(self.starts.iter().map(|(_, start)| start.clone()));
        for state in terms.len()..self.visited.len() {
            let (parent, rule) = self.visited.origin(state).expect("it is not a start");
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
