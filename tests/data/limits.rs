//! The limits on data that the manual states.

use std::sync::{Mutex, MutexGuard};

use super::Desk;
use super::workbook::{sharing, workbook};

fn desk(fact: &str) -> Desk {
    Desk::new(&format!("fact {fact} query all = from once[f] . f"))
}

/// Tests that fill a GiB of memory take turns.
fn turn() -> MutexGuard<'static, ()> {
    static LARGE: Mutex<()> = Mutex::new(());
    LARGE.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

#[test]
fn a_file_of_more_than_1_gib() {
    let _turn = turn();
    let desk = desk("T(a: Nat)");
    // It is a hole, and takes no room on the disk.
    std::fs::File::create(desk.path("T.csv")).unwrap().set_len((1 << 30) + 1).unwrap();
    desk.read("T.csv").exits(2).complains("larger than the limit, 1 GiB");
}

#[test]
fn an_sqlite_file_may_be_larger() {
    let desk = desk("T(a: Nat)");
    desk.sql("T.db", "CREATE TABLE T(a); INSERT INTO T VALUES (1)");
    let file = std::fs::File::options().write(true).open(desk.path("T.db")).unwrap();
    file.set_len(2 << 30).unwrap();
    assert_eq!(desk.facts("T.db"), ["T(1)"]);
}

/// A table of SQLite that repeats one value, and stores it once.
fn repeated(desk: &Desk, value: &str, rows: usize) {
    let numbers = format!("n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {rows})");
    let view = format!("CREATE VIEW T AS WITH RECURSIVE {numbers} SELECT a FROM n CROSS JOIN one");
    desk.sql("T.db", &format!("CREATE TABLE one AS SELECT {value} AS a; {view}"));
}

#[test]
fn more_than_1_gib_of_text() {
    let _turn = turn();
    let desk = desk("T(a: String)");
    repeated(&desk, "hex(zeroblob(1 << 19))", 1_030);
    desk.read("T.db")
        .exits(2)
        .complains("row 1026: the database would hold more than 1 GiB of text");
}

#[test]
fn more_than_60_million_symbols() {
    let _turn = turn();
    let desk = desk("T(a: Decimal)");
    // Each decimal place is two symbols.
    repeated(&desk, "'1e-1000'", 30_000);
    desk.read("T.db").exits(2).complains("more than 60000000 symbols");
}

#[test]
fn a_row_of_a_workbook_of_more_than_16_mib() {
    let desk = desk("T(Nat)");
    let text = "x".repeat(1 << 16);
    let book = |cells: usize| {
        let row = r#"<c t="s"><v>3</v></c>"#.repeat(cells);
        sharing(&text, &[("T", &format!("<row><c><v>1</v></c>{row}</row>"))])
    };
    assert_eq!(desk.put("b.xlsx", book(255)).facts("b.xlsx"), ["T(1)"]);
    desk.put("b.xlsx", book(256))
        .read("b.xlsx")
        .exits(2)
        .complains("longer than the limit, 16 MiB");
}

#[test]
fn cells_in_a_row() {
    let desk = desk("T(Nat)");
    let csv = |cells| vec!["1"; cells].join(",");
    let json = |keys| {
        let members: Vec<_> = (0..keys).map(|key| format!(r#""{key}": 1"#)).collect();
        format!("[{{{}}}]", members.join(","))
    };
    let sheet =
        |cells| workbook(&[("T", &format!("<row>{}</row>", "<c><v>1</v></c>".repeat(cells)))]);
    for (name, most, too_many, complaint) in [
        ("T.csv", csv(16_384).into(), csv(16_385).into(), "so many cells"),
        ("T.json", json(2_000).into(), json(2_001).into(), "more than 2000 keys"),
        ("T.xlsx", sheet(16_384), sheet(16_385), "out of place"),
    ] {
        assert_eq!(desk.put(name, most).facts(name), ["T(1)"]);
        desk.put(name, too_many).read(name).exits(2).complains(complaint);
    }
}

#[test]
fn decimal_places() {
    let desk = desk("T(a: Decimal)");
    assert_eq!(desk.put("T.csv", "a\n1e-1000").facts("T.csv"), [format!("T(0.{:0>1000})", 1)]);
    desk.put("T.csv", "a\n1e-1001").read("T.csv").exits(2).complains("1000 decimal places");
}

#[test]
fn titles_above_the_header() {
    let desk = desk("T(a: Nat)");
    let csv = |titles| "Title\n".repeat(titles) + "a\n1\n";
    assert_eq!(desk.put("T.csv", csv(29)).facts("T.csv"), ["T(1)"]);
    desk.put("T.csv", csv(30)).read("T.csv").exits(2).complains("has no column `a`");
    assert_eq!(desk.facts("T.csv --skip-first 30"), ["T(1)"]);
}
