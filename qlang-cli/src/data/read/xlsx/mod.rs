//! Workbooks, with a sheet for each fact.

mod archive;
mod merges;

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Xlsx};

use self::archive::Workbook;
use self::merges::Merges;
use super::{Consumer, Origin};
use crate::data::row::{Kind, MOST_COLUMNS, Remark, Row, Shape, Table};
use crate::data::text;
use crate::problem::Problem;

/// A workbook keeps equal texts once, so a row can be far longer than its whole file.
const LONGEST_ROW: usize = 16 << 20;

type Book = Xlsx<Cursor<Vec<u8>>>;

pub fn read(bytes: Vec<u8>, origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Problem> {
    let Workbook { bytes, has_merges } =
        archive::prepare(bytes).map_err(|error| refuse(&origin.name, error))?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| refuse(&origin.name, error))?;
    let mut names = Vec::new();
    for sheet in book.sheets_metadata() {
        match sheet.typ {
            SheetType::WorkSheet => names.push(sheet.name.clone()),
            _ => consumer
                .left_out(&place(origin, &sheet.name), "it is a chart or the like, with no cells"),
        }
    }
    let chosen = origin.choose(&names, "sheet", consumer)?;
    if !chosen.is_empty() {
        origin.warn_of_unread(&names, &chosen, "sheet", consumer);
    }
    for (at, fact) in chosen {
        let (name, place) = (&names[at], place(origin, &names[at]));
        let regions =
            if has_merges { book.merge_cells_by_sheet_name(name) } else { Ok(Vec::new()) };
        let merges = Merges::new(regions.map_err(|error| refuse(&place, error))?);
        sheet(&mut book, name, merges, &place, |table| consumer.table(&fact, table))?;
    }
    Ok(())
}

fn sheet(
    book: &mut Book,
    name: &str,
    mut merges: Merges,
    place: &str,
    consume: impl FnOnce(Table) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let failed = |error| refuse(place, error);
    // Read cell by cell. calamine's `Range` would allocate every cell up to the farthest one in
    // use.
    let mut cells = book.worksheet_cells_reader(name).map_err(failed)?;
    let mut pending = cells.next_cell_with_formula_metadata().map_err(failed)?;
    let require_short = |row: &Row| match row.bytes() {
        ..=LONGEST_ROW => Ok(()),
        _ => Err(refuse(place, format!("row {} is longer than the limit, 16 MiB", row.number))),
    };
    let next = &mut |row: &mut Row| {
        let Some(line) = pending.as_ref().map(|cell| cell.pos.0) else { return Ok(false) };
        row.start(line as usize + 1);
        while let Some(cell) = pending.take_if(|cell| cell.pos.0 == line) {
            let column = cell.pos.1 as usize;
            if column >= MOST_COLUMNS || column < row.len() {
                return Err(refuse(
                    place,
                    format!("the cells of row {} are out of place", row.number),
                ));
            }
            (row.len()..column).for_each(|_| row.push(Kind::Plain, ""));
            push(&cell.value, row);
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                row.remark(Remark::Unsaved);
            }
            require_short(row)?;
            pending = cells.next_cell_with_formula_metadata().map_err(failed)?;
        }
        merges.apply(line, row);
        require_short(row).map(|()| true)
    };
    consume(Table::new(place.into(), Shape::Sheet, next))
}

fn place(origin: &Origin, sheet: &str) -> String {
    format!("{}, sheet {sheet}", origin.name)
}

fn refuse(place: &str, cause: impl std::fmt::Display) -> Problem {
    let hint = "save it as an .xlsx workbook without a password, or as CSV";
    text::cannot_read(place, cause).with_hint(hint).into()
}

fn push(value: &DataRef, row: &mut Row) {
    match value {
        DataRef::Empty => row.push(Kind::Plain, ""),
        DataRef::SharedString(text) => row.push(Kind::Plain, text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            row.push(Kind::Plain, text)
        }
        DataRef::Bool(value) => row.push_shown(Kind::Plain, value),
        DataRef::Int(value) => row.push_shown(Kind::Number, value),
        DataRef::Float(value) => row.push_shown(Kind::Number, as_shown(*value)),
        DataRef::DateTime(moment) => match iso_8601(moment) {
            Some(text) => row.push(Kind::Plain, &text),
            None => row.push(Kind::Unreadable, "a date that is out of range"),
        },
        DataRef::Error(error) => {
            row.push_shown(Kind::Plain, error);
            row.remark(Remark::Error);
        }
    }
}

/// Rounds to the 15 digits that a spreadsheet shows, so that its `0.1 + 0.2` is `0.3`.
fn as_shown(value: f64) -> f64 {
    if value.fract() == 0.0 { value } else { format!("{value:.14e}").parse().unwrap_or(value) }
}

fn iso_8601(moment: &ExcelDateTime) -> Option<String> {
    const YEAR_10000: f64 = 2_958_466.0;
    const DAY: u64 = 86_400_000;
    let sign = if moment.is_duration() && moment.as_f64() < 0.0 { "-" } else { "" };
    let days = if moment.is_duration() { moment.as_f64().abs() } else { moment.as_f64() };
    let days = Some(days).filter(|days| (0.0..YEAR_10000).contains(days))?;
    let total = (days * DAY as f64).round() as u64;
    let (minutes, seconds, milliseconds) = (total / 60_000 % 60, total / 1000 % 60, total % 1000);
    let fraction = if milliseconds == 0 { String::new() } else { format!(".{milliseconds:03}") };
    if moment.is_duration() {
        return Some(format!("{sign}PT{}H{minutes}M{seconds}{fraction}S", total / 3_600_000));
    }
    let time = format!("{:02}:{minutes:02}:{seconds:02}{fraction}", total % DAY / 3_600_000);
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    Some(match total % DAY {
        _ if total < DAY => time,
        0 => format!("{year:04}-{month:02}-{day:02}"),
        _ => format!("{year:04}-{month:02}-{day:02}T{time}"),
    })
}
