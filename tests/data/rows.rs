//! `--write` to a user's own SQLite changes what the action changed, and nothing else.

use super::facts;
use super::sqlite::Store;

const NAMED: &str = "fact T(id: Nat, name: String)";

fn noted(rows: &str, options: &str) -> Store {
    let table = format!("CREATE TABLE T(id INTEGER PRIMARY KEY, name, note) {options}");
    Store::new(NAMED, &format!("{table}; INSERT INTO T VALUES {rows}"))
}

#[test]
fn undeclared_columns_survive_a_new_key() {
    for options in ["", "WITHOUT ROWID"] {
        noted("(1, 'a', 'keep'), (2, 'b', x'00'), (3, 'c', NULL)", options)
            .warns("(from take[T(i, n)] . T(i + 10, n))", "keeps its note")
            .has("T", "11,'a','keep' 12,'b',X'00' 13,'c',NULL");
    }
    Store::new(
        "fact T(id: Nat)",
        "CREATE TABLE T(id PRIMARY KEY, note DEFAULT 'new'); INSERT INTO T VALUES (1, NULL)",
    )
    .warns("(from take[T(i)] . T(i + 1))", "keeps its note")
    .has("T", "2,NULL");
}

#[test]
fn a_guess_that_could_cost_undeclared_data_is_not_made_in_silence() {
    let shift = |by| format!("(from take[T(i, n)] . T(i + {by}, n))");
    noted("(1, 'a', 'x'), (2, 'a', 'y')", "").refuses(&shift(10), "not clear");
    noted("(1, 'a', 'x'), (2, 'b', 'y')", "").refuses(&shift(1), "not clear");
    noted("(1, 'a', NULL), (2, 'b', NULL), (3, 'c', NULL)", "")
        .stores(&shift(1))
        .has("T", "2,'a',NULL 3,'b',NULL 4,'c',NULL");
    noted("(1, 'a', 'x')", "")
        .warns(r#"(from take[T(_, _)] . T(2, "b"))"#, "deleted with its note")
        .has("T", "2,'b',NULL");
    Store::new(
        "fact T(id: Nat, name: String, n: Nat)",
        "CREATE TABLE T(id PRIMARY KEY, name, n, note); INSERT INTO T VALUES (1, 'a', 5, 'x')",
    )
    .refuses("(from take[T(i, a, n)] . T(i + 1, a, n + 1))", "not clear");
}

#[test]
fn rows_that_may_have_swapped_their_keys_are_refused() {
    noted("(1, 'a', 'x'), (2, 'b', 'y')", "")
        .refuses("(from take[T(1, a), T(2, b)] . T(2, a); T(1, b))", "not clear");
    Store::new(
        COUNTED,
        "CREATE TABLE T(id PRIMARY KEY, n, note); INSERT INTO T VALUES (1, 20, 'x'), (2, 10, 'y')",
    )
    .stores("(from take[T(1, a: Nat), T(2, b)] . T(1, a / 2); T(2, b * 2))")
    .has("T", "1,10,'x' 2,20,'y'");
}

#[test]
fn a_row_that_leaves_its_data_behind_for_another_table_draws_a_warning() {
    Store::new(
        "fact T(id: Nat) fact A(id: Nat)",
        "CREATE TABLE T(id, note); INSERT INTO T VALUES (1, 'x'), (2, NULL)",
    )
    .stores("(from take[T(2)] . A(2))")
    .warns("(from take[T(i)] . A(i))", "deleted with its note, and an added one in table A");
}

#[test]
fn equal_rows_of_a_set_are_one_fact_and_change_alike() {
    let store = Store::new(
        "fact T(id: Nat, name: String) [set] query all = from once[f] . f",
        "CREATE TABLE T(id, name, note);
         INSERT INTO T VALUES (1, 'a', 'x'), (2, 'b', NULL), ('1', 'a', 'y'), (2, 'b', NULL)",
    );
    assert_eq!(store.0.facts("s.db"), [r#"T(1, "a")"#, r#"T(2, "b")"#]);
    store
        .stores(r#"(from take[T(2, _)] . ok); T(1, "a")"#)
        .has("T", "'1','a','y' 1,'a','x'")
        .stores(r#"(from take[T(i, _)] . T(i, "c"))"#)
        .has("T", "'1','c','y' 1,'c','x'");
}

#[test]
fn the_model_from_init_leaves_to_sqlite_what_that_computes() {
    let store = Store::new(
        "",
        "CREATE TABLE T(id INTEGER PRIMARY KEY, n, g AS (n * 2), at DEFAULT 'old', made);
         CREATE TRIGGER u AFTER UPDATE OF n ON T BEGIN UPDATE t SET AT = 'now' WHERE id = new.id; END;
         INSERT INTO T(n) VALUES (1);
         CREATE TRIGGER i AFTER INSERT ON T BEGIN UPDATE T SET made = 1 WHERE id = new.id; END",
    );
    let desk = &store.0;
    let (facts, warnings) = desk.init("s.db");
    assert_eq!(facts, ["T(1, 1)"]);
    for left_out in ["(g) is left out: it is generated", "(at) is left out: a trigger", "(made)"] {
        assert!(warnings.contains(left_out), "{warnings}");
    }
    desk.put("m.qlang", desk.get("new.qlang"));
    store.stores(&format!("{BUMP}; T(2, 5)")).has("T", "1,2,4,'now',NULL 2,5,10,'old',1");
}

#[test]
fn a_commutative_fact_keeps_its_unchanged_cell_in_place() {
    Store::new(
        "fact Edge(a: Nat, b: Nat) [comm]",
        "CREATE TABLE Edge(a, b); INSERT INTO Edge VALUES (5, 1)",
    )
    .stores("(from take[Edge(1, 5)] . Edge(1, 7))")
    .has("Edge", "7,1");
}

#[test]
fn a_generated_column_is_left_to_sqlite() {
    for kind in ["VIRTUAL", "STORED"] {
        let table = format!(
            "CREATE TABLE T(id INTEGER PRIMARY KEY, g AS (n * 2) {kind}, n);
             INSERT INTO T VALUES (1, 1)"
        );
        Store::new("fact T(id: Nat, n: Nat, g: Nat)", &table)
            .stores("(from take[T(i, n, g)] . T(i, n + 2, g + 4)); T(2, 2, 4)")
            .has("T", "1,6,3 2,4,2")
            .refuses("T(3, 3, 7)", "computes another `g`")
            .refuses("(from take[T(i, n, g)] . T(i, n, g + 1))", "computes it");
        Store::new("fact T(id: Nat, n: Nat)", &table)
            .stores("(from take[T(i, n)] . T(i + 1, n + 1))")
            .has("T", "2,4,2");
    }
}

const COUNTED: &str = "fact T(id: Nat, n: Nat)";
const BUMP: &str = "(from take[T(1, n)] . T(1, n + 1))";

fn triggered(facts: &str, options: &str, more: &str) -> Store {
    let tables = format!(
        "CREATE TABLE T(id INTEGER PRIMARY KEY, n, at) {options}; CREATE TABLE log(x);
         INSERT INTO T VALUES (1, 1, 'old'), (2, 5, 'old'); INSERT INTO log VALUES (0); {more}"
    );
    Store::new(facts, &tables)
}

#[test]
fn a_trigger_may_change_undeclared_columns_of_the_same_row() {
    let stamp = "BEGIN UPDATE T SET at = 'now' WHERE id = new.id; END;";
    let triggers = format!(
        "CREATE TRIGGER u AFTER UPDATE ON T {stamp} CREATE TRIGGER i AFTER INSERT ON T {stamp}"
    );
    for options in ["", "WITHOUT ROWID"] {
        triggered(COUNTED, options, &triggers)
            .stores(&format!("{BUMP}; T(3, 3)"))
            .has("T", "1,2,'now' 2,5,'old' 3,3,'now'");
    }
    triggered("fact T(id: Nat, n: Nat, at: String)", "", &triggers)
        .refuses("(from take[T(1, n, at)] . T(1, n + 1, at))", "leave that out of the model");
}

#[test]
fn success_means_that_the_store_reads_back_as_the_new_database() {
    let drop = "(from take[T(1, _)] . ok)";
    for (action, trigger, cause) in [
        (BUMP, "AFTER UPDATE ON T BEGIN UPDATE T SET n = 9 WHERE id = 1;", "not read back"),
        (BUMP, "AFTER UPDATE ON T BEGIN UPDATE T SET n = 'x' WHERE id = 1;", "not be read again"),
        (BUMP, "AFTER UPDATE ON T BEGIN DELETE FROM T WHERE id = 1;", "not read back"),
        (BUMP, "AFTER UPDATE ON T BEGIN UPDATE T SET at = 0 WHERE id = 2;", "other rows"),
        (BUMP, "AFTER UPDATE ON T BEGIN DELETE FROM log;", "other rows too, in table log"),
        (BUMP, "BEFORE UPDATE ON T BEGIN SELECT raise(IGNORE);", "undo"),
        (BUMP, "BEFORE UPDATE ON T BEGIN SELECT raise(ROLLBACK, 'closed');", "closed"),
        ("T(3, 3)", "BEFORE INSERT ON T BEGIN SELECT raise(IGNORE);", "undo"),
        (drop, "BEFORE DELETE ON T BEGIN SELECT raise(IGNORE);", "other rows"),
        // As many rows change as were meant to, but not the same ones.
        (
            drop,
            "BEFORE DELETE ON T BEGIN UPDATE T SET at = 0 WHERE id = 1; SELECT raise(IGNORE);",
            "other rows",
        ),
    ] {
        triggered(COUNTED, "", &format!("CREATE TRIGGER t {trigger} END")).refuses(action, cause);
    }
    triggered(&format!("{COUNTED} fact V(n: Nat)"), "", "CREATE VIEW V AS SELECT sum(n) n FROM T")
        .refuses(BUMP, "`V` would not read back")
        .stores("T(3, 0)");
    let meta = "CREATE TABLE qlang_meta(key TEXT PRIMARY KEY, value);
        CREATE TRIGGER t AFTER INSERT ON qlang_meta BEGIN DELETE FROM qlang_meta; END";
    triggered(&format!("{COUNTED} nominal Id"), "", meta)
        .refuses("(choose fresh[i: Id] . ok)", "counter of `Id`");
}

#[test]
fn a_cascade_may_do_what_the_action_does_too() {
    Store::new(
        "fact A(id: Nat) fact B(a: Nat)",
        "CREATE TABLE A(id INTEGER PRIMARY KEY); CREATE TABLE B(a REFERENCES A ON DELETE CASCADE);
         INSERT INTO A VALUES (1), (2); INSERT INTO B VALUES (1), (2)",
    )
    .refuses("(from take[A(1)] . ok)", "other rows")
    .stores("(from take[A(1), B(1)] . ok)")
    .has("B", "2");
}

#[test]
fn a_row_that_settles_the_decimal_mark_of_others_cannot_go() {
    Store::new(
        "fact T(id: Nat, price: Decimal)",
        "CREATE TABLE T(id, price); INSERT INTO T VALUES (1, '1.200'), (2, '2,5'), (3, '7')",
    )
    .refuses("(from take[T(2, _)] . ok)", "not read back")
    .stores("(from take[T(3, _)] . ok)")
    .has("T", "1,'1.200' 2,'2,5'");
}

#[test]
fn foreign_keys_are_checked_at_the_end_also_after_a_trigger() {
    let more = "CREATE TABLE A(t REFERENCES T);
        CREATE TRIGGER i AFTER INSERT ON T BEGIN UPDATE T SET at = 'now' WHERE id = new.id; END";
    triggered(&format!("{COUNTED} fact A(t: Nat)"), "", more)
        .refuses("A(4); T(3, 3)", "FOREIGN KEY")
        .stores("A(3); T(3, 3)");
}

#[test]
fn a_random_change_is_stored_exactly_or_not_at_all() {
    let (mut stored, mut refused) = (0, 0);
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut pick = |choices: &[&'static str]| choices[random.usize(..choices.len())];
        let mut row = |id| {
            let (text, note) = (pick(&["NULL", "''", "'a'"]), pick(&["NULL", "NULL", "'x'"]));
            format!("({id}, {}, {text}, {note})", pick(&["1", "2", "3"]))
        };
        let rows = [1, 2, 3].map(&mut row).join(", ");
        let key = pick(&["", "PRIMARY KEY", "INTEGER PRIMARY KEY", "UNIQUE ON CONFLICT REPLACE"]);
        let event = pick(&["AFTER UPDATE", "AFTER INSERT", "BEFORE UPDATE", "BEFORE DELETE"]);
        let effect = pick(&[
            "SELECT 1",
            "UPDATE T SET note = 'y' WHERE id = 1",
            "UPDATE T SET n = 7 WHERE id = 1",
            "UPDATE T SET s = 'z' WHERE id = 50",
            "SELECT raise(IGNORE)",
        ]);
        let store = Store::new(
            r#"fact T(id: Nat, n: Nat, s: String = "") query all = from once[f] . f"#,
            &format!(
                "CREATE TABLE T(id {key}, n, s, note); INSERT INTO T VALUES {rows}, (50, 9, NULL, 1);
                 CREATE TRIGGER t {event} ON T BEGIN {effect}; END"
            ),
        );
        let action = format!(
            "from take[T(i, n, s)] . T(if i = 50 then i else {}, if i = 50 then n else {}, s)",
            pick(&["i", "i + 1", "i + 10", "i % 3 + 1", "n"]),
            pick(&["n", "n + 1", "i"]),
        );
        let expected = facts(store.0.run(&format!("eval m.qlang -e '{action}' --db s.db --json")));
        let before = std::fs::read(store.0.path("s.db")).unwrap();
        if store.run(&action).status == 0 {
            stored += 1;
            assert_eq!(store.0.facts("s.db"), expected, "seed {seed}");
            let bystander = "SELECT quote(s) || note FROM T WHERE id = 50";
            assert_eq!(store.0.select("s.db", bystander), ["NULL1"], "seed {seed}");
        } else {
            refused += 1;
            assert!(std::fs::read(store.0.path("s.db")).unwrap() == before, "seed {seed}");
        }
    }
    assert!(stored >= 15 && refused >= 15, "{stored} stored, {refused} refused");
}
