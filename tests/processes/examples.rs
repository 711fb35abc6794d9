//! The verdicts and the published state counts of the examples.

use serde_json::json;

use super::{actions, booking, example, fixed_order_to_cash, states};
use crate::support::Model;

#[test]
fn booking_and_the_philosophers_up_to_renaming() {
    assert_eq!([4, 6, 7].map(|tokens| states(&booking(tokens), &[])), [122, 1322, 3913]);
    assert_eq!(states(&Model::new(example("philosophers")), &[]), 51);
}

#[test]
fn order_to_cash_has_a_bug_and_a_fix() {
    let document = Model::new(example("order-to-cash")).json("search", &[], 1);
    let verdict = &document["invariants"]["noPaymentForNothing"];
    assert_eq!(actions(&verdict["trace"]), ["place", "pick", "pay", "cancelPicked"]);
    let facts = ["Order(Order#0, ann, cancelled)", "Invoice(Invoice#0, Order#0, paid)"];
    assert_eq!(verdict["facts"], json!(facts));

    let fixed =
        Model::new(fixed_order_to_cash()).json("search", &["--stays-reachable", "allSettled"], 0);
    assert_eq!(fixed["complete"], true);
    assert_eq!(fixed["goals"]["allSettled"]["stays_reachable"]["violated"], false);
}

#[test]
fn two_phase_commit_has_its_published_counts() {
    for (managers, expected) in [(3, 288), (5, 8832), (6, 50816)] {
        let (model, size) =
            (Model::new(example("two-phase-commit")), format!("Managers={managers}"));
        let arguments = ["--set", &size, "--no-symmetry", "--only", "allCommitted"];
        assert_eq!(states(&model, &arguments), expected);
    }
}

#[test]
fn two_phase_commit_is_consistent_and_can_always_decide() {
    let model = Model::new(example("two-phase-commit"));
    model.json("search", &["--stays-reachable", "allDecided"], 0);
    let document = model.json("search", &["--stays-reachable", "allCommitted"], 1);
    assert_eq!(document["goals"]["allCommitted"]["steps"], 10);
    assert_eq!(actions(&document["goals"]["allCommitted"]["stays_reachable"]["trace"]), ["abort"]);
}

#[test]
fn kanban_has_its_published_counts_and_no_deadlock() {
    for (cards, expected) in [(1, 160), (2, 4600)] {
        let (model, size) = (Model::new(example("kanban")), format!("Cards={cards}"));
        let document = model.json("search", &["--set", &size, "--fail-on-deadlock"], 0);
        assert_eq!(document["states"], expected);
    }
}

#[test]
fn the_examples_that_count_are_right_and_draw_no_warning() {
    for name in ["loan", "three-way-match", "saga", "paxos"] {
        let run = Model::new(example(name)).run("search", &["--all", "--fail-on-deadlock"]);
        assert_eq!(run.exits(0).stderr, "", "{name}");
    }
}

#[test]
fn two_approvals_overtake_each_other_unless_they_are_counted() {
    let document =
        Model::new(example("loan")).json("search", &["--set", "CountsApproved=false"], 1);
    let mut steps = actions(&document["invariants"]["withinLimit"]["trace"]);
    steps.sort_unstable();
    assert_eq!(steps, ["apply", "apply", "decide", "decide", "payOut", "payOut"]);
}

#[test]
fn paxos_disagrees_without_a_real_majority() {
    let document = Model::new(example("paxos")).json("search", &["--set", "Quorum=1"], 1);
    let mut steps = actions(&document["invariants"]["agreement"]["trace"]);
    steps.sort_unstable();
    assert_eq!(steps, ["promise", "promise", "propose", "propose", "vote", "vote"]);
}
