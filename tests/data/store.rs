//! `--write`, with real processes that race, die and run out of disk.

use std::process::Stdio;
use std::time::{Duration, Instant};

use serde_json::json;

use super::{Desk, ORDERS, ORDERS_CSV, SHOP, facts};
use crate::support::Run;

const STORES: [&str; 2] = ["s.facts", "s.sqlite"];

const TABLE: &str = "
    CREATE TABLE other(x); INSERT INTO other VALUES ('kept');
    CREATE TABLE \"Order\"(note, id INTEGER PRIMARY KEY, buyer, item TEXT, price REAL, state);
    INSERT INTO \"Order\" VALUES ('call first', 1, 'ann', 'tea', 2.5, 'OPEN'), ('x', 2, 'Bob', 'jam', 3, 'PAID');";

/// Both stores, with so many open orders.
fn stores(orders: usize) -> Desk {
    let desk = Desk::new(SHOP);
    let rows: String = (0..orders).map(|id| format!("{id},ann,item {id},1\n")).collect();
    desk.put("Order.csv", format!("id,buyer,item,price\n{rows}"));
    for store in STORES {
        desk.run(&format!("eval m.qlang -e ok --db Order.csv -o {store}")).exits(0);
    }
    desk
}

#[test]
fn a_facts_file_gets_the_new_database_and_keeps_its_comments() {
    let desk = Desk::new(SHOP);
    let old = format!("// Ours\n{} // urgent\n", ORDERS[0]);
    let paid = ORDERS[0].replace("open", "paid");
    let run = desk.put("s.facts", &old).run("eval m.qlang pay --db s.facts --write --dry-run");
    let change =
        format!("- {}\n+ {paid}\nThe action succeeds: 1 fact removed, 1 added.\n", ORDERS[0]);
    assert_eq!(run.exits(0).stdout, format!("{change}Nothing is stored.\n"));
    assert_eq!(desk.get("s.facts"), old);

    let new =
        format!("// qlang facts, format 1\n// Ours\n// urgent\n{paid}\nnext Id#2\nnext Person#0\n");
    for (written, added) in [(true, json!([paid])), (false, json!([]))] {
        let document = desk.run("eval m.qlang pay --db s.facts --write --json").exits(0).json();
        assert_eq!((&document["written"], &document["added"]), (&written.into(), &added));
        assert_eq!(desk.get("s.facts"), new);
    }
}

#[test]
fn sqlite_keeps_its_other_tables_and_columns() {
    let desk = Desk::new(&format!("{SHOP} fact Log(Nat)"));
    desk.sql("s.db", TABLE);
    for action in ["pay", "place", "-e 'Log(1); ok'"] {
        desk.run(&format!("eval m.qlang {action} --db s.db --write")).exits(0);
    }
    let rows = desk.select("s.db", "SELECT concat_ws(' ', note, id, price, state) FROM \"Order\"");
    assert_eq!(rows, ["call first 1 2.5 paid", "x 2 3.0 PAID", "3 0.1 open"]);
    assert_eq!(desk.select("s.db", "SELECT x FROM other"), ["kept"]);
    assert_eq!(desk.facts("s.db")[0], "Log(1)");
}

