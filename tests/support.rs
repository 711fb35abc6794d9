//! Running the binary.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A model in a folder of its own, so that messages call it `model.qlang`.
pub struct Model(TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(repository().join(path)).unwrap()
}

impl Model {
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("model.qlang"), text).unwrap();
        Self(folder)
    }

    /// A file in the model's folder.
    pub fn beside(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `qlang COMMAND model.qlang ARGUMENTS`
    pub fn command(&self, command: &str, arguments: &[&str]) -> Command {
        let mut qlang = Command::new(env!("CARGO_BIN_EXE_qlang"));
        qlang.current_dir(&self.0).args([command, "model.qlang"]).args(arguments);
        qlang
    }

    pub fn run(&self, command: &str, arguments: &[&str]) -> Run {
        self.command(command, arguments).output().unwrap().into()
    }

    /// The document that a command prints with `--json`, which must exit with `status`.
    #[track_caller]
    pub fn json(&self, command: &str, arguments: &[&str], status: i32) -> Value {
        self.run(command, &[arguments, &["--json"]].concat()).exits(status).json()
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "`{text}` is not in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "`{text}` is not in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).expect("standard output is one JSON document")
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code().expect("no signal ends the process"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

/// Compares what `show` makes of each `.qlang` file in a folder with the snapshot beside it.
pub fn snapshot_each(folder: &str, show: impl Fn(&str) -> String) {
    insta::glob!(&format!("{folder}/*.qlang"), |path| {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let source = read(path);
        let shown = format!("{source}\n{}\n\n{}", "-".repeat(80), show(&source));
        insta::with_settings!({
            snapshot_path => folder,
            snapshot_suffix => "",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(name, shown);
        });
    });
}
