//! The rows of one table → facts.

use qlang_compiler::{
    Amount, BadCell, Column, ColumnKind, DateError, DateOrder, DecimalMark, Loader, WrittenDate,
    means_missing,
};

use super::body::Body;
use super::dates::{self, Dates};
use super::layout::Layout;
use super::marks::{self, Evidence, Marks};
use super::row::{Kind, Remark, Row, Table, excerpt};
use super::{Dialect, Warnings, header};
use crate::problem::Problem;

/// How the ambiguous cells of a table were read, by the column of its fact.
#[derive(Default)]
pub struct Settled {
    pub marks: Vec<(usize, char)>,
    pub orders: Vec<(usize, DateOrder)>,
}

struct Loading<'a> {
    loader: Loader<'a>,
    columns: Vec<Column>,
    /// For each column, whether `--write` has stored `""` as `NULL` in it.
    null_is_empty: Vec<bool>,
    layout: &'a Layout,
    place: String,
    mark: DecimalMark,
    numeric: Vec<NumericColumn>,
    dated: Vec<DateColumn>,
    /// The positions of the cells with nominal values, as long as their column has had no warning
    /// of a value such as `7.0`.
    nominal: Vec<usize>,
    /// The rows with a cell such as `1,200` or `01/02/2024`, held back until the rest of its column
    /// shows how to read it.
    waiting: Vec<Row>,
}

struct NumericColumn {
    column: usize,
    cell: usize,
    evidence: Evidence,
    currency: Option<String>,
}

struct DateColumn {
    column: usize,
    cell: usize,
    dates: Dates,
}

pub fn load(
    mut body: Body,
    mut loader: Loader,
    dialect: Dialect,
    warnings: &mut Warnings,
) -> Result<Settled, Problem> {
    let (table, place) = (&body.table, body.table.place.clone());
    let layout = Layout::find(table, &mut body.opening, &mut loader, dialect.header, warnings)?;
    layout.warn_of_missing(loader.columns(), &place, warnings);
    let mut loading = Loading::new(loader, &layout, table, dialect);
    let columns = loading.loader.columns();
    body.keeps_quoted_blanks = columns.iter().all(|column| column.kind == ColumnKind::String);
    body.for_each(&layout, warnings, |row, warnings| loading.take(row, warnings))?;
    loading.finish(warnings)
}

impl<'a> Loading<'a> {
    fn new(loader: Loader<'a>, layout: &'a Layout, table: &Table, dialect: Dialect) -> Self {
        let (mut numeric, mut dated, mut nominal) = (Vec::new(), Vec::new(), Vec::new());
        for (column, &cell) in layout.cells.iter().enumerate() {
            match (loader.columns()[column].kind, cell) {
                (ColumnKind::Nat | ColumnKind::Int | ColumnKind::Decimal, Some(cell)) => {
                    let evidence = Evidence::default();
                    numeric.push(NumericColumn { column, cell, evidence, currency: None });
                }
                (ColumnKind::Date, Some(cell)) => {
                    dated.push(DateColumn { column, cell, dates: Dates::new(dialect.date_order) });
                }
                (ColumnKind::Nominal, Some(cell)) => nominal.push(cell),
                _ => {}
            }
        }
        let is_marked =
            |cell: &Option<usize>| cell.is_some_and(|it| table.empty_as_null.contains(&it));
        Self {
            columns: loader.columns().to_vec(),
            loader,
            null_is_empty: layout.cells.iter().map(is_marked).collect(),
            layout,
            place: table.place.clone(),
            mark: dialect.mark(table.mark),
            numeric,
            dated,
            nominal,
            waiting: Vec::new(),
        }
    }

    fn take(&mut self, row: &Row, warnings: &mut Warnings) -> Result<(), Problem> {
        self.warn_of_near_misses(row, warnings);
        if self.has_open_number(row)? | self.has_open_date(row) {
            self.waiting.push(row.clone());
            return Ok(());
        }
        self.add(row)
    }

