//! What becomes of the tables that are read.

use qlang_compiler::Model;

use crate::data::Warnings;
use crate::data::row::Table;
use crate::problem::Problem;

/// Takes the tables of a file: to load them into a model, or for `init` to infer a model from them.
pub trait Consumer {
    /// The fact that a table of this name holds. If there is none, a sentence for the hint, such as
    /// "did you mean `Order`?"
    fn fact_for(&self, name: &str) -> Result<String, String>;

    /// The model that says what is wanted. Without one, everything is.
    fn model(&self) -> Option<&Model>;

    fn table(&mut self, fact: &str, table: Table) -> Result<(), Problem>;

    /// Takes the text of a `.facts` file.
    fn facts(&mut self, name: &str, text: String) -> Result<(), Problem>;

    fn counter(&mut self, sort: &str, next: u64);

    fn warnings(&mut self) -> &mut Warnings;

    /// Is told of a part of a file that makes no table, such as a chart. Only `init` warns of that,
    /// since a load reads just what its model asks for.
    fn left_out(&mut self, _place: &str, _reason: &str) {}

    /// The `json_row` of the first of the `rows` of a JSON array. Nested rows refer to their
    /// parents by these numbers, so the numbering goes on from one file to the next.
    fn first_row(&mut self, _file: &str, _array: &str, _rows: usize) -> usize {
        1
    }
}
