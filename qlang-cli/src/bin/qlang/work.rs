//! Long work at a terminal: its progress, and Ctrl-C.

use std::fmt;
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use qlang::Monitor;

use crate::status::Status;

/// A monitor that Ctrl-C cancels, so that the command can report what it has learned. A second
/// Ctrl-C ends the process at once.
pub fn interruptible() -> Monitor {
    let monitor = Monitor::default();
    let handled = monitor.clone();
    // Without a handler Ctrl-C still ends the process, only without a report.
    _ = ctrlc::set_handler(move || {
        if handled.is_cancelled() {
            qlang::internal::discard_drafts();
            std::process::exit(Status::Undecided as i32);
        }
        handled.cancel();
    });
    monitor
}

/// Does some work, and shows its progress if it lasts and standard error is a terminal.
pub fn with_progress<T>(monitor: &Monitor, work: impl FnOnce() -> T) -> T {
    let _progress = progress(monitor.clone());
    work()
}

/// Shows progress until the result is dropped.
fn progress(monitor: Monitor) -> ProgressBar {
    let describe = move |state: &ProgressState, line: &mut dyn fmt::Write| {
        let seconds = state.elapsed().as_secs();
        _ = match monitor.states() {
            _ if seconds == 0 => Ok(()),
            0 => write!(line, "{seconds} s: {} rule steps", HumanCount(monitor.steps())),
            states => {
                write!(
                    line,
                    "{seconds} s: {} states, depth {}",
                    HumanCount(states),
                    monitor.depth()
                )
            }
        };
    };
    let style = ProgressStyle::with_template("{work}").expect("the template is valid");
    let bar = ProgressBar::new_spinner().with_style(style.with_key("work", describe));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar.with_finish(ProgressFinish::AndClear)
}
