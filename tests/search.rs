//! `qlang search`

use serde_json::{Value, json};

use crate::support::{Model, read};

/// Counts from 0 to 5, and then is stuck.
const COUNTER: &str = "
    fact Count(Nat)
    db { Count(0) }
    action up = choose take[Count(n)] . {n < 5} => Count(n + 1)
";

fn counter(watches: &str) -> Model {
    Model::new(format!("{COUNTER}{watches}"))
}

fn booking(tokens: u32) -> Model {
    Model::new(read("examples/booking.qlang").replace("Token(7)", &format!("Token({tokens})")))
}

/// States, completeness and deadlocks.
fn extent(document: &Value) -> Value {
    json!([document["states"], document["complete"], document["deadlocks"]])
}

#[test]
fn booking_with_four_tokens_has_1633_states_and_no_dinner() {
    let document = booking(4).json("search", &["--no-symmetry", "--all"], 1);
    assert_eq!((&document["states"], &document["complete"]), (&json!(1633), &json!(true)));
    assert_eq!(document["goals"]["dinnerBooked"]["reached"], false);
    assert_eq!(document["invariants"]["oneOfferPerAgent"]["violated"], false);
}

#[test]
fn dinner_is_booked_in_six_steps() {
    // With one of everything there are few states, and the same six steps.
    let source = read("examples/booking.qlang");
    let source =
        ["Agent(a2), ", "Cust(c2), ", "Rest(r2), "].iter().fold(source, |s, f| s.replace(f, ""));
    insta::assert_snapshot!(
        Model::new(source).run("search", &["--only", "dinnerBooked"]).exits(0).stdout
    );
}

#[test]
fn five_philosophers_have_243_states_and_two_deadlocks() {
    let model = Model::new(read("examples/philosophers.qlang"));
    assert_eq!(extent(&model.json("search", &["--no-symmetry"], 0)), json!([243, true, 2]));
}

#[test]
fn a_violation_stops_the_search_with_a_shortest_trace() {
    let model = counter(
        "action leap = choose take[Count(0)] . Count(2)
         invariant small = forall once[Count(n)] . {n < 3}",
    );
    let document = model.json("search", &[], 1);
    let trace = json!([
        { "action": "leap", "removed": ["Count(0)"], "added": ["Count(2)"], "bindings": {} },
        { "action": "up", "removed": ["Count(2)"], "added": ["Count(3)"], "bindings": { "n": "2" } },
    ]);
    let small = &document["invariants"]["small"];
    assert_eq!(
        json!([small["violated"], small["steps"], small["trace"], small["facts"]]),
        json!([true, 2, trace, ["Count(3)"]])
    );
    assert_eq!(document["complete"], false);
    assert_eq!(extent(&model.json("search", &["--all"], 1)), json!([6, true, 1]));
}

#[test]
fn the_search_stops_when_nothing_is_left_to_decide() {
    let model = counter("goal two = exists once[Count(2)] . true  invariant fine = true");
    assert_eq!(extent(&model.json("search", &["--only", "two"], 0)), json!([3, false, 0]));
    assert_eq!(extent(&model.json("search", &["--only", "two", "--all"], 0)), json!([6, true, 1]));
    assert_eq!(extent(&model.json("search", &[], 0)), json!([6, true, 1]));
}

#[test]
fn with_nothing_to_watch_every_state_is_visited() {
    assert_eq!(extent(&counter("").json("search", &[], 0)), json!([6, true, 1]));
}

#[test]
fn the_first_state_is_watched_too() {
    let document = counter("goal now = true").json("search", &[], 0);
    assert_eq!(document["goals"]["now"], json!({ "reached": true, "steps": 0, "trace": [] }));
}

#[test]
fn a_goal_can_be_true_where_an_invariant_can_be_false() {
    let either = "exists once[Count(_), b(x)] . {x = 1}";
    let model = counter(&format!(
        "fact b(Nat) db {{ b(1), b(2) }} goal g = {either} invariant i = {either}"
    ));
    let document = model.json("search", &[], 1);
    assert_eq!([&document["goals"]["g"]["steps"], &document["invariants"]["i"]["steps"]], [0, 0]);
}

#[test]
fn depth_leaves_a_goal_undecided_and_makes_no_deadlock() {
    let model = counter("goal four = exists once[Count(4)] . true  invariant fine = true");
    assert_eq!(extent(&model.json("search", &["--depth", "3"], 3)), json!([4, false, 0]));
    assert_eq!(extent(&model.json("search", &["--depth", "4"], 0)), json!([5, false, 0]));
    assert_eq!(
        extent(&model.json("search", &["--depth", "0", "--only", "fine"], 0)),
        json!([1, false, 0])
    );
    insta::assert_snapshot!(model.run("search", &["--depth", "3"]).complains("--depth").stdout);
}

#[test]
fn a_failed_step_is_no_step_even_if_it_draws_a_value() {
    let model = counter("nominal Id action waste = choose fresh[i: Id] . empty");
    assert_eq!(extent(&model.json("search", &[], 0)), json!([6, true, 1]));
}

#[test]
fn a_step_that_changes_nothing_is_no_deadlock() {
    assert_eq!(extent(&counter("action idle = ok").json("search", &[], 0)), json!([6, true, 0]));
}

#[test]
fn only_takes_a_goal_or_an_invariant() {
    counter("goal g = true").run("search", &["--only", "up"]).exits(2).complains("are g");
}