    /// Notes which decimal marks the row's numbers use. Returns whether it has a number whose
    /// reading later rows may still change.
    fn has_open_number(&mut self, row: &Row) -> Result<bool, Problem> {
        let mut must_wait = false;
        for column in self.numeric.iter_mut().filter(|it| row.kind(it.cell) != Kind::Number) {
            let text = row.text(column.cell);
            if text.bytes().all(|byte| byte.is_ascii_digit()) || means_missing(text.trim()) {
                continue;
            }
            let amount = Amount::new(text.trim());
            if let Some(found) = amount.currency()
                && let known = column.currency.get_or_insert_with(|| found.into())
                && known != found
            {
                let at = describe(&self.place, row, self.layout, column.cell);
                let message = format!("{at}: the amount is in {found}, and those above in {known}");
                return Err(Problem::new(message, "make the column a `String`"));
            }
            if let DecimalMark::Likely(likely) = self.mark
                && column.evidence.see(amount, likely)
            {
                // If the point is the likely mark and the column has already had a `3.25`, then
                // `1.234` is a fraction whatever follows, and need not wait.
                let is_decimal = self.loader.columns()[column.column].kind == ColumnKind::Decimal;
                let Evidence { shown, open } = column.evidence;
                must_wait |= !(is_decimal && shown.contains(likely) && open == Marks::of(likely));
            }
        }
        Ok(must_wait)
    }

    /// The same for the order of day and month.
    fn has_open_date(&mut self, row: &Row) -> bool {
        let mut must_wait = false;
        for DateColumn { column, cell, dates } in &mut self.dated {
            must_wait |= dates.see(row.text(*cell).trim()) == Some(Err(DateError::Ambiguous));
            dates.order.into_iter().for_each(|order| self.loader.set_date_order(*column, order));
        }
        must_wait
    }

    fn finish(mut self, warnings: &mut Warnings) -> Result<Settled, Problem> {
        let mut settled = Settled::default();
        let table =
            self.numeric.iter().map(|it| it.evidence.shown).fold(Marks::default(), Marks::with);
        for NumericColumn { column, evidence, .. } in &self.numeric {
            if let Some(mark) = evidence.settled(table) {
                self.loader.set_mark(*column, DecimalMark::Given(mark));
                settled.marks.push((*column, mark));
            }
        }
        std::mem::take(&mut self.waiting).into_iter().try_for_each(|row| self.add(&row))?;
        for DateColumn { column, cell, dates } in &self.dated {
            settled.orders.extend(dates.order.map(|order| (*column, order)));
            if let Some(doubt) = dates.doubt() {
                let column = self.layout.describe(*cell);
                warnings.add(format!("{}, {column}: {doubt}", self.place), dates::SHORT_YEAR_HINT);
            }
        }
        let DecimalMark::Likely(likely) = self.mark else { return Ok(settled) };
        // If no number in the table shows a mark, the usual one for such a file is taken without a
        // warning.
        for NumericColumn { cell, evidence, .. } in
            self.numeric.iter().filter(|_| !table.is_empty())
        {
            if let Some(doubt) = evidence.doubt(table, likely) {
                let column = self.layout.describe(*cell);
                warnings.add(format!("{}, {column}: {doubt}", self.place), marks::HINT);
            }
        }
        Ok(settled)
    }

    /// In a nominal column, `7.0` and `7 ` are not `7`, so a join would miss them without a word.
    fn warn_of_near_misses(&mut self, row: &Row, warnings: &mut Warnings) {
        self.nominal.retain(|&cell| {
            let text = row.text(cell);
            let is_whole = |whole: &&str| whole.bytes().all(|byte| byte.is_ascii_digit());
            let plain = text.strip_suffix(".0").filter(is_whole).unwrap_or(text.trim());
            if plain.len() < text.len() {
                let at = describe(&self.place, row, self.layout, cell);
                let message =
                    format!("{at}: {} is another value than {}", excerpt(text), excerpt(plain));
                warnings.add(message, "if they mean the same, correct this column");
            }
            plain.len() == text.len()
        });
    }

