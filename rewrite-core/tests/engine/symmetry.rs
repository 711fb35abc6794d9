//! Canonical forms, with a search through all renamings as the oracle.

use crate::fixture::{Fixture, Names};
use fastrand::Rng;
use rewrite_core::{CanonicalForm, Error, Expr, ExprKind, Symmetry, Term};
use std::collections::HashMap;

/// `a`, `b` and `v(n)` are one class, in which `v(99)` is fixed; `w(n)` is another.
struct Terms {
    fixture: Fixture,
    symmetry: Symmetry,
}

const MOVABLE: [&str; 6] = ["a", "b", "v(0)", "v(1)", "w(0)", "w(1)"];

impl Terms {
    fn new() -> Terms {
        let names = Names::declare(
            "sort T; sub Nat T; op a b k nil : -> T; op v w : Nat -> T; op f : T -> T; \
             op g top : T T -> T; op pair : T T -> T comm; op list : T T -> T assoc id=nil; \
             op bag set : T T -> T assoc comm",
        );
        let op = |name| names.op(name);
        let symmetry = Symmetry::new()
            .interchangeable(["a", "b", "v"].map(op))
            .interchangeable([op("w")])
            .fixed(names.expr("v(99)"))
            .ignore(op("top"), 1);
        Terms { fixture: names.load(&[], []), symmetry }
    }

    fn form(&mut self, term: &Term) -> CanonicalForm {
        self.fixture.engine.canonical_form(term, &self.symmetry).unwrap()
    }

    fn form_of(&mut self, text: &str) -> CanonicalForm {
        let term = self.fixture.engine.term(&self.fixture.names.expr(text)).unwrap();
        self.form(&term)
    }

    /// The form of a graph, with its vertices renamed at random.
    fn graph(&mut self, edge: &str, edges: &[(usize, usize)], random: &mut Rng) -> CanonicalForm {
        let mut names: Vec<_> =
            (100..=100 + edges.iter().map(|e| e.0.max(e.1)).max().unwrap()).collect();
        random.shuffle(&mut names);
        let edges = edges.iter().map(|&(a, b)| format!("{edge}(v({}), v({}))", names[a], names[b]));
        self.form_of(&format!("bag(k, {})", edges.collect::<Vec<_>>().join(", ")))
    }
}

fn random_term(random: &mut Rng, depth: u32) -> String {
    let (op, arity) = match random.u32(..if depth == 0 { 2 } else { 9 }) {
        0 if random.u32(..3) == 0 => return random.choice(["k", "7", "v(99)"]).unwrap().into(),
        0 | 1 => return random.choice(MOVABLE).unwrap().into(),
        2 => ("f", 1),
        3 | 4 => ("g", 2),
        5 | 6 => ("pair", 2),
        7 => ("list", random.u32(2..4)),
        _ => ("set", random.u32(2..4)),
    };
    let args: Vec<_> = (0..arity).map(|_| random_term(random, depth - 1)).collect();
    format!("{op}({})", args.join(", "))
}

fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    items.iter().fold(vec![Vec::new()], |shorter, &item| {
        let insert = |order: &Vec<usize>, at| [&order[..at], &[item], &order[at..]].concat();
        shorter
            .iter()
            .flat_map(|order| (0..=order.len()).map(move |at| insert(order, at)))
            .collect()
    })
}

fn rename(expr: &Expr, values: &[Expr], images: &[usize]) -> Expr {
    match (values.iter().position(|value| value == expr), expr.kind()) {
        (Some(index), _) => values[images[index]].clone(),
        (_, ExprKind::App(op, args)) => {
            Expr::app(op, args.iter().map(|arg| rename(arg, values, images)))
        }
        _ => expr.clone(),
    }
}

#[test]
fn forms_are_equal_exactly_when_a_renaming_exists() {
    let mut terms = Terms::new();
    let values = MOVABLE.map(|text| terms.fixture.names.expr(text));
    let with_tails = |head: Vec<usize>| [[4, 5], [5, 4]].map(|tail| [&head[..], &tail].concat());
    let renamings: Vec<_> = permutations(&[0, 1, 2, 3]).into_iter().flat_map(with_tails).collect();
    let mut classes = HashMap::<CanonicalForm, Term>::new();
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let depth = random.u32(..3);
        let parts: Vec<_> = (0..random.u32(2..7)).map(|_| random_term(random, depth)).collect();
        let top = random.choice(["bag", "bag", "list"]).unwrap();
        let text = format!("{top}({})", parts.join(", "));
        let expr = terms.fixture.names.expr(&text);
        let renamed =
            |images: &Vec<usize>| terms.fixture.engine.term(&rename(&expr, &values, images));
        let class = renamings.iter().map(renamed).collect::<Result<Vec<_>, _>>().unwrap();
        let form = terms.form(&class[0]);
        assert!(class.iter().all(|term| terms.form(term) == form), "seed {seed}: {text}");
        let first = classes.entry(form).or_insert(class[0].clone());
        assert!(class.contains(first), "seed {seed}: {text} has the form of another class");
    }
    assert!((400..600).contains(&classes.len()), "some classes must be met twice");
}

