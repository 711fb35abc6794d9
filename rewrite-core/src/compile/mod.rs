//! Turns equations, rules and patterns into a [`Bytecode`].
//!
//! `dag` and `clause` check them and bring them into one form. `tree` shares the first tests of a
//! routine's clauses; `emitter` finishes each clause, through `matching` and `building`.

mod analysis;
mod assembler;
mod bag_matching;
mod building;
mod clause;
mod dag;
mod emitter;
mod fusion;
mod matching;
mod row;
mod rules;
mod tree;

pub(crate) use fusion::{Evaluator, MOST_FUSED_STEPS, fuse};

use crate::bytecode::{Bytecode, HALT, Label, Operand, Operation, RETURN, Reg};
use crate::store::{Store, Theory};
use crate::{Condition, Error, Expr, Op, Sort, System};
use analysis::Analysis;
use assembler::{Assembler, Target};
use clause::{Clause, Conclusion, Lowering};
use dag::{Dag, Form, Name, Node};
use emitter::Emitter;
use row::{Item, Row};
use rules::Routine;
use std::collections::{BTreeMap, BTreeSet};
use tree::Candidate;

/// The equations that may apply under one operator, apart from or among the `otherwise` ones.
#[derive(Default)]
struct Equations {
    own: Vec<Clause>,
    /// Equations of other operators whose left side can collapse to this one.
    collapsed: Vec<Clause>,
}

/// Compiles all equations and rules.
pub(crate) fn system(system: &System, store: &mut Store) -> Result<Bytecode, Error> {
    let mut dag = Dag::default();
    dag.keeps_order = true;
    let mut functions = functions(system, &mut dag, store)?;
    dag.keeps_order = false;
    let [topmost, inner] = rules::lower(system, &mut dag, store)?;

    let mut bytecode = Bytecode::new();
    bytecode.any_match = system.rules().iter().map(|rule| rule.any_match).collect();
    for op in (0..store.signature().op_count() as u32).map(Op) {
        let decl = store.signature().decl(op);
        if decl.total || decl.builtin.is_some() || decl.native.is_some() {
            functions.entry(op).or_default();
        }
        bytecode.functions.push(if functions.contains_key(&op) { RETURN } else { HALT });
    }
    dag.build_values(&bytecode, store);

    let analysis = Analysis { dag: &dag, store };
    let mut asm = Assembler::new(&mut bytecode);
    for (&op, equations) in &functions {
        if store.theory(op) == Theory::Free && store.signature().decl(op).builtin.is_none() {
            asm.bytecode.memoizable.push(op);
            asm.emit(Operation::Recall { op });
        }
        asm.bytecode.functions[op.index()] = asm.here();
        emit_function(&mut asm, analysis, op, equations);
    }
    asm.bytecode.rule_exits = vec![HALT; system.rules().len()];
    asm.bytecode.rule_retries = vec![HALT; system.rules().len()];
    asm.bytecode.rules = rules::emit(&mut asm, analysis, &topmost, Routine::Topmost);
    asm.bytecode.inner_rules = rules::emit(&mut asm, analysis, &inner, Routine::Inner);
    asm.bytecode.kinds_with_redexes = rules::kinds_with_redexes(&inner, analysis);
    asm.finish();
    Ok(bytecode)
}

/// Appends a routine that returns the normal form of a ground expression.
pub(crate) fn ground(
    expr: &Expr,
    bytecode: &mut Bytecode,
    store: &mut Store,
) -> Result<Label, Error> {
    let mut dag = Dag::default();
    let clause = Lowering::new(&mut dag, store, expr.span()).ground(expr)?;
    dag.build_values(bytecode, store);
    let mut asm = Assembler::new(bytecode);
    let start = asm.here();
    let mut emitter = Emitter::new(&mut asm, Analysis { dag: &dag, store }, &clause);
    let src = emitter.evaluate(clause.lhs);
    asm.emit(Operation::Return { src });
    asm.finish();
    Ok(start)
}

/// A routine that matches register 0. Each match yields the number of a register, from which on
/// stand the instance of the pattern and the values of `variables`.
pub(crate) struct PatternRoutine {
    pub start: Label,
    pub kind: Sort,
    pub variables: Vec<Expr>,
}

pub(crate) fn pattern(
    pattern: &Expr,
    conditions: &[Condition],
    in_part: bool,
    bytecode: &mut Bytecode,
    store: &mut Store,
) -> Result<PatternRoutine, Error> {
    let mut dag = Dag::default();
    let mut clause =
        Lowering::new(&mut dag, store, pattern.span()).lone_pattern(pattern, conditions)?;
    if in_part {
        clause = clause.extended(&mut dag, store);
    }
    dag.build_values(bytecode, store);
    let Conclusion::Bindings(nodes) = &clause.conclusion else {
        unreachable!("it is a lone pattern")
    };
    let variable = |&node: &Node| match dag.form(node) {
        Form::Var(Name::Written(name), sort) => Expr::var(name, *sort),
        _ => unreachable!("only variables are bound"),
    };
    let variables = nodes[1..].iter().map(variable).collect();
    let mut asm = Assembler::new(bytecode);
    let (start, subject) = (asm.here(), asm.registers(1));
    Emitter::new(&mut asm, Analysis { dag: &dag, store }, &clause)
        .emit(Row::whole(subject, clause.lhs));
    asm.finish();
    Ok(PatternRoutine { start, kind: dag.kind(clause.lhs), variables })
}

