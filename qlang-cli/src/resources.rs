//! What long work may use, and how it is followed and cancelled.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;

use qlang_compiler::Program;
use rewrite_core::{Engine, Limits, Monitor};

/// The limits on an evaluation, a search, a simulation or a replay, and who watches it.
///
/// ```
/// use qlang::{Model, Monitor, Resources, SearchOptions, Stop};
///
/// let model = Model::parse("endless", "fact N(Nat) db { N(0) } action up = from take[N(n)] . N(n + 1)")?;
/// let monitor = Monitor::default();
/// let options = SearchOptions::new().resources(Resources::new().monitor(monitor.clone()));
/// let search = std::thread::spawn(move || model.search(&options));
/// while monitor.states() < 1000 && !search.is_finished() {
///     std::thread::yield_now();
/// }
/// monitor.cancel();
/// let report = search.join().unwrap()?;
/// assert!(matches!(report.stop, Stop::Interrupted(qlang::Error::Cancelled)));
/// # Ok::<(), qlang::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Resources {
    limits: Limits,
    monitor: Option<Monitor>,
    budget: Option<Arc<dyn MemoryBudget>>,
}

/// For a program that measures its own memory, and knows better than a fixed limit what is left.
pub trait MemoryBudget: Send + Sync {
    /// The most bytes for terms and states, in place of [`Limits::memory`]. It is asked once the
    /// rules are compiled. Cancelling `monitor` stops the work, should it take more all the same.
    fn grant(&self, monitor: &Monitor) -> u64;

    /// The most threads for a search. It is asked once the initial state is built, of which each
    /// thread gets a copy.
    fn most_threads(&self) -> usize;
}

impl Resources {
    /// The default [`Limits`], and nobody watching.
    pub fn new() -> Self {
        Self::default()
    }

    /// Work that meets one of these limits stops, with what it has found so far.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Reports progress to this monitor, and stops when it is cancelled. Keep a clone of it.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = Some(monitor);
        self
    }

    /// Asks this budget how much memory there is.
    pub fn memory_budget(mut self, budget: impl MemoryBudget + 'static) -> Self {
        self.budget = Some(Arc::new(budget));
        self
    }

    /// The same limits, for work that a cancellation of earlier work must not stop.
    pub(crate) fn unwatched(&self) -> Self {
        Self { monitor: None, ..self.clone() }
    }

    pub(crate) fn engine(
        &self,
        program: &Program,
        is_plain: bool,
    ) -> Result<Engine, rewrite_core::Error> {
        let mut engine = if is_plain { Engine::plain } else { Engine::new }(program.system())?;
        let (mut limits, monitor) = (self.limits, self.monitor.clone().unwrap_or_default());
        if let Some(budget) = &self.budget {
            limits.memory = budget.grant(&monitor);
        }
        engine.set_limits(limits);
        engine.set_monitor(monitor);
        Ok(engine)
    }

    /// The threads that were asked for, or else one for each core, as far as the budget goes.
    pub(crate) fn threads(&self, wanted: Option<NonZeroUsize>) -> NonZeroUsize {
        let wanted = wanted.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
        let most = self.budget.as_ref().map_or(usize::MAX, |budget| budget.most_threads());
        NonZeroUsize::new(wanted.min(most)).unwrap_or(NonZeroUsize::MIN)
    }
}

impl fmt::Debug for Resources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { limits, monitor, .. } = self;
        let mut fields = f.debug_struct("Resources");
        fields.field("limits", limits).field("monitor", monitor).finish_non_exhaustive()
    }
}
