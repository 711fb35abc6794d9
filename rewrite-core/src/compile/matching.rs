//! Emits the match of one pattern, cheapest and most constraining steps first.
//!
//! Every choice picks the value of some part of the pattern. Different choices thus lead to
//! different substitutions, and no matcher is found twice.

use super::bag_matching::BagGoal;
use super::dag::{Form, Node};
use super::emitter::{Emitter, Part};
use super::row::{Item, Row, Shape};
use crate::Op;
use crate::bytecode::{Operation, Reg};
use crate::store::{Id, Theory};

/// What is left to match.
#[derive(Default)]
pub(super) struct Goals {
    pub row: Row,
    /// Pairs and lists, which need a choice.
    pub postponed: Vec<Item>,
    pub bags: Vec<BagGoal>,
}

impl Emitter<'_, '_> {
    pub fn match_row(&mut self, row: Row) {
        self.solve(Goals { row, ..Goals::default() }, true);
        if self.implied.is_empty() {
            return;
        }
        let (checked, scope) = (self.asm.target(), self.scope.clone());
        self.asm.emit_to(Operation::JumpIfWellSorted, checked);
        for (variable, sort) in std::mem::take(&mut self.implied) {
            let src = self.known(variable);
            self.asm.emit(Operation::HasSort { sort, src });
        }
        self.asm.place(checked);
        self.scope = scope;
    }

    pub fn solve(&mut self, mut goals: Goals, with_cursors: bool) {
        loop {
            self.match_without_choice(&mut goals);
            if self.advance_bags(&mut goals) {
                continue;
            }
            if let Some(item) = goals.postponed.pop() {
                self.cursor = None;
                self.match_with_choice(&item, &mut goals);
            } else if goals.bags.is_empty() {
                return;
            } else {
                self.choose_in_bags(&mut goals, with_cursors);
            }
        }
    }

    pub fn match_without_choice(&mut self, goals: &mut Goals) {
        loop {
            for (node, reg) in goals.row.opened.drain(..) {
                self.scope.matched.entry(node).or_insert(reg.into());
            }
            let Some(item) = goals.row.items.first() else { return };
            let repeated =
                matches!(item.shape, Shape::Node(n) if self.scope.matched.contains_key(&n));
            if let Some(test) = item.test(self.analysis).filter(|_| !repeated) {
                let dst = self.asm.registers(test.results(self.analysis));
                self.asm.emit(test.operation(item.reg, dst));
                goals.row.advance(0, test, dst, self.analysis);
                continue;
            }
            let item = goals.row.items.remove(0);
            match item.shape {
                Shape::Node(node) => self.match_node(node, item, goals),
                Shape::Elements(op, ref elements) => match elements[..] {
                    [] => self.asm.emit(Operation::IsEmpty { op, src: item.reg }),
                    [only] => self.match_part_in(op, only, item.reg, goals),
                    _ => goals.postponed.push(item),
                },
            }
        }
    }

    /// Matches a pattern against some arguments of a list or multiset.
    pub fn match_part(&mut self, node: Node, part: Part, goals: &mut Goals) {
        let (Part::Rest { op, .. } | Part::Slice { op, .. }) = part;
        let is_new = !self.is_known(node);
        if is_new && self.analysis.takes_any_part(node, op) {
            if let Form::Var(_, sort) = *self.analysis.dag.form(node) {
                self.implied.push((node, sort));
            }
            self.parts.insert(node, part);
        } else {
            let reg = self.build_part(&part);
            self.match_part_in(op, node, reg, goals);
        }
    }

    /// Like [`Self::match_part`], for arguments that are in a register.
    pub fn match_part_in(&mut self, op: Op, node: Node, reg: Reg, goals: &mut Goals) {
        let optional = matches!(self.analysis.dag.form(node), Form::Extension(..));
        if self.analysis.store.empty(op) == Id::NONE && !optional {
            let b = self.asm.constant(Id::NONE);
            self.asm.emit(Operation::JumpIfSame { a: reg.into(), b });
        }
        goals.row.items.insert(0, Item::new(reg, node));
    }

