//! People's own data: reading it for `--db`, writing answers, and storing a new database.

mod import;
mod infer;
mod layout;
pub mod read;
pub mod row;
pub mod store;
pub mod text;
pub mod write;

use std::fmt;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use qlang_compiler::{DecimalMark, Model, Sources};

pub use self::import::Import;
pub use self::infer::Declarations;
use crate::failure::Failure;

/// The version of the forms that are written. A file of a later one is refused.
const FORMAT: u32 = 1;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Data")]
pub struct DataArgs {
    /// Use this data instead of the file's `db` blocks: .facts, CSV, TSV, xlsx, JSON, JSON Lines,
    /// SQLite, a folder of these, or `-` for standard input. May be repeated.
    #[arg(long, value_name = "[FACT=]PATH", value_hint = clap::ValueHint::AnyPath)]
    pub db: Vec<Input>,
    #[command(flatten)]
    pub dialect: Dialect,
}

/// What a file may leave open.
#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Data")]
pub struct Dialect {
    /// The encoding of files that are not Unicode. [default: windows-1252, with a warning]
    #[arg(long, value_name = "NAME", value_parser = text::encoding)]
    pub encoding: Option<&'static Encoding>,
    /// The decimal mark, for numbers such as 1,234 that can be read in two ways.
    #[arg(long, value_name = "point|comma", value_parser = decimal_mark)]
    decimal_mark: Option<char>,
    /// Whether a CSV file or a sheet has a header. Without one, columns go by position.
    #[arg(long, value_name = "yes|no", hide_possible_values = true)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    pub header: Option<bool>,
}

/// `export.csv` or `Order=export.csv`
#[derive(Clone)]
pub struct Input {
    pub fact: Option<String>,
    pub path: PathBuf,
}

impl DataArgs {
    /// Replaces the model's database, if any data was named.
    pub fn load(&self, model: &mut Model, sources: &mut Sources) -> Result<(), Failure> {
        if self.db.is_empty() {
            return Ok(());
        }
        let _phase = tracing::info_span!("read").entered();
        let mut import = Import::replacing(model, sources, self.dialect);
        self.db.iter().try_for_each(|input| read::input(input, self.dialect, &mut import))?;
        import.finish()
    }

    /// Whether a file is one of those that the data is read from.
    pub fn reads(&self, path: &Path) -> bool {
        let is_read = |path| self.db.iter().any(|input| is_same_file(&input.path, path));
        let folder = path.parent().map(|folder| Path::new(".").join(folder));
        is_read(path) || (path.exists() && folder.as_deref().is_some_and(is_read))
    }
}

impl Dialect {
    pub fn mark(&self, likely: char) -> DecimalMark {
        self.decimal_mark.map_or(DecimalMark::Likely(likely), DecimalMark::Given)
    }
}

/// The options that were given, each after a space.
impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = [
            ("encoding", self.encoding.map(Encoding::name)),
            ("decimal-mark", self.decimal_mark.map(|m| if m == ',' { "comma" } else { "point" })),
            ("header", self.header.map(|header| if header { "yes" } else { "no" })),
        ];
        let mut given = options.into_iter().filter_map(|(name, value)| Some((name, value?)));
        given.try_for_each(|(name, value)| write!(f, " --{name} {value}"))
    }
}

impl Input {
    pub fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }
}

impl From<std::ffi::OsString> for Input {
    fn from(argument: std::ffi::OsString) -> Self {
        let path = PathBuf::from(argument);
        match path.to_str().and_then(|text| text.split_once('=')) {
            Some((fact, file)) if qlang_compiler::is_name(fact) && !path.exists() => {
                Self { fact: Some(fact.into()), path: file.into() }
            }
            _ => Self { fact: None, path },
        }
    }
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

fn decimal_mark(word: &str) -> Result<char, &'static str> {
    match word {
        "point" | "." => Ok('.'),
        "comma" | "," => Ok(','),
        _ => Err("the marks are `point` and `comma`"),
    }
}

fn require_known_format(version: &str, name: &str) -> Result<(), Failure> {
    let version = version.trim_matches('"');
    if version.parse::<f64>().is_ok_and(|version| version <= FORMAT.into()) {
        return Ok(());
    }
    let message = format!("{name} is in format {version}, and this qlang knows format {FORMAT}");
    Err(Failure::advising(message, "use a later version of qlang"))
}
