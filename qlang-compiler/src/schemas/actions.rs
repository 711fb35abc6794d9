//! The rule schemas of actions, the paper's DML queries. Those of `φ => R` are in `guards`.

use std::collections::BTreeMap;

use rewrite_core::{Equation, Expr, Op, Sort};

use super::extensions::{Language, each};
use super::frames::Frame;
use super::guards::Guard;
use super::{Builder, Form, Groups, Instance, Promise, Role, Schema, Scope, Subquery, Symbols};
use crate::checked::{Pattern, Query, QueryKind};

const LANGUAGE: Language = Language { state: Symbols::d_top, declare, rules };

/// Adds the rules of an action.
pub fn system(builder: &mut Builder, action: &Query, root: &Subquery) {
    rules(builder, action, root);
    let success = builder.dml_ok_set().unwrap_or_else(|| dml_ok(&builder.symbols));
    for rule in [collapse(&builder.symbols), success, dml_empty(&builder.symbols)] {
        builder.add_shared(root, rule);
    }
}

/// `δ(true) = ✓` and `δ(false) = ∅`
pub fn delta(s: &Symbols) -> [Equation; 2] {
    [(true, s.ok.clone()), (false, s.action_stack.frames.of([]))]
        .map(|(succeeded, mark)| Equation::new(Expr::app(s.delta, [succeeded.into()]), mark))
}

pub fn declare(builder: &mut Builder, action: &Query, scope: &Scope) -> Subquery {
    builder.subquery(action, scope, builder.symbols.action_stack.frame)
}

pub fn rules(builder: &mut Builder, action: &Query, this: &Subquery) {
    match &action.kind {
        QueryKind::Fact(term) => {
            let term = builder.leaf(this, term, Form::Fact);
            builder.add(this, fact(&builder.symbols, this, term));
        }
        QueryKind::Empty => _ = builder.add(this, empty(&builder.symbols, this)),
        QueryKind::Ok => {
            builder.describe(this, Form::Ok);
            builder.add(this, ok(&builder.symbols, this));
        }
        QueryKind::Union(left, right) => sequence(builder, this, left, right),
        QueryKind::Guard(condition, guarded) => {
            let body = declare(builder, guarded, &this.scope);
            Guard { state: Symbols::d_top, this, body: &body, otherwise: None }
                .rules(builder, condition);
            rules(builder, guarded, &body);
        }
        QueryKind::From(pattern, body) => match pattern.bound_value() {
            Some(value) => LANGUAGE.binding(builder, this, pattern, value, body),
            None => iteration(builder, this, pattern, body),
        },
        QueryKind::If(test, branches) => LANGUAGE.branches(builder, this, test, branches),
    }
}

fn sequence(builder: &mut Builder, this: &Subquery, left: &Query, right: &Query) {
    let [first, second] = [left, right].map(|side| declare(builder, side, &this.scope));
    builder.describe(this, Form::Union(first.id, second.id));
    let waiting = builder.marked(&second);
    builder.add(this, union_unf(&builder.symbols, this, &waiting, &first));
    builder.add(this, union_fld_ok(&builder.symbols, &waiting, &second));
    builder.add(this, union_fld_empty(&builder.symbols, &waiting, &second));
    rules(builder, left, &first);
    rules(builder, right, &second);
}

