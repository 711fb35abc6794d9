use super::{Op, Sort};

/// Why a set of declarations is no signature.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SignatureError {
    /// The subsort declarations lead from a sort back to itself.
    #[error("the subsorts form a cycle: {cycle}")]
    #[non_exhaustive]
    SubsortCycle {
        /// The sorts on the cycle, each below the next and the last below the first.
        sorts: Vec<Sort>,
        /// The cycle as text, such as `A < B < A`.
        cycle: String,
    },
    /// Two ranks fit one application, and no result sort is the least.
    #[error("`{term}` has no least sort: both `{first}` and `{second}` fit")]
    #[non_exhaustive]
    NoLeastSort {
        /// The overloaded operator.
        op: Op,
        /// The operator applied to the offending sorts.
        term: String,
        /// One declaration that fits.
        first: String,
        /// Another, whose result sort is unrelated to the first one's.
        second: String,
    },
    /// An operator's ranks and axioms do not go together.
    #[error("`{declaration}` {problem}")]
    #[non_exhaustive]
    BadOperator {
        /// The operator.
        op: Op,
        /// The declaration at fault.
        declaration: String,
        /// What is wrong with it.
        problem: String,
    },
    /// A declaration uses a sort that this builder did not make.
    #[error("a declaration uses a sort of another signature")]
    ForeignSort,
    /// There are more sorts or operators than a term can tell apart.
    #[error("a signature holds at most {limit} {what}")]
    #[non_exhaustive]
    TooLarge {
        /// What there are too many of.
        what: &'static str,
        /// How many there may be.
        limit: usize,
    },
}
