//! Verdicts that explain themselves.

use serde_json::{Value, json};

use super::{example, rewrite};
use crate::support::{Model, read, repository};

const ORDERS: &str = r#"
    fact Order(id: Nat, euro: Nat)  fact Approved(id: Nat)  fact Shipped(id: Nat)  fact Note(String)
    db { Order(1, 5), Order(2, 500), 2 * Note("<b>") }
    action ship = choose take[Order(o, x)] . {x > 100} => Shipped(o)
    action approve = choose [Shipped(o), Order(o, _)] . Approved(o)
"#;

fn messages(reasons: &Value) -> Vec<&str> {
    reasons.as_array().unwrap().iter().map(|it| it["message"].as_str().unwrap()).collect()
}

#[test]
fn a_deadlock_shows_its_state_and_why_each_action_fails() {
    let model = Model::new(format!("{ORDERS} final done = not exists [Order(_, _)]"));
    insta::assert_snapshot!(model.run("search", &["--report", "r.html"]).exits(0).stdout);
    assert!(read(model.beside("r.html")).contains("<li>`x &gt; 100` is false, with x = 5</li>"));
    for command in ["search", "simulate"] {
        let found = model.json(command, &["--fail-on-deadlock"], 1)["deadlock"].take();
        assert_eq!(found["state"].as_array().unwrap().len(), 4);
        assert_eq!(messages(&found["actions"]["ship"])[1], "`x > 100` is false, with x = 5");
        assert_eq!(found["actions"]["approve"][0]["line"], 5);
        assert_eq!(messages(&found["finals"]["done"]), ["`[Order(_, _)]` matches Order(1, 5)"]);
    }
}

#[test]
fn a_violation_shows_its_text_and_the_part_that_is_false() {
    for (text, last_reason, facts) in [
        (
            "forall [Shipped(o)] . exists [Approved(o)]",
            "nothing matches `Approved(o)`, with o = 2",
            &["Shipped(2)"][..],
        ),
        ("exists [Note(_)] and exists [Order(2, _)]", "nothing matches `Order(2, _)`", &[]),
        ("count([Order(_, _)]) = 2", "is false, with count([Order(_, _)]) = 1", &[]),
        (
            "forall once[Shipped(o)] . not exists [Order(1, _)]",
            "matches Order(1, 5)",
            &["Shipped(2)", "Order(1, 5)"],
        ),
        ("not exists [Note(a), Note(a)]", "Note(\"<b>\")", &["Note(\"<b>\")"; 2]),
        ("exists [Order(o, _)] . not exists [Order(o, _)]", "matches Order(1, 5)", &[]),
    ] {
        let found = Model::new(format!("{ORDERS} invariant i = {text}")).json("search", &[], 1);
        let found = &found["invariants"]["i"];
        assert_eq!([&found["text"], &found["facts"]], [&json!(text), &json!(facts)]);
        assert!(messages(&found["reasons"]).pop().unwrap().ends_with(last_reason), "{found}");
    }
}

/// The rules test one match in each step, but the explanation looks through all at once.
#[test]
fn an_explanation_that_meets_a_limit_changes_no_verdict() {
    let model = Model::new(
        "fact f(Nat)  setup = from [n in 0..300] . f(n)  invariant i = forall once[f(x)] . x < 300",
    );
    model.run("eval", &["-e", "ok", "-o", "all.facts"]).exits(0);
    for (limit, reasons) in [("100", 0), ("100000", 2)] {
        let found = model.json("search", &["--db", "all.facts", "--max-rewrites", limit], 1);
        assert_eq!(found["invariants"]["i"]["facts"], json!(["f(300)"]));
        assert_eq!(messages(&found["invariants"]["i"]["reasons"]).len(), reasons);
    }
}