fn iteration(builder: &mut Builder, this: &Subquery, pattern: &Pattern, body: &Query) {
    let (facts, scope) = builder.open(this, pattern);
    let bag = builder.symbols.facts.sort;
    let iterator = builder.frame(this, Role::Loop, &[bag], &[Sort::BOOL]);
    let tentative = builder.frame(this, Role::Try, &[bag], &[Sort::BOOL, bag]);
    let inner = declare(builder, body, &scope);
    builder.describe(this, Form::From(facts.clone(), inner.id));
    let order = builder.loop_of(this, pattern).order_in_query(body);
    let draw = Draw::new(builder, pattern, &inner);

    let s = &builder.symbols;
    let (init, unfold, bags) = match &facts.matches {
        None => (
            from_init(s, this, &iterator),
            from_unf(s, &iterator, &tentative, &facts, &draw),
            // The paper's μ sees only the iterator state, which leaves a loop stuck when its body
            // has deleted a fact that is still to be visited. Ours sees the database as well.
            vec![s.database.clone(), s.pending.clone()],
        ),
        Some(matches) => (
            each::init_in_action(s, this, &iterator, matches),
            each::unfold_in_action(s, &iterator, &tentative, &facts, &inner),
            vec![s.pending.clone()],
        ),
    };
    builder.add(this, init);
    let unfold = builder.add_unfold(this, unfold, Promise::new(order, &facts, &scope));
    builder.add(this, from_fld_ok(&builder.symbols, &iterator, &tentative));
    builder.add(this, from_fld_empty(&builder.symbols, &iterator, &tentative));
    let exhausted = builder.exhausted(this, bags, &facts);
    builder.add_end(this, from_end(&builder.symbols, &iterator, exhausted), unfold);
    builder.inside_loop(unfold, pattern, &this.scope, |builder| rules(builder, body, &inner));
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
        let s = &builder.symbols;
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
            let counter = |(&sort, number)| Expr::app(s.counter[&sort], [value(sort, number)]);
            let counters: Vec<_> = numbers.iter().map(counter).collect();
            s.counters.of(std::iter::once(&s.fresh).chain(&counters))
        });
        Self { before, after, body: Expr::app(body.op, arguments) }
    }
}

/// `S ✓ ✓ → S ✓`
pub fn collapse(s: &Symbols) -> Instance {
    Schema::Collapse.rule(s.d_top(&[&s.ok, &s.ok]), s.d_top(&[&s.ok]))
}

/// `S [v⃗]✓ → S ✓`
fn ok(s: &Symbols, this: &Subquery) -> Instance {
    Schema::Ok.rule(s.d_top(&[&this.frame]), s.d_top(&[&s.ok]))
}

/// `S [v⃗]∅ → S`
fn empty(s: &Symbols, this: &Subquery) -> Instance {
    Schema::Empty.rule(s.d_top(&[&this.frame]), s.d_top(&[]))
}

/// `{F, F', Fn, S [v⃗]f} → {F, F' ∘ f, Fn, S ✓}`
fn fact(s: &Symbols, this: &Subquery, fact: Expr) -> Instance {
    let additions = s.bag(&s.output, &[&[fact]]);
    let after = s.d(&s.database, &additions, &s.fresh, s.action_stack.ending(&[&s.ok]));
    Schema::Fact.rule(s.d_top(&[&this.frame]), after)
}

/// `S [v⃗]R₁▷R₂ → S [v⃗]R₂↓ [v⃗]R₁`
fn union_unf(s: &Symbols, this: &Subquery, waiting: &Expr, left: &Subquery) -> Instance {
    Schema::UnionUnf.rule(s.d_top(&[&this.frame]), s.d_top(&[waiting, &left.frame]))
}

/// `S [v⃗]R₂↓ ✓ → S ✓ [v⃗]R₂`
fn union_fld_ok(s: &Symbols, waiting: &Expr, right: &Subquery) -> Instance {
    Schema::UnionFldOk.rule(s.d_top(&[waiting, &s.ok]), s.d_top(&[&s.ok, &right.frame]))
}

/// `S [v⃗]R₂↓ → S [v⃗]R₂`
fn union_fld_empty(s: &Symbols, waiting: &Expr, right: &Subquery) -> Instance {
    Schema::UnionFldEmpty.rule(s.d_top(&[waiting]), s.d_top(&[&right.frame]))
}

