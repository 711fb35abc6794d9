//! Runs of a process, one at a time, with its goals and invariants watched along the way.

mod ocel;
mod options;
mod report;
mod runs;
mod shrink;
mod walk;

pub use self::ocel::EventLog;
pub use self::options::SimulationOptions;
pub use self::report::SimulationReport;
pub use self::walk::Walk;
