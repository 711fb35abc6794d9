//! Comparing many rows or facts before and after a change, without keeping them.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::sync::LazyLock;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Params, params_from_iter};

use super::edit::Edit;
use super::table::{Address, Result};
use crate::data::sqlite::{META, quoted};

/// The sum of the hashes of a multiset's members. The hash has a random key, so whatever the data,
/// two multisets that differ have the same sum with a chance of about 2⁻⁶⁴.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Fingerprint(i128);

/// A fingerprint for each table, or for each fact.
pub type Prints = BTreeMap<String, Fingerprint>;

impl Fingerprint {
    fn add(&mut self, copies: i128, member: impl FnOnce(&mut DefaultHasher)) {
        static KEY: LazyLock<RandomState> = LazyLock::new(RandomState::new);
        let mut hasher = KEY.build_hasher();
        member(&mut hasher);
        self.0 += copies * i128::from(hasher.finish());
    }

    fn add_rows(
        &mut self,
        sign: i128,
        db: &Connection,
        query: &str,
        of: impl Params,
    ) -> Result<()> {
        let mut statement = db.prepare_cached(query)?;
        let (width, mut rows) = (statement.column_count(), statement.query(of)?);
        while let Some(row) = rows.next()? {
            self.add(sign, |hasher| (0..width).for_each(|at| hash(row.get_ref_unwrap(at), hasher)));
        }
        Ok(())
    }
}

/// Adds copies of a printed fact, or with a negative number takes them away.
pub fn add_fact(prints: &mut Prints, name: Option<&str>, text: &str, copies: i128) {
    let print = prints.entry(name.unwrap_or_default().into()).or_default();
    print.add(copies, |hasher| text.hash(hasher));
}

/// A fingerprint of each table, declared or not, without the rows that the edits mean to change.
/// `own` gives those: their addresses before the change, or after it.
pub fn other_rows<'a>(
    connection: &Connection,
    edits: &[Edit<'a>],
    own: impl for<'e> Fn(&'e Edit<'a>) -> Vec<&'e Address>,
) -> Result<Prints> {
    // A virtual table keeps its rows in shadow tables.
    let mut tables = connection.prepare(
        "SELECT name FROM pragma_table_list WHERE schema = 'main'
         AND type IN ('table', 'shadow') AND name NOT GLOB 'sqlite_*' AND name != ?",
    )?;
    let mut prints = Prints::new();
    for name in tables.query_map([META], |table| table.get::<_, String>(0))? {
        let name = name?;
        let all = format!("SELECT * FROM {}", quoted(&name));
        prints.entry(name).or_default().add_rows(1, connection, &all, [])?;
    }
    for edit in edits {
        let (name, place) = (edit.table.name, edit.table.place());
        let one = format!("SELECT * FROM {} WHERE {place}", quoted(name));
        let print = prints.entry(name.into()).or_default();
        for address in own(edit) {
            print.add_rows(-1, connection, &one, params_from_iter(address))?;
        }
    }
    Ok(prints)
}

pub fn first_difference<'a>(a: &'a Prints, b: &'a Prints) -> Option<&'a String> {
    let of = |prints: &Prints, name| prints.get(name).copied().unwrap_or_default();
    a.keys().chain(b.keys()).find(|&name| of(a, name) != of(b, name))
}

fn hash(value: ValueRef, hasher: &mut DefaultHasher) {
    std::mem::discriminant(&value).hash(hasher);
    match value {
        ValueRef::Null => {}
        ValueRef::Integer(value) => value.hash(hasher),
        ValueRef::Real(value) => value.to_bits().hash(hasher),
        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => bytes.hash(hasher),
    }
}
