//! Tables → declarations that read them, for `qlang init`.

use std::fmt;

use qlang_compiler::{DecimalMark, Number, NumberError, is_name};

use super::layout::loosely;
use super::read::Consumer;
use super::row::{Kind, Row, Shape, Table};
use super::{Dialect, Warnings};
use crate::failure::Failure;

pub struct Declarations<'a> {
    warnings: &'a mut Warnings,
    dialect: Dialect,
    pub facts: Vec<Fact>,
}

pub struct Fact {
    pub name: String,
    columns: Vec<Column>,
}

/// What the cells of a column have been so far.
#[derive(Clone, Default)]
struct Column {
    heading: String,
    sort: Option<Sort>,
    has_empty: bool,
    has_null: bool,
    has_ambiguous: bool,
    has_unreadable: bool,
}

/// Each sort of numbers holds those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    Nat,
    Int,
    Decimal,
    Bool,
    String,
}

impl<'a> Declarations<'a> {
    pub fn new(dialect: Dialect, warnings: &'a mut Warnings) -> Self {
        Self { warnings, dialect, facts: Vec::new() }
    }

    /// Takes the header off the opening rows: the first that is about as full as any.
    fn header(&self, table: &Table, opening: &mut Vec<Row>) -> Vec<String> {
        if let Shape::Named(header) = &table.shape {
            return header.clone();
        }
        let fullest = opening.iter().map(Row::filled).max().unwrap_or(0);
        let at = opening.iter().position(|row| row.filled() * 2 > fullest).unwrap_or(0);
        let has_words = |row: &Row| {
            let is_word = |text: &str| text.chars().any(char::is_alphabetic);
            row.texts().filter(|text| is_word(text)).count() * 2 > row.filled()
        };
        let is_likely =
            !matches!(table.shape, Shape::Arrays) && opening.get(at).is_some_and(has_words);
        if opening.is_empty() || !self.dialect.header.unwrap_or(is_likely) {
            return vec![String::new(); opening.iter().map(Row::width).max().unwrap_or(0)];
        }
        let header = opening[at].texts().take(opening[at].width()).map(String::from).collect();
        opening.drain(..=at);
        header
    }
}

impl Consumer for Declarations<'_> {
    fn fact_for(&self, name: &str) -> Result<String, String> {
        if is_name(name) && name != "_" {
            return Ok(name.into());
        }
        let capitalised = |word: &str| {
            let mut letters = word.chars();
            letters
                .next()
                .into_iter()
                .flat_map(char::to_uppercase)
                .chain(letters)
                .collect::<String>()
        };
        let name: String = words(name).map(capitalised).collect();
        let mut spellings = [name.clone(), format!("_{name}")].into_iter();
        let spelt = spellings.find(|name| is_name(name) && name != "_");
        spelt.ok_or_else(|| "a name is made of letters and digits.".into())
    }

    fn table(&mut self, fact: &str, mut table: Table) -> Result<(), Failure> {
        let mut opening = table.opening()?;
        let header = self.header(&table, &mut opening);
        let known = self.facts.iter().position(|known| known.name == fact);
        let at = known.unwrap_or_else(|| {
            let column =
                |heading: &String| Column { heading: heading.clone(), ..Column::default() };
            self.facts
                .push(Fact { name: fact.into(), columns: header.iter().map(column).collect() });
            self.facts.len() - 1
        });
        let columns = &mut self.facts[at].columns;
        if !columns.iter().map(|column| &column.heading).eq(&header) {
            let message = format!("{} has other columns than the `{fact}` before it", table.place);
            return Err(Failure::advising(message, "give it a fact of its own: `Other=PATH`"));
        }
        let (mark, mut number) = (self.dialect.mark(table.mark), Number::default());
        let mut see = |row: &Row, table: &Table| {
            for (cell, column) in columns.iter_mut().enumerate().filter(|_| !table.is_spacer(row)) {
                column.see(row.kind(cell), row.text(cell).trim(), mark, &mut number);
            }
        };
        opening.iter().for_each(|row| see(row, &table));
        let mut row = Row::default();
        while (table.next)(&mut row)? {
            see(&row, &table);
        }
        Ok(())
    }

    fn facts(&mut self, name: &str, _: String) -> Result<(), Failure> {
        let hint = "its facts come from a model that declares them; for CSV, write `Fact=PATH`";
        Err(Failure::advising(format!("{name} is not a table"), hint))
    }

    fn warnings(&mut self) -> &mut Warnings {
        self.warnings
    }

    fn counter(&mut self, _: &str, _: u64) {}
}

