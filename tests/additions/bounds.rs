//! `final` and `constraint`.

use serde_json::json;

use super::write;
use crate::support::{Model, Run, read};

const FORK: &str = "
    fact Start  fact Done  fact Lost  db { Start }
    action finish = choose take[Start] . Done
    final done = exists [Done]
    goal finished = exists [Done]
    invariant fine = true\n";
const LOSE: &str = "action lose = choose take[Start] . Lost";
const COUNTER: &str = "
    fact N(n: Nat)  db { N(0) }
    action up = choose take[N(n)] . N(n + 1)
    constraint small = forall [N(n)] . n < 3
    invariant below4 = forall [N(n)] . n < 4
    invariant below3 = forall [N(n)] . n < 3
    goal four = exists [N(4)]";

fn interact(model: &Model, typed: &str) -> Run {
    write(model, "typed", typed);
    let typed = std::fs::File::open(model.beside("typed")).unwrap();
    model.command("simulate", &["-i"]).stdin(typed).output().unwrap().into()
}

#[test]
fn a_proper_end_is_no_deadlock() {
    let model = Model::new(FORK);
    for more in [&[][..], &["--only", "fine"], &["--plain"], &["--depth", "1"]] {
        let found = model.json("search", &[&["--fail-on-deadlock"], more].concat(), 0);
        assert_eq!([&found["ends"], &found["deadlocks"]], [1, 0]);
    }
    let found =
        model.json("simulate", &["--fail-on-deadlock", "--only", "fine", "--steps", "1"], 0);
    assert_eq!([&found["ends"], &found["deadlocks"], &found["cut_off"]], [100, 0, 0]);
    interact(&model, "1\n").exits(0).complains("this is a proper end, where final done holds");
    model.run("rules", &["--search", "fine"]).prints("// done");

    let model = Model::new(format!("{FORK}{LOSE}"));
    let found = model.json("search", &["--save-traces", "."], 0);
    assert_eq!([&found["ends"], &found["deadlocks"]], [1, 1]);
    assert_eq!(found["deadlock"]["trace"][0]["action"], "lose");
    model.run("replay", &["deadlock.json"]).exits(0);
    write(&model, "model.qlang", &format!("{FORK}{LOSE} final lost = exists [Lost]"));
    model
        .run("replay", &["deadlock.json"])
        .exits(1)
        .prints("ends in a proper end, where final lost");
}

#[test]
fn a_state_outside_a_constraint_is_counted_and_tested_but_not_expanded() {
    let model = Model::new(COUNTER);
    let found = model.json("search", &["--only", "below4", "--fail-on-deadlock"], 0);
    assert_eq!([&found["states"], &found["outside"], &found["deadlocks"]], [4, 1, 0]);
    assert_eq!(found["invariants"]["below4"]["within"], json!(["small"]));
    let run =
        model.run("search", &["--all"]).exits(1).prints("below4: holds within constraint small");
    run.prints("below3: violated after 3 steps")
        .prints("four: unreachable within constraint small");

    let found =
        model.json("simulate", &["--only", "below4", "--fail-on-deadlock", "--runs", "2"], 0);
    assert_eq!([&found["steps"], &found["outside"], &found["cut_off"]], [6, 2, 0]);
    interact(&model, "1\n1\n1\n1\n")
        .complains("outside constraint small")
        .complains("no such step");
}

#[test]
fn a_constraint_that_cuts_nothing_off_weakens_no_verdict() {
    let model = Model::new(format!("{FORK}constraint always = true"));
    model.run("search", &[]).exits(0).prints("invariant fine: holds\n");
}

#[test]
fn a_shrunk_run_stays_within_the_constraint() {
    let model = Model::new(
        "fact N(Nat)  fact Leave  db { N(0) }
         action up = choose take[N(n)] . N(n + 1)
         action allow = not exists [Leave] => Leave
         constraint allowed = exists [N(0)] or exists [Leave]
         invariant low = not exists [N(3)]",
    );
    assert_eq!(model.json("simulate", &[], 1)["invariants"]["low"]["steps"], 4);
}

#[test]
fn a_simulation_says_when_runs_were_cut_off() {
    let run = Model::new(COUNTER).run("simulate", &["--steps", "2"]);
    run.exits(0).prints("100 runs cut off at --steps 2");
}

#[test]
fn a_graph_marks_what_its_legend_explains() {
    let draw = |source: &str| {
        let model = Model::new(source);
        ["g.dot", "g.svg"].map(|name| {
            model.run("search", &["--all", "--graph", name]);
            read(model.beside(name))
        })
    };
    for picture in draw(FORK) {
        assert!(!picture.contains("deadlock") && !picture.contains("mistyrose"), "{picture}");
        for mark in
            ["Legend", "a proper end", "palegreen", "[final done]", "[goal finished reached]"]
        {
            assert!(picture.contains(mark), "{mark}: {picture}");
        }
    }
    assert!(draw(&format!("{FORK}{LOSE}")).iter().all(|it| it.contains("red box: a deadlock")));
    assert!(
        draw(COUNTER)
            .iter()
            .all(|it| it.contains("[outside constraint small]") && !it.contains("dash"))
    );
    for picture in draw(
        "nominal Clerk  const c1, c2: Clerk
         fact Busy(who: Clerk)  fact Idle(who: Clerk)  fact Filed(who: Clerk)
         db { Busy(c1), Idle(c2) }
         action hand = choose take[Busy(a), Idle(b)] . Idle(a); Busy(b)
         action file = choose take[Busy(a)] . Filed(a)",
    ) {
        assert!(
            picture.contains("hand (renamed)") && !picture.contains("file (renamed)"),
            "{picture}"
        );
    }
}
