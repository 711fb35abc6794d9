//! Why one run of an action failed.

use qlang_compiler::Program;
use rewrite_core::{Engine, Error, StateSpace, Term};

use crate::explanation::{Explainer, Explanation};
use crate::item::Item;

/// The search for a run that succeeds is given up after this many rule steps, or remembered terms.
const MOST_STEPS: u64 = 5_000_000;
const MOST_TERMS: u64 = 100_000;

/// Why an action failed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum WhyFailed {
    /// It made an unlucky choice: with another match it succeeds.
    AnotherMatchSucceeds,
    /// It fails whatever it chooses, for these reasons.
    Always(Explanation),
}

impl WhyFailed {
    /// None if it takes too long to tell, or if another match raises an error.
    pub(super) fn new(
        item: &Item,
        program: &Program,
        engine: &mut Engine,
        state: &Term,
    ) -> Option<Self> {
        let (model, action) = (item.model(), item.checked());
        if model.checked().conflict(action).is_some()
            && can_succeed(item, program, engine, state).ok()?
        {
            return Some(Self::AnotherMatchSucceeds);
        }
        let state = engine.encode(state).ok()?;
        Some(Self::Always(
            Explainer::new(model, &[action], engine).look_at(&state).why_failed(action),
        ))
    }
}

fn can_succeed(
    item: &Item,
    program: &Program,
    engine: &mut Engine,
    state: &Term,
) -> Result<bool, Error> {
    let start = program.start(engine, item.checked(), state)?;
    let start = engine.encode(&start)?;
    let (limits, mut lower) = (engine.limits(), engine.limits());
    (lower.steps, lower.states) = (limits.steps.min(MOST_STEPS), limits.states.min(MOST_TERMS));
    engine.set_limits(lower);
    let mut successes = StateSpace::new().states(program.state_constructor());
    let found = successes.edges(engine, &start).next_edge().map(|edge| edge.is_some());
    engine.set_limits(limits);
    found
}
