//! The two routines of rules: the topmost ones, and those that apply at any position.

use super::analysis::Analysis;
use super::assembler::{Assembler, Target};
use super::clause::{Clause, Conclusion, Lowering};
use super::dag::Dag;
use super::emitter::Emitter;
use super::row::{Item, Row};
use super::tree::{self, Candidate};
use crate::bytecode::{HALT, Label, Operation, SUBJECT};
use crate::store::Store;
use crate::{Condition, Error, RuleId, Sort, System};
use hashbrown::HashSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Routine {
    Topmost,
    Inner,
    /// The topmost rules for an exploration, with their promises built in.
    Fused,
}

/// The topmost rules and the others.
pub(super) fn lower(
    system: &System,
    dag: &mut Dag,
    store: &mut Store,
) -> Result<[Vec<Clause>; 2], Error> {
    let rules = system.rules();
    // A rewrite condition runs the rules again in the middle of a match, which overwrites the
    // record of which ones have applied. So with such conditions, complements are evaluated like
    // any other rule.
    let mut conditions = rules.iter().flat_map(|rule| &rule.conditions);
    let is_reentrant = conditions.any(|condition| matches!(condition, Condition::Rewrites(..)));
    let (mut topmost, mut inner) = (Vec::new(), Vec::new());
    for (id, rule) in (0..).map(RuleId).zip(rules) {
        let is_misplaced =
            |other: RuleId| other >= id || rules[other.index()].anywhere || rule.anywhere;
        if rule.complement_of.is_some_and(is_misplaced) {
            let problem = "a complement must come after its rule, and both must be topmost";
            return Err(Error::malformed(problem, rule.span));
        }
        let complement = rule.complement_of.filter(|_| !is_reentrant);
        let clause = Lowering::new(dag, store, rule.span).rule(id, rule, complement)?;
        if rule.anywhere { inner.push(clause.extended(dag, store)) } else { topmost.push(clause) }
    }
    Ok([topmost, inner])
}

pub(super) fn emit(
    asm: &mut Assembler,
    analysis: Analysis,
    rules: &[Clause],
    routine: Routine,
) -> Label {
    if rules.is_empty() {
        return HALT;
    }
    (asm.next_reg, asm.fail) = (0, Target::HALT);
    let (start, subject) = (asm.here(), asm.registers(1));
    let mut exits = Vec::new();
    let complemented: HashSet<_> = rules.iter().filter_map(Clause::complement).collect();
    let candidates =
        rules.iter().map(|clause| Candidate { clause, row: Row::whole(subject, clause.lhs) });
    tree::emit(asm, analysis, candidates.collect(), |asm, leaf, overlaps| {
        let (lhs, conclusion) = (leaf.clause.lhs, &leaf.clause.conclusion);
        let (Conclusion::Rule(rule, _) | Conclusion::Fused(rule, _)) = *conclusion else {
            unreachable!("it is a rule")
        };
        if routine == Routine::Inner {
            asm.emit(Operation::JumpIfSkipped { rule });
        }
        // Later sort checks assume that the term is of the pattern's kind. Matching a free operator
        // proves that; any other pattern needs this test.
        if analysis.rigid_op(lhs).is_none_or(|op| !analysis.store.signature().decl(op).is_free()) {
            asm.emit(Operation::HasSort { sort: analysis.dag.kind(lhs), src: SUBJECT.into() });
        }
        // Once the rule has matched, only a rule that overlaps with it is worth a try.
        let next_rule = asm.fail;
        let exit = if overlaps { next_rule } else { Target::HALT };
        let one_will_do = routine == Routine::Fused && asm.bytecode.any_match[rule.index()];
        let mut emitter = Emitter::new(asm, analysis, leaf.clause);
        emitter.emit_tests(leaf.row);
        if one_will_do || emitter.asm.fail == next_rule {
            emitter.asm.fail = exit;
        }
        if complemented.contains(&rule) {
            emitter.asm.emit(Operation::Applied { rule });
        }
        if routine != Routine::Fused {
            emitter.conclude();
            exits.push((rule, exit));
        }
        let fixed = &leaf.clause.fixed;
        if !fixed.is_empty() {
            if routine != Routine::Fused {
                emitter.asm.bytecode.rule_retries[rule.index()] = emitter.asm.here();
            }
            emitter.asm.fail = exit;
            let mut row = emitter.forget_match(fixed, Default::default(), Default::default());
            row.items.push(Item::new(subject, lhs));
            emitter.emit_tests(row);
        }
        if routine == Routine::Fused || !fixed.is_empty() {
            emitter.conclude();
        }
    });
    for (rule, exit) in exits {
        asm.bytecode.rule_exits[rule.index()] = asm.address(exit);
    }
    start
}

/// Marks the kinds of the rules' left sides, and all kinds whose terms can have those inside.
pub(super) fn kinds_with_redexes(rules: &[Clause], analysis: Analysis) -> Vec<bool> {
    let signature = analysis.store.signature();
    let mut kinds: HashSet<_> = rules.iter().map(|rule| analysis.dag.kind(rule.lhs)).collect();
    let mut known = 0;
    while known < kinds.len() {
        known = kinds.len();
        for decl in signature.ops().map(|op| signature.decl(op)) {
            let rank = &decl.ranks[0];
            if rank.domain.iter().any(|&sort| kinds.contains(&signature.kind_of(sort))) {
                kinds.insert(signature.kind_of(rank.range));
            }
        }
    }
    let last_kind = signature.sorts().map(|sort| signature.kind_of(sort).0).max().unwrap_or(0);
    (0..=last_kind).map(|sort| kinds.contains(&Sort(sort))).collect()
}
