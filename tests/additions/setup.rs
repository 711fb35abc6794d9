//! `setup`, and the traces that start from its results.

use serde_json::json;

use super::write;
use crate::support::{Model, read};

const MODES: &str = "
    nominal Job
    fact Seed  fact Mode(n: Nat)  fact Job(id: Job)  fact Ran(id: Job)  db { Seed }
    setup = choose take[Seed] [n in 1..4] fresh[j: Job] . n > 1 => (Mode(n); Job(j))
    action run = choose take[Job(j)] . Ran(j)
    query mode = from [Mode(n)] . Mode(n)
    invariant safe = not exists [Mode(4), Ran(_)]";

#[test]
fn an_expression_can_name_what_the_setup_draws_and_never_draws_what_it_names() {
    let model = Model::new("nominal C  fact C(C)  setup = choose fresh[c: C] . C(c)");
    model.run("eval", &["-e", "exists [C(C#0)]"]).prints("true");
    let action = "choose take[C(C#0)] fresh[c: C] . C(C#4); C(c)";
    let found = model.json("eval", &["-e", action], 0);
    assert_eq!(found["outcomes"][0]["facts"], json!(["C(C#4)", "C(C#5)"]));

    let module = model.run("rules", &["-e", action, "--format", "maude"]).exits(0).stdout;
    let result = Model::new(module + "rewrite init .").run("rewrite", &[]).exits(0).stdout;
    assert!(result.contains("result") && result.contains("(5)"), "{result}");
}

#[test]
fn a_search_starts_from_every_result_and_says_from_which() {
    let model = Model::new(MODES);
    for more in [&[][..], &["--no-symmetry"], &["--plain"]] {
        let found = model.json("search", &[&["--all"], more].concat(), 1);
        let safe = &found["invariants"]["safe"];
        assert_eq!([&found["states"], &safe["steps"]], [6, 1]);
        assert_eq!(safe["setup"]["added"], json!(["Job(Job#0)", "Mode(4)"]));
        assert_eq!(found["actions"], json!({ "run": { "fired": 3 } }));
    }
    model
        .run("search", &["--report", "r.html"])
        .prints("From this result of the setup:\n       - Seed");
    let page = read(model.beside("r.html"));
    assert!(page.contains("<td>4</td>") && !page.contains("<td>2</td>"), "{page}");
}

#[test]
fn a_trace_replays_from_its_own_initial_state() {
    for command in ["search", "simulate"] {
        let model = Model::new(MODES);
        model.run(command, &["--save-trace", "t.json"]).exits(1);
        assert_eq!(model.json("replay", &["t.json"], 0)["setup"]["added"][1], "Mode(4)");
        write(&model, "model.qlang", &MODES.replace("{ Seed }", "{ Seed, next Job#7 }"));
        assert_eq!(
            model.json("replay", &["t.json"], 0)["trace"][0]["bindings"],
            json!({ "j": "Job#7" })
        );
        write(&model, "model.qlang", &MODES.replace("(Mode(n);", "(Seed; Mode(n);"));
        model.run("replay", &["t.json"]).exits(0);
        write(&model, "model.qlang", &MODES.replace("1..4", "1..3"));
        model.run("replay", &["t.json", "--fixed"]).exits(0);
    }
}

#[test]
fn eval_starts_from_one_result_or_from_each() {
    let model = Model::new(MODES);
    let answers =
        |more: &[&str]| model.json("eval", &[&["mode"], more].concat(), 0)["outcomes"].clone();
    assert_eq!(answers(&[]).as_array().unwrap().len(), 1);
    assert_eq!(answers(&["--all"]).as_array().unwrap().len(), 3);
    let seeded = (0..12).map(|seed| answers(&["--seed", &seed.to_string()]).to_string());
    assert_eq!(seeded.collect::<std::collections::HashSet<_>>().len(), 3);
}

#[test]
fn a_simulation_does_not_list_the_results() {
    let model = Model::new(
        "fact Bit(Nat, Nat)
         setup = ok; from [i in 1..60] . choose [b in 0..1] . Bit(i, b)
         goal first = exists [Bit(1, 1)]",
    );
    let runs = model.json("simulate", &[], 0)["goals"]["first"]["runs"].as_u64().unwrap();
    assert!((25..75).contains(&runs), "{runs}");
}

#[test]
fn a_setup_that_fails_is_an_error() {
    let model = Model::new("fact A\nsetup = choose take[A] . A");
    for (command, arguments) in
        [("search", &[][..]), ("simulate", &[]), ("eval", &["-e", "true"]), ("repl", &[])]
    {
        model
            .run(command, arguments)
            .exits(2)
            .complains("the setup fails")
            .complains("model.qlang:2:1");
    }
}

#[test]
fn with_adds_before_the_setup_and_db_replaces_both() {
    let model =
        Model::new("fact A(n: Nat)  fact B(n: Nat)  db { A(1) }  setup = ok; from [A(n)] . B(n)");
    write(&model, "A.csv", "n\n2\n");
    write(&model, "store.facts", "A(5)");
    let facts = |more: &[&str]| {
        model.json("eval", &[&["-e", "ok"], more].concat(), 0)["outcomes"][0]["facts"].clone()
    };
    assert_eq!(facts(&["--with", "A.csv"]), json!(["A(1)", "A(2)", "B(1)", "B(2)"]));
    assert_eq!(facts(&["--db", "store.facts", "--with", "A.csv"]), json!(["A(2)", "A(5)"]));
    assert_eq!(facts(&["--db", "store.facts", "--write"]), json!(["A(5)"]));
    let run = model.run("eval", &["-e", "ok", "--db", "store.facts", "--with", "A.csv", "--write"]);
    run.exits(2).complains("--write cannot be used with --with");
    model
        .run("eval", &["-e", "ok", "--with", "A.csv", "-o", "A.csv"])
        .exits(2)
        .complains("an input");
}