/// The equations of each operator: first the plain ones, then the `otherwise` ones.
fn functions(
    system: &System,
    dag: &mut Dag,
    store: &mut Store,
) -> Result<BTreeMap<Op, [Equations; 2]>, Error> {
    let mut functions = BTreeMap::<Op, [Equations; 2]>::new();
    for equation in system.equations() {
        let clause = Lowering::new(dag, store, equation.span).equation(equation)?;
        let (op, tier) =
            (dag.op(clause.lhs).expect("it was checked"), usize::from(equation.otherwise));
        for other in collapse_targets(clause.lhs, Analysis { dag, store }) {
            if other != op {
                functions.entry(other).or_default()[tier].collapsed.push(clause.clone());
            }
        }
        functions.entry(op).or_default()[tier].own.push(clause.extended(dag, store));
    }
    Ok(functions)
}

/// The operators that can be on top of an instance of `lhs` once its identities have vanished.
fn collapse_targets(lhs: Node, analysis: Analysis) -> BTreeSet<Op> {
    let signature = analysis.store.signature();
    let mut ops = BTreeSet::new();
    let mut pending = analysis.survivors(lhs);
    while let Some(node) = pending.pop() {
        if let Form::Var(_, sort) = *analysis.dag.form(node) {
            let fits =
                |&op: &Op| signature.decl(op).ranks.iter().any(|r| signature.leq(r.range, sort));
            ops.extend(signature.ops().filter(fits));
        }
        ops.extend(analysis.dag.op(node));
        pending.extend(analysis.survivors(node));
    }
    ops
}

/// A free operator's routine gets the arguments; any other gets the whole term.
fn emit_function<'a>(asm: &mut Assembler, analysis: Analysis, op: Op, tiers: &'a [Equations; 2]) {
    let is_free = analysis.store.theory(op) == Theory::Free;
    let inputs = if is_free { analysis.store.signature().decl(op).arity() } else { 1 };
    if analysis.store.signature().decl(op).native.is_some() {
        (asm.next_reg, asm.fail) = (inputs as Reg, asm.target());
        let src = asm.compute(|dst| Operation::Native { op, dst }).into();
        asm.emit(Operation::Return { src });
        asm.place(asm.fail);
    }
    if let Some(builtin) = analysis.store.signature().decl(op).builtin.filter(|_| !is_free) {
        // Callers compute `1 + 2` themselves, but not the sum of the literals in `1 + n + 2`.
        (asm.next_reg, asm.fail) = (inputs as Reg, asm.target());
        let (args, dst) = (asm.operands([Operand::from(0)]), asm.registers(1));
        asm.emit(Operation::Move { src: 0.into(), dst });
        asm.emit(Operation::Builtin { builtin, args, dst });
        asm.place(asm.fail);
        asm.fail = asm.target();
        asm.emit(Operation::JumpIfSame { a: 0.into(), b: dst.into() });
        asm.emit(Operation::TailReduce { op, src: dst.into() });
        asm.place(asm.fail);
    }
    let mut attempt = |clauses: &'a [Clause], needs_whole: bool| {
        if clauses.is_empty() {
            return;
        }
        let next = asm.target();
        (asm.next_reg, asm.fail) = (0, next);
        asm.registers(inputs);
        let mut subject = 0;
        if is_free && needs_whole {
            let args = asm.operands((0..inputs as Reg).map(Operand::from));
            subject = asm.compute(|dst| Operation::MakeAndSort { op, args, dst });
        }
        let candidate = |clause: &'a Clause| {
            let spread = is_free && !needs_whole;
            let row =
                if spread { arguments(clause, analysis) } else { Row::whole(subject, clause.lhs) };
            Candidate { clause, row }
        };
        tree::emit(asm, analysis, clauses.iter().map(candidate).collect(), |asm, leaf, _| {
            Emitter::new(asm, analysis, leaf.clause).emit(leaf.row);
        });
        asm.place(next);
    };
    for equations in tiers {
        attempt(&equations.own, false);
        attempt(&equations.collapsed, true);
    }
    asm.next_reg = 0;
    asm.registers(inputs);
    asm.emit_to(Operation::Stuck { op }, Target::HALT);
}

fn arguments(clause: &Clause, analysis: Analysis) -> Row {
    let items = (0..).zip(analysis.dag.args(clause.lhs)).map(|(reg, &arg)| Item::new(reg, arg));
    Row { items: items.collect(), opened: Vec::new() }
}
