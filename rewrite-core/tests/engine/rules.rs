use crate::fixture::{Fixture, Names};
use rewrite_core::{Condition, Run};
use std::collections::BTreeSet;

const DECLARATIONS: &str = "sort T; sub Nat T; op a b c d none nil : -> T; op f : T -> T; op ice : T T -> T frozen;
    op g : T T -> T; op both : T T -> T comm; op bag : T T -> T assoc comm id=none; op list : T T -> T assoc id=nil;
    var X Y : T; var N M : Nat";

fn anywhere(equations: &[&str], rules: &[&str]) -> Fixture {
    let names = Names::declare(DECLARATIONS);
    names.load(equations, rules.iter().map(|text| names.rule(text).anywhere()))
}

#[test]
fn a_topmost_rule_leaves_subterms_and_parts_alone() {
    let mut fixture = Fixture::new(DECLARATIONS, &[], &["a => b", "bag(a, b) => c", "N => d"]);
    assert_eq!(fixture.successors("a"), ["b"]);
    for text in ["f(a)", "bag(a, b, d)", "true"] {
        assert_eq!(fixture.successors(text), [""; 0]);
    }
}

#[test]
fn a_rule_for_one_kind_ignores_terms_of_another() {
    let mut fixture =
        Fixture::new(DECLARATIONS, &[], &["bag(X, Y) => a", "list(X, Y) => a", "X => a"]);
    assert_eq!(fixture.successors("true"), [""; 0]);
}

#[test]
fn other_rules_apply_at_every_position_that_is_not_frozen() {
    let mut fixture = anywhere(&["f(b) = c"], &["a => b"]);
    assert_eq!(fixture.successors("g(f(a), ice(a, a))"), ["g(c, ice(a, a))", "g(f(a), ice(a, b))"]);
    assert_eq!(
        fixture.successors("bag(a, a, both(a, c))"),
        ["bag(a, b, both(a, c))", "bag(a, a, both(b, c))"]
    );
    assert_eq!(fixture.successors("list(a, c, a)"), ["list(b, c, a)", "list(a, c, b)"]);
}

#[test]
fn other_rules_apply_to_parts_of_lists_and_multisets() {
    let mut fixture = anywhere(&[], &["bag(N, M) => add(N, M)", "list(a, b) => nil"]);
    assert_eq!(
        fixture.successors("f(bag(1, 2, 4))"),
        ["f(bag(3, 4))", "f(bag(2, 5))", "f(bag(1, 6))"]
    );
    assert_eq!(fixture.normal_forms("list(a, a, b, b, c, a, b, bag(1, 2))"), ["list(c, 3)"]);
    assert_eq!(
        anywhere(&[], &["bag(a, X) => f(X)"]).successors("bag(a, b)"),
        ["f(b)", "bag(b, f(none))"]
    );
}

#[test]
fn a_fair_run_lets_rules_take_turns_from_the_top() {
    let mut fixture = anywhere(&[], &["g(N, M) => g(s(N), M)", "g(N, M) => g(N, s(M))"]);
    let start = fixture.term("ice(a, list(f(g(0, 0)), g(0, 0)))");
    for (run, expected) in [(Run::new(), "g(5, 0)"), (Run::new().fair(), "g(3, 2)")] {
        let end = fixture.engine.run_with(&start, run.at_most(5)).unwrap();
        assert_eq!(fixture.show(&end), format!("ice(a, list(f(g(0, 0)), {expected}))"));
    }
}

#[test]
fn a_condition_can_ask_what_a_term_rewrites_to() {
    let names = Names::declare(DECLARATIONS);
    let reaches = Condition::Rewrites(names.expr("X"), names.expr("g(Y, Y)"));
    let rules = ["a => g(a, b)", "a => b", "b => a", "b => g(c, c)", "g(c, c) => g(d, d)"]
        .map(|t| names.rule(t));
    let mut fixture =
        names.load(&[], rules.into_iter().chain([names.rule("f(X) => Y").when(reaches)]));
    assert_eq!(fixture.successors("f(a)"), ["c", "d"]);
    assert_eq!(fixture.successors("f(c)"), [""; 0]);
}

#[test]
fn rewrites_in_conditions_nest_deeply() {
    let names = Names::declare(DECLARATIONS);
    let inner = Condition::Rewrites(names.expr("f(N)"), names.expr("M"));
    let mut fixture =
        names.load(&[], [names.rule("f(0) => 0"), names.rule("f(s(N)) => add(M, 2)").when(inner)]);
    assert_eq!(fixture.normal_forms("f(20000)"), ["40000"]);
}

