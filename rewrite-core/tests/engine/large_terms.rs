//! Nothing may recurse on the depth or the width of a term, on a test thread's small stack.

use crate::fixture::{Fixture, Names};
use rewrite_core::{Expr, Search};

const SIZE: usize = 1_000_000;
const DECLARATIONS: &str = "sort T Ne List; sub Nat Ne; sub Ne List; op z y : -> T; op w : T -> T;
    op nil : -> List; op list : List List -> List assoc id=nil; op list : Ne List -> Ne; op list : List Ne -> Ne;
    op deep : Nat -> T; op depth : T -> Nat; op upto : Nat -> List; op sum back : List -> Nat;
    op turn : Nat List -> List; var N M : Nat; var X : T; var L : List";

#[test]
fn a_deep_term_is_built_matched_rewritten_stored_printed_and_dropped() {
    let names = Names::declare(DECLARATIONS);
    let equations =
        ["deep(0) = z", "deep(s(N)) = w(deep(N))", "depth(z) = 0", "depth(w(X)) = s(depth(X))"];
    let mut fixture = names.load(&equations, [names.rule("z => y").anywhere()]);
    let deep = fixture.term(&format!("deep({SIZE})"));
    let written = (0..SIZE).fold(names.expr("z"), |inner, _| Expr::app(names.op("w"), [inner]));
    assert_eq!(fixture.engine.term(&written).unwrap(), deep);
    let depth = fixture.engine.apply(names.op("depth"), [&deep]).unwrap();
    assert_eq!(fixture.show(&depth), SIZE.to_string());
    let end = fixture.engine.run(&deep).unwrap();
    assert_eq!(fixture.show(&end), format!("{}y{}", "w(".repeat(SIZE), ")".repeat(SIZE)));
    assert_eq!(fixture.engine.search(&end, &Search::new()).unwrap().states, 1);
    drop((deep, end));
    assert_eq!(fixture.engine.collect_garbage(), 0);
}

#[test]
fn a_deep_pattern_compiles() {
    let names = Names::declare(DECLARATIONS);
    let wrap = |inner| {
        (0..SIZE / 20).fold(names.expr(inner), |inner, _| Expr::app(names.op("w"), [inner]))
    };
    let mut fixture =
        names.load(&[], [rewrite_core::Rule::new("unwrap", wrap("X"), names.expr("X"))]);
    let start = fixture.engine.term(&wrap("y")).unwrap();
    let end = fixture.engine.run(&start).unwrap();
    assert_eq!(fixture.show(&end), "y");
}

#[test]
fn a_wide_list_is_a_stack_at_both_ends_and_a_queue() {
    let equations = [
        "upto(0) = nil",
        "upto(s(N)) = list(upto(N), N)",
        "sum(nil) = 0",
        "sum(list(N, L)) = add(N, sum(L))",
        "back(nil) = 0",
        "back(list(L, N)) = add(N, back(L))",
        "turn(0, L) = L",
        "turn(s(M), list(N, L)) = turn(M, list(L, N))",
    ];
    let (mut fixture, width) = (Fixture::new(DECLARATIONS, &equations, &[]), SIZE / 4);
    let (flat, total) =
        (fixture.term(&format!("upto({width})")), (width * (width - 1) / 2).to_string());
    for function in ["sum", "back"] {
        assert_eq!(fixture.reduce(&format!("{function}(upto({width}))")), total);
        let of_flat = fixture.engine.apply(fixture.names.op(function), [&flat]).unwrap();
        assert_eq!(fixture.show(&of_flat), total);
    }
    assert_eq!(fixture.term(&format!("turn({}, upto({width}))", 2 * width)), flat);
}
