//! Merges the clauses of a routine into a tree of tests, so that they are not tried one by one.
//!
//! Each clause is at exactly one leaf, which keeps the code linear in the number of clauses. A
//! branch that fails goes on to the clauses that could not share its test.

use super::analysis::Analysis;
use super::assembler::{Assembler, Target};
use super::clause::Clause;
use super::dag::Node;
use super::row::{Row, Test};
use crate::Op;
use crate::bytecode::{Operation, Reg, TableRange};
use std::collections::BTreeMap;
use std::rc::Rc;

pub(super) struct Candidate<'a> {
    pub clause: &'a Clause,
    pub row: Row,
}

/// Clauses that have passed the same tests.
struct Branch<'a> {
    start: Target,
    candidates: Vec<Candidate<'a>>,
    next_reg: Reg,
    fail: Target,
    later: Option<Rc<Later>>,
}

/// The left sides of the clauses that are tried after a branch fails.
struct Later {
    patterns: Vec<Node>,
    next: Option<Rc<Later>>,
}

/// Comparing more patterns than this would take time quadratic in the number of clauses.
const MAX_COMPARISONS: usize = 64;

/// Emits the tree. `leaf` emits a clause, and is told whether any later one could match as well.
pub(super) fn emit<'a>(
    asm: &mut Assembler,
    analysis: Analysis,
    candidates: Vec<Candidate<'a>>,
    mut leaf: impl FnMut(&mut Assembler, Candidate<'a>, bool),
) {
    let (start, next_reg, fail) = (asm.target(), asm.next_reg, asm.fail);
    let mut branches = vec![Branch { start, candidates, next_reg, fail, later: None }];
    while let Some(mut branch) = branches.pop() {
        asm.place(branch.start);
        asm.next_reg = branch.next_reg;
        let shared = best_test(&branch.candidates, analysis);
        let (mut group, rest) = partition(std::mem::take(&mut branch.candidates), shared, analysis);
        if !rest.is_empty() {
            let patterns = rest.iter().take(MAX_COMPARISONS + 1).map(|c| c.clause.lhs).collect();
            let later = Some(Rc::new(Later { patterns, next: branch.later.clone() }));
            let start = asm.target();
            branches.push(Branch { start, candidates: rest, ..branch });
            (branch.fail, branch.later) = (start, later);
        }
        asm.fail = branch.fail;
        let Some((src, _)) = shared else {
            let only = group.pop().expect("a branch has a clause");
            let overlaps = may_overlap(only.clause.lhs, branch.later.as_deref(), analysis);
            leaf(asm, only, overlaps);
            continue;
        };
        for (start, next_reg, candidates) in emit_test(asm, src, group, analysis).into_iter().rev()
        {
            let (fail, later) = (branch.fail, branch.later.clone());
            branches.push(Branch { start, candidates, next_reg, fail, later });
        }
    }
}

/// Of the first clause's tests, the one that the most clauses in a row also need.
fn best_test(candidates: &[Candidate], analysis: Analysis) -> Option<(Reg, Test)> {
    let tests =
        candidates[0].row.items.iter().filter_map(|item| Some((item.reg, item.test(analysis)?)));
    let sharers = |&(reg, test): &(Reg, Test)| {
        let rows = candidates.iter().take(MAX_COMPARISONS);
        std::cmp::Reverse(rows.take_while(|c| shares(&c.row, reg, test, analysis)).count())
    };
    tests.take(if candidates.len() == 1 { 1 } else { MAX_COMPARISONS }).min_by_key(sharers)
}

fn find_test(row: &Row, reg: Reg, analysis: Analysis) -> Option<(usize, Test)> {
    let index = row.items.iter().position(|item| item.reg == reg)?;
    Some((index, row.items[index].test(analysis)?))
}

fn shares(row: &Row, reg: Reg, test: Test, analysis: Analysis) -> bool {
    find_test(row, reg, analysis).is_some_and(|(_, own)| own.goes_with(test))
}

/// Splits off the clauses that share a test. A clause may move ahead of an earlier one only if no
/// term matches both, so that the first clause to match is still the first one written.
fn partition<'a>(
    mut candidates: Vec<Candidate<'a>>,
    shared: Option<(Reg, Test)>,
    analysis: Analysis,
) -> (Vec<Candidate<'a>>, Vec<Candidate<'a>>) {
    let Some((reg, test)) = shared else {
        let rest = candidates.split_off(1);
        return (candidates, rest);
    };
    let (mut group, mut rest) = (Vec::new(), Vec::<Candidate>::new());
    for candidate in candidates {
        let passes = |other: &Candidate| analysis.disjoint(candidate.clause.lhs, other.clause.lhs);
        let joins = rest.len() <= MAX_COMPARISONS
            && shares(&candidate.row, reg, test, analysis)
            && rest.iter().all(passes);
        if joins { &mut group } else { &mut rest }.push(candidate);
    }
    (group, rest)
}

/// Emits a test or a switch, and returns the start, free register and clauses of each outcome.
fn emit_test<'a>(
    asm: &mut Assembler,
    src: Reg,
    group: Vec<Candidate<'a>>,
    analysis: Analysis,
) -> Vec<(Target, Reg, Vec<Candidate<'a>>)> {
    let dst = asm.next_reg;
    let mut cases = BTreeMap::<Op, (Test, Target, Vec<Candidate>)>::new();
    for mut candidate in group {
        let (index, test) = find_test(&candidate.row, src, analysis).expect("it shares the test");
        candidate.row.advance(index, test, dst, analysis);
        let (Test::Unpack(op) | Test::Invert(op) | Test::First(op) | Test::Last(op)) = test;
        cases.entry(op).or_insert_with(|| (test, asm.target(), Vec::new())).2.push(candidate);
    }
    let (&first, &(test, ..)) = cases.first_key_value().expect("the group has a clause");
    if !matches!(test, Test::Unpack(_)) {
        asm.emit(test.operation(src, dst));
    } else {
        let start = asm.bytecode.cases.len();
        for (op, (_, case, _)) in &cases {
            asm.bytecode.cases.resize(start + op.index() - first.index(), asm.fail.placeholder());
            asm.bytecode.cases.push(case.placeholder());
        }
        // A recursive function meets its base cases, the constants, least often. So the case with
        // the most arguments is the likely one.
        let widest = cases.iter().max_by_key(|(_, (test, ..))| test.results(analysis));
        let likely = widest.map_or((first, 0), |(&op, (_, case, _))| (op, case.placeholder()));
        let cases =
            TableRange { start: start as u32, len: (asm.bytecode.cases.len() - start) as u32 };
        asm.emit(Operation::Switch { src, dst, first, cases, likely });
    }
    let outcome = |(test, start, candidates): (Test, _, _)| {
        asm.next_reg = dst;
        asm.registers(test.results(analysis));
        (start, asm.next_reg, candidates)
    };
    cases.into_values().map(outcome).collect()
}

fn may_overlap(pattern: Node, later: Option<&Later>, analysis: Analysis) -> bool {
    let chain = std::iter::successors(later, |later| later.next.as_deref());
    let mut others = chain.flat_map(|later| &later.patterns).enumerate();
    others.any(|(count, &other)| count == MAX_COMPARISONS || !analysis.disjoint(pattern, other))
}
