//! An engine fuses its rules once it has applied them often. That must change no result.

use crate::fixture::{Fixture, Names};
use crate::generator::{Generator, ZOO, cases};
use crate::naive::variables;
use rewrite_core::{Engine, Expr, Op, Rule, Search, System, Term};
use std::collections::HashSet;

const STAGES: [&str; 5] = ["t0", "t1", "t2", "t3", "done"];
/// More steps than an engine takes before it first fuses.
const WARM_UP: usize = 2100;

/// Rules that lead from each stage to later ones, or use up fuel within one.
fn random_system(names: &Names, generator: &mut Generator) -> System {
    let mut system = names.system();
    let all_variables = generator.variables.clone();
    for (stage, name) in STAGES.iter().enumerate().take(4).flat_map(|stage| [stage; 2]) {
        generator.variables.clone_from(&all_variables);
        let depth = generator.rng.u32(..3);
        let pattern = generator.expr(depth, true);
        generator.variables.retain(|variable| pattern.subterms().any(|part| part == variable));
        let has_variables = !variables(&pattern).is_empty();
        let depth = generator.rng.u32(..3);
        let mut result = generator.expr(depth, has_variables);
        if generator.rng.u8(..5) == 0 {
            result = Expr::app(names.op("peel"), [result]);
        }
        let next = generator.rng.usize(stage..(stage + 3).min(STAGES.len()));
        let fuel = names.expr(if next == stage { "s(N)" } else { "N" });
        let lhs = Expr::app(names.op(name), [fuel, pattern]);
        let mut rule =
            Rule::new(name, lhs, Expr::app(names.op(STAGES[next]), [names.expr("N"), result]));
        if generator.rng.u8(..4) == 0 {
            rule = rule.when(Expr::app(
                Op::NE,
                [generator.expr(0, has_variables), generator.expr(0, false)],
            ));
        }
        system.add_rule(rule);
    }
    system.add_equation(names.equation("peel(f(T)) = T"));
    system
}

/// The ends of all paths by single steps, and how many terms lie on them. None if there are many.
fn ends_by_steps(engine: &mut Engine, start: &Term) -> Option<(HashSet<Term>, usize)> {
    let (mut ends, mut seen, mut pending) = (HashSet::new(), HashSet::new(), vec![start.clone()]);
    while let Some(term) = pending.pop() {
        if seen.len() > 60 || engine.view(&term).unwrap().size() > 24 {
            return None;
        }
        if seen.insert(term.clone()) {
            let steps = engine.successors(&term).unwrap();
            ends.extend(steps.is_empty().then_some(term));
            pending.extend(steps.into_iter().map(|step| step.term));
        }
    }
    Some((ends, seen.len()))
}

#[test]
fn random_systems_give_the_results_of_single_steps() {
    let declarations =
        "sort S; op t0 t1 t2 t3 done : Nat Top -> S; op peel : Top -> Ne; var N : Nat; var T : Top";
    let names = Names::declare(&format!("{ZOO}; {declarations}"));
    let (signature, done) = (names.system().signature().clone(), names.op("done"));
    let (mut long_paths, mut fused) = (0, 0);
    for seed in cases(150) {
        let mut generator = Generator::new(&names, &signature, seed);
        let system = random_system(&names, &mut generator);
        let mut engine = Engine::new(&system).unwrap();
        let mut expected = Vec::new();
        for _ in 0..6 {
            let start = Expr::app(names.op("t0"), [Expr::int(2), generator.expr(2, false)]);
            let start = engine.term(&start).unwrap();
            let Some((ends, terms)) = ends_by_steps(&mut engine, &start) else { continue };
            let steps = std::iter::successors(Some(start.clone()), |term| {
                Some(engine.step(term).unwrap()?.term)
            });
            expected.push((start, ends, steps.last().unwrap(), terms));
            long_paths += usize::from(terms > 3);
        }
        let steps_in_a_round: usize = expected.iter().map(|case| case.3).sum();
        for (start, ends, first_end, _) in
            expected.iter().cycle().take(expected.len() * (2 + WARM_UP / steps_in_a_round.max(1)))
        {
            assert_eq!(
                &HashSet::from_iter(engine.normal_forms(start).unwrap().terms),
                ends,
                "seed {seed}"
            );
            assert_eq!(&engine.run(start).unwrap(), first_end, "seed {seed}");
            let finished =
                ends.iter().filter(|end| engine.view(end).unwrap().op() == Some(done)).count();
            assert_eq!(
                engine.search(start, &Search::new().states(done)).unwrap().states,
                1 + finished,
                "seed {seed}"
            );
        }
        fused += usize::from(engine.shortcuts().fused_steps > 0);
    }
    assert!(long_paths > 100 && fused > 50, "{long_paths} long paths, {fused} systems fused");
}

#[test]
fn a_fused_step_reports_the_error_of_a_term_that_it_skips() {
    let rules = ["go(s(N)) => skip(N, div(1, N))", "skip(N, M) => go(N)"];
    let mut fixture = Fixture::new(
        "sort S; op go : Nat -> S; op skip : Nat Nat -> S; var N M : Nat",
        &[],
        &rules,
    );
    let start = fixture.term("go(10000)");
    let error = fixture.engine.run(&start).unwrap_err();
    assert_eq!(
        (error.to_string().as_str(), error.span()),
        ("division by zero in `1 / 0`", Some((8..17).into()))
    );
}

#[test]
fn fused_steps_count_as_one_but_an_observer_sees_each() {
    let rules = ["a(s(N)) => b(N)", "b(N) => c(N)", "c(N) => a(N)"];
    let mut fixture = Fixture::new("sort S; op a b c : Nat -> S; var N : Nat", &[], &rules);
    let (start, mut limits, mut seen) = (fixture.term("a(10000)"), fixture.engine.limits(), 0);
    limits.steps = 15_000;
    fixture.engine.set_limits(limits);
    assert_eq!(fixture.engine.run(&start), Ok(fixture.term("a(0)")));
    let start = fixture.term("a(1000)");
    fixture.engine.run_with(&start, rewrite_core::Run::new().observe(|_, _| seen += 1)).unwrap();
    assert_eq!(seen, 3000);
}
