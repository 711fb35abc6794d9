//! JSON that is more than a flat array.

use super::{Desk, facts};

const ORDERS: &str = r#"[
    {"id": 7, "to": {"city": "X", "geo": {"lat": 1.5}}, "tags": ["a", "b"],
     "items": [{"n": 2, "parts": [{"p": "bolt"}]}, {"n": 3, "parts": []}]},
    {"id": 8, "to": {"city": "Y", "geo": {"lat": 2}}, "tags": null,
     "items": [{"n": 4, "parts": [{"p": "nut"}]}]}]"#;

fn desk(facts: &str) -> Desk {
    Desk::new(&format!("{facts} query all = from once[f] . f"))
}

#[test]
fn objects_become_columns_and_arrays_tables() {
    let desk = Desk::new("");
    let (facts, warnings) = desk.put("Order.json", ORDERS).init("Order.json");
    let expected = [
        r#"Order(7, "X", 1.5, 1)"#,
        r#"Order(8, "Y", 2, 2)"#,
        "OrderItems(1, 1, 2, 1)",
        "OrderItems(1, 2, 3, 2)",
        "OrderItems(2, 1, 4, 3)",
        r#"OrderItemsParts(1, 1, "bolt")"#,
        r#"OrderItemsParts(3, 1, "nut")"#,
        r#"OrderTags(1, 1, "a")"#,
        r#"OrderTags(1, 2, "b")"#,
    ];
    assert_eq!((facts, warnings), (expected.map(String::from).into(), String::new()));
    assert!(desk.get("new.qlang").contains("to_geo_lat: Decimal"));
    desk.run("eval new.qlang -e ok --db Order.json --output flat.json").exits(0);
    assert_eq!(super::facts(desk.run("eval new.qlang -e ok --json --db flat.json")), expected);
}

#[test]
fn no_shape_loses_a_value() {
    for (json, expected, warning) in [
        (r#"[{"user": {"id": 2}, "userId": 1}]"#, "T(2, 1)", ""),
        (r#"[{"r": {"+1": 5, "-1": 6}}, {"r": {"-1": 8, "+1": 7}}]"#, "T(5, 6) T(7, 8)", ""),
        (r#"[{"a": 1}, {"a": [2]}]"#, r#"T("1") T("[2]")"#, "nested JSON is read as text"),
        (r#"[{"a": [[5]]}]"#, "T(1) TA(1, 1, 1) TAValue(1, 1, 5)", ""),
        (r#"[{"a": 1, "b": {}, "c": []}]"#, "T(1, 1)", "key b is left out"),
        (r#"[{"a": "x"}, "y"]"#, r#"T("x", null) T(null, "y")"#, ""),
        (r#"[{"json_row": 9, "a": [5]}]"#, "T(9, 1) TA(1, 1, 5)", ""),
        (r#"{"outcomes": [], "a": [5]}"#, "a(5)", "outcomes is left out"),
        (r#"[["name", "n"], ["a", 1]]"#, r#"T("a", 1)"#, "guessed to be the header"),
        (r#"{"id": 7, "items": [{"id": 1}]}"#, "T(7) items(1)", ""),
        (r#"{"n": 1, "t": [{"id": 2}]}"#, "TInfo(1) t(2)", ""),
        (r#"{"data": {"items": [{"id": 1}]}}"#, "DataItems(1)", ""),
    ] {
        let (facts, warnings) = Desk::new("").put("T.json", json).init("T.json");
        assert_eq!(facts.join(" "), expected);
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{warnings}"
        );
    }
}

#[test]
fn row_numbers_go_on_from_file_to_file() {
    let desk = Desk::new("");
    desk.put("d/1.json", r#"[{"id": 7, "tags": ["a"]}]"#);
    desk.put("d/2.json", r#"[{"id": 8, "tags": ["b"], "note": "x"}]"#);
    let expected =
        ["T(7, 1, null)", r#"T(8, 2, "x")"#, r#"TTags(1, 1, "a")"#, r#"TTags(2, 1, "b")"#];
    assert_eq!(desk.init("T=d").0, expected);
}

#[test]
fn a_nested_array_is_read_only_on_request() {
    let desk =
        desk("fact Order(id: Nat) fact OrderItems(n: Nat) fact Part(json_parent: Nat, p: String)");
    assert_eq!(desk.put("Order.json", ORDERS).facts("Order.json"), ["Order(7)", "Order(8)"]);
    assert_eq!(
        desk.facts("Part=Order.json#items.parts"),
        [r#"Part(1, "bolt")"#, r#"Part(3, "nut")"#]
    );
    desk.read("Part=Order.json#item").exits(2).complains("it has tags, items");
}

#[test]
fn a_record_is_told_from_a_wrapper() {
    let desk = desk("fact Order(id: Nat)");
    for json in [r#"{"id": 7, "tags": []}"#, r#"{"id": 7, "tags": ["a"], "b": [{"id": 1}]}"#] {
        assert_eq!(desk.put("Order.json", json).facts("Order.json"), ["Order(7)"]);
    }
    desk.put("Order.json", r#"{"id": 7, "items": [{"id": 1}, {"id": 2}]}"#);
    let run = desk.read("Order.json").complains("the array `items` is taken for `Order`");
    assert_eq!(facts(run.complains("--db 'Order=Order.json#.'")), ["Order(1)", "Order(2)"]);
    assert_eq!(desk.facts("Order=Order.json#."), ["Order(7)"]);
}

#[test]
fn the_hint_leads_to_an_array_in_a_wrapper() {
    let desk = desk("fact Order(id: Nat)");
    for (json, path) in [
        (r#"{"data": [{"id": 1}], "errors": []}"#, "data"),
        (r#"{"data": {"all": [{"id": 1}]}}"#, "data.all"),
    ] {
        let picked = format!("'Order=Order.json#{path}'");
        for input in ["Order.json", "Order=Order.json"] {
            desk.put("Order.json", json).read(input).exits(2).complains(&format!("--db {picked}"));
        }
        assert_eq!(desk.facts(&picked), ["Order(1)"]);
    }
}

#[test]
fn what_is_too_deep_or_too_wide_for_columns_stays_text() {
    let members: Vec<_> = (0..2_001).map(|at| format!(r#"{{"m":{{"k{at}":1}}}}"#)).collect();
    let deep =
        |open: &str, close: &str| format!(r#"[{{"a":{}1{}}}]"#, open.repeat(99), close.repeat(99));
    for json in [format!("[{}]", members.join(",")), deep(r#"{"a":"#, "}"), deep("[", "]")] {
        let (facts, warnings) = Desk::new("").put("T.json", json).init("T.json");
        assert!(warnings.contains("nested JSON is read as text"));
        assert!(facts.iter().any(|fact| fact.contains("1}") || fact.contains("1]")));
    }
}
