//! Dates, against SQLite's calendar.

use fastrand::Rng;
use rusqlite::Connection;

use super::{answer, selected, sorted};
use crate::support::Model;

#[test]
fn dates_move_and_differ_as_in_sqlite() {
    let (mut random, sqlite) = (Rng::with_seed(0), Connection::open_in_memory().unwrap());
    sqlite.execute_batch("CREATE TABLE moves (day, days)").unwrap();
    let mut facts = String::new();
    for _ in 0..600 {
        // The calendar is irregular at the ends of months, and in the years that end a century.
        let year = [random.u32(400..9600), 100 * random.u32(4..96)][random.usize(..2)];
        let month = [random.u32(1..13), random.u32(2..4)][random.usize(..2)];
        let day =
            format!("{year:04}-{month:02}-{:02}", [1, 28, random.u32(1..29)][random.usize(..3)]);
        let reach = [3, 400, 30_000][random.usize(..3)];
        let days = random.i64(-reach..=reach);
        sqlite.execute("INSERT INTO moves VALUES (?, ?)", (&day, days)).unwrap();
        facts += &format!("Move(date(\"{day}\"), {days}), ");
    }
    let expected = selected(
        &sqlite,
        "Out",
        "SELECT later, earlier, 0 + strftime('%Y', later), 0 + strftime('%m', later),
                0 + strftime('%d', later), unixepoch(later) / 86400, later < day
         FROM (SELECT day, date(day, days || ' days') AS later, date(day, -days || ' days') AS earlier
               FROM moves)",
    );
    let found = answer(&format!(
        r#"fact Move(Date, Int)  fact Out(String, String, Nat, Nat, Nat, Int, Nat)  db {{ {facts} }}
        query it = from [Move(d, n)] . let e = date(text(d + n)) . Out(text(e), text(d - n),
          year(e), month(e), day(e), e - date("1970-01-01"), if e < d then 1 else 0)"#
    ));
    assert_eq!(found.len(), 600);
    assert_eq!(found, sorted(expected));
}

#[test]
fn a_day_outside_the_calendar_is_an_error() {
    let model = Model::new("fact D(Date)");
    let texts =
        ["1900-02-29", "2024-04-31", "2024-00-10", "2024-13-01", "2024-01-00", "2024/01/01"];
    let read = texts.map(|text| format!(r#"date("" ++ "{text}")"#));
    let moved = [r#"date("9999-12-31") + 1"#, r#"date("0000-01-01") - 1"#];
    for day in read.iter().map(String::as_str).chain(moved) {
        model.run("eval", &["-e", &format!("D({day})")]).exits(2).complains(day);
    }
}
