//! Columns of dates: reading them, declaring them, and storing them.

use super::sqlite::Store;
use super::{Desk, facts};

const MODEL: &str = "fact T(id: Nat, on: Date) query all = from once[f] . f";

fn table(cells: &[&str]) -> Desk {
    let rows: String =
        cells.iter().enumerate().map(|(at, it)| format!("{at},\"{it}\"\n")).collect();
    let desk = Desk::new(MODEL);
    desk.put("T.csv", format!("id,on\n{rows}"));
    desk
}

fn dated(days: &[&str]) -> Vec<String> {
    days.iter().enumerate().map(|(at, day)| format!("T({at}, date(\"{day}\"))")).collect()
}

#[test]
fn a_column_settles_day_against_month() {
    for (cells, days) in [
        (["01/02/2024", "13/02/2024"], ["2024-02-01", "2024-02-13"]),
        (["1.2.2024", "2.13.2024"], ["2024-01-02", "2024-02-13"]),
        (["02-13-2024", "01-02-2024"], ["2024-02-13", "2024-01-02"]),
        (["05/05/2024", "2009-01-01 00:00:00"], ["2024-05-05", "2009-01-01"]),
        (["20240301", "Mar 2, 2024"], ["2024-03-01", "2024-03-02"]),
    ] {
        let run = table(&cells).read("T.csv");
        assert_eq!(run.stderr, "");
        assert_eq!(facts(run), dated(&days));
        assert_eq!(table(&cells).init("T.csv"), (dated(&days), String::new()));
    }
}

#[test]
fn a_date_with_two_readings_needs_the_order() {
    let desk = table(&["01/02/2024", "2024-02-13"]);
    desk.read("T.csv").exits(2).complains("row 2, column 2 (on)").complains("--date-order");
    let (facts, warnings) = desk.init("T.csv");
    assert!(facts[0] == r#"T(0, "01/02/2024")"# && warnings.contains("--date-order"));
    for (order, day) in [("dmy", "2024-02-01"), ("mdy", "2024-01-02")] {
        let (data, expected) = (format!("T.csv --date-order {order}"), dated(&[day, "2024-02-13"]));
        assert_eq!(desk.facts(&data), expected);
        assert_eq!(desk.init(&data).0, expected);
    }
}

#[test]
fn a_guessed_century_draws_a_warning() {
    let desk = table(&["24/03/01", "13/01/69"]);
    let run = desk.read("T.csv").complains(r#""24/03/01" is read as 2001-03-24"#);
    assert_eq!(facts(run), dated(&["2001-03-24", "1969-01-13"]));
    assert!(desk.init("T.csv").1.contains("1969 to 2068"));
    assert_eq!(table(&["24/03/01"]).facts("T.csv --date-order ymd"), dated(&["2024-03-01"]));
}

#[test]
fn what_is_no_day_is_refused_and_init_keeps_it_as_text() {
    for (cells, cause) in [
        (["2024-03-01", "2024-03-01 18:00"], "without a time of day"),
        (["2024-03-01", "2023-02-29"], "a day that exists"),
        (["13/01/2024", "01/13/2024"], "has the day first"),
        (["2024-03-01", "soon"], "a date such as"),
    ] {
        table(&cells).read("T.csv").exits(2).complains("row 3").complains(cause);
        assert_eq!(table(&cells).init("T.csv").0[1], format!("T(1, {:?})", cells[1]));
    }
    assert_eq!(table(&["1.13.10"]).init("T.csv").0, [r#"T(0, "1.13.10")"#]);
    assert_eq!(table(&["20240301"]).init("T.csv").0, ["T(0, 20240301)"]);
    let (facts, warnings) = Desk::new("").put("T.csv", "id,DueDate\n0,20240301\n").init("T.csv");
    assert!(facts == dated(&["2024-03-01"]) && warnings.contains("read as dates"));
}

#[test]
fn a_stored_date_keeps_its_spelling_and_a_new_one_follows_its_column() {
    for (first, second, new) in [
        ("'2024-03-01 00:00:00'", "'2024-03-21 00:00:00'", "'2024-04-05 00:00:00'"),
        ("'01.03.2024'", "'21.03.2024'", "'05.04.2024'"),
        ("'3/1/2024'", "'3/21/2024'", "'4/5/2024'"),
        ("20240301", "20240321", "20240405"),
        ("'1 Mar 2024'", "'21 Mar 2024'", "'5 Apr 2024'"),
    ] {
        let rows = format!("(1, {first}), (2, {second}), (3, '2024/3/9')");
        Store::new(MODEL, &format!("CREATE TABLE T(id, \"on\"); INSERT INTO T VALUES {rows}"))
            .stores("(from once[T(3, d)] . T(4, d))")
            .stores("(from take[T(1, d)] . T(1, d + 35))")
            .has("T", &format!("1,{new} 2,{second} 3,'2024/3/9' 4,'2024/3/9'"));
    }
}

#[test]
fn a_date_that_moves_means_the_same_day_in_its_new_column() {
    Store::new(
        &format!("{MODEL} fact A(id: Nat, on: Date) fact B(id: Nat, on: Date)"),
        "CREATE TABLE T(id, \"on\"); INSERT INTO T VALUES (1, '01/03/2024'), (2, '21/03/2024');
         CREATE TABLE A(id, \"on\"); INSERT INTO A VALUES (0, '12/25/2023')",
    )
    .stores("(from once[T(1, d)] . A(1, d); B(1, d))")
    .has("A", "0,'12/25/2023' 1,'03/01/2024'")
    .has("B", "1,'2024-03-01'")
    .refuses("(from take[T(2, _)] . ok)", "ambiguous");
}
