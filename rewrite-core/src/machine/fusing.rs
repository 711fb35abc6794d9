//! Counts which rules a long piece of work applies, and has the busy ones fused.

use super::step::{Matching, Wanted};
use super::{Machine, RuleStep};
use crate::bytecode::{Bytecode, Fused, HALT, Tops};
use crate::compile::{Evaluator, fuse};
use crate::store::{Id, Store};
use crate::{Error, Op, RuleId, System};
use std::sync::Arc;

/// Fusing compiles all rules anew, so it waits for enough steps to pay for that: `FIRST_ROUND`, or
/// `STEPS_PER_RULE` for each rule if that is more. The steps between two decisions are a *round*.
const FIRST_ROUND: u64 = 2000;
const STEPS_PER_RULE: u64 = 48;
/// Each round is this many times as long as the one before.
const ROUND_GROWTH: u64 = 8;
/// A rule is busy if it takes at least one of every `BUSY` steps.
const BUSY: u64 = 500;
/// Rules are fused only if the busy ones together take one of every `WORTH_FUSING` steps.
const WORTH_FUSING: u64 = 5;
/// The most work that fusion spends on evaluating one call ahead of time.
const BRIEF_REWRITES: u64 = 200;

#[derive(Clone)]
pub(super) struct Profiler {
    /// Absent if there is nothing to fuse.
    system: Option<Arc<System>>,
    /// How the rules were used in this round, apart for each operator that paths end at.
    profiles: Vec<Profile>,
}

#[derive(Clone)]
struct Profile {
    until: Option<Tops>,
    counts: Vec<u64>,
    /// The rules in the order in which they first applied.
    first_uses: Vec<RuleId>,
    steps: u64,
    round: u64,
}

impl Profiler {
    /// A step by a rule that is not topmost could come between any two, so those prevent fusion.
    pub fn new(system: Option<Arc<System>>, bytecode: &Bytecode) -> Profiler {
        let can_fuse = bytecode.rules != HALT && bytecode.inner_rules == HALT;
        Profiler { system: system.filter(|_| can_fuse), profiles: Vec::new() }
    }
}

impl Machine {
    /// Pushes terms that are one or more steps on from `term`, each with the first rule on the way:
    /// the first such term, or enough of them for all paths to go through one. If there are none,
    /// the term is a normal form, or no path from it reaches a term with `until` on top.
    #[inline]
    pub(super) fn buffer_fused(
        &mut self,
        bytecode: &mut Bytecode,
        term: Id,
        until: Option<Tops>,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let floor = self.buffer.len();
        match bytecode.fused.iter().find(|fused| fused.until == until) {
            None => self.buffer_steps(bytecode, term, wanted)?,
            Some(fused) => {
                self.begin(bytecode, term)?;
                // The promises are built into the fused routine.
                let wanted_here = if wanted == Wanted::First { wanted } else { Wanted::All };
                // After an error the step is taken again without fusion, which meets errors in
                // the right order and gives each step its own allowance of rewrites.
                if self.buffer_matches(bytecode, Matching::new(fused.start, wanted_here)).is_err() {
                    self.buffer.truncate(floor);
                    self.buffer_steps(bytecode, self.register(0), wanted)?;
                }
            }
        }
        if self.profiler.count(until, self.buffer.above(floor)) {
            self.fuse_busy_rules(bytecode, until)?;
        }
        Ok(())
    }

    #[cold]
    fn fuse_busy_rules(
        &mut self,
        bytecode: &mut Bytecode,
        until: Option<Tops>,
    ) -> Result<(), Error> {
        let old = bytecode.fused.iter().position(|fused| fused.until == until);
        let before = old.map_or(Vec::new(), |index| bytecode.fused[index].rules.clone());
        let busy = self.profiler.end_round(until, &before);
        let Some(system) = self.profiler.system.clone().filter(|_| !busy.is_empty()) else {
            return Ok(());
        };
        let _span = tracing::debug_span!("fuse", rules = busy.len()).entered();
        self.held.push(self.register(0));
        let fused = fuse(&system, until, [&before, &busy], bytecode, self);
        let term = self.held.pop().expect("it was pushed above");
        let (start, rules) = fused?;
        bytecode.fused.retain(|fused| fused.until != until);
        bytecode.fused.push(Fused { until, start, rules });
        self.begin(bytecode, term)
    }
}

impl Evaluator for Machine {
    fn store(&self) -> &Store {
        &self.store
    }

    fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    fn apply_briefly(&mut self, bytecode: &Bytecode, op: Op, args: &[Id]) -> Option<Id> {
        let (limits, before) = (self.limits, self.memo.credit);
        self.set_limits(crate::Limits { rewrites: BRIEF_REWRITES, ..limits });
        let result = self.apply(bytecode, op, args);
        self.set_limits(limits);
        // A call that is brief only thanks to the memo would hide its cost from `Effort` for good.
        result.ok().filter(|_| self.memo.credit.wrapping_sub(before) <= BRIEF_REWRITES)
    }
}

impl Profiler {
    /// Counts the steps from one term, and says whether a round is over.
    #[inline]
    fn count(&mut self, until: Option<Tops>, steps: impl Iterator<Item = RuleStep>) -> bool {
        let Some(system) = &self.system else { return false };
        let index =
            self.profiles.iter().position(|profile| profile.until == until).unwrap_or_else(|| {
                let (counts, first_uses) = (vec![0; system.rules().len()], Vec::new());
                let round = FIRST_ROUND.max(STEPS_PER_RULE * counts.len() as u64);
                self.profiles.push(Profile { until, counts, first_uses, steps: 0, round });
                self.profiles.len() - 1
            });
        let profile = &mut self.profiles[index];
        for RuleStep { rule, .. } in steps {
            let count = &mut profile.counts[rule.index()];
            profile.first_uses.extend((*count == 0).then_some(rule));
            *count += 1;
        }
        profile.steps += 1;
        profile.steps >= profile.round
    }

    /// The rules that are now worth fusing, besides those that are `fused` already.
    fn end_round(&mut self, until: Option<Tops>, fused: &[RuleId]) -> Vec<RuleId> {
        let profile = self.profiles.iter_mut().find(|profile| profile.until == until);
        let profile = profile.expect("its steps were counted");
        let mut busy = std::mem::take(&mut profile.first_uses);
        busy.retain(|rule| {
            profile.counts[rule.index()] >= profile.steps / BUSY && !fused.contains(rule)
        });
        if busy.iter().map(|rule| profile.counts[rule.index()]).sum::<u64>()
            < profile.steps / WORTH_FUSING
        {
            busy.clear();
        }
        profile.counts.fill(0);
        (profile.steps, profile.round) = (0, profile.round.saturating_mul(ROUND_GROWTH));
        busy
    }
}
