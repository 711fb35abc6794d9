//! What can be said of a model without running it.

use qlang_compiler::Program;

use crate::diagnostic::{Diagnostic, Location};
use crate::error::Error;
use crate::item::Item;
use crate::model::Model;
use crate::stack::on_large_stack;

/// What [`Model::check`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckReport {
    /// Every item, in the order of the source.
    pub items: Vec<CheckedItem>,
    /// The warnings beyond those that the model [came with](Model::warnings): of each fact that a
    /// pattern looks for, but that is not in the database and that no action adds.
    pub warnings: Vec<Diagnostic>,
}

/// An item, and whether it is deterministic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckedItem {
    /// The item.
    pub item: Item,
    /// Why it may have several results. Without a conflict it has one result on every database, up
    /// to a renaming of the fresh values.
    pub conflict: Option<Conflict>,
}

/// Why the order of a loop may matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conflict {
    /// The cause in words.
    pub reason: String,
    /// The one or two facts in the item's patterns that are to blame.
    pub facts: Vec<Location>,
}

impl Model {
    /// Looks for slips in the model and its database, and tells which items are deterministic.
    ///
    /// # Errors
    /// If the model declares more sorts or operators than the engine takes.
    pub fn check(&self) -> Result<CheckReport, Error> {
        on_large_stack(|| {
            let (mut checked, sources) = (self.checked().clone(), self.sources());
            let known = checked.warnings().len();
            checked.warn_of_unproducible_facts();
            let warnings = Diagnostic::all(&checked.warnings()[known..], &sources);
            if let Err(error) = Program::process(&checked) {
                return Err(self.compiler_error(error).after(warnings));
            }
            let describe = |conflict: qlang_compiler::Conflict| Conflict {
                reason: conflict.reason(&sources),
                facts: conflict.facts().iter().map(|&fact| Location::of(fact, &sources)).collect(),
            };
            let judge = |item: Item| CheckedItem {
                conflict: checked.conflict(item.checked()).map(describe),
                item,
            };
            Ok(CheckReport { items: self.items().map(judge).collect(), warnings })
        })
    }
}