    fn match_node(&mut self, node: Node, item: Item, goals: &mut Goals) {
        if self.is_known(node) {
            let b = self.known(node);
            return self.asm.emit(Operation::Equal { a: item.reg.into(), b });
        }
        self.scope.matched.insert(node, item.reg.into());
        let signature = self.analysis.store.signature();
        match *self.analysis.dag.form(node) {
            Form::Var(_, sort) if signature.is_kind(sort) => {}
            Form::Var(_, sort) => {
                if signature.is_top(sort) || item.bound.is_some_and(|b| signature.leq(b, sort)) {
                    self.implied.push((node, sort));
                } else {
                    self.asm.emit(Operation::HasSort { sort, src: item.reg.into() });
                }
            }
            Form::App(op, ref elements) if self.analysis.store.theory(op) == Theory::Bag => {
                let open = || self.asm.compute(|dst| Operation::OpenBag { op, src: item.reg, dst });
                let bag = *self.scope.opened.entry((op, item.reg)).or_insert_with(open);
                goals.bags.push(BagGoal { op, bag, taken: Vec::new(), patterns: elements.clone() });
            }
            Form::App(..) => goals.postponed.push(item),
            Form::Extension(..) | Form::Literal(_) => {}
        }
    }

    fn match_with_choice(&mut self, item: &Item, goals: &mut Goals) {
        if let Some((op, patterns)) = item.list(self.analysis) {
            return self.match_list(op, item.reg, patterns, goals);
        }
        let Shape::Node(node) = item.shape else { unreachable!("elements are a list") };
        let Form::App(op, ref args) = *self.analysis.dag.form(node) else {
            unreachable!("only applications are postponed")
        };
        let dst = self.start_choice(4);
        self.asm.choose(Operation::Pair { op, src: item.reg, dst, owner: self.clause.owner() });
        goals.row.items.extend([Item::new(dst, args[0]), Item::new(dst + 1, args[1])]);
    }

    /// Reserves registers for a choice, and clears the last, which says how far it has got.
    pub fn start_choice(&mut self, registers: usize) -> Reg {
        let (first, src) = (self.asm.registers(registers), self.asm.constant(Id::ZERO));
        self.asm.emit(Operation::Move { src, dst: self.asm.next_reg - 1 });
        first
    }

    /// Goes through a list from left to right, choosing the length of each variable but the last.
    fn match_list(&mut self, op: Op, src: Reg, patterns: &[Node], goals: &mut Goals) {
        let list = self.asm.registers(3);
        self.asm.emit(Operation::OpenList { op, src, dst: list });
        let (end, mut at) = (list + 1, list + 2);
        for (index, &node) in patterns.iter().enumerate() {
            let (from, later) = (at, &patterns[index + 1..]);
            if self.analysis.is_element(node, op) {
                at = self.asm.registers(2);
                self.asm.emit(Operation::Element { list, at: from, dst: at });
                goals.row.items.push(Item::new(at + 1, node));
            } else if self.is_known(node) {
                let value = self.known(node);
                at = self.asm.compute(|dst| Operation::Elements { op, list, at: from, value, dst });
            } else {
                at = end;
                if !later.is_empty() {
                    let solid = later.iter().filter(|&&node| !self.analysis.width(node, op).none);
                    let reserve = solid.count() as u32;
                    at = self.start_choice(3);
                    let owner = self.clause.owner();
                    self.asm.choose(Operation::Cut { list, at: from, reserve, dst: at, owner });
                }
                self.match_part(node, Part::Slice { op, list, from, to: at }, goals);
            }
            self.match_without_choice(goals);
        }
        if at != end {
            self.asm.emit(Operation::Equal { a: at.into(), b: end.into() });
        }
    }
}
