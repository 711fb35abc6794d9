//! A model's own equations change no verdict from one command, seed or thread count to the next.

use serde_json::json;

use super::states;
use crate::support::{Model, read};

const COLLECTIONS: &str = "nominal P, Q  const a, b: P  const c, d: Q
    sort Pair  ctor pair(P, P): Pair [comm]
    sort Set  const none: Set  ctor one(P): Set  ctor set(Set, Set): Set [assoc, comm, id: none]
    sort List  const nil: List  ctor item(P): List  ctor cat(List, List): List [assoc, id: nil]
    sort Numbers  ctor numbers(Nat, Nat): Numbers [comm]
    sort Box  ctor box(Nat, P): Box  sort Boxes  ctor boxes(Box, Box): Boxes [comm]
    fun weight(P): Nat  eq weight(_) = 1
    fact Has(Q)  fact Used(Q)  fact Link(P, P) [comm]  db { Has(c), Has(d) }
    action use = choose take[Has(q)] . Used(q)";

fn model(name: &str) -> Model {
    Model::new(read(format!("tests/verdicts/{name}.qlang")))
}

#[test]
fn a_seed_never_changes_the_value_of_a_function() {
    let model = model("seed-changes-a-function");
    for seed in ["1", "2", "3", "4"] {
        let answer = model.json("eval", &["q", "--seed", seed], 0);
        assert_eq!(answer["outcomes"], json!([{ "facts": ["Out(200)"] }]));
        model.run("simulate", &["--seed", seed]).exits(0);
    }
}

#[test]
fn no_other_declaration_changes_the_value_of_a_function() {
    for other in ["", "fun double(Nat): Nat  eq double(y) = 2 * y", "fact Price(Decimal)"] {
        Model::new(format!(
            "{other}  sort Pair  ctor pair(Nat, Nat): Pair [comm]
             fun first(Pair): Nat  eq first(pair(x, y)) = x
             fun second(Pair): Nat  eq second(pair(y, x)) = x
             invariant i = first(pair(2, 1)) = 1 and second(pair(2, 1)) = 2"
        ))
        .run("search", &[])
        .exits(0);
    }
}

#[test]
fn symmetry_hides_no_violation_and_says_what_it_leaves_alone() {
    let model = model("symmetry-hides-a-violation");
    let run = model.run("search", &[]).exits(1).complains("values of `P` are not renamed");
    assert!(run.stdout.starts_with("invariant firstIsMarked: violated after 1 step"));
    assert!(run.stdout.contains("3 states (no renaming of P)"), "{}", run.stdout);
    assert!(!model.run("search", &["--no-symmetry"]).exits(1).stderr.contains("renamed"));
}

#[test]
fn the_order_of_fresh_values_counts_if_an_equation_can_see_it() {
    let model = Model::new(
        "nominal P  fact Start  fact Job(Nat)  fact Has(Nat, P)  fact Link(P, P) [comm]
         fun first(Fact): P  eq first(Link(x, _)) = x
         db { Start, Job(1), Job(2) }
         action name = choose take[Start] . ok; from take[Job(n)] fresh[p: P] . Has(n, p)
         invariant inOrder = forall once[Has(1, p), Has(2, q)] . {first(Link(p, q)) = p}",
    );
    model.run("search", &[]).exits(1);
    model.run("simulate", &["--save-trace", "trace.json"]).exits(1);
    model.run("replay", &["trace.json"]).exits(0);
}

#[track_caller]
fn picks_among_p(function: &str) -> bool {
    let model = Model::new(format!("{COLLECTIONS}\n{function}"));
    assert_eq!(states(&model, &[]), 3, "values of Q are renamed either way");
    let not_renamed = &model.json("search", &[], 0)["not_renamed"];
    assert!(not_renamed.is_null() || *not_renamed == json!(["P"]), "{not_renamed}");
    !not_renamed.is_null()
}

