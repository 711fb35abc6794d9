//! Follows every path from a term, depth first, and gives their ends one at a time.

use super::enumeration::EnumerationKey;
use super::step::Wanted;
use super::{Machine, RuleStep};
use crate::bytecode::{Bytecode, Tops};
use crate::store::Id;
use crate::{Error, Limit, RuleId};

/// Remembering a term costs several steps, which a small exploration would never win back.
const CHOICES_BEFORE_MERGING: u64 = 24;
/// A path without choices has a term remembered after this many steps, or more if terms are large.
/// That is enough to notice a path that goes round in a circle.
const STEPS_BETWEEN_MARKS: u64 = 1024;

/// Where the paths of an exploration end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Until {
    NormalForm,
    /// After one step, by every match of every rule.
    OneStep,
    /// At the next term with one of these operators on top. Paths that reach none are dropped.
    Top(Tops),
}

/// An exploration in progress. The machine may do other work between two of its ends, including
/// other explorations, which must then be ended before this one goes on.
pub(crate) struct Exploration {
    /// The operators that paths end at, unless they go on to normal forms.
    until: Option<Tops>,
    /// Present if paths have one step each.
    enumeration: Option<EnumerationKey>,
    /// The terms still to explore are in the step buffer above this, each with the first rule on
    /// its path.
    floor: usize,
    /// Which of the machine's `seen` sets has the terms that it has expanded.
    level: usize,
    steps: u64,
    choices: u64,
    next_mark: u64,
    /// The first rule on the paths being followed. None at the start.
    first: Option<RuleId>,
}

/// The end of a path, and its first rule unless it has no steps.
pub(crate) struct End {
    pub first: Option<RuleId>,
    pub term: Id,
}

impl Machine {
    pub fn start_exploration(&mut self, start: Id, until: Until) -> Exploration {
        let (floor, level) = (self.buffer.len(), self.explorations);
        self.explorations += 1;
        let enumeration = (until == Until::OneStep).then(|| self.enumerations.start(start));
        if enumeration.is_none() {
            // No rule led to the start. This one is never read.
            self.buffer.push(RuleStep { rule: RuleId(0), term: start });
        }
        let until = if let Until::Top(tops) = until { Some(tops) } else { None };
        let (steps, choices, next_mark) = (0, 0, STEPS_BETWEEN_MARKS);
        Exploration { until, enumeration, floor, level, steps, choices, next_mark, first: None }
    }

    pub fn end_exploration(&mut self, exploration: &Exploration) {
        self.buffer.truncate(exploration.floor);
        self.forget_seen(exploration);
        self.explorations = exploration.level;
        exploration.enumeration.inspect(|&key| self.enumerations.end(key));
    }

    /// Paths that meet are mostly followed once, but an end can come several times.
    #[inline]
    pub fn next_end(
        &mut self,
        bytecode: &mut Bytecode,
        exploration: &mut Exploration,
    ) -> Result<Option<End>, Error> {
        self.check_size()?;
        if let Some(key) = exploration.enumeration {
            let step = self.next_step(bytecode, key)?;
            self.count_steps(exploration, step.iter().len())?;
            return Ok(step.map(|RuleStep { rule, term }| End { first: Some(rule), term }));
        }
        let until = exploration.until;
        while let Some(RuleStep { rule, term }) = self.buffer.pop_above(exploration.floor) {
            let first = Some(rule).filter(|_| exploration.steps > 0);
            // An end counts once for each first rule that leads to it, so paths that started with
            // different rules must not be merged.
            if std::mem::replace(&mut exploration.first, first) != first && until.is_some() {
                self.forget_seen(exploration);
            }
            if first.is_some() && until.is_some_and(|tops| tops.contains(self.store.op(term))) {
                return Ok(Some(End { first, term }));
            }
            let top = self.buffer.len();
            self.buffer_fused(bytecode, term, until, Wanted::AsPromised)?;
            if self.buffer.len() > top {
                self.schedule(top, exploration)?;
            } else if until.is_none() {
                return Ok(Some(End { first, term: self.register(0) }));
            }
        }
        Ok(None)
    }

    /// Orders the steps above `top` for exploring, or drops them if they were explored before.
    #[inline]
    fn schedule(&mut self, top: usize, exploration: &mut Exploration) -> Result<(), Error> {
        let count = self.buffer.len() - top;
        self.buffer.schedule_above(top, exploration.first);
        self.count_steps(exploration, count)?;
        exploration.choices += u64::from(count > 1);
        let is_due = match count > 1 {
            true => exploration.choices > CHOICES_BEFORE_MERGING,
            false => exploration.steps >= exploration.next_mark,
        };
        if is_due && !self.remember(exploration)? {
            self.buffer.truncate(top);
        }
        Ok(())
    }

    #[inline]
    fn count_steps(&self, exploration: &mut Exploration, count: usize) -> Result<(), Error> {
        exploration.steps += count as u64;
        match exploration.steps > self.limits.steps {
            true => Err(Limit::Steps(self.limits.steps).into()),
            false => Ok(()),
        }
    }

    /// Notes the term that was just expanded, and says whether it is new.
    #[cold]
    fn remember(&mut self, exploration: &mut Exploration) -> Result<bool, Error> {
        let term = self.store.intern(self.register(0));
        // The gap depends on the term alone, so on a circle the same terms come to be marked again.
        // It grows with the term, so that marking never costs more than the steps between.
        let gap = STEPS_BETWEEN_MARKS.max(16 * u64::from(self.store.tree_size(term)));
        exploration.next_mark = exploration.steps + gap;
        if self.seen.len() <= exploration.level {
            self.seen.resize_with(exploration.level + 1, Default::default);
        }
        let seen = &mut self.seen[exploration.level];
        if seen.len() as u64 >= self.limits.states {
            return Err(Limit::States(self.limits.states).into());
        }
        Ok(seen.insert(term))
    }

    #[inline]
    fn forget_seen(&mut self, exploration: &Exploration) {
        if let Some(seen) = self.seen.get_mut(exploration.level) {
            seen.clear();
        }
    }
}
