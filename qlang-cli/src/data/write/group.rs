//! Facts as the rows and cells of tables.

use std::fmt;

use qlang_compiler::{Column, ColumnKind};

use crate::data::layout;
use crate::facts::{Fact, Facts, Value};
use crate::problem::Problem;

/// The facts of one name, with their copies.
#[derive(Debug)]
pub struct Group<'a> {
    pub name: &'a str,
    pub columns: &'a [Column],
    facts: &'a [(Fact, u64)],
}

/// A value as a table holds it. It prints as a cell that reads back as the same value.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Bool(bool),
    /// An integer or a decimal, or the 7 of `Order#7`.
    Number(&'a str),
    /// A string, or the text of `Order#"a-17"`.
    Text(&'a str),
    /// A constant, or any other value as the language writes it.
    Term(&'a str),
    /// `2024-03-01`
    Date(&'a str),
    Null,
}

/// Refuses a fact without a name, and one with more values than columns, as `assoc` allows.
pub fn groups(facts: &Facts) -> Result<Vec<Group<'_>>, Problem> {
    let no_row = |fact| Problem::new(format!("`{fact}` fits no table"), "use a .facts file");
    let mut groups = Vec::new();
    for facts in facts.by_name() {
        let first = &facts[0].0;
        let (name, columns) = (first.name().ok_or_else(|| no_row(first))?, first.columns());
        if let Some((fact, _)) = facts.iter().find(|(it, _)| it.values().count() != columns.len()) {
            return Err(no_row(fact));
        }
        groups.push(Group { name, columns, facts });
    }
    Ok(groups)
}

pub fn headings(columns: &[Column]) -> impl Iterator<Item = String> {
    columns.iter().enumerate().map(|(index, column)| layout::heading(index, column.name.as_deref()))
}

impl<'a> Group<'a> {
    /// A row for each copy.
    pub fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = Cell<'a>>> {
        let copies = |(fact, copies): &'a (Fact, u64)| std::iter::repeat_n(fact, *copies as usize);
        let columns = self.columns;
        let cells = move |fact: &'a Fact| fact.values().zip(columns).map(Cell::new);
        self.facts.iter().flat_map(copies).map(cells)
    }
}

impl<'a> Cell<'a> {
    fn new((value, column): (Value<'a>, &Column)) -> Self {
        let literal = match column.kind {
            _ if column.is_optional && value.is_null() => return Self::Null,
            ColumnKind::Date => {
                return value.as_date().map_or(Self::Term(value.text()), Self::Date);
            }
            ColumnKind::Term => None,
            ColumnKind::Nominal => value.identifier(),
            _ => Some(value),
        };
        let Some(literal) = literal else { return Self::Term(value.text()) };
        let other = literal.as_str().map(Self::Text).or(literal.as_bool().map(Self::Bool));
        other.unwrap_or(Self::Number(literal.text()))
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Number(text) | Self::Text(text) | Self::Term(text) | Self::Date(text) => {
                f.write_str(text)
            }
            Self::Null => Ok(()),
        }
    }
}
