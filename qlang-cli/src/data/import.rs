//! Tables → the database of a model.

use qlang_compiler::{BadCell, ColumnKind, Field, Loader, Model, Sources};

use super::format::{FACTS_HEADING, require_known_format};
use super::layout::{Layout, loosely};
use super::read::Consumer;
use super::row::{Kind, Row, Shape, Table, excerpt};
use super::{Dialect, Warnings, text};
use crate::failure::Failure;
use crate::output;

pub struct Import<'a> {
    model: &'a mut Model,
    sources: &'a mut Sources,
    dialect: Dialect,
    warnings: &'a mut Warnings,
}

impl<'a> Import<'a> {
    pub fn replacing(
        model: &'a mut Model,
        sources: &'a mut Sources,
        dialect: Dialect,
        warnings: &'a mut Warnings,
    ) -> Self {
        model.clear_database();
        Self { model, sources, dialect, warnings }
    }

    pub fn finish(self) -> Result<(), Failure> {
        Ok(self.model.check_counters()?)
    }
}

impl Consumer for Import<'_> {
    fn fact_for(&self, name: &str) -> Result<String, String> {
        let loose = loosely(name);
        let mut alike = self.model.facts().filter(|fact| loosely(fact) == loose);
        let only = alike.next().filter(|_| alike.next().is_none());
        let found = self.model.facts().find(|&fact| fact == name).or(only);
        found.map(String::from).ok_or_else(|| {
            let slip = qlang_compiler::suggestion(name, self.model.facts());
            let known: Vec<_> = self.model.facts().take(20).collect();
            slip.unwrap_or_else(|| match known.is_empty() {
                true => "the model declares no facts.".into(),
                false => format!("the facts are {}.", known.join(", ")),
            })
        })
    }

    fn table(&mut self, fact: &str, mut table: Table) -> Result<(), Failure> {
        let loader = self.model.loader(fact, self.dialect.mark(table.mark));
        let mut loader = loader.expect("`fact_for` gave the name");
        let mut opening = table.opening()?;
        let layout = match &table.shape {
            _ if opening.is_empty() => return Ok(()),
            Shape::Named(header) => {
                Layout::by_name(loader.columns(), header.clone(), &table.place)?
            }
            _ => {
                Layout::find(&table, &mut opening, &mut loader, self.dialect.header, self.warnings)?
            }
        };
        layout.warn_of_missing(loader.columns(), &table.place, self.warnings);
        let all_text = loader.columns().iter().all(|column| column.kind == ColumnKind::String);
        let is_nominal = |&at: &usize| loader.columns()[at].kind == ColumnKind::Nominal;
        let nominal = (0..layout.cells.len()).filter(is_nominal);
        let mut unwarned: Vec<_> = nominal.filter_map(|column| layout.cells[column]).collect();
        let mut add = |row: &Row, table: &Table| {
            if table.is_spacer(row) && !(row.is_quoted && all_text) {
                return Ok(());
            }
            require_shape(row, &layout, table)?;
            unwarned.retain(|&cell| {
                !warn_of_near_miss(row, cell, &layout, &table.place, self.warnings)
            });
            add_row(row, &layout, &mut loader, &table.place)
        };
        opening.iter().try_for_each(|row| add(row, &table))?;
        let mut row = Row::default();
        while (table.next)(&mut row)? {
            add(&row, &table)?;
        }
        Ok(())
    }

    fn facts(&mut self, name: &str, text: String) -> Result<(), Failure> {
        let text = text::with_line_feeds(text);
        let first_line = text.lines().next().unwrap_or_default();
        if let Some(version) = first_line.strip_prefix(FACTS_HEADING) {
            require_known_format(version.split_whitespace().next().unwrap_or_default(), name)?;
        }
        Ok(self.model.add_facts(self.sources.add(name, text))?)
    }

    fn warnings(&mut self) -> &mut Warnings {
        self.warnings
    }

    fn counter(&mut self, sort: &str, next: u64) {
        self.model.reserve_values(sort, next);
    }
}

/// A cell too many or too few would move the others into the wrong columns.
fn require_shape(row: &Row, layout: &Layout, table: &Table) -> Result<(), Failure> {
    if row.len() == layout.width || matches!(table.shape, Shape::Named(_) | Shape::Sheet) {
        return Ok(());
    }
    let is_short = || {
        let unnamed = |at: usize| layout.header.get(at).is_some_and(String::is_empty);
        !(row.len()..layout.width).all(unnamed)
    };
    let hint = if row.width() > layout.width {
        "a cell that holds the separator needs double quotes around it"
    } else if is_short() {
        "an empty cell still needs its separator; or is the file cut short?"
    } else {
        return Ok(());
    };
    let (place, number, found) = (&table.place, row.number, row.len());
    let (cells, start) = (output::count(found as u64, "cell"), excerpt(row.text(0)));
    let message =
        format!("{place}, row {number} has {cells}, not {}; it starts {start}", layout.width);
    Err(Failure::advising(message, hint))
}

/// In a nominal column, `7.0` and `7 ` are not `7`, so a join would miss them without a word.
fn warn_of_near_miss(
    row: &Row,
    cell: usize,
    layout: &Layout,
    place: &str,
    warnings: &mut Warnings,
) -> bool {
    let text = row.text(cell);
    let whole = text.strip_suffix(".0").filter(|whole| whole.bytes().all(|b| b.is_ascii_digit()));
    let plain = whole.unwrap_or(text.trim());
    if plain.len() < text.len() {
        let (number, column, text, plain) =
            (row.number, layout.describe(cell), excerpt(text), excerpt(plain));
        let message =
            format!("{place}, row {number}, {column}: {text} is another value than {plain}");
        warnings.add(message, "if they mean the same, correct this column");
    }
    plain.len() < text.len()
}

fn add_row(row: &Row, layout: &Layout, loader: &mut Loader, place: &str) -> Result<(), Failure> {
    let at = |cell| format!("{place}, row {}, {}", row.number, layout.describe(cell));
    if let Some(&cell) = layout.cells.iter().flatten().find(|&&c| row.kind(c) == Kind::Unreadable) {
        let message = format!("{}: expected a value, found {}", at(cell), row.text(cell));
        return Err(Failure::advising(message, "correct the cell"));
    }
    let added = loader.add(|column| layout.cells[column].map_or(Field::Null, |at| row.field(at)));
    let Err(BadCell { column, expected, is_ambiguous, .. }) = added else { return Ok(()) };
    let Some((column, cell)) = column.and_then(|column| Some((column, layout.cells[column]?)))
    else {
        let message = format!("{place}, row {}: the database would hold {expected}", row.number);
        return Err(Failure::advising(message, "read a part of the data at a time"));
    };
    let (at, found) = (at(cell), excerpt(row.text(cell)));
    Err(if is_ambiguous {
        let message = format!("{at}: {found} is ambiguous: its mark may group thousands");
        Failure::advising(message, "give `--decimal-mark point` or `--decimal-mark comma`")
    } else if row.text(cell).trim().is_empty() {
        let column = &loader.columns()[column];
        let name = column.name.as_ref().map_or(String::new(), |name| format!("{name}: "));
        let hint = format!("fill it in, or declare a default: `{name}{} = …`", column.sort);
        Failure::advising(format!("{at}: expected {expected}, found an empty cell"), hint)
    } else {
        let message = format!("{at}: expected {expected}, found {found}");
        Failure::advising(message, "correct the cell, or change the sort of the column")
    })
}
