//! The keys that the rows of a table have, nested objects included, and the column of each.

use std::collections::{HashMap, HashSet};

use serde_json::value::RawValue;

use super::raw::{MOST_KEYS, Pairs, opens};
use super::wanted::Wanted;
use crate::data::names::loosely;
use crate::data::row::MOST_COLUMNS;

/// How many objects deep columns are looked for, and how many arrays deep tables.
pub const DEEPEST: usize = 16;

/// The most bytes in a path such as `address.city`. Every key below it repeats the path, so without
/// a bound a small file could make huge headings.
const LONGEST_PATH: usize = 1_000;

/// The key under which a row that is no object holds itself.
pub const VALUE: &str = "value";

/// The keys of all the rows, as a tree. Its root, `keys[0]`, stands for a row itself.
pub struct Keys {
    keys: Vec<Key>,
    /// The key of each column, outer ones before those inside them.
    columns: Vec<usize>,
}

#[derive(Default)]
pub struct Key {
    /// The keys from the row down to this one.
    pub steps: Vec<String>,
    inner: HashMap<String, usize>,
    /// Whether an object under this key is flattened, so that `address` gives a column
    /// `address.city`.
    is_open: bool,
    /// For a key of the row itself, how many keys there are below it.
    size: usize,
    has_scalar: bool,
    has_object: bool,
    pub has_array: bool,
    pub column: usize,
}

impl Key {
    /// `address.city`
    pub fn path(&self) -> String {
        self.steps.join(".")
    }

    /// Whether it only ever holds arrays, which can then be a table.
    pub fn is_table(&self) -> bool {
        self.has_array && !self.has_object && !self.has_scalar
    }

    /// Whether it only ever holds objects, whose keys all have columns.
    pub fn is_flattened(&self) -> bool {
        self.is_open && self.has_object && !self.has_array && !self.has_scalar
    }

    pub fn is_leaf(&self) -> bool {
        self.inner.is_empty()
    }
}

impl Keys {
    /// On failure, tells the row and the cause.
    pub fn of(rows: &[&RawValue], wanted: &Wanted) -> Result<Self, (usize, String)> {
        let root = Key { is_open: true, ..Key::default() };
        let mut keys = Self { keys: vec![root], columns: Vec::new() };
        for (at, row) in rows.iter().enumerate() {
            keys.survey(members(row).map_err(|cause| (at, cause))?, 0, None, wanted);
            if keys.keys[0].inner.len() > MOST_KEYS {
                return Err((at, format!("the rows have more than {MOST_KEYS} keys")));
            }
        }
        keys.number(0);
        Ok(keys)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Key> {
        self.columns.iter().map(|&at| &self.keys[at])
    }

    /// A nested `user.id` must not take the name of a `userId` beside it, so it says `(nested)`.
    pub fn header(&self) -> Vec<String> {
        let depths: HashSet<_> =
            self.iter().map(|key| (loosely(&key.path()), key.steps.len())).collect();
        let heading = |key: &Key| {
            let (path, loose) = (key.path(), loosely(&key.path()));
            let is_taken =
                (1..key.steps.len()).any(|depth| depths.contains(&(loose.clone(), depth)));
            if is_taken { path + " (nested)" } else { path }
        };
        self.iter().map(heading).collect()
    }

    /// Puts each value of a row in `cells`, at its column. Returns the columns for which the row
    /// has one key twice, with different values; that is an error only if the column is read. If
    /// the values are objects or arrays, it is an error at once.
    pub fn spread<'t>(
        &self,
        row: &'t RawValue,
        cells: &mut [Option<&'t RawValue>],
    ) -> Result<Vec<usize>, String> {
        let mut twice = Vec::new();
        self.spread_below(0, row, cells, &mut twice).map(|()| twice)
    }

    fn spread_below<'t>(
        &self,
        outer: usize,
        object: &'t RawValue,
        cells: &mut [Option<&'t RawValue>],
        twice: &mut Vec<usize>,
    ) -> Result<(), String> {
        for (name, value) in members(object)?.0 {
            let at = self.keys[outer].inner[&*name];
            let key = &self.keys[at];
            if cells[key.column].replace(value).is_some_and(|first| first.get() != value.get()) {
                if key.has_array || key.has_object {
                    return Err(format!("the key {:?} is there twice", key.path()));
                }
                twice.push(key.column);
            }
            if key.is_open && opens(value, "{") {
                self.spread_below(at, value, cells, twice)?;
            }
        }
        Ok(())
    }

    /// Adds the keys of an object that is under the key `outer`. `top` is the outermost key on the
    /// way to it: `a` for the object at `a.b.c`.
    fn survey(&mut self, members: Pairs, outer: usize, top: Option<usize>, wanted: &Wanted) {
        for (name, value) in members.0 {
            let known = self.keys[outer].inner.get(&*name).copied();
            let at = known.unwrap_or_else(|| self.add(&name, outer, top, wanted));
            let key = &mut self.keys[at];
            match value.get().as_bytes()[0] {
                b'{' => key.has_object = true,
                b'[' => key.has_array = true,
                first => key.has_scalar |= first != b'n',
            }
            if key.is_open && opens(value, "{") {
                match self::members(value) {
                    Ok(inner) => self.survey(inner, at, top.or(Some(at)), wanted),
                    Err(_) => key.is_open = false,
                }
            }
            if top.is_some_and(|top| !self.keys[top].is_open) {
                return;
            }
        }
    }

    fn add(&mut self, name: &str, outer: usize, top: Option<usize>, wanted: &Wanted) -> usize {
        let (at, mut key) = (self.keys.len(), Key::default());
        key.steps = self.keys[outer].steps.iter().cloned().chain([name.into()]).collect();
        let path = key.path();
        key.is_open =
            key.steps.len() < DEEPEST && path.len() < LONGEST_PATH && wanted.leads_through(&path);
        self.keys.push(key);
        self.keys[outer].inner.insert(name.into(), at);
        if let Some(top) = top.map(|top| &mut self.keys[top]) {
            // An object whose keys differ from row to row is a dictionary, not a record. It is read
            // as one cell instead of thousands of columns.
            top.size += 1;
            top.is_open &= top.size <= MOST_KEYS && at < MOST_COLUMNS;
        }
        at
    }

    fn number(&mut self, outer: usize) {
        let mut inner: Vec<_> = self.keys[outer].inner.values().copied().collect();
        inner.sort_unstable();
        for at in inner {
            self.keys[at].column = self.columns.len();
            self.columns.push(at);
            if self.keys[at].is_open {
                self.number(at);
            }
        }
    }
}

/// The value that some steps lead to.
pub fn follow<'t>(row: &'t RawValue, steps: &[String]) -> Option<&'t RawValue> {
    let mut value = row;
    for (depth, step) in steps.iter().enumerate() {
        let Pairs(pairs) = members(value).ok().filter(|_| depth == 0 || opens(value, "{"))?;
        value = pairs.into_iter().find(|(key, _)| key == step)?.1;
    }
    Some(value)
}

fn members(row: &RawValue) -> Result<Pairs<'_>, String> {
    if !opens(row, "{") {
        return Ok(Pairs(vec![(VALUE.into(), row)]));
    }
    serde_json::from_str(row.get()).map_err(|error| error.to_string())
}
