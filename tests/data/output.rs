//! Answers in each form, and that they read back equal.

use super::{Desk, ORDERS_CSV, SHOP, facts};

const VALUES: &str = r#"
    nominal P const ann: P enum E { on, On }
    sort L subsort Int, String < L const nil: L ctor cat(L, L): L [assoc, id: nil]
    fact Wide(from: String, p: P, e: E, b: Bool, i: Int, d: Decimal, l: L)
    fact One(String) fact Two(a: String, b: String = "") fact Edge(P, P) [comm] fact Token
    query all = from once[f] . f"#;

const PIECES: [&str; 24] = [
    "",
    " ",
    "a",
    "é",
    "😀",
    r#"\""#,
    "'",
    ",",
    ";",
    "|",
    r"\t",
    r"\n",
    r"\r",
    r"\\",
    "=",
    "-",
    "@",
    "0",
    "7",
    "1.50",
    "ann",
    "$1",
    r"\0",
    "'); DROP TABLE One; --",
];

fn random_fact(random: &mut fastrand::Rng) -> String {
    let mut text =
        || (0..random.usize(..4)).map(|_| PIECES[random.usize(..24)]).collect::<String>();
    let (a, b) = (text(), text());
    let p = if b.is_empty() { "P#3".into() } else { format!("P#\"{b}\"") };
    let mut pick = |choices: &[&'static str]| choices[random.usize(..choices.len())];
    let (e, truth) = (pick(&["on", "On"]), pick(&["true", "false"]));
    let i = pick(&["0", "-12", "9223372036854775808", "-100000000000000000000001"]);
    let d = pick(&["1.234", "-0.05", "7", "0.1234567890123456789012", "12345678901234567890.5"]);
    let l = pick(&["nil", "-1", r#"cat(1, "x,y", 2)"#, r#""nil""#]);
    match random.usize(..5) {
        0 => format!("Wide(\"{a}\", {p}, {e}, {truth}, {i}, {d}, {l})"),
        1 => format!("One(\"{a}\")"),
        2 => format!("2 * Two(\"{a}\", \"{b}\")"),
        3 => format!("Edge({p}, ann)"),
        _ => "Token".into(),
    }
}

#[test]
fn what_is_written_reads_back_equal() {
    for (seed, size) in (0..).zip([0, 1, 2, 3, 5, 8, 13, 400]) {
        let (desk, mut random) = (Desk::new(VALUES), fastrand::Rng::with_seed(seed));
        let entries: Vec<_> = (0..size).map(|_| random_fact(&mut random)).collect();
        let printed = desk.put("in.facts", entries.join("\n")).read("in.facts");
        let expected = desk.put("printed.json", &printed.stdout).facts("printed.json");
        assert_eq!(facts(printed), expected);
        for output in ["o.facts", "o.json", "o.sqlite", "csv/", "tsv/ --format tsv"] {
            desk.run(&format!("eval m.qlang all --db in.facts --output {output}")).exits(0);
            let run = desk.read(output.split(' ').next().unwrap());
            let mut warnings = run.stderr.lines().filter(|line| line.starts_with("warning"));
            assert!(warnings.all(|line| line.contains("is another value")), "{}", run.stderr);
            assert_eq!(facts(run), expected, "{output}, seed {seed}");
        }
    }
}

#[test]
fn text_stays_text() {
    let desk = Desk::new(r#"fact T(text: String, n: Int) query q = T("=1+1", -1); T("007", 2)"#);
    let csv = desk.run("eval m.qlang q --format csv").exits(0).stdout;
    assert_eq!(csv, "text,n\n007,2\n'=1+1,-1\n");
    desk.run("eval m.qlang q -o q.db").exits(0);
    let stored = desk.select("q.db", "SELECT quote(text) || quote(n) FROM T");
    assert_eq!(stored, ["'007'2", "'=1+1'-1"]);
}

#[test]
fn a_database_keeps_its_counters() {
    let desk = Desk::new(SHOP);
    desk.put("in.facts", "next Id#7");
    for name in ["o.facts", "o.json", "o.sqlite"] {
        desk.run(&format!("eval m.qlang -e ok --db in.facts -o {name}")).exits(0);
        assert!(
            facts(desk.run(&format!("eval m.qlang place --json --db {name}")))[0].contains("Id#7")
        );
    }
}

#[test]
fn an_output_never_costs_data() {
    let desk = Desk::new(SHOP);
    desk.put("d/Order.csv", ORDERS_CSV).sql("old.db", "CREATE TABLE t(x)");
    for (options, complaint) in [
        ("-o d/Order.csv", "it is an input"),
        ("-o m.qlang --format facts", "it is an input"),
        ("-o old.db", "may hold other tables"),
        ("-o ./", "not empty"),
        ("-o answer.xlsx", "does not say the form"),
        ("-o nowhere/a.csv", "cannot write nowhere/a.csv"),
        ("--format sqlite", "needs a file"),
    ] {
        desk.run(&format!("eval m.qlang all --db d {options}")).exits(2).complains(complaint);
    }
    assert_eq!(desk.get("d/Order.csv"), ORDERS_CSV);
    desk.put("m.qlang", r#"fact A(a: String = "x") fact B"#);
    desk.run(r#"eval m.qlang -e 'A("y"); B' --format csv"#).exits(2).complains("one kind of fact");
    desk.run(r#"eval m.qlang -e 'A("")' --format csv"#).exits(2).complains("default");
}

#[test]
fn an_export_replaces_only_its_own_kind_and_only_while_that_is_untouched() {
    let desk = Desk::new(SHOP);
    let export = |item: &str| desk.run(&format!("eval m.qlang {item} --db Order.csv -o o.facts"));
    let refuses = |item: &str| {
        let before = desk.get("o.facts");
        export(item).exits(2).complains("it is a database of facts");
        assert_eq!(desk.get("o.facts"), before);
    };
    desk.put("Order.csv", ORDERS_CSV);
    for item in ["all", "all", "-e empty", "-e ok"] {
        export(item).exits(0);
    }
    desk.put("Order.csv", ORDERS_CSV.replace("café", "tea"));
    export("-e ok").exits(0);
    let exported = desk.get("o.facts");
    assert!(exported.contains("tea"));
    ["all", "pay"].into_iter().for_each(refuses);

    desk.run("eval m.qlang pay --db o.facts --write").exits(0);
    refuses("-e ok");
    for text in [exported.replace("tea", "jam"), "// qlang facts, format 1\n".into()] {
        desk.put("o.facts", text);
        refuses("-e ok");
    }
}
