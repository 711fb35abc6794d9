//! One step by the rules: the first, a random one, or all.

use super::{Exit, Machine};
use crate::program::{HALT, Label, Program};
use crate::store::Id;
use crate::{Error, RuleId};

/// Which of a term's steps are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    First,
    OnePerRule,
    /// All but those that a rule's promise makes needless.
    Enough,
    All,
}

impl Machine {
    /// The first successor of a term, or a random one if the machine is set to that. If there is
    /// none, the term is left in register 0.
    pub fn step(&mut self, program: &Program, term: Id) -> Result<Option<(RuleId, Id)>, Error> {
        let wanted = if self.chooser.random.is_some() { Wanted::OnePerRule } else { Wanted::First };
        let floor = self.held.len();
        let found = self.hold_steps(program, term, wanted);
        let options = self.held[floor..].as_chunks::<2>().0;
        let chosen =
            self.chooser.random.as_mut().map_or(options.first(), |random| random.choice(options));
        let chosen = chosen.map(|&[value, rule]| (RuleId(rule.as_count() as u32), value));
        self.held.truncate(floor);
        found.map(|()| chosen)
    }

    /// A random step that a search would also take. Only a machine set to random choices can.
    pub fn step_as_promised(
        &mut self,
        program: &Program,
        term: Id,
    ) -> Result<Option<(RuleId, Id)>, Error> {
        let step = self.step(program, term)?;
        let Some((rule, _)) = step.filter(|&(rule, _)| program.has_promise(rule)) else {
            return Ok(step);
        };
        let (floor, mut random) = (self.held.len(), self.chooser.random.take());
        let found = self.hold_steps(program, self.register(0), Wanted::Enough);
        let mut options = self.held.split_off(floor).as_chunks::<2>().0.to_vec();
        options.retain(|&[_, by]| by == Id::count(rule.index()));
        let chosen = random.as_mut().and_then(|random| random.choice(options));
        self.chooser.random = random;
        found.map(|()| chosen.map(|[value, _]| (rule, value)))
    }

    /// Like [`step`](Self::step) without a random choice, but it may take several first steps.
    pub fn leap(&mut self, program: &mut Program, term: Id) -> Result<Option<(RuleId, Id)>, Error> {
        let floor = self.held.len();
        let found = self.hold_leaps(program, term, None, Wanted::First);
        let first = self.held[floor..]
            .first_chunk()
            .map(|&[value, rule]| (RuleId(rule.as_count() as u32), value));
        self.held.truncate(floor);
        found.map(|()| first)
    }

    /// Holds every step from a term, each as its result and the number of its rule.
    pub(super) fn hold_successors(&mut self, program: &Program, term: Id) -> Result<(), Error> {
        self.hold_steps(program, term, Wanted::All)
    }

    #[inline]
    pub(super) fn hold_steps(
        &mut self,
        program: &Program,
        term: Id,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let floor = self.held.len();
        self.begin(program, term)?;
        self.hold_matches(program, program.rules, wanted)?;
        if program.inner_rules == HALT || (wanted == Wanted::First && self.held.len() > floor) {
            return Ok(());
        }
        self.hold_inner_steps(program, wanted)
    }

    /// Holds what a routine of rules yields for the current input.
    #[inline]
    pub(super) fn hold_matches(
        &mut self,
        program: &Program,
        mut resume: Label,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let mut retried = None;
        while resume != HALT
            && let Exit::Yield { rule, value, resume: next } = self.run(program, resume)?
        {
            if wanted == Wanted::Enough
                && program.rule_retries[rule.index()] != HALT
                && retried.replace(rule) != Some(rule)
            {
                resume = program.rule_retries[rule.index()];
                continue;
            }
            self.held.extend([value, Id::count(rule.index())]);
            self.steps += 1;
            resume = match wanted {
                Wanted::First => HALT,
                Wanted::Enough if !program.any_match[rule.index()] => next,
                Wanted::OnePerRule | Wanted::Enough => program.rule_exits[rule.index()],
                Wanted::All => next,
            };
        }
        Ok(())
    }
}
