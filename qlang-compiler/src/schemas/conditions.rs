//! The rule schemas of conditions, on their own or lifted into a query or an action.
//!
//! A search asks only whether a condition can have one value, the `wanted` one. An `exists` can be
//! true just if its first round can, since any match may go first. So where the other value is of
//! no use and order matters, `exists-fld-f` is left out, and a false round leads nowhere.

use rewrite_core::{Expr, Op, Rule};

use super::frames::Frame;
use super::{Builder, Form, Groups, Listed, Machine, Promise, Role, Subquery};
use crate::model::{Condition, ConditionKind, Pattern};
use crate::order;

/// Adds the rules of a condition that is an item.
pub fn system(builder: &mut Builder, condition: &Condition, root: &Subquery, wanted: Option<bool>) {
    Conditions { builder, host: None }.rules(condition, root, wanted);
    sat(builder, root);
}

/// Adds the rules of a guard, lifted so that they rewrite the stack inside its frame.
pub fn lifted(builder: &mut Builder, condition: &Condition, root: &Subquery, host: Host) {
    Conditions { builder, host: Some(host) }.rules(condition, root, None);
}

/// Where a lifted condition runs: in the frame `[v⃗ | …]` on top of a query's or an action's state.
pub struct Host<'a> {
    pub frame: &'a Frame,
    pub state: fn(&Machine, &[&Expr]) -> Expr,
}

/// `{F, res(B)}c → sat(B)`
fn sat(builder: &mut Builder, root: &Subquery) {
    let m = &builder.machine;
    let rule = Rule::new("sat", m.c(m.res(&m.flag)), Expr::app(m.sat, [m.flag.clone()]));
    builder.add_shared(root, rule);
}

struct Conditions<'a, 'm> {
    builder: &'a mut Builder<'m>,
    host: Option<Host<'a>>,
}

impl Conditions<'_, '_> {
    fn rules(&mut self, condition: &Condition, this: &Subquery, wanted: Option<bool>) {
        match &condition.kind {
            ConditionKind::False => self.falsity(this),
            ConditionKind::Bool(test) => {
                self.boolean(this, self.builder.data.expr(test, &this.scope))
            }
            ConditionKind::Not(operand) => {
                let inner = self.builder.subcondition(operand, &this.scope);
                self.builder.describe(this, Form::Not(inner.id));
                self.not_unf(this, &inner);
                self.not_fld(this);
                self.rules(operand, &inner, wanted.map(|value| !value));
            }
            ConditionKind::Or(left, right) => self.disjunction(this, left, right, wanted),
            ConditionKind::Exists(pattern, body) => {
                let (outer, vocabulary) =
                    (this.scope.values().len(), &self.builder.model.vocabulary);
                let has_choice = || order::conflict_in(condition, outer, vocabulary).is_some();
                self.quantifier(
                    this,
                    pattern,
                    body,
                    wanted.filter(|&value| !value || has_choice()),
                );
            }
        }
    }

    fn disjunction(
        &mut self,
        this: &Subquery,
        left: &Condition,
        right: &Condition,
        wanted: Option<bool>,
    ) {
        let [second, first] =
            [left, right].map(|side| self.builder.subcondition(side, &this.scope));
        self.builder.describe(this, Form::Or(second.id, first.id));
        let waiting = self.builder.marked(&second);
        self.or_unf(this, &waiting, &first);
        self.or_fld_t(this, &waiting);
        self.or_fld_f(this, &waiting, &second);
        self.rules(left, &second, wanted);
        // The left side gets its turn only after the right one has been false.
        self.rules(right, &first, wanted.filter(|&value| !value));
    }

    fn quantifier(
        &mut self,
        this: &Subquery,
        pattern: &Pattern,
        body: &Condition,
        wanted: Option<bool>,
    ) {
        let (facts, scope) = self.builder.open(pattern, &this.scope);
        let iterator =
            self.builder.frame(this, Role::Loop, &[self.builder.machine.facts.sort], &[]);
        let inner = self.builder.subcondition(body, &scope);
        self.builder.describe(this, Form::Exists(facts.clone(), inner.id));
        self.exists_init(this, &iterator);
        let (unfold, goes_on) = (self.exists_unf(&iterator, &facts, &inner), wanted != Some(true));
        let unfold = if goes_on {
            let order = self.builder.loop_of(this, pattern).order_in_condition(body);
            self.builder.add_unfold(this, unfold, Promise::new(order, &facts, &scope))
        } else {
            self.builder.add(this, unfold)
        };
        self.exists_fld_t(this, &iterator);
        if goes_on {
            self.exists_fld_f(this, &iterator);
        }
        self.exists_end(this, &iterator, &facts, unfold);
        self.rules(body, &inner, wanted);
    }

