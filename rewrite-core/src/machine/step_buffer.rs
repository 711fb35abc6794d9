use crate::RuleId;
use crate::store::Id;

/// A rule, and the term that applying it gave.
#[derive(Clone, Copy)]
pub(crate) struct RuleStep {
    pub rule: RuleId,
    pub term: Id,
}

/// A stack of steps that have been found but not yet used.
///
/// Each rule is stored as a small integer, so that the collector can take the whole as roots.
#[derive(Clone, Default)]
pub(super) struct StepBuffer(Vec<[Id; 2]>);

impl StepBuffer {
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn push(&mut self, step: RuleStep) {
        self.0.push([step.term, Id::count(step.rule.index())]);
    }

    /// Removes the last step, unless only `floor` steps are left.
    #[inline]
    pub fn pop_above(&mut self, floor: usize) -> Option<RuleStep> {
        let has_one = self.0.len() > floor;
        self.0.pop_if(|_| has_one).map(unpack)
    }

    #[inline]
    pub fn truncate(&mut self, floor: usize) {
        self.0.truncate(floor);
    }

    /// The steps after the first `floor`.
    #[inline]
    pub fn above(&self, floor: usize) -> impl ExactSizeIterator<Item = RuleStep> {
        self.0[floor..].iter().copied().map(unpack)
    }

    /// Makes the steps after the first `floor` pop in the order in which they were pushed, and
    /// credits them to `rule` if there is one.
    #[inline]
    pub fn schedule_above(&mut self, floor: usize, rule: Option<RuleId>) {
        self.0[floor..].reverse();
        if let Some(rule) = rule {
            self.0[floor..].iter_mut().for_each(|step| step[1] = Id::count(rule.index()));
        }
    }

    pub fn roots(&mut self) -> &mut [Id] {
        self.0.as_flattened_mut()
    }
}

#[inline]
fn unpack([term, rule]: [Id; 2]) -> RuleStep {
    RuleStep { rule: RuleId(rule.as_count() as u32), term }
}