#[test]
fn a_complete_search_warns_of_a_premise_that_never_matched() {
    let run = |invariant: &str, more: &[&str]| {
        let source = r#"fact Order(state: String, euro: Int)  db { Order("open", 5) }
            action pay = choose take[Order("open", x)] . Order("paid", x)"#;
        Model::new(format!("{source}\n{invariant}")).run("search", more).exits(0).stderr
    };
    for vacuous in [
        r#"invariant i = forall once[Order("Paid", x)] . {x > 0}"#,
        r#"invariant i = forall [Order("Paid", x), n in 1..x] where n > 1 . x >= n"#,
        r#"invariant i = forall [Order("Paid", x), Order(_, y)] . x = y"#,
        r#"invariant i = let least = 0 . forall [Order("Paid", x)] . x > least"#,
        r#"invariant i = if exists [Order(_, 5)] then (forall [Order("Paid", x)] . x > 0) else true"#,
        r#"invariant i = forall [Order(_, y)] . forall [Order("Paid", x)] . x = y"#,
    ] {
        assert_eq!(run(vacuous, &[]).matches("never matched").count(), 1, "{vacuous}");
        assert_eq!(run(vacuous, &["--depth", "0"]), "");
        assert_eq!(run(&format!("// allow: unmatched\n{vacuous}"), &[]), "");
    }
    for right in [
        r#"invariant i = forall [Order("paid", x)] . x > 0"#,
        r#"invariant i = not exists [Order("lost", _)]"#,
        "invariant i = let n = 4 . forall [Order(t, s(n))] . forall [Order(t, x)] . x > n",
        "invariant i = forall [Order(_, y)] . y != 5 implies let q = 1 / (y - 5) . forall [Order(s, q)] . s != \"\"",
        "invariant i = forall [Order(a, _), Order(b, _)] . a = b",
    ] {
        assert_eq!(run(right, &[]), "", "{right}");
    }
    for path in std::fs::read_dir(repository().join("examples")).unwrap() {
        let run = Model::new(read(path.unwrap().path()))
            .run("search", &["--all", "--max-states", "5000"]);
        assert!(!run.stderr.contains("never matched"), "{}", run.stderr);
    }
}

#[test]
fn an_action_that_never_fires_is_explained_unless_a_comment_allows_it() {
    let model = Model::new(ORDERS);
    model
        .run("search", &[])
        .complains("nothing matches `Order(o, _)` together with the facts before it");
    rewrite(&model, &ORDERS.replace("action approve", "// allow: idle\naction approve"));
    assert_eq!(model.run("search", &[]).exits(0).stderr, "");

    // Only a few of its states get as far as the guard of `accept1`.
    rewrite(&model, &example("booking").replace("Token(7)", "Token(6)").replace("allow: idle", ""));
    model.run("search", &["--all"]).complains("nothing matches `Offer(past, closed, r, _)`");
}

#[test]
fn a_search_that_meets_a_limit_says_what_takes_the_most_values() {
    let model = Model::new(
        "nominal Id  fact Clock(id: Id, time: Nat)  fact Flag(Bool)  fact Mail  fact Price(Nat)
         db { Clock(Id#0, 0), Flag(true) }
         setup = from [n in 1..500] . Price(n)
         action tick = choose take[Clock(i, t)] . Clock(i, t + 1)
         action flip = choose take[Flag(b)] . Flag(not b)
         action send = count([Mail]) < 4 => Mail",
    );
    let search = |threads| {
        model.run("search", &["--max-states", "1500", "--threads", threads, "--report", "r.html"])
    };
    assert_eq!(search("1").exits(3).prints("  column time of Clock: ").stdout, search("3").stdout);
    assert!(read(model.beside("r.html")).contains("the number of Mail facts"));
    let parts = model.json("search", &["--max-states", "1500"], 3)["spread"]["parts"].take();
    assert!(parts[0]["values"].as_u64().unwrap() > 50, "{parts}");
    assert_eq!(
        parts.as_array().unwrap()[1..],
        [
            json!({ "fact": "Mail", "column": null, "values": 5 }),
            json!({ "fact": "Flag", "column": "1", "values": 2 })
        ]
    );
    assert!(Model::new(example("philosophers")).json("search", &[], 0)["spread"].is_null());
}

#[test]
fn an_action_that_fails_says_whether_another_match_succeeds() {
    let model = Model::new(ORDERS);
    model.run("eval", &["ship"]).exits(0).prints("But another match succeeds");
    model.run("eval", &["ship", "--dry-run"]).exits(0).prints("But another match succeeds");
    assert_eq!(model.json("eval", &["ship"], 0)["another_match_succeeds"], true);
    let found = model.json("eval", &["-e", "choose take[Order(o, x)] . x > 500 => ok"], 0);
    assert_eq!(found["another_match_succeeds"], false);
    assert_eq!(messages(&found["reasons"])[1], "`x > 500` is false, with x = 5");
    model
        .run("eval", &["approve"])
        .prints("It fails because:\n       nothing matches `Shipped(o)`");
    assert!(!model.run("eval", &["ship", "--all"]).stdout.contains("another"));
}