#[test]
fn a_change_that_sqlite_cannot_hold_is_rolled_back() {
    let cascade =
        "CREATE TABLE line(id REFERENCES \"Order\" ON DELETE CASCADE); INSERT INTO line VALUES (1)";
    let keyless = "CREATE TABLE Stock(n, item, note); INSERT INTO Stock VALUES (1, 'a', 'x')";
    for (more, action, complaint) in [
        ("", r#"Order(Id#5, ann, "a", 0.12345678901234567891, open); ok"#, "cannot hold"),
        ("", r#"Order(Id#1, ann, "a", 1, open); ok"#, "UNIQUE"),
        (cascade, "from take[Order(_, _, _, _, _)] . ok", "other rows"),
        (keyless, "from take[Stock(n, i)] . Stock(n + 1, i)", "other columns would be lost"),
        ("CREATE VIEW Stock AS SELECT 1 n, 'a' item", "from take[Stock(_, _)] . ok", "`view`"),
    ] {
        let desk = Desk::new(&format!("{SHOP} fact Stock(n: Nat, item: String)"));
        let before =
            std::fs::read(desk.sql("s.db", &format!("{TABLE}{more}")).path("s.db")).unwrap();
        desk.run(&format!("eval m.qlang -e '{action}' --db s.db --write"))
            .exits(2)
            .complains(complaint);
        assert!(std::fs::read(desk.path("s.db")).unwrap() == before);
    }
}

#[test]
fn a_number_in_text_is_changed_with_the_mark_that_its_column_settled() {
    for (open, other, value) in [
        ("1,200", "3.25", "1200"),
        ("1,200", "3,25", "1.2"),
        ("1.200", "3,25", "1200"),
        ("1.200", "3.25", "1.2"),
    ] {
        let desk = Desk::new("fact T(id: Nat, sum: Decimal, n: Nat) query all = from once[f] . f");
        let rows = format!("(1, '{open}', 0), (2, '{other}', 0), (3, '{open}', 0)");
        let table = "CREATE TABLE T(id INTEGER PRIMARY KEY, sum TEXT, n)";
        desk.sql("s.db", &format!("{table}; INSERT INTO T VALUES {rows}"));
        for action in ["from take[T(1, x, n)] . T(1, x, n + 1)", "from take[T(3, _, _)] . ok"] {
            desk.run(&format!("eval m.qlang -e '{action}' --db s.db --write")).exits(0);
        }
        assert_eq!(desk.facts("s.db"), [format!("T(1, {value}, 1)"), "T(2, 3.25, 0)".into()]);
        assert_eq!(desk.select("s.db", "SELECT sum FROM T"), [open, other]);
    }
}

#[test]
fn what_could_not_be_read_again_is_not_stored() {
    let desk =
        Desk::new(&format!("{SHOP} fact N(n: Nat) action square = from take[N(n)] . N(n * n)"));
    desk.put("s.facts", format!("N({})", "9".repeat(6000)));
    desk.run("eval m.qlang -e ok --db s.facts -o s.sqlite").exits(0);
    for store in STORES {
        desk.run(&format!("eval m.qlang square --db {store} --write")).exits(2).complains("digits");
        assert_eq!(desk.facts(store)[0].len(), 6003);
    }
}

#[test]
fn other_sources_are_refused() {
    let desk = stores(0);
    desk.put("Order.csv", ORDERS_CSV);
    for data in
        ["", "--db Order.csv", "--db .", "--db -", "--db new.facts", "--db s.facts --db s.sqlite"]
    {
        desk.run(&format!("eval m.qlang pay --write {data}"))
            .exits(2)
            .complains("--output store.facts");
    }
    desk.run("eval m.qlang all --write --db s.facts").exits(2).complains("changes nothing");
    assert_eq!(desk.get("Order.csv"), ORDERS_CSV);
}

#[test]
fn a_fresh_value_is_not_issued_again_after_its_fact_is_gone() {
    let desk = stores(0);
    for store in STORES {
        for action in ["place", "-e 'from take[f] . ok'", "place"] {
            desk.run(&format!("eval m.qlang {action} --db {store} --write")).exits(0);
        }
        assert_eq!(desk.facts(store), [r#"Order(Id#1, ann, "new", 0.1, open)"#]);
    }
}

#[test]
fn writers_at_once_lose_no_update() {
    let desk = stores(200);
    for store in STORES {
        let mut place = desk.command(&format!("eval m.qlang place --db {store} --write"));
        let writers: Vec<_> =
            (0..8).map(|_| place.stdout(Stdio::null()).spawn().unwrap()).collect();
        writers.into_iter().for_each(|mut writer| assert!(writer.wait().unwrap().success()));
        let mut stored = desk.facts(store);
        stored.retain(|fact| fact.contains("new"));
        let expected = (200..208).map(|id| format!("Order(Id#{id}, ann, \"new\", 0.1, open)"));
        assert_eq!(stored, expected.collect::<Vec<_>>());
    }
}

#[test]
fn a_killed_writer_leaves_the_old_database_or_the_new() {
    const ORDERS: usize = 1500;
    let desk = stores(ORDERS);
    let flip =
        "from take[Order(o, b, i, p, t)] . Order(o, b, i, p, if t = open then paid else open)";
    for store in STORES {
        let mut command = desk.command(&format!("eval m.qlang -e '{flip}' --db {store} --write"));
        let start = Instant::now();
        assert!(command.stdout(Stdio::null()).status().unwrap().success());
        let whole: Duration = start.elapsed();
        // The timing only spreads the kills over the run. Any moment must pass.
        for eighths in 3..=8 {
            let mut writer = command.spawn().unwrap();
            std::thread::sleep(whole * eighths / 8);
            writer.kill().and_then(|()| writer.wait()).unwrap();
            let stored = desk.facts(store);
            let open = stored.iter().filter(|fact| fact.ends_with("open)")).count();
            assert!(stored.len() == ORDERS && [0, ORDERS].contains(&open), "{open} are open");
        }
    }
}

/// A limit on the size of files stops a writer in the middle of its write: with an error if it
/// ignores the signal, as a full disk would, and otherwise by killing it.
#[cfg(unix)]
#[test]
fn a_write_that_is_cut_off_leaves_the_old_database() {
    let desk = stores(1000);
    for store in STORES {
        let before = desk.facts(store);
        for (trap, blocks) in [("trap '' XFSZ;", 1), ("trap '' XFSZ;", 30), ("", 1), ("", 30)] {
            let setup = format!("{trap} ulimit -c 0; ulimit -f {blocks};");
            let output = desk.in_shell(&setup, &format!("eval m.qlang pay --db {store} --write"));
            if trap.is_empty() {
                assert_eq!(output.status.code(), None);
            } else {
                assert_eq!(Run::from(output).exits(2).complains("as it was before").stdout, "");
            }
            assert!(facts(desk.read(store)) == before);
        }
    }
}
