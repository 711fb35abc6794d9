//! The schema of `let`, in conditions, queries and actions: `S [v⃗]let x = e . R → S [v⃗, e]R`

use rewrite_core::Expr;

use super::Language;
use crate::checked::{Condition, Pattern, Query, Term};
use crate::schemas::conditions::Conditions;
use crate::schemas::{Builder, Form, Schema, Subquery};

impl Conditions<'_, '_> {
    pub fn binding(&mut self, this: &Subquery, pattern: &Pattern, value: &Term, body: &Condition) {
        let scope = this.scope.extended(&pattern.binds, &self.builder.data);
        let inner = self.builder.subcondition(body, &scope);
        let next = with_value(self.builder, this, &inner, value);
        let rule = self.rule(Schema::Let, &[&this.frame], &[&next]);
        self.builder.add(this, rule);
        self.rules(body, &inner);
    }
}

impl Language {
    pub fn binding(
        &self,
        builder: &mut Builder,
        this: &Subquery,
        pattern: &Pattern,
        value: &Term,
        body: &Query,
    ) {
        let scope = this.scope.extended(&pattern.binds, &builder.data);
        let inner = (self.declare)(builder, body, &scope);
        let next = with_value(builder, this, &inner, value);
        let [before, after] =
            [&this.frame, &next].map(|top| (self.state)(&builder.symbols, &[top]));
        builder.add(this, Schema::Let.rule(before, after));
        (self.rules)(builder, body, &inner);
    }
}

/// `[v⃗, e]R`
fn with_value(builder: &mut Builder, this: &Subquery, body: &Subquery, value: &Term) -> Expr {
    let value = builder.expr(value, &body.scope, &builder.symbols.database.clone());
    let variable = body.scope.values()[this.scope.values().len()].clone();
    builder.describe(this, Form::Let(variable, value.clone(), body.id));
    body.with_last(value)
}
