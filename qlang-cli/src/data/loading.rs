//! The rows of one table → facts.

use qlang_compiler::{Amount, BadCell, ColumnKind, DecimalMark, Field, Loader};

use super::body::Body;
use super::layout::Layout;
use super::marks::{self, Evidence, Marks, SettledMarks};
use super::row::{Kind, Remark, Row, excerpt};
use super::{Dialect, Warnings, header};
use crate::problem::Problem;

struct Loading<'a> {
    loader: Loader<'a>,
    layout: &'a Layout,
    place: String,
    mark: DecimalMark,
    numeric: Vec<NumericColumn>,
    /// The positions of the cells with nominal values, as long as their column has had no warning
    /// of a value such as `7.0`.
    nominal: Vec<usize>,
    /// The rows with a number such as `1,200`, held back until the rest of its column shows which
    /// sign is the decimal mark.
    waiting: Vec<Row>,
}

struct NumericColumn {
    column: usize,
    cell: usize,
    evidence: Evidence,
    currency: Option<String>,
}

pub fn load(
    mut body: Body,
    mut loader: Loader,
    dialect: Dialect,
    warnings: &mut Warnings,
) -> Result<SettledMarks, Problem> {
    let (table, place) = (&body.table, body.table.place.clone());
    let layout = Layout::find(table, &mut body.opening, &mut loader, dialect.header, warnings)?;
    layout.warn_of_missing(loader.columns(), &place, warnings);
    let mut loading = Loading::new(loader, &layout, place, dialect.mark(table.mark));
    let columns = loading.loader.columns();
    body.keeps_quoted_blanks = columns.iter().all(|column| column.kind == ColumnKind::String);
    body.for_each(&layout, warnings, |row, warnings| loading.take(row, warnings))?;
    loading.finish(warnings)
}

impl<'a> Loading<'a> {
    fn new(loader: Loader<'a>, layout: &'a Layout, place: String, mark: DecimalMark) -> Self {
        let (mut numeric, mut nominal) = (Vec::new(), Vec::new());
        for (column, &cell) in layout.cells.iter().enumerate() {
            match (loader.columns()[column].kind, cell) {
                (ColumnKind::Nat | ColumnKind::Int | ColumnKind::Decimal, Some(cell)) => {
                    let evidence = Evidence::default();
                    numeric.push(NumericColumn { column, cell, evidence, currency: None });
                }
                (ColumnKind::Nominal, Some(cell)) => nominal.push(cell),
                _ => {}
            }
        }
        Self { loader, layout, place, mark, numeric, nominal, waiting: Vec::new() }
    }

    fn take(&mut self, row: &Row, warnings: &mut Warnings) -> Result<(), Problem> {
        self.warn_of_near_misses(row, warnings);
        if self.must_wait(row)? {
            self.waiting.push(row.clone());
            return Ok(());
        }
        self.add(row)
    }

    /// Notes which decimal marks the row's numbers use. Returns whether it has a number whose
    /// reading later rows may still change.
    fn must_wait(&mut self, row: &Row) -> Result<bool, Problem> {
        let mut must_wait = false;
        for column in self.numeric.iter_mut().filter(|it| row.kind(it.cell) != Kind::Number) {
            let text = row.text(column.cell);
            if text.bytes().all(|byte| byte.is_ascii_digit()) {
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

    fn finish(mut self, warnings: &mut Warnings) -> Result<SettledMarks, Problem> {
        let mut settled = SettledMarks::new();
        let DecimalMark::Likely(likely) = self.mark else { return Ok(settled) };
        let table =
            self.numeric.iter().map(|it| it.evidence.shown).fold(Marks::default(), Marks::with);
        for NumericColumn { column, evidence, .. } in &self.numeric {
            if let Some(mark) = evidence.settled(table) {
                self.loader.set_mark(*column, DecimalMark::Given(mark));
                settled.push((*column, mark));
            }
        }
        std::mem::take(&mut self.waiting).into_iter().try_for_each(|row| self.add(&row))?;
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
            let takes_text = || self.loader.columns()[column].kind == ColumnKind::String;
            if let Some(found) = non_value(row, cell, takes_text) {
                let at = describe(&self.place, row, self.layout, cell);
                let hint = "correct the cell, or leave its column out of the fact";
                return Err(Problem::new(format!("{at}: expected a value, found {found}"), hint));
            }
        }
        let added = self.loader.add(|column| cells[column].map_or(Field::Null, |at| row.field(at)));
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
        if is_ambiguous {
            let message = format!("{at}: {found} is ambiguous: its mark may group thousands");
            Problem::new(message, marks::HINT)
        } else if row.remarks.contains(&(cell, Remark::Unsaved)) {
            let message = format!("{at}: expected {expected}, found a formula with no saved value");
            Problem::new(message, "open the workbook in a spreadsheet program, and save it again")
        } else if header::is_total(row) {
            let message = format!("{at}: expected {expected}, found {found}");
            Problem::new(message, "if the row is a total at the end, give `--skip-last 1`")
        } else if row.text(cell).trim().is_empty() {
            let column = &self.loader.columns()[column];
            let name = column.name.as_ref().map_or(String::new(), |name| format!("{name}: "));
            let hint = format!("fill it in, or declare a default: `{name}{} = …`", column.sort);
            Problem::new(format!("{at}: expected {expected}, found an empty cell"), hint)
        } else {
            let message = format!("{at}: expected {expected}, found {found}");
            Problem::new(message, "correct the cell, or change the sort of the column")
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
