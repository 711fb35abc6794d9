//! Functions and patterns that ask about one part of an item, to explain its result afterwards.

use rewrite_core::{Condition, Equation, Expr, Op, OpDecl, Sort};

use crate::checked::{Pattern, Term};
use crate::schemas::{Builder, Scope};

/// The means to match a pattern, or its first few facts, with the engine.
#[derive(Debug)]
pub struct Matcher {
    /// `holder(F, F, v⃗)` is the subject.
    pub holder: Op,
    /// The same with the facts left to add to the first argument, which is `rest`.
    pub arguments: Vec<Expr>,
    pub rest: Expr,
    pub join: Op,
    pub conditions: Vec<Condition>,
}

impl Builder<'_> {
    /// A function of the database and of all the variables in scope, which gives a term's value.
    pub fn probe(&mut self, term: &Term, scope: &Scope, sort: Sort) -> Op {
        let (whole, bag) = (self.symbols.database.clone(), self.symbols.facts.sort);
        let probe = self.auxiliary(OpDecl::new("probe", [&[bag], &scope.sorts[..]].concat(), sort));
        let value = self.expr(term, scope, &whole);
        let call = Expr::app(probe, std::iter::once(whole).chain(scope.values().iter().cloned()));
        self.define(Equation::new(call, value));
        probe
    }

    /// `outer` and `inner` are the scopes around a pattern and inside it.
    pub fn matcher(&mut self, pattern: &Pattern, outer: &Scope, inner: &Scope) -> Matcher {
        let s = &self.symbols;
        let (whole, rest, join, bag) =
            (s.database.clone(), s.pending.clone(), s.facts.join, s.facts.sort);
        let holder = self.auxiliary(OpDecl::new(
            "holder",
            [&[bag, bag], &outer.sorts[..]].concat(),
            s.state,
        ));
        let conditions = self.conditions(pattern, inner, &whole);
        let arguments = std::iter::once(whole).chain(outer.values().iter().cloned()).collect();
        Matcher { holder, arguments, rest, join, conditions }
    }
}

impl Matcher {
    pub fn pattern<'e>(&self, facts: impl IntoIterator<Item = &'e Expr>) -> Expr {
        let bag = Expr::app(self.join, facts.into_iter().cloned().chain([self.rest.clone()]));
        Expr::app(self.holder, std::iter::once(bag).chain(self.arguments.iter().cloned()))
    }
}
