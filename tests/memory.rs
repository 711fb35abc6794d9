//! Running out of memory is status 3 and a message, never an abort.
#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::{Model, Run};

/// Its states are many, and large enough to fill the memory soon.
fn endless() -> Model {
    let padding = "x".repeat(5_000);
    Model::new(format!(
        r#"fact C(Nat) fact Pad(String) db {{ C(1), Pad("{padding}") }}
        action left = choose take[C(n)] . C(2 * n)
        action right = choose take[C(n)] . C(2 * n + 1)
        goal five = exists once[C(5)] . true
        goal never = false
        fun deep(Nat): Nat eq deep(n) = 1 + deep(n + 1)
        fun guarded(Nat): Nat eq guarded(n) = 0 if guarded(n + 1) = 0
        fun wide(String): String eq wide(s) = wide(s ++ s)"#
    ))
}

/// A model, and beside it `T.csv` and `t.facts` of 48 MB each.
fn with_much_data() -> Model {
    let (model, cell) = (Model::new("fact T(t: String) action a = ok"), "x".repeat(4_000));
    let rows = || (0..12_000).map(|row| format!("{cell}{row}"));
    let csv: String = rows().map(|row| row + "\n").collect();
    std::fs::write(model.beside("T.csv"), format!("t\n{csv}")).unwrap();
    let facts: String = rows().map(|row| format!("T(\"{row}\")\n")).collect();
    std::fs::write(model.beside("t.facts"), facts).unwrap();
    model
}

fn shell(model: &Model, setup: &str, arguments: &str) -> Command {
    let (mut shell, script) = (Command::new("sh"), format!("{setup} exec \"$0\" {arguments}"));
    shell.current_dir(model.beside("")).args(["-c", &script, env!("CARGO_BIN_EXE_qlang")]);
    shell
}

#[track_caller]
fn runs_out(model: &Model, setup: &str, arguments: &str) -> Run {
    let run = Run::from(shell(model, setup, &format!("{arguments} --json")).output().unwrap());
    let run = run.exits(3).complains("MiB of memory");
    assert_eq!(run.json()["complete"], false, "{arguments}");
    run
}

#[test]
fn a_search_under_ulimit_reports_what_is_known() {
    let model = endless();
    for limit in ["ulimit -v 200000;", "ulimit -d 200000;"] {
        for options in ["--threads 1", "--threads 200", "--max-memory 99999"] {
            let run = runs_out(&model, limit, &format!("search model.qlang {options}"));
            let document = run.complains("`ulimit -v`").json();
            assert_eq!(document["goals"]["five"]["steps"], 2);
            assert!(document["states"].as_u64() > Some(1_000), "{document}");
        }
    }
}

#[test]
fn the_limit_stops_a_search_at_one_point_for_any_number_of_threads() {
    let model = endless();
    let search = |threads| {
        runs_out(&model, "", &format!("search model.qlang --max-memory 30 --threads {threads}"))
    };
    let alone = search(1).complains("raise the limit with --max-memory").stdout;
    assert_eq!([&search(2).stdout, &search(200).stdout], [&alone; 2]);
}

#[test]
fn an_evaluation_under_ulimit_runs_out_in_good_order() {
    let (model, limit) = (endless(), "ulimit -v 200000;");
    for expression in ["C(deep(0))", "C(guarded(0))", r#"Pad(wide("x"))"#] {
        runs_out(&model, limit, &format!("eval model.qlang -e '{expression}'"));
    }
    let copies = Model::new("fact f db { 20000000 * f }");
    runs_out(&copies, limit, "eval model.qlang -e ok");
    let program = Model::new(
        "fmod M is pr NAT . op f : Nat -> Nat . eq f(N:Nat) = 1 + f(s N:Nat) . endfm
         red 1 + 1 .
         red f(0) .",
    );
    assert_eq!(runs_out(&program, limit, "rewrite model.qlang").json()["commands"][0]["term"], "2");
    let conditions = Model::new(
        "mod M is pr NAT . sort S . op f : Nat -> S . op a : -> S .
         crl f(N:Nat) => a if f(s N:Nat) => a . endm
         rew f(0) .",
    );
    runs_out(&conditions, limit, "rewrite model.qlang");
}

#[test]
fn the_repl_goes_on_after_an_entry_that_ran_out() {
    let entries = "<<END\nC(deep(0))\nC(40 + 2)\nEND";
    let model = endless();
    let mut repl = shell(&model, "ulimit -v 200000;", &format!("repl model.qlang {entries}"));
    assert!(Run::from(repl.output().unwrap()).exits(3).stdout.contains("42"));
}

#[test]
fn the_limit_covers_loading_in_every_command() {
    let model = with_much_data();
    let commands = ["eval model.qlang a", "search model.qlang", "simulate model.qlang"];
    let commands = commands.into_iter().chain(["check model.qlang", "rules model.qlang"]);
    for command in commands {
        runs_out(&model, "", &format!("{command} --db T.csv --max-memory 20"));
        runs_out(&model, "ulimit -v 150000;", &format!("{command} --db t.facts"));
    }
    runs_out(&model, "", "init T.csv --max-memory 20");
    runs_out(&model, "", "eval model.qlang a --db t.facts --write --max-memory 20");
    model.run("eval", &["-e", "true", "--db", "T.csv", "--max-memory", "300"]).exits(0);
}

#[test]
fn the_limit_covers_what_sqlite_needs_to_give_a_row() {
    let model = Model::new("fact T(n: Nat)");
    let view = "CREATE VIEW T AS SELECT length(hex(zeroblob(100000000))) AS n";
    rusqlite::Connection::open(model.beside("s.db")).unwrap().execute_batch(view).unwrap();
    runs_out(&model, "", "check model.qlang --db s.db --max-memory 50");
    runs_out(&model, "ulimit -v 200000;", "check model.qlang --db s.db");
}

#[test]
fn a_stack_that_had_to_be_cut_runs_out_like_other_memory() {
    let model = Model::new(format!("condition c = {}true", "not ".repeat(9_990)));
    runs_out(&model, "ulimit -v 110000;", "eval model.qlang c");
}

/// The files of a control group are imitated in a mount namespace, where nothing enforces them.
#[test]
#[ignore = "needs the right to mount in a namespace"]
fn a_search_keeps_within_its_control_group() {
    let model = endless();
    for (file_system, group, file) in
        [("cgroup2", "0::/", "memory.max"), ("cgroup", "4:memory:/", "memory.limit_in_bytes")]
    {
        let setup = format!(
            "mount -t tmpfs none /proc; mkdir /proc/self /proc/group; cd /proc
             echo '1 1 0:1 / /proc/group rw - {file_system} none rw,memory' > self/mountinfo
             echo {group} > self/cgroup; echo 100000000 > group/{file}; cd - > /dev/null;"
        );
        let inner = shell(&model, &setup, "search model.qlang");
        let mut unshare = Command::new("unshare");
        unshare.args(["--map-root-user", "--mount", "sh"]).args(inner.get_args());
        let run = Run::from(unshare.current_dir(model.beside("")).output().unwrap());
        let run = run.exits(3).complains("control group keeps --max-memory down to 48");
        assert!(run.stdout.contains("goal five: reached after 2 steps"));
    }
}
