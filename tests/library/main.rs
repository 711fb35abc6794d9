//! The library `qlang`, as a Rust user calls it. These tests pass with any set of features.

mod data;
mod errors;
mod evaluation;
mod processes;
mod threads;

use qlang::{EvalOptions, Facts, Model};

/// Orders can be paid after they are cancelled, which the invariant forbids.
const SHOP: &str = r#"
    nominal Order
    enum Stage { open, cancelled }
    fact Wish(item: String)
    fact Order(id: Order, item: String, stage: Stage)
    fact Paid(order: Order)
    db { Wish("milk"), Wish("tea") }

    query wishes = from once[Wish(item)] . Wish(item)
    action place = choose take[Wish(item)] fresh[o: Order] . Order(o, item, open)
    action cancel = choose take[Order(o, item, open)] . Order(o, item, cancelled)
    action pay = choose keep[Order(o, _, _)] . (not exists once[Paid(o)] . true) => Paid(o)
    goal sold = exists once[Paid(_)] . true
    invariant fair = not exists once[Order(o, _, cancelled), Paid(o)] . true"#;

/// Its states never end.
const COUNTER: &str = "
    fact N(Nat) db { N(0) }
    action up = choose take[N(n)] . N(n + 1)
    goal three = exists once[N(3)] . true
    invariant natural = forall once[N(n)] . {n >= 0}";

#[track_caller]
fn model(text: &str) -> Model {
    Model::parse("model.qlang", text).unwrap()
}

/// The facts of the one result of a query or an action.
#[track_caller]
fn facts(model: &Model, expression: &str) -> Facts {
    let evaluation = model.expression(expression).unwrap().evaluate(&EvalOptions::new()).unwrap();
    evaluation.outcomes[0].facts().unwrap().clone()
}
