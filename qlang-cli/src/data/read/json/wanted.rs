//! Which nested objects and arrays a model asks for. The others are not even opened.

use qlang_compiler::{Column, Model};

use crate::data::names::{loosely, unnamed_number};
use crate::data::read::Consumer;

/// The columns that tie the items of a nested array to the row that holds it.
pub const ROW: &str = "json_row";
pub const PARENT: &str = "json_parent";
pub const POSITION: &str = "json_position";

/// The nested objects that are worth opening.
pub enum Wanted {
    All,
    /// Those on the way to these loosely spelt paths.
    Paths(Vec<String>),
}

impl Wanted {
    pub fn leads_through(&self, path: &str) -> bool {
        let Self::Paths(paths) = self else { return true };
        let loose = loosely(path);
        paths.iter().any(|wanted| wanted.starts_with(&loose))
    }
}

/// The paths to the columns of a fact, and to the arrays of the facts that are nested in it.
pub fn wanted_by(fact: &str, consumer: &dyn Consumer) -> Wanted {
    let Some(model) = consumer.model() else { return Wanted::All };
    let names: Vec<_> = model.columns(fact).into_iter().flatten().map(|it| it.name).collect();
    // The name `unnamed_1` does not tell which path leads to its column, so every object is opened.
    if names.iter().flatten().any(|name| unnamed_number(name).is_some()) {
        return Wanted::All;
    }
    let columns = names.iter().flatten().map(|name| loosely(name));
    Wanted::Paths(columns.chain(nested_facts(fact, consumer)).collect())
}

/// The rest of the name of each nested fact that starts with `outer`, loosely spelt: `stops` for
/// `TripStops` and `Trip`.
pub fn nested_facts(outer: &str, consumer: &dyn Consumer) -> Vec<String> {
    let (facts, outer) =
        (consumer.model().into_iter().flat_map(|model| model.facts()), loosely(outer));
    let rest = |fact| {
        Some(loosely(fact).strip_prefix(&outer).filter(|_| is_nested(fact, consumer))?.into())
    };
    facts.filter_map(rest).collect()
}

/// Whether a fact takes its rows from a nested array, which it says by having a column
/// `json_parent`. The name `TripStops` alone is not enough: such a fact may get its rows from
/// another file.
pub fn is_nested(fact: &str, consumer: &dyn Consumer) -> bool {
    let columns = |model: &Model| model.columns(fact).unwrap_or_default();
    consumer.model().is_none_or(|model| declares(&columns(model), PARENT))
}

pub fn declares(columns: &[Column], name: &str) -> bool {
    columns.iter().any(|column| column.name.as_deref() == Some(name))
}
