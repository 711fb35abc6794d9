//! The transitions between states, for the questions that need them all.

use crate::{RuleId, Term};

/// The states that a search found, from [`Search::graph`](crate::Search::graph).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// In the order of discovery, so the starts come first.
    pub states: Vec<Term>,
    /// How many distinct starts there are.
    pub starts: usize,
    /// Ordered by the state that they leave.
    pub transitions: Vec<Transition>,
    /// The states that may have more successors than the transitions show, in ascending order.
    pub open: Vec<usize>,
}

/// A step between two of the [`Graph::states`]. Under a symmetry it leads to a renaming of `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The state before.
    pub from: usize,
    /// The first of the rules that were applied.
    pub rule: RuleId,
    /// The state after.
    pub to: usize,
}

/// The steps from each state, in the order of the states.
#[derive(Default)]
pub(super) struct TransitionLog {
    steps: Vec<(RuleId, u32)>,
    /// For each state that was expanded to the end, where its steps end.
    ends: Vec<usize>,
    /// Those of them that have a step to a state that was not stored.
    cut: Vec<usize>,
}

impl TransitionLog {
    pub fn push(&mut self, steps: &[(RuleId, u32)]) {
        self.steps.extend_from_slice(steps);
    }

    /// Goes on to the next state.
    pub fn close(&mut self) {
        self.ends.push(self.steps.len());
    }

    pub fn leave_open(&mut self, state: usize) {
        if self.cut.last() != Some(&state) {
            self.cut.push(state);
        }
    }

    /// This includes the room to follow the steps backwards.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) / 2 * 3 + 3 * size_of_val(&self.ends[..])
    }

    /// The first state that is known to lead to none of the targets.
    pub fn first_without_way_to(&self, targets: &[u32], states: usize) -> Option<usize> {
        let mut starts = vec![0; states + 1];
        self.steps.iter().for_each(|&(_, to)| starts[to as usize] += 1);
        (1..=states).for_each(|state| starts[state] += starts[state - 1]);
        let mut sources = vec![0; self.steps.len()];
        for Transition { from, to, .. } in self.transitions() {
            starts[to] -= 1;
            sources[starts[to]] = from as u32;
        }

        let mut has_way = vec![false; states];
        let mut pending = targets.to_vec();
        pending.extend(self.open(states).map(|state| state as u32));
        pending.iter().for_each(|&state| has_way[state as usize] = true);
        while let Some(state) = pending.pop().map(|state| state as usize) {
            let before = sources[starts[state]..starts[state + 1]].iter();
            pending.extend(
                before.filter(|&&from| !std::mem::replace(&mut has_way[from as usize], true)),
            );
        }
        has_way.iter().position(|has_way| !has_way)
    }

    pub fn into_graph(self, states: Vec<Term>, starts: usize) -> Graph {
        let (transitions, open) = (self.transitions().collect(), self.open(states.len()).collect());
        Graph { states, starts, transitions, open }
    }

    fn open(&self, states: usize) -> impl Iterator<Item = usize> {
        let closed = self.ends.len();
        self.cut.iter().copied().filter(move |&state| state < closed).chain(closed..states)
    }

    fn transitions(&self) -> impl Iterator<Item = Transition> {
        let mut from = 0;
        self.steps.iter().enumerate().map(move |(index, &(rule, to))| {
            while self.ends.get(from).is_some_and(|&end| end <= index) {
                from += 1;
            }
            Transition { from, rule, to: to as usize }
        })
    }
}
