use crate::Span;

/// Why the engine could not load a system, or stopped in the middle of its work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An expression, equation or rule does not fit the signature, or cannot be run.
    #[error("{message}")]
    #[non_exhaustive]
    Malformed {
        /// What is wrong.
        message: String,
        /// The span of the expression, or else of its equation or rule.
        span: Option<Span>,
    },
    /// A division or remainder by zero.
    #[error("division by zero in `{term}`")]
    #[non_exhaustive]
    DivisionByZero {
        /// The division with its arguments evaluated.
        term: String,
        /// The span of the division, or else of its equation or rule.
        span: Option<Span>,
    },
    /// No equation applies to a [total](crate::OpDecl::total) operator.
    #[error("no equation applies to `{term}`")]
    #[non_exhaustive]
    NoEquation {
        /// The application with its arguments evaluated.
        term: String,
        /// The span of the call, or else of its equation or rule.
        span: Option<Span>,
    },
    /// A closure given to [`OpDecl::computed_by`](crate::OpDecl::computed_by) failed.
    #[error("{message}")]
    #[non_exhaustive]
    Native {
        /// What the closure said.
        message: String,
        /// The span of the call, or else of its equation or rule.
        span: Option<Span>,
    },
    /// The work went beyond a limit.
    #[error("{limit}")]
    #[non_exhaustive]
    LimitReached {
        /// Which limit, and its value.
        limit: Limit,
        /// The span of the function call that was being evaluated.
        span: Option<Span>,
    },
    /// [`Monitor::cancel`](crate::Monitor::cancel) was called.
    #[error("cancelled")]
    Cancelled,
    /// A term was given to an engine that did not make it.
    #[error("the term belongs to another engine")]
    ForeignTerm,
}

/// A limit that was reached: one of [`Limits`](crate::Limits), or a fixed one on size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// See [`Limits::rewrites`](crate::Limits::rewrites).
    #[error("equations took more than {0} rewrites without a result")]
    Rewrites(u64),
    /// See [`Limits::steps`](crate::Limits::steps).
    #[error("rules took more than {0} steps without a result")]
    Steps(u64),
    /// See [`Limits::states`](crate::Limits::states).
    #[error("there are more than {0} states")]
    States(u64),
    /// See [`Limits::memory`](crate::Limits::memory).
    #[error("the work needs more than {} MiB of memory", .0 >> 20)]
    Memory(u64),
    /// A number, string, list or multiset outgrew what a term can hold.
    #[error("{0}")]
    Size(&'static str),
}

impl Error {
    /// The place in the caller's source that the error is about.
    pub fn span(&self) -> Option<Span> {
        match self {
            Error::Malformed { span, .. }
            | Error::DivisionByZero { span, .. }
            | Error::NoEquation { span, .. }
            | Error::Native { span, .. }
            | Error::LimitReached { span, .. } => *span,
            Error::Cancelled | Error::ForeignTerm => None,
        }
    }

    /// Whether the work was cut short, by a limit or a cancellation, rather than found at fault.
    pub fn is_interruption(&self) -> bool {
        matches!(self, Error::LimitReached { .. } | Error::Cancelled)
    }

    pub(crate) fn malformed(message: impl Into<String>, span: Option<Span>) -> Error {
        Error::Malformed { message: message.into(), span }
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Error {
        Error::LimitReached { limit, span: None }
    }
}
