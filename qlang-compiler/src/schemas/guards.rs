//! The rule schemas of `φ => R`, which queries and actions have in common.

use rewrite_core::{Expr, Rule};

use super::conditions::{self, Host};
use super::frames::Frame;
use super::{Builder, Form, Machine, Role, Subquery};
use crate::model::Condition;

/// A guard `φ => R` whose rules are being written.
pub struct Guard<'a> {
    /// The state of the sublanguage, with these frames on top of its stack.
    pub state: fn(&Machine, &[&Expr]) -> Expr,
    pub this: &'a Subquery,
    pub body: &'a Subquery,
}

impl Guard<'_> {
    /// Adds the rules of the guard and of its condition, but not those of its body.
    pub fn rules(&self, builder: &mut Builder, condition: &Condition) {
        let test = builder.subcondition(condition, &self.this.scope);
        builder.describe(self.this, Form::Guard(test.id, self.body.id));
        let stack = builder.machine.condition_stack.frames.sort;
        let frame = builder.frame(self.body, Role::Guard, &[], &[stack]);
        let m = &builder.machine;
        for rule in [
            self.cond_unf(m, &frame, &test),
            self.cond_fld_t(m, &frame),
            self.cond_fld_f(m, &frame),
        ] {
            builder.add(self.this, rule);
        }
        conditions::lifted(builder, condition, &test, Host { frame: &frame, state: self.state });
    }

    /// `S [v⃗]φ⇒R → S [v⃗ | [v⃗]φ]R`
    fn cond_unf(&self, m: &Machine, frame: &Frame, test: &Subquery) -> Rule {
        self.rule(m, "cond-unf", &self.this.frame, &[&frame.of(&[], &[&test.frame])])
    }

    /// `S [v⃗ | res(true)]R → S [v⃗]R`
    fn cond_fld_t(&self, m: &Machine, frame: &Frame) -> Rule {
        self.rule(m, "cond-fld-t", &frame.of(&[], &[&m.res(true)]), &[&self.body.frame])
    }

    /// `S [v⃗ | res(false)]R → S`
    fn cond_fld_f(&self, m: &Machine, frame: &Frame) -> Rule {
        self.rule(m, "cond-fld-f", &frame.of(&[], &[&m.res(false)]), &[])
    }

    fn rule(&self, m: &Machine, schema: &str, before: &Expr, after: &[&Expr]) -> Rule {
        Rule::new(schema, (self.state)(m, &[before]), (self.state)(m, after))
    }
}
