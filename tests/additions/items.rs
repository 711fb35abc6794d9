//! `let`, `if` and `helper`.

use serde_json::json;

use super::{fails, hold};
use crate::language::outcomes;
use crate::support::Model;

const FACTS: &str = "fact f(Nat) fact g(Nat) fact a db { f(1), f(2) }";

#[test]
fn the_body_of_a_let_runs_as_far_right_as_it_can() {
    for query in [
        "let x = 1 + 2 . g(x); g(x + 1)",
        "let x = 3 . x > 1 => g(x); let y = x + 1 . choose [f(1)] . g(y)",
        "true => let x = count([f(_)]) . g(x + 1); g(x + 2)",
    ] {
        assert_eq!(outcomes(FACTS, query), json!([["g(3)", "g(4)"]]), "{query}");
    }
    hold(
        FACTS,
        &[
            "forall [f(x)] . let y = 2 * x . y > x and exists [f(x)]",
            "let n: Int = 2 . exists [f(n)]",
        ],
    );
    fails(FACTS, "from [f(x)] . let x = 1 . g(x)", "`x` already has a value");
}

#[test]
fn if_evaluates_its_test_once() {
    let either = "if exists once[#, f(x)] . x = 1 then g(1) else g(2)";
    assert_eq!(outcomes(FACTS, either).as_array().unwrap().len(), 2);
    assert_eq!(
        outcomes(FACTS, "yields(if exists once[#, f(x)] . x = 1 then a else a, a)"),
        json!([true])
    );
    assert_eq!(
        outcomes(FACTS, "from take[f(x)] . if x > 1 then (g(x); a) else ok"),
        json!([["a", "g(2)"]])
    );
    assert_eq!(
        outcomes(
            FACTS,
            "if exists [a] then a else if 1 > 2 then empty else choose take[f(2)] . a; g(0)"
        ),
        json!([["a", "f(1)", "g(0)"]])
    );
    hold(
        FACTS,
        &["if exists [a] then false else exists [f(2)]", "(if exists [f(1)] then 1 else 2) = 1"],
    );
}

#[test]
fn a_helper_is_part_of_actions_and_never_a_step() {
    let source = format!(
        "{FACTS} helper drop(n: Nat) = choose take[f(n)] . ok  helper mark = a
         action step = choose [f(x)] where x = 1 and not exists [a] . drop(x + 1); mark"
    );
    assert_eq!(outcomes(&source, "step"), json!([["a", "f(1)"]]));
    let report = Model::new(&source).json("search", &["--all"], 0);
    assert_eq!(report["states"], 2);
    assert_eq!(report["actions"].as_object().unwrap().len(), 1);
}

#[test]
fn any_pattern_takes_a_computed_argument() {
    let source = format!(
        "{FACTS} condition twice(x: Nat) = exists once[f(x), f(s(x))] . true
         condition many(x: Nat) = count([f(x)]) > 0"
    );
    hold(&source, &["twice(0 + 1) and not twice(1 + 1) and many(1 + 1) and many(count([f(_)]))"]);
}
