//! One module for each command.

mod check;
mod eval;
mod rewrite;
mod rules;
mod search;

pub use self::check::{CheckArgs, check};
pub use self::eval::eval;
pub use self::rewrite::{RewriteArgs, rewrite};
pub use self::rules::{RulesArgs, rules};
pub use self::search::search;
