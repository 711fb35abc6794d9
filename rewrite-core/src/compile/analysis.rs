//! What the instances of a pattern can look like, given that identities may vanish from it.

use super::dag::{Dag, Form, Node};
use crate::signature::Builtin;
use crate::store::{Id, Store, Theory};
use crate::{Op, Sort};

/// Deeper than this, an analysis assumes the worst.
const MAX_DEPTH: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Analysis<'a> {
    pub dag: &'a Dag,
    pub store: &'a Store,
}

/// Besides exactly one argument of an associative operator, whether a pattern can also stand for
/// none, or for several.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Width {
    pub none: bool,
    pub many: bool,
}

impl Width {
    const ONE: Width = Width { none: false, many: false };
    const ANY: Width = Width { none: true, many: true };

    fn or(self, other: Width) -> Width {
        Width { none: self.none || other.none, many: self.many || other.many }
    }
}

impl Analysis<'_> {
    pub fn width(self, node: Node, op: Op) -> Width {
        self.width_at(node, op, 0)
    }

    /// Whether the pattern always stands for exactly one argument of `op`.
    pub fn is_element(self, node: Node, op: Op) -> bool {
        self.width(node, op) == Width::ONE
    }

    /// The operator at the top of every instance, if there is one.
    pub fn rigid_op(self, node: Node) -> Option<Op> {
        match *self.dag.form(node) {
            Form::Literal(literal) => Some(self.store.op(literal)),
            Form::App(op, _) if !self.builds_numbers(op) && self.survivors(node).is_empty() => {
                Some(op)
            }
            _ => None,
        }
    }

    /// The arguments that an application can collapse to, because all its others can be the
    /// identity.
    pub fn survivors(self, node: Node) -> Vec<Node> {
        self.survivors_at(node, 0)
    }

    /// Whether the operator's patterns match numbers: `s(n)` the positive, `-n` the negative.
    pub fn builds_numbers(self, op: Op) -> bool {
        matches!(
            self.store.signature().decl(op).builtin,
            Some(Builtin::Successor | Builtin::Negate)
        )
    }

    /// Whether a variable can take any part of a well-sorted list or multiset, even none.
    pub fn takes_any_part(self, node: Node, op: Op) -> bool {
        let signature = self.store.signature();
        let closed = |sort| {
            let mut ranks = signature.decl(op).ranks.iter();
            ranks.any(|rank| rank.domain == [sort, sort] && !signature.is_kind(rank.range))
        };
        match *self.dag.form(node) {
            Form::Extension(..) => true,
            Form::Var(_, sort) => {
                self.width(node, op).none
                    && (signature.is_kind(sort) || (signature.is_top(sort) && closed(sort)))
            }
            _ => false,
        }
    }

    /// The sorts of the elements that a multiset of sort `sort` can hold, unless all qualify.
    pub fn element_sorts(self, op: Op, sort: Sort) -> Option<Vec<Sort>> {
        let signature = self.store.signature();
        let all = signature.members(sort);
        let fits = |&element: &Sort| {
            let with = |&other: &Sort| signature.least_sort(op, [element, other].into_iter());
            all.iter().map(with).chain([element]).any(|whole| signature.leq(whole, sort))
        };
        Some(all.iter().copied().filter(fits).collect::<Vec<_>>()).filter(|some| some != all)
    }

    /// Whether it is certain that no term matches both patterns.
    pub fn disjoint(self, a: Node, b: Node) -> bool {
        self.disjoint_at(a, b, 0)
    }

    fn disjoint_at(self, a: Node, b: Node, depth: u32) -> bool {
        if a == b || depth > MAX_DEPTH || self.dag.is_variable(a) || self.dag.is_variable(b) {
            return false;
        }
        let list = |node| self.dag.op(node).filter(|&op| self.store.theory(op) == Theory::List);
        if let Some(op) = list(a).or(list(b)) {
            return self.lists_disjoint(op, [a, b], depth);
        }
        match (self.dag.form(a), self.dag.form(b)) {
            (Form::Literal(_), Form::Literal(_)) => true,
            (Form::App(f, left), Form::App(g, right)) if f == g => {
                let mut pairs = left.iter().zip(right);
                self.store.theory(*f) == Theory::Free
                    && pairs.any(|(&a, &b)| self.disjoint_at(a, b, depth + 1))
            }
            _ => self.rigid_op(a).zip(self.rigid_op(b)).is_some_and(|(f, g)| f != g),
        }
    }

    /// Compares two list patterns from their last elements, since the patterns of stacks differ at
    /// the top.
    fn lists_disjoint(self, op: Op, lists: [Node; 2], depth: u32) -> bool {
        let [mut left, mut right] = [&lists[0], &lists[1]].map(|list| match self.dag.op(*list) {
            top if top == Some(op) => self.dag.args(*list),
            _ if self.dag.value(*list) == Some(self.store.empty(op)) => &[],
            _ => std::slice::from_ref(list),
        });
        while let (Some(&a), Some(&b)) = (left.split_off_last(), right.split_off_last()) {
            if !self.is_element(a, op) || !self.is_element(b, op) {
                return false;
            }
            if self.disjoint_at(a, b, depth + 1) {
                return true;
            }
            if left.is_empty() != right.is_empty() {
                return left.iter().chain(right).any(|&node| !self.width(node, op).none);
            }
        }
        let is_empty = |list: &Node| self.dag.value(*list) == Some(self.store.empty(op));
        lists.iter().any(is_empty) && lists.iter().any(|&list| !self.width(list, op).none)
    }

    fn width_at(self, node: Node, op: Op, depth: u32) -> Width {
        let (signature, empty) = (self.store.signature(), self.store.empty(op));
        match *self.dag.form(node) {
            _ if depth > MAX_DEPTH => Width::ANY,
            Form::Extension(..) => Width::ANY,
            Form::Literal(literal) => Width { none: literal == empty, many: false },
            Form::Var(_, sort) => {
                let mut ranges = signature.decl(op).ranks.iter().map(|rank| rank.range);
                Width {
                    none: self.store.has_sort(empty, sort),
                    many: signature.is_kind(sort) || ranges.any(|range| signature.leq(range, sort)),
                }
            }
            Form::App(inner, _) => {
                let empty_op = self.store.op(empty);
                let is_number = self.builds_numbers(inner) && empty_op == Op::INT_LITERAL;
                let mut width = Width { none: empty_op == inner || is_number, many: inner == op };
                let survivors = self.survivors_at(node, depth + 1);
                if survivors.len() > 1 {
                    let identity = self.store.empty(inner);
                    width = width
                        .or(Width { none: identity == empty, many: self.store.op(identity) == op });
                }
                let widths = survivors.iter().map(|&arg| self.width_at(arg, op, depth + 1));
                widths.fold(width, Width::or)
            }
        }
    }

    fn survivors_at(self, node: Node, depth: u32) -> Vec<Node> {
        let Form::App(op, args) = self.dag.form(node) else { return Vec::new() };
        if self.store.empty(*op) == Id::NONE {
            return Vec::new();
        }
        let mut solid = args.iter().filter(|&&arg| !self.width_at(arg, *op, depth).none);
        match (solid.next(), solid.next()) {
            (None, _) => args.clone(),
            (Some(&only), None) => vec![only],
            _ => Vec::new(),
        }
    }
}
