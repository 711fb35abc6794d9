use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// How far an engine goes before it gives up with [`Error::LimitReached`](crate::Error).
///
/// Start from the default and change the fields that matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The work in normalising one term or in finding one term's successors: a unit for each
    /// function call, each alternative in a match, and each 256 bytes built. By default 10⁸.
    pub rewrites: u64,
    /// The rule applications in one run, in finding one term's normal forms, or from one state of
    /// a search to the next ones. Steps that the engine has fused count as one. By default 10⁹.
    pub steps: u64,
    /// The states that a search stores, and the terms that finding normal forms remembers. By
    /// default 10⁷.
    pub states: u64,
    /// The bytes in terms, stacks and stored states, as estimated. By default 4 GiB.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { rewrites: 100_000_000, steps: 1_000_000_000, states: 10_000_000, memory: 4 << 30 }
    }
}

/// Lets another thread follow an engine's progress and cancel its work.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    steps: AtomicU64,
    states: AtomicU64,
    depth: AtomicU64,
}

impl Monitor {
    /// Makes the engine stop soon with [`Error::Cancelled`](crate::Error), now and in later work.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Lets the engine work again after [`cancel`](Self::cancel).
    pub fn resume(&self) {
        self.0.cancelled.store(false, Relaxed);
    }

    /// Whether the work is cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// About how many rule steps the engine has taken.
    pub fn steps(&self) -> u64 {
        self.0.steps.load(Relaxed)
    }

    /// How many states the current search has found.
    pub fn states(&self) -> u64 {
        self.0.states.load(Relaxed)
    }

    /// The depth of the states that the current search is finding.
    pub fn depth(&self) -> u64 {
        self.0.depth.load(Relaxed)
    }

    pub(crate) fn add_steps(&self, steps: u64) {
        self.0.steps.fetch_add(steps, Relaxed);
    }

    /// Sets what [`states`](Self::states) and [`depth`](Self::depth) give. [`Engine::search`](crate::Engine::search)
    /// does this itself; a search of one's own can too.
    pub fn report_search(&self, states: usize, depth: usize) {
        self.0.states.store(states as u64, Relaxed);
        self.0.depth.store(depth as u64, Relaxed);
    }
}
