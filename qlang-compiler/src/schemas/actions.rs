//! The rule schemas of actions, the paper's DML queries. Those of `φ => R` are in `guards`.

use std::collections::BTreeMap;

use rewrite_core::{Equation, Expr, Op, Rule, Sort};

use super::frames::Frame;
use super::guards::Guard;
use super::{Builder, Form, Groups, Machine, Promise, Role, Scope, Subquery};
use crate::model::{Pattern, Query, QueryKind};

/// Adds the rules of an action.
pub fn system(builder: &mut Builder, action: &Query, root: &Subquery) {
    rules(builder, action, root);
    for schema in [collapse, dml_ok, dml_empty] {
        builder.add_shared(root, schema(&builder.machine));
    }
}

/// `δ(true) = ✓` and `δ(false) = ∅`
pub fn delta(m: &Machine) -> [Equation; 2] {
    [(true, m.ok.clone()), (false, m.action_stack.frames.of([]))]
        .map(|(succeeded, mark)| Equation::new(Expr::app(m.delta, [succeeded.into()]), mark))
}

pub fn declare(builder: &mut Builder, action: &Query, scope: &Scope) -> Subquery {
    builder.subquery(action, scope, builder.machine.action_stack.frame)
}

fn rules(builder: &mut Builder, action: &Query, this: &Subquery) {
    let m = &builder.machine;
    match &action.kind {
        QueryKind::Fact(f) => {
            _ = builder.add(this, fact(m, this, builder.data.expr(f, &this.scope)))
        }
        QueryKind::Empty => _ = builder.add(this, empty(m, this)),
        QueryKind::Ok => _ = builder.add(this, ok(m, this)),
        QueryKind::Union(left, right) => sequence(builder, this, left, right),
        QueryKind::Guard(condition, guarded) => {
            let body = declare(builder, guarded, &this.scope);
            Guard { state: Machine::d_top, this, body: &body }.rules(builder, condition);
            rules(builder, guarded, &body);
        }
        QueryKind::From(pattern, body) => iteration(builder, this, pattern, body),
    }
}

fn sequence(builder: &mut Builder, this: &Subquery, left: &Query, right: &Query) {
    let [first, second] = [left, right].map(|side| declare(builder, side, &this.scope));
    builder.describe(this, Form::Union(first.id, second.id));
    let waiting = builder.marked(&second);
    builder.add(this, union_unf(&builder.machine, this, &waiting, &first));
    builder.add(this, union_fld_ok(&builder.machine, &waiting, &second));
    builder.add(this, union_fld_empty(&builder.machine, &waiting, &second));
    rules(builder, left, &first);
    rules(builder, right, &second);
}

fn iteration(builder: &mut Builder, this: &Subquery, pattern: &Pattern, body: &Query) {
    let (facts, scope) = builder.open(pattern, &this.scope);
    let bag = builder.machine.facts.sort;
    let iterator = builder.frame(this, Role::Loop, &[bag], &[Sort::BOOL]);
    let tentative = builder.frame(this, Role::Try, &[bag], &[Sort::BOOL, bag]);
    let inner = declare(builder, body, &scope);
    builder.describe(this, Form::From(facts.clone(), inner.id));
    let order = builder.loop_of(this, pattern).order_in_query(body);
    let draw = Draw::new(builder, pattern, &inner);

    builder.add(this, from_init(&builder.machine, this, &iterator));
    let unfold = from_unf(&builder.machine, &iterator, &tentative, &facts, &draw);
    let unfold = builder.add_unfold(this, unfold, Promise::new(order, &facts, &scope));
    builder.add(this, from_fld_ok(&builder.machine, &iterator, &tentative));
    builder.add(this, from_fld_empty(&builder.machine, &iterator, &tentative));
    // The paper's μ sees only the iterator state, which leaves a loop stuck when its body has
    // deleted a fact that is still to be visited. Ours sees the database as well.
    let bags = vec![builder.machine.database.clone(), builder.machine.pending.clone()];
    let exhausted = builder.exhausted(this, bags, &facts);
    builder.add_end(this, from_end(&builder.machine, &iterator, exhausted), unfold);
    rules(builder, body, &inner);
}

