//! An array of JSON as a table, and the arrays inside its rows as further tables.

use serde_json::value::RawValue;

use super::keys::{self, DEEPEST, Key, Keys, VALUE};
use super::raw::{MOST_KEYS, MOST_ROWS, items, opens, string};
use super::wanted::{PARENT, POSITION, ROW, Wanted, declares, is_nested, nested_facts, wanted_by};
use crate::data::names::loosely;
use crate::data::read::{Consumer, Origin};
use crate::data::row::{Kind, Remark, Row, Shape, Table};
use crate::problem::Problem;

pub struct Array<'a, 't> {
    origin: &'a Origin<'a>,
    /// The keys that lead to it, joined by points. It is empty for the file itself.
    path: String,
    /// How many arrays are around it.
    depth: usize,
    rows: Vec<&'t RawValue>,
    /// For each row, the number of its parent and its place there. Empty if there is no parent.
    links: Vec<[usize; 2]>,
    /// Whether this is the one object that a whole file consists of. `document.rs` then reads the
    /// arrays in it as tables of their own, and not as nested rows.
    pub is_document: bool,
}

impl<'a, 't> Array<'a, 't> {
    pub fn new(origin: &'a Origin<'a>, rows: Vec<&'t RawValue>) -> Self {
        Self { origin, path: String::new(), depth: 0, rows, links: Vec::new(), is_document: false }
    }

    pub fn keys(&self, wanted: &Wanted) -> Result<Keys, Problem> {
        Keys::of(&self.rows, wanted).map_err(|(at, cause)| self.bad_row(at, &cause))
    }

    /// The items of the arrays that the rows have under a key. Any other value there is one item.
    pub fn below(&self, key: &Key, consumer: &mut dyn Consumer) -> Result<Self, Problem> {
        let first = self.first_row(consumer);
        let mut below = Self::new(self.origin, Vec::new());
        for (at, row) in self.rows.iter().enumerate() {
            let found = match keys::follow(row, &key.steps) {
                Some(array) if opens(array, "[") => items(array, MOST_ROWS, self.origin)?,
                other => other.into_iter().filter(|value| value.get() != "null").collect(),
            };
            if !self.is_document {
                below.links.extend((1..=found.len()).map(|position| [first + at, position]));
            }
            below.rows.extend(found);
            if below.rows.len() > MOST_ROWS {
                return Err(self.origin.cannot_read(format!("it has more than {MOST_ROWS} rows")));
            }
        }
        Ok(Self { path: self.path_to(key), depth: self.depth + 1, ..below })
    }

