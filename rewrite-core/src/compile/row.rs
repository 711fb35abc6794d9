//! The part of matching that needs no choice, which the clauses of a routine can share.

use super::analysis::Analysis;
use super::dag::{Form, Node};
use crate::bytecode::{Operation, Reg};
use crate::store::Theory;
use crate::{Op, Sort};

/// What is left to match of one pattern.
#[derive(Default)]
pub(super) struct Row {
    pub items: Vec<Item>,
    /// The applications that were taken apart, and where their instances are.
    pub opened: Vec<(Node, Reg)>,
}

/// A register, and what it must match.
pub(super) struct Item {
    pub reg: Reg,
    pub shape: Shape,
    /// A sort that the register's term has if all terms are well sorted.
    pub bound: Option<Sort>,
}

pub(super) enum Shape {
    Node(Node),
    /// What is left of a list after elements were taken from its ends.
    Elements(Op, Vec<Node>),
}

/// One step of taking a term apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Test {
    Unpack(Op),
    Invert(Op),
    First(Op),
    Last(Op),
}

impl Item {
    pub fn new(reg: Reg, node: Node) -> Item {
        Item { reg, shape: Shape::Node(node), bound: None }
    }

    /// The operator and element patterns, if this is a list.
    pub fn list<'a>(&'a self, analysis: Analysis<'a>) -> Option<(Op, &'a [Node])> {
        match &self.shape {
            Shape::Elements(op, elements) => Some((*op, elements)),
            Shape::Node(node) => {
                let op = analysis.dag.op(*node)?;
                (analysis.store.theory(op) == Theory::List).then(|| (op, analysis.dag.args(*node)))
            }
        }
    }

    pub fn test(&self, analysis: Analysis) -> Option<Test> {
        if let Some((op, elements)) = self.list(analysis) {
            let is_element = |node: &&Node| analysis.is_element(**node, op);
            let last = elements.last().filter(is_element).map(|_| Test::Last(op));
            return last.or(elements.first().filter(is_element).map(|_| Test::First(op)));
        }
        let Shape::Node(node) = self.shape else { return None };
        match *analysis.dag.form(node) {
            Form::App(op, _) if analysis.builds_numbers(op) => Some(Test::Invert(op)),
            Form::App(op, _) if analysis.store.theory(op) == Theory::Free => Some(Test::Unpack(op)),
            _ => None,
        }
    }
}

impl Test {
    /// The number of registers that the test fills.
    pub fn results(self, analysis: Analysis) -> usize {
        match self {
            Test::Unpack(op) => analysis.store.signature().decl(op).arity(),
            Test::Invert(_) => 1,
            Test::First(_) | Test::Last(_) => 2,
        }
    }

    pub fn operation(self, src: Reg, dst: Reg) -> Operation {
        match self {
            Test::Unpack(op) => Operation::Unpack { op, src, dst },
            Test::Invert(op) => Operation::Invert { op, src, dst },
            Test::First(op) => Operation::First { op, src, dst },
            Test::Last(op) => Operation::Last { op, src, dst },
        }
    }

    /// Whether one instruction can decide both tests.
    pub fn goes_with(self, other: Test) -> bool {
        self == other || matches!((self, other), (Test::Unpack(_), Test::Unpack(_)))
    }
}

impl Row {
    pub fn whole(subject: Reg, pattern: Node) -> Row {
        Row { items: vec![Item::new(subject, pattern)], opened: Vec::new() }
    }

    /// Replaces an item by its parts, which its `test` put in the registers from `dst` on.
    pub fn advance(&mut self, index: usize, test: Test, dst: Reg, analysis: Analysis) {
        let item = &self.items[index];
        let parts = match (test, &item.shape) {
            (Test::Unpack(op) | Test::Invert(op), &Shape::Node(node)) => {
                let part = |(place, &arg): (usize, &Node)| {
                    let bound = argument_bound(op, place, analysis);
                    Item { bound, ..Item::new(dst + place as Reg, arg) }
                };
                analysis.dag.args(node).iter().enumerate().map(part).collect()
            }
            _ => {
                let (op, elements) = item.list(analysis).expect("the other tests are on lists");
                let split = match test {
                    Test::Last(_) => elements.split_last(),
                    _ => elements.split_first(),
                };
                let (&element, others) = split.expect("the test found an element");
                let others =
                    Item { reg: dst, shape: Shape::Elements(op, others.to_vec()), bound: None };
                vec![Item::new(dst + 1, element), others]
            }
        };
        if let Shape::Node(node) = item.shape {
            self.opened.push((node, item.reg));
        }
        self.items.splice(index..=index, parts);
    }
}

/// A sort that argument `place` has in every well-sorted application.
fn argument_bound(op: Op, place: usize, analysis: Analysis) -> Option<Sort> {
    let signature = analysis.store.signature();
    let decl = signature.decl(op);
    let sorts = decl.ranks.iter().map(|rank| rank.domain[place]);
    let greatest =
        sorts.clone().find(|&upper| sorts.clone().all(|sort| signature.leq(sort, upper)));
    greatest.filter(|_| !decl.polymorphic)
}
