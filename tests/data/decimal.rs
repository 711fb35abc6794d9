//! The sort `Decimal`, against arithmetic on scaled integers.

use serde_json::json;

use super::{Desk, facts};
use crate::language::outcomes;

/// `units / 10^places`, as we print it.
fn written(units: i128, places: u32) -> String {
    let (unit, sign) = (10_i128.pow(places), if units < 0 { "-" } else { "" });
    let fraction = format!(".{:01$}", units.abs() % unit, places as usize);
    format!("{sign}{}{}", units.abs() / unit, fraction.trim_end_matches('0').trim_end_matches('.'))
}

#[test]
fn arithmetic_is_exact() {
    let desk = Desk::new(
        "fact In(x: Decimal, y: Decimal)
         fact Out(Decimal, Decimal, Decimal, Decimal, Decimal, Decimal, Bool, Bool)
         query all = from once[In(x, y)] . Out(x + y, x - y, x * y, -x, round(x, 1), divide(x, y, 2), x < y, x = y)",
    );
    let mut random = fastrand::Rng::with_seed(1);
    let nearest = |n: i128, d: i128| (n.abs() * 2 + d.abs()) / (d.abs() * 2) * (n * d).signum();
    let (mut table, mut expected) = ("x,y\n".to_owned(), Vec::new());
    for _ in 0..500 {
        let mut number =
            || random.i128(-40..40) * [1, 25, 1000, 123_456_789_012][random.usize(..4)];
        let (x, y) = (number(), Some(number()).filter(|&y| y != 0).unwrap_or(50));
        table += &format!("{},{}\n", written(x, 3), written(y, 3));
        let results = [
            (x + y, 3),
            (x - y, 3),
            (x * y, 6),
            (-x, 3),
            (nearest(x, 100), 1),
            (nearest(x * 100, y), 2),
        ];
        let results = results.map(|(units, places)| written(units, places)).join(", ");
        expected.push(format!("Out({results}, {}, {})", x < y, x == y));
    }
    expected.sort();
    assert_eq!(facts(desk.put("In.csv", table).read("In.csv")), expected);
}

#[test]
fn whole_decimals_are_integers() {
    let model = "fact P(Decimal) fact N(Int) db { P(2.00), P(-0.050), P(-0.0), N(2) }";
    assert_eq!(outcomes(model, "from once[P(x), N(x)] . N(x)"), json!([["N(2)"]]));
    assert_eq!(outcomes(model, "from once[P(x: Int)] . N(x)"), json!([["N(0)", "N(2)"]]));
    assert_eq!(outcomes(model, "exists once[P(-0.05)] . true"), json!([true]));
    assert_eq!(outcomes("", "{0.1 + 0.2 = 0.3}"), json!([true]));
}

#[test]
fn the_names_of_its_definition_stay_the_models() {
    let model = "sort Digits const end: Digits fact add(Decimal, Digits) db { add(1.5, end) }";
    let query = "from once[add(round, digit)] . add(round(round, 0), digit)";
    assert_eq!(outcomes(model, query), json!([["add(2, end)"]]));
    assert_eq!(outcomes("enum Decimal { one } fact f(Decimal)", "f(one)"), json!([["f(one)"]]));
}

#[test]
fn what_cannot_be_exact_is_refused() {
    let desk = Desk::new("fact P(Decimal) fact N(Nat)");
    for (text, complaint) in [
        ("P(1.5 / 2)", "divide(x, y, 2)"),
        ("P(divide(1, 0, 2))", "<expression>:1:3"),
        ("N(1.5)", "expected `Nat`, found `Decimal`"),
    ] {
        desk.run(&format!("eval m.qlang -e '{text}'")).exits(2).complains(complaint);
    }
    desk.run("eval m.qlang -e 'P(round(0.5, 1000000000000))'").exits(3).complains("digits");
    desk.put("m.qlang", "const pi: Decimal").run("check m.qlang").exits(2).complains("built-in");
}
