//! One step by the rules: the first, a random one, or all.

use super::{Exit, Machine, RuleStep};
use crate::bytecode::{Bytecode, HALT, Label};
use crate::store::Id;
use crate::{Error, RuleId};

/// Which of a term's steps are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    First,
    OnePerRule,
    /// All but those that a rule's promise makes needless.
    AsPromised,
    All,
}

/// How far a routine of rules has got with one term.
#[derive(Clone, Copy)]
pub(super) struct Matching {
    wanted: Wanted,
    resume: Label,
    /// The last rule that went back to its first match, as `Rule::any_match_of` has it do.
    retried: Option<RuleId>,
}

impl Matching {
    pub fn new(routine: Label, wanted: Wanted) -> Matching {
        Matching { wanted, resume: routine, retried: None }
    }

    pub fn is_finished(self) -> bool {
        self.resume == HALT
    }
}

impl Machine {
    /// The first successor of a term, or a random one if the machine is set to that. If there is
    /// none, the term is left in register 0.
    pub fn step(&mut self, bytecode: &Bytecode, term: Id) -> Result<Option<RuleStep>, Error> {
        let wanted = if self.chooser.random.is_some() { Wanted::OnePerRule } else { Wanted::First };
        self.one_of(|machine| machine.buffer_steps(bytecode, term, wanted), |_| true)
    }

    /// A random step that a search would also take. Only a machine set to random choices can.
    pub fn step_as_promised(
        &mut self,
        bytecode: &Bytecode,
        term: Id,
    ) -> Result<Option<RuleStep>, Error> {
        let step = self.step(bytecode, term)?;
        let Some(RuleStep { rule, .. }) = step.filter(|step| bytecode.has_promise(step.rule))
        else {
            return Ok(step);
        };
        let find_in_order = |machine: &mut Machine| {
            let random = machine.chooser.random.take();
            let found = machine.buffer_steps(bytecode, machine.register(0), Wanted::AsPromised);
            machine.chooser.random = random;
            found
        };
        self.one_of(find_in_order, |step| step.rule == rule)
    }

    /// Like [`step`](Self::step) without a random choice, but it may take several first steps.
    pub fn fused_step(
        &mut self,
        bytecode: &mut Bytecode,
        term: Id,
    ) -> Result<Option<RuleStep>, Error> {
        self.one_of(|machine| machine.buffer_fused(bytecode, term, None, Wanted::First), |_| true)
    }

    /// The first, or a random one, of the steps that `find` buffers and that pass `test`.
    #[inline]
    fn one_of(
        &mut self,
        find: impl FnOnce(&mut Machine) -> Result<(), Error>,
        test: impl FnMut(&RuleStep) -> bool,
    ) -> Result<Option<RuleStep>, Error> {
        let floor = self.buffer.len();
        let found = find(self);
        let chosen = match (self.buffer.above(floor).filter(test), &mut self.chooser.random) {
            (mut options, None) => options.next(),
            (options, Some(random)) => random.choice(options.collect::<Vec<_>>()),
        };
        self.buffer.truncate(floor);
        found.map(|()| chosen)
    }

    /// Pushes the wanted steps from a term onto the buffer, and leaves the term in register 0.
    #[inline]
    pub(super) fn buffer_steps(
        &mut self,
        bytecode: &Bytecode,
        term: Id,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let floor = self.buffer.len();
        self.begin(bytecode, term)?;
        self.buffer_matches(bytecode, Matching::new(bytecode.rules, wanted))?;
        if bytecode.inner_rules == HALT || (wanted == Wanted::First && self.buffer.len() > floor) {
            return Ok(());
        }
        self.buffer_inner_steps(bytecode, wanted)
    }

    /// Pushes all that a routine of rules yields for the term in register 0.
    #[inline]
    pub(super) fn buffer_matches(
        &mut self,
        bytecode: &Bytecode,
        mut matching: Matching,
    ) -> Result<(), Error> {
        while let Some(step) = self.next_match(bytecode, &mut matching)? {
            self.buffer.push(step);
        }
        Ok(())
    }

    /// Runs a routine of rules to its next wanted match. The registers must be as it left them.
    #[inline]
    pub(super) fn next_match(
        &mut self,
        bytecode: &Bytecode,
        matching: &mut Matching,
    ) -> Result<Option<RuleStep>, Error> {
        while !matching.is_finished()
            && let Exit::Yield { rule, value, resume } = self.run(bytecode, matching.resume)?
        {
            if matching.wanted == Wanted::AsPromised
                && bytecode.rule_retries[rule.index()] != HALT
                && matching.retried.replace(rule) != Some(rule)
            {
                matching.resume = bytecode.rule_retries[rule.index()];
                continue;
            }
            self.steps += 1;
            matching.resume = match matching.wanted {
                Wanted::First => HALT,
                Wanted::AsPromised if !bytecode.any_match[rule.index()] => resume,
                Wanted::OnePerRule | Wanted::AsPromised => bytecode.rule_exits[rule.index()],
                Wanted::All => resume,
            };
            return Ok(Some(RuleStep { rule, term: value }));
        }
        matching.resume = HALT;
        Ok(None)
    }
}
