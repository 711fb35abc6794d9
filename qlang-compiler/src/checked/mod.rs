//! The checked tree: every name resolved, every term well sorted, all sugar gone.

mod database;
mod decimals;
mod identity;
mod item;
mod library;
mod optional;
mod pattern;
mod target;
mod term;
mod vocabulary;
mod walk;

use rewrite_core::Span;

pub use self::database::Database;
pub(crate) use self::database::{Cell, Cells, Counters};
pub(crate) use self::decimals::Decimals;
pub(crate) use self::identity::Identity;
pub(crate) use self::item::{Body, Condition, ConditionKind};
pub use self::item::{Item, ItemKind};
pub(crate) use self::item::{Items, Query, QueryKind};
pub(crate) use self::pattern::{Fresh, Modality, Pattern, PatternKind, Range, Values};
pub(crate) use self::target::Target;
pub(crate) use self::term::{Aggregate, Author, Equation, Fold, Start, Term, TermKind};
pub(crate) use self::term::{Variable, nominal_number};
pub(crate) use self::vocabulary::{Operator, OperatorId, Role, SortId, Vocabulary};
pub(crate) use self::walk::Node;
use crate::Diagnostic;

/// All that a model says, except its data.
#[derive(Clone, Debug, Default)]
pub struct Definitions {
    pub vocabulary: Vocabulary,
    pub equations: Vec<Equation>,
    pub items: Items,
    /// How much of [`limits::EXPANSION`](crate::limits::EXPANSION) is spent.
    pub expanded: usize,
    /// The nominal values that items and equations name, which must never be drawn as fresh.
    pub counters: Counters,
    /// What `counters` was before an expression was added. A `setup` draws from these, so that an
    /// expression can name what it has drawn.
    pub counters_of_files: Option<Counters>,
    pub warnings: Vec<Diagnostic>,
    /// The kinds of warning that comments allow, each in one declaration.
    pub allowed: Vec<(String, Span)>,
}

impl Definitions {
    pub fn items(&self) -> &[Item] {
        self.items.all()
    }

    pub fn allows(&self, kind: &str, at: Span) -> bool {
        self.allowed
            .iter()
            .any(|(word, it)| word == kind && it.start <= at.start && at.end <= it.end)
    }

    /// The counters that a process starts with on this database.
    pub fn counters_for(&self, database: &Database) -> Counters {
        let mut counters = self.counters.clone();
        counters.merge(&database.counters);
        counters
    }

    /// The counters that a `setup` starts with on this database.
    pub fn counters_for_setup(&self, database: &Database) -> Counters {
        let mut counters = self.counters_of_files.as_ref().unwrap_or(&self.counters).clone();
        counters.merge(&database.counters);
        counters
    }
}
