//! The rule schemas of conditions, on their own or lifted into a query or an action.

use rewrite_core::{Expr, Op};

use super::frames::Frame;
use super::{Builder, Form, Groups, Instance, Listed, Promise, Role, Schema, Subquery, Symbols};
use crate::checked::{Condition, ConditionKind, Pattern};

/// Adds the rules of a condition that is an item.
pub fn system(builder: &mut Builder, condition: &Condition, root: &Subquery) {
    Conditions { builder, host: None }.rules(condition, root);
    sat(builder, root);
}

/// Adds the rules of a guard, lifted so that they rewrite the stack inside its frame.
pub fn lifted(builder: &mut Builder, condition: &Condition, root: &Subquery, host: Host) {
    Conditions { builder, host: Some(host) }.rules(condition, root);
}

/// Where a lifted condition runs: in the frame `[v⃗ | …]` on top of a query's or an action's state.
pub struct Host<'a> {
    pub frame: &'a Frame,
    pub state: fn(&Symbols, &[&Expr]) -> Expr,
}

/// `{F, res(B)}c → sat(B)`
fn sat(builder: &mut Builder, root: &Subquery) {
    let s = &builder.symbols;
    let rule = Schema::Sat.rule(s.c(s.res(&s.flag)), Expr::app(s.sat, [s.flag.clone()]));
    builder.add_shared(root, rule);
}

pub struct Conditions<'a, 'm> {
    pub builder: &'a mut Builder<'m>,
    host: Option<Host<'a>>,
}

impl Conditions<'_, '_> {
    pub fn rules(&mut self, condition: &Condition, this: &Subquery) {
        match &condition.kind {
            ConditionKind::False => self.falsity(this),
            ConditionKind::Bool(test) => {
                let test = self.builder.leaf(this, test, Form::Bool);
                self.boolean(this, test);
            }
            ConditionKind::Not(operand) => {
                let inner = self.builder.subcondition(operand, &this.scope);
                self.builder.describe(this, Form::Not(inner.id));
                self.not_unf(this, &inner);
                self.not_fld(this);
                self.rules(operand, &inner);
            }
            ConditionKind::Or(left, right) => self.disjunction(this, left, right),
            ConditionKind::Exists(pattern, body) => match pattern.bound_value() {
                Some(value) => self.binding(this, pattern, value, body),
                None => self.quantifier(this, pattern, body),
            },
            ConditionKind::If(parts) => self.branches(this, parts),
        }
    }

    fn disjunction(&mut self, this: &Subquery, left: &Condition, right: &Condition) {
        let [second, first] =
            [left, right].map(|side| self.builder.subcondition(side, &this.scope));
        self.builder.describe(this, Form::Or(second.id, first.id));
        let waiting = self.builder.marked(&second);
        self.or_unf(this, &waiting, &first);
        self.or_fld_t(this, &waiting);
        self.or_fld_f(this, &waiting, &second);
        self.rules(left, &second);
        self.rules(right, &first);
    }

    fn quantifier(&mut self, this: &Subquery, pattern: &Pattern, body: &Condition) {
        let (facts, scope) = self.builder.open(this, pattern);
        let iterator =
            self.builder.frame(this, Role::Loop, &[self.builder.symbols.facts.sort], &[]);
        let inner = self.builder.subcondition(body, &scope);
        self.builder.describe(this, Form::Exists(facts.clone(), inner.id));
        match &facts.matches {
            None => self.exists_init(this, &iterator),
            Some(matches) => self.each_init(this, &iterator, matches),
        }
        let order = self.builder.loop_of(this, pattern).order_in_condition(body);
        let unfold = self.exists_unf(&iterator, &facts, &inner);
        let unfold = self.builder.add_unfold(this, unfold, Promise::new(order, &facts, &scope));
        self.exists_fld_t(this, &iterator);
        self.exists_fld_f(this, &iterator);
        self.exists_end(this, &iterator, &facts, unfold);
        self.rules(body, &inner);
    }

