//! `init`, `repl`, hints, help, completions and examples.

use std::process::Stdio;

use super::{Desk, ORDERS_CSV, SHOP, facts};
use crate::support::{Run, read, repository};

#[test]
fn init_declares_what_it_finds_and_its_first_query_runs() {
    let desk = Desk::new("");
    let table = "Sales\nOrder ID;from;zip;net €;gap;ok;x;x;2nd\n1;Ann;01234;1,50;;true;a;b;-3\n2;Bo;99999;2;5;FALSE;c;d;4\n";
    desk.put("sales 2024.csv", table).put("t.jsonl", r#"{"a": null, "b": {}, "c": 1.0}"#);
    let printed = desk.run("init 'sales 2024.csv' Tag=t.jsonl -o new.qlang").exits(0).stdout;
    insta::assert_snapshot!(desk.get("new.qlang"));
    let command = printed.split_once("  qlang ").unwrap().1;
    let rows = facts(desk.run(&format!("{command} --json")));
    assert_eq!(rows[0], r#"Sales2024(1, "Ann", "01234", 1.5, null, true, "a", "b", -3)"#);
    desk.run("init t.jsonl -o new.qlang").exits(2).complains("it exists");
}

#[test]
fn a_session_of_the_repl() {
    let desk = Desk::new(SHOP);
    let typed = "pay\npay\nplace\n:undo\n:db\n:save s.facts\n:undo\n:undo\n// a comment\n\
                 from once[Order(o, _, _, p, open)] .\n  {p > 1} =>\n Order(o, ann, \"\", p * 2, paid)\n\
                 :rules ok\n:trace {1 < 2}\n:all choose keep[f] . f\n:rulse\npya\nplace\n:reload\nplace\n:q\npay\n";
    let run = desk.put("Order.csv", ORDERS_CSV).pipe(typed, "repl m.qlang --db Order.csv").exits(2);
    insta::assert_snapshot!(format!("{}\n{}", run.stdout, run.stderr));
    assert!(desk.facts("s.facts").iter().all(|fact| fact.ends_with("paid)")));
    assert_eq!(desk.get("Order.csv"), ORDERS_CSV);
}

#[test]
fn likely_slips_get_hints() {
    let desk = Desk::new(SHOP);
    desk.run("eval m.qlang plase").exits(2).complains("did you mean `place`?");
    let query = |state: &str| {
        desk.run(&format!("eval m.qlang -e 'from once[Order(_, _, _, _, {state})] . empty'"))
    };
    query("piad").exits(0).complains("did you mean `paid`?");
    query("Open").exits(0).complains("did you mean `open`?");
    assert_eq!(query("piad: State").stderr + &query("state").stderr, "");

    desk.put("m.qlang", "fact A fact B fact C db { A } action a = from take[A] . B goal g = exists once[B, C] . true");
    let run = desk.run("check m.qlang").exits(0).complains("nothing produces a `C`");
    assert_eq!(run.stderr.matches("warning").count(), 1);
    assert_eq!(
        desk.put("C.csv", "fact")
            .put("a.facts", "A")
            .run("check m.qlang --db C.csv --db a.facts")
            .stderr,
        ""
    );
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let desk = Desk::new("");
    let (help, script) = (desk.run("--help").stdout, desk.run("completions bash").exits(0).stdout);
    let listed = help
        .lines()
        .skip_while(|&line| line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.len() > 10 && script.contains("--dry-run"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = desk.run(&format!("{command} --help")).exits(0).stdout;
        assert!(help.contains("Example") && help.contains(&format!("qlang {command} ")), "{help}");
        assert!(script.contains(command));
    }
}

#[test]
fn the_examples_come_with_the_binary() {
    let desk = Desk::new("");
    for file in repository().join("examples").read_dir().unwrap().map(|entry| entry.unwrap().path())
    {
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert_eq!(desk.run(&format!("examples {name}")).exits(0).stdout, read(&file));
        assert_eq!(desk.put("m.qlang", read(&file)).run("check m.qlang").stderr, "");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new(SHOP);
    for line in ["eval m.qlang all --format csv", "completions zsh", "examples booking", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!(Run::from(output).exits(0).stderr, "");
    }
}

/// A block after "`name`:" is a file, and the commands below it run beside it.
#[test]
fn the_manual_shows_what_happens() {
    for page in ["data", "writing", "repl"].map(|page| read(format!("docs/{page}.md"))) {
        let (desk, parts) = (Desk::new(""), page.split("```").collect::<Vec<_>>());
        assert!(page.contains("```console"));
        for pair in parts.chunks_exact(2) {
            let (kind, block) = pair[1].split_once('\n').unwrap();
            if let Some(before) = pair[0].trim_end().strip_suffix("`:") {
                desk.put(before.rsplit('`').next().unwrap(), block);
            }
            for example in block.split("$ qlang ").skip(1).filter(|_| kind == "console") {
                let (line, shown) = example.split_once('\n').unwrap();
                let typed = |line: &str| {
                    Some(format!(
                        "{}\n",
                        line.strip_prefix("qlang> ").or(line.strip_prefix("   ... "))?
                    ))
                };
                let printed = shown.lines().filter(|line| typed(line).is_none());
                let run = desk.pipe(shown.lines().filter_map(typed).collect::<String>(), line);
                assert_eq!(
                    run.exits(0).stdout.lines().collect::<Vec<_>>(),
                    printed.collect::<Vec<_>>()
                );
            }
        }
    }
}
