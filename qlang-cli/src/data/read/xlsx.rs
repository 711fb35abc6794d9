//! Workbooks, with a sheet for each fact.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx};

use super::{Consumer, Origin};
use crate::data::row::{Kind, MOST_COLUMNS, Row, Shape, Table};
use crate::data::text::{self, LARGEST_FILE};
use crate::failure::Failure;

/// Cells can share one text, so a row can be far longer than its file.
const LONGEST_ROW: usize = 16 << 20;

pub fn read(bytes: &[u8], origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Failure> {
    let refuse = |cause: String| -> Failure {
        let hint = "save it as an .xlsx workbook without a password, or as CSV";
        text::cannot_read(&origin.name, cause).with_hint(hint).into()
    };
    require_bounded(bytes).map_err(|error| refuse(error.to_string()))?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| refuse(error.to_string()))?;
    let names = book.sheet_names();
    for (at, fact) in origin.choose_aloud(&names, "sheet", consumer)? {
        let place = format!("{}, sheet {}", origin.name, names[at]);
        let failed = |error: calamine::XlsxError| text::cannot_read(&place, error);
        // Cell by cell: a whole range would be as large as its farthest cell makes it.
        let mut cells = book.worksheet_cells_reader(&names[at]).map_err(failed)?;
        let mut pending = cells.next_cell().map_err(failed)?;
        let next = &mut |row: &mut Row| {
            let Some(line) = pending.as_ref().map(|cell| cell.get_position().0) else {
                return Ok(false);
            };
            row.start(line as usize + 1);
            while let Some(cell) = pending.take_if(|cell| cell.get_position().0 == line) {
                let column = cell.get_position().1 as usize;
                if column >= MOST_COLUMNS || column < row.len() {
                    return Err(refuse(format!(
                        "the cells of row {} are out of place",
                        row.number
                    )));
                }
                (row.len()..column).for_each(|_| row.push(Kind::Plain, ""));
                push(cell.get_value(), row);
                if row.bytes() > LONGEST_ROW {
                    return Err(refuse(format!(
                        "row {} is longer than the limit, 16 MiB",
                        row.number
                    )));
                }
                pending = cells.next_cell().map_err(failed)?;
            }
            Ok(true)
        };
        consumer
            .table(&fact, Table { place: place.clone(), shape: Shape::Sheet, mark: '.', next })?;
    }
    Ok(())
}

/// A small archive can unpack to any size, whatever its directory says.
fn require_bounded(bytes: &[u8]) -> io::Result<()> {
    let (mut archive, mut room) = (zip::ZipArchive::new(Cursor::new(bytes))?, LARGEST_FILE);
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index)?.take(room + 1), &mut io::sink())?;
        let too_large = || io::Error::other("it unpacks to more than the limit, 1 GiB");
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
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
        DataRef::Error(error) => row.push_shown(Kind::Unreadable, format!("the error {error}")),
    }
}

/// A spreadsheet shows 15 digits, so that its `0.1 + 0.2` is `0.3`.
fn as_shown(value: f64) -> f64 {
    if value.fract() == 0.0 { value } else { format!("{value:.14e}").parse().unwrap_or(value) }
}

fn iso_8601(moment: &ExcelDateTime) -> Option<String> {
    const YEAR_10000: f64 = 2_958_466.0;
    const DAY: u64 = 86_400_000;
    let days = Some(moment.as_f64()).filter(|days| (0.0..YEAR_10000).contains(days))?;
    let total = (days * DAY as f64).round() as u64;
    let (minutes, seconds, milliseconds) = (total / 60_000 % 60, total / 1000 % 60, total % 1000);
    let fraction = if milliseconds == 0 { String::new() } else { format!(".{milliseconds:03}") };
    if moment.is_duration() {
        return Some(format!("PT{}H{minutes}M{seconds}{fraction}S", total / 3_600_000));
    }
    let time = format!("{:02}:{minutes:02}:{seconds:02}{fraction}", total % DAY / 3_600_000);
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    Some(match total % DAY {
        _ if total < DAY => time,
        0 => format!("{year:04}-{month:02}-{day:02}"),
        _ => format!("{year:04}-{month:02}-{day:02}T{time}"),
    })
}
