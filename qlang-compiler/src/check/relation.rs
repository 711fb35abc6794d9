//! An expression of relational algebra, with the sorts of its columns.

use std::rc::Rc;

use rewrite_core::Span;

use crate::checked::{OperatorId, SortId, Term};

pub struct Relation {
    pub operation: Operation,
    pub columns: Vec<Column>,
    pub span: Span,
    /// How deeply it nests, with the views that it builds on.
    pub depth: u32,
}

pub enum Operation {
    Stored(OperatorId),
    /// The variables of the test are the columns.
    Select(Rc<Relation>, Term),
    Project(Rc<Relation>, Vec<usize>),
    Product(Rc<Relation>, Rc<Relation>),
    Union(Rc<Relation>, Rc<Relation>),
    Difference(Rc<Relation>, Rc<Relation>),
}

#[derive(Clone)]
pub struct Column {
    pub name: Option<String>,
    pub sort: SortId,
}
