//! People's own data: reading it, writing answers, storing changes, and the daily tools.

mod copies;
mod daily;
mod dates;
mod decimal;
mod formats;
mod fuzz;
mod init;
mod limits;
mod missing;
mod nested;
mod output;
mod rows;
mod saving;
mod sqlite;
mod store;
mod tables;
mod workbook;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use rusqlite::Connection;
use tempfile::TempDir;

use crate::support::Run;

const SHOP: &str = r#"
    nominal Id, Person
    const ann: Person
    enum State { open, paid }
    fact Order(id: Id, buyer: Person, item: String, price: Decimal, state: State = open)
    db { Order(Id#99, ann, "replaced", 1, paid) }
    query all = from once[f] . f
    action pay = from take[Order(o, b, i, p, open)] . Order(o, b, i, p, paid)
    action place = choose fresh[o: Id] . Order(o, ann, "new", 0.1, open)"#;

const ORDERS_CSV: &str =
    "id,buyer,item,price,state\n1,ann,café,1234.5,open\n2,Bob,\"a, \"\"b\"\"\nc\",3,paid\n";

const ORDERS: [&str; 2] = [
    r#"Order(Id#1, ann, "café", 1234.5, open)"#,
    r#"Order(Id#2, Person#"Bob", "a, \"b\"\nc", 3, paid)"#,
];

/// A folder with the model `m.qlang` in it.
struct Desk(TempDir);

impl Desk {
    fn new(model: &str) -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.put("m.qlang", model);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    fn get(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn sql(&self, name: &str, statements: &str) -> &Self {
        Connection::open(self.path(name)).unwrap().execute_batch(statements).unwrap();
        self
    }

    /// The one column of text that a query gives.
    fn select(&self, name: &str, query: &str) -> Vec<String> {
        let connection = Connection::open(self.path(name)).unwrap();
        let mut statement = connection.prepare(query).unwrap();
        statement.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
    }

    /// The words are split at spaces, except between single quotes.
    fn command(&self, line: &str) -> Command {
        let words = line.split('\'').enumerate().flat_map(|(index, part)| {
            if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        });
        let mut qlang = Command::new(env!("CARGO_BIN_EXE_qlang"));
        qlang.current_dir(&self.0).args(words);
        qlang
    }

    fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    /// Runs the command in a shell, after `setup`.
    #[cfg(unix)]
    fn shell(&self, setup: &str, line: &str) -> Run {
        self.in_shell(setup, line).into()
    }

    #[cfg(unix)]
    fn in_shell(&self, setup: &str, line: &str) -> std::process::Output {
        let (mut shell, script) = (Command::new("sh"), format!("{setup} exec \"$0\" {line}"));
        shell.current_dir(&self.0).args(["-c", &script, env!("CARGO_BIN_EXE_qlang")]);
        shell.output().unwrap()
    }

    fn pipe(&self, input: impl AsRef<[u8]>, line: &str) -> Run {
        let mut command = self.command(line);
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// Runs `init` and the command that it suggests. Returns all the facts, and `init`'s warnings.
    #[track_caller]
    fn init(&self, arguments: &str) -> (Vec<String>, String) {
        _ = std::fs::remove_file(self.path("new.qlang"));
        let run = self.run(&format!("init {arguments} --output new.qlang")).exits(0);
        let command = run.stdout.split_once("  qlang ").unwrap().1;
        self.run(command).exits(0);
        let data = &command[command.find(" --db").unwrap()..];
        (facts(self.run(&format!("eval new.qlang -e ok --json {data}"))), run.stderr)
    }

    /// Evaluates `all`, which must be a query for every fact.
    fn read(&self, data: &str) -> Run {
        self.run(&format!("eval m.qlang all --json --db {data}"))
    }

    #[track_caller]
    fn facts(&self, data: &str) -> Vec<String> {
        facts(self.read(data))
    }
}

#[track_caller]
fn facts(run: Run) -> Vec<String> {
    serde_json::from_value(run.exits(0).json()["outcomes"][0]["facts"].take()).unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}
