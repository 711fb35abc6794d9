//! The engine's paths → traces.

use rewrite_core::{Engine, Error as EngineError, Term};

use super::path::{Move, Path};
use super::runner::Process;
use crate::error::Error;
use crate::facts::{self, OwnedValue};
use crate::trace::{Step, Trace};

impl Process {
    /// A step without its bindings, which cost far more to find.
    pub fn effect(&self, before: &Term, step: &Move) -> Result<Step, EngineError> {
        let (before, after) = (self.state(before)?, self.state(&step.term)?);
        Step::between(self.action(step.rule), before, after, self.reader())
    }

    pub fn describe(&mut self, before: &Term, step: &Move) -> Result<Step, EngineError> {
        // The step stands even if a limit leaves it without its bindings.
        let bindings = self.bindings(step).unwrap_or_default();
        Ok(Step { bindings, ..self.effect(before, step)? })
    }

    pub fn trace(&mut self, path: &Path) -> Result<Trace, EngineError> {
        let setup = self.describe_start(&path.start)?.map(Box::new);
        let steps = path.along().map(|(before, step)| self.describe(before, step));
        Ok(Trace { setup, steps: steps.collect::<Result<_, _>>()? })
    }

    /// An error of the engine, with the steps that led to it if it is the model's fault.
    pub fn error_after(&mut self, error: &EngineError, path: &Path) -> Error {
        let mut error = self.model.engine_error(error);
        if let Error::Runtime { trace, .. } = &mut error {
            *trace = self.trace(path).unwrap_or_default();
        }
        error
    }

    /// This runs repeatably, so that the threads of a search do not decide whether it fits the limits.
    fn bindings(&mut self, step: &Move) -> Result<Vec<(String, OwnedValue)>, EngineError> {
        let Self { model, program, engine, .. } = self;
        let (from, to) = (engine.encode(&step.from)?, engine.encode(&step.term)?);
        engine.repeatably(|engine: &mut Engine| {
            let (from, to) = (engine.decode(&from)?, engine.decode(&to)?);
            let bindings = program.bindings(engine, &from, step.rule, &to)?;
            let read = |value| model.reader(program).fact(facts::view(engine, &value)?);
            bindings.into_iter().map(|(name, value)| Ok((name, OwnedValue(read(value)?)))).collect()
        })
    }
}
