//! Running one item on a database.

mod options;
mod outcome;
mod run;

pub use self::options::EvalOptions;
pub use self::outcome::{AppliedRule, Change, Evaluation, Outcome};
