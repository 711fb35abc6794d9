//! Terms that are very deep or very wide are parsed, rewritten, printed and dropped.

use super::Program;

const MILLION: usize = 1_000_000;
const MODULE: &str = "mod M is
    sorts E L . subsort E < L .
    ops a b c : -> E .
    ops f (s_) (_!) : E -> E .
    op g : L L -> L [assoc] .
    op _;_ : L L -> L [assoc] .
    op __ : L L -> L [assoc comm] .
    op _:_ : E L -> L .
    op _+_ : L L -> L .
    op {_} : L -> L .
    eq c = b .
    endm";

/// Checks that the one `c` in the term becomes `b`, and that all else prints as it was written.
#[track_caller]
fn assert_round_trip(sort: &str, term: &str) {
    let run = Program::new(&format!("{MODULE}\nred {term} .")).run(&[]);
    let expected = format!("result {sort}: {}\n", term.replace('c', "b"));
    assert!(run.status == 0 && run.stdout == expected, "{:.300}{:.300}", run.stdout, run.stderr);
}

#[test]
fn a_million_deep() {
    assert_round_trip("E", &format!("{}c{}", "f(".repeat(MILLION), ")".repeat(MILLION)));
}

#[test]
fn a_million_wide() {
    assert_round_trip("L", &format!("{}c", "a ; ".repeat(MILLION)));
}

/// Long enough that recursion would overflow the stack, and quadratic time meet the parser's cap.
#[test]
fn every_other_shape() {
    const COUNT: usize = 100_000;
    assert_round_trip("E", &format!("{}c", "s ".repeat(COUNT)));
    assert_round_trip("E", &format!("c{}", " !".repeat(COUNT)));
    assert_round_trip("L", &format!("{}c", "a : ".repeat(COUNT)));
    assert_round_trip("L", &format!("{}c", "a ".repeat(COUNT)));
    assert_round_trip("L", &format!("g({}c)", "a, ".repeat(COUNT)));
    assert_round_trip("L", &format!("{}c", "{a + b} ; (a + b) ; ".repeat(COUNT / 5)));
}

#[test]
fn thousands_of_operators_and_equations() {
    let line = |n| format!("op f{n} : S -> S . eq f{n}(X) = f{}(X) .\n", n + 1);
    let lines: String = (0..5000).map(line).collect();
    let text =
        format!("fmod M is sort S . var X : S . op f5000 : S -> S .\n{lines}endfm\nred f0(X) .");
    assert_eq!(Program::new(&text).run(&[]).exits(0).stdout, "result S: f5000(X)\n");
}
