//! `qlang simulate`

use std::collections::HashSet;
use std::fs::File;

use serde_json::{Value, json};

use super::{actions, booking, example, fixed_order_to_cash, json_file};
use crate::support::{Model, Run};

#[test]
fn a_seed_is_printed_and_repeats_the_runs() {
    let model = booking(7);
    let runs = |seed: &str| model.json("simulate", &["--runs", "20", "--seed", seed], 0);
    let first = runs("random");
    assert_eq!(runs(&first["seed"].to_string()), first);
    assert_ne!(runs("1")["actions"], runs("2")["actions"]);
    assert_eq!([&first["runs"], &first["steps"], &first["ends"]], [20, 140, 20]);
    assert!(model.run("simulate", &["--runs", "2"]).stdout.ends_with("with --seed 0\n"));
}

#[test]
fn a_failing_run_is_shrunk_and_is_still_a_run() {
    let source = example("order-to-cash").replace("2 * Wish(ann)", "40 * Wish(ann)");
    let model = Model::new(source.replace("Stock(2)", "Stock(9)"));
    let mut shrunk = 0;
    for seed in ["1", "2", "3", "4", "5"] {
        let run = model.run("simulate", &["--seed", seed, "--save-trace", "t.json"]).exits(1);
        shrunk += run.stdout.matches("violated after 4 steps, shrunk from").count();
        assert_eq!(model.json("replay", &["t.json"], 0)["steps"], 4, "seed {seed}");
    }
    assert!(shrunk >= 3);
}

#[test]
fn a_long_run_is_shrunk_though_each_step_changes_a_counter() {
    let model = Model::new(
        "fact Clock(Nat)  fact Level(Nat)  db { Clock(0), Level(0) }
         action up = choose take[Clock(t), Level(n)] . Clock(t + 1); Level(n + 1)
         action down = choose take[Clock(t), Level(s(n))] . Clock(t + 1); Level(n)
         invariant low = forall once[Level(n)] . {n < 12}",
    );
    let document = model.json("simulate", &["--steps", "1000"], 1);
    assert_eq!(actions(&document["invariants"]["low"]["trace"]), ["up"; 12]);
    assert!(document["steps"].as_u64() > Some(24));
}

#[test]
fn a_rare_match_is_not_taken_for_a_deadlock() {
    let facts: String = (0..500).map(|n| format!("f({n}), ")).collect();
    let model = Model::new(format!(
        "fact f(Nat)  db {{ {facts} }}  action a = choose take[f(n)] . {{n = 77}} => ok"
    ));
    let document = model.json("simulate", &["--runs", "3", "--fail-on-deadlock"], 1);
    assert_eq!(
        document["deadlock"]["trace"],
        json!([{ "action": "a", "removed": ["f(77)"], "added": [], "bindings": { "n": "77" } }])
    );
}

#[test]
fn a_failed_attempt_keeps_what_it_drew() {
    let model = Model::new(
        "nominal I  fact Tag(I)
         action wasted = choose fresh[i: I] . empty
         action tag = choose fresh[i: I] . Tag(i)",
    );
    let run = ["--runs", "1", "--steps", "20", "--save-trace", "t.json"];
    let trace = &model.json("simulate", &run, 0)["run"]["trace"];
    assert_eq!(actions(trace), ["tag"; 20]);
    let last = trace[19]["added"][0].as_str().unwrap().trim_matches(|c: char| !c.is_numeric());
    assert!(last.parse::<u32>().unwrap() > 19, "{last}");
    assert_eq!(model.json("replay", &["t.json"], 0)["steps"], 20);
}

#[test]
fn a_join_that_draws_values_makes_every_choice_and_replays() {
    let model = Model::new(
        "nominal I  fact A(Nat)  fact B(Nat, Nat)  fact C(I, Nat, Nat)
         db { A(1), A(2), A(3), B(1, 0), B(2, 0), B(2, 1), B(3, 0) }
         action join = from take[A(x)] keep[B(x, y)] fresh[i: I] . C(i, x, y)",
    );
    let added = (0..8).map(|seed| {
        let run = ["--runs", "1", "--seed", &seed.to_string(), "--save-trace", "t.json"];
        let document = model.json("simulate", &run, 0);
        model.run("replay", &["t.json"]).exits(0);
        document["run"]["trace"][0]["added"].to_string()
    });
    assert_eq!(added.collect::<HashSet<_>>().len(), 2);
}

#[test]
fn an_error_comes_with_its_steps_and_a_limit_exits_3() {
    let model = Model::new(
        "fact f(Nat)  db { f(2) }  action a = choose take[f(n)] . {6 / n > 0} => f(n / 2)",
    );
    let document = model.json("simulate", &[], 2);
    assert_eq!((actions(&document["trace"]), &document["seed"]), (vec!["a", "a"], &json!(0)));
    assert_eq!(model.json("simulate", &["--max-steps", "2"], 3)["complete"], false);
}

#[test]
fn the_user_picks_steps_and_goes_back() {
    let model = Model::new(example("order-to-cash"));
    std::fs::write(model.beside("keys"), b"b\n2\n3\nb\n0\n99\n\xff\n2\nd\nt\n3\n3\nq\n1\n")
        .unwrap();
    let mut command = model.command("simulate", &["--interactive", "--json"]);
    let run = Run::from(command.stdin(File::open(model.beside("keys")).unwrap()).output().unwrap());
    let run = run.exits(1).complains("This is the initial state").complains("no such step");
    let run = run.complains("invariant noPaymentForNothing is violated");
    let trace = &run.json()["invariants"]["noPaymentForNothing"]["trace"];
    assert_eq!(actions(trace), ["place", "pick", "pay", "cancelPicked"]);
    assert_eq!(trace[0]["removed"], json!(["Wish(bob)"]));
}

#[test]
fn runs_are_an_ocel_log_with_nominal_values_as_objects() {
    let model = Model::new(fixed_order_to_cash());
    let document = model.json("simulate", &["--runs", "10", "--ocel", "log.json"], 0);
    let log = json_file(&model, "log.json");
    let all = |list: &str| log[list].as_array().unwrap();
    let column = |list, key: &str| {
        all(list).iter().map(|entry| entry[key].as_str().unwrap()).collect::<Vec<_>>()
    };
    let distinct = |list, key| column(list, key).into_iter().collect::<HashSet<_>>();
    assert_eq!(column("objectTypes", "name"), ["Customer", "Invoice", "Order"]);
    assert_eq!(distinct("objects", "type"), distinct("objectTypes", "name"));
    assert_eq!(distinct("events", "type"), distinct("eventTypes", "name"));
    assert_eq!(document["steps"], distinct("events", "id").len());
    assert_eq!(all("objects").len(), distinct("objects", "id").len());
    assert!(column("events", "time").is_sorted_by(|a, b| a < b));
    let related = all("events").iter().flat_map(|event| event["relationships"].as_array().unwrap());
    let related: HashSet<_> = related.map(|link| link["objectId"].as_str().unwrap()).collect();
    assert_eq!(related, distinct("objects", "id"));
    let first: &Value = &all("events")[0];
    assert_eq!([&first["type"], &first["time"]], ["place", "2000-01-01T00:00:00Z"]);
    assert_eq!(
        first["relationships"][0],
        json!({ "objectId": "run1/Order#0", "qualifier": "added" })
    );
}
