//! What a search, a simulation and a replay share: a process on an engine, and what is said of it.

mod firings;
mod renaming;
mod runner;
mod saved;
mod subject;
mod verdict;

pub use self::firings::{Firing, firings};
pub use self::renaming::Renaming;
pub use self::runner::{Mode, Move, Process};
pub use self::saved::SavedTrace;
pub use self::subject::{Subject, watched};
pub use self::verdict::{Answer, Verdict, Witness, counterexample, verdict_on};
