//! Saved traces, and `qlang replay`.

use serde_json::{Value, json};

use super::{example, fixed_order_to_cash, json_file, rewrite};
use crate::support::Model;

fn with_saved_bug() -> Model {
    let model = Model::new(example("order-to-cash"));
    model.run("search", &["--save-trace", "bug.json"]).exits(1);
    model
}

#[test]
fn a_counterexample_becomes_a_regression_test() {
    let model = with_saved_bug();
    assert_eq!(model.json("replay", &["bug.json"], 0)["replays"], true);
    model.run("replay", &["bug.json", "--fixed"]).exits(1);
    rewrite(&model, &fixed_order_to_cash());
    assert_eq!(model.json("replay", &["bug.json"], 1)["broken"]["step"], 4);
    model.run("replay", &["bug.json", "--fixed"]).exits(0);
}

#[test]
fn a_change_to_the_model_is_named() {
    let model = with_saved_bug();
    let replay = |from, to| {
        rewrite(&model, &example("order-to-cash").replace(from, to));
        model.run("replay", &["bug.json"]).exits(1).stdout
    };
    insta::assert_snapshot!(replay(
        "Stock(n); Invoice(i, o, due)",
        "Stock(n); Invoice(i, o, paid)"
    ));
    assert!(
        replay("action pay", "action settle")
            .contains("Step 3 of 4 no longer works: the model has no such action")
    );
    let weaker = replay("Order(o, _, cancelled), Invoice", "Order(o, _, placed), Invoice");
    assert!(weaker.ends_with("noPaymentForNothing is no longer violated.\n"), "{weaker}");
}

#[test]
fn fresh_values_may_be_numbered_otherwise_but_strings_stay() {
    let source = r#"nominal Id  fact Go  fact A(Id, String)  fact B(Id, String)  db { Go }
        action make = choose take[Go] fresh[i: Id] . A(i, "a \" Id#0 (")
        action move = choose take[A(i, text)] . B(i, text)"#;
    let model = Model::new(source);
    model.run("search", &["--save-trace", "t.json"]).exits(0);
    rewrite(&model, &format!("{source} db {{ next Id#40 }}"));
    assert_eq!(
        model.json("replay", &["t.json"], 0)["trace"][1]["added"],
        json!([r#"B(Id#40, "a \" Id#0 (")"#])
    );
}

#[test]
fn every_kind_of_trace_can_be_saved_and_replayed() {
    // Without its `final`, each end of the process is a deadlock.
    let source = example("order-to-cash")
        .replace("final settled = allSettled", "goal sold = exists [Order(_, _, closed)]\n");
    let model = Model::new(&source);
    model.run("search", &["--all", "--stays-reachable", "sold", "--save-traces", "out"]).exits(1);
    model.run("simulate", &["--runs", "1", "--steps", "3", "--save-traces", "out"]).exits(0);
    for name in ["goal-sold", "invariant-noPaymentForNothing", "no-return-sold", "deadlock", "run"]
    {
        model.run("replay", &[&format!("out/{name}.json")]).exits(0);
    }
    rewrite(&model, &(source + "action wish = Wish(bob)"));
    for name in ["no-return-sold", "deadlock"] {
        assert_eq!(model.json("replay", &[&format!("out/{name}.json")], 1)["broken"], Value::Null);
    }
}

#[test]
fn a_damaged_or_foreign_trace_is_refused() {
    let model = with_saved_bug();
    let good = json_file(&model, "bug.json");
    let refuses = |text: &[u8], cause| {
        std::fs::write(model.beside("bad.json"), text).unwrap();
        model
            .run("replay", &["bad.json", "--fixed"])
            .exits(2)
            .complains("bad.json")
            .complains(cause);
    };
    refuses(b"", "not JSON");
    refuses(&good.to_string().as_bytes()[..200], "not JSON");
    refuses("[".repeat(100_000).as_bytes(), "not JSON");
    refuses(b"[1, 2]", "not a trace");
    for (place, value, cause) in [
        ("/version", json!(2), "format version 2"),
        ("/steps", json!(null), "\"steps\" must be a list"),
        ("/steps/1", json!(7), "in step 2, \"action\" must be a string"),
        ("/steps/2/added", json!([3]), "in step 3, \"added\" must be a list of strings"),
        ("/steps/0/action", json!("plaec"), "`plaec` is not one of the trace's"),
        ("/ends/kind", json!("hope"), "\"ends.kind\" must be"),
        ("/ends/name", json!("other"), "invariant `other`, which the model lacks"),
        ("/actions", json!(["eat"]), "belongs to another model"),
    ] {
        let mut damaged = good.clone();
        *damaged.pointer_mut(place).unwrap() = value;
        refuses(damaged.to_string().as_bytes(), cause);
    }
    model.run("replay", &["missing.json"]).exits(2).complains("cannot read missing.json");
}

#[test]
fn a_bad_destination_is_refused_before_the_work() {
    let model = Model::new(example("order-to-cash"));
    for (flag, path, cause) in [
        ("--save-trace", "./model.qlang", "it is the model"),
        ("--report", "missing/r.html", "its folder does not exist"),
        ("--report", ".", "it is a folder"),
        ("--save-traces", "model.qlang", "not a folder"),
        ("--graph", "g.png", ".dot or .svg"),
    ] {
        assert_eq!(model.run("search", &[flag, path]).exits(2).complains(cause).stdout, "");
    }
}
