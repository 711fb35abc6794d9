//! Order-sorted term rewriting modulo associativity, commutativity and identity.
#![allow(dead_code)]

mod signature;
mod syntax;

pub use num_bigint::BigInt;
pub use signature::{Op, OpDecl, Rank, Signature, SignatureBuilder, SignatureError, Sort};
pub use syntax::{Condition, Equation, Expr, ExprKind, Notation, Rule, RuleId, Span, System};