    /// `S [v⃗]⊥ → S res(false)`
    fn falsity(&mut self, this: &Subquery) {
        let m = &self.builder.machine;
        let rule = self.rule("false", &[&this.frame], &[&m.res(false)]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]{ℬ} → S res(ℬ)`
    fn boolean(&mut self, this: &Subquery, test: Expr) {
        let m = &self.builder.machine;
        let rule = self.rule("bool", &[&this.frame], &[&m.res(test)]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]¬ψ → S ¬ [v⃗]ψ`
    fn not_unf(&mut self, this: &Subquery, operand: &Subquery) {
        let m = &self.builder.machine;
        let rule = self.rule("not-unf", &[&this.frame], &[&m.not, &operand.frame]);
        self.builder.add(this, rule);
    }

    /// `S ¬ res(B) → S res(not B)`
    fn not_fld(&mut self, this: &Subquery) {
        let m = &self.builder.machine;
        let negated = Expr::app(Op::NOT, [m.flag.clone()]);
        let rule = self.rule("not-fld", &[&m.not, &m.res(&m.flag)], &[&m.res(negated)]);
        if self.host.is_none() {
            self.builder.add_shared(this, rule);
        } else if self.builder.is_new(&rule) {
            self.builder.add(this, rule);
        }
    }

    /// `S [v⃗]ψ₁∨ψ₂ → S [v⃗]ψ₁↓ [v⃗]ψ₂`
    fn or_unf(&mut self, this: &Subquery, waiting: &Expr, right: &Subquery) {
        let rule = self.rule("or-unf", &[&this.frame], &[waiting, &right.frame]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]ψ₁↓ res(true) → S res(true)`
    fn or_fld_t(&mut self, this: &Subquery, waiting: &Expr) {
        let m = &self.builder.machine;
        let rule = self.rule("or-fld-t", &[waiting, &m.res(true)], &[&m.res(true)]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]ψ₁↓ res(false) → S [v⃗]ψ₁`
    fn or_fld_f(&mut self, this: &Subquery, waiting: &Expr, left: &Subquery) {
        let m = &self.builder.machine;
        let rule = self.rule("or-fld-f", &[waiting, &m.res(false)], &[&left.frame]);
        self.builder.add(this, rule);
    }

    /// `S [v⃗]∃P.ψ → S [F | v⃗]`
    fn exists_init(&mut self, this: &Subquery, iterator: &Frame) {
        let m = &self.builder.machine;
        let rule = self.rule("exists-init", &[&this.frame], &[&iterator.of(&[&m.database], &[])]);
        self.builder.add(this, rule);
    }

    /// `S [F'' ∘ P! ∘ P? | v⃗] → S [F'' ∘ P! | v⃗] [v⃗, w⃗]ψ`
    fn exists_unf(&self, iterator: &Frame, p: &Groups, body: &Subquery) -> Rule {
        let m = &self.builder.machine;
        let before = iterator.of(&[&m.bag(&m.pending, &[&p.keep, &p.once])], &[]);
        let after = iterator.of(&[&m.bag(&m.pending, &[&p.keep])], &[]);
        self.rule("exists-unf", &[&before], &[&after, &body.frame])
    }

    /// `S [F'' | v⃗] res(true) → S res(true)`
    fn exists_fld_t(&mut self, this: &Subquery, iterator: &Frame) {
        let m = &self.builder.machine;
        let frame = iterator.of(&[&m.pending], &[]);
        let rule = self.rule("exists-fld-t", &[&frame, &m.res(true)], &[&m.res(true)]);
        self.builder.add(this, rule);
    }

    /// `S [F'' | v⃗] res(false) → S [F'' | v⃗]`
    fn exists_fld_f(&mut self, this: &Subquery, iterator: &Frame) {
        let m = &self.builder.machine;
        let frame = iterator.of(&[&m.pending], &[]);
        let rule = self.rule("exists-fld-f", &[&frame, &m.res(false)], &[&frame]);
        self.builder.add(this, rule);
    }

    /// `S [F'' | v⃗] → S res(false)  if μ(F'', v⃗) ≠ yes`
    fn exists_end(&mut self, this: &Subquery, iterator: &Frame, p: &Groups, unfold: Listed) {
        let m = &self.builder.machine;
        let rule = self.rule("exists-end", &[&iterator.of(&[&m.pending], &[])], &[&m.res(false)]);
        let exhausted = self.builder.exhausted(this, vec![m.pending.clone()], p);
        self.builder.add_end(this, rule.when(exhausted), unfold);
    }

    /// The rule that replaces the frames `before` on top of the condition's stack with `after`.
    fn rule(&self, schema: &str, before: &[&Expr], after: &[&Expr]) -> Rule {
        Rule::new(schema, self.state(before), self.state(after))
    }

    fn state(&self, top: &[&Expr]) -> Expr {
        let m = &self.builder.machine;
        let Some(host) = &self.host else { return m.c(m.condition_stack.ending(top)) };
        let stack =
            m.condition_stack.frames.of(std::iter::once(&m.inner_stack).chain(top.iter().copied()));
        (host.state)(m, &[&host.frame.of(&[], &[&stack])])
    }
}
