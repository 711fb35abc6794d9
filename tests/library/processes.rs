//! Searching, simulating and replaying.

use qlang::{
    Answer, BreakCause, Model, ReplayOptions, SavedTrace, Search, SearchOptions, SimulationOptions,
    Stop, Subject, Trace, Walk,
};

use crate::{COUNTER, SHOP, model};

fn actions(trace: &Trace) -> Vec<&str> {
    trace.steps.iter().map(|step| step.action.as_str()).collect()
}

/// An order can no longer be cancelled once it is paid, nor be paid once it is cancelled.
fn fixed_shop() -> Model {
    let guarded = "open)] . (not exists once[Paid(o)] . true) => Order(o, item, cancelled)";
    let text = SHOP.replace("open)] . Order(o, item, cancelled)", guarded);
    model(&text.replace("keep[Order(o, _, _)]", "keep[Order(o, _, open)]"))
}

#[test]
fn a_search_gives_a_shortest_counterexample_with_its_states() {
    let report = model(SHOP).search(&SearchOptions::new()).unwrap();
    assert!(!report.passes() && matches!(report.stop, Stop::Decided));
    assert_eq!(report.verdict("fair").unwrap().summary(), "violated after 3 steps");
    let bug = report.counterexample().unwrap();
    assert_eq!(actions(&bug.trace), ["place", "cancel", "pay"]);
    assert_eq!(
        bug.facts.iter().map(|it| it.name().unwrap()).collect::<Vec<_>>(),
        ["Order", "Paid"]
    );
    assert_eq!(bug.facts[0].get("id"), bug.facts[1].get("order"));
    let sizes: Vec<_> = bug.states_from(0).unwrap().map(|facts| facts.len()).collect();
    assert_eq!(sizes, [2, 2, 2, 3]);
    let last = bug.states_from(3).unwrap().next().unwrap();
    assert!(bug.facts.iter().all(|fact| last.iter().any(|other| other == fact)));
}

#[test]
fn only_a_search_that_proves_everything_passes() {
    let report = fixed_shop().search(&SearchOptions::new()).unwrap();
    assert!(report.passes() && report.is_complete() && report.counterexample().is_none());
    assert_eq!(report.verdict("fair").unwrap().answer, Answer::Never);

    let cut_off = model(COUNTER).search(&SearchOptions::new().depth(5)).unwrap();
    assert_eq!(cut_off.verdict("natural").unwrap().answer, Answer::NotWithin(5));
    assert!(!cut_off.passes() && cut_off.counterexample().is_none());
    assert!(model(COUNTER).search(&SearchOptions::new().only(["three"])).unwrap().passes());

    let unreachable = model("goal never = false").search(&SearchOptions::new()).unwrap();
    assert!(!unreachable.passes() && unreachable.counterexample().is_none());
}

#[test]
fn deadlocks_and_points_of_no_return_fail_on_request() {
    let failing = |options: SearchOptions| {
        let verdicts = fixed_shop().search(&options).unwrap().verdicts.into_iter();
        verdicts.filter(|it| it.fails).map(|it| it.subject).collect::<Vec<_>>()
    };
    assert_eq!(failing(SearchOptions::new()), []);
    assert_eq!(failing(SearchOptions::new().fail_on_deadlock(true)), [Subject::Deadlock]);
    let stays = SearchOptions::new().stays_reachable(["sold"]);
    assert_eq!(failing(stays), [Subject::StaysReachable("sold".into())]);
}

#[test]
fn a_search_returns_its_warnings_and_its_graph() {
    let model = model(
        "nominal P  sort S  ctor pair(P, P): S [comm]  fun first(S): P  eq first(pair(x, _)) = x
         fact Fixed  fact Up  fact Down  fact Never  db { Fixed, Up }
         action flip = choose take[Up] . Down
         action idle = choose take[Never] . ok",
    );
    let search = Search::new(&model, &SearchOptions::new().graph(10)).unwrap();
    assert_eq!(search.warnings().len(), 1);
    let report = search.run().unwrap();
    assert_eq!(report.not_renamed, ["P"]);
    assert_eq!(report.warnings[1].message(), "`idle` can never fire");
    let graph = report.graph.unwrap();
    let states: Vec<_> = graph.states.iter().flat_map(|it| it.facts.to_strings()).collect();
    assert_eq!([graph.shared.to_strings(), states].concat(), ["Fixed", "Up", "Down"]);
    let [step] = &graph.transitions[..] else { panic!("{graph:?}") };
    assert_eq!((step.from, step.action.as_str(), step.to), (0, "flip", 1));
}

