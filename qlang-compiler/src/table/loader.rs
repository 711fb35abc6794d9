//! Row → fact.

use std::fmt::Write;

use foldhash::HashMap;
use num_bigint::BigInt;

use super::{
    Amount, Column, ColumnKind, DateError, DateOrder, DecimalMark, Field, Number, NumberError,
    WrittenDate,
};
use crate::checked::{
    Cell, Cells, Counters, Database, Definitions, OperatorId, SortId, Term, TermKind,
    nominal_number,
};
use crate::{check, limits};

/// Adds the rows of one fact to the database of a [`Model`](crate::Model).
#[derive(Debug)]
pub struct Loader<'m> {
    definitions: &'m Definitions,
    cells: &'m mut Cells,
    counters: &'m mut Counters,
    fact: OperatorId,
    columns: Vec<Column>,
    readers: Vec<Reader>,
    number: Number,
}

/// Why a row is not a fact.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BadCell {
    /// Which column of the fact, counted from 0. None if the row is one too many.
    pub column: Option<usize>,
    /// What the column takes, in words.
    pub expected: String,
    /// Whether the cell is a number that the [`DecimalMark`] would settle, or a date that the
    /// [`DateOrder`] would.
    pub is_ambiguous: bool,
}

/// What is worked out once for a column.
#[derive(Debug)]
struct Reader {
    /// Without its `?`.
    sort: SortId,
    null: Option<OperatorId>,
    mark: DecimalMark,
    order: Option<DateOrder>,
    /// The constants of the sort, and each other spelling that has been met.
    constants: HashMap<Box<str>, OperatorId>,
    label: Option<OperatorId>,
    highest: Option<u64>,
}

impl<'m> Loader<'m> {
    pub(crate) fn new(
        definitions: &'m Definitions,
        database: &'m mut Database,
        fact: OperatorId,
        mark: DecimalMark,
    ) -> Self {
        let vocabulary = &definitions.vocabulary;
        let (cells, counters) = database.open(vocabulary);
        let reader = |&sort: &SortId| {
            let (sort, null) = (vocabulary.required(sort), vocabulary.null(sort));
            let constants = vocabulary.constants(sort).map(|(id, name)| (name.into(), id));
            Reader {
                sort,
                null,
                mark,
                order: None,
                constants: constants.collect(),
                label: vocabulary[sort].label,
                highest: None,
            }
        };
        let readers = vocabulary[fact].domain.iter().map(reader).collect();
        let columns = super::columns(vocabulary, fact);
        cells.note_table(fact);
        Self { definitions, cells, counters, fact, columns, readers, number: Number::default() }
    }

    /// The columns of the fact.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Gives one column another decimal mark, for the rows that are added from now on.
    pub fn set_mark(&mut self, column: usize, mark: DecimalMark) {
        self.readers[column].mark = mark;
    }

    /// Says how one column's dates such as `01/02/2024` are read, from now on.
    pub fn set_date_order(&mut self, column: usize, order: DateOrder) {
        self.readers[column].order = Some(order);
    }

