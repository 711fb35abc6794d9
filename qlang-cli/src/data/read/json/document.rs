//! A file that is one JSON object. It can be a single row, `{"id": 1}`; a wrapper around a table,
//! `{"data": […]}`; or a table for each fact, `{"Order": […], "Item": […]}`.

use serde_json::value::RawValue;

use super::array::Array;
use super::keys::{Key, Keys};
use super::wanted::{ROW, Wanted};
use crate::data::format::JSON_META;
use crate::data::names::{Headings, loosely};
use crate::data::read::origin::Chosen;
use crate::data::read::{Consumer, Origin};
use crate::problem::Problem;

struct Document<'a, 'k, 't> {
    origin: &'a Origin<'a>,
    /// The object itself, as a table of one row.
    record: Array<'a, 't>,
    keys: &'k Keys,
    values: Vec<Option<&'t RawValue>>,
    /// The keys of its arrays. Those of the object itself come first, and then the nested ones.
    arrays: Vec<&'k Key>,
    outer: usize,
}

/// Where the rows of the file's own fact are: the fact that is given for it, or that it is named
/// after.
enum Source {
    Record,
    OnlyArray,
}

/// How many of a fact's named columns a header has, and how many that it needs are missing.
#[derive(Clone, Copy)]
struct Fit {
    found: usize,
    missing: usize,
}

pub fn read<'a>(
    record: Array<'a, '_>,
    origin: &'a Origin,
    consumer: &mut dyn Consumer,
) -> Result<(), Problem> {
    let keys = record.keys(&Wanted::All)?;
    let mut arrays: Vec<_> = keys.iter().filter(|key| key.has_array).collect();
    arrays.sort_by_key(|key| key.steps.len() > 1);
    let outer = arrays.iter().filter(|key| key.steps.len() == 1).count();
    let values = if arrays.is_empty() { Vec::new() } else { record.members(&keys)? };
    Document { origin, record, keys: &keys, values, arrays, outer }.read(consumer)
}

impl Document<'_, '_, '_> {
    fn read(mut self, consumer: &mut dyn Consumer) -> Result<(), Problem> {
        let (origin, is_ours) = (self.origin, self.keys.iter().any(|key| key.path() == JSON_META));
        let names: Vec<_> = self.arrays.iter().map(|key| key.path()).collect();
        if names.is_empty() && !is_ours {
            let fact = origin.only_fact(consumer)?;
            return fact.map_or(Ok(()), |fact| self.record.read(&fact, consumer));
        }
        let mut chosen = origin.named_after_facts(&names, consumer)?;
        // In `items.json` with an array `items`, that array is the fact `Items`, so the rest of the
        // object is `ItemsInfo`.
        let stem = origin.stem();
        let is_taken = names.iter().any(|name| loosely(name) == loosely(&stem));
        let own = match origin.given_fact(consumer)? {
            None if is_taken => consumer.fact_for(&format!("{stem} info")).ok(),
            given => given.or_else(|| consumer.fact_for(&stem).ok()),
        };
        let own = own.filter(|own| chosen.iter().all(|(_, fact)| fact != own));
        let source = match &own {
            Some(fact) => self.source(fact, is_ours, &chosen, consumer)?,
            None => None,
        };
        match (own, source) {
            (Some(fact), Some(Source::Record)) => {
                // Where one fact is given, the arrays can only be read as facts nested in it.
                self.record.is_document = origin.input.fact.is_none();
                self.record.read(&fact, consumer)?;
                self.record.is_document = true;
            }
            (Some(fact), Some(Source::OnlyArray)) => chosen.push((0, fact)),
            _ if chosen.is_empty() && !names.is_empty() => {
                return origin.refuse_all(&names, "array", consumer);
            }
            _ if self.has_members() && !is_ours => {
                consumer.left_out(
                    &format!("the rest of {}", origin.name),
                    "it is in no array that is read",
                );
            }
            _ => {}
        }
        let told = if consumer.model().is_some() { self.outer } else { names.len() };
        origin.warn_of_unread(&names[..told], &chosen, "array", consumer);
        chosen.iter().try_for_each(|(at, fact)| {
            self.record.member(self.arrays[*at], &self.values)?.read(fact, consumer)
        })
    }

    fn source(
        &self,
        fact: &str,
        is_ours: bool,
        chosen: &Chosen,
        consumer: &mut dyn Consumer,
    ) -> Result<Option<Source>, Problem> {
        let may_wrap = self.outer == 1 && chosen.is_empty();
        let Some(record) = fit(self.keys, fact, consumer).filter(|_| !is_ours) else {
            let is_record = self.has_members() && !is_ours;
            return Ok(if may_wrap {
                Some(self.wrap(fact, is_record, consumer))
            } else {
                is_record.then_some(Source::Record)
            });
        };
        if may_wrap && record.found == 0 {
            return Ok(Some(Source::OnlyArray));
        } else if may_wrap {
            let array = self.record.member(self.arrays[0], &self.values)?.keys(&Wanted::All).ok();
            let array = array.and_then(|keys| fit(&keys, fact, consumer));
            if !record.is_whole() || array.is_some_and(Fit::is_whole) {
                return Ok(Some(self.wrap(fact, true, consumer)));
            }
        }
        // With no array of its own, the object can only be meant as a row.
        let is_plain =
            self.outer == 0 && (record.missing == 0 || (record.found > 0 && chosen.is_empty()));
        Ok((record.is_whole() || is_plain).then_some(Source::Record))
    }

    /// Takes the object's only array for the table. If it `has_rival`, the object itself could have
    /// been meant as a row, and a warning says how to choose.
    fn wrap(&self, fact: &str, has_rival: bool, consumer: &mut dyn Consumer) -> Source {
        if has_rival {
            let (file, array) = (&self.origin.name, self.arrays[0].path());
            let [whole, part] =
                [".", &array].map(|it| self.origin.example(fact, Some(it), consumer));
            consumer.warnings().add(
                format!(
                    "{file}: the array `{array}` is taken for `{fact}`, and the rest is not read"
                ),
                format!("write `{whole}` for the object itself, or `{part}` for the array"),
            );
        }
        Source::OnlyArray
    }

    fn has_members(&self) -> bool {
        self.keys.iter().any(|key| !key.is_table() && !key.is_flattened())
    }
}

impl Fit {
    fn is_whole(self) -> bool {
        self.found > 0 && self.missing == 0
    }
}

/// None if there is no model to say which columns the fact has.
fn fit(keys: &Keys, fact: &str, consumer: &dyn Consumer) -> Option<Fit> {
    let (header, holds_array): (_, Vec<_>) =
        (keys.header(), keys.iter().map(Key::is_table).collect());
    let (headings, mut fit) = (Headings::new(&header), Fit { found: 0, missing: 0 });
    for column in consumer.model()?.columns(fact)? {
        let may_be_absent = column.may_be_absent();
        let Some(name) = column.name.filter(|name| name != ROW) else { continue };
        let is_found = headings.find(&name).iter().any(|&cell| !holds_array[cell]);
        fit.found += usize::from(is_found);
        fit.missing += usize::from(!is_found && !may_be_absent);
    }
    Some(fit)
}
