//! `import`, `--set`, `--sort`, `--limit`, bare expressions and the bindings of steps.

use serde_json::{Value, json};

use super::{fails, write};
use crate::support::{Model, Run, read};

#[test]
fn each_file_is_imported_once_from_the_folder_of_its_importer() {
    let model = Model::new(
        r#"goal own = exists [A(2)]  import "lib/a.qlang"  import "lib/../lib/b.qlang""#,
    );
    write(&model, "lib/a.qlang", r#"import "b.qlang"  action up = choose take[A(1)] . A(2)"#);
    write(
        &model,
        "lib/b.qlang",
        r#"import "../model.qlang"  fact A(Nat)  db { A(1) }  query b = A(0)"#,
    );
    let items = model.json("check", &[], 0)["items"].clone();
    assert_eq!(Vec::from_iter(items.as_object().unwrap().keys()), ["b", "up", "own"]);
    assert_eq!(model.json("search", &["--all"], 0)["states"], 2);
    model.run("search", &["--report", "lib/b.qlang"]).exits(2).complains("it is the model");

    write(&model, "lib/b.qlang", "\nimport \"gone.qlang\"");
    model
        .run("check", &[])
        .exits(2)
        .complains("cannot read lib/gone.qlang")
        .complains("lib/b.qlang:2:8");
    write(&model, "lib/b.qlang", "import \".\"");
    model.run("check", &[]).exits(2).complains("it is not a file");
    write(&model, "lib/b.qlang", "fact A(Nut)");
    model.run("check", &[]).exits(2).complains("lib/b.qlang:1:8");
}

#[test]
fn set_replaces_a_constant_on_every_command() {
    let model = Model::new(
        "const N: Nat = 1  const M: Nat = 0  fact T  db { N * T }  action use = choose take[T] . ok",
    );
    assert_eq!(model.json("search", &["--set", "N=4"], 0)["states"], 5);
    assert_eq!(model.json("simulate", &["--set", "N=4"], 0)["steps"], 400);
    assert_eq!(model.run("eval", &["-e", "N + M", "--set", "N=4", "--set", "M=2"]).stdout, "6\n");
    for command in ["check", "rules", "repl"] {
        model.run(command, &["--set", "K=4"]).exits(2).complains("there is no constant `K`");
    }
    write(&model, "typed", "use\ncount([T])\n:reload\ncount([T])\n");
    let typed = std::fs::File::open(model.beside("typed")).unwrap();
    let run = Run::from(model.command("repl", &["--set", "N=4"]).stdin(typed).output().unwrap());
    run.exits(0).prints("3\nReloaded.\n4\n");
}

#[test]
fn an_answer_is_sorted_and_cut_in_every_form() {
    let model = Model::new(
        r#"fact P(name: String, price: Nat?)
           db { P("a", 9), 2 * P("b", 10), P("c", null), P("d", 10) }
           query all = from [P(n, p)] . P(n, p)"#,
    );
    let run =
        |more: &str| model.run("eval", &Vec::from_iter(["all"].into_iter().chain(more.split(' '))));
    let names = |more: &str| {
        let csv = run(&format!("--format csv {more}")).exits(0).stdout;
        csv.lines().skip(1).map(|line| &line[..1]).collect::<String>()
    };
    assert_eq!(names("--sort price"), "abbdc");
    assert_eq!(names("--sort 2:desc --sort name:desc"), "dbbac");
    assert_eq!(names("--sort price:desc --limit 1"), "b");
    let facts = run("--sort name:desc --limit 2 --json").json()["outcomes"][0]["facts"].clone();
    assert_eq!(facts, json!([r#"P("d", 10)"#, r#"P("c", null)"#]));
    run("--sort name:desc --limit 1").prints("\"d\"   10\n\n1 fact");
    run("--sort cost").exits(2).complains("its columns are name, price");
    run("--sort 3").exits(2).complains("no column `3`");
    run("--sort name:up").exits(2).complains("`asc` and `desc`");
    model.run("eval", &["-e", "ok", "--limit", "1"]).exits(2).complains("no answer to sort");
}

#[test]
fn a_bare_expression_has_a_value() {
    let model =
        Model::new("enum Stage { open }  fact P(Nat?)  db { P(null) }  const None: Nat? = null");
    let large: Value = serde_json::from_str("100000000000000000001").unwrap();
    for (text, value) in [
        ("count([P(_)]) - 3", json!(-2)),
        ("100000000000000000000 + 1", large),
        ("1.25 + 1", json!(2.25)),
        (r#"upper("a\"b")"#, json!("A\"B")),
        ("None", json!(null)),
        ("open", json!("open")),
    ] {
        assert_eq!(
            model.json("eval", &["-e", text], 0),
            json!({ "outcomes": [{ "value": value }] })
        );
    }
    fails("fact P(Nat)", "max(x for [P(x)])", "there is no least or greatest value");
}

#[test]
fn a_step_has_the_bindings_of_its_outermost_choose() {
    let model = Model::new(
        r#"nominal Id  fact Wish(String, Nat)  fact Order(Id, Nat)  fact Log  db { Wish("<a>", 0), Wish("<b>", 5) }
           helper log = Log
           action waste = choose fresh[i: Id] . empty
           action place = let least = 1 . choose take[Wish(w, x)] [n in 1..3] fresh[o: Id] where x >= least . Order(o, x * n); log
           action idle = ok
           goal ten = exists [Order(_, 10)]"#,
    );
    for command in ["search", "simulate"] {
        let found = model.json(command, &["--save-trace", "t.json", "--report", "r.html"], 0);
        let step = &found["goals"]["ten"]["trace"][0];
        let drawn = step["added"][1].as_str().unwrap().replace("Order(", "").replace(", 10)", "");
        assert_eq!(step["bindings"], json!({ "w": "\"<b>\"", "x": "5", "n": "2", "o": drawn }));
        assert!(found["actions"]["log"].is_null());
        assert!(read(model.beside("r.html")).contains("place (w = &quot;&lt;b&gt;&quot;, x = 5"));
        model
            .run("replay", &["t.json"])
            .exits(0)
            .prints(r#"1. place (w = "<b>", x = 5, n = 2, o = Id#0)"#);
    }
}

#[test]
fn bindings_are_found_among_very_many_matches_and_after_other_choices() {
    for (action, bindings) in [
        ("choose take[O(n, 0)] . n = 4321 => Done(0)", json!({ "n": "4321" })),
        ("choose [O(n, k)] . n = 4321 => Done(n)", json!({ "n": "4321", "k": "0" })),
    ] {
        let model = Model::new(format!(
            "fact O(Nat, Nat)  fact Done(Nat)  setup = from [n in 1..5000] . O(n, 0)
             action a = {action}  goal g = exists [Done(_)]"
        ));
        assert_eq!(model.json("search", &[], 0)["goals"]["g"]["trace"][0]["bindings"], bindings);
    }
    let model = Model::new(
        "fact A(Nat)  fact B(Nat)  fact Go  db { A(1), A(2), Go }
         action a = (from take[Go, A(x)] . ok); choose [A(y)] . B(y)
         goal one = exists [B(1)]  goal two = exists [B(2)]",
    );
    let goals = model.json("search", &[], 0)["goals"].take();
    assert_eq!(["one", "two"].map(|it| &goals[it]["trace"][0]["bindings"]["y"]), ["1", "2"]);
}

#[test]
fn the_json_of_the_rules_marks_extensions() {
    let model = Model::new(
        "fact f(Nat)  query paper = from once[f(x)] . f(x)  query ours = f(count([f(_)]))",
    );
    let extensions = |item| {
        let rules = model.json("rules", &[item], 0);
        let all = ["rules", "equations"].into_iter().flat_map(|key| rules[key].as_array().unwrap());
        all.filter(|it| it["extension"].as_bool().unwrap()).count()
    };
    assert!(extensions("paper") == 0 && extensions("ours") > 0);
}

#[test]
fn every_command_that_runs_an_item_gives_its_warnings() {
    let trap = "exists once[f(x), g(y)] . x < y";
    let model =
        Model::new(format!("fact f(Nat)  fact g(Nat)  db {{ f(1), g(2) }}  goal x = {trap}"));
    for (command, arguments) in [
        ("search", &["--save-trace", "t.json"][..]),
        ("replay", &["t.json"]),
        ("simulate", &[]),
        ("eval", &["x"]),
    ] {
        model.run(command, &[arguments, &["--json"]].concat()).exits(0).complains("allow: order");
    }
    let model = Model::new("fact f(Nat)  fact g(Nat)");
    model
        .run("eval", &["-e", "forall [f(x)] . x > 0 and exists [g(1)]", "--json"])
        .complains("warning:");
}