/// How one round of a loop draws its fresh values: consecutively, from left to right.
struct Draw {
    /// `Fn ∘ Pn`
    before: Expr,
    /// `Fn ∘ υ(Pn)`
    after: Expr,
    /// `[v⃗, w⃗]R`, with the values drawn in the places of the fresh variables.
    body: Expr,
}

impl Draw {
    fn new(builder: &Builder, pattern: &Pattern, body: &Subquery) -> Self {
        let m = &builder.machine;
        let value = |sort, number: &Expr| Expr::app(builder.data.nominal[&sort], [number.clone()]);
        let mut arguments = body.scope.values().to_vec();
        let (mut first, mut next) = (BTreeMap::new(), BTreeMap::new());
        for fresh in &pattern.fresh {
            let unknown = Expr::var(&format!("N{}", first.len() + 1), Sort::NAT);
            let start = first.entry(fresh.sort).or_insert(unknown);
            let number = next.entry(fresh.sort).or_insert_with(|| start.clone());
            arguments[fresh.variable] = value(fresh.sort, number);
            *number = Expr::app(Op::SUCC, [number.clone()]);
        }
        let [before, after] = [first, next].map(|numbers| {
            let counter = |(&sort, number)| Expr::app(m.counter[&sort], [value(sort, number)]);
            let counters: Vec<_> = numbers.iter().map(counter).collect();
            m.counters.of(std::iter::once(&m.fresh).chain(&counters))
        });
        Self { before, after, body: Expr::app(body.op, arguments) }
    }
}

/// `S ✓ ✓ → S ✓`
fn collapse(m: &Machine) -> Rule {
    Rule::new("collapse", m.d_top(&[&m.ok, &m.ok]), m.d_top(&[&m.ok]))
}

/// `S [v⃗]✓ → S ✓`
fn ok(m: &Machine, this: &Subquery) -> Rule {
    Rule::new("ok", m.d_top(&[&this.frame]), m.d_top(&[&m.ok]))
}

/// `S [v⃗]∅ → S`
fn empty(m: &Machine, this: &Subquery) -> Rule {
    Rule::new("empty", m.d_top(&[&this.frame]), m.d_top(&[]))
}

/// `{F, F', Fn, S [v⃗]f} → {F, F' ∘ f, Fn, S ✓}`
fn fact(m: &Machine, this: &Subquery, fact: Expr) -> Rule {
    let additions = m.bag(&m.output, &[&[fact]]);
    let after = m.d(&m.database, &additions, &m.fresh, m.action_stack.ending(&[&m.ok]));
    Rule::new("fact", m.d_top(&[&this.frame]), after)
}

/// `S [v⃗]R₁▷R₂ → S [v⃗]R₂↓ [v⃗]R₁`
fn union_unf(m: &Machine, this: &Subquery, waiting: &Expr, left: &Subquery) -> Rule {
    Rule::new("union-unf", m.d_top(&[&this.frame]), m.d_top(&[waiting, &left.frame]))
}

/// `S [v⃗]R₂↓ ✓ → S ✓ [v⃗]R₂`
fn union_fld_ok(m: &Machine, waiting: &Expr, right: &Subquery) -> Rule {
    Rule::new("union-fld-ok", m.d_top(&[waiting, &m.ok]), m.d_top(&[&m.ok, &right.frame]))
}

/// `S [v⃗]R₂↓ → S [v⃗]R₂`
fn union_fld_empty(m: &Machine, waiting: &Expr, right: &Subquery) -> Rule {
    Rule::new("union-fld-empty", m.d_top(&[waiting]), m.d_top(&[&right.frame]))
}

