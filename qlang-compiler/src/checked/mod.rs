//! The checked tree: every name resolved, every term well sorted, all sugar gone.

mod database;
mod decimals;
mod identity;
mod item;
mod term;
mod vocabulary;

pub use self::database::Database;
pub(crate) use self::database::{Cell, Cells, Counters};
pub(crate) use self::decimals::Decimals;
pub(crate) use self::identity::Identity;
pub(crate) use self::item::{Body, Condition, ConditionKind, Fresh, Modality, Pattern};
pub use self::item::{Item, ItemKind};
pub(crate) use self::item::{Items, Query, QueryKind};
pub(crate) use self::term::{Equation, Term, TermKind, Variable, nominal_number};
pub(crate) use self::vocabulary::{Operator, OperatorId, Role, SortId, Vocabulary};
use crate::Diagnostic;

/// All that a model says, except its data.
#[derive(Clone, Debug, Default)]
pub struct Definitions {
    pub vocabulary: Vocabulary,
    pub equations: Vec<Equation>,
    /// Which of the equations define `Decimal`.
    pub decimal_equations: std::ops::Range<usize>,
    pub items: Items,
    /// How much of [`limits::EXPANSION`](crate::limits::EXPANSION) is spent.
    pub expanded: usize,
    /// The nominal values that items and equations name, which must never be drawn as fresh.
    pub counters: Counters,
    pub warnings: Vec<Diagnostic>,
}

impl Definitions {
    pub fn items(&self) -> &[Item] {
        self.items.all()
    }

    /// The counters that a process starts with on this database.
    pub fn counters_for(&self, database: &Database) -> Counters {
        let mut counters = self.counters.clone();
        counters.merge(&database.counters);
        counters
    }
}
