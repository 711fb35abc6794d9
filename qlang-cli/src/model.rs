//! A checked model, and the database that it starts from.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use qlang_compiler::{Item, ItemKind, Program, Sources};

use crate::database::Database;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::facts::{Columns, Reader};
use crate::stack::{Nested, on_large_stack};

/// A model that has passed every check, with the [`Database`] that it starts from.
///
/// A model never changes, and a clone is cheap. So is [`with_database`](Self::with_database), by
/// which one model serves many databases.
#[derive(Clone)]
pub struct Model {
    checked: Arc<Nested<qlang_compiler::Model>>,
    declarations: Arc<Declarations>,
    database: Database,
}

/// What stays the same when a model gets another database.
#[derive(Clone)]
struct Declarations {
    sources: Sources,
    files: Vec<PathBuf>,
    columns: Arc<Columns>,
    warnings: Vec<Diagnostic>,
}

impl Model {
    /// What is probably a mistake, though the model can run.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.declarations.warnings
    }

    /// The database that it starts from: at first, that of its `db` blocks.
    pub fn database(&self) -> &Database {
        &self.database
    }

    /// The same model, starting from another database.
    ///
    /// # Errors
    /// If the database was read for another model, even one loaded from the same file.
    pub fn with_database(&self, database: &Database) -> Result<Self, Error> {
        on_large_stack(|| {
            if !Arc::ptr_eq(database.columns(), self.columns()) {
                let hint = "read the data with this model, or with a clone of it";
                return Err(Error::usage("this database belongs to another model", hint));
            }
            let mut model = Self { database: database.clone(), ..self.clone() };
            let mut checked = self.checked().clone();
            let set = checked.set_database(database.checked().clone());
            set.map_err(|error| Error::data(error, &model.sources()))?;
            model.checked = Arc::new(Nested::new(checked));
            Ok(model)
        })
    }

    /// The names of the sorts, facts, functions and items that an expression can use.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.checked.names()
    }

    /// The files that it was read from: those that it imports, and last its own.
    pub fn files(&self) -> &[PathBuf] {
        &self.declarations.files
    }

    pub(crate) fn new(
        checked: qlang_compiler::Model,
        sources: Sources,
        files: Vec<PathBuf>,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        let columns = |fact: &str| Some((fact.into(), checked.columns(fact)?));
        let columns = Arc::new(checked.facts().filter_map(columns).collect());
        Self {
            database: Database::of(&checked, &columns, sources.clone(), Vec::new()),
            declarations: Arc::new(Declarations { sources, files, columns, warnings }),
            checked: Arc::new(Nested::new(checked)),
        }
    }

    /// The same model after it has checked an expression, whose text is now among the `sources`.
    pub(crate) fn extended(&self, checked: qlang_compiler::Model, sources: Sources) -> Self {
        Self {
            checked: Arc::new(Nested::new(checked)),
            declarations: Arc::new(Declarations {
                sources,
                ..Declarations::clone(&self.declarations)
            }),
            database: self.database.clone(),
        }
    }

    pub(crate) fn checked(&self) -> &qlang_compiler::Model {
        &self.checked
    }

    pub(crate) fn items_of(&self, kind: ItemKind) -> impl Iterator<Item = &Item> {
        self.checked.items().iter().filter(move |item| item.kind() == kind)
    }

    pub(crate) fn columns(&self) -> &Arc<Columns> {
        &self.declarations.columns
    }

    /// The texts of the declarations alone.
    pub(crate) fn own_sources(&self) -> &Sources {
        &self.declarations.sources
    }

    /// Every text that an error can point into.
    pub(crate) fn sources(&self) -> Sources {
        let mut sources = self.own_sources().clone();
        sources.merge(self.database.sources());
        sources
    }

    pub(crate) fn reader<'a>(&'a self, program: &'a Program) -> Reader<'a> {
        Reader { program, columns: self.columns() }
    }

    pub(crate) fn compiler_error(&self, error: qlang_compiler::Diagnostic) -> Error {
        Error::model(error, &self.sources())
    }

    pub(crate) fn engine_error(&self, error: &rewrite_core::Error) -> Error {
        Error::engine(error, &self.sources())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items: Vec<_> = self.checked.items().iter().map(Item::name).collect();
        f.debug_struct("Model").field("items", &items).finish_non_exhaustive()
    }
}
