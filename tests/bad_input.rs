//! Bad input gets a message and a status, never a panic or a hang.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use crate::support::{Model, Run, snapshot_each};

const ENDLESS: &str = "
    fact Count(Nat)
    db { Count(0) }
    action up = from take[Count(n)] . Count(n + 1)
    goal three = exists once[Count(3)] . true
    invariant fine = true";

#[test]
fn diagnostics() {
    snapshot_each("diagnostics", |source| {
        let run = Model::new(source).run("check", &[]);
        let status = if run.stderr.starts_with("warning") { 0 } else { 2 };
        run.exits(status).complains("hint:").stderr
    });
}

/// These inputs are too large to keep, or are not in the file, so only the messages are shown.
#[test]
fn diagnostics_of_limits_and_arguments() {
    let chain = |link: fn(usize) -> String, links| (1..=links).map(link).collect::<String>();
    let loops = "exists once[f(_)] . ".repeat(300);
    let in_the_file = [
        format!("query q = f({})", "9".repeat(10_001)),
        format!("condition c = {}true", "not ".repeat(10_001)),
        format!("condition c = {loops}{loops}true"),
        format!("condition c = {loops}true condition d = {loops}c"),
        chain(|n| format!("condition c{n} = c{0} or c{0} ", n - 1), 30),
        chain(|n| format!("condition c{n} = {}c{} ", "not ".repeat(6_000), n - 1), 3),
        format!("view W = project(f{})", ", $1".repeat(501)),
    ];
    let model =
        |rest: &str| Model::new(format!("fact f(Nat) condition c0 = true view V0 = f {rest}"));
    let mut documents = Vec::from(in_the_file.map(|rest| model(&rest).json("check", &[], 2)));
    for arguments in [&["none"][..], &["open"], &["--schema", "none"], &["-e", "f(1) f(2)"]] {
        documents.push(model("query open(x: Nat) = f(x)").json("rules", arguments, 2));
    }
    documents.push(Model::new("").json("rules", &["none"], 2));
    let shown = documents.iter().map(|document| {
        let [message, hint] =
            ["message", "hint"].map(|key| document["errors"][0][key].as_str().unwrap());
        format!("{message}\n  hint: {hint}\n")
    });
    insta::assert_snapshot!(shown.collect::<String>());
}

#[test]
fn with_json_an_error_is_a_document_too() {
    let model = Model::new("fact f(Nat)\nquery q = f(x)");
    for command in ["check", "rules", "search"] {
        let document = model.run(command, &["--json"]).exits(2).complains("`x`").json();
        assert_eq!([&document["errors"][0]["line"], &document["errors"][0]["column"]], [2, 13]);
    }
    assert!(model.json("eval", &["--bogus"], 2)["errors"][0]["message"].is_string());
}

#[test]
fn an_error_in_an_expression_points_at_it() {
    let model = Model::new("fact f(Nat)");
    insta::assert_snapshot!(model.run("eval", &["-e", "f(1, 2)"]).exits(2).stderr);
    model.run("eval", &["-e", ""]).exits(2).complains("expected an expression");
}

#[test]
fn an_unknown_item_lists_the_known_ones() {
    Model::new(ENDLESS).run("eval", &["down"]).exits(2).complains("up, three, fine");
}

#[test]
fn a_file_must_exist_and_be_text() {
    let model = Model::new(b"fact f\0\nfact caf\xe9");
    model.run("check", &[]).exits(2).complains("line 2 is not UTF-8");
    let mut elsewhere = model.command("check", &[]);
    let run = Run::from(elsewhere.current_dir(crate::support::repository()).output().unwrap());
    run.exits(2).complains("cannot read model.qlang");
}

#[test]
fn a_byte_order_mark_and_windows_line_ends_are_fine() {
    let model = Model::new("\u{feff}fact f // a flag\r\ncondition c = true\r\n");
    assert_eq!(model.run("eval", &["c"]).exits(0).stdout, "true\n");
}

