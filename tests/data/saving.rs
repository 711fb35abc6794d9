//! Every file that a command saves is saved in the same safe way.
#![cfg(unix)]

use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use super::Desk;
use crate::support::Run;

const MODEL: &str = "fact T(a: Nat) db { T(1) } action a = choose take[T(1)] . T(2)";

/// Each command that saves a file, with that file's name.
const SAVERS: [(&str, &str); 7] = [
    ("eval m.qlang -e ok --format csv --output x", "x"),
    ("search m.qlang --report x", "x"),
    ("search m.qlang --graph x.dot", "x.dot"),
    ("search m.qlang --save-trace x", "x"),
    ("search m.qlang --save-traces .", "deadlock.json"),
    ("simulate m.qlang --runs 1 --save-trace x", "x"),
    ("simulate m.qlang --ocel x", "x"),
];

const WRITER: (&str, &str) = ("eval m.qlang a --db s.facts --write", "s.facts");

fn names(desk: &Desk) -> Vec<String> {
    let entries = desk.path("").read_dir().unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn nothing_takes_the_place_of_a_database() {
    for (command, name) in SAVERS {
        let desk = Desk::new(MODEL);
        desk.sql("real", "CREATE TABLE t(x)").put("book", "PK\x03\x04").put("s.facts", "T(5)");
        desk.put("store", "// qlang facts, format 1\nT(5)");
        for (database, cause) in
            [("real", "SQLite"), ("book", "workbook"), ("s.facts", "facts"), ("store", "facts")]
        {
            let before = std::fs::read(desk.path(database)).unwrap();
            symlink(database, desk.path(name)).unwrap();
            desk.run(command).exits(2).complains(cause);
            std::fs::remove_file(desk.path(name)).unwrap();
            assert!(std::fs::read(desk.path(database)).unwrap() == before);
        }
    }
    let desk = Desk::new(MODEL);
    desk.sql("app.csv", "CREATE TABLE t(x)");
    desk.run("eval m.qlang -e ok -o app.csv").exits(2).complains("SQLite");
    desk.run("eval m.qlang -e ok --format facts -o app.csv-wal").exits(2).complains("SQLite");
    desk.pipe(":save app.csv", "repl m.qlang").exits(2).complains("SQLite");
    assert_eq!(desk.select("app.csv", "SELECT name FROM sqlite_schema"), ["t"]);
}

#[test]
fn a_file_keeps_its_owner_its_permissions_and_the_links_to_it() {
    for (command, name) in SAVERS.into_iter().chain([WRITER]) {
        let desk = Desk::new(MODEL);
        let file = desk.put("old", "T(1)").path("old");
        symlink("old", desk.path(name)).unwrap();
        std::fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
        // Only root can give it away. For anyone else, it stays their own.
        _ = chown(&file, Some(1234), Some(4321));
        let access = || file.metadata().map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
        let before = access();
        desk.run(command).exits(0);
        assert_ne!(desk.get("old"), "T(1)", "{command}");
        assert_eq!(access(), before, "{command}");
        assert!(desk.path(name).is_symlink());
    }
}

#[test]
#[ignore = "needs root, to act as two users"]
fn a_store_is_not_taken_from_its_owner() {
    let desk = Desk::new(MODEL);
    desk.put("s.facts", "T(1)");
    // The folder of the build may be closed to other users.
    std::fs::copy(env!("CARGO_BIN_EXE_qlang"), desk.path("qlang")).unwrap();
    for (name, mode) in [("", 0o777), ("s.facts", 0o666)] {
        std::fs::set_permissions(desk.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    chown(desk.path("s.facts"), Some(1234), Some(1234)).unwrap();
    let write = |user| {
        let mut qlang = Command::new("sh");
        qlang.current_dir(&desk.0).args(["-c", &format!("./qlang {}", WRITER.0)]);
        Run::from(qlang.uid(user).gid(user).output().unwrap())
    };
    write(999).exits(2).complains("its owner");
    assert_eq!(desk.get("s.facts"), "T(1)");
    write(1234).exits(0);
}

#[test]
fn a_full_disk_leaves_the_old_file_and_no_draft() {
    for (command, name) in SAVERS.into_iter().chain([WRITER]) {
        let desk = Desk::new(MODEL);
        symlink("old", desk.put("old", "T(1)").path(name)).unwrap();
        let before = names(&desk);
        desk.shell("trap '' XFSZ; ulimit -f 0;", command).exits(2).complains("as it was before");
        assert_eq!((desk.get("old"), names(&desk)), ("T(1)".into(), before));
    }
}

#[test]
fn a_link_to_a_new_file_and_standard_output_are_written_through() {
    let desk = Desk::new(MODEL);
    symlink("new", desk.path("x")).unwrap();
    desk.run("search m.qlang --save-trace x").exits(0);
    let (printed, trace) = (desk.run("search m.qlang").stdout, desk.get("new"));
    let expected = format!("{printed}{trace}");
    assert_eq!(desk.run("search m.qlang --save-trace /dev/stdout").exits(0).stdout, expected);
    desk.shell("", "search m.qlang --save-trace /dev/stdout > all").exits(0);
    assert_eq!(desk.get("all"), expected);
}
