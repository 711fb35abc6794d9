//! JSON and JSON Lines. Rows stay unparsed until their turn, so a large file takes little memory.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::{Consumer, Origin};
use crate::data::row::{Kind, Row, Shape, Table};
use crate::data::{require_known_format, write};
use crate::failure::Failure;

/// Every row has a cell for each key of any row, so their number needs a bound.
const MOST_KEYS: usize = 2_000;

pub fn read(text: &str, origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Failure> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let mut rows: Vec<_> = values.collect::<Result<_, _>>().map_err(|e| origin.cannot_read(e))?;
    let extension = origin.input.path.extension().unwrap_or_default();
    let is_lines = ["jsonl", "ndjson"].iter().any(|lines| extension.eq_ignore_ascii_case(lines));
    if let ([only], false) = (rows.as_slice(), is_lines) {
        if opens(only, "[") {
            rows = parse(only, origin)?;
        } else if opens(only, "{") {
            let Pairs(pairs) = parse(only, origin)?;
            let is_table =
                |(key, value): &(Cow<str>, &RawValue)| key == write::JSON_META || opens(value, "[");
            if pairs.iter().any(is_table) {
                return document(&pairs, origin, consumer);
            }
        }
    }
    let Some(fact) = origin.only_fact(consumer)? else { return Ok(()) };
    table(&fact, &rows, origin.name.clone(), origin, consumer)
}

/// An object with an array for each fact, or what `qlang eval --json` prints.
fn document(
    pairs: &[(Cow<str>, &RawValue)],
    origin: &Origin,
    consumer: &mut dyn Consumer,
) -> Result<(), Failure> {
    let get = |name: &str| pairs.iter().find(|(key, _)| key == name).map(|&(_, value)| value);
    if let Some(meta) = get(write::JSON_META) {
        let meta: Value = parse(meta, origin)?;
        require_known_format(&meta["format"].to_string(), &origin.name)?;
        counters(&meta, consumer);
    } else if let Some(outcomes) =
        get("outcomes").filter(|_| consumer.fact_for("outcomes").is_err())
    {
        let outcomes: Vec<Value> = parse(outcomes, origin)?;
        let only = outcomes.first().filter(|_| outcomes.len() == 1).unwrap_or(&Value::Null);
        let facts =
            only["facts"].as_array().and_then(|all| all.iter().map(Value::as_str).collect());
        let facts: Vec<_> =
            facts.ok_or_else(|| origin.cannot_read("expected one outcome with facts"))?;
        counters(only, consumer);
        return consumer.facts(&origin.name, facts.join("\n"));
    }
    let tables: Vec<_> = pairs.iter().filter(|(_, value)| opens(value, "[")).collect();
    let names: Vec<_> = tables.iter().map(|(name, _)| name.to_string()).collect();
    for (at, fact) in origin.choose_aloud(&names, "array", consumer)? {
        let rows: Vec<_> = parse(tables[at].1, origin)?;
        table(&fact, &rows, format!("{}, array {}", origin.name, names[at]), origin, consumer)?;
    }
    Ok(())
}

fn counters(holder: &Value, consumer: &mut dyn Consumer) {
    for (sort, next) in holder["next"].as_object().into_iter().flatten() {
        next.as_u64().into_iter().for_each(|next| consumer.counter(sort, next));
    }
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
            cells = parse(raw, origin)?;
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

fn opens(value: &RawValue, bracket: &str) -> bool {
    value.get().starts_with(bracket)
}

fn parse<'t, T: Deserialize<'t>>(value: &'t RawValue, origin: &Origin) -> Result<T, Failure> {
    serde_json::from_str(value.get()).map_err(|error| origin.cannot_read(error))
}

fn string(quoted: &str) -> serde_json::Result<Cow<'_, str>> {
    if quoted.contains('\\') {
        return serde_json::from_str::<String>(quoted).map(Cow::from);
    }
    Ok(quoted[1..quoted.len() - 1].into())
}

/// The members of an object. A map would keep only the last of two with one key.
struct Pairs<'t>(Vec<(Cow<'t, str>, &'t RawValue)>);

impl<'t> Deserialize<'t> for Pairs<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'t> Visitor<'t> for Pairs<'t> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<&RawValue, _>()? {
            self.0.push((string(key.get()).map_err(serde::de::Error::custom)?, value));
        }
        Ok(self)
    }
}
