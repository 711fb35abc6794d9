//! Exit statuses, and how an error reaches the user.

use std::io::Write;
use std::process::ExitCode;

use qlang_compiler::{Diagnostic, Sources};
use rewrite_core::{Error, Limit, Span};
use serde_json::{Value, json};

use crate::guard::{self, LastWords};
use crate::memory::{Budget, Kind, MIB};
use crate::output;
use crate::trace::Trace;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    PropertyFails = 1,
    BadInput = 2,
    Undecided = 3,
}

/// Why a command has no result to print.
pub struct Failure {
    errors: Vec<Diagnostic>,
    status: Status,
    /// The business steps that led to the error.
    trace: Trace,
    /// What the JSON document has besides the errors.
    found: Vec<(&'static str, Value)>,
}

impl Failure {
    pub fn bad_input(message: impl Into<String>) -> Self {
        Diagnostic::without_span(message).into()
    }

    pub fn advising(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Diagnostic::without_span(message).with_hint(hint).into()
    }

    pub fn undecided(cause: Diagnostic) -> Self {
        Self { status: Status::Undecided, ..cause.into() }
    }

    /// The message of the first error.
    pub fn cause(&self) -> String {
        self.errors.first().map(Diagnostic::to_string).unwrap_or_default()
    }

    pub fn after(self, trace: Trace) -> Self {
        Self { trace, ..self }
    }

    /// Keeps in the JSON document what was found before the failure.
    pub fn with(mut self, key: &'static str, found: Value) -> Self {
        self.found.push((key, found));
        self
    }

    pub fn report(&self, sources: &Sources, json: bool) -> Status {
        self.errors.iter().for_each(|error| output::diagnostic(error, sources));
        let errors: Value = self.errors.iter().map(|error| to_json(error, sources)).collect();
        let mut document = json!({ "errors": errors });
        self.found.iter().for_each(|(key, found)| document[key] = found.clone());
        if self.trace.steps() > 0 {
            _ = write!(std::io::stderr(), "It happens after these steps:\n{}", self.trace);
            document["trace"] = self.trace.to_json();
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

/// Puts an error of the engine in the terms of the model and of the command line.
pub fn explain(error: &Error) -> Diagnostic {
    let raise = |flag| format!("raise the limit with {flag}");
    let hint = match error {
        Error::Cancelled if guard::has_cancelled() => return out_of_memory(guard::budget(), None),
        Error::Cancelled => return Diagnostic::without_span("interrupted"),
        Error::DivisionByZero { .. } => Some("test the divisor first, with `if` or a guard".into()),
        Error::NoEquation { .. } => {
            Some("add an equation for this case, or one marked `[otherwise]`".into())
        }
        Error::LimitReached { limit, .. } => match limit {
            Limit::Rewrites(_) => {
                Some(format!("if the equations do end, {}", raise("--max-rewrites")))
            }
            Limit::Steps(_) => Some(raise("--max-steps")),
            Limit::States(_) => Some(raise("--max-states")),
            Limit::Memory(_) => return out_of_memory(guard::budget(), error.span()),
            _ => None,
        },
        _ => None,
    };
    let diagnostic = match error.span() {
        Some(span) => Diagnostic::error(span, error.to_string()),
        None => Diagnostic::without_span(error.to_string()),
    };
    hint.into_iter().fold(diagnostic, Diagnostic::with_hint)
}

/// What to say if the process must end at once for lack of memory.
pub fn last_words(budget: Budget, json: bool, clean_up: fn()) -> LastWords {
    let (cause, sources) = (out_of_memory(budget, None), Sources::default());
    let document = json!({ "errors": [to_json(&cause, &sources)], "complete": false });
    LastWords {
        message: format!("{}\n\n", cause.render(&sources, false)),
        document: json.then(|| format!("{document}\n")),
        clean_up,
    }
}

/// It names the limit of the whole process, of which an engine has only a share.
fn out_of_memory(budget: Budget, span: Option<Span>) -> Diagnostic {
    let message = Limit::Memory(budget.limit).to_string();
    let lowered = |cause| format!("{cause} keeps --max-memory down to {}", budget.limit / MIB);
    let hint = match budget.lowered_by {
        None => "raise the limit with --max-memory".into(),
        Some(Kind::AddressSpace) => lowered("`ulimit -v` or `ulimit -d`"),
        Some(Kind::ControlGroup) => lowered("the limit of this container or control group"),
        Some(Kind::Physical) => lowered("the free memory of this machine"),
    };
    match span {
        Some(span) => Diagnostic::error(span, message),
        None => Diagnostic::without_span(message),
    }
    .with_hint(hint)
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

pub fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let mut value = json!({ "message": diagnostic.to_string(), "hint": diagnostic.hint() });
    if let Some(span) = diagnostic.span() {
        let location = sources.locate(span);
        value["file"] = location.source.into();
        value["line"] = location.line.into();
        value["column"] = location.column.into();
    }
    value
}

fn repeat_as_json(document: &Value) {
    // The message is already on standard error, so a failure to repeat it here loses nothing.
    _ = output::json(document);
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        vec![error].into()
    }
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(errors: Vec<Diagnostic>) -> Self {
        Self { errors, status: Status::BadInput, trace: Trace::default(), found: Vec::new() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let cause = explain(&error);
        if error.is_interruption() { Self::undecided(cause) } else { cause.into() }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
