//! The arguments that a function of a fold passes along unchanged.

use std::collections::BTreeSet;

use rewrite_core::{Expr, Sort};

use crate::schemas::{Builder, Scope};

/// What a function is given besides the multiset that it works through.
pub struct Context {
    pub arguments: Vec<Expr>,
    pub sorts: Vec<Sort>,
    has_database: bool,
}

impl Context {
    /// The arguments at a place where the database is called `database`.
    pub fn at(&self, database: &Expr) -> impl Iterator<Item = Expr> {
        let others = self.arguments[usize::from(self.has_database)..].iter().cloned();
        self.has_database.then(|| database.clone()).into_iter().chain(others)
    }
}

impl Builder<'_> {
    /// The database if it is needed, and then these variables.
    pub(super) fn context(
        &self,
        variables: impl Iterator<Item = usize>,
        has_database: bool,
        scope: &Scope,
    ) -> Context {
        let database =
            has_database.then(|| (self.symbols.database.clone(), self.symbols.facts.sort));
        let variables = BTreeSet::from_iter(variables).into_iter();
        let variables = variables.map(|at| (scope.values()[at].clone(), scope.sorts[at]));
        let (arguments, sorts) = database.into_iter().chain(variables).unzip();
        Context { arguments, sorts, has_database }
    }
}