    /// The value of each column in the only row, which is a document.
    pub fn members(&self, keys: &Keys) -> Result<Vec<Option<&'t RawValue>>, Problem> {
        let mut values = vec![None; keys.iter().count()];
        keys.spread(self.rows[0], &mut values).map_err(|cause| self.bad_row(0, &cause))?;
        Ok(values)
    }

    /// The array under one key of a document, as a table. `values` come from
    /// [`members`](Self::members), so unlike [`below`](Self::below) this does not parse the
    /// document again.
    pub fn member(&self, key: &Key, values: &[Option<&'t RawValue>]) -> Result<Self, Problem> {
        let rows = values[key.column].map(|array| items(array, MOST_ROWS, self.origin));
        let rows = rows.transpose()?.unwrap_or_default();
        Ok(Self { path: key.path(), depth: 1, ..Self::new(self.origin, rows) })
    }

    /// The table at a path such as `data.items`.
    pub fn at(self, path: &str, consumer: &mut dyn Consumer) -> Result<Self, Problem> {
        let keys = self.keys(&Wanted::All)?;
        let rest = |key: &Key| path.strip_prefix(&key.path())?.strip_prefix('.');
        if let Some(key) = keys.iter().find(|key| key.path() == path) {
            self.below(key, consumer)
        } else if let Some((key, rest)) =
            keys.iter().filter(|key| key.has_array).find_map(|key| Some((key, rest(key)?)))
        {
            self.below(key, consumer)?.at(rest, consumer)
        } else {
            let arrays: Vec<_> =
                keys.iter().filter(|key| key.has_array).map(|key| self.path_to(key)).collect();
            Err(self.origin.lacks(
                self.origin.input.part.as_deref().unwrap_or(path),
                &arrays,
                "array",
            ))
        }
    }

    /// Reads the rows as `fact`, and each array nested in them as a fact of its own: the `stops` of
    /// `Trip` as `TripStops`.
    pub fn read(&self, fact: &str, consumer: &mut dyn Consumer) -> Result<(), Problem> {
        let columns = consumer.model().and_then(|model| model.columns(fact));
        let columns = columns.as_deref();
        let objects = self.rows.iter().filter(|row| opens(row, "{")).count();
        if objects == 0 && self.links.is_empty() {
            return self.read_arrays(fact, consumer);
        }
        // An item that is no object needs a column `value`. If it is an array it can be a nested
        // table instead, which needs a column `json_row`.
        let takes_any = |columns| declares(columns, VALUE) || declares(columns, ROW);
        if objects < self.rows.len() && !columns.is_none_or(takes_any) {
            let odd = self.rows.iter().position(|row| !opens(row, "{")).unwrap_or(0);
            let message = format!("{}, row {}: it is no object", self.place(), odd + 1);
            return Err(Problem::new(message, format!("a column `{VALUE}` would hold it")));
        }
        self.read_objects(fact, true, consumer)
    }

    fn read_objects(
        &self,
        fact: &str,
        has_fact: bool,
        consumer: &mut dyn Consumer,
    ) -> Result<(), Problem> {
        let wanted = wanted_by(fact, consumer);
        let keys = self.keys(&wanted)?;
        if has_fact {
            self.read_rows(fact, &keys, &wanted, consumer)?;
        }
        for key in keys.iter().filter(|_| !self.is_document && self.depth < DEEPEST) {
            let name = format!("{fact} {}", key.path());
            let is_wanted = match consumer.model() {
                None => key.is_table(),
                Some(_) => key.has_array && !nested_facts(&name, consumer).is_empty(),
            };
            if !is_wanted {
                continue;
            }
            let below = self.below(key, consumer)?;
            match consumer.fact_for(&name) {
                Ok(fact) if is_nested(&fact, consumer) => below.read(&fact, consumer)?,
                Err(hint) if consumer.model().is_none() => consumer.left_out(&below.place(), &hint),
                _ => below.read_objects(&name, false, consumer)?,
            }
        }
        Ok(())
    }

    fn read_rows(
        &self,
        fact: &str,
        keys: &Keys,
        wanted: &Wanted,
        consumer: &mut dyn Consumer,
    ) -> Result<(), Problem> {
        let columns = consumer.model().and_then(|model| model.columns(fact));
        let own = keys.header();
        // The name under which a column that we add, such as `json_row`, is offered, if it is
        // wanted. A file that qlang wrote may have that key already; ours is then
        // `json_row_number`.
        let offered = |name: &str, is_useful: bool| {
            let is_taken = own.iter().any(|key| loosely(key) == loosely(name));
            let name = if is_taken { format!("{name}_number") } else { name.into() };
            columns.as_ref().map_or(is_useful, |it| declares(it, &name)).then_some(name)
        };
        let is_table = |key: &Key| key.is_table() && self.depth < DEEPEST;
        let links = [PARENT, POSITION].into_iter().enumerate().filter(|_| !self.links.is_empty());
        let links: Vec<_> =
            links.filter_map(|(link, name)| Some((link, offered(name, true)?))).collect();
        let number = offered(ROW, !self.is_document && keys.iter().any(is_table));
        let first = number.as_ref().map(|_| self.first_row(consumer));
        let header = links.iter().map(|(_, name)| name.clone()).chain(own).chain(number).collect();

        let (mut containers, mut is_shown) = (Vec::new(), Vec::new());
        for (at, key) in keys.iter().enumerate() {
            let is_container = is_table(key) || key.is_flattened();
            containers.extend(is_container.then_some(links.len() + at));
            is_shown.push(if columns.is_some() {
                wanted.leads_through(&key.path())
            } else {
                !is_container
            });
            if key.is_flattened() && key.is_leaf() {
                consumer
                    .left_out(&format!("{}, key {}", self.place(), key.path()), "it has no values");
            }
        }
        let (mut remaining, mut cells) = (self.rows.iter().enumerate(), vec![None; is_shown.len()]);
        let next = &mut |row: &mut Row| {
            let Some((at, raw)) = remaining.next() else { return Ok(false) };
            row.start(at + 1);
            links.iter().for_each(|&(link, _)| row.push_shown(Kind::Number, self.links[at][link]));
            let twice = keys.spread(raw, &mut cells).map_err(|cause| self.bad_row(at, &cause))?;
            for (column, cell) in cells.iter_mut().map(Option::take).enumerate() {
                match twice.contains(&column) {
                    true => row.push(Kind::Unreadable, "its key twice, with different values"),
                    false => push(cell, is_shown[column], row),
                }
            }
            first.iter().for_each(|first| row.push_shown(Kind::Number, first + at));
            Ok(true)
        };
        consumer.table(fact, Table { containers, ..self.table(Shape::Named(header), next) })
    }

    /// Reads rows that are arrays or single values.
    fn read_arrays(&self, fact: &str, consumer: &mut dyn Consumer) -> Result<(), Problem> {
        let mut remaining = self.rows.iter().enumerate();
        let next = &mut |row: &mut Row| {
            let Some((at, &raw)) = remaining.next() else { return Ok(false) };
            row.start(at + 1);
            let cells =
                if opens(raw, "[") { items(raw, MOST_KEYS, self.origin)? } else { vec![raw] };
            cells.into_iter().for_each(|cell| push(Some(cell), true, row));
            Ok(true)
        };
        consumer.table(fact, self.table(Shape::Arrays, next))
    }

    fn table<'n>(
        &self,
        shape: Shape,
        next: &'n mut dyn FnMut(&mut Row) -> Result<bool, Problem>,
    ) -> Table<'n> {
        let guessed_code_page = self.origin.guessed_code_page;
        Table { guessed_code_page, ..Table::new(self.place(), shape, next) }
    }

    fn first_row(&self, consumer: &mut dyn Consumer) -> usize {
        consumer.first_row(&self.origin.name, &self.path, self.rows.len())
    }

    fn path_to(&self, key: &Key) -> String {
        if self.depth == 0 { key.path() } else { format!("{}.{}", self.path, key.path()) }
    }

    fn place(&self) -> String {
        let file = &self.origin.name;
        if self.depth == 0 { file.clone() } else { format!("{file}, array {}", self.path) }
    }

    fn bad_row(&self, at: usize, cause: &str) -> Problem {
        let message = format!("{}, row {}: {cause}", self.place(), at + 1);
        Problem::new(
            message,
            "correct the file: a row may have each key once, and a table a limited number of them",
        )
    }
}

/// Nested JSON can be most of the file, so its text is copied only if it `is_shown`.
fn push(value: Option<&RawValue>, is_shown: bool, row: &mut Row) {
    let text = value.map_or("null", RawValue::get);
    match text.as_bytes()[0] {
        b'n' => row.push(Kind::Null, ""),
        b't' | b'f' => row.push(Kind::Plain, text),
        b'[' | b'{' if !is_shown => row.push(Kind::Unreadable, "nested JSON"),
        b'[' | b'{' => {
            row.push(Kind::Text, text);
            row.remark(Remark::Nested);
        }
        b'"' => match string(text) {
            Ok(text) => row.push(Kind::Text, &text),
            Err(_) => row.push(Kind::Unreadable, "text with half of a surrogate pair"),
        },
        _ => row.push(Kind::Number, text),
    }
}
