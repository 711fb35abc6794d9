//! Work whose outcome must not depend on what the engine did before.

use crate::bytecode::Mark;
use crate::machine::{Effort, Machine};
use crate::{Engine, Error, Limit};

/// A second engine for the same system, which is put back to its first state after each use.
pub(super) struct Spare {
    engine: Engine,
    first_machine: Machine,
    first_bytecode: Mark,
}

impl Engine {
    /// Does some work so that it meets a [limit](crate::Limits) on rewrites, steps or states
    /// exactly if it would on a new engine.
    ///
    /// An engine gets faster as it goes, by remembering calls and fusing rules, so the same work
    /// can fit a limit on one engine and not on another. Threads that share a search would then
    /// disagree, depending on which states each happened to see.
    ///
    /// `work` first gets this engine. If it comes anywhere near a limit, its result is dropped and
    /// it is called again with a new engine. So it must take its input and give its result in a
    /// form that belongs to no engine, such as a [`State`](crate::State).
    #[inline]
    pub fn repeatably<T>(
        &mut self,
        mut work: impl FnMut(&mut Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(allowed) = Effort::safely_within(self.limits()) {
            let (before, outer) = (self.machine.effort(), self.machine.start_attempt(allowed));
            let result = work(self);
            self.machine.end_attempt(outer);
            let depends_on_history = |error: &Error| {
                matches!(error, Error::LimitReached { limit, .. }
                    if matches!(limit, Limit::Rewrites(_) | Limit::Steps(_) | Limit::States(_)))
            };
            if !self.machine.effort().since(before).exceeds(allowed)
                && !result.as_ref().is_err_and(depends_on_history)
            {
                return result;
            }
        }
        self.on_new_engine(&mut work)
    }

    #[cold]
    fn on_new_engine<T>(
        &mut self,
        work: &mut dyn FnMut(&mut Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut spare = match self.spare.take() {
            Some(spare) => spare,
            None => {
                let engine = Engine::load(self.system.clone(), self.is_plain)?;
                let (first_machine, first_bytecode) =
                    (engine.machine.clone(), engine.bytecode.mark());
                Box::new(Spare { engine, first_machine, first_bytecode })
            }
        };
        let Spare { engine, first_machine, first_bytecode } = &mut *spare;
        engine.set_limits(self.limits());
        engine.set_monitor(self.monitor());
        engine.machine.outside_bytes = self.machine.bytes(&self.bytecode) as usize;
        let before = engine.machine.effort();
        let result = work(engine);
        self.machine.add_effort(engine.machine.effort().since(before));
        engine.machine = first_machine.clone();
        engine.bytecode.cut_back(first_bytecode);
        self.spare = Some(spare);
        result
    }
}
