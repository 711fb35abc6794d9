//! Measures work in a way that shortcuts cannot make look small.
//!
//! A remembered call or a fused step costs the machine less than it would cost one that has yet to
//! learn them. `Effort` adds what they saved, so it bounds what any machine would count towards the
//! limits for the same work. `Engine::repeatably` relies on that.

use super::{BYTES_PER_REWRITE, Machine};
use crate::Limits;
use crate::compile::MOST_FUSED_STEPS;

/// Covers what is not measured: calls on constants that fusion made ahead of time, and the bytes
/// that were built before the work but are collected during it.
const UNMEASURED_REWRITES: u64 = 1 << 16;
/// The measure is only about equal between machines, which collect garbage and merge paths at
/// different moments. So it must stay below a limit by this factor.
const MARGIN: u64 = 2;

/// Two running totals, of which only differences mean anything.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Calls, alternatives and steps that were really carried out.
    spent: u64,
    /// The work as `Limits::rewrites` counts it, had no call been remembered.
    rewrites: u64,
}

impl Effort {
    /// The most effort that is certain to stay within the limits on any machine, if there is any.
    pub fn safely_within(limits: Limits) -> Option<Effort> {
        let steps = limits.steps / MOST_FUSED_STEPS as u64;
        let spent = steps.min(limits.states / MARGIN) / MARGIN;
        let rewrites = limits.rewrites.saturating_sub(UNMEASURED_REWRITES) / MARGIN;
        (spent > 0 && rewrites > 0).then_some(Effort { spent, rewrites })
    }

    pub fn since(self, earlier: Effort) -> Effort {
        let rewrites = self.rewrites.wrapping_sub(earlier.rewrites);
        Effort { spent: self.spent - earlier.spent, rewrites }
    }

    pub fn exceeds(self, allowed: Effort) -> bool {
        self.spent > allowed.spent || self.rewrites > allowed.rewrites
    }

    /// The work after which a machine has certainly exceeded this effort.
    pub fn as_work(self) -> u64 {
        self.spent.min(self.rewrites)
    }
}

impl Machine {
    #[inline]
    pub fn effort(&self) -> Effort {
        Effort { spent: self.work + self.steps + self.fused_steps, rewrites: self.full_work() }
    }

    /// Adds effort that another machine spent on this one's behalf.
    pub fn add_effort(&mut self, effort: Effort) {
        self.work += effort.spent;
        self.memo.credit = self.memo.credit.wrapping_add(effort.rewrites);
    }

    /// Includes the terms that were found in the store, which an emptier one would have had to build.
    #[inline]
    pub(super) fn full_work(&self) -> u64 {
        let built = (self.store.new_bytes() / BYTES_PER_REWRITE) as u64;
        (self.work + built + self.store.nodes_interned()).wrapping_add(self.memo.credit)
    }
}
