//! The rule schemas of queries. Those of `φ => R` are in `guards`.

use rewrite_core::{Expr, Rule};

use super::frames::Frame;
use super::guards::Guard;
use super::{Builder, Form, Groups, Machine, Promise, Role, Scope, Subquery};
use crate::model::{Pattern, Query, QueryKind};

/// Adds the rules of a query.
pub fn system(builder: &mut Builder, query: &Query, root: &Subquery) {
    rules(builder, query, root);
    builder.add_shared(root, ans(&builder.machine));
}

pub fn declare(builder: &mut Builder, query: &Query, scope: &Scope) -> Subquery {
    builder.subquery(query, scope, builder.machine.query_stack.frame)
}

fn rules(builder: &mut Builder, query: &Query, this: &Subquery) {
    match &query.kind {
        QueryKind::Fact(term) => {
            builder.add(this, fact(&builder.machine, this, builder.data.expr(term, &this.scope)));
        }
        QueryKind::Empty => _ = builder.add(this, empty(&builder.machine, this)),
        QueryKind::Union(left, right) => {
            let [first, second] = [left, right].map(|side| declare(builder, side, &this.scope));
            builder.describe(this, Form::Union(first.id, second.id));
            builder.add(this, union_unf(&builder.machine, this, &first, &second));
            rules(builder, left, &first);
            rules(builder, right, &second);
        }
        QueryKind::Guard(condition, guarded) => {
            let body = declare(builder, guarded, &this.scope);
            Guard { state: Machine::q_top, this, body: &body }.rules(builder, condition);
            rules(builder, guarded, &body);
        }
        QueryKind::From(pattern, body) => iteration(builder, this, pattern, body),
        QueryKind::Ok => unreachable!("the checker allows `ok` only in actions"),
    }
}

fn iteration(builder: &mut Builder, this: &Subquery, pattern: &Pattern, body: &Query) {
    let (facts, scope) = builder.open(pattern, &this.scope);
    let iterator = builder.frame(this, Role::Loop, &[builder.machine.facts.sort], &[]);
    let inner = declare(builder, body, &scope);
    builder.describe(this, Form::From(facts.clone(), inner.id));
    let order = builder.loop_of(this, pattern).order_in_query(body);
    builder.add(this, from_init(&builder.machine, this, &iterator));
    let unfold = from_unf(&builder.machine, &iterator, &facts, &inner);
    let unfold = builder.add_unfold(this, unfold, Promise::new(order, &facts, &scope));
    let exhausted = builder.exhausted(this, vec![builder.machine.pending.clone()], &facts);
    builder.add_end(this, from_end(&builder.machine, &iterator, exhausted), unfold);
    rules(builder, body, &inner);
}

/// `{F, F', S [v⃗]f} → {F, F' ∘ f, S}`
fn fact(m: &Machine, this: &Subquery, fact: Expr) -> Rule {
    let after = m.q(&m.bag(&m.output, &[&[fact]]), m.query_stack.ending(&[]));
    Rule::new("fact", m.q_top(&[&this.frame]), after)
}

/// `S [v⃗]∅ → S`
fn empty(m: &Machine, this: &Subquery) -> Rule {
    Rule::new("empty", m.q_top(&[&this.frame]), m.q_top(&[]))
}

/// `S [v⃗]R₁▷R₂ → S [v⃗]R₂ [v⃗]R₁`
fn union_unf(m: &Machine, this: &Subquery, left: &Subquery, right: &Subquery) -> Rule {
    Rule::new("union-unf", m.q_top(&[&this.frame]), m.q_top(&[&right.frame, &left.frame]))
}

/// `S [v⃗]∇P.R → S [F | v⃗]`
fn from_init(m: &Machine, this: &Subquery, iterator: &Frame) -> Rule {
    Rule::new("from-init", m.q_top(&[&this.frame]), m.q_top(&[&iterator.of(&[&m.database], &[])]))
}

/// `S [F'' ∘ P! ∘ P? | v⃗] → S [F'' ∘ P! | v⃗] [v⃗, w⃗]R`
fn from_unf(m: &Machine, iterator: &Frame, p: &Groups, body: &Subquery) -> Rule {
    let before = iterator.of(&[&m.bag(&m.pending, &[&p.keep, &p.once])], &[]);
    let after = iterator.of(&[&m.bag(&m.pending, &[&p.keep])], &[]);
    Rule::new("from-unf", m.q_top(&[&before]), m.q_top(&[&after, &body.frame]))
}

/// `S [F'' | v⃗] → S  if μ(F'', v⃗) ≠ yes`
fn from_end(m: &Machine, iterator: &Frame, exhausted: Expr) -> Rule {
    Rule::new("from-end", m.q_top(&[&iterator.of(&[&m.pending], &[])]), m.q_top(&[]))
        .when(exhausted)
}

/// `{F, F', ∅} → ans(F')`
fn ans(m: &Machine) -> Rule {
    let done = m.q(&m.output, m.query_stack.frames.of([]));
    Rule::new("ans", done, Expr::app(m.ans, [m.output.clone()]))
}