    /// Adds the fact whose columns `field` gives. A bad row adds nothing.
    pub fn add<'a>(&mut self, field: impl Fn(usize) -> Field<'a>) -> Result<(), BadCell> {
        if let Some(excess) = self.cells.excess(1) {
            return Err(BadCell { column: None, expected: excess, is_ambiguous: false });
        }
        let start = self.cells.cells().len();
        for column in 0..self.columns.len() {
            if let Err(error) = self.cell(column, field(column)) {
                self.cells.truncate(start);
                return Err(error);
            }
        }
        self.push(Cell::Apply(self.fact, self.columns.len()));
        self.cells.end_fact(1);
        Ok(())
    }

    /// A text that two cells of a column share if they are the same value, however they are spelt.
    /// It adds no fact, though a nominal value that it meets counts as used.
    pub fn key(&mut self, column: usize, field: Field) -> Result<String, BadCell> {
        let start = self.cells.cells().len();
        self.cell(column, field)?;
        let mut key = String::new();
        for cell in &self.cells.cells()[start..] {
            _ = match cell {
                Cell::Integer(value) => write!(key, "{value} "),
                Cell::Computed(term) => write!(key, "{:?} ", term.kind),
                _ => write!(key, "{cell:?} "),
            };
        }
        self.cells.truncate(start);
        Ok(key)
    }

    /// Whether the order of the fact's two columns means nothing.
    pub fn is_commutative(&self) -> bool {
        self.definitions.vocabulary[self.fact].comm
    }

    /// Whether equal rows are one fact, since it is declared `[set]`.
    pub fn is_set(&self) -> bool {
        self.definitions.vocabulary[self.fact].is_set
    }

    fn cell(&mut self, column: usize, field: Field) -> Result<(), BadCell> {
        let Column { kind, has_default, .. } = self.columns[column];
        if let Some(null) = self.readers[column].null
            && self.is_null(column, field)
        {
            self.push(Cell::Apply(null, 0));
            return Ok(());
        }
        let (text, is_empty) = match field {
            Field::Null | Field::Absent => ("", true),
            Field::Plain(text) if kind == ColumnKind::String => {
                (text, has_default && text.is_empty())
            }
            Field::Plain(text) | Field::Text(text) | Field::Number(text) => match kind {
                ColumnKind::String => (text, false),
                ColumnKind::Nominal => (text, text.is_empty()),
                _ => (text.trim(), text.trim().is_empty()),
            },
        };
        let read = match kind {
            _ if is_empty => self.default(column),
            ColumnKind::Nat | ColumnKind::Int | ColumnKind::Decimal => {
                let read = self.number(column, text, matches!(field, Field::Number(_)));
                return read.map_err(|error| self.bad_cell(column, Some(error)));
            }
            ColumnKind::Bool => truth(text).map(Cell::Bool).map(|cell| self.push(cell)),
            ColumnKind::Term => self.term(column, text),
            ColumnKind::Date => return self.date(column, text),
            ColumnKind::String => {
                self.push(Cell::Text(text.into()));
                return Ok(());
            }
            ColumnKind::Nominal => {
                self.nominal(column, text);
                return Ok(());
            }
        };
        read.ok_or_else(|| self.bad_cell(column, None))
    }

    /// Whether a cell of an optional column is `null`. An empty one is, unless there is a default.
    fn is_null(&self, column: usize, field: Field) -> bool {
        let (declared, reader) = (&self.columns[column], &self.readers[column]);
        let text = match (field, declared.kind) {
            (Field::Null, _) => return true,
            (Field::Absent, _) => "",
            (Field::Text(_), ColumnKind::String) => return false,
            (Field::Text(text), ColumnKind::Nominal) if !text.is_empty() => return false,
            (Field::Plain(text), ColumnKind::String | ColumnKind::Nominal) => text,
            (Field::Plain(text) | Field::Text(text) | Field::Number(text), _) => text.trim(),
        };
        let is_constant = || reader.constants.keys().any(|name| name.eq_ignore_ascii_case(text));
        (text.is_empty() && !declared.has_default)
            || (declared.takes_as_null(text) && !is_constant())
    }

    fn date(&mut self, column: usize, text: &str) -> Result<(), BadCell> {
        let order = self.readers[column].order;
        let read = WrittenDate::new(text).map(|date| date.read(order));
        let words = match read {
            Some(Ok(day)) => {
                let (_, date) = self.definitions.vocabulary.dates().expect("the column has dates");
                self.push(Cell::Text(day.into()));
                self.push(Cell::Apply(date, 1));
                return Ok(());
            }
            Some(Err(DateError::HasTime)) => "a date without a time of day",
            Some(Err(DateError::NoSuchDay)) => match order {
                Some(DateOrder::DayFirst) => {
                    "a day that exists, in a column that has the day first"
                }
                Some(DateOrder::MonthFirst) => {
                    "a day that exists, in a column that has the month first"
                }
                _ => "a day that exists",
            },
            Some(Err(DateError::Ambiguous)) | None => {
                return Err(BadCell {
                    is_ambiguous: read.is_some(),
                    ..self.bad_cell(column, None)
                });
            }
        };
        let expected = format!("{words} (`{}`)", self.columns[column].sort);
        Err(BadCell { column: Some(column), expected, is_ambiguous: false })
    }

    fn default(&mut self, column: usize) -> Option<()> {
        let vocabulary = &self.definitions.vocabulary;
        self.cells.flatten(vocabulary.defaults.get(&(self.fact, column))?.clone(), vocabulary);
        Some(())
    }

    fn number(&mut self, column: usize, text: &str, exact: bool) -> Result<(), NumberError> {
        let (kind, mark) = (self.columns[column].kind, self.readers[column].mark);
        if let Ok(small) = text.parse::<i64>()
            && (small >= 0 || kind != ColumnKind::Nat)
        {
            self.push(Cell::Integer(small));
            return Ok(());
        }
        let number = &mut self.number;
        if exact {
            number.read_scientific(text)?;
        } else {
            Amount::new(text).read(number, mark, kind != ColumnKind::Decimal)?;
        }
        let (negative, fraction) = (number.is_negative(), number.fraction());
        let decimals = self.definitions.vocabulary.decimals.filter(|_| !fraction.is_empty());
        if (negative && kind == ColumnKind::Nat)
            || (!fraction.is_empty() && kind != ColumnKind::Decimal)
        {
            return Err(NumberError::Malformed);
        }
        let sign = if negative && decimals.is_none() { -1 } else { 1 };
        self.cells.push(match number.whole().parse::<i64>() {
            Ok(small) => Cell::Integer(sign * small),
            Err(_) => {
                let big: BigInt = number.whole().parse().map_err(|_| NumberError::Malformed)?;
                let span = self.definitions.vocabulary[self.fact].span;
                Cell::Computed(Box::new(Term { kind: TermKind::Integer(big * sign), span }))
            }
        });
        if let Some(decimals) = decimals {
            let database = &mut *self.cells;
            fraction.bytes().for_each(|digit| database.push(Cell::Integer((digit - b'0').into())));
            database.push(Cell::Apply(decimals.end, 0));
            fraction.bytes().for_each(|_| database.push(Cell::Apply(decimals.digit, 2)));
            let signed = if negative { decimals.negative } else { decimals.positive };
            database.push(Cell::Apply(signed, 2));
        }
        Ok(())
    }

    fn nominal(&mut self, column: usize, text: &str) {
        let reader = &mut self.readers[column];
        if let Some(number) = nominal_number(text) {
            if reader.highest < Some(number) {
                reader.highest = Some(number);
                self.counters.note_use(reader.sort, number, None);
            }
            self.cells.push(Cell::Nominal(reader.sort, number));
        } else if let Some(&constant) = reader.constants.get(text) {
            self.cells.push(Cell::Apply(constant, 0));
        } else {
            let label = reader.label.expect("every nominal sort has one");
            self.cells.push(Cell::Text(text.into()));
            self.cells.push(Cell::Apply(label, 1));
        }
    }

    fn term(&mut self, column: usize, text: &str) -> Option<()> {
        let reader = &mut self.readers[column];
        let known = reader.constants.get(text).copied();
        let constant = known.or_else(|| {
            let lower = text.to_lowercase();
            let constants = self.definitions.vocabulary.constants(reader.sort);
            let mut alike = constants.filter(|(_, name)| name.to_lowercase() == lower);
            let (only, _) = alike.next().filter(|_| alike.next().is_none())?;
            reader.constants.insert(text.into(), only);
            Some(only)
        });
        match constant {
            Some(constant) => self.cells.push(Cell::Apply(constant, 0)),
            None => {
                let term = check::cell(self.definitions, self.counters, text, reader.sort)?;
                self.cells.flatten(term, &self.definitions.vocabulary);
            }
        }
        Some(())
    }

    fn push(&mut self, cell: Cell) {
        self.cells.push(cell);
    }

    fn bad_cell(&self, column: usize, number: Option<NumberError>) -> BadCell {
        const MOST_LISTED: usize = 12;
        let Column { sort, kind, .. } = &self.columns[column];
        let constants = self.definitions.vocabulary.constants(self.readers[column].sort);
        let constants: Vec<_> = constants.map(|(_, name)| name).take(MOST_LISTED + 1).collect();
        let words = match kind {
            _ if number == Some(NumberError::TooLong) => {
                format!("at most {} digits and {} decimal places", limits::DIGITS, limits::PLACES)
            }
            _ if number == Some(NumberError::Abridged) => "a number with all its digits".into(),
            ColumnKind::Bool => "true or false".into(),
            ColumnKind::Nat => "a whole number from 0 up".into(),
            ColumnKind::Int => "a whole number".into(),
            ColumnKind::Decimal => "a number".into(),
            ColumnKind::String => "text".into(),
            ColumnKind::Date => "a date such as 2024-03-01".into(),
            ColumnKind::Term if (1..=MOST_LISTED).contains(&constants.len()) => {
                format!("one of {}", constants.join(", "))
            }
            ColumnKind::Term | ColumnKind::Nominal => "a value".into(),
        };
        let is_ambiguous = number == Some(NumberError::Ambiguous);
        BadCell { column: Some(column), expected: format!("{words} (`{sort}`)"), is_ambiguous }
    }
}

fn truth(text: &str) -> Option<bool> {
    let is_any = |words: [&str; 3]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
    let is_true = is_any(["true", "yes", "1"]);
    (is_true || is_any(["false", "no", "0"])).then_some(is_true)
}
