use crate::space::{RecordSet, Records};
use crate::{Error, RuleId, State};

/// Some consecutive states of one level, and what was found out about their successors.
#[derive(Default)]
pub(super) struct Batch {
    pub parents: Records,
    /// The watches to run on new states.
    pub watches: Vec<usize>,

    /// The steps from all the parents, and for each parent where its steps end and what it is.
    pub steps: Vec<(RuleId, Target)>,
    pub step_ends: Vec<(usize, Standing)>,
    /// The *candidates*: keys of successors that had not been visited when they were found. Another
    /// batch may have found the same state in the meantime.
    pub candidates: RecordSet,
    /// The candidates themselves, if their keys are canonical forms.
    pub representatives: Records,
    /// Each candidate that passed a watch's test, with that watch, in ascending order.
    pub passed: Vec<(usize, usize)>,
    /// What ended the work early.
    pub fault: Option<Fault>,
}

/// What expanding a state has shown it to be.
#[derive(Clone, Copy)]
pub(super) enum Standing {
    HasSuccessors,
    Deadlock,
    End,
    /// It fails a constraint.
    Outside,
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    Known(u32),
    Candidate(u32),
}

pub(super) struct Fault {
    pub error: Error,
    /// The candidate that was being tested. Without one, the next parent was being expanded.
    pub candidate: Option<usize>,
}

impl Batch {
    pub fn clear(&mut self) {
        self.parents.clear();
        self.watches.clear();
        self.steps.clear();
        self.step_ends.clear();
        self.candidates.clear();
        self.representatives.clear();
        self.passed.clear();
        self.fault = None;
    }

    /// Drops what was found of the parent being expanded. There were `candidates` before it.
    pub fn restart_parent(&mut self, candidates: usize) {
        self.steps.truncate(self.step_ends.last().map_or(0, |last| last.0));
        if self.candidates.len() > candidates {
            self.candidates.truncate(candidates);
            self.representatives.truncate(candidates);
        }
    }

    /// The state that a candidate stands for.
    pub fn candidate(&self, candidate: usize) -> State<'_> {
        State::from_bytes(match self.representatives.len() {
            0 => self.candidates.get(candidate),
            _ => self.representatives.get(candidate),
        })
    }

    pub fn bytes(&self) -> usize {
        self.candidates.bytes() + self.representatives.bytes() + size_of_val(&self.steps[..])
    }
}
