//! The states that a search has found, as bytes, with the step that first led to each.

use super::records::RecordSet;
use crate::store::Id;
use crate::{Engine, Error, Limit, Limits, RuleId, Step, Term};

/// A state's number is its place in the order of discovery.
#[derive(Default)]
pub(crate) struct States {
    records: RecordSet,
    /// The parent and the rule. The first state has neither, and its entry means nothing.
    origins: Vec<(u32, RuleId)>,
}

impl States {
    pub fn starting_at(engine: &mut Engine, start: Id) -> Result<States, Error> {
        let mut bytes = Vec::new();
        engine.machine.store.encode(start, &mut bytes);
        engine.machine.check_size()?;
        Ok(States::starting_with(&bytes))
    }

    pub(super) fn starting_with(bytes: &[u8]) -> States {
        let mut states = States::default();
        states.push(bytes, 0, RuleId(0));
        states
    }

    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn get(&self, state: usize) -> &[u8] {
        self.records.get(state)
    }

    pub fn term(&self, engine: &mut Engine, state: usize) -> Result<Term, Error> {
        let term = engine.machine.store.decode(self.get(state));
        engine.keep(term)
    }

    pub fn find(&self, bytes: &[u8]) -> Option<usize> {
        self.records.find(bytes)
    }

    /// The number of a successor of `parent`, and whether it is new.
    pub fn add(
        &mut self,
        bytes: &[u8],
        parent: usize,
        rule: RuleId,
        limits: Limits,
    ) -> Result<(usize, bool), Error> {
        if let Some(known) = self.find(bytes) {
            return Ok((known, false));
        }
        let limit = limits.states.min(u32::MAX.into());
        if self.len() as u64 >= limit {
            return Err(Limit::States(limit).into());
        }
        self.push(bytes, parent, rule);
        Ok((self.len() - 1, true))
    }

    /// The states after the first on the way to `state`, each with the rule that led to it.
    pub fn route(&self, state: usize) -> Vec<(RuleId, usize)> {
        let backwards = std::iter::successors(Some(state), |&at| Some(self.origins[at].0 as usize));
        let steps = backwards.take_while(|&at| at > 0).map(|at| (self.origins[at].1, at));
        steps.collect::<Vec<_>>().into_iter().rev().collect()
    }

    pub fn path(&self, engine: &mut Engine, state: usize) -> Result<Vec<Step>, Error> {
        let step = |(rule, state)| Ok(Step { rule, term: self.term(engine, state)? });
        self.route(state).into_iter().map(step).collect()
    }

    /// The state from which this one was first reached, and by which rule.
    pub(super) fn origin(&self, state: usize) -> (usize, RuleId) {
        (self.origins[state].0 as usize, self.origins[state].1)
    }

    pub fn bytes(&self) -> usize {
        self.records.bytes() + size_of_val(&self.origins[..])
    }

    fn push(&mut self, bytes: &[u8], parent: usize, rule: RuleId) {
        self.records.push(bytes);
        self.origins.push((parent as u32, rule));
    }
}
