//! One module for each command.

mod check;
mod eval;
mod rewrite;
mod rules;
mod search;

pub use self::check::check;
pub use self::eval::eval;
pub use self::rewrite::{RewriteArgs, rewrite};
pub use self::rules::rules;
pub use self::search::search;
