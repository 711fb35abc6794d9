//! Applies the rules: one step, or every path from a term.

use super::{Exit, Machine};
use crate::program::{HALT, Program};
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
#[derive(Default)]
struct Exploration {
    steps: u64,
    choices: u64,
    next_mark: u64,
}

impl Machine {
    /// The first successor of a term, or a random one if the machine is set to that.
    pub fn step(&mut self, program: &Program, term: Id) -> Result<Option<(RuleId, Id)>, Error> {
        self.begin(program, term)?;
        self.steps += 1;
        let floor = self.held.len();
        let mut resume = program.rules;
        while let Exit::Yield { rule, value, .. } = self.run(program, resume)? {
            if self.random.is_none() {
                return Ok(Some((rule, value)));
            }
            self.held.extend([value, Id::count(rule.index())]);
            resume = program.rule_exits[rule.index()];
        }
        let options = self.held[floor..].as_chunks::<2>().0;
        let chosen = self.random.as_mut().and_then(|random| random.choice(options)).copied();
        self.held.truncate(floor);
        Ok(chosen.map(|[value, rule]| (RuleId(rule.as_count() as u32), value)))
    }

    /// The term that the last call to [`step`](Self::step) started from.
    pub fn stepped_from(&self) -> Id {
        self.registers[0]
    }

    /// Follows every path from `start`, depth first, and visits its end with its first rule.
    ///
    /// Paths that meet are mostly followed once, but an end can be visited several times.
    pub fn explore(
        &mut self,
        program: &Program,
        start: Id,
        until: Until,
        mut visit: impl FnMut(&mut Store, Id, Option<RuleId>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let floor = self.held.len();
        let mut exploration = Exploration { next_mark: STEPS_BETWEEN_MARKS, ..Default::default() };
        self.held.extend([start, Id::NONE]);
        let mut outcome = Ok(());
        while let Some(&[term, first]) = self.held[floor..].last_chunk() {
            self.held.truncate(self.held.len() - 2);
            let rule = first.as_small().map(|rule| RuleId(rule as u32));
            let has_arrived = match until {
                Until::Operator(op) => rule.is_some() && self.store.op(term) == op,
                other => rule.is_some() && other == Until::OneStep,
            };
            let end = match has_arrived {
                true => Ok(Some(term)),
                false => self.expand(program, term, first, until, &mut exploration),
            };
            match end {
                Ok(Some(end)) if visit(&mut self.store, end, rule).is_break() => break,
                Ok(_) => {}
                Err(error) => {
                    outcome = Err(error);
                    break;
                }
            }
        }
        self.held.truncate(floor);
        self.seen.clear();
        self.check_size().and(outcome)
    }

    /// Holds the successors of a term that are still to be explored, the first on top. Returns the
    /// term if it is a normal form and those are wanted.
    #[inline]
    fn expand(
        &mut self,
        program: &Program,
        term: Id,
        first: Id,
        until: Until,
        exploration: &mut Exploration,
    ) -> Result<Option<Id>, Error> {
        self.begin(program, term)?;
        let (floor, mut resume) = (self.held.len(), program.rules);
        let mut is_remembered = false;
        while resume != HALT
            && let Exit::Yield { rule, value, resume: next } = self.run(program, resume)?
        {
            let one_will_do = program.any_match[rule.index()] && until != Until::OneStep;
            resume = if one_will_do { program.rule_exits[rule.index()] } else { next };
            self.held
                .extend([value, if first == Id::NONE { Id::count(rule.index()) } else { first }]);
            self.steps += 1;
            exploration.steps += 1;
            let successors = (self.held.len() - floor) / 2;
            exploration.choices += u64::from(successors == 2);
            let is_due = match successors {
                1 => exploration.steps >= exploration.next_mark,
                2 => exploration.choices > CHOICES_BEFORE_MERGING,
                _ => false,
            };
            if is_due && !is_remembered {
                is_remembered = true;
                if !self.remember(exploration)? {
                    self.held.truncate(floor);
                    return Ok(None);
                }
            }
            if exploration.steps > self.limits.steps {
                return Err(Limit::Steps(self.limits.steps).into());
            }
        }
        self.held[floor..].as_chunks_mut::<2>().0.reverse();
        let is_end = self.held.len() == floor && until == Until::NormalForm;
        Ok(is_end.then(|| self.registers[0]))
    }

    /// Notes the term being expanded, and says whether it is new.
    #[cold]
    fn remember(&mut self, exploration: &mut Exploration) -> Result<bool, Error> {
        let term = self.store.intern(self.registers[0]);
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