    fn add(&mut self, row: &Row) -> Result<(), Problem> {
        let cells = &self.layout.cells;
        for (column, cell) in cells.iter().enumerate().filter_map(|(at, &cell)| Some((at, cell?))) {
            let column = &self.columns[column];
            let takes_text =
                || column.kind == ColumnKind::String || column.takes_as_null(row.text(cell));
            if let Some(found) = non_value(row, cell, takes_text) {
                let at = describe(&self.place, row, self.layout, cell);
                let hint = "correct the cell, or leave its column out of the fact";
                return Err(Problem::new(format!("{at}: expected a value, found {found}"), hint));
            }
        }
        let added = self
            .loader
            .add(|at| row.field_for(&self.columns[at], cells[at], self.null_is_empty[at]));
        added.map_err(|bad| self.explain(bad, row))
    }

    fn explain(&self, bad: BadCell, row: &Row) -> Problem {
        let BadCell { column, expected, is_ambiguous, .. } = bad;
        let Some((column, cell)) = column.and_then(|at| Some((at, self.layout.cells[at]?))) else {
            let (place, number) = (&self.place, row.number);
            let message = format!("{place}, row {number}: the database would hold {expected}");
            return Problem::new(message, "read a part of the data at a time");
        };
        let (at, found) = (describe(&self.place, row, self.layout, cell), excerpt(row.text(cell)));
        let (Column { name, sort, kind, is_optional, .. }, text) =
            (&self.columns[column], row.text(cell).trim());
        let name = name.as_ref().map_or(String::new(), |name| format!("{name}: "));
        let is_timed =
            || WrittenDate::new(text).is_some_and(|it| it.read(None) == Err(DateError::HasTime));
        if is_ambiguous && *kind == ColumnKind::Date {
            let message =
                format!("{at}: {found} is ambiguous: no date in its column tells day from month");
            Problem::new(message, dates::HINT)
        } else if is_ambiguous {
            let message = format!("{at}: {found} is ambiguous: its mark may group thousands");
            Problem::new(message, marks::HINT)
        } else if row.remarks.contains(&(cell, Remark::Unsaved)) {
            let message = format!("{at}: expected {expected}, found a formula with no saved value");
            Problem::new(message, "open the workbook in a spreadsheet program, and save it again")
        } else if header::is_total(row) {
            let message = format!("{at}: expected {expected}, found {found}");
            Problem::new(message, "if the row is a total at the end, give `--skip-last 1`")
        } else if text.is_empty() {
            let hint = format!(
                "fill it in, or declare `{name}{sort}?` to read it as `null`, or a default: `{name}{sort} = …`"
            );
            Problem::new(format!("{at}: expected {expected}, found an empty cell"), hint)
        } else {
            let hint = if means_missing(text) && !is_optional {
                format!("correct the cell, or declare `{name}{sort}?` to read it as `null`")
            } else if *kind == ColumnKind::Date && is_timed() {
                "a `Date` is a whole day; to keep the times, make the column a `String`".into()
            } else {
                "correct the cell, or change the sort of the column".into()
            };
            Problem::new(format!("{at}: expected {expected}, found {found}"), hint)
        }
    }
}

/// What a cell holds instead of a value. An error or nested JSON can still be read as text.
fn non_value(row: &Row, cell: usize, takes_text: impl Fn() -> bool) -> Option<String> {
    if row.remarks.is_empty() && row.kind(cell) != Kind::Unreadable {
        return None;
    }
    let has = |remark| row.remarks.contains(&(cell, remark)) && !takes_text();
    if row.kind(cell) == Kind::Unreadable {
        Some(row.text(cell).into())
    } else if has(Remark::Error) {
        Some(format!("the error {}", row.text(cell)))
    } else {
        has(Remark::Nested).then(|| "nested JSON".into())
    }
}

fn describe(place: &str, row: &Row, layout: &Layout, cell: usize) -> String {
    format!("{place}, row {}, {}", row.number, layout.describe(cell))
}
