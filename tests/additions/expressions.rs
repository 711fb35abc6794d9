//! Aggregates, strings, dates, missing values, and conditions without braces.

use serde_json::json;

use super::{fails, hold};
use crate::language::outcomes;

#[test]
fn aggregates() {
    let facts = r#"fact Sale(shop: String, net: Decimal, units: Nat) fact Total(String, Decimal) [set]
                   db { Sale("b", 1.5, 2), Sale("a", 0.25, 3), Sale("b", 2, 7) }"#;
    hold(
        facts,
        &[
            "sum(x for [Sale(_, x, _)]) = 3.75 and sum(n for [Sale(_, _, n)] where n > 9) = 0",
            "min(x for [Sale(_, x, _)]) = 0.25 and max(n for [Sale(_, _, n)]) = 7",
            r#"min(s for [Sale(s, _, _)]) = "a" and max(n for [Sale("c", _, n)] else -1) = -1"#,
            "max(count([Sale(s, _, _)]) for [Sale(s, _, _)]) = 2",
            r#"min(2, 1.5) = 1.5 and max("a", "b") = "b" and abs(-3) = 3 and abs(-0.5) = 0.5"#,
        ],
    );
    let totals = "from [Sale(s, _, _)] . Total(s, sum(x for [Sale(s, x, _)]))";
    assert_eq!(outcomes(facts, totals), json!([[r#"Total("a", 0.25)"#, r#"Total("b", 3.5)"#]]));
    fails(facts, "count(once[Sale(_, _, _)]) > 1", "`count` needs a plain pattern");
    fails("fact f(Nat) fun g: Nat eq g = count([f(_)])", "true", "no database to look at");
}

#[test]
fn an_aggregate_sees_what_a_guard_would() {
    let facts = "fact f(Nat) fact n(Nat) db { f(1), f(2) }
                 helper note(k: Nat) = (from take[f(_)] . ok); n(k)";
    assert_eq!(
        outcomes(facts, "choose take[f(1)] . f(5); n(count([f(_)]))"),
        json!([["f(2)", "f(5)", "n(1)"]])
    );
    assert_eq!(outcomes(facts, "note(count([f(_)]))"), json!([["n(2)"]]));
}

#[test]
fn strings_count_code_points() {
    hold(
        "enum Stage { open, paid } fact d(Decimal)",
        &[
            r#"length("né😀") = 3 and substring("né😀x", 1, 2) = "é😀" and substring("ab", 5, 1) = """#,
            r#"contains("straße", "aß") and startsWith("ab", "") and endsWith("ab", "b") and not endsWith("b", "ab")"#,
            r#"upper("straße é") = "STRASSE É" and lower("ÉA") = "éa" and trim(" \t a b\u{a0}") = "a b""#,
            r#"text(-12) = "-12" and text(-0.50) = "-0.5" and text(paid) = "paid" and text(1 < 2) = "true""#,
        ],
    );
    fails("nominal N", "text(N#1) = \"\"", "a value of `N` has no text");
}

#[test]
fn dates() {
    let facts = r#"fact Due(Date) db { Due(date("2024-02-28")), Due(date("1999-12-31")) }"#;
    hold(
        facts,
        &[
            r#"date("2024-02-28") + 2 = date("2024-03-01") and date("2100-03-01") - 1 = date("2100-02-28")"#,
            r#"date("2000-01-01") - date("1970-01-01") = 10957 and 1 + date("0000-02-28") = date("0000-02-29")"#,
            r#"date("9999-12-31") - date("0000-01-01") = 3652424"#,
            "forall [Due(d), n in -400..400] . (d + n) - d = n and date(text(d + n)) = d + n",
            r#"exists [Due(d)] . year(d) = 1999 and month(d) = 12 and day(d) = 31 and d < date("2000-01-01")"#,
            r#"max(d for [Due(d)]) = date("2024-02-28") and exists [Due(date("1999-12-31"))]"#,
        ],
    );
    assert_eq!(
        outcomes(facts, "from [Due(d)] . Due(d + 1)"),
        json!([[r#"Due(date("2000-01-01"))"#, r#"Due(date("2024-02-29"))"#]])
    );
    fails(facts, r#"exists [Due(date("2023-02-29"))]"#, "not a day of the calendar");
    fails(facts, r#"exists [Due(d)] . d > "2023-02-01""#, r#"write `date("2023-02-01")`"#);
}

#[test]
fn missing_values() {
    let facts = r#"nominal P  fact r(a: Nat?, b: String?, p: P?)  fact i(Int?)
                   db { r(1, "x", P#0), r(null, null, null), r(3, null, P#1) }"#;
    hold(
        facts,
        &[
            "count([r(null, _, _)]) = 1 and count([r(a: Nat, _, _)]) = 2 and count([r(_, _, _: P)]) = 2",
            "count([r(_, b, _)] where b != null) = 1 and count([r(a, _, _)] where null = a) = 1",
            "sum(coalesce(a, 10) for [r(a, _, _)]) = 14",
            "max(a for [r(a: Nat, _, _)] where a > 5 else null) = null",
        ],
    );
    assert_eq!(outcomes(facts, "from [r(a, null, _)] . i(a)"), json!([["i(3)", "i(null)"]]));
    fails(facts, "exists [r(a, _, _)] . a + 1 > 2", "found `Nat?`, which may be `null`");
    fails(facts, "exists [r(a, b, _)] . a = b", "cannot compare `Nat?` with `String?`");
    fails(facts, "exists [r(a: Nat, _, _)] . a = null", "a value of `Nat` is never `null`");
}

#[test]
fn a_test_on_the_left_goes_before_what_it_protects() {
    let facts = "fact b(Int, Int) db { b(5, 0) }
                 fun some(Int): Bool  eq some(0) = false  eq some(_) = true [otherwise]
                 fun partial(Int): Int  eq partial(0) = 0";
    hold(
        facts,
        &[
            "forall once[b(t, n)] . {n != 0} implies {t / n < 100}",
            "forall once[b(t, n)] . {n = 0} or {t / n < 100}",
            "forall once[b(t, n)] . not ({some(n)} and {t % n = 0})",
            "forall [b(t, n)] . partial(n) != 0 implies t / n < 100",
            "not exists [b(_, 1)] or max(t for [b(t, 1)]) > 0",
            // When both sides can raise an error, the paper's forms keep the paper's order.
            "forall once[b(t, n)] . {t / n > 0} or {partial(n) = 0}",
        ],
    );
}
