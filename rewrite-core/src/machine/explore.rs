//! Follows every path from a term.

use super::Machine;
use super::step::Wanted;
use crate::program::Program;
use crate::store::{Id, Store};
use crate::{Error, Limit, Op, RuleId};
use std::ops::ControlFlow;

/// Remembering a term costs several steps, which a small exploration would never win back.
const CHOICES_BEFORE_MERGING: u64 = 24;
/// A path without choices is remembered this rarely, just to notice that it goes round in a circle.
const STEPS_BETWEEN_MARKS: u64 = 1024;

/// Where the paths of an exploration end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Until {
    NormalForm,
    /// After one step, by every match of every rule.
    OneStep,
    /// At the next term with this operator on top. Paths that reach none are dropped.
    Operator(Op),
}

/// The counters of one exploration.
struct Exploration {
    steps: u64,
    choices: u64,
    next_mark: u64,
    /// The first rule on the paths being followed.
    first: Id,
}

impl Machine {
    /// Follows every path from `start`, depth first, and visits its end with its first rule.
    ///
    /// Paths that meet are mostly followed once, but an end can be visited several times.
    pub fn explore(
        &mut self,
        program: &mut Program,
        start: Id,
        until: Until,
        visit: impl FnMut(&mut Store, Id, Option<RuleId>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let floor = self.held.len();
        self.held.extend([start, Id::NONE]);
        let outcome = self.explore_held(program, floor, until, visit);
        self.held.truncate(floor);
        self.seen.clear();
        self.check_size().and(outcome)
    }

    /// The terms still to explore are held above `floor`, each with the first rule on its path.
    fn explore_held(
        &mut self,
        program: &mut Program,
        floor: usize,
        until: Until,
        mut visit: impl FnMut(&mut Store, Id, Option<RuleId>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut exploration =
            Exploration { steps: 0, choices: 0, next_mark: STEPS_BETWEEN_MARKS, first: Id::NONE };
        while let Some(&[mut term, first]) = self.held[floor..].last_chunk() {
            let top = self.held.len() - 2;
            self.held.truncate(top);
            let rule = first.as_small().map(|rule| RuleId(rule as u32));
            let has_arrived = match until {
                Until::Operator(op) => rule.is_some() && self.store.op(term) == op,
                other => rule.is_some() && other == Until::OneStep,
            };
            // Each first rule must be seen to lead to all its ends, even those of another.
            if std::mem::replace(&mut exploration.first, first) != first
                && until != Until::NormalForm
            {
                self.seen.clear();
            }
            if !has_arrived {
                match until {
                    Until::OneStep => self.hold_successors(program, term)?,
                    Until::NormalForm => self.hold_leaps(program, term, None, Wanted::Enough)?,
                    Until::Operator(op) => {
                        self.hold_leaps(program, term, Some(op), Wanted::Enough)?
                    }
                }
                if self.held.len() > top {
                    self.schedule(top, first, &mut exploration)?;
                    continue;
                }
                term = self.register(0);
            }
            if (has_arrived || until == Until::NormalForm)
                && visit(&mut self.store, term, rule).is_break()
            {
                break;
            }
        }
        Ok(())
    }

    /// Orders the successors held above `top` for exploring, or drops them if they were before.
    #[inline]
    fn schedule(
        &mut self,
        top: usize,
        first: Id,
        exploration: &mut Exploration,
    ) -> Result<(), Error> {
        let successors = self.held[top..].as_chunks_mut::<2>().0;
        successors.reverse();
        if first != Id::NONE {
            successors.iter_mut().for_each(|[_, rule]| *rule = first);
        }
        let is_choice = successors.len() > 1;
        exploration.steps += successors.len() as u64;
        exploration.choices += u64::from(is_choice);
        if exploration.steps > self.limits.steps {
            return Err(Limit::Steps(self.limits.steps).into());
        }
        let is_due = match is_choice {
            true => exploration.choices > CHOICES_BEFORE_MERGING,
            false => exploration.steps >= exploration.next_mark,
        };
        if is_due && !self.remember(exploration)? {
            self.held.truncate(top);
        }
        Ok(())
    }

    /// Notes the term that was just expanded, and says whether it is new.
    #[cold]
    fn remember(&mut self, exploration: &mut Exploration) -> Result<bool, Error> {
        let term = self.store.intern(self.register(0));
        // The gap depends on the term alone, so the marks on a circle must come to repeat. It
        // grows with the term, so that marking never costs more than the steps between.
        let gap = STEPS_BETWEEN_MARKS.max(16 * u64::from(self.store.tree_size(term)));
        exploration.next_mark = exploration.steps + gap;
        if self.seen.len() as u64 >= self.limits.states {
            return Err(Limit::States(self.limits.states).into());
        }
        Ok(self.seen.insert(term))
    }
}
