//! `qlang rewrite`

mod against_maude;
mod bad_input;
mod huge;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::json;
use tempfile::TempDir;

use crate::support::{Run, read, repository};

/// A program in a folder of its own, so that messages call it `program.maude`.
struct Program(TempDir);

impl Program {
    fn new(text: &str) -> Self {
        let program = Self(TempDir::new().unwrap());
        std::fs::write(program.path(), text).unwrap();
        program
    }

    fn path(&self) -> PathBuf {
        self.0.path().join("program.maude")
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut qlang = command(Path::new("program.maude"));
        qlang.current_dir(&self.0).args(arguments);
        qlang
    }

    fn run(&self, arguments: &[&str]) -> Run {
        self.command(arguments).output().unwrap().into()
    }
}

fn command(path: &Path) -> Command {
    let mut qlang = Command::new(env!("CARGO_BIN_EXE_qlang"));
    qlang.arg("rewrite").arg(path);
    qlang
}

#[track_caller]
fn output(path: &Path) -> String {
    Run::from(command(path).output().unwrap()).exits(0).stdout
}

fn programs_in(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(repository().join("tests/maude").join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "maude"));
    assert!(!paths.is_empty());
    paths.sort();
    paths
}

#[test]
fn each_program_prints_the_file_beside_it() {
    for path in programs_in("programs") {
        assert_eq!(output(&path), read(path.with_extension("out")), "{}", path.display());
        let plain = Run::from(command(&path).arg("--plain").output().unwrap()).exits(0);
        assert_eq!(plain.stdout, read(path.with_extension("out")), "{}", path.display());
    }
}

#[test]
fn the_manual_shows_real_output() {
    let page = read("docs/maude.md");
    let block = |kind| page.split("```").find_map(|block| block.strip_prefix(kind)).unwrap();
    let program = Program::new(block("maude\n"));
    assert_eq!(program.run(&[]).exits(0).stdout, block("text\n"));
    let shown: serde_json::Value = serde_json::from_str(block("json\n")).unwrap();
    assert_eq!(program.run(&["--json"]).exits(0).json(), shown);
}

#[test]
fn json_has_matchers_and_searches_that_stop_early() {
    let program = Program::new(
        "mod M is sort S . ops a b c : -> S . op __ : S S -> S [assoc] . rl [r] : a => b . endm
         xmatch a X:S <=? c a b .
         match a <=? b .
         search [1] a =>+ X:S .
         show path labels 1 .",
    );
    let expected = json!({ "commands": [
        { "command": "xmatch", "module": "M", "line": 2,
          "matchers": [{ "substitution": { "X:S": "b" }, "portion": "a b" }] },
        { "command": "match", "module": "M", "line": 3, "matchers": [] },
        { "command": "search", "module": "M", "line": 4, "complete": false, "states": 2,
          "solutions": [{ "state": 1, "substitution": { "X:S": "b" } }] },
        { "command": "show path", "module": "M", "line": 5, "path": [{ "label": "r" }] },
    ]});
    assert_eq!(program.run(&["--json"]).exits(0).json(), expected);
}

#[test]
fn files_from_windows_and_periods_without_a_space_are_read() {
    let text = "\u{feff}fmod M is\r\n sort S.\r\n op a : -> S .\r\nendfm\r\nred a.\r\n";
    assert_eq!(Program::new(text).run(&[]).exits(0).stdout, "result S: a\n");
}
