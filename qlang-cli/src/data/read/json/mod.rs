//! JSON and JSON Lines. Rows stay unparsed until their turn, so a large file takes little memory.

mod array;
mod document;
mod keys;
mod raw;
mod wanted;

use serde_json::value::RawValue;

use self::array::Array;
use self::raw::{MOST_ROWS, Pair, Pairs, items, opens, parse};
use super::{Consumer, Origin};
use crate::data::format::{JSON_META, require_known_format};
use crate::data::text;
use crate::problem::Problem;

pub fn read(text: &str, origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Problem> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values = values.take(MOST_ROWS + 1).collect::<Result<Vec<_>, _>>();
    let mut rows = values.map_err(|error| {
        let hint = "correct the file there; JSON has no comments, no NaN and no comma before a \
                    closing bracket";
        text::cannot_read(&origin.name, error).with_hint(hint)
    })?;
    if rows.len() > MOST_ROWS {
        return Err(origin.cannot_read(format!("it has more than {MOST_ROWS} rows")));
    }
    let extension = origin.input.path.extension().unwrap_or_default();
    let is_lines = ["jsonl", "ndjson"].iter().any(|lines| extension.eq_ignore_ascii_case(lines));
    let mut is_document = false;
    if let [only] = rows[..] {
        if opens(only, "[") && (!is_lines || only.get()[1..].trim_start().starts_with('{')) {
            rows = items(only, MOST_ROWS, origin)?;
        } else if opens(only, "{") && !is_lines {
            let Pairs(pairs) = parse(only, origin)?;
            if let Some(meta) = member(&pairs, JSON_META) {
                let Pairs(meta) = parse(meta, origin)?;
                require_known_format(
                    member(&meta, "format").map_or("1", RawValue::get),
                    &origin.name,
                )?;
                counters(&meta, origin, consumer)?;
            } else if let Some(outcomes) = member(&pairs, "outcomes")
                && opens(outcomes, "[")
                && !outcomes.get()[1..].trim_start().starts_with(']')
                && origin.input.part.is_none()
                && consumer.fact_for("outcomes").is_err()
            {
                return outcome(outcomes, origin, consumer);
            }
            is_document = true;
        }
    }
    let (mut array, part) = (Array::new(origin, rows), origin.input.part.as_deref());
    array.is_document = is_document && part != Some(".");
    match part {
        None if is_document => return document::read(array, origin, consumer),
        None | Some(".") => {}
        Some(path) => array = array.at(path, consumer)?,
    }
    origin.only_fact(consumer)?.map_or(Ok(()), |fact| array.read(&fact, consumer))
}

/// What `qlang eval --json` prints.
fn outcome(all: &RawValue, origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Problem> {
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

fn counters(holder: &[Pair], origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Problem> {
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
