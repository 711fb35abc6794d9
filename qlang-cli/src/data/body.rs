//! Going through the data rows of a table. Loading and `init` both use this, so `init` declares
//! just what a load will see.

use std::collections::{HashSet, VecDeque};

use qlang_compiler::means_missing;

use super::layout::Layout;
use super::row::{Remark, Row, Shape, Table, excerpt};
use super::{Dialect, RaggedRows, Warnings};
use crate::problem::Problem;

pub struct Body<'a> {
    pub table: Table<'a>,
    /// The first rows that are not blank, among which any header is.
    pub opening: Vec<Row>,
    /// Whether a CSV row whose cells are all `""` counts as data. Other blank rows never do.
    pub keeps_quoted_blanks: bool,
    /// The first opening row that looks blank but has a remark, such as a formula without a saved
    /// value. It is kept so that it still gets its warning.
    uncomputed: Option<Row>,
    dialect: Dialect,
}

/// Collects the oddities of a table's rows, to warn of each kind just once.
struct Notes<'a> {
    layout: &'a Layout,
    place: String,
    remarked: HashSet<(Option<usize>, Remark)>,
    ragged: usize,
    first_ragged: String,
}

impl<'a> Body<'a> {
    pub fn open(table: Table<'a>, dialect: Dialect) -> Result<Self, Problem> {
        const OPENING: usize = 30;
        let skipped = if table.is_free_form() { dialect.skip_first } else { 0 };
        let (mut opening, mut row, mut uncomputed) = (Vec::new(), Row::default(), None);
        while opening.len() < OPENING && (table.next)(&mut row)? {
            if row.number <= skipped {
                continue;
            }
            if !table.is_spacer(&row) || (row.is_quoted && !opening.is_empty()) {
                opening.push(row.clone());
            } else if !row.remarks.is_empty() {
                uncomputed.get_or_insert_with(|| row.clone());
            }
        }
        Ok(Self { table, opening, keeps_quoted_blanks: false, uncomputed, dialect })
    }

    /// Visits the data rows: the `opening` ones, from which the caller has removed the header, and
    /// then all that follow.
    pub fn for_each(
        self,
        layout: &Layout,
        warnings: &mut Warnings,
        mut visit: impl FnMut(&Row, &mut Warnings) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        let Self { table, opening, keeps_quoted_blanks, uncomputed, dialect } = self;
        let mut notes = Notes::new(layout, table.place.clone());
        let footer = if table.is_free_form() { dialect.skip_last } else { 0 };
        let mut opening = uncomputed.into_iter().chain(opening);
        let (mut row, mut latest) = (Row::default(), VecDeque::new());
        while opening.next().map(|next| row = next).is_some() || (table.next)(&mut row)? {
            let is_kept = keeps_quoted_blanks && row.is_quoted && row.len() == layout.width;
            if table.is_spacer(&row) && !is_kept {
                notes.remarks(&row, warnings);
                continue;
            }
            if footer > 0 {
                // `--skip-last N` drops the last N rows, so each row is held back until N more have
                // come.
                latest.push_back(std::mem::take(&mut row));
                if latest.len() <= footer {
                    continue;
                }
                row = latest.pop_front().unwrap_or_default();
            }
            if notes.admits(&row, &table.shape, dialect.ragged_rows)? {
                visit(&row, warnings)?;
                notes.remarks(&row, warnings);
            }
        }
        notes.finish(dialect.ragged_rows, warnings);
        Ok(())
    }
}

impl<'a> Notes<'a> {
    fn new(layout: &'a Layout, place: String) -> Self {
        Self { layout, place, remarked: HashSet::new(), ragged: 0, first_ragged: String::new() }
    }

    /// Whether to read a row, given its number of cells. A row of the wrong length is an error
    /// unless `--ragged-rows` allows it, since its cells may have slipped into the wrong columns.
    fn admits(
        &mut self,
        row: &Row,
        shape: &Shape,
        rule: Option<RaggedRows>,
    ) -> Result<bool, Problem> {
        let Layout { width, header, .. } = self.layout;
        if row.len() == *width || matches!(shape, Shape::Named(_) | Shape::Sheet) {
            return Ok(true);
        }
        let is_long = row.width() > *width;
        let is_short = !(row.len()..*width).all(|at| header.get(at).is_some_and(String::is_empty));
        if !is_long && (!is_short || rule == Some(RaggedRows::Pad)) {
            return Ok(true);
        }
        if self.ragged == 0 {
            let (number, found, start) = (row.number, row.len(), excerpt(row.text(0)));
            let cells = if found == 1 { "cell" } else { "cells" };
            self.first_ragged =
                format!("row {number} has {found} {cells}, not {width}; it starts {start}");
        }
        self.ragged += 1;
        let Some(rule) = rule else {
            let cause = match is_long {
                true => "a cell that holds the separator needs double quotes around it.",
                false => "an empty cell still needs its separator; or is the file cut short?",
            };
            let hint = format!(
                "{cause} `--ragged-rows skip` leaves such rows out, and `--ragged-rows pad` reads \
                 them as they are. For titles and totals there are `--skip-first N` and \
                 `--skip-last N`"
            );
            return Err(Problem::new(format!("{}, {}", self.place, self.first_ragged), hint));
        };
        Ok(rule == RaggedRows::Pad)
    }

    /// Warns of the first remark of each kind in each column that is read.
    fn remarks(&mut self, row: &Row, warnings: &mut Warnings) {
        for &(cell, remark) in &row.remarks {
            let subject = (Some(cell).filter(|_| remark != Remark::Merged), remark);
            if self.remarked.contains(&subject) || !self.layout.reads(cell) {
                continue;
            }
            self.remarked.insert(subject);
            let (what, hint) = match remark {
                Remark::Error if means_missing(row.text(cell)) => (
                    "the error #N/A is read as text, or as `null` where that is no value".into(),
                    "correct the formula",
                ),
                Remark::Error => {
                    (format!("the error {} is read as text", row.text(cell)), "correct the formula")
                }
                Remark::Nested => (
                    "nested JSON is read as text".into(),
                    "it makes columns or a table only if every row has an object there, or an array",
                ),
                Remark::Unsaved => (
                    "the formula has no saved value, so the cell is read as empty".into(),
                    "open the workbook in a spreadsheet program, and save it again",
                ),
                Remark::Merged => (
                    "the cell is merged with another".into(),
                    "the value of merged cells is read in each of their rows, in their first column",
                ),
            };
            let (place, number, column) = (&self.place, row.number, self.layout.describe(cell));
            warnings.add(format!("{place}, row {number}, {column}: {what}"), hint);
        }
    }

    fn finish(self, rule: Option<RaggedRows>, warnings: &mut Warnings) {
        let Self { place, ragged: count @ 1.., first_ragged, .. } = self else { return };
        let (fate, hint) = match rule {
            Some(RaggedRows::Skip) => ("skipped", "`--ragged-rows pad` would read them"),
            _ => ("too long", "check that no separator inside a cell has moved the others"),
        };
        let rows = if count == 1 { "row is" } else { "rows are" };
        warnings.add(format!("{place}: {count} {rows} {fate}; {first_ragged}"), hint);
    }
}