#[test]
fn a_simulation_shrinks_its_counterexample_unless_told_not_to() {
    let shop = model(&SHOP.replace(r#"Wish("tea") }"#, r#"30 * Wish("tea") }"#));
    let mut shrunk = 0;
    for seed in 0..8 {
        let bug = |options: SimulationOptions| {
            shop.simulate(&options.seed(seed)).unwrap().counterexample().unwrap().clone()
        };
        let (short, whole) =
            (bug(SimulationOptions::new()), bug(SimulationOptions::new().shrink(false)));
        assert_eq!(short.trace.steps.len(), 3);
        assert_eq!(short.shrunk_from.unwrap_or(3), whole.trace.steps.len());
        shrunk += usize::from(short.shrunk_from.is_some());
    }
    assert!(shrunk >= 3);
}

#[test]
fn steps_that_follow_a_failed_attempt_are_counted() {
    let model = model("fact Never  action stuck = choose take[Never] . ok  action tick = ok");
    let report = model.simulate(&SimulationOptions::new().runs(3).steps(20)).unwrap();
    let counts: Vec<_> = report.firings.iter().map(|it| (it.action.as_str(), it.count)).collect();
    assert_eq!((report.steps, counts), (60, vec![("stuck", 0), ("tick", 60)]));
}

#[test]
fn a_simulation_proves_nothing_and_saves_its_log_only_when_told() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.json");
    let report = fixed_shop().simulate(&SimulationOptions::new().runs(5).event_log(&path)).unwrap();
    let verdict = report.verdict("fair").unwrap();
    assert!(verdict.answer == Answer::NotInRuns(5) && verdict.is_open() && !path.exists());
    report.event_log.unwrap().save().unwrap();
    let log: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert_eq!(log["events"].as_array().unwrap().len() as u64, report.steps);
}

#[test]
fn a_walk_goes_where_it_is_told() {
    let mut walk = Walk::new(&model(SHOP), &SimulationOptions::new().only(["fair"])).unwrap();
    assert!(!walk.back() && walk.take(99).unwrap().is_none());
    for action in ["place", "pay", "cancel"] {
        assert!(walk.verdicts().is_empty());
        let mut choices = 0..walk.choices().unwrap();
        let index = choices.find(|&index| walk.choice(index).unwrap().unwrap().action == action);
        walk.take(index.unwrap()).unwrap();
    }
    assert!(matches!(&walk.verdicts()[..], [Ok(verdict)] if verdict.fails));
    assert!(walk.back());
    assert_eq!(walk.state().unwrap().facts.len(), 3);
    let report = walk.finish().unwrap();
    assert!(report.counterexample().is_none());
    assert_eq!(actions(&report.verdicts[0].witness.as_ref().unwrap().trace), ["place", "pay"]);
}

#[test]
fn a_saved_trace_replays_until_the_bug_is_fixed() {
    let (shop, options) = (model(SHOP), ReplayOptions::new());
    let report = shop.search(&SearchOptions::new()).unwrap();
    let found = report.verdict("fair").unwrap().saved_trace().unwrap();
    let saved = SavedTrace::parse("bug.json", &found.to_string()).unwrap();
    assert_eq!((&saved.trace, saved.to_string()), (&found.trace, found.to_string()));
    assert!(shop.replay(&saved, &options).unwrap().replays);

    let renumbered = model(&format!("{SHOP} db {{ next Order#40 }}"));
    let replay = renumbered.replay(&saved, &options).unwrap();
    assert!(replay.replays);
    assert_eq!(replay.trace.steps[2].added.to_strings(), ["Paid(Order#40)"]);

    let replay = fixed_shop().replay(&saved, &options).unwrap();
    assert_eq!((replay.replays, actions(&replay.trace)), (false, vec!["place", "cancel"]));
    assert_eq!(replay.broken.unwrap().cause, BreakCause::ActionFails);
}

#[test]
fn a_saved_fact_that_no_longer_fits_the_model_breaks_its_step() {
    let shop = model(SHOP);
    let report = shop.search(&SearchOptions::new()).unwrap();
    let text = report.verdict("fair").unwrap().saved_trace().unwrap().to_string();
    for fact in ["Paid(Order#0, 5)", "Gone(Order#0)", "Paid(Order#0", "Paid( Order # 0 )", ""] {
        let saved = SavedTrace::parse("bug.json", &text.replace("Paid(Order#0)", fact)).unwrap();
        let broken = shop.replay(&saved, &ReplayOptions::new()).unwrap().broken.unwrap();
        assert_eq!(broken.cause, BreakCause::OtherEffect, "{fact}");
        assert_eq!(broken.nearest.unwrap().added.to_strings(), ["Paid(Order#0)"]);
    }
}

#[test]
fn a_verdict_has_its_bindings_and_its_explanation_as_values() {
    let model = model(
        "fact N(n: Nat)  setup = choose [n in 1..2] . N(n)
         action down = choose take[N(n)] where n = 2 . N(0)
         final done = exists [N(0)]
         invariant positive = forall [N(n)] . n > 0",
    );
    let report = model.search(&SearchOptions::new().all(true)).unwrap();
    assert_eq!((report.ends, report.deadlocks), (1, 1));
    let bug = report.counterexample().unwrap();
    assert_eq!(bug.states_from(0).unwrap().next().unwrap().to_strings(), ["N(2)"]);
    assert_eq!(bug.trace.steps[0].binding("n").unwrap().as_i64(), Some(2));
    assert_eq!(bug.facts[0].get("n").unwrap().as_i64(), Some(0));
    assert_eq!(bug.explanation.reasons[1].location().text(), "n > 0");
    let stuck = report.verdicts[1].witness.as_ref().unwrap().deadlock.as_ref().unwrap();
    assert_eq!(stuck.actions[0].1.reasons[1].to_string(), "`n = 2` is false, with n = 1");
    assert!(model.replay_actions(&["down"], &ReplayOptions::new()).unwrap().replays);
}

#[test]
fn a_search_with_nothing_to_decide_passes_only_if_it_is_complete() {
    let steps = model("fact N(Nat)  db { N(3) }  action down = choose take[N(s(n))] . N(n)");
    let passes = |options: SearchOptions| steps.search(&options).unwrap().passes();
    assert_eq!(
        [passes(SearchOptions::new().depth(1)), passes(SearchOptions::new())],
        [false, true]
    );
}

#[test]
fn the_facts_of_a_trace_that_was_read_are_all_printed() {
    let pair = model("fact N(Nat)  action add = N(1); N(2)  invariant none = not exists [N(_)]");
    let report = pair.search(&SearchOptions::new()).unwrap();
    let text = report.verdict("none").unwrap().saved_trace().unwrap().to_string();
    let shown = SavedTrace::parse("bug.json", &text).unwrap().trace.steps[0].added.to_string();
    assert!(shown.contains("N(1)") && shown.contains("N(2)"), "{shown}");
}
