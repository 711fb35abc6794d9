//! The declaration of a fact, and a query that lists it.

use std::collections::HashSet;
use std::fmt;

use qlang_compiler::{Model, Sources, is_name, limits};

use super::choice::Sort;

pub struct Fact {
    pub name: String,
    pub columns: Vec<Column>,
    pub has_rows: bool,
}

#[derive(Clone)]
pub struct Column {
    /// Without one, it goes by position.
    pub name: Option<String>,
    pub sort: Sort,
    /// Whether a cell can be missing.
    pub is_optional: bool,
    pub note: Option<String>,
}

impl Fact {
    /// Widens the sorts of its columns to hold the rows of another table too. A column that only
    /// one of the two has becomes optional.
    pub fn merge(&mut self, other: Self) {
        let optional = |column: &Column| Column { is_optional: true, ..column.clone() };
        let mut unmatched: Vec<_> = other.columns.into_iter().collect();
        for column in &mut self.columns {
            let Some(at) = unmatched.iter().position(|it| it.name == column.name) else {
                *column = optional(column);
                continue;
            };
            let new = unmatched.remove(at);
            if !self.has_rows {
                *column = new;
            } else if other.has_rows {
                let is_mixed = column.sort != new.sort && column.sort.max(new.sort) > Sort::Decimal;
                column.sort = if is_mixed { Sort::String } else { column.sort.max(new.sort) };
                column.is_optional |= new.is_optional;
                column.note = column.note.take().or(new.note);
            }
        }
        self.columns.extend(unmatched.iter().map(optional));
        self.has_rows |= other.has_rows;
    }

    pub fn has_columns_of(&self, other: &Self) -> bool {
        let names =
            |fact: &Self| -> HashSet<_> { fact.columns.iter().map(|it| it.name.clone()).collect() };
        self.columns.len() == other.columns.len() && names(self) == names(other)
    }

    /// A query that returns all its rows. No variable gets a name that is `taken`.
    pub fn listing(&self, query: &str, taken: &HashSet<String>) -> String {
        if self.columns.len() > limits::VARIABLES {
            let reason = format!("a pattern may have only {} variables", limits::VARIABLES);
            return format!("// Every fact, since {reason}.\nquery {query} = from once[f'] . f'");
        }
        let variable = |(at, column): (usize, &Column)| match &column.name {
            Some(name) if is_name(name) && !taken.contains(name) => name.clone(),
            Some(name) => format!("{name}'"),
            None => format!("x'{}", at + 1),
        };
        let variables: Vec<_> = self.columns.iter().enumerate().map(variable).collect();
        let row = format!("{}({})", self.name, variables.join(", "));
        format!("query {query} =\n  from once[{row}] .\n    {row}")
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "fact {}(", self.name)?;
        for Column { name, sort, is_optional, note } in &self.columns {
            let name = name.as_ref().map_or(String::new(), |name| format!("{name}: "));
            let mark = if *is_optional { "?" } else { "" };
            let note = note.as_ref().map_or(String::new(), |note| format!(" // {note}"));
            writeln!(f, "  {name}{sort:?}{mark},{note}")?;
        }
        write!(f, ")")
    }
}

/// Whether a fact may have this name. The checker knows best which names the language has taken.
pub fn is_free(name: &str) -> bool {
    let model = format!("fact {name}(Nat) query q' = from once[{name}(x')] . {name}(x')");
    !["date", "null"].contains(&name) && Model::check(Sources::default().add("", model)).is_ok()
}
