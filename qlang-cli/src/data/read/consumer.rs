//! What becomes of the tables that are read.

use qlang_compiler::Model;

use crate::data::Warnings;
use crate::data::row::Table;
use crate::problem::Problem;

/// Either loads tables into a model, or drafts a model from them.
pub trait Consumer {
    /// The fact that a table of this name holds, or else a sentence that may help.
    fn fact_for(&self, name: &str) -> Result<String, String>;

    /// The model that says what is wanted. Without one, everything is.
    fn model(&self) -> Option<&Model>;

    fn table(&mut self, fact: &str, table: Table) -> Result<(), Problem>;

    /// Takes the text of a `.facts` file.
    fn facts(&mut self, name: &str, text: String) -> Result<(), Problem>;

    fn counter(&mut self, sort: &str, next: u64);

    fn warnings(&mut self) -> &mut Warnings;

    /// Hears of something that makes no table. That is news only if everything is wanted.
    fn left_out(&mut self, _place: &str, _reason: &str) {}

    /// The number for the first of the `rows` of a JSON array. Numbers link nested arrays to their
    /// rows, so they must go on from one file to the next.
    fn first_row(&mut self, _file: &str, _array: &str, _rows: usize) -> usize {
        1
    }
}
