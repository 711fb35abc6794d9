use crate::fixture::Fixture;
use rewrite_core::{Error, Limit, Limits};

const DECLARATIONS: &str = "sort T; sub Int T; sub String T; op f : T -> T; op w : T -> T;
    op list : T T -> T assoc; op bag : T T -> T assoc comm; var X : T; var N : Int; var S : String";

fn limited(equations: &[&str], rules: &[&str], change: impl FnOnce(&mut Limits)) -> Fixture {
    let (mut fixture, mut limits) =
        (Fixture::new(DECLARATIONS, equations, rules), Limits::default());
    change(&mut limits);
    fixture.engine.set_limits(limits);
    fixture
}

fn limit(error: Error) -> Limit {
    let Error::LimitReached { limit, .. } = error else { panic!("{error}") };
    limit
}

#[test]
fn endless_equations_meet_the_limit_and_the_engine_goes_on() {
    let mut fixture = limited(&["f(N) = f(add(N, 1))"], &[], |limits| limits.rewrites = 10_000);
    assert_eq!(limit(fixture.error("f(0)")), Limit::Rewrites(10_000));
    assert_eq!(fixture.reduce("w(add(1, 2))"), "w(3)");
}

#[test]
fn endless_recursion_and_growth_meet_the_memory_limit() {
    for equation in ["f(X) = w(f(X))", "f(X) = f(w(X))", "f(X) = f(bag(w(X), 1))"] {
        let mut fixture = limited(&[equation], &[], |limits| limits.memory = 8 << 20);
        assert_eq!(limit(fixture.error("f(0)")), Limit::Memory(8 << 20), "{equation}");
    }
}

#[test]
fn values_that_double_meet_a_size_limit() {
    for (equation, start, message) in [
        ("f(X) = f(list(X, X))", "f(1)", "more than 100,000,000 elements"),
        ("f(X) = f(bag(X, X))", "f(1)", "more than 10^18 copies"),
        ("f(S) = f(concat(S, S))", "f(\"ab\")", "longer than 256 MiB"),
        ("f(N) = f(mul(N, N))", "f(2)", "more than five million digits"),
    ] {
        let error = limited(&[equation], &[], |_| ()).error(start).to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn endless_rules_meet_the_step_limit() {
    let mut fixture =
        limited(&[], &["f(N) => f(add(N, 1))", "f(3) => 0"], |limits| limits.steps = 500);
    let start = fixture.term("f(0)");
    assert_eq!(limit(fixture.engine.run(&start).unwrap_err()), Limit::Steps(500));
    assert_eq!(
        limit(fixture.engine.normal_forms(&start).unwrap().interrupted.unwrap()),
        Limit::Steps(500)
    );
}

#[test]
fn too_many_normal_forms_are_given_in_part() {
    let mut fixture =
        limited(&[], &["f(N) => N", "f(N) => f(add(N, 1))"], |limits| limits.states = 10);
    let start = fixture.term("f(0)");
    let found = fixture.engine.normal_forms(&start).unwrap();
    assert_eq!((found.terms.len(), found.interrupted.map(limit)), (10, Some(Limit::States(10))));
}

#[test]
fn another_thread_can_cancel() {
    let mut fixture = limited(&[], &["f(N) => f(add(N, 1))"], |limits| limits.steps = u64::MAX);
    let (start, monitor) = (fixture.term("f(0)"), fixture.engine.monitor());
    let running = std::thread::spawn(move || fixture.engine.run(&start));
    while monitor.steps() == 0 {
        std::thread::yield_now();
    }
    monitor.cancel();
    assert_eq!(running.join().unwrap(), Err(Error::Cancelled));
}

#[test]
fn memory_follows_live_terms_and_not_steps() {
    let rule = "bag(w(s(N)), f(X)) => bag(w(N), f(w(w(N))))";
    let mut fixture = limited(&[], &[rule], |limits| limits.memory = 6 << 20);
    let start = fixture.term("bag(w(300000), f(0))");
    let end = fixture.engine.run(&start).unwrap();
    assert_eq!(fixture.show(&end), "bag(f(w(w(0))), w(0))");
    assert_eq!(fixture.engine.collect_garbage(), 7);
    drop(start);
    assert_eq!(fixture.engine.collect_garbage(), 4);
    assert_eq!(fixture.show(&end), "bag(f(w(w(0))), w(0))");
}
