//! Storing what an action did.

use std::fmt;

use crate::data::{Dialect, Input, LockedFile};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::evaluation::Change;
use crate::model::Model;
use crate::stack::on_large_stack;

/// A `.facts` file or an SQLite database that is locked against other writers, from before it is
/// read until a change is stored. Dropping it leaves the file as it was.
///
/// ```
/// use qlang::{Dialect, EvalOptions, Input, Model, Transaction};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("stock.facts");
/// std::fs::write(&path, "Stock(3)")?;
/// let model = Model::parse("shop", "fact Stock(Nat) action sell = from take[Stock(s(n))] . Stock(n)")?;
///
/// let transaction = Transaction::begin(&model, &Input::new(&path), Dialect::default())?;
/// if let Some(change) = transaction.model().item("sell")?.apply(&EvalOptions::new())? {
///     transaction.commit(&change)?;
/// }
/// assert!(std::fs::read_to_string(&path)?.contains("Stock(2)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Transaction {
    model: Model,
    file: LockedFile,
}

impl Transaction {
    /// Waits for other writers, and reads the file as a database for `model`.
    ///
    /// # Errors
    /// If the file cannot be read, or has a form that cannot be changed without loss, such as CSV.
    pub fn begin(model: &Model, input: &Input, dialect: Dialect) -> Result<Self, Error> {
        let (database, file) = model.import(dialect, |import| LockedFile::open(input, import))?;
        Ok(Self { model: model.with_database(&database)?, file })
    }

    /// The model, starting from the database in the file.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Stores a change, whole or not at all, and returns warnings of what it had to guess.
    ///
    /// # Errors
    /// If the change was not made by an item of [`model`](Self::model), or if the file would not
    /// read back as the action left the database.
    pub fn commit(self, change: &Change) -> Result<Vec<Diagnostic>, Error> {
        let Self { model, file } = self;
        if change.database != *model.database().id() {
            let hint = "take the action from the transaction's own model";
            return Err(Error::usage("this change was made to another database", hint));
        }
        on_large_stack(|| {
            let facts = [change.removed(), change.added()];
            let warnings = file.commit(facts, &change.products, change.state(), model.checked());
            Ok(warnings.map_err(Error::write)?.into_diagnostics())
        })
    }
}

impl fmt::Debug for Transaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transaction").field("model", &self.model).finish_non_exhaustive()
    }
}