    /// `S [v⃗]⊥ → S res(false)`
    fn falsity(&mut self, this: &Subquery) {
        self.builder.describe(this, Form::False);
        let s = &self.builder.symbols;
        let rule = self.rule(Schema::False, &[&this.frame], &[&s.res(false)]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]{ℬ} → S res(ℬ)`
    fn boolean(&mut self, this: &Subquery, test: Expr) {
        let s = &self.builder.symbols;
        let rule = self.rule(Schema::Bool, &[&this.frame], &[&s.res(test)]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]¬ψ → S ¬ [v⃗]ψ`
    fn not_unf(&mut self, this: &Subquery, operand: &Subquery) {
        let s = &self.builder.symbols;
        let rule = self.rule(Schema::NotUnf, &[&this.frame], &[&s.not, &operand.frame]);
        self.builder.add(this, rule);
    }

    /// `S ¬ res(B) → S res(not B)`
    fn not_fld(&mut self, this: &Subquery) {
        let s = &self.builder.symbols;
        let negated = Expr::app(Op::NOT, [s.flag.clone()]);
        let rule = self.rule(Schema::NotFld, &[&s.not, &s.res(&s.flag)], &[&s.res(negated)]);
        if self.host.is_none() {
            self.builder.add_shared(this, rule);
        } else if self.builder.is_new(&rule) {
            self.builder.add(this, rule);
        }
    }

    /// `S [v⃗]ψ₁∨ψ₂ → S [v⃗]ψ₁↓ [v⃗]ψ₂`
    fn or_unf(&mut self, this: &Subquery, waiting: &Expr, right: &Subquery) {
        let rule = self.rule(Schema::OrUnf, &[&this.frame], &[waiting, &right.frame]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]ψ₁↓ res(true) → S res(true)`
    fn or_fld_t(&mut self, this: &Subquery, waiting: &Expr) {
        let s = &self.builder.symbols;
        let rule = self.rule(Schema::OrFldT, &[waiting, &s.res(true)], &[&s.res(true)]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]ψ₁↓ res(false) → S [v⃗]ψ₁`
    fn or_fld_f(&mut self, this: &Subquery, waiting: &Expr, left: &Subquery) {
        let s = &self.builder.symbols;
        let rule = self.rule(Schema::OrFldF, &[waiting, &s.res(false)], &[&left.frame]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]∃P.ψ → S [F | v⃗]`
    fn exists_init(&mut self, this: &Subquery, iterator: &Frame) {
        let s = &self.builder.symbols;
        let rule =
            self.rule(Schema::ExistsInit, &[&this.frame], &[&iterator.of(&[&s.database], &[])]);
        self.builder.add(this, rule);
    }

    /// `S [F'' ∘ P! ∘ P? | v⃗] → S [F'' ∘ P! | v⃗] [v⃗, w⃗]ψ`
    fn exists_unf(&self, iterator: &Frame, p: &Groups, body: &Subquery) -> Instance {
        let s = &self.builder.symbols;
        let before = iterator.of(&[&s.bag(&s.pending, &[&p.keep, &p.once])], &[]);
        let after = iterator.of(&[&s.bag(&s.pending, &[&p.keep])], &[]);
        self.rule(Schema::ExistsUnf, &[&before], &[&after, &body.frame]).given(&p.conditions)
    }

    /// `S [F'' | v⃗] res(true) → S res(true)`
    fn exists_fld_t(&mut self, this: &Subquery, iterator: &Frame) {
        let s = &self.builder.symbols;
        let frame = iterator.of(&[&s.pending], &[]);
        let rule = self.rule(Schema::ExistsFldT, &[&frame, &s.res(true)], &[&s.res(true)]);
        self.builder.add(this, rule);
    }

    /// `S [F'' | v⃗] res(false) → S [F'' | v⃗]`
    fn exists_fld_f(&mut self, this: &Subquery, iterator: &Frame) {
        let s = &self.builder.symbols;
        let frame = iterator.of(&[&s.pending], &[]);
        let rule = self.rule(Schema::ExistsFldF, &[&frame, &s.res(false)], &[&frame]);
        self.builder.add(this, rule);
    }

    /// `S [F'' | v⃗] → S res(false)  if μ(F'', v⃗) ≠ yes`
    fn exists_end(&mut self, this: &Subquery, iterator: &Frame, p: &Groups, unfold: Listed) {
        let s = &self.builder.symbols;
        let rule =
            self.rule(Schema::ExistsEnd, &[&iterator.of(&[&s.pending], &[])], &[&s.res(false)]);
        let exhausted = self.builder.exhausted(this, vec![s.pending.clone()], p);
        self.builder.add_end(this, rule.when(exhausted), unfold);
    }

    /// The rule that replaces the frames `before` on top of the condition's stack with `after`.
    pub fn rule(&self, schema: Schema, before: &[&Expr], after: &[&Expr]) -> Instance {
        schema.rule(self.state(before), self.state(after))
    }

    fn state(&self, top: &[&Expr]) -> Expr {
        let s = &self.builder.symbols;
        let Some(host) = &self.host else { return s.c(s.condition_stack.ending(top)) };
        let stack =
            s.condition_stack.frames.of(std::iter::once(&s.inner_stack).chain(top.iter().copied()));
        (host.state)(s, &[&host.frame.of(&[], &[&stack])])
    }
}