impl Column {
    fn see(&mut self, kind: Kind, text: &str, mark: DecimalMark, number: &mut Number) {
        self.has_null |= kind == Kind::Null;
        self.has_empty |= text.is_empty();
        self.has_unreadable |= kind == Kind::Unreadable;
        if text.is_empty() {
            return;
        }
        // A postcode or a telephone number is text, though it is made of digits.
        let is_code = matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..] | [b'+', ..]);
        let read = match kind {
            Kind::Number => number.read_scientific(text),
            _ if is_code || text.matches('.').count() > 2 => Err(NumberError::Malformed),
            _ => number.read(text, mark, false),
        };
        self.has_ambiguous |= read == Err(NumberError::Ambiguous);
        let found = match read {
            Ok(()) if text.contains(['.', ',']) || !number.fraction().is_empty() => Sort::Decimal,
            Ok(()) if number.is_negative() => Sort::Int,
            Ok(()) => Sort::Nat,
            _ if ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word)) => Sort::Bool,
            _ => Sort::String,
        };
        self.sort = Some(match self.sort {
            Some(seen) if (seen == Sort::Bool) != (found == Sort::Bool) => Sort::String,
            seen => seen.map_or(found, |seen| seen.max(found)),
        });
    }

    /// No value is made up for an empty cell, so a column that has one is text.
    fn declared_sort(&self) -> String {
        let sort = self.sort.unwrap_or(Sort::String);
        let as_text = if self.has_null { "String = \"\"," } else { "String," };
        match sort {
            _ if self.has_ambiguous => format!("{as_text} // For numbers, give --decimal-mark."),
            Sort::String => as_text.into(),
            _ if self.has_empty => {
                let zero = if sort == Sort::Bool { "false" } else { "0" };
                format!("{as_text} // Some cells are empty. With a default: {sort:?} = {zero}")
            }
            _ => format!("{sort:?},"),
        }
    }
}

impl Fact {
    /// The columns that can be declared, each with its name unless it has to go by position.
    fn declared(&self) -> Vec<(Option<String>, &Column)> {
        let loose: Vec<_> = self.columns.iter().map(|column| loosely(&column.heading)).collect();
        let mut declared = Vec::new();
        for (at, column) in self.columns.iter().enumerate() {
            let name = words(&column.heading).collect::<Vec<_>>().join("_").to_lowercase();
            let is_own =
                !loose[at].is_empty() && loose.iter().filter(|&l| *l == loose[at]).count() == 1;
            // A keyword may name a column.
            let name =
                [name.clone(), format!("_{name}")].into_iter().find(|n| is_name(&format!("{n}_")));
            let name = name.filter(|_| is_own);
            if !column.has_unreadable && (name.is_some() || at == declared.len()) {
                declared.push((name, column));
            }
        }
        declared
    }

    /// A query that returns all its rows.
    pub fn listing(&self, facts: &[Fact]) -> String {
        let variable = |(at, (name, _)): (usize, (Option<String>, _))| match name {
            Some(name) if is_name(&name) && facts.iter().all(|fact| fact.name != name) => name,
            Some(name) => name + "'",
            None => format!("x'{}", at + 1),
        };
        let variables: Vec<_> = self.declared().into_iter().enumerate().map(variable).collect();
        let row = format!("{}({})", self.name, variables.join(", "));
        format!("query all{} =\n  from once[{row}] .\n    {row}", self.name)
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let declared = self.declared();
        writeln!(f, "fact {}(", self.name)?;
        for column in &self.columns {
            match declared.iter().find(|(_, kept)| std::ptr::eq(*kept, column)) {
                Some((Some(name), _)) => writeln!(f, "  {name}: {}", column.declared_sort())?,
                Some((None, _)) => writeln!(f, "  {}", column.declared_sort())?,
                None => writeln!(f, "  // The column {:?} cannot be read.", column.heading)?,
            }
        }
        write!(f, ")")
    }
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}
