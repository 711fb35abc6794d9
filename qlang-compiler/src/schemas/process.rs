//! The rule schemas that make a process of a set of actions.

use rewrite_core::{Expr, Op, Rule};

use super::{Builder, Machine, Scope, actions};
use crate::model::{Body, Item};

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
    let Body::Action(action) = &item.body else { return };
    builder.begin(item);
    let root = actions::declare(builder, action, &Scope::default());
    builder.add(&root, new(&builder.machine, &root.frame));
    if on_failure == OnFailure::Retry {
        builder.add(&root, fail(&builder.machine, &root.frame));
    }
    actions::system(builder, action, &root);
}

/// `new(F, Fn) → {F, ∅, Fn, []Q}`
fn new(m: &Machine, action: &Expr) -> Rule {
    Rule::new("new", between_steps(m, m.new), start(m, action))
}

/// `fail(F, Fn) → {F, ∅, Fn, []Q}`
fn fail(m: &Machine, action: &Expr) -> Rule {
    Rule::new("fail", between_steps(m, m.fail), start(m, action))
}

fn between_steps(m: &Machine, status: Op) -> Expr {
    Expr::app(status, [m.database.clone(), m.fresh.clone()])
}

fn start(m: &Machine, action: &Expr) -> Expr {
    m.d(&m.database, &m.facts.of([]), &m.fresh, action.clone())
}
