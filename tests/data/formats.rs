//! The forms other than CSV, and the commands that take them.

use super::{Desk, ORDERS, ORDERS_CSV, SHOP, facts};

const FIRST: &str = r#"{"ID": 1, "buyer": "ann", "item": "caf\u00e9", "price": 1.2345e3, "x": {}}"#;
const SECOND: &str =
    r#"{"state": "paid", "ID": 2, "buyer": "Bob", "item": "a, \"b\"\nc", "price": "3"}"#;

#[test]
fn json_in_each_of_its_shapes() {
    let desk = Desk::new(SHOP);
    let arrays = r#"[[1, "ann", "café", 1234.50, null], [2, "Bob", "a, \"b\"\nc", 3, "paid"]]"#;
    for (name, text) in [
        ("Order.json", format!("[{FIRST}, {SECOND}]")),
        ("order.jsonl", format!("{FIRST}\n\n{SECOND}\n")),
        ("order.jsonl", format!("[{FIRST}, {SECOND}]")),
        ("shop.json", format!(r#"{{"version": 2, "order": [{FIRST}, {SECOND}]}}"#)),
        ("Order.json", format!(r#"{{"data": [{FIRST}, {SECOND}]}}"#)),
        ("Order.json", arrays.into()),
    ] {
        assert_eq!(desk.put(name, text).facts(name), ORDERS);
    }
    for (text, complaint) in [
        (FIRST.replace("\"x\"", "\"ID\""), "twice"),
        (
            FIRST.replace("\"ann\"", "{}"),
            "row 1, column 2 (buyer): expected a value, found nested JSON",
        ),
        (FIRST.replace("1.2345e3", "1e999999999"), "10000 digits"),
        (format!("[{FIRST}, 3]"), "row 2"),
        (format!("[{FIRST},"), "line 1"),
        (format!("[[{}1]]", "1,".repeat(2000)), "more than 2000 items"),
        ("[".repeat(1_000_000), "line 1"),
    ] {
        desk.put("Order.json", text).read("Order.json").exits(2).complains(complaint);
    }
}

#[test]
fn sqlite_has_a_table_for_each_fact() {
    let desk = Desk::new(SHOP);
    desk.sql(
        "shop.db",
        "CREATE TABLE other(x); CREATE TABLE \"order\"(photo, item, ID, buyer, price REAL, state);
         INSERT INTO \"order\" VALUES (x'00', 'café', 1, 'ann', 1234.5, NULL),
           (NULL, 'a, \"b\"' || char(10) || 'c', '2', 'Bob', 3, 'Paid')",
    );
    assert_eq!(desk.facts("shop.db"), ORDERS);
    let bytes = std::fs::read(desk.path("shop.db")).unwrap();
    assert_eq!(facts(desk.pipe(bytes, "eval m.qlang all --json --db -")), ORDERS);
    desk.sql("shop.db", "UPDATE \"order\" SET item = NULL WHERE ID = 1");
    desk.read("shop.db").exits(2).complains("shop.db, table order, row 1, column 2 (item)");
    desk.read("missing.db").exits(2).complains("cannot read missing.db");
    assert!(!desk.path("missing.db").exists());
}

#[test]
fn facts_files_folders_and_standard_input() {
    let desk = Desk::new(SHOP);
    let lines = format!(
        "// ours\n{}\r\n\n{},\nnext Id#7\n",
        ORDERS[0].replace(", 1234", ",\n1234"),
        ORDERS[1]
    );
    assert_eq!(desk.put("a.facts", &lines).facts("a.facts"), ORDERS);
    assert_eq!(facts(desk.pipe(&lines, "eval m.qlang all --json --db -")), ORDERS);
    assert_eq!(facts(desk.pipe(ORDERS_CSV, "eval m.qlang all --json --db Order=-")), ORDERS);

    desk.put("d/order.csv", ORDERS_CSV).put("d/more.facts", ORDERS[0]).put("d/notes.txt", "x");
    desk.put("d/~$Order.xlsx", "").put("d/misnamed.csv", "x");
    let run = desk.read("d --db a.facts").complains("misnamed.csv is not named after a fact");
    assert_eq!(facts(run), [ORDERS[0], ORDERS[0], ORDERS[0], ORDERS[1], ORDERS[1]]);

    desk.put("low.facts", "next Id#2").read("low.facts --db d").exits(2).complains("too low");
    desk.put("bad.facts", "\n\nOrder(1)").read("bad.facts").exits(2).complains("bad.facts:3:1");
    let many = format!("1000000000000 * {}", ORDERS[0]);
    desk.put("many.facts", many).read("many.facts").exits(2).complains("20000000 facts");
}

#[test]
fn every_command_that_reads_a_database_takes_it_from_db() {
    let desk =
        Desk::new(&format!("{SHOP} goal g = not exists once[Order(_, _, _, _, open)] . true"));
    desk.put("Order.csv", ORDERS_CSV).put("bad/Order.csv", "x");
    let found = desk.run("search m.qlang --db Order.csv --save-trace t.json --json").exits(0);
    assert_eq!(found.json()["goals"]["g"]["steps"], 1);
    for command in
        ["check m.qlang", "simulate m.qlang --steps 2", "replay m.qlang t.json", "rules m.qlang"]
    {
        desk.run(&format!("{command} --db Order.csv")).exits(0);
        desk.run(&format!("{command} --db bad")).exits(2).complains("has no column `id`");
    }
    let module = desk.run("rules m.qlang --format maude --db Order.csv").stdout;
    assert!(module.contains("\"Bob\"") && !module.contains("replaced"));
}

#[test]
fn an_endless_entry_is_refused() {
    let desk = Desk::new(SHOP);
    desk.put("long.facts", format!("Order({})", "1,\n".repeat(2_500_000)));
    desk.read("long.facts").exits(2).complains("5000000 words and signs");
}

#[test]
fn a_later_format_is_refused() {
    let desk = Desk::new(SHOP);
    desk.put("a.facts", "// qlang facts, format 2\n").put("a.json", r#"{"$qlang": {"format": 2}}"#);
    desk.sql(
        "a.db",
        "CREATE TABLE qlang_meta(key, value); INSERT INTO qlang_meta VALUES ('format', 2)",
    );
    for name in ["a.facts", "a.json", "a.db"] {
        desk.read(name).exits(2).complains("is in format 2");
    }
}
