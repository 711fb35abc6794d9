use crate::fixture::Fixture;
use rewrite_core::{Engine, Error, Limit, Limits, Search, SearchReport, Step, Stop, Term};

/// Two jugs of three and five litres.
fn jugs() -> Fixture {
    Fixture::new(
        "sort State; op jugs : Nat Nat -> State; var A B : Nat",
        &[],
        &[
            "jugs(A, B) => jugs(3, B)",
            "jugs(A, B) => jugs(A, 5)",
            "jugs(A, B) => jugs(0, B)",
            "jugs(A, B) => jugs(A, 0)",
            "jugs(A, B) => if(le(add(A, B), 5), jugs(0, add(A, B)), jugs(sub(add(A, B), 5), 5))",
            "jugs(A, B) => if(le(add(A, B), 3), jugs(add(A, B), 0), jugs(3, sub(add(A, B), 3)))",
        ],
    )
}

fn is(text: &'static str) -> impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync {
    move |engine, term| Ok(engine.view(term)?.to_string() == text)
}

fn search(fixture: &mut Fixture, start: &str, search: Search) -> SearchReport {
    let start = fixture.term(start);
    fixture.engine.search(&start, &search).unwrap()
}

fn shown(fixture: &Fixture, path: &[Step]) -> Vec<String> {
    path.iter().map(|step| format!("{} {}", step.rule.index(), fixture.show(&step.term))).collect()
}

#[test]
fn a_witness_is_a_shortest_path() {
    let mut jugs = jugs();
    let report = search(
        &mut jugs,
        "jugs(0, 0)",
        Search::new().goal(is("jugs(3, 4)")).goal(is("jugs(0, 0)")),
    );
    assert!(matches!(report.stop, Stop::Decided));
    assert_eq!(
        shown(&jugs, report.witnesses[0].as_ref().unwrap()),
        [
            "1 jugs(0, 5)",
            "5 jugs(3, 2)",
            "2 jugs(0, 2)",
            "5 jugs(2, 0)",
            "1 jugs(2, 5)",
            "5 jugs(3, 4)"
        ]
    );
    assert_eq!(report.witnesses[1], Some(Vec::new()));
}

#[test]
fn only_a_violation_ends_a_search_with_goals_open() {
    let watches = || Search::new().goal(is("jugs(1, 1)")).violation(is("jugs(3, 0)"));
    let report = search(&mut jugs(), "jugs(0, 0)", watches());
    assert!(matches!(report, SearchReport { stop: Stop::Decided, states: 2, .. }));
    let report = search(&mut jugs(), "jugs(0, 0)", watches().exhaustive());
    assert!(matches!(report, SearchReport { stop: Stop::Complete, states: 16, deadlocks: 0, .. }));
    assert_eq!(report.witnesses.iter().map(Option::is_some).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn a_depth_cuts_the_search_only_if_there_is_more() {
    let mut fixture = Fixture::new("op n : Nat -> Nat; var N : Nat", &[], &["n(s(N)) => n(N)"]);
    let report = search(&mut fixture, "n(3)", Search::new().depth(2));
    assert!(matches!(
        report,
        SearchReport { stop: Stop::Depth, states: 3, deadlocks: 0, depth: Some(2), .. }
    ));
    let report = search(&mut fixture, "n(3)", Search::new().depth(3));
    assert!(matches!(report, SearchReport { stop: Stop::Complete, states: 4, deadlocks: 1, .. }));
}

#[test]
fn terms_between_states_are_not_stored() {
    let rules = [
        "at(N) => dropped if lt(N, 9)",
        "at(N) => busy(N, 50) if lt(N, 4)",
        "busy(N, s(M)) => busy(N, M)",
        "busy(N, 0) => at(s(N))",
    ];
    let mut fixture = Fixture::new(
        "sort S; op at : Nat -> S; op busy : Nat Nat -> S; op dropped : -> S; var N M : Nat",
        &[],
        &rules,
    );
    let states = Search::new().states(fixture.names.op("at")).goal(is("at(2)")).exhaustive();
    let report = search(&mut fixture, "at(0)", states);
    assert!(matches!(report, SearchReport { stop: Stop::Complete, states: 5, deadlocks: 1, .. }));
    assert_eq!(shown(&fixture, report.witnesses[0].as_ref().unwrap()), ["1 at(1)", "1 at(2)"]);
}

#[test]
fn states_survive_being_stored_as_bytes() {
    let declarations = "sort T; sub Int T; sub String T; op e : -> T; op go went : T -> T;
        op c : T T -> T comm; op l : T T -> T assoc id=e; op m : T T -> T assoc comm; var X : T";
    let mut fixture = Fixture::new(declarations, &[], &["go(X) => went(X)"]);
    let many: Vec<_> = (0..200).map(|n| format!("c({n}, {})", n % 7)).collect();
    let text = format!(
        "l(-5, \"é\", m(e, e, 99999999999999999999, l(1, 2), l(1, 2)), m({}), 300)",
        many.join(", ")
    );
    let expected = fixture.term(&format!("went({text})"));
    let report = search(
        &mut fixture,
        &format!("go({text})"),
        Search::new().goal(|_, term| Ok(*term == expected)),
    );
    assert_eq!(report.witnesses[0].as_ref().unwrap()[0].term, expected);
}

#[test]
fn an_endless_search_reports_what_it_learned() {
    let mut fixture = Fixture::new("op n : Nat -> Nat; var N : Nat", &[], &["n(N) => n(s(N))"]);
    let mut limits = Limits::default();
    limits.states = 100;
    fixture.engine.set_limits(limits);
    let report = search(&mut fixture, "n(0)", Search::new().goal(is("n(7)")).goal(is("n(700)")));
    assert!(matches!(
        report.stop,
        Stop::Error { error: Error::LimitReached { limit: Limit::States(100), .. }, .. }
    ));
    assert_eq!((report.states, report.depth), (100, Some(99)));
    assert_eq!(report.witnesses[0].as_ref().map(Vec::len), Some(7));
}

#[test]
fn an_error_comes_with_the_path_to_it() {
    let mut fixture =
        Fixture::new("op n : Int -> Int; var N : Int", &[], &["n(N) => n(sub(N, div(N, N)))"]);
    let Stop::Error { error, path, .. } = search(&mut fixture, "n(2)", Search::new()).stop else {
        panic!()
    };
    assert_eq!(error.to_string(), "division by zero in `0 / 0`");
    assert_eq!(shown(&fixture, &path), ["0 n(1)", "0 n(0)"]);
}
