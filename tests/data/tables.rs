//! CSV as people save it, and what its cells mean.

use serde_json::json;

use super::{Desk, ORDERS, ORDERS_CSV, SHOP, facts, utf16};

fn one_column(declaration: &str) -> Desk {
    Desk::new(&format!("{declaration} query all = from once[f] . f"))
}

#[test]
fn a_file_as_people_save_it_reads_as_the_clean_one() {
    let quoted = "\"a, \"\"b\"\"\nc\"";
    let texts = [
        ORDERS_CSV.into(),
        format!("\u{feff}{ORDERS_CSV}"),
        ORDERS_CSV.replace('\n', "\r\n"),
        ORDERS_CSV.replace('\n', "\r"),
        ORDERS_CSV.trim_end().into(),
        format!("Orders; of May\n\n,,,,\n{}\n\n,,,,\n", ORDERS_CSV.replace("open\n", "open\n\n")),
        format!("id;buyer;item;price;state\n1;ann;café;1.234,50;\n2;Bob;{quoted};3,00;PAID\n"),
        format!("id,buyer,item,price,state\n1,ann,café,1234.5\t,open\t\n2,Bob,{quoted}\t,3\t,paid"),
        format!("sep=|\nid|buyer|item|price|state\n1|ann|café|1 234.5|open\n2|Bob|{quoted}|3|paid"),
        format!(
            "id, buyer, item, price, state\n1, ann, café, 1234.5, open\n2, Bob, {quoted}, 3, paid"
        ),
        format!(
            " State\tnote\tPRICE \tItem\tbuyer\tID\nOpen\tx\t1,234.5\tcafé\tann\t1\npaid\t\t 3\t{quoted}\tBob\t2"
        ),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{ORDERS_CSV}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{ORDERS_CSV}"), u16::to_be_bytes),
        utf16(ORDERS_CSV, u16::to_le_bytes),
    ];
    let desk = Desk::new(SHOP);
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let run = desk.put("Order.csv", &bytes).read("Order.csv");
        assert_eq!(run.stderr, "", "{}", String::from_utf8_lossy(&bytes));
        assert_eq!(facts(run), ORDERS);
    }
}

#[test]
fn a_code_page_is_guessed_aloud_or_named() {
    let desk = one_column("fact T(name: String)");
    desk.put("T.csv", b"name\n\xb3\xf3d\x9f\n");
    assert_eq!(facts(desk.read("T.csv").complains("line 2 is not UTF-8")), ["T(\"łódź\")"]);
    assert_eq!(desk.facts("T.csv --encoding windows-1252"), ["T(\"³ódŸ\")"]);
    desk.put("T.csv", b"name\n\xc3\xa9\n\xe9\n").read("T.csv").exits(2).complains("line 3");
}

#[test]
fn sources_may_be_in_other_encodings() {
    let model = "fact T(String)\r// a comment\rquery all = T(\"é\")";
    let latin = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let program = "fmod M is pr STRING . endfm\r\nred \"é\" .\r\n";
    let desk = Desk::new("");
    for encode in [latin, |text: &str| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)] {
        assert_eq!(
            facts(desk.put("m.qlang", encode(model)).run("eval m.qlang all --json")),
            ["T(\"é\")"]
        );
        let clean = desk.put("p.maude", program).run("rewrite p.maude").exits(0).stdout;
        assert_eq!(desk.put("p.maude", encode(program)).run("rewrite p.maude").stdout, clean);
    }
}

#[test]
fn a_bad_table_is_refused_with_its_place() {
    let desk = Desk::new(SHOP);
    for (rows, complaint) in [
        (
            "1,ann,x,abc,open",
            r#"Order.csv, row 2, column 4 (price): expected a number (`Decimal`), found "abc""#,
        ),
        ("1,ann,x,1,open\n\n2,ann,x,1,shut", "row 4, column 5 (state): expected one of open, paid"),
        ("1,ann,x,,open", "found an empty cell"),
        (",ann,x,1,open", "column 1 (id)"),
        ("1,ann,x,1.2E+11,open", "a number with all its digits"),
        ("1,ann,x,\"1,234\",open", "ambiguous"),
        ("1,ann,x,1,5,open", "row 2 has 6 cells, not 5"),
        ("1,ann,x,1", "row 2 has 4 cells, not 5"),
        ("1,ann,\"x,1,open\n2,ann,y,1,open", "row 2, column 3: this quote is never closed"),
        ("1,ann,\"x\"y,1,open", "text after the closing quote"),
    ] {
        desk.put("Order.csv", format!("id,buyer,item,price,state\n{rows}\n"));
        desk.read("Order.csv").exits(2).complains(complaint);
    }
    desk.put("Order.csv", "id,buyer,item,prize\n")
        .read("Order.csv")
        .exits(2)
        .complains("mean `prize`");
    desk.put("Order.csv", "Id,ID,buyer,item,price\n")
        .read("Order.csv")
        .exits(2)
        .complains("several");
    desk.put("Orders.csv", ORDERS_CSV).read("Orders.csv").exits(2).complains("mean `Order`");
}

