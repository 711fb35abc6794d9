//! An equation that matches a call in several ways takes the same match every time.

use crate::fixture::Fixture;
use crate::fixture::Names;
use crate::generator::{Generator, ZOO, cases};
use rewrite_core::{Engine, Equation, Expr, Rule, Run};
use std::collections::BTreeSet;

#[test]
fn a_seed_shuffles_the_matches_of_rules_but_not_those_of_equations() {
    let names = Names::declare(&format!(
        "{ZOO}; sort S; op ask told : Top -> S; op pick : Top -> Top; var T : Top"
    ));
    let (signature, mut ambiguous) = (names.system().signature().clone(), 0);
    for seed in cases(600) {
        let mut generator = Generator::new(&names, &signature, seed);
        let pattern = generator.expr(2, true);
        let is_used = |variable: &&Expr| pattern.subterms().any(|part| part == *variable);
        let Some(variable) = generator.variables.iter().find(is_used).cloned() else { continue };
        let [pick, ask, told] = ["pick", "ask", "told"].map(|name| names.op(name));
        let start = Expr::app(ask, [generator.subject(&pattern).expr()]);

        let (mut by_equation, mut by_rule) = (names.system(), names.system());
        by_equation.add_equation(Equation::new(Expr::app(pick, [pattern.clone()]), &variable));
        by_equation.add_rule(names.rule("ask(T) => told(pick(T))"));
        by_rule.add_rule(Rule::new("", Expr::app(ask, [pattern]), Expr::app(told, [variable])));
        let [by_equation, by_rule] = [by_equation, by_rule].map(|system| {
            let mut engine = Engine::new(&system).unwrap();
            let start = engine.term(&start).unwrap();
            let runs = (0..8).map(|seed| Run::new().seed(seed)).chain([Run::new()]);
            let ends: Vec<_> = runs.map(|run| engine.run_with(&start, run).unwrap()).collect();
            ends.iter().map(|end| engine.view(end).unwrap().to_string()).collect::<BTreeSet<_>>()
        });
        assert_eq!(by_equation.len(), 1, "seed {seed}: {by_equation:?}");
        ambiguous += usize::from(by_rule.len() > 1);
    }
    assert!(ambiguous > 30, "{ambiguous}");
}

/// Elements that are added to a large multiset are stored apart from the others for a while.
#[test]
fn the_first_match_in_a_large_multiset_does_not_depend_on_how_it_was_built() {
    let declarations = "sort Bag; op none : -> Bag; op e : Nat -> Bag;
        op o : Bag Bag -> Bag assoc comm id=none; op evens : Nat -> Bag;
        op above digits : Bag Nat -> Nat; var B : Bag; var N M : Nat";
    let equations = [
        "evens(0) = none",
        "evens(s(N)) = o(e(mul(2, s(N))), evens(N))",
        "above(o(e(N), B), M) = N if gt(N, M)",
        "digits(o(e(N), B), s(M)) = add(mul(10, digits(B, M)), N)",
        "digits(B, 0) = 0",
    ];
    let mut fixture = Fixture::new(declarations, &equations, &[]);
    let bag = "o(evens(100), e(1), e(5), e(151), e(999))";
    for (floor, first) in [(0, "1"), (1, "2"), (4, "5"), (150, "151"), (200, "999")] {
        assert_eq!(fixture.reduce(&format!("above({bag}, {floor})")), first);
    }
    assert_eq!(fixture.reduce(&format!("digits({bag}, 6)")), "865421");
}