/// `S [v⃗]∇P.R → S [F | v⃗ | false]`
fn from_init(m: &Machine, this: &Subquery, iterator: &Frame) -> Rule {
    let started = iterator.of(&[&m.database], &[&false.into()]);
    Rule::new("from-init", m.d_top(&[&this.frame]), m.d_top(&[&started]))
}

/// ```text
///   {F ∘ P! ∘ P? ∘ P0, F', Fn ∘ Pn,    S [F'' ∘ P! ∘ P? ∘ P0 | v⃗ | B]}
/// → {F ∘ P! ∘ P?,      F', Fn ∘ υ(Pn), S [F'' ∘ P! | v⃗ | B, P0] [v⃗, w⃗]R}
/// ```
fn from_unf(m: &Machine, iterator: &Frame, tentative: &Frame, p: &Groups, draw: &Draw) -> Rule {
    let looping = iterator.of(&[&m.bag(&m.pending, &p.all())], &[&m.flag]);
    let stack = m.action_stack.ending(&[&looping]);
    let before = m.d(&m.bag(&m.database, &p.all()), &m.output, &draw.before, stack);

    let trying = tentative.of(&[&m.bag(&m.pending, &[&p.keep])], &[&m.flag, &m.facts.of(&p.take)]);
    let stack = m.action_stack.ending(&[&trying, &draw.body]);
    let after = m.d(&m.bag(&m.database, &[&p.keep, &p.once]), &m.output, &draw.after, stack);
    Rule::new("from-unf", before, after)
}

/// `S [F'' | v⃗ | B, F0] ✓ → S [F'' | v⃗ | true]`
fn from_fld_ok(m: &Machine, iterator: &Frame, tentative: &Frame) -> Rule {
    let trying = tentative.of(&[&m.pending], &[&m.flag, &m.taken]);
    let looping = iterator.of(&[&m.pending], &[&true.into()]);
    Rule::new("from-fld-ok", m.d_top(&[&trying, &m.ok]), m.d_top(&[&looping]))
}

/// `{F, F', Fn, S [F'' | v⃗ | B, F0]} → {F ∘ F0, F', Fn, S [F'' ∘ F0 | v⃗ | B]}`
fn from_fld_empty(m: &Machine, iterator: &Frame, tentative: &Frame) -> Rule {
    let restored = |bag| m.facts.of([bag, &m.taken]);
    let trying = tentative.of(&[&m.pending], &[&m.flag, &m.taken]);
    let looping = iterator.of(&[&restored(&m.pending)], &[&m.flag]);
    let after =
        m.d(&restored(&m.database), &m.output, &m.fresh, m.action_stack.ending(&[&looping]));
    Rule::new("from-fld-empty", m.d_top(&[&trying]), after)
}

/// `S [F'' | v⃗ | B] → S δ(B)  if μ(F, F'', v⃗) ≠ yes`
fn from_end(m: &Machine, iterator: &Frame, exhausted: Expr) -> Rule {
    let looping = iterator.of(&[&m.pending], &[&m.flag]);
    let mark = Expr::app(m.delta, [m.flag.clone()]);
    Rule::new("from-end", m.d_top(&[&looping]), m.d_top(&[&mark])).when(exhausted)
}

/// `{F, F', Fn, ✓} → new(F ∘ F', Fn)`
fn dml_ok(m: &Machine) -> Rule {
    Rule::new("dml-ok", m.d(&m.database, &m.output, &m.fresh, m.ok.clone()), outcome(m, m.new))
}

/// `{F, F', Fn, ∅} → fail(F ∘ F', Fn)`
fn dml_empty(m: &Machine) -> Rule {
    let done = m.d(&m.database, &m.output, &m.fresh, m.action_stack.frames.of([]));
    Rule::new("dml-empty", done, outcome(m, m.fail))
}

fn outcome(m: &Machine, status: Op) -> Expr {
    Expr::app(status, [m.facts.of([&m.database, &m.output]), m.fresh.clone()])
}