#[test]
fn a_number_with_two_readings_needs_the_mark() {
    let desk = one_column("fact N(n: Int)");
    desk.put("N.csv", "n\n1.000\n").read("N.csv").exits(2).complains("--decimal-mark");
    assert_eq!(desk.facts("N.csv --decimal-mark comma"), ["N(1000)"]);
    assert_eq!(desk.facts("N.csv --decimal-mark point"), ["N(1)"]);
    desk.put("N.csv", "n\n-99999999999999999999\n+007\n0.5E+01\n1.000.000\n");
    assert_eq!(desk.facts("N.csv"), ["N(-99999999999999999999)", "N(1000000)", "N(5)", "N(7)"]);
    desk.put("N.csv", "n\n1.5\n").read("N.csv").exits(2).complains("a whole number");
    desk.put("N.csv", format!("n\n{}", "9".repeat(10_001)))
        .read("N.csv")
        .exits(2)
        .complains("10000");
    one_column("fact N(n: Nat)")
        .put("N.csv", "n\n-1")
        .read("N.csv")
        .exits(2)
        .complains("from 0 up");
}

#[test]
fn different_cells_are_different_nominal_values() {
    let desk = one_column("nominal P const ann: P fact T(p: P)");
    desk.put("T.csv", "p\n7\n007\n+7\n7.0\n7 \nann\nAnn\nP#7\n");
    let texts = ["+7", "007", "7 ", "7.0", "Ann", "P#7"].map(|text| format!("T(P#\"{text}\")"));
    assert_eq!(desk.facts("T.csv"), [&texts[..], &["T(P#7)".into(), "T(ann)".into()]].concat());
    desk.read("T.csv").complains(r#"row 5, column 1 (p): "7.0" is another value than "7""#);
    let found = r#"exists once[T(P#"Ann"), T(P#"ann"), T(P#"7")] . true"#;
    let run = desk.run(&format!("eval m.qlang --db T.csv --json -e '{found}'"));
    assert_eq!(run.json()["outcomes"][0]["value"], true);
    let run = desk.run("eval m.qlang --db T.csv --json -e ok");
    assert_eq!(run.json()["outcomes"][0]["next"], json!({ "P": 8 }));
}

#[test]
fn texts_are_renamed_in_a_search_unless_an_item_names_them() {
    let model = "nominal P fact A(p: P) fact B(p: P) action move = choose take[A(p)] . B(p)";
    let states = |goal: &str| {
        let desk = Desk::new(&format!("{model} {goal}"));
        let run = desk.put("A.csv", "p\nx\ny\n3\n").run("search m.qlang --db A.csv --all --json");
        run.exits(0).json()["states"].take()
    };
    assert_eq!(states(""), 4);
    assert_eq!(states(r#"goal g = exists once[B(P#"x")] . true"#), 6);
}

#[test]
fn unnamed_columns_go_by_position() {
    let desk = one_column("fact E(Nat, String) fact S(String)");
    assert_eq!(
        desk.put("E.csv", "1,a,extra\n2,b,\n").facts("E.csv"),
        ["E(1, \"a\")", "E(2, \"b\")"]
    );
    let run = desk.put("E.csv", "from,to\n1,a\n").read("E.csv").complains("read as a header");
    assert_eq!(facts(run), ["E(1, \"a\")"]);
    desk.put("E.csv", "1x,a\n1,a\n").read("E.csv").exits(2).complains("row 1, column 1");
    let run = desk.put("S.csv", "name\nx\n").read("S.csv").complains("could be a header");
    assert_eq!(facts(run).len(), 2);
    assert_eq!(desk.facts("S.csv --header yes"), ["S(\"x\")"]);
}

#[test]
fn defaults_fill_empty_cells_and_missing_columns() {
    let desk = one_column("fact T(a: Nat, b: Bool = false, c: String = \"-\", d: Decimal = -0.5)");
    let run = desk.put("T.csv", "a,b,c\n1,,\n2,Yes,x\n").read("T.csv").complains("no column `d`");
    assert_eq!(facts(run), ["T(1, false, \"-\", -0.5)", "T(2, true, \"x\", -0.5)"]);
    one_column("fact T(a: Nat = \"\")").run("check m.qlang").exits(2).complains("expected `Nat`");
}

#[test]
fn an_empty_file_and_an_endless_row_are_noticed() {
    let desk = one_column("fact T(a: Nat)");
    assert!(facts(desk.put("T.csv", "").read("T.csv").complains("T.csv is empty")).is_empty());
    desk.put("T.csv", ",".repeat(20_000)).read("T.csv").exits(2).complains("so many cells");
}
