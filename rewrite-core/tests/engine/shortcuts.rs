//! Fusion, remembered calls and promises: turning them off, and keeping them out of the limits.

use crate::fixture::Names;
use rewrite_core::{Engine, Error, Limit, Limits, Search, Shortcuts, Stop, System, Term};

const DECLARATIONS: &str = "sort S; op at : Nat Nat -> S; op busy next : Nat Nat Nat -> S;
    op drain : Nat -> Nat; var X Y N : Nat";

/// A square of points. The steps to a point, and its `drain`, take more work the further out it is.
fn square(names: &Names) -> System {
    let mut system = names.system();
    for equation in ["drain(0) = 1", "drain(s(N)) = drain(N)"] {
        system.add_equation(names.equation(equation));
    }
    for rule in [
        "at(X, Y) => busy(s(X), Y, mul(4, add(X, Y))) if lt(X, 24)",
        "at(X, Y) => busy(X, s(Y), mul(4, add(X, Y))) if lt(Y, 24)",
        "busy(X, Y, s(N)) => next(X, Y, N)",
        "next(X, Y, N) => busy(X, Y, N)",
        "busy(X, Y, 0) => at(X, Y) if ne(drain(mul(2000, add(X, Y))), 0)",
    ] {
        system.add_rule(names.rule(rule));
    }
    system
}

#[test]
fn a_plain_engine_takes_no_shortcut_to_the_same_result() {
    let names = Names::declare(DECLARATIONS);
    let [fast, plain] = [Engine::new, Engine::plain].map(|load| {
        let mut engine = load(&square(&names)).unwrap();
        let start = engine.term(&names.expr("at(0, 0)")).unwrap();
        let search = Search::new().states(names.op("at")).depth(12);
        assert_eq!(engine.search(&start, &search).unwrap().states, 91);
        engine.shortcuts()
    });
    assert!(fast.fused_steps > 0 && fast.remembered_calls > 0, "{fast:?}");
    assert_eq!(plain, Shortcuts::default());
}

#[test]
fn a_plain_engine_sees_through_a_false_promise() {
    let names = Names::declare(
        "sort S Two; op two : Nat Nat -> Two comm; op ask : Two -> S; op told : Nat -> S; var X Y : Nat",
    );
    let mut system = names.system();
    system.add_rule(names.rule("ask(two(X, Y)) => told(X)").any_match());
    let results = [Engine::new, Engine::plain].map(|load| {
        let mut engine = load(&system).unwrap();
        let start = engine.term(&names.expr("ask(two(1, 2))")).unwrap();
        engine.normal_forms(&start).unwrap().terms.len()
    });
    assert_eq!(results, [1, 2]);
}

/// Where a search of the square stops, on an engine that has or has not seen it all before.
fn stop(limits: Limits, threads: usize, is_warm: bool) -> (Option<Limit>, usize) {
    let names = Names::declare(DECLARATIONS);
    let mut engine = Engine::new(&square(&names)).unwrap();
    let start = engine.term(&names.expr("at(0, 0)")).unwrap();
    let search = Search::new().states(names.op("at")).threads(threads.try_into().unwrap());
    if is_warm {
        assert_eq!(engine.search(&start, &search).unwrap().states, 625);
    }
    engine.set_limits(limits);
    let report = engine.search(&start, &search).unwrap();
    match report.stop {
        Stop::Error { error: Error::LimitReached { limit, .. }, .. } => {
            (Some(limit), report.states)
        }
        _ => (None, report.states),
    }
}

#[test]
fn a_search_meets_a_limit_at_one_state_whatever_its_engines_have_learned() {
    let [mut rewrites, mut more_rewrites, mut steps] = [Limits::default(); 3];
    (rewrites.rewrites, more_rewrites.rewrites, steps.steps) = (29_000, 69_000, 400);
    let cases = [
        (rewrites, Limit::Rewrites(29_000)),
        (more_rewrites, Limit::Rewrites(69_000)),
        (steps, Limit::Steps(400)),
    ];
    for (limits, limit) in cases {
        let alone = stop(limits, 1, false);
        assert!(alone.0 == Some(limit) && alone.1 > 100, "{alone:?}");
        assert_eq!([stop(limits, 1, true), stop(limits, 3, false)], [alone; 2]);
    }
}

#[test]
fn work_far_from_every_limit_is_done_once_and_other_work_again_on_a_new_engine() {
    let names = Names::declare(DECLARATIONS);
    let mut engine = Engine::new(&square(&names)).unwrap();
    let own: Term = engine.int(0);
    let mut limits = Limits::default();
    limits.rewrites = 100_000;
    engine.set_limits(limits);
    for (call, expected) in [("drain(100)", &[true][..]), ("drain(50000)", &[true, false])] {
        let mut was_own = Vec::new();
        let result = engine.repeatably(|engine| {
            was_own.push(engine.view(&own).is_ok());
            let term = engine.term(&names.expr(call))?;
            engine.encode(&term)
        });
        let result = engine.decode(&result.unwrap()).unwrap();
        assert_eq!(result, engine.int(1));
        assert_eq!(was_own, expected);
    }
}
