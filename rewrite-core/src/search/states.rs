//! The states that a search has found, as bytes, with the step that first led to each.

use crate::store::Id;
use crate::{Engine, Error, Limit, Limits, RuleId, Step, Term};
use foldhash::fast::FixedState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

/// Byte strings, stored end to end.
#[derive(Default)]
pub(super) struct Records {
    pub bytes: Vec<u8>,
    ends: Vec<usize>,
}

/// A state's number is its place in the order of discovery.
#[derive(Default)]
pub(crate) struct States {
    records: Records,
    /// The parent and the rule. The first state has neither, and its entry means nothing.
    origins: Vec<(u32, RuleId)>,
    table: HashTable<u32>,
}

impl Records {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// Makes a record of the bytes appended since the last one.
    pub fn close(&mut self) {
        self.ends.push(self.bytes.len());
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }
}

impl States {
    pub fn starting_at(engine: &mut Engine, start: Id) -> Result<States, Error> {
        let (mut states, mut bytes) = (States::default(), Vec::new());
        engine.machine.store.encode(start, &mut bytes);
        engine.machine.check_size()?;
        states.push(&bytes, 0, RuleId(0));
        Ok(states)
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
        let found = self.table.find(hash(bytes), |&state| self.get(state as usize) == bytes);
        found.map(|&state| state as usize)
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

    pub fn bytes(&self) -> usize {
        let per_state = size_of::<usize>() + size_of::<(u32, RuleId)>();
        self.records.bytes.len() + self.len() * per_state + self.table.allocation_size()
    }

    fn push(&mut self, bytes: &[u8], parent: usize, rule: RuleId) {
        let rehash = |&state: &u32| hash(self.records.get(state as usize));
        self.table.insert_unique(hash(bytes), self.records.len() as u32, rehash);
        self.records.bytes.extend_from_slice(bytes);
        self.records.close();
        self.origins.push((parent as u32, rule));
    }
}

fn hash(bytes: &[u8]) -> u64 {
    FixedState::default().hash_one(bytes)
}
