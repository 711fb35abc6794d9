//! Visiting every state of a process.

mod graph;
mod options;
mod report;
mod run;
mod spread;
mod warnings;

pub use self::graph::{Graph, GraphState, Transition};
pub use self::options::SearchOptions;
pub use self::report::{SearchReport, Stop};
pub use self::run::Search;
pub use self::spread::{Spread, StatePart};
