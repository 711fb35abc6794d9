//! Fuses a rule with the steps that follow it, for callers that do not look at each step.
//!
//! From a rule's right side alone it is often clear which rules can apply next, and how they match.
//! A *plan* then goes straight on with their conditions and right sides, and the terms in between
//! are never built. It branches where the rules do, in their order, so the terms that it yields are
//! ones that a depth-first walk by single steps would reach, in the same order.
//!
//! Every function call of a skipped term is still evaluated, so fusion hides no error.

mod emit;
mod outline;
mod planner;
mod symbolic;

use super::analysis::Analysis;
use super::assembler::Assembler;
use super::clause::{Conclusion, Guard};
use super::dag::{Dag, Node};
use super::rules;
use crate::bytecode::{Bytecode, Label, Tops};
use crate::store::{Id, Store};
use crate::{Error, Op, RuleId, System};
use hashbrown::HashSet;
use planner::Planner;

pub(crate) use planner::MOST_FUSED_STEPS;

/// What fusion needs of the machine that will run its code.
pub(crate) trait Evaluator {
    fn store(&self) -> &Store;

    fn store_mut(&mut self) -> &mut Store;

    /// The normal form of an application, if it takes little work and gives no error.
    fn apply_briefly(&mut self, bytecode: &Bytecode, op: Op, args: &[Id]) -> Option<Id>;
}

#[derive(Clone)]
pub(super) enum Plan {
    Yield(Node),
    /// The path ends in a normal form, while the caller wants only terms with some other operator
    /// on top.
    Drop,
    Branches(Vec<Branch>),
}

#[derive(Clone)]
pub(super) struct Branch {
    /// Earlier branches, of which none may have been taken.
    unless: Vec<usize>,
    /// Patterns, and the terms that they must match all at once.
    matches: Vec<(Node, Node)>,
    guards: Vec<Guard>,
    first_match_only: bool,
    /// The parts of the patterns that keep their values from the first match.
    fixed: Vec<Node>,
    then: Plan,
}

/// Appends a routine of the topmost rules in which some are fused, and returns it with those.
///
/// `fused` are the rules that were fused before. `busy` are the new candidates, in the order in
/// which they first applied; one that is already a step in an earlier candidate's plan gets no plan
/// of its own. If `until` is given, plans stop at terms with that operator on top, and drop other
/// normal forms.
pub(crate) fn fuse(
    system: &System,
    until: Option<Tops>,
    [fused, busy]: [&[RuleId]; 2],
    bytecode: &mut Bytecode,
    evaluator: &mut dyn Evaluator,
) -> Result<(Label, Vec<RuleId>), Error> {
    let mut dag = Dag::default();
    let [plain, _] = rules::lower(system, &mut dag, evaluator.store_mut())?;
    let mut planner = Planner::new(&mut dag, evaluator, bytecode, &plain, until);
    let (mut clauses, mut roots) = (plain.clone(), Vec::new());
    for group in [fused, busy] {
        let mut absorbed = HashSet::new();
        for &rule in group {
            if group == fused || !absorbed.contains(&rule) {
                let (plan, spans) = planner.plan(rule, &mut absorbed);
                let clause = &mut clauses[rule.index()];
                let goes_on = !matches!((&plan, &clause.conclusion),
                    (Plan::Yield(end), Conclusion::Rule(_, rhs)) if end == rhs);
                if goes_on {
                    (clause.conclusion, clause.spans) = (Conclusion::Fused(rule, plan), spans);
                }
                roots.push(rule);
            }
        }
    }
    dag.build_values(bytecode, evaluator.store_mut());
    let mut asm = Assembler::new(bytecode);
    let analysis = Analysis { dag: &dag, store: evaluator.store() };
    let start = rules::emit(&mut asm, analysis, &clauses, rules::Routine::Fused);
    asm.finish();
    Ok((start, roots))
}

impl Branch {
    fn always(then: Plan) -> Branch {
        let (unless, matches, guards, fixed) = Default::default();
        Branch { unless, matches, guards, first_match_only: false, fixed, then }
    }

    fn is_unconditional(&self) -> bool {
        self.matches.is_empty() && self.guards.is_empty()
    }
}
