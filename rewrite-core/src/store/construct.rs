//! Makes new terms, canonical modulo their axioms and with their least sorts.

use super::id::Shape;
use super::{Head, Id, Store, Theory};
use crate::{Expr, ExprKind, Op, Sort};

impl Store {
    /// Applies any operator, modulo its axioms and without its equations.
    pub fn apply(&mut self, op: Op, args: &[Id]) -> Id {
        match self.theory(op) {
            Theory::Free => self.make(op, args),
            Theory::Bag if args.len() > 2 => self.union_all(op, args.iter().map(|&arg| (arg, 1))),
            _ => args.iter().fold(self.empty(op), |left, &right| self.combine(op, left, right)),
        }
    }

    /// Applies an operator that has an axiom to two terms. Either may be [`Id::NONE`].
    #[inline]
    pub fn combine(&mut self, op: Op, left: Id, right: Id) -> Id {
        if self.is_empty(op, left) {
            return right;
        }
        if self.is_empty(op, right) {
            return left;
        }
        match self.theory(op) {
            Theory::List => self.concat(op, left, right),
            Theory::Bag => self.union(op, left, right),
            _ if self.ops[op.index()].comm => {
                let mut pair = [self.intern(left), self.intern(right)];
                pair.sort_by(|&a, &b| self.compare(a, b));
                self.make(op, &pair)
            }
            _ => self.make(op, &[left, right]),
        }
    }

    /// A node with exactly these arguments.
    pub fn make(&mut self, op: Op, args: &[Id]) -> Id {
        let sort = self.least_sort(op, args.iter().map(|&arg| self.sort(arg)));
        let head = self.new_head(Shape::Args, op, sort, args.len());
        if args.is_empty() { Id(head.0) } else { self.allocate(head, args.iter().copied()) }
    }

    /// A scratch node whose head the caller knows.
    #[inline(always)]
    pub fn allocate(&mut self, head: Head, words: impl IntoIterator<Item = Id>) -> Id {
        let id = Id::scratch(self.scratch.len());
        self.scratch.extend(std::iter::once(Id(head.0)).chain(words));
        id
    }

    #[inline(always)]
    pub fn allocate_short<const N: usize>(&mut self, head: Head, words: [Id; N]) -> Id {
        let id = Id::scratch(self.scratch.len());
        let mut node = [Id(head.0); 3];
        node[1..=N].copy_from_slice(&words);
        self.scratch.extend_from_slice(&node[..=N]);
        id
    }

    #[inline]
    pub(super) fn allocate_slice(&mut self, head: Head, words: &[Id]) -> Id {
        let id = Id::scratch(self.scratch.len());
        self.scratch.push(Id(head.0));
        self.scratch.extend_from_slice(words);
        id
    }

    /// A scratch node that is no term, or [`Id::NONE`] if there are no words.
    pub fn raw(&mut self, words: &[Id]) -> Id {
        if words.is_empty() {
            return Id::NONE;
        }
        self.allocate_slice(Head::new(Shape::Raw, Op(0), Sort(0), words.len()), words)
    }

    /// A well-formed ground expression as it stands, modulo the axioms and without the equations.
    pub fn build(&mut self, root: &Expr) -> Id {
        let mut values = Vec::new();
        for expr in root.subterms().collect::<Vec<_>>().into_iter().rev() {
            let value = match expr.kind() {
                ExprKind::App(op, args) => {
                    let args: Vec<_> = values.drain(values.len() - args.len()..).rev().collect();
                    self.apply(op, &args)
                }
                ExprKind::Int(value) => self.int(value.clone()),
                ExprKind::String(text) => self.string(text),
                ExprKind::Var(..) => unreachable!("the expression is ground"),
            };
            values.push(value);
        }
        values[0]
    }

    #[inline]
    pub(super) fn least_sort(&self, op: Op, args: impl IntoIterator<Item = Sort>) -> Sort {
        self.signature.least_sort(op, args.into_iter())
    }

    #[inline]
    pub(super) fn new_head(&mut self, shape: Shape, op: Op, sort: Sort, len: usize) -> Head {
        self.all_well_sorted &= !self.signature.is_kind(sort);
        Head::new(shape, op, sort, len)
    }

    /// The sort of every application of `op`, if that is known without a look at the arguments.
    #[inline]
    pub(super) fn sort_of_any(&self, op: Op) -> Option<Sort> {
        self.ops[op.index()].top.filter(|_| self.all_well_sorted)
    }

    #[inline]
    pub(super) fn sort_of_pair(&self, op: Op, left: Id, right: Id) -> Sort {
        self.sort_of_any(op)
            .unwrap_or_else(|| self.least_sort(op, [self.sort(left), self.sort(right)]))
    }

    /// The sort of any two or more elements of `whole`, if that is known without a look at them.
    #[inline]
    pub(super) fn sort_of_parts(&self, whole: Head) -> Option<Sort> {
        let uniform = self.ops[whole.op().index()].single_rank;
        (uniform && !self.signature.is_kind(whole.sort())).then_some(whole.sort())
    }
}
