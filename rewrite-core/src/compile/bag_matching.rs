//! Emits the match of multisets: look-ups first, then picks of elements, then choices of parts.

use super::dag::{Form, Node};
use super::emitter::{Emitter, Part};
use super::matching::Goals;
use super::row::Item;
use crate::Op;
use crate::bytecode::{CursorSpec, Operand, Operands, Operation, PickSpec, Reg, SubbagSpec};
use crate::store::{PathStep, Theory};
use hashbrown::HashSet;

const MAX_KEYS: usize = 4;
const MAX_KEY_DEPTH: usize = 4;

/// A multiset that is still being matched. The elements in `taken` have gone to patterns already,
/// and `patterns` must share the rest.
pub(super) struct BagGoal {
    pub op: Op,
    pub bag: Reg,
    pub taken: Vec<(Node, Reg)>,
    pub patterns: Vec<Node>,
}

impl Emitter<'_, '_> {
    /// Takes one step that needs no choice, if there is one.
    pub fn advance_bags(&mut self, goals: &mut Goals) -> bool {
        for index in (0..goals.bags.len()).rev() {
            let goal = &mut goals.bags[index];
            if let Some(at) = goal.patterns.iter().position(|&node| self.is_known(node)) {
                let node = goal.patterns.remove(at);
                self.look_up(node, goal);
                return true;
            }
            if goal.patterns.len() <= 1 {
                let BagGoal { op, bag, taken, patterns } = goals.bags.remove(index);
                let rest = Part::Rest { op, bag, taken };
                if let [only] = patterns[..] {
                    self.match_part(only, rest, goals);
                } else {
                    let src = self.build_part(&rest);
                    self.asm.emit(Operation::IsEmpty { op, src });
                }
                return true;
            }
        }
        false
    }

    /// Emits a choice of an element for the pattern with the most known parts, as that has the
    /// fewest candidates. Without element patterns, emits a choice of a part for a variable.
    pub fn choose_in_bags(&mut self, goals: &mut Goals, with_cursors: bool) {
        let elements = goals.bags.iter().enumerate().flat_map(|(index, goal)| {
            let is_element = |(_, node): &(_, &Node)| self.analysis.is_element(**node, goal.op);
            goal.patterns
                .iter()
                .enumerate()
                .filter(is_element)
                .map(move |(at, _)| (index, at))
                .rev()
        });
        // On a tie this takes the last multiset: it is nested deeper in the term, and so tends to
        // be smaller.
        let best = elements.max_by_key(|&(index, at)| {
            let node = goals.bags[index].patterns[at];
            (
                self.keys(node).len() + self.nested_tests(node),
                self.analysis.rigid_op(node).is_some(),
            )
        });
        match best {
            None => self.choose_part(goals),
            Some((index, _)) if with_cursors && self.solve_with_cursor(index, goals) => {}
            Some((index, at)) => {
                let node = goals.bags[index].patterns.remove(at);
                let element = self.pick(node, &mut goals.bags[index]);
                goals.row.items.push(Item::new(element, node));
            }
        }
    }

    fn look_up(&mut self, node: Node, goal: &mut BagGoal) {
        let value = self.known(node);
        if self.analysis.is_element(node, goal.op) {
            let (bag, taken) = (goal.bag, self.taken(goal));
            let element = self.asm.compute(|dst| Operation::Contains { bag, value, taken, dst });
            goal.taken.push((node, element));
        } else {
            let (op, bag) = (goal.op, self.remove_taken(goal));
            goal.bag = self.asm.compute(|dst| Operation::Subtract { op, bag, value, dst });
        }
    }

    fn pick(&mut self, node: Node, goal: &mut BagGoal) -> Reg {
        let keys = self.keys(node).into_iter();
        let keys =
            keys.map(|(steps, key)| (self.asm.bytecode.path(&steps), self.known(key))).collect();
        let (taken, dst) = (self.taken(goal), self.asm.registers(3));
        let cursor = self.cursor.map(|cursor| {
            let positions = &mut self.asm.bytecode.cursors[cursor as usize].positions;
            positions.push(dst + 1);
            (cursor, positions.len() - 1)
        });
        let op = self.analysis.rigid_op(node);
        let spec = self.asm.bytecode.picks.len() as u32;
        let (bag, owner) = (goal.bag, self.clause.owner());
        self.asm.bytecode.picks.push(PickSpec { bag, taken, op, keys, cursor, dst, owner });
        self.asm.emit(Operation::StartPick { spec });
        self.asm.choose(Operation::Pick { spec });
        goal.taken.push((node, dst));
        dst
    }

    /// The known parts of an element pattern that an index could look up.
    fn keys(&self, element: Node) -> Vec<(Vec<PathStep>, Node)> {
        let mut keys = Vec::new();
        let mut pending = vec![(Vec::new(), element)];
        while let Some((steps, node)) = pending.pop() {
            if self.is_known(node) {
                keys.push((steps, node));
            } else if let Some(op) = self.analysis.rigid_op(node)
                && self.analysis.store.theory(op) == Theory::Pair
                && self.analysis.store.signature().decl(op).comm
            {
                let known = self.analysis.dag.args(node).iter().filter(|&&arg| self.is_known(arg));
                keys.extend(
                    known.map(|&arg| ([&steps[..], &[PathStep::Either(op)]].concat(), arg)),
                );
            } else if let Form::App(op, ref args) = *self.analysis.dag.form(node)
                && self.analysis.store.theory(op) == Theory::Free
                && steps.len() < MAX_KEY_DEPTH
            {
                for (index, &arg) in args.iter().enumerate().rev() {
                    let step = match self.analysis.builds_numbers(op) {
                        true => PathStep::Invert(op),
                        false => PathStep::Argument(op, index as u32),
                    };
                    pending.push(([&steps[..], &[step]].concat(), arg));
                }
            }
        }
        // A variable's value usually tells more elements apart than a constant does.
        keys.sort_by_key(|&(_, node)| self.analysis.dag.value(node).is_some());
        keys.truncate(MAX_KEYS);
        keys
    }

