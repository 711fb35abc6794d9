//! The data that a model starts from.

use std::fmt;
use std::sync::Arc;

use qlang_compiler::Sources;

use crate::diagnostic::Diagnostic;
use crate::facts::Columns;
use crate::stack::Nested;

/// Facts and counters that were read for one [`Model`](crate::Model), apart from its declarations.
///
/// A clone is cheap. To see the facts, use [`Model::state`](crate::Model::state).
#[derive(Clone)]
pub struct Database(Arc<Contents>);

/// Stands for one database, without keeping its facts in memory.
#[derive(Clone, Debug)]
pub struct DatabaseId(Arc<()>);

struct Contents {
    id: DatabaseId,
    checked: Nested<qlang_compiler::Database>,
    /// Those of the model that it was read for, which their address identifies.
    columns: Arc<Columns>,
    /// The model's texts, and the `.facts` files that errors in its entries would point into.
    sources: Sources,
    warnings: Vec<Diagnostic>,
}

impl Database {
    /// What was guessed or left out when it was read.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// Takes the database that was loaded into `model`.
    pub(crate) fn of(
        model: &qlang_compiler::Model,
        columns: &Arc<Columns>,
        sources: Sources,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        let (id, checked) = (DatabaseId(Arc::new(())), Nested::new(model.database().clone()));
        Self(Arc::new(Contents { id, checked, columns: columns.clone(), sources, warnings }))
    }

    pub(crate) fn id(&self) -> &DatabaseId {
        &self.0.id
    }

    pub(crate) fn checked(&self) -> &qlang_compiler::Database {
        &self.0.checked
    }

    pub(crate) fn columns(&self) -> &Arc<Columns> {
        &self.0.columns
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.0.sources
    }
}

impl PartialEq for DatabaseId {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Database").field("warnings", &self.warnings()).finish_non_exhaustive()
    }
}
