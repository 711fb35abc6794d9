//! What comes of an evaluation.

use super::failure::WhyFailed;
use crate::database::DatabaseId;
use crate::error::Error;
use crate::facts::{Counter, Facts, OwnedValue, State};

/// What [`Item::evaluate`](crate::Item::evaluate) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// One result, or [all](crate::EvalOptions::all) the distinct ones.
    pub outcomes: Vec<Outcome>,
    /// The limit or the cancellation that ended the work, so that results may be missing.
    pub stopped: Option<Error>,
    /// The rules that were applied, if they were [asked for](crate::EvalOptions::trace).
    pub trace: Vec<AppliedRule>,
    /// What an action did, if that was [asked for](crate::EvalOptions::change) and its only
    /// outcome is success.
    pub change: Option<Change>,
    /// Why an action failed, if that was [asked for](crate::EvalOptions::explain), it ran on one
    /// state, no outcome is success, and the cause could be found in a short time.
    pub why_failed: Option<WhyFailed>,
}

/// One result of an item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The value of a condition, a goal or an invariant.
    Truth(bool),
    /// The value of an expression that is neither a truth value nor a fact.
    Value(OwnedValue),
    /// The answer to a query.
    Answer(Facts),
    /// The state after an action that succeeded.
    Succeeded(State),
    /// The state after an action that failed. Only its counters can have changed.
    Failed(State),
}

/// One application of a rewrite rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AppliedRule {
    /// The name of the rule's schema, such as `from-unf`.
    pub schema: String,
    /// The whole term after it, as printed.
    pub term: String,
}

/// What an action did to a database. A [`Transaction`](crate::Transaction) can store it.
#[derive(Clone, Debug)]
pub struct Change {
    pub(super) removed: Facts,
    pub(super) added: Facts,
    pub(super) after: State,
    pub(crate) database: DatabaseId,
    /// Which cells of the added facts are copies.
    pub(crate) products: Vec<qlang_compiler::Product>,
}

impl Outcome {
    /// The answer to a query, or the database after an action.
    pub fn facts(&self) -> Option<&Facts> {
        match self {
            Self::Truth(_) | Self::Value(_) => None,
            Self::Answer(facts) => Some(facts),
            Self::Succeeded(state) | Self::Failed(state) => Some(&state.facts),
        }
    }

    /// The counters after an action. Any other item has none.
    pub fn counters(&self) -> &[Counter] {
        match self {
            Self::Truth(_) | Self::Value(_) | Self::Answer(_) => &[],
            Self::Succeeded(state) | Self::Failed(state) => &state.counters,
        }
    }
}

impl Change {
    /// The facts that are gone.
    pub fn removed(&self) -> &Facts {
        &self.removed
    }

    /// The facts that are new.
    pub fn added(&self) -> &Facts {
        &self.added
    }

    /// The whole database afterwards.
    pub fn state(&self) -> &State {
        &self.after
    }
}
