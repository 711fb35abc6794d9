//! Why a condition has its value in a state, and why an action fails there.
//!
//! No verdict rests on this. It asks the engine about the parts of an item, one at a time, after
//! the item's own rules have given the result.

mod inquiry;
mod plan;
mod reason;

use rewrite_core::{Engine, Error, State, Term};

use self::inquiry::Inquiry;
use self::plan::{Action, Planner, Test};
pub use self::reason::{Finding, Reason};
use crate::checked::{Body, Identity, Item};
use crate::schemas::Builder;
use crate::{Diagnostic, Model};

/// Explains the results of some items of a model. It has an engine of its own.
pub struct Explainer {
    engine: Engine,
    plans: Vec<(Identity, Plan)>,
    /// The database that the questions are about.
    database: Option<Term>,
}

enum Plan {
    Condition(Test),
    Action(Action),
}

impl Explainer {
    /// Prepares to explain these conditions and actions.
    pub fn new(model: &Model, items: &[&Item]) -> Result<Self, Diagnostic> {
        let mut builder = Builder::new(&model.definitions);
        let mut plan = |item| {
            builder.begin(item);
            let (scope, variables, depth) = Default::default();
            let mut planner = Planner { builder: &mut builder, scope, variables, depth };
            match &item.body {
                Body::Condition(condition) => {
                    Plan::Condition(planner.test(&condition.clone().into_term()))
                }
                Body::Query(action) | Body::Action(action) => Plan::Action(planner.action(action)),
            }
        };
        let plans =
            items.iter().filter(|it| !it.has_parameters()).map(|&it| (it.id, plan(it))).collect();
        let failure = |error: &dyn std::error::Error| Diagnostic::without_span(error.to_string());
        let built = builder.finish().map_err(|error| failure(&error))?;
        let engine = Engine::new(&built.system).map_err(|error| failure(&error))?;
        Ok(Self { engine, plans, database: None })
    }

    /// Its engine, to set limits or a monitor on.
    pub fn engine(&mut self) -> &mut Engine {
        &mut self.engine
    }

    /// Makes the questions that follow be about this state: a term `new(F, Fn)` of any
    /// [`Program`](crate::Program) of the same model, as [`Engine::encode`] gives it.
    pub fn look_at(&mut self, state: &State) -> Result<(), Error> {
        let state = self.engine.decode(state)?;
        self.database = self.engine.view(&state)?.args().next().map(|facts| facts.to_term());
        Ok(())
    }

    /// Why a condition can have this value: the matches and the tests that decide it, outermost first.
    ///
    /// There is no reason for an item that was not given to [`new`](Self::new), or before a state was.
    pub fn why(&mut self, condition: &Item, value: bool) -> Result<Vec<Reason>, Error> {
        let Some((Plan::Condition(test), mut inquiry)) = self.start(condition) else {
            return Ok(Vec::new());
        };
        if inquiry.test(test)? != value {
            inquiry.reasons.clear();
            inquiry.note(condition.text, Finding::DependsOnOrder, &[])?;
        }
        Ok(inquiry.finish())
    }

    /// Why an action fails: the part of its pattern or its guard that is not met.
    pub fn why_failed(&mut self, action: &Item) -> Result<Vec<Reason>, Error> {
        let Some((Plan::Action(action), mut inquiry)) = self.start(action) else {
            return Ok(Vec::new());
        };
        inquiry.action(action)?;
        Ok(inquiry.finish())
    }

    fn start(&mut self, item: &Item) -> Option<(&Plan, Inquiry<'_>)> {
        let (_, plan) = self.plans.iter().find(|(id, _)| *id == item.id)?;
        Some((plan, Inquiry::new(&mut self.engine, self.database.clone()?)))
    }
}
