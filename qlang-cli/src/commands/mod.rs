//! One module for each command.

mod check;
mod eval;
mod replay;
mod rewrite;
mod rules;
mod search;
mod simulate;

pub use self::check::{CheckArgs, check};
pub use self::eval::eval;
pub use self::replay::{ReplayArgs, replay};
pub use self::rewrite::{RewriteArgs, rewrite};
pub use self::rules::{RulesArgs, rules};
pub use self::search::{SearchArgs, search};
pub use self::simulate::{SimulateArgs, simulate};
