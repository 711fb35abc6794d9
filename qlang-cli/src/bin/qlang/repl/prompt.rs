//! Reading entries: line editing, history and completion.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::completion::{Completer, extract_word};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::commands::{COMMANDS, split};
use crate::failure::Failure;

const KEYWORDS: &str = "once keep take fresh true false not and or implies exists forall yields \
                        empty ok from choose if then else let where in for";

pub struct Prompt {
    editor: Editor<Names, FileHistory>,
    history: Option<PathBuf>,
}

struct Names(Vec<String>);

impl Prompt {
    pub fn new() -> Result<Self, Failure> {
        let config = Config::builder().completion_type(CompletionType::List);
        let config = config.max_history_size(1000).map_err(cannot_read)?.build();
        let mut editor = Editor::with_config(config).map_err(cannot_read)?;
        let history = history_file().filter(|_| io::stdin().is_terminal());
        if let Some(path) = &history {
            // There is no history file at first, and the REPL works without one.
            _ = editor.load_history(path);
            eprintln!("Type a condition, a query, an action or an expression, or :help.");
        }
        Ok(Self { editor, history })
    }

    /// Reads lines until they make a whole entry, or one is blank. None at the end of the input.
    pub fn read(&mut self, names: Vec<String>) -> Result<Option<String>, Failure> {
        self.editor.set_helper(Some(Names(names)));
        let mut entry = String::new();
        loop {
            let prompt = if entry.is_empty() { "qlang> " } else { "   ... " };
            match self.editor.readline(if io::stdin().is_terminal() { prompt } else { "" }) {
                Ok(line) if line.trim().is_empty() && !entry.is_empty() => break,
                Ok(line) => entry = format!("{entry}\n{line}").trim().into(),
                Err(ReadlineError::Interrupted) => entry.clear(),
                Err(ReadlineError::Eof) if entry.is_empty() => return Ok(None),
                Err(ReadlineError::Eof) => break,
                Err(error) => return Err(cannot_read(error)),
            }
            let (command, text) = split(&entry);
            if qlang_compiler::comments(&entry).next() == Some(&entry) {
                entry.clear();
            } else if !entry.is_empty()
                && (text.is_empty() || command == ":save" || !qlang_compiler::is_unfinished(text))
            {
                break;
            }
        }
        _ = self.editor.add_history_entry(&entry);
        if let Some(path) = &self.history {
            _ = self.editor.append_history(path);
        }
        Ok(Some(entry))
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.candidates(line, at))
    }
}

impl Names {
    fn candidates(&self, line: &str, at: usize) -> (usize, Vec<String>) {
        let (start, word) =
            extract_word(line, at, None, |c| !c.is_alphanumeric() && !"_'".contains(c));
        let mut all: Vec<_> = match &line[..start] {
            ":" => COMMANDS.iter().map(|(name, ..)| &name[1..]).collect(),
            _ => self.0.iter().map(String::as_str).chain(KEYWORDS.split(' ')).collect(),
        };
        all.retain(|name| name.starts_with(word));
        all.sort_unstable();
        all.dedup();
        (start, all.into_iter().map(String::from).collect())
    }
}

impl rustyline::Helper for Names {}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

fn history_file() -> Option<PathBuf> {
    match std::env::var_os("QLANG_HISTORY") {
        Some(path) => Some(path.into()),
        None => Some(std::env::home_dir()?.join(".qlang_history")),
    }
}

fn cannot_read(error: ReadlineError) -> Failure {
    Failure::bad_input(format!("cannot read the input: {error}"))
}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn names_keywords_and_commands_are_completed() {
        let names = Names(["Order", "Order", "open", "Żółw"].map(String::from).into());
        let complete = |line: &str| names.candidates(line, line.len());
        assert_eq!(complete("from once[Or"), (10, vec!["Order".into()]));
        assert_eq!(complete("¬ Żó").1, ["Żółw"]);
        assert_eq!(complete(":all o").1, ["ok", "once", "open", "or"]);
        assert_eq!(complete(":r"), (1, vec!["reload".into(), "rules".into()]));
    }
}
