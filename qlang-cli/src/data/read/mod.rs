//! Files → tables. What becomes of them is up to a [`Consumer`].

#[cfg(feature = "sqlite")]
mod computed;
mod consumer;
mod csv;
mod json;
mod origin;
#[cfg(feature = "sqlite")]
pub mod sqlite;
#[cfg(feature = "workbooks")]
mod xlsx;

use std::fs::File;
use std::io::{self, Read};

pub use self::consumer::Consumer;
pub use self::origin::Origin;
use super::form::Form;
use super::{Dialect, Input, text};
use crate::problem::Problem;

pub fn input(input: &Input, dialect: Dialect, consumer: &mut dyn Consumer) -> Result<(), Problem> {
    let origin = Origin::new(input);
    if !input.path.is_dir() || input.is_stdin() {
        return file(origin, dialect, consumer);
    }
    let entries = input.path.read_dir().and_then(|all| all.map(|e| Ok(e?.path())).collect());
    let mut paths: Vec<_> = entries.map_err(|error| origin.cannot_read(error))?;
    // Editors and spreadsheets leave their locks and backups beside a file.
    let is_own = |name: &std::ffi::OsStr| !name.to_string_lossy().starts_with(['.', '~']);
    paths.sort();
    paths.retain(|path| {
        let is_data = !path.is_dir() && Form::by_name(path).is_some();
        let is_own = path.file_name().is_some_and(is_own);
        if is_own && !is_data {
            consumer.left_out(&path.display().to_string(), "it is no file with a known ending");
        }
        is_own && is_data
    });
    if paths.is_empty() {
        let message = format!("the folder {} holds no data", origin.name);
        return Err(Problem::new(message, "its files are known by their endings, as in .csv"));
    }
    paths.into_iter().try_for_each(|path| {
        let input = Input { path, ..input.clone() };
        file(Origin { in_folder: true, ..Origin::new(&input) }, dialect, consumer)
    })
}

fn file(origin: Origin, dialect: Dialect, consumer: &mut dyn Consumer) -> Result<(), Problem> {
    let (path, failed) = (&origin.input.path, |error: io::Error| origin.cannot_read(error));
    let mut reader: Box<dyn Read> = match origin.input.is_stdin() {
        true => Box::new(io::stdin().lock()),
        false => Box::new(File::open(path).map_err(failed)?),
    };
    let mut start = Vec::new();
    reader.by_ref().take(16).read_to_end(&mut start).map_err(failed)?;
    let form = Form::by_signature(&start).or(Form::by_name(path));
    #[cfg(not(feature = "sqlite"))]
    if form == Some(Form::Sqlite) {
        return Err(origin.needs_feature("sqlite"));
    }
    #[cfg(feature = "sqlite")]
    if form == Some(Form::Sqlite) && path.is_file() && !origin.input.is_stdin() {
        // Closing another handle on a file drops the locks that SQLite has taken on it.
        drop(reader);
        return sqlite::read_file(path, &origin, consumer);
    }
    let bytes = text::read_all(start.chain(reader)).map_err(failed)?;
    match form {
        #[cfg(feature = "workbooks")]
        Some(Form::Xlsx) => return xlsx::read(bytes, &origin, consumer),
        #[cfg(not(feature = "workbooks"))]
        Some(Form::Xlsx) => return Err(origin.needs_feature("workbooks")),
        #[cfg(feature = "sqlite")]
        Some(Form::Sqlite) => return sqlite::read_bytes(&bytes, &origin, consumer),
        _ => {}
    }
    let (text, guessed_code_page) =
        text::decode_with_guess(bytes, &origin.name, dialect.encoding, consumer.warnings())?;
    let origin = &Origin { guessed_code_page, ..origin };
    if text.is_empty() {
        consumer.warnings().add(format!("{} is empty", origin.name), "it is read as no facts");
    }
    let is_table = origin.input.fact.is_some() || path.extension().is_some();
    match form {
        Some(Form::Facts) if origin.input.fact.is_some() => Err(Problem::new(
            format!("{} names its own facts", origin.name),
            "leave out the name and the `=` before it",
        )),
        Some(Form::Json) => json::read(&text, origin, consumer),
        None if text.trim_start().starts_with(['[', '{']) => json::read(&text, origin, consumer),
        _ if origin.input.part.is_some() => Err(Problem::new(
            format!("{} has no sheets, tables or arrays to pick from", origin.name),
            "leave out the `#` and the name after it",
        )),
        Some(Form::Csv) => csv::read(&text, b',', origin, consumer),
        Some(Form::Tsv) => csv::read(&text, b'\t', origin, consumer),
        None if is_table => csv::read(&text, b',', origin, consumer),
        _ => consumer.facts(&origin.name, text),
    }
}
