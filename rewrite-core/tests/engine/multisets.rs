//! Large multisets, with their overlays, indexes and cursors, against plain maps.

use crate::fixture::{Fixture, Names};
use fastrand::Rng;
use rewrite_core::{Expr, Limits, Op, Run, TermRef};
use std::collections::{BTreeMap, BTreeSet};

const DECLARATIONS: &str = "sort Fact Some Bag State Log; sub Fact Some; sub Some Bag;
    op none : -> Bag; op p q : Nat Nat -> Fact; op e : Nat Nat -> Fact comm;
    op o : Bag Bag -> Bag assoc comm id=none; op o : Some Bag -> Some;
    op st : Bag Bag Nat -> State; var F G : Bag; var X Y Z N : Nat";

type Fact = (Op, u64, u64);
type Selection<'a> = &'a dyn Fn(&Fact) -> bool;
type Model = BTreeMap<Fact, u64>;

fn random_model(names: &Names, rng: &mut Rng, facts: usize, values: u64) -> Model {
    let mut model = Model::new();
    for _ in 0..facts {
        let op = names.op(rng.choice(["p", "p", "q", "e"]).unwrap());
        let (a, b) = (rng.u64(..values), rng.u64(..values));
        *model
            .entry(if op == names.op("e") { (op, a.min(b), a.max(b)) } else { (op, a, b) })
            .or_default() += 1;
    }
    model
}

fn bag_expr(names: &Names, model: &Model) -> Expr {
    let copies = model.iter().flat_map(|(&fact, &count)| (0..count).map(move |_| fact));
    Expr::app(names.op("o"), copies.map(|(op, a, b)| Expr::app(op, [Expr::int(a), Expr::int(b)])))
}

fn read(names: &Names, bag: TermRef) -> Model {
    let fact = |term: TermRef| {
        let mut args = term.args().map(|arg| u64::try_from(arg.as_int().unwrap()).unwrap());
        (term.op().unwrap(), args.next().unwrap(), args.next().unwrap())
    };
    let entries: Vec<_> =
        bag.elements(names.op("o")).map(|(term, count)| (fact(term), count)).collect();
    assert!(entries.is_sorted_by(|a, b| a.0 < b.0), "the elements are distinct and in order");
    entries.into_iter().collect()
}

/// Runs the rules with the engine's own representation kept from step to step.
fn run(rules: &[&str], model: &Model, seed: Option<u64>) -> [Model; 2] {
    let Fixture { names, mut engine } = Fixture::new(DECLARATIONS, &[], rules);
    let start =
        Expr::app(names.op("st"), [bag_expr(&names, model), names.expr("none"), Expr::int(0)]);
    let start = engine.term(&start).unwrap();
    let end = engine.run_with(&start, seed.into_iter().fold(Run::new(), Run::seed)).unwrap();
    let mut bags = engine.view(&end).unwrap().args().map(|bag| read(&names, bag));
    [bags.next().unwrap(), bags.next().unwrap()]
}

#[test]
fn a_loop_takes_exactly_the_matching_elements() {
    let names = Names::declare(DECLARATIONS);
    let (p, e) = (names.op("p"), names.op("e"));
    let cases: [(&str, Selection); 4] = [
        ("p(X, X)", &|&(op, a, b)| op == p && a == b),
        ("p(X, 3)", &|&(op, _, b)| op == p && b == 3),
        ("p(s(s(X)), Y)", &|&(op, a, _)| op == p && a >= 2),
        ("e(X, 3)", &|&(op, a, b)| op == e && (a == 3 || b == 3)),
    ];
    for seed in 0..12 {
        let model = random_model(&names, &mut Rng::with_seed(seed), 150 << (seed % 4), 20);
        for (pattern, matches) in cases {
            let rule = format!("st(o(F, {pattern}), G, N) => st(F, o(G, {pattern}), N)");
            let (taken, left) =
                model.iter().map(|(&f, &n)| (f, n)).partition(|(fact, _)| matches(fact));
            assert_eq!(
                run(&[&rule], &model, (seed % 3 == 0).then_some(seed)),
                [left, taken],
                "{pattern}, seed {seed}"
            );
        }
    }
}

