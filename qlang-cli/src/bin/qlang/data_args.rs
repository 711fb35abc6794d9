//! The flags that say which data to read, and how.

use std::fmt;
use std::path::Path;

use clap::builder::{OsStringValueParser, TypedValueParser};
use qlang::{Data, DateOrder, DecimalMark, Dialect, Encoding, Input, RaggedRows};

const DATE_ORDERS: [(&str, DateOrder); 3] =
    [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst), ("ymd", DateOrder::YearFirst)];

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Data")]
pub struct DataArgs {
    /// Use this data instead of the file's `db` blocks and `setup`: .facts, CSV, TSV, xlsx, JSON, JSON Lines,
    /// SQLite, a folder of these, or `-` for standard input. May be repeated. `#NAME` picks one
    /// sheet, table or JSON array of the file.
    #[arg(long, value_name = "[FACT=]PATH[#NAME]", value_hint = clap::ValueHint::AnyPath)]
    #[arg(value_parser = input_parser())]
    pub db: Vec<Input>,
    /// Like --db, but add this data to the `db` blocks, before the `setup`. May be repeated.
    #[arg(long, value_name = "[FACT=]PATH[#NAME]", value_hint = clap::ValueHint::AnyPath)]
    #[arg(value_parser = input_parser())]
    pub with: Vec<Input>,
    /// Give a `const` of the model another value. May be repeated.
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    #[command(flatten)]
    pub dialect: DialectArgs,
}

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Data")]
pub struct DialectArgs {
    /// The encoding of files that are not Unicode. [default: detected, with a warning]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// The decimal mark, for numbers such as 1,234 that can be read in two ways.
    #[arg(long, value_name = "point|comma", value_parser = decimal_mark)]
    decimal_mark: Option<DecimalMark>,
    /// The order of day, month and year, for dates such as 01/02/2024 that can be read in two ways.
    #[arg(long, value_name = "dmy|mdy|ymd", value_parser = date_order)]
    date_order: Option<DateOrder>,
    /// Whether a CSV file or a sheet has a header. Without one, columns go by position.
    #[arg(long, value_name = "yes|no", hide_possible_values = true)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    header: Option<bool>,
    /// Skip the rows that have too few or too many cells, or take missing cells as empty.
    #[arg(long, value_name = "skip|pad", value_parser = ragged_rows)]
    ragged_rows: Option<RaggedRows>,
    /// Leave out the first N rows of each CSV file or sheet, such as titles.
    #[arg(long, value_name = "N")]
    skip_first: Option<usize>,
    /// Leave out its last N rows that are not blank, such as totals.
    #[arg(long, value_name = "N")]
    skip_last: Option<usize>,
}

impl DataArgs {
    /// Those of `--db` and of `--with`.
    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.db.iter().chain(&self.with)
    }

    /// Whether a file is read as data.
    pub fn includes(&self, path: &Path) -> bool {
        self.inputs().cloned().fold(Data::new(), Data::input).includes(path)
    }
}

impl DialectArgs {
    pub fn to_dialect(&self) -> Dialect {
        let mut dialect = Dialect::default();
        dialect.encoding = self.encoding;
        dialect.decimal_mark = self.decimal_mark;
        dialect.date_order = self.date_order;
        dialect.header = self.header;
        dialect.ragged_rows = self.ragged_rows;
        dialect.skip_first = self.skip_first.unwrap_or(0);
        dialect.skip_last = self.skip_last.unwrap_or(0);
        dialect
    }

    pub fn to_data(&self, inputs: &[Input]) -> Data {
        inputs.iter().cloned().fold(Data::new(), Data::input).dialect(self.to_dialect())
    }
}

/// The options that were given, each after a space.
impl fmt::Display for DialectArgs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, last] = [self.skip_first, self.skip_last].map(|n| Some(n?.to_string()));
        let options = [
            ("encoding", self.encoding.map(Encoding::name)),
            (
                "decimal-mark",
                self.decimal_mark.map(|m| if m == DecimalMark::Comma { "comma" } else { "point" }),
            ),
            (
                "date-order",
                DATE_ORDERS.iter().find(|it| Some(it.1) == self.date_order).map(|it| it.0),
            ),
            ("header", self.header.map(|header| if header { "yes" } else { "no" })),
            (
                "ragged-rows",
                self.ragged_rows.map(|r| if r == RaggedRows::Pad { "pad" } else { "skip" }),
            ),
            ("skip-first", first.as_deref()),
            ("skip-last", last.as_deref()),
        ];
        let mut given = options.into_iter().filter_map(|(name, value)| Some((name, value?)));
        given.try_for_each(|(name, value)| write!(f, " --{name} {value}"))
    }
}

pub fn input_parser() -> impl TypedValueParser<Value = Input> {
    OsStringValueParser::new().map(Input::from_argument)
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("some encodings are windows-1250, windows-1251, iso-8859-2, shift_jis and gbk")
}

fn ragged_rows(word: &str) -> Result<RaggedRows, &'static str> {
    match word {
        "skip" => Ok(RaggedRows::Skip),
        "pad" => Ok(RaggedRows::Pad),
        _ => Err("the choices are `skip` and `pad`"),
    }
}

fn date_order(word: &str) -> Result<DateOrder, &'static str> {
    let found = DATE_ORDERS.iter().find(|(name, _)| word.eq_ignore_ascii_case(name));
    found.map(|&(_, order)| order).ok_or("the orders are `dmy`, `mdy` and `ymd`")
}

fn decimal_mark(word: &str) -> Result<DecimalMark, &'static str> {
    match word {
        "point" | "." => Ok(DecimalMark::Point),
        "comma" | "," => Ok(DecimalMark::Comma),
        _ => Err("the marks are `point` and `comma`"),
    }
}
