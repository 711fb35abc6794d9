//! Modules, terms and commands in the syntax of [Maude](https://maude.cs.illinois.edu).
//!
//! A [`Module`] turns text into a [`System`](crate::System) and into expressions over it:
//!
//! ```
//! use rewrite_core::{Engine, Search, maude::Module};
//!
//! let module = Module::parse(
//!     "mod COINS is
//!        protecting NAT .
//!        sort Purse . subsort Nat < Purse .
//!        op __ : Purse Purse -> Purse [assoc comm] .
//!        rl [change] : 10 10 5 => 25 .
//!        crl [merge] : N:Nat N:Nat => 2 * N:Nat if N:Nat == 5 .
//!      endm",
//! )?;
//! let mut engine = Engine::new(module.system())?;
//! let start = engine.term(&module.term("5 5 5 (4 + 6) 1")?)?;
//! assert_eq!(module.display(engine.view(&start)?).to_string(), "1 5 5 5 10");
//!
//! let goal = engine.term(&module.term("25 1")?)?;
//! let report = engine.search(&start, &Search::new().goal(|_, state| Ok(*state == goal)))?;
//! let steps = report.witnesses[0].iter().flatten();
//! let labels: Vec<_> = steps.map(|step| &module.system().rules()[step.rule.index()].label).collect();
//! assert_eq!(labels, ["merge", "change"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Session`] runs whole files, commands included, and leaves input and output to a [`Host`].
//! A [`Writer`] goes the other way, from a system to text.

// `tests/maude_is_a_client.rs` builds this module outside the crate, where a match on one of the
// engine's enums needs a last arm. Those arms are `cfg(test)`, so that the real build still reports
// a variant that is not handled.
#![cfg_attr(test, allow(unreachable_patterns))]

mod error;
mod lexer;
mod library;
mod module;
mod parser;
mod print;
mod sentence;
mod session;
mod vocabulary;
mod write;

pub use error::{Error, Location};
pub use module::Module;
pub use session::{Binding, Event, Host, Portion, Session};
pub use write::{Spelling, Writer};

type Result<T, E = Error> = std::result::Result<T, E>;
