//! All that can be named in a module, its imports included.

mod kind;
mod literal;
mod operator;

pub(super) use kind::{Hole, Kind, LOOSEST_IN_PREFIX};
pub(super) use literal::{literal, natural};
pub(super) use operator::{Form, Namesakes, Operator, Role};

use crate::{Expr, Op, Signature, Sort};
use hashbrown::{HashMap, HashSet};
use std::sync::Arc;

#[derive(Debug)]
pub(in crate::maude) struct Vocabulary {
    pub signature: Arc<Signature>,
    pub sorts: HashMap<String, Sort>,
    /// By the number of the operator. Most of the engine's own have no entry.
    pub operators: Vec<Option<Operator>>,
    /// By name, and by the kinds of the arguments and the result.
    pub by_profile: HashMap<(String, Vec<Kind>), Op>,
    pub constants: HashSet<String>,
    /// The module's own variables, each with its place among them.
    pub variables: HashMap<String, (Sort, usize)>,
    /// The operator with the role `Variable`, for each sort and kind.
    pub variable_ops: HashMap<Sort, Op>,
    pub literals: Literals,
}

/// An operator of each module that brings literals, if that module is imported.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::maude) struct Literals {
    pub successor: Option<Op>,
    pub negate: Option<Op>,
    pub string_length: Option<Op>,
    pub quoted: Option<Op>,
}

impl Vocabulary {
    pub fn operator(&self, op: Op) -> Option<&Operator> {
        self.operators.get(op.index())?.as_ref()
    }

    pub fn all_operators(&self) -> impl Iterator<Item = &Operator> {
        self.operators.iter().flatten()
    }

    pub fn kind(&self, sort: Sort) -> Kind {
        Kind::of(self.signature.kind_of(sort))
    }

    pub fn kind_as_sort(&self, kind: Kind) -> Option<Sort> {
        let mut kinds = self.signature.sorts().map(|sort| self.signature.kind_of(sort));
        kinds.find(|&sort| Kind::of(sort) == kind)
    }

    /// Whether a constant of this name is declared.
    pub fn has_constant(&self, name: &str) -> bool {
        self.constants.contains(name)
    }

    /// The result sort of an operator's first declaration, once the signature is complete.
    pub fn declared_range(&self, operator: &Operator) -> Option<Sort> {
        self.signature.get_decl(operator.op).map(|decl| decl.ranks()[0].range)
    }

    /// The ground term that stands for a variable.
    pub fn stand_in(&self, name: &str, sort: Sort) -> Expr {
        Expr::app(self.variable_ops[&sort], [Expr::string(name)])
    }
}
