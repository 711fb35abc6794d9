use super::records::Records;
use crate::machine::Until;
use crate::{Engine, Error, Limit, Op, RuleId};
use std::ops::ControlFlow;

/// The successors of one state, as bytes. Finding them needs nothing of the states found so far.
#[derive(Default)]
pub(crate) struct Successors {
    records: Records,
    rules: Vec<RuleId>,
    buffer: Vec<u8>,
}

impl Successors {
    /// Finds the terms one step from `state`, or else the next ones with operator `states` on top.
    pub fn find(
        &mut self,
        engine: &mut Engine,
        state: &[u8],
        states: Option<Op>,
    ) -> Result<(), Error> {
        self.records.clear();
        self.rules.clear();
        let until = states.map_or(Until::OneStep, Until::Operator);
        let (start, room) = (engine.machine.store.decode(state), engine.limits().memory);
        let mut outcome = Ok(());
        engine.machine.explore(&mut engine.program, start, until, |store, successor, rule| {
            self.buffer.clear();
            store.encode(successor, &mut self.buffer);
            self.records.push(&self.buffer);
            self.rules.extend(rule);
            if self.records.bytes() as u64 <= room {
                return ControlFlow::Continue(());
            }
            outcome = Err(Limit::Memory(room).into());
            ControlFlow::Break(())
        })?;
        outcome
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Each successor with the first rule on the way to it. One can occur several times.
    pub fn iter(&self) -> impl Iterator<Item = (RuleId, &[u8])> {
        self.rules.iter().enumerate().map(|(index, &rule)| (rule, self.records.get(index)))
    }
}
