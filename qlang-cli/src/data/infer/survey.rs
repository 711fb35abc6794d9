//! One table → the columns of a fact that reads it.

use qlang_compiler::Number;

use super::cells::Cells;
use super::fact::{Column, Fact};
use crate::data::body::Body;
use crate::data::header::{self, Verdict};
use crate::data::layout::{Layout, is_numbered_header};
use crate::data::marks::Marks;
use crate::data::names::Headings;
use crate::data::row::{Kind, Row, Shape, Table, excerpt};
use crate::data::{Dialect, Warnings};
use crate::problem::Problem;

/// What a pass over all the rows has found.
struct Survey {
    place: String,
    layout: Layout,
    has_header: bool,
    /// The cells that are no columns, because their content is read elsewhere.
    containers: Vec<usize>,
    /// The cells that the database fills by itself, each with how.
    computed: Vec<(usize, &'static str)>,
    columns: Vec<Cells>,
    /// For each column, the first cell that no sort can hold.
    unreadable: Vec<Option<String>>,
    rows: usize,
}

pub fn fact(
    name: &str,
    table: Table,
    dialect: Dialect,
    warnings: &mut Warnings,
) -> Result<Fact, Problem> {
    let mark = dialect.mark(table.mark);
    let survey = Survey::new(Body::open(table, dialect)?, dialect, warnings)?;
    let cells = || survey.columns.iter().zip(&survey.layout.header);
    let shown = cells().map(|(cells, heading)| cells.shown_marks(heading, mark));
    let table = shown.fold(Marks::default(), Marks::with);
    let (mut columns, mut concerns) = (Vec::new(), Vec::<(_, Vec<_>)>::new());
    for (cell, name) in survey.declared(warnings) {
        let cells = &survey.columns[cell];
        let choice = cells.choose(&survey.layout.header[cell], mark, table);
        let label = name.as_ref().map_or((cell + 1).to_string(), |name| format!("`{name}`"));
        for concern in choice.warnings {
            match concerns.iter_mut().find(|(known, _)| *known == concern) {
                Some((_, labels)) => labels.push(label.clone()),
                None => concerns.push((concern, vec![label.clone()])),
            }
        }
        columns.push(Column {
            name,
            sort: choice.sort,
            is_optional: choice.is_optional,
            note: choice.note,
        });
    }
    for ((message, hint), labels) in concerns {
        let noun = if labels.len() == 1 { "column" } else { "columns" };
        warnings.add(format!("{}, {noun} {}: {message}", survey.place, labels.join(", ")), hint);
    }
    Ok(Fact { name: name.into(), columns, has_rows: survey.rows > 0 })
}

impl Survey {
    fn new(mut body: Body, dialect: Dialect, warnings: &mut Warnings) -> Result<Self, Problem> {
        let header = take_header(&mut body, dialect.header, warnings);
        let width = header.as_ref().map_or(body.opening.first().map_or(0, Row::len), Vec::len);
        let has_header = header.is_some();
        let mut layout = Layout::whole(header.unwrap_or_default(), width);
        let Table { place, shape, mark, containers, computed, .. } = &body.table;
        let computed = computed.clone();
        let (place, containers, mark) = (place.clone(), containers.clone(), dialect.mark(*mark));
        let (in_sheet, is_free_form) = (matches!(shape, Shape::Sheet), body.table.is_free_form());
        // A later row may be wider. `so_far` is what a column looks like that has been empty until
        // then.
        let mut so_far = Cells::new(dialect.date_order);
        let mut columns = vec![so_far.clone(); layout.header.len()];
        let (mut unreadable, mut number) = (Vec::new(), Number::default());
        let (mut rows, mut total) = (0, None);
        body.for_each(&layout, warnings, |row, _| {
            let width = if is_free_form { row.width() } else { row.len() };
            if width > columns.len() {
                columns.resize(width, so_far.clone());
            }
            unreadable.resize(columns.len(), None);
            for (at, cells) in columns.iter_mut().enumerate() {
                if row.kind(at) == Kind::Unreadable {
                    unreadable[at]
                        .get_or_insert_with(|| format!("row {} has {}", row.number, row.text(at)));
                }
                cells.see(row.kind(at), row.text(at).trim(), in_sheet, mark, &mut number);
            }
            so_far.see(Kind::Plain, "", in_sheet, mark, &mut number);
            rows += 1;
            total = (is_free_form && header::is_total(row)).then_some(row.number);
            Ok(())
        })?;
        if let Some(number) = total.filter(|_| rows > 1) {
            let message = format!("{place}, row {number} looks like a total, but is read as data");
            warnings.add(message, "`--skip-last 1` leaves it out");
        }
        layout.header.resize(columns.len(), String::new());
        unreadable.resize(columns.len(), None);
        Ok(Self { place, layout, has_header, containers, computed, columns, unreadable, rows })
    }

