//! The rule schemas that make a process of a set of actions.

use rewrite_core::{Expr, Op};

use super::{Builder, Instance, Schema, Scope, Symbols, actions};
use crate::checked::{Body, Item, ItemKind};

/// Whether a process goes on after a failed action.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnFailure {
    /// The paper's rule `fail`: another action is tried.
    Retry,
    /// A search gains nothing from a step that changes no fact, so it leaves that rule out.
    Stop,
}

/// Adds the rules of an action, and those that start it.
pub fn add_action<'m>(builder: &mut Builder<'m>, item: &'m Item, on_failure: OnFailure) {
    let (ItemKind::Action, Body::Action(action)) = (item.kind, &builder.lowered(item)) else {
        return;
    };
    builder.begin(item);
    let root = actions::declare(builder, action, &Scope::default());
    builder.add(&root, new(&builder.symbols, &root.frame));
    if on_failure == OnFailure::Retry {
        builder.add(&root, fail(&builder.symbols, &root.frame));
    }
    actions::system(builder, action, &root);
}

/// `new(F, Fn) → {F, ∅, Fn, []Q}`
fn new(s: &Symbols, action: &Expr) -> Instance {
    Schema::New.rule(between_steps(s, s.new), start(s, action))
}

/// `fail(F, Fn) → {F, ∅, Fn, []Q}`
fn fail(s: &Symbols, action: &Expr) -> Instance {
    Schema::Fail.rule(between_steps(s, s.fail), start(s, action))
}

fn between_steps(s: &Symbols, status: Op) -> Expr {
    Expr::app(status, [s.database.clone(), s.fresh.clone()])
}

fn start(s: &Symbols, action: &Expr) -> Expr {
    s.d(&s.database, &s.facts.of([]), &s.fresh, action.clone())
}
