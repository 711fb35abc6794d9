//! A checked model: its definitions, and the data that it starts from.

use std::sync::Arc;

use crate::checked::{Database, Definitions, Item};
use crate::table::{self, Column, DecimalMark, Loader, Product};
use crate::{
    Conflict, Diagnostic, Source, check, determinism, imports, is_name, schemas, suggestion,
};

/// A `.qlang` file that has passed every check.
///
/// A clone shares the definitions and the facts, so it is cheap. To run one model on other data,
/// [clear](Self::clear_database) the database of a clone and load that.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) definitions: Arc<Definitions>,
    database: Database,
}

impl Model {
    /// Parses and checks a file. The errors come in the order of the source.
    pub fn check(source: &Source) -> Result<Self, Vec<Diagnostic>> {
        if let Some((_, at)) = imports(source).map_err(|error| vec![error])?.first() {
            let error = Diagnostic::error(*at, "this text was read alone, so it cannot import");
            return Err(vec![error.with_hint("read the model from its file")]);
        }
        Self::check_files(&[source], &[])
    }

    /// Checks the declarations of several files together: a file and all that it [`imports`], which
    /// are the caller's to read.
    ///
    /// Each of the `settings` is a text such as `N=5`, which replaces the value of a `const`.
    pub fn check_files(files: &[&Source], settings: &[&Source]) -> Result<Self, Vec<Diagnostic>> {
        let (definitions, database) = check::files(files, settings)?;
        Ok(Self { definitions: Arc::new(definitions), database })
    }

    /// Checks a text as a condition, a query, an action or a value, whichever it is, over this model's
    /// declarations. The item does not become part of the process.
    pub fn check_expression(&mut self, source: &Source) -> Result<Item, Diagnostic> {
        check::expression(Arc::make_mut(&mut self.definitions), &self.database, source)
    }

    /// The facts and counters that it starts from.
    pub fn database(&self) -> &Database {
        &self.database
    }

    /// Starts from other data, which must have been loaded into this model or a clone of it.
    pub fn set_database(&mut self, database: Database) -> Result<(), Diagnostic> {
        if !database.belongs_to(&self.definitions.vocabulary) {
            return Err(Diagnostic::without_span("this database belongs to another model")
                .with_hint("load the data into this model, or into a clone of it"));
        }
        check::counters(&self.definitions, &database)?;
        self.database = database;
        Ok(())
    }

    /// Empties the database and forgets its counters, so that other data can take its place.
    /// The `setup` does not run on that.
    pub fn clear_database(&mut self) {
        self.database = Database::default();
    }

    /// Adds to the database the inside of a `db` block, in which a line end may stand for a comma.
    pub fn add_facts(&mut self, source: &Source) -> Result<(), Vec<Diagnostic>> {
        check::facts(&self.definitions, &mut self.database, source)
    }

    /// A way to add rows to the database, if there is a fact of this name.
    pub fn loader(&mut self, fact: &str, mark: DecimalMark) -> Option<Loader<'_>> {
        let fact = table::fact_named(&self.definitions.vocabulary, fact)?;
        Some(Loader::new(&self.definitions, &mut self.database, fact, mark))
    }

    /// Makes the values of a sort below `next` count as used. Ignores a sort that is not nominal.
    pub fn reserve_values(&mut self, sort: &str, next: u64) {
        let vocabulary = &self.definitions.vocabulary;
        let sort = vocabulary.sort_named(sort).filter(|&sort| vocabulary[sort].nominal);
        if let Some((sort, last)) = sort.zip(next.checked_sub(1)) {
            self.database.open(vocabulary).1.note_use(sort, last, None);
        }
    }

    /// Checks, once all data is added, that no `next` would hand out a value that is in use.
    pub fn check_counters(&self) -> Result<(), Diagnostic> {
        check::counters(&self.definitions, &self.database)
    }

    /// Adds to the [warnings](Self::warnings) each fact that is looked for, but is neither in the
    /// database nor made by an action.
    pub fn warn_of_unproducible_facts(&mut self) {
        let warnings = check::unproducible_facts(&self.definitions, &self.database.facts);
        Arc::make_mut(&mut self.definitions).warnings.extend(warnings);
    }

    /// The names of the sorts, operators and items that an expression can use.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let vocabulary = &self.definitions.vocabulary;
        let sorts = vocabulary.sorts().map(|(_, sort)| sort.name.as_str());
        let operators = vocabulary.operators().map(|(_, operator)| operator.name.as_str());
        let items = self.items().iter().map(Item::name);
        sorts.chain(operators).chain(items).filter(|name| is_name(name))
    }

    /// The names of the constructors of facts, in the order of the source.
    pub fn facts(&self) -> impl Iterator<Item = &str> {
        let vocabulary = &self.definitions.vocabulary;
        let facts = vocabulary.operators().filter(|(id, _)| table::is_fact(vocabulary, *id));
        facts.map(|(_, operator)| operator.name.as_str()).filter(|name| is_name(name))
    }

    /// The columns of a fact, if there is one of this name.
    pub fn columns(&self, fact: &str) -> Option<Vec<Column>> {
        let vocabulary = &self.definitions.vocabulary;
        Some(table::columns(vocabulary, table::fact_named(vocabulary, fact)?))
    }

    /// The places at which an item of this model adds facts, and where their values come from.
    pub fn products(&self, item: &Item) -> Vec<Product> {
        table::products(item, &self.definitions.vocabulary)
    }

    /// The items, in the order of the source.
    pub fn items(&self) -> &[Item] {
        self.definitions.items()
    }

    /// The item with this name, or an error that lists the names there are.
    pub fn item(&self, name: &str) -> Result<&Item, Diagnostic> {
        self.definitions.items.named(name).map(|(_, item)| item).ok_or_else(|| {
            let names: Vec<_> = self.items().iter().map(Item::name).collect();
            Diagnostic::without_span(format!("there is no item `{name}`")).with_hint(
                if names.is_empty() {
                    "the file has no items".into()
                } else if let Some(slip) = suggestion(name, names.iter().copied()) {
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
        let vocabulary = &self.definitions.vocabulary;
        let body = schemas::lowered(item, vocabulary);
        determinism::first_conflict(&body, item.parameters.len(), vocabulary)
    }

    /// Whether a comment such as `// allow: idle`, in or above an item, silences this kind of warning.
    pub fn allows(&self, kind: &str, item: &Item) -> bool {
        self.definitions.allows(kind, item.span)
    }

    /// What is probably a mistake, though the model can run.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.definitions.warnings
    }
}
