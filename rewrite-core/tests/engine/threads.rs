//! A search reports the same on any number of threads, however it ends.

use crate::fixture::Names;
use rewrite_core::{Engine, Error, Limits, Search, SearchReport, Step, Stop, Term};

const SIZE: u32 = 16;

/// Searches a cube of points, and describes the report.
fn search(
    extra_rule: &str,
    limits: Limits,
    plan: fn() -> Search<'static>,
    threads: usize,
) -> String {
    let names = Names::declare("sort P; op at : Nat Nat Nat -> P; var X Y Z : Nat");
    let moves = [("s(X), Y, Z", "X"), ("X, s(Y), Z", "Y"), ("X, Y, s(Z)", "Z")]
        .map(|(to, axis)| format!("at(X, Y, Z) => at({to}) if lt({axis}, {})", SIZE - 1));
    let rules = moves.iter().map(String::as_str).chain(extra_rule.split_terminator(';'));
    let mut engine = names.load(&[], rules.map(|text| names.rule(text))).engine;
    engine.set_limits(limits);
    let start = engine.term(&names.expr("at(0, 0, 0)")).unwrap();
    let report = engine.search(&start, &plan().threads(threads.try_into().unwrap())).unwrap();
    let end = |path: &Vec<Step>| {
        let rules: String = path.iter().map(|step| step.rule.index().to_string()).collect();
        format!(
            "{} by {rules}",
            engine.view(path.last().map_or(&start, |step| &step.term)).unwrap()
        )
    };
    let SearchReport { stop, states, depth, deadlocks, deadlock, witnesses, fired, .. } = &report;
    let stop = match stop {
        Stop::Error { error, path, .. } => format!("{error} at {}", end(path)),
        other => format!("{other:?}"),
    };
    let paths: Vec<_> = witnesses.iter().chain([deadlock]).flatten().map(end).collect();
    format!("{stop}; {states} states; {paths:?}; {depth:?} {deadlocks} {fired:?}")
}

#[track_caller]
fn check(extra_rule: &str, limits: Limits, plan: fn() -> Search<'static>, expected: &str) {
    let alone = search(extra_rule, limits, plan, 1);
    assert!(alone.contains(expected), "{alone}");
    for threads in [2, 3, 8] {
        assert_eq!(search(extra_rule, limits, plan, threads), alone, "{threads} threads");
    }
}

fn is(text: &'static str) -> impl Fn(&mut Engine, &Term) -> Result<bool, Error> {
    move |engine, term| Ok(engine.view(term)?.to_string() == text)
}

#[test]
fn a_complete_search() {
    check("", Limits::default(), Search::new, "Complete; 4096 states");
    check("", Limits::default(), Search::new, "Some(45) 1 [3840, 3840, 3840]");
}

#[test]
fn a_search_that_stops_at_its_answer_or_its_depth() {
    let plan = || Search::new().goal(is("at(3, 9, 2)")).violation(is("at(7, 7, 7)"));
    check("", Limits::default(), plan, "at(7, 7, 7) by 000000011111112222222");
    check("", Limits::default(), || Search::new().depth(12), "Depth; 455 states");
    let back = "at(15, 15, 15) => at(0, 0, 0)";
    check(back, Limits::default(), || Search::new().stop_at_deadlock().depth(45), "Complete");
}

#[test]
fn a_search_that_meets_a_limit() {
    let (mut states, mut memory) = (Limits::default(), Limits::default());
    (states.states, memory.memory) = (1234, 100_000);
    check("", states, Search::new, "more than 1234 states at at(0, 0, 0) by ; 1234 states");
    check("", memory, Search::new, "of memory");
}

#[test]
fn a_search_that_meets_an_error() {
    let fault = "at(9, 8, Z) => at(div(1, Z), 0, 0)";
    check(fault, Limits::default(), Search::new, "at at(9, 8, 0)");
    check(fault, Limits::default(), || Search::new().depth(17), "Depth");
}

#[test]
fn an_error_in_a_test_that_has_its_witness_is_never_met() {
    let plan = || {
        let test = |engine: &mut Engine, term: &Term| match engine.view(term)?.to_string().as_str()
        {
            "at(0, 6, 14)" => Err(Error::ForeignTerm),
            other => Ok(other == "at(14, 6, 0)"),
        };
        Search::new().goal(test).exhaustive()
    };
    check("", Limits::default(), plan, "Complete; 4096 states");
}

#[test]
fn the_nearest_point_of_no_return_is_found() {
    let plan = || Search::new().stays_reachable(is("at(12, 9, 13)"));
    check("", Limits::default(), plan, "at(0, 10, 0) by 1111111111");
    check("at(15, 15, 15) => at(0, 0, 0)", Limits::default(), plan, "4096 states; []");
}
