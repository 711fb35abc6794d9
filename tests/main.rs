//! End-to-end tests: each one runs the `qlang` binary as a user would.

mod additions;
mod bad_additions;
mod bad_input;
mod check;
mod conformance;
mod data;
mod eval;
mod export;
mod language;
mod limits;
mod manual;
mod maude;
mod memory;
mod processes;
mod references;
mod reuse;
mod rules;
mod search;
mod stored;
mod support;
mod views;
