//! Rewrite systems as plain data: expressions, equations and rules, and how they print.

mod expr;
mod notation;
pub(crate) mod print;
mod statement;
mod system;

pub use expr::{Expr, ExprKind, Span};
pub use notation::Notation;
pub use statement::{Condition, Equation, Rule};
pub use system::{RuleId, System};