#[test]
fn normal_forms_are_found_past_circles_and_where_paths_meet() {
    let mut fixture = Fixture::new(
        DECLARATIONS,
        &[],
        &["a => b", "b => a", "b => c", "f(N) => f(rem(s(N), 3000))"],
    );
    assert_eq!(fixture.normal_forms("a"), ["c"]);
    assert_eq!(fixture.normal_forms("f(0)"), [""; 0]);
    let mut fixture = Fixture::new(DECLARATIONS, &[], &["g(bag(N, X), M) => g(X, add(N, M))"]);
    assert_eq!(
        fixture.normal_forms("g(bag(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13), 0)"),
        ["g(none, 91)"]
    );
}

#[test]
fn promises_spare_the_other_matches_and_the_condition() {
    let names = Names::declare(DECLARATIONS);
    let mut system = names.system();
    let take = system.add_rule(names.rule("g(bag(N, X), Y) => g(X, list(Y, N))").any_match());
    system.add_rule(names.rule("g(X, Y) => Y if eq(div(1, 0), 0)").complement_of(take));
    let mut fixture = Fixture { engine: rewrite_core::Engine::new(&system).unwrap(), names };
    assert_eq!(fixture.normal_forms("g(bag(2, 1, 3), nil)"), ["list(1, 2, 3)"]);
    assert_eq!(fixture.successors("g(bag(2, 1), nil)"), ["g(2, 1)", "g(1, 2)"]);
}

#[test]
fn a_promise_on_some_variables_leaves_the_choice_of_the_others() {
    let names = Names::declare(DECLARATIONS);
    let rule = names.rule("g(bag(f(N), ice(N, M), X), Y) => g(X, list(Y, M))");
    let engine = |variable| {
        let mut system = names.system();
        system.add_rule(rule.clone().any_match_of([names.expr(variable)]));
        rewrite_core::Engine::new(&system)
    };
    for wrong in ["f(M)", "a"] {
        assert!(matches!(engine(wrong), Err(rewrite_core::Error::Malformed { .. })), "{wrong}");
    }
    let mut fixture = Fixture { engine: engine("N").unwrap(), names };
    let start = "g(bag(f(1), f(2), ice(1, 3), ice(1, 4), ice(2, 5)), nil)";
    // Often enough for the rule to be fused on the way.
    for _ in 0..1000 {
        let ends = ["g(ice(1, 3), list(4, 5))", "g(ice(1, 4), list(3, 5))"].map(String::from);
        assert_eq!(BTreeSet::from_iter(fixture.normal_forms(start)), ends.into());
    }
    assert_eq!(fixture.successors(start).len(), 3);
}

#[test]
fn a_run_shows_every_step() {
    let mut fixture = Fixture::new(DECLARATIONS, &[], &["f(0) => a", "f(s(N)) => f(N)"]);
    let (start, mut seen) = (fixture.term("f(2)"), Vec::new());
    let run = Run::new().observe(|rule, term| seen.push(format!("{}: {term}", rule.index())));
    let end = fixture.engine.run_with(&start, run).unwrap();
    assert_eq!(seen, ["1: f(1)", "1: f(0)", "0: a"]);
    assert_eq!(fixture.engine.step(&end), Ok(None));
    assert_eq!(fixture.engine.can_end_at(&start, &end), Ok(true));
    assert_eq!(fixture.engine.can_end_at(&start, &start), Ok(false));
}

#[test]
fn seeded_runs_repeat_and_reach_every_result() {
    let rules = [
        "f(bag(N, X)) => N",
        "f(bag(X, Y)) => ice(X, a)",
        "f(list(X, Y)) => ice(X, b)",
        "f(both(X, Y)) => ice(X, c)",
    ];
    let mut fixture = Fixture::new(DECLARATIONS, &[], &rules);
    for text in ["f(bag(1, 2, 3))", "f(list(a, b, c))", "f(both(a, b))"] {
        let start = fixture.term(text);
        let mut end = |seed| {
            let end = fixture.engine.run_with(&start, Run::new().seed(seed)).unwrap();
            fixture.show(&end)
        };
        let ends: Vec<_> = (0..300).map(&mut end).collect();
        assert_eq!(ends, (0..300).map(end).collect::<Vec<_>>());
        assert_eq!(BTreeSet::from_iter(ends), BTreeSet::from_iter(fixture.normal_forms(text)));
    }
}
