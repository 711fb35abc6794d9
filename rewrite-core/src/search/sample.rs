//! A few of the states that a search has found, spread evenly over them all.

use crate::{RuleId, State};
use std::collections::BTreeMap;

/// A sample of large states is cut down to this size, unless that leaves fewer than `FEWEST`.
const MOST_BYTES: usize = 4 << 20;
const FEWEST: usize = 4;

/// The states whose rank is below a bound, which is halved whenever there are too many. A rank
/// depends on the state's number alone, so the sample is the same for any number of threads.
pub(super) struct Sample {
    most: usize,
    bound: u64,
    bytes: usize,
    states: Vec<(u64, State<'static>)>,
    firsts: BTreeMap<usize, State<'static>>,
}

impl Sample {
    pub fn new(most: usize) -> Self {
        Sample {
            most,
            bound: if most == 0 { 0 } else { u64::MAX },
            bytes: 0,
            states: Vec::new(),
            firsts: BTreeMap::new(),
        }
    }

    #[inline]
    pub fn offer<'s>(&mut self, number: usize, state: impl FnOnce() -> State<'s>) {
        // Multiples of the golden ratio are spread evenly, and keep in step with no cycle of states.
        let rank = (number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        if rank < self.bound {
            self.add(rank, state().into_owned());
        }
    }

    /// Keeps a state that a rule has led to, unless that has one already.
    #[cold]
    pub fn offer_first(&mut self, rule: RuleId, state: State) {
        if self.most > 0 && (self.firsts.len() + 1) * state.as_bytes().len() <= MOST_BYTES {
            self.firsts.entry(rule.index()).or_insert_with(|| state.into_owned());
        }
    }

    /// The even sample, and the first states of the rules.
    pub fn finish(self) -> (Vec<State<'static>>, Vec<State<'static>>) {
        (
            self.states.into_iter().map(|(_, state)| state).collect(),
            self.firsts.into_values().collect(),
        )
    }

    #[cold]
    fn add(&mut self, rank: u64, state: State<'static>) {
        self.bytes += state.as_bytes().len();
        self.states.push((rank, state));
        while self.states.len()
            > if self.bytes > MOST_BYTES { FEWEST.min(self.most) } else { self.most }
        {
            self.bound /= 2;
            self.states.retain(|(rank, _)| *rank < self.bound);
            self.bytes = self.states.iter().map(|(_, state)| state.as_bytes().len()).sum();
        }
    }
}