/// The counts are those of OEIS A000088 and A000273.
#[test]
fn there_are_34_graphs_on_five_vertices_and_218_digraphs_on_four() {
    let (mut terms, random) = (Terms::new(), &mut Rng::with_seed(0));
    for (edge, size, expected) in [("pair", 5, 34), ("g", 4, 218)] {
        let all = (0..size).flat_map(|a| (0..size).map(move |b| (a, b)));
        let all: Vec<_> = all.filter(|(a, b)| a < b || (edge == "g" && a > b)).collect();
        let forms = (1..1u32 << all.len()).map(|chosen| {
            let edges: Vec<_> =
                (0..all.len()).filter(|at| chosen >> at & 1 == 1).map(|at| all[at]).collect();
            terms.graph(edge, &edges, random)
        });
        let without_edges = 1;
        assert_eq!(forms.collect::<std::collections::HashSet<_>>().len() + without_edges, expected);
    }
}

fn graph(size: usize, has_edge: impl Fn(usize, usize) -> bool) -> Vec<(usize, usize)> {
    let pairs = (0..size).flat_map(|b| (0..b).map(move |a| (a, b)));
    pairs.filter(|&(a, b)| has_edge(a, b)).collect()
}

/// Refinement tells no two vertices of these apart, and most have more automorphisms than could be
/// listed. The rook's graph and Shrikhande's are strongly regular with the same parameters.
#[test]
fn regular_graphs_are_told_apart_without_a_blow_up() {
    let ring = |length: usize| {
        move |a: usize, b: usize| a / length == b / length && [1, length - 1].contains(&(b - a))
    };
    let rook = |a: usize, b: usize| a / 4 == b / 4 || a % 4 == b % 4;
    let shrikhande = |a: usize, b: usize| {
        let offset = ((b / 4 + 4 - a / 4) % 4, (b % 4 + 4 - a % 4) % 4);
        [(0, 1), (0, 3), (1, 0), (3, 0), (1, 1), (3, 3)].contains(&offset)
    };
    let either =
        |a: usize, b: usize| if b < 16 { rook(a, b) } else { a < 16 || shrikhande(a - 16, b - 16) };
    let graphs = [
        graph(60, ring(60)),
        graph(60, ring(30)),
        graph(60, ring(3)),
        graph(16, rook),
        graph(16, shrikhande),
        graph(32, either),
        graph(14, |a, b| !if b < 8 { ring(4)(a, b) } else { a >= 8 && ring(3)(a - 8, b - 8) }),
        graph(50, |_, _| true),
        graph(40, |a, b| a < 20 && b >= 20 && b != a + 20),
        graph(64, |a, b| (a ^ b).is_power_of_two()),
        graph(127, |a, b| a == (b - 1) / 2),
    ];
    let (mut terms, random) = (Terms::new(), &mut Rng::with_seed(1));
    let mut forms = Vec::new();
    for (index, edges) in graphs.iter().enumerate() {
        let form = terms.graph("pair", edges, random);
        assert!((0..5).all(|_| terms.graph("pair", edges, random) == form), "graph {index}");
        assert!(!forms.contains(&form), "graph {index}");
        forms.push(form);
    }
}

/// A union of random permutations is regular, and has few automorphisms or none.
#[test]
fn random_regular_digraphs_keep_their_form() {
    let mut terms = Terms::new();
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let mut images: Vec<_> = (0..random.usize(2..14)).collect();
        let mut edges = Vec::new();
        for _ in 0..random.u32(1..4) {
            random.shuffle(&mut images);
            edges.extend(images.iter().copied().enumerate());
        }
        let edge = random.choice(["g", "pair"]).unwrap();
        let form = terms.graph(edge, &edges, random);
        assert!((0..3).all(|_| terms.graph(edge, &edges, random) == form), "seed {seed}");
    }
}

#[test]
fn fixed_values_classes_and_ignored_arguments_are_respected() {
    let mut terms = Terms::new();
    assert_eq!(terms.form_of("top(f(a), v(5))"), terms.form_of("top(f(v(5)), k)"));
    assert_ne!(terms.form_of("f(a)"), terms.form_of("f(v(99))"));
    assert_ne!(terms.form_of("f(a)"), terms.form_of("f(w(0))"));
    assert_ne!(terms.form_of("bag(a, a, b)"), terms.form_of("bag(a, b, v(0))"));
}

#[test]
fn a_symmetry_that_does_not_fit_is_an_error() {
    let Terms { mut fixture, .. } = Terms::new();
    let [a, f, bag] = ["a", "f", "bag"].map(|name| fixture.names.op(name));
    let term = fixture.engine.int(0);
    for symmetry in [
        Symmetry::new().interchangeable([a]).interchangeable([a]),
        Symmetry::new().interchangeable([bag]),
        Symmetry::new().ignore(f, 1),
    ] {
        let form = fixture.engine.canonical_form(&term, &symmetry);
        assert!(matches!(form, Err(Error::Malformed { .. })));
    }
}
