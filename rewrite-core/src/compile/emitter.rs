//! Emits one clause: the rest of its match, its conditions and its conclusion.

use super::analysis::Analysis;
use super::assembler::Assembler;
use super::clause::{Clause, Conclusion, Guard};
use super::dag::Node;
use super::row::{Item, Row};
use crate::bytecode::{Operand, Operation, Reg, SUBJECT};
use crate::{Op, RuleId, Sort};
use hashbrown::{HashMap, HashSet};

pub(super) struct Emitter<'a, 'p> {
    pub asm: &'a mut Assembler<'p>,
    pub analysis: Analysis<'a>,
    pub clause: &'a Clause,
    pub scope: Scope,
    /// Variables bound to a part of a list or multiset, which is built only if it is used.
    pub parts: HashMap<Node, Part>,
    /// Bindings that are parts of the term under reduction, and so may be reducible themselves.
    pub unreduced: HashSet<Node>,
    /// Sort checks that can fail only if some term is ill sorted.
    pub implied: Vec<(Node, Sort)>,
    /// The cursor that further picks belong to.
    pub cursor: Option<u32>,
}

/// What is in registers at a point in the code. A branch forgets at its end what it added.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub matched: HashMap<Node, Operand>,
    pub evaluated: HashMap<Node, Operand>,
    /// The opened multisets of the terms in these registers.
    pub opened: HashMap<(Op, Reg), Reg>,
}

#[derive(Clone)]
pub(super) enum Part {
    /// An opened multiset without the elements that these patterns matched.
    Rest {
        op: Op,
        bag: Reg,
        taken: Vec<(Node, Reg)>,
    },
    Slice {
        op: Op,
        list: Reg,
        from: Reg,
        to: Reg,
    },
}

impl<'a, 'p> Emitter<'a, 'p> {
    pub fn new(asm: &'a mut Assembler<'p>, analysis: Analysis<'a>, clause: &'a Clause) -> Self {
        Emitter {
            asm,
            analysis,
            clause,
            scope: Scope::default(),
            parts: HashMap::new(),
            unreduced: HashSet::new(),
            implied: Vec::new(),
            cursor: None,
        }
    }

    pub fn emit(mut self, row: Row) {
        self.emit_tests(row);
        self.conclude();
    }

    pub fn emit_tests(&mut self, row: Row) {
        let clause = self.clause;
        self.match_row(row);
        if let Conclusion::Equation(_) = clause.conclusion {
            self.scope.matched.remove(&clause.lhs);
            self.find_unreduced();
        }
        clause.guards.iter().for_each(|guard| self.guard(guard));
    }

    pub fn conclude(&mut self) {
        let clause = self.clause;
        match &clause.conclusion {
            Conclusion::Equation(rhs) => self.finish_with(*rhs),
            Conclusion::Rule(rule, rhs) => {
                let src = self.evaluate(*rhs);
                self.asm.emit(Operation::Yield { rule: *rule, src });
            }
            Conclusion::Fused(rule, plan) => {
                self.asm.emit(Operation::CountFusedStep);
                self.follow(*rule, plan);
            }
            Conclusion::Bindings(variables) => {
                let values: Vec<_> = variables.iter().map(|&node| self.evaluate(node)).collect();
                let first = self.asm.registers(values.len());
                for (dst, src) in (first..).zip(values) {
                    self.asm.emit(Operation::Move { src, dst });
                }
                let src = self.asm.constant(crate::store::Id::count(first as usize));
                self.asm.emit(Operation::Yield { rule: RuleId(0), src });
            }
        }
    }

    /// Forgets a match, by restoring `scope` and `parts`, so that it can be made again. The row
    /// that this returns requires the new match to give `fixed` the same values as the old one.
    pub fn forget_match(
        &mut self,
        fixed: &[Node],
        scope: Scope,
        parts: HashMap<Node, Part>,
    ) -> Row {
        let mut row = Row::default();
        fixed.iter().for_each(|&node| self.add_to_row(&mut row, node, node));
        (self.scope, self.parts) = (scope, parts);
        row
    }

    /// Evaluates `term`, for `pattern` to match.
    pub fn add_to_row(&mut self, row: &mut Row, pattern: Node, term: Node) {
        let term = self.evaluate(term);
        row.items.push(Item::new(self.asm.register_of(term), pattern));
    }

    pub fn is_known(&self, node: Node) -> bool {
        self.scope.matched.contains_key(&node)
            || self.parts.contains_key(&node)
            || self.analysis.dag.value(node).is_some()
    }

    /// The term that a known pattern matched.
    pub fn known(&mut self, node: Node) -> Operand {
        if let Some(&operand) = self.scope.matched.get(&node) {
            return operand;
        }
        let operand = match self.analysis.dag.value(node) {
            Some(value) => self.asm.constant(value),
            None => self.build_part(&self.parts[&node].clone()).into(),
        };
        self.scope.matched.insert(node, operand);
        operand
    }

    pub fn build_part(&mut self, part: &Part) -> Reg {
        match *part {
            Part::Rest { op, bag, ref taken } => {
                let taken = self.asm.operands(taken.iter().map(|&(_, reg)| reg.into()));
                self.asm.compute(|dst| Operation::Rest { op, bag, taken, dst })
            }
            Part::Slice { op, list, from, to } => {
                self.asm.compute(|dst| Operation::Slice { op, list, from, to, dst })
            }
        }
    }

    pub fn guard(&mut self, guard: &Guard) {
        match *guard {
            Guard::Equal(a, b) => {
                let (a, b) = (self.evaluate(a), self.evaluate(b));
                self.asm.emit(Operation::Equal { a, b });
            }
            Guard::Matches(pattern, value) => {
                let value = self.evaluate(value);
                let subject = self.asm.register_of(value);
                self.match_row(Row::whole(subject, pattern));
            }
            Guard::Rewrites(value, pattern) => {
                let (src, dst) = (self.evaluate(value), self.start_choice(2));
                self.asm.choose(Operation::Reach { src, dst });
                self.match_row(Row::whole(dst, pattern));
            }
            Guard::HasSort(value, sort) => {
                let src = self.evaluate(value);
                self.asm.emit(Operation::HasSort { sort, src });
            }
            Guard::NotApplied(rule) => self.asm.emit(Operation::JumpIfApplied { rule }),
            Guard::Spans(op, ref patterns) => {
                let parts: Vec<_> = patterns.iter().map(|&node| self.known(node)).collect();
                let src = self.combine(op, parts);
                let (is_one, spans) = (self.asm.target(), self.asm.target());
                self.asm.emit_to(Operation::HasOp { op, src }, is_one);
                self.asm.emit_to(Operation::Jump, spans);
                self.asm.place(is_one);
                self.asm.emit(Operation::Equal { a: src, b: SUBJECT.into() });
                self.asm.place(spans);
            }
        }
    }

    fn find_unreduced(&mut self) {
        let Analysis { dag, store } = self.analysis;
        let Some(op) = dag.op(self.clause.lhs) else { return };
        if store.signature().decl(op).assoc {
            let is_element = |node| self.analysis.is_element(node, op);
            let nodes = dag.reachable(dag.args(self.clause.lhs), is_element).into_iter();
            let same_kind = |&node: &Node| dag.kind(node) == dag.kind(self.clause.lhs);
            let spreads = |&node: &Node| self.analysis.width(node, op).many;
            self.unreduced = nodes.filter(same_kind).filter(spreads).collect();
        }
    }
}
