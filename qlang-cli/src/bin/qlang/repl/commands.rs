//! The commands of the REPL, which start with a colon.

use crate::failure::Failure;

/// Each command, with its argument and what it does.
pub const COMMANDS: [(&str, &str, &str); 10] = [
    (":all", "TEXT", "Show every result, and change nothing"),
    (":trace", "TEXT", "Show every rule applied, and change nothing"),
    (":rules", "TEXT", "Show the rewrite rules"),
    (":db", "", "Show the database"),
    (":items", "", "List the conditions, queries and actions of the model"),
    (":undo", "", "Take back the last action"),
    (":reload", "", "Read the model and the data again, and start over"),
    (":save", "PATH", "Write the database to a file"),
    (":help", "", "Show this list"),
    (":quit", "", "Leave, as Ctrl-D does"),
];

/// The command that an entry opens with, or else `""`, and the rest.
pub fn split(entry: &str) -> (&str, &str) {
    let length = entry.find(char::is_whitespace).unwrap_or(entry.len());
    let (command, text) = entry.split_at(if entry.starts_with(':') { length } else { 0 });
    (command, text.trim())
}

/// A command may be cut short, as long as no other starts in the same way.
pub fn full_name(command: &str, text: &str) -> Result<&'static str, Failure> {
    let mut fitting = COMMANDS.iter().filter(|(name, ..)| name.starts_with(command));
    match (fitting.next(), fitting.next()) {
        _ if command.is_empty() => Ok(""),
        (Some((name, argument, _)), None) if argument.is_empty() == text.is_empty() => Ok(name),
        (Some((name, argument, _)), None) => {
            Err(Failure::bad_input(format!("write `{}`", format!("{name} {argument}").trim())))
        }
        _ => {
            let slip = qlang_compiler::suggestion(command, COMMANDS.iter().map(|(name, ..)| *name));
            let hint = slip.unwrap_or_else(|| "`:help` lists them".into());
            Err(Failure::advising(format!("there is no command `{command}`"), hint))
        }
    }
}
