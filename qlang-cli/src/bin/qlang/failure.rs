//! How an error reaches the user.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use qlang::{Diagnostic, Error, Limit, Location, Severity, Trace};
use serde_json::{Value, json};

use crate::guard::{self, LastWords};
use crate::memory::{Budget, Kind, MIB};
use crate::output::{self, PrintError};
use crate::status::Status;

/// Why a command has no result to print.
pub struct Failure {
    /// The errors, after any warnings that came before them.
    diagnostics: Vec<Diagnostic>,
    status: Status,
    /// The steps that led to the error.
    trace: Trace,
    /// What the JSON document has besides the errors.
    found: Vec<(&'static str, Value)>,
}

impl Failure {
    pub fn bad_input(message: impl Into<String>) -> Self {
        Diagnostic::error(message, None).into()
    }

    pub fn advising(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Diagnostic::error(message, None).with_hint(hint).into()
    }

    pub fn cannot_write(path: &Path, cause: impl Display, hint: &str) -> Self {
        Self::advising(format!("cannot write {}: {cause}", path.display()), hint)
    }

    pub fn undecided(cause: Diagnostic) -> Self {
        Self { status: Status::Undecided, ..cause.into() }
    }

    /// Keeps in the JSON document what was found before the failure.
    pub fn with(mut self, key: &'static str, found: Value) -> Self {
        self.found.push((key, found));
        self
    }

    pub fn report(&self, json: bool) -> Status {
        output::diagnostics(&self.diagnostics);
        let errors = self.diagnostics.iter().filter(|it| it.severity() == Severity::Error);
        let mut document = json!({ "errors": errors.map(to_json).collect::<Value>() });
        self.found.iter().for_each(|(key, found)| document[key] = found.clone());
        if !self.trace.is_empty() {
            _ = write!(std::io::stderr(), "It happens after these steps:\n{}", self.trace);
            self.trace.add_to_json(&mut document);
        }
        if self.status == Status::Undecided {
            document["complete"] = false.into();
        }
        if json {
            repeat_as_json(&document);
        }
        self.status
    }
}

/// An error in one message. For a limit, that names the flag which raises it.
pub fn explain(error: &Error) -> Diagnostic {
    let raise = |flag| format!("raise the limit with {flag}");
    match error {
        Error::Cancelled if guard::has_cancelled() => out_of_memory(guard::budget(), None),
        Error::Cancelled => Diagnostic::error("interrupted", None),
        Error::Limit { limit, diagnostic, .. } => match (limit, diagnostic.clone()) {
            (Limit::Rewrites(_), cause) => {
                cause.with_hint(format!("if the equations do end, {}", raise("--max-rewrites")))
            }
            (Limit::Steps(_), cause) => cause.with_hint(raise("--max-steps")),
            (Limit::States(_), cause) => cause.with_hint(raise("--max-states")),
            (Limit::Memory(_), cause) => out_of_memory(guard::budget(), cause.location()),
            (_, cause) => cause,
        },
        _ => error.diagnostics().last().expect("only a cancellation has none").clone(),
    }
}

/// What to say if the process must end at once for lack of memory.
pub fn last_words(budget: Budget, json: bool) -> LastWords {
    let cause = out_of_memory(budget, None);
    let document = json!({ "errors": [to_json(&cause)], "complete": false });
    LastWords { message: format!("{cause}\n\n"), document: json.then(|| format!("{document}\n")) }
}

/// Names the limit of the whole process, as `--max-memory` sets it. The engine's own message would
/// name only the part of it that the data had left.
fn out_of_memory(budget: Budget, location: Option<Location>) -> Diagnostic {
    let lowered = |cause| format!("{cause} keeps --max-memory down to {}", budget.limit / MIB);
    let hint = match budget.lowered_by {
        None => "raise the limit with --max-memory".into(),
        Some(Kind::AddressSpace) => lowered("`ulimit -v` or `ulimit -d`"),
        Some(Kind::ControlGroup) => lowered("the limit of this container or control group"),
        Some(Kind::Physical) => lowered("the free memory of this machine"),
    };
    Diagnostic::error(Limit::Memory(budget.limit).to_string(), location).with_hint(hint)
}

/// Prints what clap has to say, which may be the help that was asked for.
pub fn report_usage(error: &clap::Error) -> Status {
    _ = error.print();
    if !error.use_stderr() {
        return Status::Done;
    }
    if std::env::args_os().any(|arg| arg == "--json") {
        let text = error.to_string();
        let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        repeat_as_json(&json!({ "errors": [{ "message": cause }] }));
    }
    Status::BadInput
}

pub fn to_json(diagnostic: &Diagnostic) -> Value {
    let mut value = json!({ "message": diagnostic.message(), "hint": diagnostic.hint() });
    if let Some(location) = diagnostic.location() {
        value["file"] = location.file().into();
        value["line"] = location.line().into();
        value["column"] = location.column().into();
    }
    value
}

fn repeat_as_json(document: &Value) {
    // The message is already on standard error, so a failure to repeat it here loses nothing.
    _ = output::json(document);
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        let (trace, found) = Default::default();
        Self { diagnostics: vec![error], status: Status::BadInput, trace, found }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let cause = explain(&error);
        match error {
            _ if error.is_interruption() => Self::undecided(cause),
            Error::Runtime { trace, .. } => Self { trace, ..cause.into() },
            _ => Self { diagnostics: error.diagnostics().into(), ..cause.into() },
        }
    }
}

impl From<PrintError> for Failure {
    fn from(PrintError(cause): PrintError) -> Self {
        Self::bad_input(format!("cannot write the result: {cause}"))
    }
}