    /// The cells that become columns, each with its name unless it has to go by position.
    fn declared(&self, warnings: &mut Warnings) -> Vec<(usize, Option<String>)> {
        let (header, mut declared) = (&self.layout.header, Vec::new());
        let headings = Headings::new(header);
        for cell in (0..header.len()).filter(|cell| !self.containers.contains(cell)) {
            if self.has_header && header[cell].is_empty() && self.columns[cell].is_blank() {
                continue;
            }
            let name = headings.name_for(cell).filter(|_| self.has_header);
            let (place, column) = (&self.place, self.layout.describe(cell));
            if let Some(cause) = &self.unreadable[cell] {
                let message = format!("{place}, {column} is left out: {cause}");
                warnings.add(message, "to read it, make that cell a number or text");
            } else if let Some((_, cause)) = self.computed.iter().find(|(at, _)| *at == cell) {
                let hint = "add it to the fact to read it; `--write` then refuses an action that \
                            gives it another value than SQLite does";
                warnings.add(format!("{place}, {column} is left out: {cause}"), hint);
            } else if name.is_some() || cell == declared.len() {
                declared.push((cell, name));
            } else {
                let message = format!("{place}, {column} is left out: it has no name to go by");
                warnings.add(message, "give it a heading of its own");
            }
        }
        declared
    }
}

/// Takes the header, and any titles above it, off the opening rows.
fn take_header(
    body: &mut Body,
    given: Option<bool>,
    warnings: &mut Warnings,
) -> Option<Vec<String>> {
    let Body { table, opening, .. } = body;
    if let Shape::Named(header) = &table.shape {
        return Some(header.clone());
    }
    let at = if table.is_free_form() { header::candidate(opening) } else { 0 };
    let (top, place) = (opening.get(at)?, &table.place);
    let verdict = match is_numbered_header(top, top.width().max(1)) {
        true => Verdict::LikelyHeader,
        false => header::judge(&opening[at..]),
    };
    let is_header = given.unwrap_or(match table.is_free_form() {
        true => verdict != Verdict::LikelyData,
        false => verdict == Verdict::Header && top.len() > 1,
    });
    // Arrays seldom have a header, and other tables seldom lack one.
    let is_sure =
        if table.is_free_form() { header::is_beyond_doubt(&opening[at..]) } else { !is_header };
    if given.is_none() && !is_sure {
        let (guess, hint) = match is_header {
            true => (
                "the header",
                "if it is data, give `--header no`, and if it is a title, `--skip-first N`",
            ),
            false => ("data, not a header", "if it is the header, give `--header yes`"),
        };
        warnings.add(format!("{place}, row {} is guessed to be {guess}", top.number), hint);
    }
    if !is_header {
        return None;
    }
    if let [first, ..] = &opening[..at] {
        let start = excerpt(first.texts().find(|text| !text.trim().is_empty()).unwrap_or(""));
        let message = format!(
            "{place}, row {} is taken for the header, so the rows above it are left out; they start {start}",
            top.number
        );
        warnings.add(
            message,
            "`--skip-first N` says how many rows are titles, and `--header no` reads all",
        );
    }
    let header = top.headings();
    opening.drain(..=at);
    Some(header)
}