/// `S [v⃗]∇P.R → S [F | v⃗ | false]`
fn from_init(s: &Symbols, this: &Subquery, iterator: &Frame) -> Instance {
    let started = iterator.of(&[&s.database], &[&false.into()]);
    Schema::FromInit.rule(s.d_top(&[&this.frame]), s.d_top(&[&started]))
}

/// ```text
///   {F ∘ P! ∘ P? ∘ P0, F', Fn ∘ Pn,    S [F'' ∘ P! ∘ P? ∘ P0 | v⃗ | B]}
/// → {F ∘ P! ∘ P?,      F', Fn ∘ υ(Pn), S [F'' ∘ P! | v⃗ | B, P0] [v⃗, w⃗]R}
/// ```
fn from_unf(s: &Symbols, iterator: &Frame, tentative: &Frame, p: &Groups, draw: &Draw) -> Instance {
    let looping = iterator.of(&[&s.bag(&s.pending, &p.all())], &[&s.flag]);
    let stack = s.action_stack.ending(&[&looping]);
    let before = s.d(&s.bag(&s.database, &p.all()), &s.output, &draw.before, stack);

    let trying = tentative.of(&[&s.bag(&s.pending, &[&p.keep])], &[&s.flag, &s.facts.of(&p.take)]);
    let stack = s.action_stack.ending(&[&trying, &draw.body]);
    let after = s.d(&s.bag(&s.database, &[&p.keep, &p.once]), &s.output, &draw.after, stack);
    Schema::FromUnf.rule(before, after).given(&p.conditions)
}

/// `S [F'' | v⃗ | B, F0] ✓ → S [F'' | v⃗ | true]`
fn from_fld_ok(s: &Symbols, iterator: &Frame, tentative: &Frame) -> Instance {
    let trying = tentative.of(&[&s.pending], &[&s.flag, &s.taken]);
    let looping = iterator.of(&[&s.pending], &[&true.into()]);
    Schema::FromFldOk.rule(s.d_top(&[&trying, &s.ok]), s.d_top(&[&looping]))
}

/// `{F, F', Fn, S [F'' | v⃗ | B, F0]} → {F ∘ F0, F', Fn, S [F'' ∘ F0 | v⃗ | B]}`
fn from_fld_empty(s: &Symbols, iterator: &Frame, tentative: &Frame) -> Instance {
    let restored = |bag| s.facts.of([bag, &s.taken]);
    let trying = tentative.of(&[&s.pending], &[&s.flag, &s.taken]);
    let looping = iterator.of(&[&restored(&s.pending)], &[&s.flag]);
    let after =
        s.d(&restored(&s.database), &s.output, &s.fresh, s.action_stack.ending(&[&looping]));
    Schema::FromFldEmpty.rule(s.d_top(&[&trying]), after)
}

/// `S [F'' | v⃗ | B] → S δ(B)  if μ(F, F'', v⃗) ≠ yes`
fn from_end(s: &Symbols, iterator: &Frame, exhausted: Expr) -> Instance {
    let looping = iterator.of(&[&s.pending], &[&s.flag]);
    let mark = Expr::app(s.delta, [s.flag.clone()]);
    Schema::FromEnd.rule(s.d_top(&[&looping]), s.d_top(&[&mark])).when(exhausted)
}

/// `{F, F', Fn, ✓} → new(F ∘ F', Fn)`
fn dml_ok(s: &Symbols) -> Instance {
    Schema::DmlOk.rule(s.d(&s.database, &s.output, &s.fresh, s.ok.clone()), outcome(s, s.new))
}

/// `{F, F', Fn, ∅} → fail(F ∘ F', Fn)`
fn dml_empty(s: &Symbols) -> Instance {
    let done = s.d(&s.database, &s.output, &s.fresh, s.action_stack.frames.of([]));
    Schema::DmlEmpty.rule(done, outcome(s, s.fail))
}

fn outcome(s: &Symbols, status: Op) -> Expr {
    Expr::app(status, [s.facts.of([&s.database, &s.output]), s.fresh.clone()])
}
