//! Parsing JSON one level at a time, with a bound on the number of items or keys in each.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::data::read::Origin;
use crate::data::text;
use crate::problem::Problem;

pub const MOST_ROWS: usize = qlang_compiler::limits::FACTS as usize;

/// Every row has a cell for each key of any row, so their number needs a bound.
pub const MOST_KEYS: usize = 2_000;

pub fn opens(value: &RawValue, bracket: &str) -> bool {
    value.get().starts_with(bracket)
}

pub fn parse<'t, T: Deserialize<'t>>(value: &'t RawValue, origin: &Origin) -> Result<T, Problem> {
    serde_json::from_str(value.get()).map_err(|error| misshapen(error, origin))
}

pub fn items<'t>(
    array: &'t RawValue,
    most: usize,
    origin: &Origin,
) -> Result<Vec<&'t RawValue>, Problem> {
    let items = serde_json::Deserializer::from_str(array.get()).deserialize_seq(Items { most });
    items.map_err(|error| misshapen(error, origin))
}

fn misshapen(error: serde_json::Error, origin: &Origin) -> Problem {
    let hint = "a table is an array with an object for each row, and a key for each column";
    text::cannot_read(&origin.name, error).with_hint(hint).into()
}

pub fn string(quoted: &str) -> serde_json::Result<Cow<'_, str>> {
    if quoted.contains('\\') {
        return serde_json::from_str::<String>(quoted).map(Cow::from);
    }
    Ok(quoted[1..quoted.len() - 1].into())
}

/// The members of an object. A map would keep only the last of two with one key.
pub struct Pairs<'t>(pub Vec<Pair<'t>>);

pub type Pair<'t> = (Cow<'t, str>, &'t RawValue);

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
            self.0.push((string(key.get()).map_err(Error::custom)?, value));
            if self.0.len() > MOST_KEYS {
                return Err(Error::custom(format!("an object has more than {MOST_KEYS} keys")));
            }
        }
        Ok(self)
    }
}

/// Reads an array of a bounded length.
struct Items {
    most: usize,
}

impl<'t> Visitor<'t> for Items {
    type Value = Vec<&'t RawValue>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut array: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = array.next_element()? {
            if items.len() == self.most {
                return Err(Error::custom(format!("an array has more than {} items", self.most)));
            }
            items.push(item);
        }
        Ok(items)
    }
}
