//! The flags that say which data to read, and how.

use std::fmt;

use encoding_rs::Encoding;

use crate::data::{Data, Dialect, Input, text};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Data")]
pub struct DataArgs {
    /// Use this data instead of the file's `db` blocks: .facts, CSV, TSV, xlsx, JSON, JSON Lines,
    /// SQLite, a folder of these, or `-` for standard input. May be repeated.
    #[arg(long, value_name = "[FACT=]PATH", value_hint = clap::ValueHint::AnyPath)]
    pub db: Vec<Input>,
    #[command(flatten)]
    dialect: DialectArgs,
}

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Data")]
pub struct DialectArgs {
    /// The encoding of files that are not Unicode. [default: windows-1252, with a warning]
    #[arg(long, value_name = "NAME", value_parser = text::encoding)]
    encoding: Option<&'static Encoding>,
    /// The decimal mark, for numbers such as 1,234 that can be read in two ways.
    #[arg(long, value_name = "point|comma", value_parser = decimal_mark)]
    decimal_mark: Option<char>,
    /// Whether a CSV file or a sheet has a header. Without one, columns go by position.
    #[arg(long, value_name = "yes|no", hide_possible_values = true)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    header: Option<bool>,
}

impl DataArgs {
    pub fn to_data(&self) -> Data {
        Data { db: self.db.clone(), dialect: self.dialect.to_dialect() }
    }
}

impl DialectArgs {
    pub fn to_dialect(&self) -> Dialect {
        let Self { encoding, decimal_mark, header } = *self;
        Dialect { encoding, decimal_mark, header }
    }
}

/// The options that were given, each after a space.
impl fmt::Display for DialectArgs {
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

fn decimal_mark(word: &str) -> Result<char, &'static str> {
    match word {
        "point" | "." => Ok('.'),
        "comma" | "," => Ok(','),
        _ => Err("the marks are `point` and `comma`"),
    }
}
