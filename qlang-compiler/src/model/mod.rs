//! The checked tree: every name resolved, every term well sorted, all sugar gone.

mod database;
mod item;
mod term;
mod vocabulary;

pub(crate) use self::database::{Cell, Counters, Database};
pub(crate) use self::item::{Body, Condition, ConditionKind, Fresh, Modality, Pattern};
pub use self::item::{Item, ItemKind};
pub(crate) use self::item::{Items, Query, QueryKind};
pub(crate) use self::term::{Equation, Term, TermKind, Variable};
pub(crate) use self::vocabulary::{Operator, OperatorId, Role, SortId, Vocabulary};
use crate::{Conflict, Diagnostic, Source, check, order};

/// A `.qlang` file that has passed every check.
#[derive(Debug, Default)]
pub struct Model {
    pub(crate) vocabulary: Vocabulary,
    pub(crate) equations: Vec<Equation>,
    pub(crate) items: Items,
    /// How much of [`limits::EXPANSION`](crate::limits::EXPANSION) is spent.
    pub(crate) expanded: usize,
    pub(crate) database: Database,
    pub(crate) counters: Counters,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Model {
    /// Parses and checks a file. The errors come in the order of the source.
    pub fn check(source: &Source) -> Result<Self, Vec<Diagnostic>> {
        check::file(source)
    }

    /// Checks a text as a condition, a query or an action, whichever it is, over this model's
    /// declarations. The item does not become part of the process.
    pub fn check_expression(&mut self, source: &Source) -> Result<Item, Diagnostic> {
        check::expression(self, source)
    }

    /// The items, in the order of the source.
    pub fn items(&self) -> &[Item] {
        self.items.all()
    }

    /// The item with this name, or an error that lists the names there are.
    pub fn item(&self, name: &str) -> Result<&Item, Diagnostic> {
        self.items.named(name).map(|(_, item)| item).ok_or_else(|| {
            let names: Vec<_> = self.items().iter().map(Item::name).collect();
            Diagnostic::without_span(format!("there is no item `{name}`")).with_hint(
                if names.is_empty() {
                    "the file has no items".into()
                } else {
                    format!("the items are {}", names.join(", "))
                },
            )
        })
    }

    /// Why an item of this model may have several results.
    ///
    /// `None` means that it is deterministic: on every database it has one result, up to a renaming
    /// of the fresh values. The test is cautious, so an item with a conflict may still be so.
    pub fn conflict(&self, item: &Item) -> Option<Conflict> {
        order::first_conflict(item, &self.vocabulary)
    }

    /// What is probably a mistake, though the model can run.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
