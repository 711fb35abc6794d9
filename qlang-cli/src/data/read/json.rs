//! JSON and JSON Lines. Rows stay unparsed until their turn, so a large file takes little memory.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::raw_json::{MOST_KEYS, Pair, Pairs, items, opens, parse, string};
use super::{Consumer, Origin};
use crate::data::format::{JSON_META, require_known_format};
use crate::data::row::{Kind, Row, Shape, Table};
use crate::failure::Failure;

const MOST_ROWS: usize = qlang_compiler::limits::FACTS as usize;

pub fn read(text: &str, origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Failure> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values = values.take(MOST_ROWS + 1).collect::<Result<Vec<_>, _>>();
    let mut rows = values.map_err(|error| origin.cannot_read(error))?;
    if rows.len() > MOST_ROWS {
        return Err(origin.cannot_read(format!("it has more than {MOST_ROWS} rows")));
    }
    let extension = origin.input.path.extension().unwrap_or_default();
    let is_lines = ["jsonl", "ndjson"].iter().any(|lines| extension.eq_ignore_ascii_case(lines));
    if let [only] = rows[..] {
        if opens(only, "[") && (!is_lines || only.get()[1..].trim_start().starts_with('{')) {
            rows = items(only, MOST_ROWS, origin)?;
        } else if opens(only, "{") && !is_lines {
            let Pairs(pairs) = parse(only, origin)?;
            let is_table = |(key, value): &Pair| key == JSON_META || opens(value, "[");
            if pairs.iter().any(is_table) {
                return document(&pairs, origin, consumer);
            }
        }
    }
    let Some(fact) = origin.only_fact(consumer)? else { return Ok(()) };
    table(&fact, &rows, origin.name.clone(), origin, consumer)
}

/// An object with an array for each fact, or what `qlang eval --json` prints.
fn document(pairs: &[Pair], origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Failure> {
    if let Some(meta) = member(pairs, JSON_META) {
        let Pairs(meta) = parse(meta, origin)?;
        require_known_format(member(&meta, "format").map_or("1", RawValue::get), &origin.name)?;
        counters(&meta, origin, consumer)?;
    } else if let Some(outcomes) = member(pairs, "outcomes")
        && consumer.fact_for("outcomes").is_err()
    {
        return outcome(outcomes, origin, consumer);
    }
    let tables: Vec<_> = pairs.iter().filter(|(_, value)| opens(value, "[")).collect();
    let names: Vec<_> = tables.iter().map(|(name, _)| name.to_string()).collect();
    for (at, fact) in origin.choose_aloud(&names, "array", consumer)? {
        let rows = items(tables[at].1, MOST_ROWS, origin)?;
        table(&fact, &rows, format!("{}, array {}", origin.name, names[at]), origin, consumer)?;
    }
    Ok(())
}

fn outcome(all: &RawValue, origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Failure> {
    let unfit = || origin.cannot_read("expected one outcome with facts");
    let [only] = items(all, MOST_ROWS, origin)?[..] else { return Err(unfit()) };
    let Pairs(only) = parse(only, origin)?;
    let mut text = String::new();
    for fact in items(member(&only, "facts").ok_or_else(unfit)?, MOST_ROWS, origin)? {
        text += &(parse::<String>(fact, origin)? + "\n");
    }
    counters(&only, origin, consumer)?;
    consumer.facts(&origin.name, text)
}

fn counters(holder: &[Pair], origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Failure> {
    let Some(counters) = member(holder, "next") else { return Ok(()) };
    for (sort, next) in parse::<Pairs>(counters, origin)?.0 {
        let bad = |_| origin.cannot_read(format!("the counter of `{sort}` is not a whole number"));
        consumer.counter(&sort, next.get().parse().map_err(bad)?);
    }
    Ok(())
}

fn member<'t>(pairs: &[Pair<'t>], name: &str) -> Option<&'t RawValue> {
    pairs.iter().find(|(key, _)| key == name).map(|&(_, value)| value)
}

fn table(
    fact: &str,
    rows: &[&RawValue],
    place: String,
    origin: &Origin,
    consumer: &mut dyn Consumer,
) -> Result<(), Failure> {
    let bad_row =
        |at: usize, cause: &str| Failure::bad_input(format!("{place}, row {}: {cause}", at + 1));
    let has_objects = rows.first().is_some_and(|row| opens(row, "{"));
    let (mut header, mut positions) = (Vec::new(), HashMap::new());
    for (at, row) in rows.iter().enumerate() {
        if opens(row, "{") != has_objects {
            return Err(bad_row(at, "either all rows are objects, or none is"));
        }
        for (key, _) in if has_objects { parse::<Pairs>(row, origin)?.0 } else { Vec::new() } {
            positions.entry(key).or_insert_with_key(|key| {
                header.push(key.to_string());
                header.len() - 1
            });
        }
        if header.len() > MOST_KEYS {
            return Err(bad_row(at, &format!("the rows have more than {MOST_KEYS} keys")));
        }
    }
    let (mut remaining, mut cells) = (rows.iter().enumerate(), Vec::new());
    let next = &mut |row: &mut Row| {
        let Some((at, &raw)) = remaining.next() else { return Ok(false) };
        row.start(at + 1);
        cells.clear();
        if has_objects {
            cells.resize(positions.len(), None);
            for (key, value) in parse::<Pairs>(raw, origin)?.0 {
                if cells[positions[&key]].replace(value).is_some() {
                    return Err(bad_row(at, &format!("the key {key:?} is there twice")));
                }
            }
        } else if opens(raw, "[") {
            cells.extend(items(raw, MOST_KEYS, origin)?.into_iter().map(Some));
        } else {
            cells.push(Some(raw));
        }
        for cell in &cells {
            match cell.map_or("null", RawValue::get) {
                "null" => row.push(Kind::Null, ""),
                truth @ ("true" | "false") => row.push(Kind::Text, truth),
                text if text.starts_with(['[', '{']) => row.push(Kind::Unreadable, "nested JSON"),
                text if text.starts_with('"') => {
                    let text = string(text).map_err(|error| bad_row(at, &error.to_string()))?;
                    row.push(Kind::Text, &text);
                }
                number => row.push(Kind::Number, number),
            }
        }
        Ok(true)
    };
    let shape = if has_objects { Shape::Named(header) } else { Shape::Arrays };
    consumer.table(fact, Table { place: place.clone(), shape, mark: '.', next })
}
