//! The state space: edges come one at a time, with the engine free in between.

use crate::fixture::{Fixture, Names};
use crate::generator::{Generator, ZOO, cases};
use rewrite_core::{
    Condition, Engine, Error, Expr, Limit, Limits, Rule, State, StateSpace, Symmetry, Visited,
};
use std::collections::HashSet;

#[test]
fn a_state_may_have_infinitely_many_edges() {
    let names = Names::declare("sort S; op any : -> S; op count got : Nat -> S; var N : Nat");
    let counts = Condition::Rewrites(names.expr("count(0)"), names.expr("count(N)"));
    let rules = [names.rule("count(N) => count(s(N))"), names.rule("any => got(N)").when(counts)];
    let mut fixture = names.load(&[], rules);
    let start = fixture.term("any");
    let (state, mut space) = (fixture.engine.encode(&start).unwrap(), StateSpace::new());
    let mut edges = space.edges(&mut fixture.engine, &state);
    for number in 0..50 {
        let term = edges.next_edge().unwrap().unwrap().term().unwrap();
        edges.engine().collect_garbage();
        assert_eq!(edges.engine().view(&term).unwrap().to_string(), format!("got({number})"));
    }
}

/// The rules have a rewrite as a condition, or else one is the complement of another.
#[test]
fn other_work_between_two_edges_changes_none_of_them() {
    let names = Names::declare(&format!("{ZOO}; var T U : Top"));
    let (signature, mut with_several) = (names.system().signature().clone(), 0);
    for seed in cases(400) {
        let (mut generator, mut system) =
            (Generator::new(&names, &signature, seed), names.system());
        let pattern = generator.expr(2, true);
        let result = pattern.subterms().last().unwrap().clone();
        let wrapped = |term: &Expr| Expr::app(names.op("g"), [term.clone(), names.expr("b")]);
        let rule = Rule::new("", wrapped(&pattern), result);
        let start = wrapped(&generator.subject(&pattern).expr());
        let start = if seed % 2 == 0 {
            let first = system.add_rule(rule);
            system.add_rule(names.rule("g(T, U) => h(a)").complement_of(first));
            start
        } else {
            let reaches = Condition::Rewrites(names.expr("T"), names.expr("U"));
            system.add_rule(rule.anywhere());
            system.add_rule(names.rule("g(T, a2) => g(U, z)").when(reaches));
            Expr::app(names.op("g"), [start, names.expr("a2")])
        };
        let mut engine = Engine::new(&system).unwrap();
        let start = engine.term(&start).unwrap();
        let expected = engine.successors(&start).unwrap();

        let (state, mut space, mut found) =
            (engine.encode(&start).unwrap(), StateSpace::new(), Vec::new());
        let mut edges = space.edges(&mut engine, &state);
        while let Some(mut edge) = edges.next_edge().unwrap() {
            let step = (edge.rule(), edge.term().unwrap());
            edges.engine().successors(&step.1).unwrap();
            edges.engine().collect_garbage();
            found.extend((!found.contains(&step)).then_some(step));
        }
        let expected: Vec<_> = expected.into_iter().map(|step| (step.rule, step.term)).collect();
        assert_eq!(found, expected, "seed {seed}");
        let rules: HashSet<_> = found.iter().map(|step| step.0).collect();
        assert!(seed % 2 == 1 || rules.len() < 2, "seed {seed}: a rule and its complement");
        with_several += usize::from(found.len() > 2);
    }
    assert!(with_several > 50, "{with_several}");
}

#[test]
fn renamed_states_share_a_key_but_keep_their_names() {
    let declarations = "sort P S; op a b : -> P; op go : -> S; op at : P -> S";
    let Fixture { names, mut engine } =
        Fixture::new(declarations, &[], &["go => at(a)", "go => at(b)"]);
    let symmetry = Symmetry::new().interchangeable([names.op("a"), names.op("b")]);
    let mut space = StateSpace::new().symmetry(&mut engine, &symmetry).unwrap();
    let start = engine.term(&names.expr("go")).unwrap();
    let mut visited = Visited::new(space.key(&mut engine, &start).unwrap());
    let (start, mut found) = (engine.encode(&start).unwrap(), Vec::new());
    let mut edges = space.edges(&mut engine, &start);
    while let Some(mut edge) = edges.next_edge().unwrap() {
        let number = visited.insert(edge.key(), 0, edge.rule(), Limits::default()).unwrap();
        found.push((number, edge.state().unwrap().as_bytes().to_vec()));
    }

    let mut other = names.load(&[], []);
    let mut show = |(number, bytes)| {
        let term = other.engine.decode(&State::from_bytes(bytes)).unwrap();
        format!("{number:?} {}", other.show(&term))
    };
    let found: Vec<_> = found.into_iter().map(&mut show).collect();
    assert_eq!(found, ["(1, true) at(a)", "(1, false) at(b)"]);
    assert_eq!(visited.route(1).iter().map(|step| step.1).collect::<Vec<_>>(), [1]);

    let (rule, mut limits) = (visited.origin(1).unwrap().1, Limits::default());
    limits.states = 2;
    assert_eq!(visited.insert(b"new", 1, rule, limits), Err(Error::from(Limit::States(2))));
}
