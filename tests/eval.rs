//! `qlang eval` and `qlang check`

use std::collections::BTreeSet;

use crate::support::{Model, read};

const SHOP: &str = r#"
    nominal Order
    enum State { open, paid }
    fact Open
    fact Stock(String, Nat)
    fact Order(id: Order, item: String, state: State)
    db { Open, 2 * Stock("茶", 10), Stock("milk", 9), Order(Order#10, "milk", paid) }
    query everything = from once[x] . x
    action order = choose fresh[o: Order] take[Stock(item, 10)] . Order(o, item, open)
    goal closed = not exists once[Open] . true"#;

#[test]
fn an_answer_is_a_table_for_each_fact() {
    insta::assert_snapshot!(Model::new(SHOP).run("eval", &["everything"]).exits(0).stdout);
}

#[test]
fn an_action_shows_the_database_after_it() {
    insta::assert_snapshot!(Model::new(SHOP).run("eval", &["order"]).exits(0).stdout);
}

#[test]
fn several_results_are_numbered() {
    let model = Model::new(read("tests/conformance/user-choice.qlang"));
    insta::assert_snapshot!(model.run("eval", &["takeOneAboveOne", "--all"]).exits(0).stdout);
}

#[test]
fn a_false_condition_and_a_failed_action_are_results() {
    let model = Model::new(SHOP);
    assert_eq!(model.run("eval", &["closed"]).exits(0).stdout, "false\n");
    let failed = model.json("eval", &["-e", "false => ok"], 0);
    assert_eq!(failed["outcomes"][0]["status"], "fail");
}

#[test]
fn a_seed_picks_the_same_result_each_time_and_seeds_differ() {
    let model = Model::new(read("tests/conformance/user-choice.qlang"));
    let pick =
        |seed: u32| model.run("eval", &["exactlyOne", "--seed", &seed.to_string()]).exits(0).stdout;
    assert_eq!(pick(1), pick(1));
    assert_eq!((0..30).map(pick).collect::<BTreeSet<_>>().len(), 3);
}

#[test]
fn a_trace_skips_no_rule() {
    let document =
        Model::new("fact f db { f }").json("eval", &["-e", "exists once[f] . false", "--trace"], 0);
    let trace = document["trace"].as_array().unwrap();
    let schemas: Vec<_> = trace.iter().map(|step| step["schema"].as_str().unwrap()).collect();
    assert_eq!(
        schemas,
        ["exists-init", "exists-unf", "false", "exists-fld-f", "exists-end", "sat"]
    );
    assert_eq!(trace[5]["term"], "sat(false)");
}

#[test]
fn a_large_database_is_loaded_joined_and_printed() {
    let facts: Vec<_> = (0..10_000).map(|n| format!("f({n}), g({n}, {})", n % 7)).collect();
    let model = Model::new(format!("fact f(Nat) fact g(Nat, Nat) db {{ {} }}", facts.join(", ")));
    let document = model.json("eval", &["-e", "from once[f(x)] . from once[g(x, 0)] . f(x)"], 0);
    assert_eq!(document["outcomes"][0]["facts"].as_array().unwrap().len(), 1_429);
}

#[test]
fn verbose_shows_the_phases_on_standard_error() {
    let run = Model::new(SHOP).run("eval", &["closed", "-v"]).exits(0);
    assert_eq!(run.complains("parse").complains("compile").stdout, "false\n");
}

#[test]
fn all_results_can_come_with_a_seed_and_the_trace_of_one_run() {
    let model = Model::new("fact f(Nat) db { f(1), f(2) } query q = choose keep[f(x)] . f(x)");
    let both = model.json("eval", &["q", "--all", "--seed", "1", "--trace"], 0);
    assert_eq!(both["outcomes"], model.json("eval", &["q", "--all"], 0)["outcomes"]);
    assert_eq!(both["trace"], model.json("eval", &["q", "--seed", "1", "--trace"], 0)["trace"]);
}
