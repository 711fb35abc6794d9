//! Turns equations, rules and patterns into a [`Program`].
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

use crate::program::{Action, HALT, Label, Operand, Program, RETURN, Reg};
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
pub(crate) fn system(system: &System, store: &mut Store) -> Result<Program, Error> {
    let mut dag = Dag::default();
    let mut functions = functions(system, &mut dag, store)?;
    let [topmost, inner] = rules::lower(system, &mut dag, store)?;

    let mut program = Program::new();
    program.any_match = system.rules().iter().map(|rule| rule.any_match).collect();
    for op in (0..store.signature().op_count() as u32).map(Op) {
        let decl = store.signature().decl(op);
        if decl.total || decl.builtin.is_some() || decl.native.is_some() {
            functions.entry(op).or_default();
        }
        program.functions.push(if functions.contains_key(&op) { RETURN } else { HALT });
    }
    dag.build_values(&program, store);

    let analysis = Analysis { dag: &dag, store };
    let mut asm = Assembler::new(&mut program);
    for (&op, equations) in &functions {
        if store.theory(op) == Theory::Free && store.signature().decl(op).builtin.is_none() {
            asm.program.memoizable.push(op);
            asm.emit(Action::Recall { op });
        }
        asm.program.functions[op.index()] = asm.here();
        emit_function(&mut asm, analysis, op, equations);
    }
    asm.program.rule_exits = vec![HALT; system.rules().len()];
    asm.program.rule_retries = vec![HALT; system.rules().len()];
    asm.program.rules = rules::emit(&mut asm, analysis, &topmost, Routine::Topmost);
    asm.program.inner_rules = rules::emit(&mut asm, analysis, &inner, Routine::Inner);
    asm.program.kinds_with_redexes = rules::kinds_with_redexes(&inner, analysis);
    asm.finish();
    Ok(program)
}

/// Appends a routine that returns the normal form of a ground expression.
pub(crate) fn ground(
    expr: &Expr,
    program: &mut Program,
    store: &mut Store,
) -> Result<Label, Error> {
    let mut dag = Dag::default();
    let clause = Lowering::new(&mut dag, store, expr.span()).ground(expr)?;
    dag.build_values(program, store);
    let mut asm = Assembler::new(program);
    let start = asm.here();
    let mut emitter = Emitter::new(&mut asm, Analysis { dag: &dag, store }, &clause);
    let src = emitter.evaluate(clause.lhs);
    asm.emit(Action::Return { src });
    asm.finish();
    Ok(start)
}

/// A routine that matches register 0. Each match yields the number of a register, from which on
/// stand the instance of the pattern and the values of `variables`.
pub(crate) struct Query {
    pub start: Label,
    pub kind: Sort,
    pub variables: Vec<Expr>,
}

pub(crate) fn query(
    pattern: &Expr,
    conditions: &[Condition],
    in_part: bool,
    program: &mut Program,
    store: &mut Store,
) -> Result<Query, Error> {
    let mut dag = Dag::default();
    let mut clause = Lowering::new(&mut dag, store, pattern.span()).query(pattern, conditions)?;
    if in_part {
        clause = clause.extended(&mut dag, store);
    }
    dag.build_values(program, store);
    let Conclusion::Bindings(nodes) = &clause.conclusion else { unreachable!("it is a query") };
    let variable = |&node: &Node| match dag.form(node) {
        Form::Var(Name::Written(name), sort) => Expr::var(name, *sort),
        _ => unreachable!("only variables are bound"),
    };
    let variables = nodes[1..].iter().map(variable).collect();
    let mut asm = Assembler::new(program);
    let (start, subject) = (asm.here(), asm.registers(1));
    Emitter::new(&mut asm, Analysis { dag: &dag, store }, &clause)
        .emit(Row::whole(subject, clause.lhs));
    asm.finish();
    Ok(Query { start, kind: dag.kind(clause.lhs), variables })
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
        let src = asm.compute(|dst| Action::Native { op, dst }).into();
        asm.emit(Action::Return { src });
        asm.place(asm.fail);
    }
    if let Some(builtin) = analysis.store.signature().decl(op).builtin.filter(|_| !is_free) {
        // Callers compute `1 + 2` themselves, but not the sum of the literals in `1 + n + 2`.
        (asm.next_reg, asm.fail) = (inputs as Reg, asm.target());
        let (args, dst) = (asm.operands([Operand::from(0)]), asm.registers(1));
        asm.emit(Action::Move { src: 0.into(), dst });
        asm.emit(Action::Builtin { builtin, args, dst });
        asm.place(asm.fail);
        asm.fail = asm.target();
        asm.emit(Action::JumpIfSame { a: 0.into(), b: dst.into() });
        asm.emit(Action::TailReduce { op, src: dst.into() });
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
            subject = asm.compute(|dst| Action::MakeAndSort { op, args, dst });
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
    asm.emit_to(Action::Stuck { op }, Target::HALT);
}

fn arguments(clause: &Clause, analysis: Analysis) -> Row {
    let items = (0..).zip(analysis.dag.args(clause.lhs)).map(|(reg, &arg)| Item::new(reg, arg));
    Row { items: items.collect(), opened: Vec::new() }
}
