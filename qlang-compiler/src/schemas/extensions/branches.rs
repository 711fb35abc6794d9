//! The schemas of `if φ then R₁ else R₂`. In a query or an action it is a guard with one more rule.

use rewrite_core::Expr;

use super::Language;
use crate::checked::{Condition, Query};
use crate::schemas::conditions::Conditions;
use crate::schemas::frames::Frame;
use crate::schemas::guards::Guard;
use crate::schemas::{Builder, Form, Instance, Schema, Subquery, Symbols};

impl Conditions<'_, '_> {
    pub fn branches(&mut self, this: &Subquery, parts: &[Condition; 3]) {
        let [test, yes, no] = parts.each_ref().map(|it| self.builder.subcondition(it, &this.scope));
        self.builder.describe(this, Form::If([test.id, yes.id, no.id]));
        let waiting = self.builder.marked(this);
        self.if_unf(this, &waiting, &test);
        self.if_fld(this, &waiting, true, &yes);
        self.if_fld(this, &waiting, false, &no);
        parts.iter().zip([test, yes, no]).for_each(|(part, inner)| self.rules(part, &inner));
    }

    /// `S [v⃗]if → S [v⃗]if↓ [v⃗]φ`
    fn if_unf(&mut self, this: &Subquery, waiting: &Expr, test: &Subquery) {
        let rule = self.rule(Schema::IfUnf, &[&this.frame], &[waiting, &test.frame]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]if↓ res(true) → S [v⃗]ψ₁` and `S [v⃗]if↓ res(false) → S [v⃗]ψ₂`
    fn if_fld(&mut self, this: &Subquery, waiting: &Expr, value: bool, branch: &Subquery) {
        let schema = if value { Schema::IfFldT } else { Schema::IfFldF };
        let rule =
            self.rule(schema, &[waiting, &self.builder.symbols.res(value)], &[&branch.frame]);
        self.builder.add(this, rule);
    }
}

impl Language {
    pub fn branches(
        &self,
        builder: &mut Builder,
        this: &Subquery,
        test: &Condition,
        branches: &[Query; 2],
    ) {
        let [yes, no] = branches.each_ref().map(|it| (self.declare)(builder, it, &this.scope));
        Guard { state: self.state, this, body: &yes, otherwise: Some(&no) }.rules(builder, test);
        (self.rules)(builder, &branches[0], &yes);
        (self.rules)(builder, &branches[1], &no);
    }
}

impl Guard<'_> {
    /// `S [v⃗ | res(false)]R₁ → S [v⃗]R₂`
    pub fn cond_else(&self, s: &Symbols, frame: &Frame, otherwise: &Subquery) -> Instance {
        self.rule(s, Schema::CondElse, &frame.of(&[], &[&s.res(false)]), &[&otherwise.frame])
    }
}
