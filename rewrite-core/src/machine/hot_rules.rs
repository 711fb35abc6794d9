//! Counts which rules a long piece of work applies, and has the busy ones fused.

use super::Machine;
use super::step::Wanted;
use crate::compile::fuse;
use crate::program::{Fused, HALT, Program};
use crate::store::Id;
use crate::{Error, Op, RuleId, System};
use std::sync::Arc;

/// Fusing compiles all rules anew, so the steps before it must be enough to pay for that.
const FIRST_ROUND: u64 = 2000;
const STEPS_PER_RULE: u64 = 48;
/// Each round waits this many times longer than the one before.
const PATIENCE: u64 = 8;
/// A rule is busy if it takes one step in this many.
const BUSY: u64 = 500;
/// The busy rules together must take one step in this many.
const WORTH_A_ROUND: u64 = 5;
const BRIEF_REWRITES: u64 = 1000;

#[derive(Clone)]
pub(super) struct HotRules {
    /// Absent if there is nothing to fuse.
    system: Option<Arc<System>>,
    /// Since the last round: for each aim, how the rules were used.
    profiles: Vec<Profile>,
}

#[derive(Clone)]
struct Profile {
    until: Option<Op>,
    counts: Vec<u64>,
    /// The rules in the order in which they first applied.
    order: Vec<RuleId>,
    steps: u64,
    round: u64,
}

impl HotRules {
    /// A step by a rule that is not topmost could come between any two, so those prevent fusion.
    pub fn new(system: &System, program: &Program) -> HotRules {
        let can_fuse = program.rules != HALT && program.inner_rules == HALT;
        HotRules { system: can_fuse.then(|| Arc::new(system.clone())), profiles: Vec::new() }
    }
}

impl Machine {
    /// Holds terms some steps on from `term`, each with the first rule on the way: the first such
    /// term, or enough of them for all paths to go through one. If there are none, the term is a
    /// normal form, or no path from it reaches a term with `until` on top.
    #[inline]
    pub(super) fn hold_leaps(
        &mut self,
        program: &mut Program,
        term: Id,
        until: Option<Op>,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let floor = self.held.len();
        match program.fused.iter().find(|fused| fused.until == until) {
            None => self.hold_steps(program, term, wanted)?,
            Some(fused) => {
                self.begin(program, term)?;
                let wanted_here = if wanted == Wanted::First { wanted } else { Wanted::All };
                // Single steps say which error comes first, and give each step its own allowance.
                if self.hold_matches(program, fused.start, wanted_here).is_err() {
                    self.held.truncate(floor);
                    self.hold_steps(program, self.register(0), wanted)?;
                }
            }
        }
        if self.hot_rules.count(until, &self.held[floor..]) {
            self.fuse_busy_rules(program, until)?;
        }
        Ok(())
    }

    /// The normal form of an application, if it takes little work and gives no error.
    pub fn apply_briefly(&mut self, program: &Program, op: Op, args: &[Id]) -> Option<Id> {
        let limits = self.limits;
        self.set_limits(crate::Limits { rewrites: BRIEF_REWRITES, ..limits });
        let result = self.apply(program, op, args);
        self.set_limits(limits);
        result.ok()
    }

    #[cold]
    fn fuse_busy_rules(&mut self, program: &mut Program, until: Option<Op>) -> Result<(), Error> {
        let old = program.fused.iter().position(|fused| fused.until == until);
        let before = old.map_or(Vec::new(), |index| program.fused[index].rules.clone());
        let busy = self.hot_rules.end_round(until, &before);
        let Some(system) = self.hot_rules.system.clone().filter(|_| !busy.is_empty()) else {
            return Ok(());
        };
        let _span = tracing::debug_span!("fuse", rules = busy.len()).entered();
        self.held.push(self.register(0));
        let fused = fuse(&system, until, [&before, &busy], program, self);
        let term = self.held.pop().expect("it was pushed above");
        let (start, rules) = fused?;
        program.fused.retain(|fused| fused.until != until);
        program.fused.push(Fused { until, start, rules });
        self.begin(program, term)
    }
}

impl HotRules {
    /// Counts held steps, and says whether a round is over.
    #[inline]
    fn count(&mut self, until: Option<Op>, steps: &[Id]) -> bool {
        let Some(system) = &self.system else { return false };
        let index =
            self.profiles.iter().position(|profile| profile.until == until).unwrap_or_else(|| {
                let (counts, order) = (vec![0; system.rules().len()], Vec::new());
                let round = FIRST_ROUND.max(STEPS_PER_RULE * counts.len() as u64);
                self.profiles.push(Profile { until, counts, order, steps: 0, round });
                self.profiles.len() - 1
            });
        let profile = &mut self.profiles[index];
        for [_, rule] in steps.as_chunks().0 {
            let count = &mut profile.counts[rule.as_count()];
            profile.order.extend((*count == 0).then_some(RuleId(rule.as_count() as u32)));
            *count += 1;
        }
        profile.steps += 1;
        profile.steps >= profile.round
    }

    /// The rules that are now worth fusing, besides those that are `fused` already.
    fn end_round(&mut self, until: Option<Op>, fused: &[RuleId]) -> Vec<RuleId> {
        let profile = self.profiles.iter_mut().find(|profile| profile.until == until);
        let profile = profile.expect("its steps were counted");
        let mut busy = std::mem::take(&mut profile.order);
        busy.retain(|rule| {
            profile.counts[rule.index()] >= profile.steps / BUSY && !fused.contains(rule)
        });
        if busy.iter().map(|rule| profile.counts[rule.index()]).sum::<u64>()
            < profile.steps / WORTH_A_ROUND
        {
            busy.clear();
        }
        profile.counts.fill(0);
        (profile.steps, profile.round) = (0, profile.round.saturating_mul(PATIENCE));
        busy
    }
}
