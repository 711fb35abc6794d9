//! One module for each command.

mod check;
mod completions;
mod eval;
mod examples;
mod init;
mod repl;
mod replay;
mod rewrite;
mod rules;
mod search;
mod simulate;

pub use self::check::{CheckArgs, check};
pub use self::completions::{CompletionsArgs, completions};
pub use self::eval::{EvalArgs, eval};
pub use self::examples::{ExamplesArgs, examples};
pub use self::init::{InitArgs, init};
pub use self::repl::{ReplArgs, repl};
pub use self::replay::{ReplayArgs, replay};
pub use self::rewrite::{RewriteArgs, rewrite};
pub use self::rules::{RulesArgs, rules};
pub use self::search::{SearchArgs, search};
pub use self::simulate::{SimulateArgs, simulate};
