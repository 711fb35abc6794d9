//! Runs as the engine has them.

use rewrite_core::{RuleId, Step, Term};

/// An action that succeeded.
#[derive(Clone)]
pub struct Move {
    /// The term that the action started from. If other actions failed just before, it has the
    /// counters that they left.
    pub from: Term,
    /// The rule that started the action.
    pub rule: RuleId,
    /// The state after it.
    pub term: Term,
}

#[derive(Clone)]
pub struct Path {
    /// One of the initial states.
    pub start: Term,
    pub moves: Vec<Move>,
}

impl Move {
    pub fn new(from: &Term, step: Step) -> Self {
        Self { from: from.clone(), rule: step.rule, term: step.term }
    }
}

impl Path {
    pub fn new(start: Term) -> Self {
        Self { start, moves: Vec::new() }
    }

    /// A path that the engine's search found.
    pub fn of(start: &Term, steps: &[Step]) -> Self {
        let mut path = Self::new(start.clone());
        steps.iter().for_each(|step| path.moves.push(Move::new(path.end(), step.clone())));
        path
    }

    pub fn len(&self) -> usize {
        self.moves.len()
    }

    pub fn end(&self) -> &Term {
        self.moves.last().map_or(&self.start, |step| &step.term)
    }

    /// Its first steps.
    pub fn prefix(&self, steps: usize) -> Self {
        Self { start: self.start.clone(), moves: self.moves[..steps].to_vec() }
    }

    /// Each step, with the state before it.
    pub fn along(&self) -> impl Iterator<Item = (&Term, &Move)> {
        std::iter::once(&self.start)
            .chain(self.moves.iter().map(|step| &step.term))
            .zip(&self.moves)
    }
}
