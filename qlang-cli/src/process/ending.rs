//! The states at which a run ends, and what `final` and `constraint` make of them.

use std::fmt;

use qlang_compiler::{Item, ItemKind, Program};
use rewrite_core::{Error, Search, Term};

use super::runner::Process;
use crate::model::Model;

/// Why no step is taken from a state. It prints as in "the run ends in a deadlock".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// No action can succeed, and no `final` holds.
    Deadlock,
    /// No action can succeed, and the `final` of this name holds.
    Final(String),
    /// The `constraint` of this name is false.
    Outside(String),
}

impl Ending {
    /// `{"kind", "name"}`, as in the JSON of the commands. The kind is `deadlock`, `final` or `constraint`.
    pub fn to_json(&self) -> serde_json::Value {
        let (kind, name) = match self {
            Self::Deadlock => ("deadlock", None),
            Self::Final(name) => ("final", Some(name)),
            Self::Outside(name) => ("constraint", Some(name)),
        };
        serde_json::json!({ "kind": kind, "name": name })
    }
}

impl Process {
    /// None if a run can go on from this state.
    pub fn ending(&mut self, state: &Term) -> Result<Option<Ending>, Error> {
        match self.outside(state)? {
            None if self.is_stuck(state)? => self.ending_when_stuck(state).map(Some),
            outside => Ok(outside),
        }
    }

    /// [`Ending::Outside`], if a constraint can be false.
    pub fn outside(&mut self, state: &Term) -> Result<Option<Ending>, Error> {
        Ok(self.first_that_can_be(false, ItemKind::Constraint, state)?.map(Ending::Outside))
    }

    /// The ending of a state within the constraints, in which no action can succeed.
    pub fn ending_when_stuck(&mut self, state: &Term) -> Result<Ending, Error> {
        let name = self.first_that_can_be(true, ItemKind::Final, state)?;
        Ok(name.map_or(Ending::Deadlock, Ending::Final))
    }

    fn first_that_can_be(
        &mut self,
        value: bool,
        kind: ItemKind,
        state: &Term,
    ) -> Result<Option<String>, Error> {
        for item in self.model.items_of(kind) {
            if self.program.can_be(value, &mut self.engine, item, state)? {
                return Ok(Some(item.name().into()));
            }
        }
        Ok(None)
    }
}

/// The watched items, and then the finals and the constraints, which always apply.
pub fn with_bounds<'m>(model: &'m Model, watched: &[&'m Item]) -> Vec<&'m Item> {
    let bounds = [ItemKind::Final, ItemKind::Constraint].map(|kind| model.items_of(kind));
    watched.iter().copied().chain(bounds.into_iter().flatten()).collect()
}

/// A search of the states between steps, which knows the finals and the constraints.
pub fn bounded<'a>(program: &'a Program, model: &'a Model) -> Search<'a> {
    let mut search = Search::new().states(program.state_constructor());
    for item in model.items_of(ItemKind::Final) {
        search = search.end(move |engine, state| program.can_be(true, engine, item, state));
    }
    for item in model.items_of(ItemKind::Constraint) {
        search = search
            .constraint(move |engine, state| Ok(!program.can_be(false, engine, item, state)?));
    }
    search
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Deadlock => f.write_str("a deadlock"),
            Self::Final(name) => write!(f, "a proper end, where final {name} holds"),
            Self::Outside(name) => write!(f, "a state outside constraint {name}"),
        }
    }
}
