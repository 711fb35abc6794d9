//! The schemas and equations that the paper does not have.
//!
//! A model that uses none of our additions to the language gets nothing from here.

mod binding;
mod branches;
mod context;
pub mod each;
mod folds;
mod levels;
mod plain;
mod probes;
mod sets;

use foldhash::{HashMap, HashSet};
use rewrite_core::{Equation, Expr, ExprKind, Op, OpDecl, Sort};

pub use self::folds::NO_MATCH;
pub use self::plain::lowered;
pub use self::probes::Matcher;
use super::{Builder, Scope, Subquery, Symbols};
use crate::checked::{Author, Query};

/// Queries or actions, for the schemas that the two have in common.
pub struct Language {
    /// Its state, with these frames on top of the stack.
    pub state: fn(&Symbols, &[&Expr]) -> Expr,
    pub declare: fn(&mut Builder, &Query, &Scope) -> Subquery,
    pub rules: fn(&mut Builder, &Query, &Subquery),
}

/// The functions that extensions have defined so far.
#[derive(Default)]
pub struct Auxiliaries {
    all: HashSet<Op>,
    /// How many folds the current item has.
    folds: usize,
    /// `has(F, x)`, by the sort of `x`.
    has: HashMap<Sort, Op>,
    add: Option<Op>,
}

impl Auxiliaries {
    pub fn begin_item(&mut self) {
        self.folds = 0;
    }

    pub fn occur_in(&self, expr: &Expr) -> bool {
        let is_one =
            |part: &Expr| matches!(part.kind(), ExprKind::App(op, _) if self.all.contains(&op));
        !self.all.is_empty() && expr.subterms().any(is_one)
    }
}

impl Builder<'_> {
    pub fn auxiliary(&mut self, declaration: OpDecl) -> Op {
        let op = self.signature.op(declaration);
        self.auxiliaries.all.insert(op);
        op
    }

    fn define(&mut self, equation: Equation) {
        self.equations.push((equation, Author::Extension));
    }

    /// `has(F ∘ x, x) = true`, and otherwise `false`
    fn has(&mut self, bag: &Expr, element: Expr, sort: Sort) -> Expr {
        let has = self.auxiliaries.has.get(&sort).copied().unwrap_or_else(|| {
            let has =
                self.auxiliary(OpDecl::new("has", [self.symbols.facts.sort, sort], Sort::BOOL));
            let (rest, x) = (self.symbols.database.clone(), Expr::var("F1", sort));
            let with = self.symbols.facts.of([&rest, &x]);
            self.define(Equation::new(Expr::app(has, [with, x.clone()]), true));
            self.define(Equation::new(Expr::app(has, [rest, x]), false).otherwise());
            self.auxiliaries.has.insert(sort, has);
            has
        });
        Expr::app(has, [bag.clone(), element])
    }
}
