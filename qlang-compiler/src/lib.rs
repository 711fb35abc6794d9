//! Compiles a non-deterministic multiset query language into rules for [`rewrite_core`].
//!
//! A text becomes a checked [`Model`], and some of its items become a [`Program`]: a rewrite
//! system, with the means to put a database into a term and to read an [`Outcome`] from one. The
//! engine does all the evaluating. This crate does no input or output.
//!
//! ```
//! use qlang_compiler::{Model, Outcome, Program, Sources};
//! use rewrite_core::Engine;
//!
//! let text = "fact f(Nat)  db { f(1), f(7) }  query large = from once[f(x)] . {x > 5} => f(x)";
//! let mut sources = Sources::default();
//! let model = Model::check(sources.add("example", text.into())).map_err(|mut all| all.remove(0))?;
//! let query = model.item("large")?;
//! let program = Program::item(&model, query)?;
//!
//! let mut engine = Engine::new(program.system())?;
//! let state = program.initial_state(&mut engine)?;
//! let start = program.start(&mut engine, query, &state)?;
//! let end = engine.run(&start)?;
//!
//! let Some(Outcome::Answer(facts)) = program.outcome(engine.view(&end)?) else { unreachable!() };
//! assert_eq!(facts.iter().map(|fact| fact.to_string()).collect::<Vec<_>>(), ["f(7)"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The compiler recurses on the nesting of the source. To take any input, call it on a thread with
//! [`limits::STACK_BYTES`] of stack.
//!
//! The default feature `maude` adds the export of a [`Listing`] as a Maude module.

mod check;
mod checked;
mod determinism;
mod diagnostic;
mod explanation;
pub mod limits;
mod listing;
mod model;
mod premises;
mod program;
mod schemas;
mod source;
mod suggestion;
mod syntax;
mod table;
mod traps;

pub use checked::{Database, Item, ItemKind};
pub use determinism::Conflict;
pub use diagnostic::{Diagnostic, Severity};
pub use explanation::{Explainer, Finding, Reason};
#[cfg(feature = "maude")]
pub use listing::Steps;
pub use listing::{ListedEquation, ListedPromise, ListedRule, Listing};
pub use model::Model;
pub use premises::Premise;
pub use program::{Fact, Facts, NominalSort, Outcome, Program, State, explain_error};
pub use schemas::SCHEMAS;
pub use source::{Location, Source, Sources};
pub use suggestion::suggestion;
pub use syntax::{ValuePart, comments, imports, is_name, is_readable, is_unfinished, parse_value};
pub use table::{
    Amount, BadCell, Column, ColumnKind, DateError, DateOrder, Datum, DecimalMark, Field, Lineage,
    Loader, MarkClue, MatchedColumn, Number, NumberError, Product, WrittenDate, means_missing,
};