    /// How many arguments of an element pattern rule out some elements without being known.
    fn nested_tests(&self, element: Node) -> usize {
        let dag = self.analysis.dag;
        dag.args(element)
            .iter()
            .filter(|&&arg| dag.op(arg).is_some() && !self.is_known(arg))
            .count()
    }

    /// Chooses a part for the pattern that has the fewest to choose from.
    fn choose_part(&mut self, goals: &mut Goals) {
        self.cursor = None;
        let goal = goals.bags.last_mut().expect("a multiset is left");
        let (op, analysis) = (goal.op, self.analysis);
        let times = |node: Node| goal.patterns.iter().filter(|&&other| other == node).count();
        let narrowness = |&node: &Node| {
            let optional = matches!(analysis.dag.form(node), Form::Extension(..));
            (
                !optional,
                !analysis.width(node, op).many,
                times(node),
                !analysis.takes_any_part(node, op),
            )
        };
        let node = goal.patterns.iter().copied().rev().max_by_key(narrowness);
        let node = node.expect("two patterns are left");
        let times = times(node);
        goal.patterns.retain(|&other| other != node);

        let sorts = match *analysis.dag.form(node) {
            Form::Var(_, sort) => analysis.element_sorts(op, sort),
            _ => None,
        };
        let at_most_one = !analysis.width(node, op).many;
        let at_least_one = !analysis.width(node, op).none;
        let only_largest = goal.patterns.is_empty() && !at_most_one;
        let halves = matches!(goal.patterns[..], [other] if !analysis.width(other, op).none);
        let (bag, dst) = (self.remove_taken(goal), self.start_choice(3));
        let spec = self.asm.bytecode.subbags.len() as u32;
        let subbag = SubbagSpec {
            op,
            bag,
            times,
            sorts,
            at_most_one,
            at_least_one,
            only_largest,
            halves,
            dst,
            owner: self.clause.owner(),
        };
        self.asm.bytecode.subbags.push(subbag);
        self.asm.choose(Operation::Subbag { spec });
        goal.bag = dst + 1;
        self.match_part_in(op, node, dst, goals);
    }

    /// Solves one multiset and those that share variables with it, if a cursor is sound for them.
    fn solve_with_cursor(&mut self, index: usize, goals: &mut Goals) -> bool {
        let members = self.connected(index, &goals.bags);
        let group = || members.iter().map(|&index| &goals.bags[index]);
        let (mut elements, mut rests) = (Vec::new(), Vec::new());
        for goal in group() {
            let is_element = |&node: &Node| self.analysis.is_element(node, goal.op);
            let (single, others): (Vec<_>, Vec<_>) =
                goal.patterns.iter().partition(|&n| is_element(n));
            match others[..] {
                [rest] if self.analysis.takes_any_part(rest, goal.op) && !rests.contains(&rest) => {
                    rests.push(rest);
                }
                _ => return false,
            }
            elements.extend(single);
        }
        let mut inputs = self.analysis.dag.reachable(&elements, |_| false);
        if inputs.iter().any(|node| rests.contains(node)) {
            return false;
        }
        inputs.retain(|&node| self.is_known(node) && self.analysis.dag.value(node).is_none());
        let mut context: Vec<Operand> = inputs.into_iter().map(|node| self.known(node)).collect();
        context.extend(group().flat_map(|goal| &goal.taken).map(|&(_, reg)| Operand::from(reg)));

        let (bags, state) = (group().map(|goal| goal.bag).collect(), self.asm.registers(1));
        let spec = self.asm.bytecode.cursors.len() as u32;
        let (positions, owner) = (Vec::new(), self.clause.owner());
        self.asm.bytecode.cursors.push(CursorSpec { bags, context, positions, state, owner });
        self.asm.emit(Operation::ResumeCursor { spec });
        self.cursor = Some(spec);
        let mut bags: Vec<_> =
            members.iter().rev().map(|&index| goals.bags.remove(index)).collect();
        bags.reverse();
        self.solve(Goals { bags, ..Goals::default() }, false);
        self.cursor = None;
        self.asm.emit(Operation::SaveCursor { spec });
        true
    }

    /// The multisets that unbound variables link to the one at `start`, in ascending order.
    fn connected(&self, start: usize, bags: &[BagGoal]) -> Vec<usize> {
        let unbound = |goal: &BagGoal| -> HashSet<Node> {
            let nodes = self.analysis.dag.reachable(&goal.patterns, |_| false).into_iter();
            nodes
                .filter(|&node| self.analysis.dag.is_variable(node) && !self.is_known(node))
                .collect()
        };
        let variables: Vec<_> = bags.iter().map(unbound).collect();
        let mut members = vec![start];
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            for other in 0..bags.len() {
                if !members.contains(&other) && !variables[other].is_disjoint(&variables[member]) {
                    members.push(other);
                }
            }
            next += 1;
        }
        members.sort_unstable();
        members
    }

    fn taken(&mut self, goal: &BagGoal) -> Operands {
        self.asm.operands(goal.taken.iter().map(|&(_, reg)| reg.into()))
    }

    fn remove_taken(&mut self, goal: &mut BagGoal) -> Reg {
        if !goal.taken.is_empty() {
            let (bag, taken) = (goal.bag, self.taken(goal));
            goal.bag = self.asm.compute(|dst| Operation::Without { bag, taken, dst });
            goal.taken.clear();
        }
        goal.bag
    }
}
