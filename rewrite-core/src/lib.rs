//! Order-sorted term rewriting modulo associativity, commutativity and identity.
//!
//! Declare a [`Signature`], write [`Equation`]s and [`Rule`]s over it in a [`System`], and give
//! that to an [`Engine`], which normalises terms, takes steps and searches. The [`tutorial`]
//! shows more.
//!
//! ```
//! use rewrite_core::{Engine, Expr, Op, OpDecl, Rule, Signature, Sort, System};
//!
//! // A multiset of numbers, in which any two can be replaced by their difference.
//! let mut builder = Signature::builder();
//! let bag = builder.sort("Bag");
//! builder.subsort(Sort::INT, bag);
//! let none = builder.op(OpDecl::new("none", [], bag));
//! let union = builder.op(OpDecl::new("union", [bag, bag], bag).assoc().comm().identity(none));
//! let mut system = System::new(builder.build()?);
//!
//! let [x, y] = ["x", "y"].map(|name| Expr::var(name, Sort::INT));
//! let rest = Expr::var("rest", bag);
//! let before = Expr::app(union, [x.clone(), y.clone(), rest.clone()]);
//! let after = Expr::app(union, [Expr::app(Op::SUB, [x.clone(), y.clone()]), rest]);
//! system.add_rule(Rule::new("subtract", before, after).when(Expr::app(Op::GE, [x, y])));
//!
//! let mut engine = Engine::new(&system)?;
//! let start = engine.term(&Expr::app(union, [1, 2, 7].map(Expr::int)))?;
//! let ends = engine.normal_forms(&start)?.terms;
//! assert_eq!(ends, [engine.int(4), engine.int(6)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`StateSpace`] gives the states and edges themselves, for a search of your own.
//!
//! The default feature `maude` adds the module that reads and writes Maude's syntax. Without it
//! the crate has no parser.

mod bytecode;
mod compile;
mod engine;
mod error;
mod limits;
mod machine;
#[cfg(feature = "maude")]
pub mod maude;
mod search;
mod signature;
mod space;
mod store;
mod symmetry;
mod syntax;
#[cfg(all(feature = "maude", any(doc, doctest)))]
pub mod tutorial;

pub use engine::{
    Engine, Matches, NormalForms, Pattern, Run, Shortcuts, Stack, State, Step, Substitution,
};
pub use error::{Error, Limit};
pub use limits::{Limits, Monitor};
pub use num_bigint::BigInt;
pub use search::{Graph, Search, SearchReport, Stop, Transition};
pub use signature::{
    Builtin, LiteralSorts, Op, OpDecl, Rank, Signature, SignatureBuilder, SignatureError, Sort,
};
pub use space::{Edge, Edges, StateSpace, Visited};
pub use store::{Args, Term, TermRef, Value};
pub use symmetry::{CanonicalForm, Symmetry};
pub use syntax::{Condition, Equation, Expr, ExprKind, Notation, Rule, RuleId, Span, System};
