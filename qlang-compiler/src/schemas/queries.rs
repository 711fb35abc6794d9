//! The rule schemas of queries. Those of `φ => R` are in `guards`.

use rewrite_core::Expr;

use super::extensions::{Language, each};
use super::frames::Frame;
use super::guards::Guard;
use super::{Builder, Form, Groups, Instance, Promise, Role, Schema, Scope, Subquery, Symbols};
use crate::checked::{Pattern, Query, QueryKind};

const LANGUAGE: Language = Language { state: Symbols::q_top, declare, rules };

/// Adds the rules of a query.
pub fn system(builder: &mut Builder, query: &Query, root: &Subquery) {
    rules(builder, query, root);
    let end = builder.ans_set().unwrap_or_else(|| ans(&builder.symbols));
    builder.add_shared(root, end);
}

pub fn declare(builder: &mut Builder, query: &Query, scope: &Scope) -> Subquery {
    builder.subquery(query, scope, builder.symbols.query_stack.frame)
}

fn rules(builder: &mut Builder, query: &Query, this: &Subquery) {
    match &query.kind {
        QueryKind::Fact(term) => {
            let term = builder.leaf(this, term, Form::Fact);
            builder.add(this, fact(&builder.symbols, this, term));
        }
        QueryKind::Empty => _ = builder.add(this, empty(&builder.symbols, this)),
        QueryKind::Union(left, right) => {
            let [first, second] = [left, right].map(|side| declare(builder, side, &this.scope));
            builder.describe(this, Form::Union(first.id, second.id));
            builder.add(this, union_unf(&builder.symbols, this, &first, &second));
            rules(builder, left, &first);
            rules(builder, right, &second);
        }
        QueryKind::Guard(condition, guarded) => {
            let body = declare(builder, guarded, &this.scope);
            Guard { state: Symbols::q_top, this, body: &body, otherwise: None }
                .rules(builder, condition);
            rules(builder, guarded, &body);
        }
        QueryKind::From(pattern, body) => match pattern.bound_value() {
            Some(value) => LANGUAGE.binding(builder, this, pattern, value, body),
            None => iteration(builder, this, pattern, body),
        },
        QueryKind::If(test, branches) => LANGUAGE.branches(builder, this, test, branches),
        QueryKind::Ok => unreachable!("the checker allows `ok` only in actions"),
    }
}

fn iteration(builder: &mut Builder, this: &Subquery, pattern: &Pattern, body: &Query) {
    let (facts, scope) = builder.open(this, pattern);
    let iterator = builder.frame(this, Role::Loop, &[builder.symbols.facts.sort], &[]);
    let inner = declare(builder, body, &scope);
    builder.describe(this, Form::From(facts.clone(), inner.id));
    let order = builder.loop_of(this, pattern).order_in_query(body);
    let init = match &facts.matches {
        None => from_init(&builder.symbols, this, &iterator),
        Some(matches) => each::init_in_query(&builder.symbols, this, &iterator, matches),
    };
    builder.add(this, init);
    let unfold = from_unf(&builder.symbols, &iterator, &facts, &inner);
    let unfold = builder.add_unfold(this, unfold, Promise::new(order, &facts, &scope));
    let exhausted = builder.exhausted(this, vec![builder.symbols.pending.clone()], &facts);
    builder.add_end(this, from_end(&builder.symbols, &iterator, exhausted), unfold);
    rules(builder, body, &inner);
}

/// `{F, F', S [v⃗]f} → {F, F' ∘ f, S}`
fn fact(s: &Symbols, this: &Subquery, fact: Expr) -> Instance {
    let after = s.q(&s.bag(&s.output, &[&[fact]]), s.query_stack.ending(&[]));
    Schema::Fact.rule(s.q_top(&[&this.frame]), after)
}

/// `S [v⃗]∅ → S`
fn empty(s: &Symbols, this: &Subquery) -> Instance {
    Schema::Empty.rule(s.q_top(&[&this.frame]), s.q_top(&[]))
}

/// `S [v⃗]R₁▷R₂ → S [v⃗]R₂ [v⃗]R₁`
fn union_unf(s: &Symbols, this: &Subquery, left: &Subquery, right: &Subquery) -> Instance {
    Schema::UnionUnf.rule(s.q_top(&[&this.frame]), s.q_top(&[&right.frame, &left.frame]))
}

/// `S [v⃗]∇P.R → S [F | v⃗]`
fn from_init(s: &Symbols, this: &Subquery, iterator: &Frame) -> Instance {
    Schema::FromInit.rule(s.q_top(&[&this.frame]), s.q_top(&[&iterator.of(&[&s.database], &[])]))
}

/// `S [F'' ∘ P! ∘ P? | v⃗] → S [F'' ∘ P! | v⃗] [v⃗, w⃗]R`
fn from_unf(s: &Symbols, iterator: &Frame, p: &Groups, body: &Subquery) -> Instance {
    let before = iterator.of(&[&s.bag(&s.pending, &[&p.keep, &p.once])], &[]);
    let after = iterator.of(&[&s.bag(&s.pending, &[&p.keep])], &[]);
    Schema::FromUnf.rule(s.q_top(&[&before]), s.q_top(&[&after, &body.frame])).given(&p.conditions)
}

/// `S [F'' | v⃗] → S  if μ(F'', v⃗) ≠ yes`
fn from_end(s: &Symbols, iterator: &Frame, exhausted: Expr) -> Instance {
    Schema::FromEnd.rule(s.q_top(&[&iterator.of(&[&s.pending], &[])]), s.q_top(&[])).when(exhausted)
}

/// `{F, F', ∅} → ans(F')`
fn ans(s: &Symbols) -> Instance {
    let done = s.q(&s.output, s.query_stack.frames.of([]));
    Schema::Ans.rule(done, Expr::app(s.ans, [s.output.clone()]))
}
