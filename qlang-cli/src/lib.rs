//! Checks models of business processes, and queries and updates multisets of facts.
//!
//! This is all that the `qlang` command does, as values in and values out. To check the invariants
//! of a model from a test, and read the counterexample:
//!
//! ```
//! use qlang::{Model, SearchOptions};
//!
//! # std::env::set_current_dir("../tests/library").unwrap();
//! # /*
//! #[test]
//! # */
//! fn a_seat_can_be_promised_twice() -> Result<(), qlang::Error> {
//!     let report = Model::load("seats.qlang")?.search(&SearchOptions::new())?;
//!     let bug = report.counterexample().expect("an invariant is violated");
//!     let second = bug.trace.steps[1].added.iter().next().unwrap();
//!     assert_eq!(second.get("who").unwrap().as_str(), Some("Bob"), "{}", bug.trace);
//!     Ok(())
//! }
//! # a_seat_can_be_promised_twice().unwrap();
//! ```
//!
//! Here `seats.qlang` is:
//!
//! ```text
//! fact Seat
//! fact Wants(who: String)
//! fact Promised(who: String)
//! db { Seat, Wants("Ann"), Wants("Bob") }
//!
//! action promise = choose take[Wants(who)] [Seat] . Promised(who)
//! invariant noDoubleBooking = count([Promised(_)]) <= count([Seat])
//! ```
//!
//! | To | Call | And get |
//! |---|---|---|
//! | Load a model | [`Model::load`], [`Model::parse`] | A [`Model`] |
//! | Run it on other data | [`Model::read`], [`Model::with_database`] | A [`Database`] |
//! | Find slips | [`Model::check`] | A [`CheckReport`] |
//! | Evaluate an item | [`Item::evaluate`], [`Item::apply`] | [`Outcome`]s, made of [`Facts`] |
//! | Visit every state | [`Model::search`] | [`Verdict`]s, each with its [`Trace`] |
//! | Make random runs | [`Model::simulate`] | The same, with the traces shrunk |
//! | Pick the steps of a run | [`Walk`] | The [`Step`]s that can be taken |
//! | Take a trace again | [`Model::replay`], [`Model::replay_actions`] | A [`Replay`] |
//! | Store what an action did | [`Transaction`] | |
//! | Write facts as CSV, JSON or SQLite | [`Export`] | |
//! | See the rewrite rules | [`Model::rules`], [`Item::rules`] | [`Rules`] |
//!
//! Nothing here prints or exits: warnings are part of each result, and a failure is an [`Error`].
//! [`Resources`] limit long work, and let another thread follow and cancel it. Every value can be
//! sent to another thread, and a thread with a small stack will do: see [`with_stack`].
//!
//! # Features
//!
//! All are on by default. Most users of the library want `default-features = false`.
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli` | The `qlang` command, and nothing to the library but `maude` |
//! | `sqlite` | Reading, writing and updating SQLite. It needs a C compiler |
//! | `workbooks` | Reading `.xlsx` files |
//! | `maude` | The export of [`Rules`] as a Maude module |

mod check;
mod data;
mod database;
mod diagnostic;
mod error;
mod evaluation;
mod explanation;
mod facts;
pub mod files;
mod imports;
mod item;
mod load;
mod model;
mod problem;
mod process;
mod replay;
mod resources;
mod rules;
mod save;
mod search;
mod simulation;
mod stack;
mod trace;
mod transaction;
mod wording;

pub use encoding_rs::Encoding;
pub use qlang_compiler::{Column, ColumnKind, DateOrder, ItemKind, Severity};
pub use rewrite_core::{BigInt, Limit, Limits, Monitor};

pub use self::check::{CheckReport, CheckedItem, Conflict};
pub use self::data::{
    Data, DecimalMark, Dialect, Export, Format, Formatted, InferredModel, Input, RaggedRows,
};
pub use self::database::Database;
pub use self::diagnostic::{Diagnostic, Location};
pub use self::error::Error;
pub use self::evaluation::{AppliedRule, Change, EvalOptions, Evaluation, Outcome, WhyFailed};
pub use self::explanation::{Explanation, Reason};
pub use self::facts::{Counter, Fact, Facts, OwnedValue, SortKey, State, Value, ValueKind};
pub use self::item::Item;
pub use self::load::LoadOptions;
pub use self::model::Model;
pub use self::process::{Answer, Deadlock, Ending, Firing, SavedTrace, Subject, Verdict, Witness};
pub use self::replay::{Break, BreakCause, Replay, ReplayOptions};
pub use self::resources::{MemoryBudget, Resources};
pub use self::rules::Rules;
pub use self::search::{
    Graph, GraphState, Search, SearchOptions, SearchReport, Spread, StatePart, Stop, Transition,
};
pub use self::simulation::{EventLog, SimulationOptions, SimulationReport, Walk};
pub use self::stack::with_stack;
pub use self::trace::{Step, Trace};
pub use self::transaction::Transaction;

/// What the `qlang` command shares with the library. Like all that is hidden from the
/// documentation, it is no part of the API and can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::data::{for_shell, is_same_file};
    pub use crate::save::discard_drafts;
    pub use crate::wording::count;
}