#[test]
fn no_prefix_of_a_model_causes_a_panic() {
    let source =
        crate::support::read("tests/rules/fresh-and-functions.qlang") + "db { Size(1) } /* é */";
    for (end, _) in source.char_indices().step_by(3) {
        let run = Model::new(&source[..end]).run("check", &[]);
        assert!(matches!(run.status, 0 | 2), "{}", run.stderr);
    }
}

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_beyond() {
    let shapes: [fn(usize) -> String; 4] = [
        |n| format!("query it = {}f(0)", "empty; ".repeat(n)),
        |n| format!("condition it = {}true", "not ".repeat(n)),
        |n| format!("query it = f({}0)", "1 + ".repeat(n)),
        |n| format!("query it = f({}0{})", "s(".repeat(n), ")".repeat(n)),
    ];
    for shape in shapes {
        let eval = |depth| Model::new(format!("fact f(Nat) {}", shape(depth))).run("eval", &["it"]);
        eval(9_990).exits(0);
        eval(30_000).exits(2).complains("more than 10000 levels");
    }
}

#[test]
fn numbers_and_scopes_have_limits() {
    let check =
        |item: String| Model::new(format!("fact f(Nat) query it = {item}")).run("check", &[]);
    check(format!("f({})", "9".repeat(10_001))).exits(2).complains("10000 digits");
    check("from once[f(_)] . ".repeat(501) + "empty").exits(2).complains("500 variables");
}

#[test]
fn division_by_zero_points_at_its_expression() {
    let model = Model::new("fact f(Nat)\ndb { f(0) }\naction a = from take[f(x)] . f(1 + 10 / x)");
    let message = model.run("eval", &["a"]).exits(2).stderr;
    assert_eq!(model.run("search", &[]).exits(2).stderr, message);
    insta::assert_snapshot!(message);
    Model::new("fact f(Nat) db { f(1 % 0) }")
        .run("eval", &["-e", "true"])
        .exits(2)
        .complains("1:20");
}

#[test]
fn a_call_that_no_equation_fits_is_an_error() {
    let model =
        Model::new("fun pred(Nat): Nat\neq pred(s(n)) = n\ncondition c = {pred(1 / 2) = 0}");
    insta::assert_snapshot!(model.run("eval", &["c"]).exits(2).stderr);
}

#[test]
fn equations_that_do_not_end_meet_a_limit() {
    for equation in ["f(n + 1)", "1 + f(n + 1)", "0 if f(n) = 0"] {
        let model =
            Model::new(format!("fun f(Nat): Nat eq f(n) = {equation} goal g = {{f(0) = 0}}"));
        for (command, item) in [("eval", &["g"][..]), ("search", &[])] {
            let arguments = [item, &["--max-rewrites", "1000", "--json"]].concat();
            let run = model.run(command, &arguments).exits(3).complains("--max-rewrites");
            assert_eq!(run.json()["complete"], false);
        }
    }
}

#[test]
fn a_state_space_that_does_not_end_meets_a_limit() {
    let run = Model::new(ENDLESS).run("search", &["--max-states", "100", "--json"]);
    let document = run.exits(3).complains("--max-states").json();
    assert_eq!([&document["states"], &document["goals"]["three"]["steps"]], [100, 3]);
    assert_eq!(document["complete"], false);
}

#[test]
#[cfg(unix)]
fn an_interrupt_reports_what_was_learned() {
    let model = Model::new(ENDLESS);
    let mut search = model.command("search", &["--json", "-v"]);
    let mut child = search.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap());
    // The handler is in place by the time the database has been loaded.
    assert!(log.by_ref().lines().any(|line| line.unwrap().contains("load")));
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    // The log is read first, or the search could fill its pipe and wait for ever.
    let mut stderr = String::new();
    log.read_to_string(&mut stderr).unwrap();
    let mut run = Run::from(child.wait_with_output().unwrap());
    run.stderr = stderr;
    assert_eq!(run.exits(3).complains("interrupted").json()["complete"], false);
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let model = Model::new(format!("fact f action a = {}f", "f; ".repeat(2_000)));
    let mut rules = model.command("rules", &[]);
    let mut child = rules.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}
