//! The checked tree: every name resolved, every term well sorted, all sugar gone.

mod database;
mod decimals;
mod item;
mod term;
mod vocabulary;

pub(crate) use self::database::{Cell, Counters, Database};
pub(crate) use self::decimals::Decimals;
pub(crate) use self::item::{Body, Condition, ConditionKind, Fresh, Modality, Pattern};
pub use self::item::{Item, ItemKind};
pub(crate) use self::item::{Items, Query, QueryKind};
pub(crate) use self::term::{Equation, Term, TermKind, Variable, nominal_number};
pub(crate) use self::vocabulary::{Operator, OperatorId, Role, SortId, Vocabulary};
use crate::{Conflict, Diagnostic, Source, check, order};

/// A `.qlang` file that has passed every check.
#[derive(Debug, Default)]
pub struct Model {
    pub(crate) vocabulary: Vocabulary,
    pub(crate) equations: Vec<Equation>,
    /// Which of the equations define `Decimal`.
    pub(crate) decimal_equations: std::ops::Range<usize>,
    pub(crate) items: Items,
    /// How much of [`limits::EXPANSION`](crate::limits::EXPANSION) is spent.
    pub(crate) expanded: usize,
    pub(crate) database: Database,
    pub(crate) counters: Counters,
    /// The counters as they would be with an empty database.
    pub(crate) bare_counters: Counters,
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

    /// Empties the database and forgets its counters, so that other data can take its place.
    pub fn clear_database(&mut self) {
        (self.database, self.counters) = (Database::default(), self.bare_counters.clone());
    }

    /// Adds to the database the inside of a `db` block, in which a line end may stand for a comma.
    pub fn add_facts(&mut self, source: &Source) -> Result<(), Vec<Diagnostic>> {
        check::facts(self, source)
    }

    /// Makes the values of a sort below `next` count as used. Ignores a sort that is not nominal.
    pub fn reserve_values(&mut self, sort: &str, next: u64) {
        let sort = self.vocabulary.sort_named(sort).filter(|&sort| self.vocabulary[sort].nominal);
        if let Some((sort, last)) = sort.zip(next.checked_sub(1)) {
            self.counters.note_use(sort, last, None);
        }
    }

    /// Checks, once all data is added, that no `next` would hand out a value that is in use.
    pub fn check_counters(&self) -> Result<(), Diagnostic> {
        self.counters.check_freshness(&self.vocabulary)
    }

    /// Adds to the [warnings](Self::warnings) each fact that is looked for, but is neither in the
    /// database nor made by an action.
    pub fn warn_of_unproducible_facts(&mut self) {
        self.warnings.extend(check::unproducible_facts(self));
    }

    /// The names of the sorts, operators and items that an expression can use.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let sorts = self.vocabulary.sorts().map(|(_, sort)| sort.name.as_str());
        let operators = self.vocabulary.operators().map(|(_, operator)| operator.name.as_str());
        let items = self.items().iter().map(Item::name);
        sorts.chain(operators).chain(items).filter(|name| crate::is_name(name))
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
                } else if let Some(slip) = crate::suggestion(name, names.iter().copied()) {
                    slip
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
