//! `--write` stores a copied cell as its original was stored, and any other as the action made it.

use super::sqlite::Store;

const ARCHIVE: &str = r#"fact T(id: Nat, sent: String = "", fee: Nat = 0)
                         fact A(id: Nat, sent: String = "", fee: Nat = 0)"#;
const BLANKS: &str = "CREATE TABLE T(id INTEGER PRIMARY KEY, sent TEXT, fee INT);
    INSERT INTO T VALUES (1, NULL, 0), (2, '', NULL), (3, NULL, NULL), (4, 'may', 7);";
const SAME_BLANKS: &str = "1,NULL,0 2,'',NULL 3,NULL,NULL 4,'may',7";

#[test]
fn null_and_the_default_stay_apart_when_a_row_is_moved_or_copied() {
    for archive in ["", "CREATE TABLE A(id INTEGER PRIMARY KEY, sent TEXT, fee INT)"] {
        for (mark, left) in [("take", ""), ("once", SAME_BLANKS)] {
            Store::new(ARCHIVE, &format!("{BLANKS}{archive}"))
                .stores(&format!("(from {mark}[T(i, s, f)] . A(i, s, f))"))
                .has("A", SAME_BLANKS)
                .has("T", left);
        }
    }
}

#[test]
fn null_stays_null_in_a_row_that_changes() {
    let facts = r#"fact P(n: Nat, m: Nat, boss: String = "")"#;
    let tables = "CREATE TABLE P(n, m, boss); INSERT INTO P VALUES (1, 5, NULL), (2, 6, '')";
    Store::new(facts, tables)
        .stores("(from take[P(n, m, b)] . P(n + 10, m, b))")
        .has("P", "11,5,NULL 12,6,''")
        .stores("(from take[P(n, m, b)] . P(n, m + 10, b))")
        .has("P", "11,15,NULL 12,16,''")
        .warns("(from take[P(n, m, b)] . P(n + 10, m + 10, b))", "a guess")
        .has("P", "21,25,NULL 22,26,''");
    Store::new(
        r#"fact S(id: Nat, a: String = "", b: String = "")"#,
        "CREATE TABLE S(id PRIMARY KEY, a, b); INSERT INTO S VALUES (1, NULL, 'x'), (2, '', 'y')",
    )
    .stores("(from take[S(i, a, b)] . S(i, b, a))")
    .has("S", "1,'x',NULL 2,'y',''");
}

#[test]
fn a_default_that_the_action_means_is_written_unless_it_is_out_of_place() {
    Store::new(ARCHIVE, BLANKS).stores(r#"T(9, "", 0)"#).has("T", &format!("{SAME_BLANKS} 9,'',0"));
    Store::new(
        r#"fact E(id: Nat, boss: String = "", team: String = "", note: String = "")"#,
        "CREATE TABLE team(name TEXT PRIMARY KEY);
         CREATE TABLE E(id, boss INTEGER, team TEXT REFERENCES team, note INTEGER NOT NULL)",
    )
    .stores(r#"E(1, "", "", "")"#)
    .has("E", "1,NULL,NULL,''");
}

#[test]
fn a_value_that_the_action_sets_is_never_null() {
    let drop = "(from take[T(1, _)] . ok)";
    for (column, other, value, stored) in [
        ("Nat = 0", "5", "0", "0"),
        ("S = open", "'paid'", "open", "'open'"),
        (r#"String = """#, "'k'", r#""""#, "''"),
    ] {
        let facts = format!("enum S {{ open, paid }} fact T(id: Nat, x: {column})");
        let table = "CREATE TABLE T(id INTEGER PRIMARY KEY, x); INSERT INTO T VALUES (1, NULL)";
        let store = || Store::new(&facts, &format!("{table}, (2, {other})"));
        store()
            .stores(&format!("{drop}; (from take[T(2, _)] . T(2, {value}))"))
            .has("T", &format!("2,{stored}"));
        store()
            .stores(&format!("{drop}; T(3, {value})"))
            .has("T", &format!("2,{other} 3,{stored}"));
        store()
            .stores("(from once[T(1, x)] . T(3, x))")
            .has("T", &format!("1,NULL 2,{other} 3,NULL"));
    }
}

#[test]
fn one_action_may_both_copy_and_set_a_column() {
    Store::new(ARCHIVE, BLANKS)
        .stores(r#"(from take[T(3, s, f)] . A(3, s, f)); A(5, "", 0)"#)
        .has("A", "3,NULL,NULL 5,'',0")
        .stores("(from once[T(i, s, f)] . let g = f . A(i, s, g))")
        .has("A", "1,NULL,0 2,'',NULL 3,NULL,NULL 4,'may',7 5,'',0");
}

#[test]
fn a_copy_whose_original_is_unclear_draws_a_warning() {
    let facts = "fact T(id: Nat, n: Nat = 0, k: Nat)";
    let table = "CREATE TABLE T(id INTEGER PRIMARY KEY, n, k); INSERT INTO T VALUES (1, NULL, 1)";
    let shift = "(from take[T(i, n, k)] . T(i + 10, n, k + 1))";
    Store::new(facts, table).stores(shift).has("T", "11,NULL,2");
    Store::new(facts, &format!("{table}, (2, 0, 1)")).warns(shift, "a guess");
    Store::new(facts, table)
        .warns("(from take[T(i, n, k)] . T(i + 10, if k = 1 then n else 0, k + 1))", "a guess");
}

/// The first release's `init` gave a default only to a column that had a `NULL`.
#[test]
fn null_moves_to_a_string_without_a_default() {
    let store = Store::new(
        r#"fact T(id: Nat, sent: String = "") fact A(id: Nat, sent: String)
           query all = from once[f] . f"#,
        "CREATE TABLE T(id, sent); CREATE TABLE A(id, sent);
         INSERT INTO T VALUES (1, NULL), (2, '')",
    );
    store.stores("(from take[T(i, s)] . A(i, s))").has("A", "1,NULL 2,''");
    assert_eq!(store.0.facts("s.db"), [r#"A(1, "")"#, r#"A(2, "")"#]);
    store.stores("(from take[A(i, s)] . T(i, s))").has("T", "1,NULL 2,''");
}

#[test]
fn a_cell_keeps_its_spelling_under_a_new_key_and_in_another_table() {
    let columns = "(id: Nat, b: Bool, d: Decimal, p: Decimal, s: String, r: Decimal, n: Nat)";
    let table = "(id INTEGER PRIMARY KEY, b TEXT, d TEXT, p TEXT, s, r, n)";
    let cells = "'yes','1.50','$1,200.50',5,2.0";
    Store::new(
        &format!("fact T{columns} fact A{columns}"),
        &format!(
            "CREATE TABLE T{table}; CREATE TABLE A{table}; INSERT INTO T VALUES (1,{cells},1)"
        ),
    )
    .stores("(from take[T(i, b, d, p, s, r, n)] . T(i + 1, b, d, p, s, r, n + 1))")
    .has("T", &format!("2,{cells},2"))
    .stores("(from take[T(i, b, d, p, s, r, n)] . A(i, b, d, p, s, r, n))")
    .has("A", &format!("2,{cells},2"));
}
