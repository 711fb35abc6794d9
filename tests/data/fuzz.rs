//! Seeded mutations of valid files. Whatever comes of one, it is no panic and no signal.
//!
//! `QLANG_FUZZ=5000` tries that many of each file instead of a few.

use super::workbook::{SALES, workbook};
use super::{Desk, ORDERS, ORDERS_CSV, SHOP};
use crate::support::read;

const SPLICES: [&str; 24] = [
    "\"",
    ",",
    ";",
    "\n",
    "\r",
    "\0",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "#",
    ".",
    "-",
    "é",
    "\\",
    " ",
    "0.5",
    "99999999999999999999",
    "e9",
    "/*",
    "Id#\"x\"",
    "4294967295",
];

fn mutated(sample: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..random.usize(1..4) {
        let mut range = |longest: usize| {
            let start = random.usize(..=bytes.len());
            start..bytes.len().min(start + random.usize(..longest))
        };
        let (place, copied) = (range(6), range(30));
        let new = match random.usize(..8) {
            0 => vec![random.u8(..)],
            1 => Vec::new(),
            2 | 3 => bytes[copied].to_vec(),
            _ => SPLICES[random.usize(..SPLICES.len())].into(),
        };
        bytes.splice(place, new);
    }
    bytes
}

fn fuzz(name: &str, command: &str, sample: &str, wrap: fn(Vec<u8>) -> Vec<u8>) {
    let rounds = std::env::var("QLANG_FUZZ").map_or(30, |rounds| rounds.parse().unwrap());
    let desk = Desk::new(&format!("{SHOP} fact Sale(day: String, amount: Decimal)"));
    desk.put(name, wrap(sample.into())).run(command).exits(0);
    for seed in 0..rounds {
        let bytes = mutated(sample.as_bytes(), &mut fastrand::Rng::with_seed(seed));
        let output = desk.put(name, wrap(bytes.clone())).command(command).output().unwrap();
        let (input, said) =
            (String::from_utf8_lossy(&bytes), String::from_utf8_lossy(&output.stderr));
        let is_orderly =
            matches!(output.status.code(), Some(0 | 2 | 3)) && !said.contains("panicked");
        assert!(is_orderly, "seed {seed}: {said}\n{input}");
    }
}

#[test]
fn models() {
    let model = read("tests/export/decimals.qlang") + SHOP;
    fuzz("f.qlang", "eval f.qlang pay", &model, |bytes| bytes);
}

#[test]
fn facts_files() {
    let text = format!("{}\n2 * {}\nnext Id#7 // end", ORDERS[0], ORDERS[1]);
    fuzz("f.facts", "eval m.qlang pay --db f.facts --write", &text, |bytes| bytes);
}

#[test]
fn tables() {
    fuzz("Order.csv", "eval m.qlang all --db Order.csv --format csv", ORDERS_CSV, |bytes| bytes);
    fuzz("Order.csv", "init Order.csv", ORDERS_CSV, |bytes| bytes);
}

#[test]
fn json() {
    let text = r#"{"$qlang": {"format": 1, "next": {"Id": 3}}, "Sale": [{"day": "\u00e9", "amount": -1.5e2}]}"#;
    fuzz("f.json", "eval m.qlang place --db f.json", text, |bytes| bytes);
}

#[test]
fn sheets() {
    let wrap = |rows: Vec<u8>| workbook(&[("Sale", &String::from_utf8_lossy(&rows))]);
    fuzz("f.xlsx", "eval m.qlang all --db f.xlsx", SALES, wrap);
}

#[test]
fn maude_programs() {
    fuzz("f.maude", "rewrite f.maude", &read("tests/maude/programs/strings.maude"), |bytes| bytes);
}
