//! Random patterns over every mix of axioms and sorts, against the naive matcher.

use crate::fixture::{Fixture, Names};
use crate::generator::{Generator, ZOO, cases};
use crate::naive::{Bindings, Naive, Tree, variables};
use rewrite_core::{Condition, Engine, Expr, Rule, Sort};
use std::collections::BTreeSet;

/// Building an ill-sorted term switches an engine to its slower checks, so each case gets its own.
fn engine_matches(engine: &mut Engine, pattern: &Expr, subject: &Tree) -> Vec<Bindings> {
    let term = engine.term(&subject.expr()).unwrap();
    let found: Vec<_> = engine.matches(pattern, &[], &term).unwrap().map(Result::unwrap).collect();
    let naive = Naive(engine.signature());
    let tree =
        |term| naive.instance(&Tree::of(engine.view(term).unwrap()).expr(), &Bindings::new());
    let names = variables(pattern).into_keys().collect::<Vec<_>>();
    let mut all = Vec::new();
    for substitution in &found {
        assert_eq!(substitution.instance(), &term);
        all.push(
            names
                .iter()
                .map(|name| (name.clone(), tree(substitution.get(name).unwrap())))
                .collect(),
        );
    }
    all
}

#[test]
fn finds_each_matcher_of_the_naive_matcher_once() {
    let names = Names::declare(ZOO);
    let system = names.system();
    let (mut with_none, mut with_several) = (0, 0);
    for seed in cases(2500) {
        let mut generator = Generator::new(&names, system.signature(), seed);
        let pattern = generator.expr(2 + seed as u32 % 2, true);
        let subject = generator.subject(&pattern);
        let expected = Naive(system.signature()).matches(&pattern, &subject);
        let mut found = engine_matches(&mut Engine::new(&system).unwrap(), &pattern, &subject);
        found.sort();
        let [p, s] =
            [pattern, subject.expr()].map(|expr| expr.display(system.signature()).to_string());
        assert_eq!(found, Vec::from_iter(expected), "seed {seed}: {p} against {s}");
        with_none += usize::from(found.is_empty());
        with_several += usize::from(found.len() > 1);
    }
    assert!(with_none > 100 && with_several > 200, "{with_none} and {with_several}");
}

#[test]
fn rules_that_share_a_tree_take_the_naive_steps_in_their_order() {
    let names = Names::declare(ZOO);
    let mut steps = 0;
    for seed in cases(1500) {
        let mut system = names.system();
        let signature = system.signature().clone();
        let (mut generator, naive) = (Generator::new(&names, &signature, seed), Naive(&signature));
        for _ in 0..5 {
            let lhs = generator.expr(2 + seed as u32 % 2, true);
            // Parts of the left side make the engine reuse what it matched.
            let parts: Vec<_> = lhs.subterms().cloned().collect();
            let rng = &mut generator.rng;
            let op = *rng.choice(&generator.ops[..4]).unwrap();
            let count = if signature.decl(op).is_assoc() { 3 } else { 2 };
            let rhs = Expr::app(op, (0..count).map(|_| rng.choice(&parts).unwrap().clone()));
            system.add_rule(Rule::new("random", lhs, rhs));
        }
        let subject = generator.subject(&system.rules()[seed as usize % 5].lhs);
        let mut expected = BTreeSet::new();
        for (index, rule) in system.rules().iter().enumerate() {
            let matches = naive.matches(&rule.lhs, &subject);
            expected.extend(
                matches.iter().map(|bindings| (index, naive.instance(&rule.rhs, bindings))),
            );
        }

        let mut engine = Engine::new(&system).unwrap();
        let term = engine.term(&subject.expr()).unwrap();
        let mut found = Vec::new();
        for step in engine.successors(&term).unwrap() {
            let view = engine.view(&step.term).unwrap();
            let tree = naive.instance(&Tree::of(view).expr(), &Bindings::new());
            assert_eq!(
                signature.sort_name(view.sort()),
                signature.sort_name(naive.sort(&tree)),
                "seed {seed}"
            );
            found.push((step.rule.index(), tree));
        }
        assert!(found.is_sorted_by_key(|(rule, _)| *rule), "seed {seed}");
        found.sort();
        steps += found.len();
        assert_eq!(found, Vec::from_iter(expected), "seed {seed}");
    }
    assert!(steps > 1200, "{steps}");
}

const NUMBERS: &str =
    "sort Bag List; sub Nat Bag; op none : -> Bag; op nil : -> List; op n : Nat -> List;
    op bag : Bag Bag -> Bag assoc comm id=none; op list : List List -> List assoc id=nil;
    var P Q : Bag; var I J : Nat";

#[test]
fn matches_are_found_lazily() {
    let Fixture { names, mut engine } = Fixture::new(NUMBERS, &[], &[]);
    let sixty = engine.term(&Expr::app(names.op("bag"), (0..60).map(Expr::int))).unwrap();
    let splits = engine.matches(&names.expr("bag(P, Q)"), &[], &sixty).unwrap();
    assert_eq!(
        splits.take(100).map(Result::unwrap).collect::<std::collections::HashSet<_>>().len(),
        100
    );
}

#[test]
fn conditions_filter_matches_and_bind_variables() {
    let mut fixture = Fixture::new(NUMBERS, &[], &[]);
    let (term, names) = (fixture.term("bag(1, 2, 5)"), fixture.names.clone());
    let conditions = [
        Condition::Matches(names.expr("s(s(J))"), names.expr("I")),
        Condition::HasSort(names.expr("sub(J, 1)"), Sort::NAT),
    ];
    let matches = fixture.engine.matches(&names.expr("bag(I, P)"), &conditions, &term).unwrap();
    let found: Vec<_> = matches.map(Result::unwrap).collect();
    let values: Vec<_> =
        found.iter().flat_map(|m| m.iter()).map(|(_, term)| fixture.show(term)).collect();
    assert_eq!(values, ["5", "bag(1, 2)", "3"]);
}

#[test]
fn a_pattern_can_match_part_of_a_list() {
    let mut fixture = Fixture::new(NUMBERS, &[], &[]);
    let (term, pattern) =
        (fixture.term("list(n(1), n(2), n(3))"), fixture.names.expr("list(n(I), n(J))"));
    assert_eq!(fixture.engine.matches(&pattern, &[], &term).unwrap().count(), 0);
    let parts: Vec<_> =
        fixture.engine.matches_part(&pattern, &[], &term).unwrap().map(Result::unwrap).collect();
    let parts: Vec<_> = parts.iter().map(|part| fixture.show(part.instance())).collect();
    assert_eq!(parts, ["list(n(1), n(2))", "list(n(2), n(3))"]);
}
