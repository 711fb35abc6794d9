//! Running one item on a database.

mod failure;
mod options;
mod outcome;
mod run;

pub use self::failure::WhyFailed;
pub use self::options::EvalOptions;
pub use self::outcome::{AppliedRule, Change, Evaluation, Outcome};
