//! What the constructs of the language mean.

use serde_json::{Value, json};

use crate::support::Model;

const LISTS: &str = "
    sort List
    subsort Nat < List
    const nil: List
    ctor cat(List, List): List [assoc, id: nil]
    fact L(List)
    fun total(List): Nat
    eq total(nil) = 0
    eq total(cat(x: Nat, rest)) = x + total(rest)
    fun holdsLarge(List): Bool
    eq holdsLarge(_) = false [otherwise]
    eq holdsLarge(cat(_, x: Nat, _)) = true if x > 100";

/// Every outcome of a text, reduced to its facts or its value.
#[track_caller]
pub fn outcomes(source: &str, text: &str) -> Value {
    let document = Model::new(source).json("eval", &["-e", text, "--all"], 0);
    let outcomes = document["outcomes"].as_array().unwrap().iter();
    outcomes.map(|outcome| outcome.get("facts").unwrap_or(&outcome["value"]).clone()).collect()
}

#[test]
fn built_in_operators() {
    for test in [
        "1 + 2 * 3 = 7 and 10 - 3 - 2 = 5 and s(2) = 3",
        "-7 / 2 = -3 and -7 % 2 = -1 and 7 / -(1 + 1) = -3",
        "99999999999999999999 * 10 + 9 = 999999999999999999999",
        r#""a" ++ "b" = "ab" and "ab" < "b" and "\u{e9}" = "é""#,
        "not 1 = 2 and (false implies false implies false)",
        "true or 1 / 0 = 1",
        "2 = 1 + if 1 >= 1 then 1 else 1 / 0",
        "f(1) != f(2) and f(1 + 1) = f(2)",
    ] {
        assert_eq!(outcomes("fact f(Nat)", &format!("{{{test}}}")), json!([true]), "{test}");
    }
}

#[test]
fn functions_match_modulo_attributes() {
    let query = "L(total(cat(1, cat(2, nil), 3))); {holdsLarge(cat(1, 200, 3))} => L(nil); \
                 {holdsLarge(cat(1, 2))} => L(0)";
    assert_eq!(outcomes(LISTS, query), json!([["L(6)", "L(nil)"]]));
}

#[test]
fn a_pattern_can_split_a_list_in_several_ways() {
    let source = format!("{LISTS} db {{ L(cat(cat(1, 2), 3)) }}");
    assert_eq!(
        outcomes(&source, "from once[L(cat(_, x: Nat, rest))] . L(cat(rest, x))"),
        json!([["L(3)"], ["L(cat(2, 3, 1))"], ["L(cat(3, 2))"]])
    );
}

#[test]
fn values_print_as_they_are_written() {
    let facts = [r#"E(Id#2, Id#10)"#, "E(a, b)", "N(-5, true)", "N(6, false)", r#"T("a\"b\\\n")"#];
    let source = r#"nominal Id const b, a: Id fact E(Id, Id) [comm] fact N(Int, Bool) fact T(String)
                    db { E(b, a), E(Id#10, Id#2), N(0 - 5, 1 < 2), N(6, false), T("a\"b\\\n"), 0 * T("") }"#;
    assert_eq!(outcomes(source, "from once[x] . x"), json!([facts]));
}

#[test]
fn a_variable_takes_the_narrowest_sort_of_its_places() {
    let source = "fact i(Int) fact n(Nat) db { i(-1), i(2), i(3), n(2) }";
    assert_eq!(outcomes(source, "from once[i(x)] keep[n(x)] . n(x)"), json!([["n(2)"]]));
    assert_eq!(outcomes(source, "from once[i(x: Nat)] . n(x)"), json!([["n(2)", "n(3)"]]));
    assert_eq!(outcomes(source, "from once[i(x)] . from once[n(x)] . i(x)"), json!([["i(2)"]]));
}

#[test]
fn a_variable_never_matches_the_choice_fact() {
    assert_eq!(outcomes("fact f db { f }", "from take[x] . ok"), json!([[]]));
    assert_eq!(outcomes("fact f", "exists once[x] . true"), json!([false]));
    assert_eq!(outcomes("fact f", "from once[#] . f"), json!([["f"]]));
}

#[test]
fn names_that_only_look_reserved_are_free() {
    let source = "fact s(from: Nat, if: Nat) fact next(Nat,) fact Größe'(Nat) fact new
                  db { s(1, 2), next(3), new, }";
    let query = "from once[s(F, s(S)), next(B), new] . Größe'(F + S + B)";
    assert_eq!(outcomes(source, query), json!([["Größe'(5)"]]));
}

#[test]
fn a_quantifier_runs_as_far_right_as_it_can() {
    let source = "fact f(Nat) fact g db { f(1), f(2) }";
    assert_eq!(outcomes(source, "from once[f(_)] . empty; g"), json!([["g", "g"]]));
    assert_eq!(outcomes(source, "exists once[g] . false or true"), json!([false]));
    assert_eq!(outcomes(source, "exists once[f(x)] . {x = 2} => g"), json!([["g"]]));
    assert_eq!(outcomes(source, "false => g; g"), json!([["g"]]));
}

#[test]
fn a_counter_starts_above_every_value_in_the_file() {
    let model = Model::new("nominal I, J fact f(I) db { f(I#2) } goal g = {I#8 = I#8}");
    let document = model.json("eval", &["-e", "choose fresh[i: I] . f(i)"], 0);
    let outcome =
        json!({ "status": "new", "facts": ["f(I#2)", "f(I#9)"], "next": { "I": 10, "J": 0 } });
    assert_eq!(document, json!({ "outcomes": [outcome] }));
}

#[test]
fn a_loop_whose_order_cannot_matter_runs_in_one_order() {
    let facts: Vec<_> = (0..1000).map(|n| format!("f({n}), h({n}, 1)")).collect();
    let declarations = "fact f(Nat) fact g(Nat) fact h(Nat, Nat)";
    let model = Model::new(format!("{declarations} db {{ {} }}", facts.join(", ")));
    for text in [
        "from take[f(x)] . g(x)",
        "from once[f(x)] . from once[f(s(x))] . g(x)",
        "from take[h(x, n)] keep[f(x)] . h(x, n + 1)",
        "from once[f(x)] . from take[h(x, n)] . h(x, n + 1)",
        "from take[h(x, 1)] . ok; (not exists once[h(x, 2)] . true) => h(x, 2)",
    ] {
        let document = model.json("eval", &["-e", text, "--all", "--max-steps", "100000"], 0);
        assert_eq!(document["outcomes"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn a_loop_that_reads_what_it_takes_runs_in_every_order() {
    let source = "fact f(Nat) fact last(Nat) db { f(1), f(2) }";
    for reader in ["f(_)", "any"] {
        let action = format!("from take[f(x)] . ok; (not exists once[{reader}] . true) => last(x)");
        assert_eq!(outcomes(source, &action), json!([["last(1)"], ["last(2)"]]));
    }
}
