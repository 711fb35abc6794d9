//! Plain patterns, ranges and `where`.

use serde_json::json;

use super::{fails, hold};
use crate::language::outcomes;

const FACTS: &str = "
    enum Stage { open, paid }
    sort List  subsort Nat < List  const nil: List  ctor cat(List, List): List [assoc, id: nil]
    fact f(Nat)  fact g(Nat, Nat)  fact e(Nat, Nat) [comm]  fact l(List)  fact s(Stage)  fact t
    db { f(1), f(1), f(2), e(1, 2), e(3, 3), l(cat(1, 2)) }";

#[test]
fn a_plain_loop_has_a_round_for_each_way_to_give_its_facts_different_copies() {
    assert_eq!(
        outcomes(FACTS, "from [f(x), f(y)] . g(x, y)"),
        json!([["g(1, 1)", "g(1, 1)", "g(1, 2)", "g(1, 2)", "g(2, 1)", "g(2, 1)"]])
    );
    assert_eq!(
        outcomes(FACTS, "from [e(x, y)] . g(x, y)"),
        json!([["g(1, 2)", "g(2, 1)", "g(3, 3)"]])
    );
    hold(
        FACTS,
        &[
            "count([f(_), f(_)]) = 6 and count([f(_)] [f(_), f(_)]) = 6",
            "count([f(x), f(x)]) = 2 and count([e(_, _)]) = 3 and count([l(cat(_, _))]) = 3",
            "count([any]) = 6 and count([any, f(2)]) = 5 and count([e(x, _), f(x)]) = 3",
            "forall [f(x), f(y)] . x + y <= 3",
            "exists [f(x), f(y)] . x > y",
            "not exists [f(2), f(2)] and not exists [t] and exists once[f(2)]",
        ],
    );
}

#[test]
fn a_plain_loop_visits_the_database_as_it_found_it() {
    let rounds = "from [f(x)] . g(x, count([f(_)])); from take[f(_)] . ok";
    let all = outcomes("fact f(Nat) fact g(Nat, Nat) db { f(1), f(2) }", rounds);
    let mut all = all.as_array().unwrap().clone();
    all.sort_by_key(ToString::to_string);
    assert_eq!(all, [json!(["g(1, 0)", "g(2, 2)"]), json!(["g(1, 2)", "g(2, 0)"])]);
}

#[test]
fn ranges() {
    assert_eq!(
        outcomes(FACTS, "from [n in 1..2, m in n..2] . g(n, m)"),
        json!([["g(1, 1)", "g(1, 2)", "g(2, 2)"]])
    );
    assert_eq!(outcomes(FACTS, "from [x in Stage] . s(x)"), json!([["s(open)", "s(paid)"]]));
    assert_eq!(outcomes(FACTS, "choose [f(k), n in 2..k] . g(k, n)"), json!([["g(2, 2)"]]));
    hold(
        FACTS,
        &[
            "count([_ in 3..2]) = 0 and count([b in Bool] where b) = 1 and sum(n for [n in -2..1]) = -2",
            "count([n in 2..9, f(n)]) = 1 and count([f(k), _ in 1..k]) = 4",
            "forall [n in 1..2] . exists [f(n)]",
            "count([f(x)] where exists [n in 1..x] where n > 1) = 1",
            "exists [f(x)] . let y = x + 1 . y = 3",
        ],
    );
    fails(FACTS, "exists [n in 1..m, m in 1..2]", "`m` has no value yet");
    fails(FACTS, "exists [x in List]", "the values of `List` cannot be listed");
    fails(FACTS, "exists once[n in 1..2]", "a range can only stand in a plain group");
}

#[test]
fn a_range_that_only_tests_a_variable_is_part_of_the_match() {
    let facts = "fact f(Nat) fact g(Nat) db { f(0), f(1), f(2) }";
    hold(facts, &["count([f(n), n in 1..2, _ in 1..2 / n]) = 3"]);
    let rounds = "from [f(n), n in 1..count([f(_)])] . g(n); from take[f(_)] . ok";
    assert_eq!(outcomes(facts, rounds), json!([["g(1)", "g(2)"]]));
}

#[test]
fn where_finds_a_match_that_passes_and_tests_it_before_anything_is_taken() {
    let facts = "fact f(Nat) fact g(Nat) db { f(1), f(2) }";
    assert_eq!(outcomes(facts, "choose take[f(x)] where x > 1 . g(x)"), json!([["f(1)", "g(2)"]]));
    assert_eq!(outcomes(facts, "choose take[f(1)] where exists [f(1)] . ok"), json!([["f(2)"]]));
    assert_eq!(
        outcomes(facts, "from take[f(_)] where count([f(_)]) > 1 . ok").as_array().unwrap().len(),
        2
    );
    assert_eq!(
        outcomes(facts, "choose [f(x)] where not exists [f(y)] where y > x . g(x)"),
        json!([["g(2)"]])
    );
    assert_eq!(
        outcomes(facts, "from [f(x)] where (forall [f(y)] . x <= y) . g(x)"),
        json!([["g(1)"]])
    );
    fails(
        facts,
        "from [f(x)] where (exists once[f(a), f(b)] . a < b) . g(x)",
        "must have one result",
    );
}

#[test]
fn the_order_of_matches_does_not_decide_whether_an_error_is_met() {
    for facts in ["db { f(0), f(1) }", "db { f(1), f(2) }"] {
        fails(
            &format!("fact f(Nat) {facts}"),
            "exists [f(x)] . 2 / (x % 2) > 0",
            "division by zero",
        );
    }
}