#[test]
fn a_join_ends_only_when_no_pair_is_left() {
    let names = Names::declare(DECLARATIONS);
    let (p, q) = (names.op("p"), names.op("q"));
    let rule = "st(o(F, p(X, Y), q(Y, Z)), G, N) => st(F, o(G, p(X, Y), q(Y, Z)), N)";
    for seed in 0..20 {
        let model = random_model(&names, &mut Rng::with_seed(seed), 900, 150);
        let [left, mut taken] = run(&[rule], &model, (seed % 3 == 0).then_some(seed));
        let ends: BTreeSet<_> = left.keys().filter(|fact| fact.0 == p).map(|fact| fact.2).collect();
        assert!(!left.keys().any(|fact| fact.0 == q && ends.contains(&fact.1)), "seed {seed}");
        assert!(taken.len() > 100);
        left.into_iter().for_each(|(fact, count)| *taken.entry(fact).or_default() += count);
        assert_eq!(taken, model, "seed {seed}");
    }
}

#[test]
fn a_commutative_element_is_found_by_either_argument() {
    let names = Names::declare(DECLARATIONS);
    let (p, e) = (names.op("p"), names.op("e"));
    let rule = "st(o(F, p(X, Y), e(Y, Z)), G, N) => st(o(F, p(X, Y)), o(G, e(Y, Z)), N)";
    for seed in 0..8 {
        let model = random_model(&names, &mut Rng::with_seed(seed), 600, 400);
        let ends: BTreeSet<_> =
            model.keys().filter(|fact| fact.0 == p).map(|fact| fact.2).collect();
        let is_joined =
            |&((op, a, b), _): &(Fact, u64)| op == e && (ends.contains(&a) || ends.contains(&b));
        let (taken, left) = model.clone().into_iter().partition(is_joined);
        assert_eq!(run(&[rule], &model, None), [left, taken], "seed {seed}");
    }
}

/// Elements come back and new ones arrive behind the place where the last match was found.
#[test]
fn additions_are_seen_wherever_they_land() {
    let names = Names::declare(DECLARATIONS);
    let (p, q) = (names.op("p"), names.op("q"));
    let rules = [
        "st(o(F, p(X, 0)), G, N) => st(F, o(G, p(X, 0)), N)",
        "st(o(F, p(X, s(Y))), G, N) => st(o(F, p(div(X, 2), Y), q(X, Y)), G, N)",
    ];
    for seed in 0..12 {
        let model = random_model(&names, &mut Rng::with_seed(seed), 100 << (seed % 4), 12 + seed);
        let (mut left, mut taken) = (Model::new(), Model::new());
        for (&(op, mut x, y), &count) in &model {
            if op != p {
                *left.entry((op, x, y)).or_default() += count;
                continue;
            }
            for y in (0..y).rev() {
                *left.entry((q, x, y)).or_default() += count;
                x /= 2;
            }
            *taken.entry((p, x, 0)).or_default() += count;
        }
        assert_eq!(
            run(&rules, &model, (seed % 3 == 0).then_some(seed)),
            [left, taken],
            "seed {seed}"
        );
    }
}

/// The limit is on the work in one step, so a step that rescanned the multiset would exceed it.
#[test]
fn a_step_does_not_rescan_what_earlier_steps_passed() {
    let Fixture { names, mut engine } = Fixture::new(
        DECLARATIONS,
        &[],
        &["st(o(F, p(X, Y), q(Y, Z)), G, N) => st(o(F, q(Y, Z)), G, s(N))"],
    );
    let (p, q) = (names.op("p"), names.op("q"));
    let facts = (0..20_000).flat_map(|n| [((p, n, n), 1), ((q, 2 * n, 0), 1)]).collect();
    let start =
        Expr::app(names.op("st"), [bag_expr(&names, &facts), names.expr("none"), Expr::int(0)]);
    let start = engine.term(&start).unwrap();
    let mut limits = Limits::default();
    limits.rewrites = 8000;
    engine.collect_garbage();
    engine.set_limits(limits);
    let end = engine.run(&start).unwrap();
    assert_eq!(engine.view(&end).unwrap().args().nth(2).unwrap().to_string(), "10000");
}

#[test]
fn copies_are_counted_rather_than_stored() {
    let mut fixture =
        Fixture::new(DECLARATIONS, &[], &["st(o(F, p(X, Y), p(X, Y)), G, 0) => st(F, G, 1)"]);
    let (fact, none, zero) = (fixture.term("p(1, 2)"), fixture.term("none"), fixture.term("0"));
    let Fixture { names, mut engine } = fixture;
    let bag = engine.multiset(names.op("o"), [(&fact, 1_000_000_000_000)]).unwrap();
    let start = engine.apply(names.op("st"), [&bag, &none, &zero]).unwrap();
    let end = engine.run(&start).unwrap();
    let left = read(&names, engine.view(&end).unwrap().args().next().unwrap());
    assert_eq!(left, Model::from([((names.op("p"), 1, 2), 999_999_999_998)]));
}
