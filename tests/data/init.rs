//! `qlang init` on tables: it neither drops nor retypes in silence, and its command runs.

use super::{Desk, facts};

#[track_caller]
fn drafted(csv: &str, options: &str) -> (Vec<String>, String) {
    Desk::new("").put("T.csv", csv).init(&format!("T.csv {options}"))
}

/// The values that `init` makes of a column, in a file with this separator, and its warnings.
#[track_caller]
fn column(separator: char, cells: &[&str]) -> (Vec<String>, String) {
    let row = |(at, cell)| format!("{at}{separator}\"{cell}\"\n");
    let rows: String = cells.iter().enumerate().map(row).collect();
    let (facts, warnings) = drafted(&format!("n{separator}x\n{rows}"), "");
    let value = |fact: &String| fact[..fact.len() - 1].split_once(", ").unwrap().1.to_owned();
    (facts.iter().map(value).collect(), warnings)
}

#[test]
fn codes_stay_text() {
    for cells in [
        ["12E3", "4E2"],
        ["1.10", "1.1"],
        ["10.100.200", "10.101.201"],
        ["192.168.100.200", "10.0.0.1"],
        ["007", "12"],
        ["-007", "12"],
        ["+48123456789", "+4930123456"],
        ["555 123 456", "555 123 457"],
        ["1.", "2."],
        ["1.23457E+11", "5"],
        ["$5", "€5"],
        ["5%", "7"],
        ["1,5", "2.5"],
        ["45-", "5"],
    ] {
        for separator in [',', ';'] {
            assert_eq!(column(separator, &cells).0, cells.map(|cell| format!("{cell:?}")));
        }
    }
    assert_eq!(drafted("x\n'-5\n", "").0, [r#"T("-5")"#]);
    assert_eq!(drafted("version\n1.10\n1.2\n", "").0, [r#"T("1.10")"#, r#"T("1.2")"#]);
    assert!(column(',', &["1.10", "1.2"]).1.contains("\"1.10\" is read as a number"));
}

#[test]
fn a_number_that_may_be_something_else_draws_a_warning() {
    assert_eq!(drafted("release\n3.10\n3.11\n", "").0, [r#"T("3.10")"#, r#"T("3.11")"#]);
    assert!(column(',', &["2024.10", "2024.11"]).1.contains("without its last zero"));
    assert!(column(',', &["1,2", "3,14", "7"]).1.contains("\"1,2\" is read as one number"));
    assert_eq!(drafted("UnitPrice,Total\n3.10,\"1,2\"\n3.11,7\n", "").1, "");
    let (facts, warnings) =
        Desk::new("").put("T.json", r#"[{"a": true}, {"a": "true"}]"#).init("T.json");
    assert!(facts == [r#"T("true")"#; 2] && warnings.contains("all are read as text"));
}

#[test]
fn text_of_json_and_sqlite_stays_text() {
    let desk = Desk::new("");
    desk.put("T.json", r#"[{"a": "12E3", "b": "1.10", "c": "5", "d": "true", "e": true}]"#);
    desk.sql(
        "S.db",
        "CREATE TABLE S(a TEXT, b TEXT, c INTEGER); INSERT INTO S VALUES ('1.10', '5', 5)",
    );
    let expected = [r#"S("1.10", "5", 5)"#, r#"T("12E3", "1.10", "5", "true", true)"#];
    assert_eq!(desk.init("T.json S.db"), (expected.map(String::from).into(), String::new()));
    let (facts, warnings) = desk.put("T.json", r#"[{"a": 1}, {"a": "x"}]"#).init("T.json");
    assert!(facts == [r#"T("1")"#, r#"T("x")"#] && warnings.contains("all are read as text"));
}

#[test]
fn amounts_become_numbers_aloud() {
    for (cells, values, warning) in [
        (
            &["$1,200.50", "-$3", "$-4", "($5.00)", "$ (6)"][..],
            "1200.5 -3 -4 -5 -6",
            "without their $",
        ),
        (&["$1,200", "$15"], "1200 15", "without their $"),
        (&["1.234,50 €", "-3 €", "7"], "1234.5 -3 7", "without their €"),
        (&["R$ 2,50", "R$ 10"], "2.5 10", "without their R$"),
        (&["1 200,00 zł"], "1200", "without their zł"),
        (&["₹12,34,567.00"], "1234567", "without their ₹"),
        (&["(45.00)", "3.25", "1.50-", "2-"], "-45 3.25 -1.5 -2", "brackets"),
        (&["12%", "-0.5 %", "100%", "0"], "0.12 -0.005 1 0", "12% is 0.12"),
        (&["+120,00", "-8,78"], "120 -8.78", ""),
        (&["1.5e3", "1e-2"], "1500 0.01", ""),
    ] {
        let (found, warnings) = column(',', cells);
        assert_eq!(found.join(" "), values);
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{warnings}"
        );
    }
    let desk = Desk::new("fact T(x: Decimal) query all = from once[f] . f");
    desk.put("T.csv", "x\n$5\n€5\n").read("T.csv").exits(2).complains("row 3, column 1 (x)");
    desk.put("T.csv", "x\n(-5)\n").read("T.csv").exits(2).complains("expected a number");
}

#[test]
fn other_cells_settle_the_decimal_mark() {
    for separator in [',', ';', '\t'] {
        for (cells, values) in [
            (&["1,200", "2,500.50", "3.25"][..], "1200 2500.5 3.25"),
            (&["1.200", "2.500,50", "3,25"], "1200 2500.5 3.25"),
            (&["0,5", "1,200"], "0.5 1.2"),
            (&["0.5", "1.200"], "0.5 1.2"),
            (&["1,200", "1,000,000"], "1200 1000000"),
        ] {
            assert_eq!(column(separator, cells).0.join(" "), values);
        }
    }
    let (facts, warnings) = drafted("a;b\n1,200;3.25\n", "");
    assert!(facts == ["T(1200, 3.25)"] && warnings.contains("as in the other columns"));
    let (values, warnings) = column(';', &["1,200"]);
    assert!(values == ["1.2"] && warnings.contains("is read as 1.2"));
    let (values, warnings) = column(',', &["1,200"]);
    assert!(values == [r#""1,200""#] && warnings.contains("--decimal-mark"));
    assert_eq!(drafted("a\tb\n1,200\tx\n", "--decimal-mark point").0, [r#"T(1200, "x")"#]);

    let desk = Desk::new("fact T(x: Decimal) query all = from once[f] . f");
    desk.put("T.tsv", "x\ty\n1,200\t\n2.5\t\n3,5\t\n")
        .read("T.tsv")
        .exits(2)
        .complains("ambiguous");
    desk.put("T.tsv", "x\ty\n2.5\t\n1.200\t\n3,5\t\n")
        .read("T.tsv")
        .exits(0)
        .complains("both marks");
}

#[test]
fn every_guess_at_a_header_is_a_warning() {
    for (csv, rows, warning) in [
        ("id,name\n1,Ann\n", 1, ""),
        (",amount\nTea,5\n", 1, ""),
        ("name,city\nAnn,Paris\n", 1, "row 1 is guessed to be the header"),
        ("Country,2021,2022,2023\nPoland,5,6,7\n", 1, "row 1 is guessed to be the header"),
        ("Item,2024-01,2024-02\nTea,5,6\n", 1, "row 1 is guessed to be the header"),
        ("5 Jan 2024,Cafe,Card,-3.50\n6 Jan 2024,Books,Card,-12.00\n", 2, "guessed to be data"),
        ("Ann,Paris\nBob,Paris\n", 2, "guessed to be data"),
        ("Tea,n/a\nJam,5\n", 2, "guessed to be data"),
        ("ann,absent\nbob,5\ncy,6\n", 2, "row 1 is guessed to be the header"),
        ("Bank,Account\ndate,amount\n2024-01-01,5\n2024-01-02,6\n", 3, "`--skip-first N`"),
        ("1,2\n3,4\n", 2, "guessed to be data"),
        ("Report\n\nid,name\n1,Ann\n", 1, "rows above it are left out; they start \"Report\""),
        ("Account,123,EUR\nDate,Memo,In,Out\n2024-01-01,Tea,1,2\n", 1, "row 2 is taken"),
        ("item,n\nTea,5\nTotal,5\n", 2, "row 3 looks like a total"),
    ] {
        let (facts, warnings) = drafted(csv, "");
        assert_eq!(facts.len(), rows, "{csv}");
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{csv}{warnings}"
        );
    }
    assert_eq!(drafted("1,2\n3,4\n", "--header yes"), (vec!["T(3, 4)".into()], String::new()));
    let desk = Desk::new("fact T(String, Nat) query all = from once[f] . f");
    desk.put("T.csv", "Country,2021\nPoland,5\n").read("T.csv").complains("could be a header");
}

#[test]
fn every_column_is_declared_whatever_its_heading() {
    let facts = drafted("date,amount,\n2024-01-01,5,CR\n2024-01-02,6,\n", "").0;
    assert_eq!(facts, [r#"T(date("2024-01-01"), 5, "CR")"#, r#"T(date("2024-01-02"), 6, null)"#]);
    let header = "İl,ΟΔΟΣ,m²,½,#,,x,x,X,x_2,a b,ab,not,T,allT,_,2nd,Nat,unnamed_1,ﬁ";
    let cells: Vec<_> = (0..header.split(',').count()).map(|at| at.to_string()).collect();
    let facts = drafted(&format!("{header}\n{}\n", cells.join(",")), "--header yes").0;
    assert_eq!(facts, [format!("T({})", cells.join(", "))]);
    for width in [500, 501] {
        let header: Vec<_> = (0..width).map(|at| format!("c{at}")).collect();
        let ones = vec!["1"; width];
        let facts = drafted(&format!("{}\n{}\n", header.join(","), ones.join(",")), "").0;
        assert_eq!(facts, [format!("T({})", ones.join(", "))]);
    }
}

#[test]
fn the_command_runs_whatever_the_files_are_called() {
    let names = ["String", "Nat", "ok", "from", "text", "allok", "a", "2024", "-x", "a#b", "a=b"];
    for name in names {
        let desk = Desk::new("");
        desk.put(&format!("{name}.csv"), "a\n1\n").put("T.csv", "b\n2\n").put("allT.csv", "c\n3\n");
        let (facts, warnings) =
            desk.put("e.csv", "").init(&format!("e.csv ./{name}.csv T.csv allT.csv"));
        assert!(facts.len() == 3 && warnings.contains("e.csv is left out"), "{name}");
    }
}

#[test]
fn odd_rows_are_refused_until_an_option_settles_them() {
    let csv = "Date,Memo,Amount\n2024-01-01,Tea,5\nTotal,5\n\n";
    let tea = r#"T(date("2024-01-01"), "Tea", 5)"#;
    let run = Desk::new("").put("T.csv", csv).run("init T.csv").exits(2);
    run.complains("row 3 has 2 cells, not 3").complains("--ragged-rows skip");
    assert_eq!(drafted(csv, "--skip-last 1"), (vec![tea.into()], String::new()));
    let (facts, warnings) = drafted(csv, "--ragged-rows skip");
    assert!(facts == [tea] && warnings.contains("1 row is skipped; row 3"));
    let padded = [r#"T("2024-01-01", "Tea", 5)"#, r#"T("Total", "5", null)"#];
    assert_eq!(drafted(csv, "--ragged-rows pad").0, padded);
    let (facts, warnings) = drafted("a,b\n1,2\n3,4,x\n", "--ragged-rows pad");
    assert!(facts == ["T(1, 2, null)", r#"T(3, 4, "x")"#] && warnings.contains("too long"));
    let desk = Desk::new("fact T(a: Nat) query all = from once[f] . f");
    desk.put("T.csv", "a\n1\nTotal\n").read("T.csv").exits(2).complains("--skip-last 1");
    assert_eq!(drafted("My bank\n\n1,2\n3,4\n", "--skip-first 2").0, ["T(1, 2)", "T(3, 4)"]);
}

#[test]
fn what_sqlite_or_a_folder_holds_besides_is_named() {
    let desk = Desk::new("");
    desk.put("d/notes.txt", "x").sql(
        "d/app.db",
        "CREATE TABLE \"my users\"(id, photo, name); INSERT INTO \"my users\" VALUES (1, x'00', 'Ann');
         CREATE TABLE gone(x); CREATE VIEW broken AS SELECT x FROM gone; DROP TABLE gone",
    );
    let (facts, warnings) = desk.init("d");
    assert_eq!(facts, [r#"MyUsers(1, "Ann")"#]);
    for subject in ["notes.txt", "table broken", "column 2 (photo)"] {
        assert!(warnings.contains(&format!("{subject} is left out")), "{warnings}");
    }
    assert_eq!(desk.init("'P=d/app.db#my users'").0, [r#"P(1, "Ann")"#]);
    desk.run("init P=d/app.db#users").exits(2).complains("it has broken, my users");
}

#[test]
fn code_pages_are_detected() {
    for (code_page, name) in [
        (encoding_rs::WINDOWS_1250, "Zażółć gęślą jaźń"),
        (encoding_rs::WINDOWS_1251, "Привет, как дела"),
        (encoding_rs::WINDOWS_1252, "Müller Straße"),
        (encoding_rs::WINDOWS_1252, "café"),
        (encoding_rs::WINDOWS_1252, "for £20"),
        (encoding_rs::WINDOWS_1253, "Καλημέρα κόσμε"),
        (encoding_rs::SHIFT_JIS, "東京都の銀行です"),
        (encoding_rs::GBK, "支付宝账户交易时间记录"),
    ] {
        let bytes = code_page.encode(&format!("id;name\n1;{name}\n")).0.into_owned();
        let (facts, warnings) = Desk::new("").put("T.csv", bytes).init("T.csv");
        assert_eq!(facts, [format!("T(1, {name:?})")]);
        assert!(warnings.contains(code_page.name()));
    }
}

/// Each declaration is what the first release's `init` wrote for the file.
#[test]
fn models_from_an_earlier_init_still_read_their_files() {
    let polish = encoding_rs::WINDOWS_1250.encode("Ilość;Miejscowość\n1;Łódź\n").0;
    for (declaration, file, content, expected) in [
        ("T(iloœæ: Nat, miejscowoœæ: String)", "T.csv", &*polish, r#"T(1, "Łódź")"#),
        ("T(a: Nat, Nat, Nat)", "T.csv", b"a,x,x\n1,2,3\n", "T(1, 2, 3)"),
        ("T(date: String, amount: Nat)", "T.csv", b"date,amount,\nx,5,CR\n", r#"T("x", 5)"#),
        ("T(sku: Nat, v: Decimal)", "T.json", br#"[{"sku":"4E2","v":"1.10"}]"#, "T(400, 1.1)"),
        ("T(userid: Nat)", "T.json", br#"[{"user":{"id":2},"userId":1,"a":[3]}]"#, "T(1)"),
        ("items(id: Nat)", "T.json", br#"{"id":7,"items":[{"id":1}]}"#, "items(1)"),
        ("a(Nat)", "T.json", br#"{"at":1,"at":2,"a":[3]}"#, "a(3)"),
    ] {
        let desk = Desk::new(&format!("fact {declaration} query all = from once[f] . f"));
        assert_eq!(facts(desk.put(file, content).read(file)), [expected]);
    }
}

#[test]
fn the_command_runs_for_random_tables() {
    const CELLS: [&str; 24] = [
        "",
        "",
        "a",
        "A",
        "id",
        "1",
        "2",
        "-3",
        "2021",
        "007",
        "1.5",
        "\"1,200\"",
        "1.200",
        "\"2,5\"",
        "$4",
        "(5)",
        "6%",
        "1e3",
        "true",
        "2024-01-02",
        "$1",
        "\"\"",
        " ",
        "x y",
    ];
    let (mut random, mut drafts) = (fastrand::Rng::with_seed(10), 0);
    for _ in 0..60 {
        let (width, separator) = (random.usize(1..5), random.choice([",", ";", "\t"]).unwrap());
        // Few kinds of cells in a column make it likelier to have a sort other than `String`.
        let starts: Vec<_> = (0..width).map(|_| random.usize(..CELLS.len() - 3)).collect();
        let mut csv = String::new();
        for row in 0..random.usize(1..5) {
            let range = |start: usize| if row == 0 { 0..7 } else { start..start + 4 };
            let cells: Vec<_> = starts.iter().map(|&at| CELLS[random.usize(range(at))]).collect();
            csv += &(cells.join(separator) + "\n");
        }
        let desk = Desk::new("");
        match desk.put("T.csv", &csv).run("init T.csv").status {
            0 => drafts += usize::from(!desk.init("T.csv").0.is_empty()),
            status => assert_eq!(status, 2, "{csv}"),
        }
    }
    assert!(drafts >= 40, "{drafts}");
}
