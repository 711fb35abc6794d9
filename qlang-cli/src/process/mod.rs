//! What a search, a simulation and a replay share: a process on an engine, and what is said of it.

mod deadlock;
mod description;
mod ending;
mod firings;
mod path;
mod renaming;
mod runner;
mod saved;
mod starts;
mod subject;
mod verdict;
mod witness;

pub use self::deadlock::Deadlock;
pub use self::ending::{Ending, bounded, with_bounds};
pub use self::firings::{Firing, firings};
pub use self::path::{Move, Path};
pub use self::renaming::Renaming;
pub use self::runner::{Mode, Process};
pub use self::saved::SavedTrace;
pub use self::subject::{Subject, watched};
pub use self::verdict::{Answer, Verdict, counterexample, verdict_on};
pub use self::witness::Witness;
