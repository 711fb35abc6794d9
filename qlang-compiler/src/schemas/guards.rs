//! The rule schemas of `φ => R`, which queries and actions have in common.

use rewrite_core::Expr;

use super::conditions::{self, Host};
use super::frames::Frame;
use super::{Builder, Form, Instance, Role, Schema, Subquery, Symbols};
use crate::checked::Condition;

/// A guard `φ => R` whose rules are being written.
pub struct Guard<'a> {
    /// The state of the sublanguage, with these frames on top of its stack.
    pub state: fn(&Symbols, &[&Expr]) -> Expr,
    pub this: &'a Subquery,
    pub body: &'a Subquery,
    /// The `else`, if this is our extension `if`.
    pub otherwise: Option<&'a Subquery>,
}

impl Guard<'_> {
    /// Adds the rules of the guard and of its condition, but not those of its body.
    pub fn rules(&self, builder: &mut Builder, condition: &Condition) {
        let test = builder.subcondition(condition, &self.this.scope);
        builder.describe(
            self.this,
            match self.otherwise {
                None => Form::Guard(test.id, self.body.id),
                Some(otherwise) => Form::If([test.id, self.body.id, otherwise.id]),
            },
        );
        let stack = builder.symbols.condition_stack.frames.sort;
        let frame = builder.frame(self.body, Role::Guard, &[], &[stack]);
        let s = &builder.symbols;
        for rule in [
            self.cond_unf(s, &frame, &test),
            self.cond_fld_t(s, &frame),
            match self.otherwise {
                None => self.cond_fld_f(s, &frame),
                Some(otherwise) => self.cond_else(s, &frame, otherwise),
            },
        ] {
            builder.add(self.this, rule);
        }
        conditions::lifted(builder, condition, &test, Host { frame: &frame, state: self.state });
    }

    /// `S [v⃗]φ⇒R → S [v⃗ | [v⃗]φ]R`
    fn cond_unf(&self, s: &Symbols, frame: &Frame, test: &Subquery) -> Instance {
        self.rule(s, Schema::CondUnf, &self.this.frame, &[&frame.of(&[], &[&test.frame])])
    }

    /// `S [v⃗ | res(true)]R → S [v⃗]R`
    fn cond_fld_t(&self, s: &Symbols, frame: &Frame) -> Instance {
        self.rule(s, Schema::CondFldT, &frame.of(&[], &[&s.res(true)]), &[&self.body.frame])
    }

    /// `S [v⃗ | res(false)]R → S`
    fn cond_fld_f(&self, s: &Symbols, frame: &Frame) -> Instance {
        self.rule(s, Schema::CondFldF, &frame.of(&[], &[&s.res(false)]), &[])
    }

    pub fn rule(&self, s: &Symbols, schema: Schema, before: &Expr, after: &[&Expr]) -> Instance {
        schema.rule((self.state)(s, &[before]), (self.state)(s, after))
    }
}
