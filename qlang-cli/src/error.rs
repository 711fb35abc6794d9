//! Why a call has no result.

use std::fmt;

use qlang_compiler::Sources;
use qlang_compiler::limits::STACK_BYTES;
use rewrite_core::Limit;

use crate::diagnostic::{Diagnostic, Location};
use crate::problem::Problem;
use crate::stack::NoStack;
use crate::trace::Trace;

/// Why a call has no result. It prints each of its [`diagnostics`](Self::diagnostics) with the
/// source that it points at, and then the steps that led to it.
///
/// A violated invariant, a false condition and a failed action are results, not errors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The model or an expression cannot be read, or is not valid.
    #[non_exhaustive]
    Model {
        /// The errors, after any warnings that came before them.
        diagnostics: Vec<Diagnostic>,
    },
    /// Data or a saved trace cannot be read, or does not fit the model.
    #[non_exhaustive]
    Data {
        /// The errors, after any warnings that came before them: a wrong guess is often the cause.
        diagnostics: Vec<Diagnostic>,
    },
    /// The call asks for what cannot be had, such as an item that the model lacks.
    #[non_exhaustive]
    Usage {
        /// What is wrong.
        diagnostic: Diagnostic,
    },
    /// A file cannot or must not be written, or cannot hold the facts.
    #[non_exhaustive]
    Write {
        /// The errors.
        diagnostics: Vec<Diagnostic>,
    },
    /// Evaluating the model went wrong, as in a division by zero.
    #[non_exhaustive]
    Runtime {
        /// What went wrong, and in which expression.
        diagnostic: Diagnostic,
        /// The steps to the state in which it did.
        trace: Trace,
    },
    /// The work met a limit.
    #[non_exhaustive]
    Limit {
        /// Which limit, and its value.
        limit: Limit,
        /// The same in words, with the call that was being evaluated.
        diagnostic: Diagnostic,
    },
    /// The work was [cancelled](crate::Monitor::cancel).
    Cancelled,
}

impl Error {
    /// What there is to tell the user, in order. A cancellation has nothing.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Self::Model { diagnostics }
            | Self::Data { diagnostics }
            | Self::Write { diagnostics } => diagnostics,
            Self::Usage { diagnostic }
            | Self::Runtime { diagnostic, .. }
            | Self::Limit { diagnostic, .. } => std::slice::from_ref(diagnostic),
            Self::Cancelled => &[],
        }
    }

    /// Whether the work was cut short, by a limit or a cancellation, rather than found at fault.
    pub fn is_interruption(&self) -> bool {
        matches!(self, Self::Limit { .. } | Self::Cancelled)
    }

    /// An error of [`rewrite_core`] as the library reports it, for a program that uses both.
    #[doc(hidden)]
    pub fn from_engine(error: &rewrite_core::Error, location: Option<Location>) -> Self {
        use rewrite_core::Error::{Cancelled, DivisionByZero, LimitReached, NoEquation};
        let diagnostic = Diagnostic::error(error.to_string(), location);
        let diagnostic = match error {
            Cancelled => return Self::Cancelled,
            LimitReached { limit, .. } => return Self::Limit { limit: *limit, diagnostic },
            DivisionByZero { .. } => {
                diagnostic.with_hint("test the divisor first, with `if` or a guard")
            }
            NoEquation { .. } => {
                diagnostic.with_hint("add an equation for this case, or one marked `[otherwise]`")
            }
            _ => diagnostic,
        };
        Self::Runtime { diagnostic, trace: Trace::default() }
    }

    pub(crate) fn engine(error: &rewrite_core::Error, sources: &Sources) -> Self {
        match qlang_compiler::explain_error(error) {
            Some(explained) => Self::Runtime {
                diagnostic: Diagnostic::new(explained, sources),
                trace: Trace::default(),
            },
            None => Self::from_engine(error, error.span().map(|span| Location::of(span, sources))),
        }
    }

    pub(crate) fn model(problem: impl Into<Problem>, sources: &Sources) -> Self {
        Self::Model { diagnostics: Diagnostic::all(&problem.into().0, sources) }
    }

    pub(crate) fn data(problem: impl Into<Problem>, sources: &Sources) -> Self {
        Self::Data { diagnostics: Diagnostic::all(&problem.into().0, sources) }
    }

    pub(crate) fn write(problem: Problem) -> Self {
        Self::Write { diagnostics: Diagnostic::all(&problem.0, &Sources::default()) }
    }

    pub(crate) fn usage(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Usage { diagnostic: Diagnostic::error(message, None).with_hint(hint) }
    }

    /// Puts the warnings that came before it in front of its errors.
    pub(crate) fn after(mut self, warnings: Vec<Diagnostic>) -> Self {
        if let Self::Model { diagnostics } | Self::Data { diagnostics } = &mut self {
            diagnostics.splice(..0, warnings);
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rendered: Vec<_> = self.diagnostics().iter().map(Diagnostic::to_string).collect();
        f.write_str(&rendered.join("\n\n"))?;
        match self {
            Self::Cancelled => f.write_str("the work was cancelled"),
            Self::Runtime { trace, .. } if !trace.is_empty() => {
                write!(f, "\n\nIt happens after these steps:\n{}", trace.to_string().trim_end())
            }
            _ => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

impl From<NoStack> for Error {
    fn from(NoStack(cause): NoStack) -> Self {
        let diagnostic = Diagnostic::error(format!("cannot start a thread: {cause}"), None)
            .with_hint("`qlang::with_stack` runs the library on a smaller stack");
        Self::Limit { limit: Limit::Memory(STACK_BYTES as u64), diagnostic }
    }
}
