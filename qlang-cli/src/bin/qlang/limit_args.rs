//! The flags that limit long work.

use qlang::{Limits, Monitor, Resources};

use crate::guard;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// The most states that a search stores, or terms that `eval --all` remembers.
    #[arg(long, value_name = "N", default_value_t = Limits::default().states)]
    max_states: u64,
    /// The most rule applications in one evaluation, or in the steps from one state.
    #[arg(long, value_name = "N", default_value_t = Limits::default().steps)]
    max_steps: u64,
    /// The most work on equations and matching for one rule application.
    #[arg(long, value_name = "N", default_value_t = Limits::default().rewrites)]
    max_rewrites: u64,
}

impl LimitArgs {
    /// The limit on memory is left to the guard, which knows what the data has taken.
    pub fn to_limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.states = self.max_states;
        limits.steps = self.max_steps;
        limits.rewrites = self.max_rewrites;
        limits
    }

    pub fn to_resources(&self, monitor: &Monitor) -> Resources {
        Resources::new()
            .limits(self.to_limits())
            .monitor(monitor.clone())
            .memory_budget(guard::Guard)
    }
}
