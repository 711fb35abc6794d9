//! Optional columns: which cells are `null`, and that it stays apart from every other value.

use super::sqlite::Store;
use super::{Desk, facts};

fn model(declarations: &str) -> Desk {
    Desk::new(&format!("{declarations} query all = from once[f] . f"))
}

#[test]
fn gaps_and_their_words_are_null_except_in_text() {
    let desk = model(
        "nominal P enum E { on, none } fact T(id: Nat, n: Decimal?, b: Bool?, d: Date?, e: E?, p: P?, s: String?)",
    );
    let rows = "1,,,,,,\n2,N/A,n/a,-,NULL,#N/A,N/A\n3,n.a.,None,?,None,NA,\"\"\n4,1.5,yes,1 May 2024,on,7,x";
    let run = desk.put("T.csv", format!("id,n,b,d,e,p,s\n{rows}")).read("T.csv");
    assert_eq!(run.stderr, "");
    assert_eq!(
        facts(run),
        [
            "T(1, null, null, null, null, null, null)",
            r#"T(2, null, null, null, null, null, "N/A")"#,
            r#"T(3, null, null, null, none, P#"NA", "")"#,
            r#"T(4, 1.5, true, date("2024-05-01"), on, P#7, "x")"#,
        ]
    );
    desk.put("T.csv", "id,n\n1,many\n")
        .read("T.csv")
        .exits(2)
        .complains("no column `b`, so `null`");
    model("fact T(n: Nat)").put("T.csv", "n\nN/A\n").read("T.csv").exits(2).complains("`n: Nat?`");
    let desk = model("fact T(id: Nat, s: String?)");
    assert_eq!(desk.put("T.csv", "\"id\",\"s\"\n\"1\",\"\"\n").facts("T.csv"), ["T(1, null)"]);
}

#[test]
fn init_declares_columns_with_gaps_as_optional() {
    let desk = Desk::new("");
    desk.put("T.csv", "id,n,m,null,on\n1,,N/A,,\n2,5,-1,x,2024-03-01\n").sql(
        "S.db",
        "CREATE TABLE S(full INT, n INT, s TEXT, t TEXT);
         INSERT INTO S VALUES (1, NULL, NULL, ''), (2, 3, '', 'x')",
    );
    let (facts, warnings) = desk.init("T.csv S.db");
    assert_eq!(
        facts,
        [
            r#"S(1, null, null, "")"#,
            r#"S(2, 3, "", "x")"#,
            "T(1, null, null, null, null)",
            r#"T(2, 5, -1, "x", date("2024-03-01"))"#
        ]
    );
    assert!(warnings.contains("column `m`: \"N/A\" is read as `null`"), "{warnings}");
    assert!(desk.get("new.qlang").contains("full: Nat,\n  n: Nat?,\n  s: String?,\n  t: String,"));
    assert_eq!(super::facts(desk.run("eval new.qlang allT --db T.csv --json")).len(), 2);
}

#[test]
fn null_and_dates_survive_every_form() {
    let desk = model(
        "nominal P enum E { on } fact T(s: String?, n: Int?, d: Date?, e: E?, p: P?, b: Bool?)
         fact One(d: Date?) fact Two(a: String?, b: String?) fact Default(n: Nat? = 5, m: Nat? = null)",
    );
    let entries = r#"T(null, null, null, null, null, null), T("", null, null, null, null, null),
        T("null", -1, date("0001-02-03"), on, P#"NA", false), One(null), One(date("2024-03-01")),
        Two(null, ""), Two("N/A", null), Default(null, null), Default(5, 0)"#;
    let expected = desk.put("in.facts", entries).facts("in.facts");
    for output in ["o.facts", "o.json", "o.sqlite", "csv/", "tsv/ --format tsv"] {
        desk.run(&format!("eval m.qlang all --db in.facts --output {output}")).exits(0);
        assert_eq!(desk.facts(output.split(' ').next().unwrap()), expected, "{output}");
    }
    assert_eq!(desk.get("csv/Two.csv"), "a,b\nN/A,\n,\"\"\n");
    for fact in ["Two(null, null)", r#"T(null, 1, null, on, P#"N/A", true)"#] {
        desk.run(&format!("eval m.qlang -e '{fact}' --format csv"))
            .exits(2)
            .complains("write JSON");
    }
}

#[test]
fn null_is_stored_as_null() {
    Store::new(
        "fact T(id: Nat, s: String?, n: Nat?) fact A(id: Nat, s: String?, n: Nat?)",
        "CREATE TABLE T(id, s, n); INSERT INTO T VALUES (1, NULL, 'N/A'), (2, '', 5)",
    )
    .stores(r#"(from take[T(2, _, _)] . T(2, null, null)); T(3, "", 0)"#)
    .has("T", "1,NULL,'N/A' 2,NULL,NULL 3,'',0")
    .stores("(from take[T(i, s, n)] . A(i, s, n))")
    .has("A", "1,NULL,NULL 2,NULL,NULL 3,'',0");
}