#[test]
fn an_equation_that_can_pick_by_name_stops_the_renaming_of_that_sort() {
    for function in [
        "fun f(Set): P  eq f(set(one(x), _)) = x",
        "fun f(Set): Set  eq f(set(one(_), R)) = R",
        "fun f(Fact): P  eq f(Link(x, y)) = y if x != y",
        "fun f(Boxes): Nat  eq f(boxes(box(n, _), _)) = n",
        "fun f(Pair, P): Bool  eq f(pair(x, _), z) = x = z",
        "fun f(Pair): Int  eq f(pair(x, y)) = weight(x) - weight(y)",
        "fun f(Pair, List): List  eq f(pair(x, _), cat(_, item(x), R)) = R",
        "fun f(Set): List  eq f(none) = nil  eq f(set(one(x), R)) = cat(item(x), f(R))",
        "fun f(Set): Nat  eq f(none) = 0  eq f(set(one(x), R)) = weight(x) + 2 * f(R)",
        "fun f(Set): Nat  eq f(one(_)) = 0  eq f(set(one(x), R)) = weight(x) + f(R)",
        "fun f(Set, P): Nat  eq f(set(one(x), R), z) = if x = z then 0 else s(f(R, z))",
        "fun f(Set, P): Nat  eq f(none, _) = 0  eq f(set(one(x), R), z) = weight(z) + f(R, x)",
        "fun g(P, P): Bool  eq g(x, x) = true
         fun f(Pair, P): Bool  eq f(pair(x, y), z) = g(x, z) or g(y, z)",
        "fun g(P, P): Bool  eq g(x, x) = true
         fun f(Pair, P): Bool  eq f(pair(x, _), z) = true if g(x, z)",
    ] {
        assert!(picks_among_p(function), "{function}");
    }
}

#[test]
fn an_equation_whose_choice_cannot_matter_does_not() {
    for function in [
        "fun f(Numbers): Nat  eq f(numbers(n, _)) = n",
        "fun f(List): P  eq f(cat(_, item(x), _)) = x",
        "fun f(Pair, P): P  eq f(pair(x, y), x) = y",
        "fun f(Pair): Bool  eq f(pair(x, y)) = x = y",
        "fun f(Pair): Nat  eq f(pair(x, y)) = weight(x) + 1 + weight(y)",
        "fun f(P, Set): Bool  eq f(x, set(one(x), _)) = true  eq f(_, _) = false [otherwise]",
        "fun f(P, Set): Set  eq f(x, set(one(x), R)) = R",
        "fun f(Set): Bool  eq f(none) = true  eq f(set(one(x), R)) = weight(x) > 0 and f(R)",
        "fun f(Set): Bool  eq f(set(one(x), one(y), _)) = true if x != y",
        "fun f(List, Set): Set  eq f(cat(item(x), L), set(one(x), R)) = f(L, R)",
        "fun f(Set): Nat  eq f(none) = 0  eq f(set(one(_), R)) = s(f(R))",
        "fun f(Set): Nat  eq f(set(one(x), R)) = weight(x) + f(R)  eq f(_) = 0 [otherwise]",
        "fun f(Set, P): Set  eq f(none, _) = none
         eq f(set(one(x), R), z) = if x = z then f(R, z) else set(one(x), f(R, z))",
    ] {
        assert!(!picks_among_p(function), "{function}");
    }
}

#[test]
fn a_limit_gives_one_output_on_any_number_of_threads() {
    let model = model("limit-depends-on-threads");
    let output = |threads| {
        let run = model.run("search", &["--max-rewrites", "5000", "--threads", threads]).exits(3);
        run.stdout + &run.stderr
    };
    let alone = output("1");
    assert!(alone.starts_with("invariant i: not violated within 9 steps"), "{alone}");
    assert_eq!(["2", "2", "3", "8"].map(output), [(); 4].map(|()| alone.clone()));
}
