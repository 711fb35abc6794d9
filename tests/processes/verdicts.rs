//! What a search says besides yes and no.

use serde_json::{Value, json};

use super::{actions, booking};
use crate::support::Model;

/// A ring of 0 to 3, and from 2 a side road that ends at 11.
const ROADS: &str = "
    fact At(Nat)  db { At(0) }
    action round = choose take[At(n)] . {n < 4} => At((n + 1) % 4)
    action turn = choose take[At(2)] . At(10)
    action drive = choose take[At(10)] . At(11)
    action fly = choose take[At(99)] . ok
    goal home = exists once[At(0)] . true
";

#[test]
fn a_deadlock_has_a_shortest_trace_and_fails_only_on_request() {
    let model = Model::new(ROADS);
    let document = model.json("search", &["--all"], 0);
    assert_eq!(actions(&document["deadlock"]["trace"]), ["round", "round", "turn", "drive"]);
    assert_eq!(model.json("search", &["--fail-on-deadlock"], 1)["deadlock"], document["deadlock"]);
    let cut = model.json("search", &["--fail-on-deadlock", "--depth", "3"], 0);
    assert_eq!([&cut["deadlocks"], &cut["deadlock"]["reached"]], [&json!(0), &json!(false)]);
    model.run("search", &["--fail-on-deadlock", "--depth", "4"]).exits(1);
}

#[test]
fn only_a_complete_search_says_that_an_action_never_fires() {
    let model = Model::new(ROADS);
    let run = model.run("search", &["--all", "--json"]).complains("`fly` can never fire");
    assert_eq!(run.stderr.matches("never").count(), 1);
    let fired =
        ["round", "turn", "drive", "fly"].map(|name| run.json()["actions"][name]["fired"].clone());
    assert_eq!(fired, [4, 1, 1, 0]);
    assert_eq!(model.run("search", &["--all", "--depth", "2"]).exits(0).stderr, "");
}

#[test]
fn a_point_of_no_return_is_found_before_the_deadlock() {
    let model = Model::new(ROADS);
    insta::assert_snapshot!(model.run("search", &["--stays-reachable", "home"]).exits(1).stdout);
    model
        .run("search", &["--stays-reachable", "home", "--depth", "3"])
        .exits(3)
        .complains("stays reachable");
    model.run("search", &["--stays-reachable", "fly"]).exits(2).complains("the goals are home");
}

#[test]
fn a_loop_with_no_way_out_is_a_point_of_no_return() {
    let model = Model::new(format!("{ROADS} action back = choose take[At(11)] . At(10)"));
    let document = model.json("search", &["--stays-reachable", "home"], 1);
    assert_eq!(
        [&document["deadlocks"], &document["goals"]["home"]["stays_reachable"]["steps"]],
        [0, 3]
    );
}

fn culprits(invariant: &str) -> Value {
    let source = format!(
        "fact f(Nat)  fact g(Nat)  fact e(Nat, Nat) [comm]
         db {{ f(1), f(2), f(3), g(1), 2 * g(3), e(1, 2) }}  invariant i = {invariant}"
    );
    Model::new(source).json("search", &[], 1)["invariants"]["i"]["facts"].take()
}

#[test]
fn a_violation_shows_just_the_facts_that_cause_it() {
    for (invariant, facts) in [
        ("forall once[f(x)] . exists once[g(x)] . true", &["f(2)"][..]),
        ("not exists once[g(x), g(x)] . true", &["g(3)", "g(3)"]),
        ("forall once[f(x)] . forall once[g(y)] . {x + y != 5}", &["f(2)", "g(3)"]),
        ("forall once[f(x)] keep[e(1, y)] . {x < 3}", &["e(1, 2)", "f(3)"]),
        ("(forall once[f(x)] . {x < 3}) and (exists once[g(1)] . true)", &["f(3)"]),
        ("(exists once[g(1)] . true) implies (forall once[f(x)] . {x < 3})", &["g(1)", "f(3)"]),
        ("exists once[f(7)] . true", &[]),
    ] {
        assert_eq!(culprits(invariant), json!(facts), "{invariant}");
    }
}

/// Whichever way `e` is matched first, one of these is true at the first try.
#[test]
fn the_facts_are_those_of_an_evaluation_that_is_false() {
    for value in [1, 2] {
        assert_eq!(
            culprits(&format!("forall once[e(x, _)] . {{x = {value}}}")),
            json!(["e(1, 2)"])
        );
    }
}

#[test]
fn a_limit_leaves_the_depth_to_which_the_verdicts_hold() {
    let model = booking(7);
    let document = model.json("search", &["--no-symmetry", "--max-memory", "1"], 3);
    assert!(document["stopped"].as_str().unwrap().contains("1 MiB"));
    let depth = document["depth"].to_string();
    let within = model.json("search", &["--no-symmetry", "--depth", &depth], 3);
    assert!(within["states"].as_u64() < document["states"].as_u64());
    let text = model
        .run("search", &["--no-symmetry", "--max-memory", "1"])
        .complains("--max-memory")
        .stdout;
    assert!(text.contains(&format!("not violated within {depth} steps")), "{text}");
    assert!(text.ends_with(&format!("complete to depth {depth}\n")), "{text}");
}
