//! Emits the evaluation of a right side or a condition, innermost first and each part once.

use super::assembler::Target;
use super::dag::{Form, Node};
use super::emitter::{Emitter, Part, Scope};
use crate::bytecode::{Operand, Operation, Reg};
use crate::signature::Builtin;
use crate::store::{Head, Id, Theory};
use crate::{Op, Sort};

/// How many nested conditionals keep their branches in tail position. Each also gets a copy of
/// its branches for when the test is stuck, so the code grows with the square of this.
const MAX_TAIL_DEPTH: usize = 48;

/// An opened multiset, and the patterns and elements that were taken from it.
type Rest = (Reg, Vec<(Node, Reg)>);

enum Task {
    Visit(Node),
    AsMatched(Node),
    /// Builds an application from the results since the given count.
    Apply(Node, usize),
    /// Starts an argument that is skipped if the result at the given index is this constant.
    Lazily(usize, Id),
    EndLazily,
}

impl Emitter<'_, '_> {
    /// Emits code that leaves the normal form of `root` in an operand.
    pub fn evaluate(&mut self, root: Node) -> Operand {
        let mut results = Vec::new();
        let mut skips = Vec::<(Target, Scope)>::new();
        let mut tasks = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(node) => match self.ready(node) {
                    Some(operand) => results.push(operand),
                    None => self.plan(node, &mut tasks, results.len()),
                },
                Task::AsMatched(node) => results.push(self.known(node)),
                Task::Apply(node, first) => {
                    let result = self.apply(node, results.split_off(first));
                    self.scope.evaluated.insert(node, result);
                    results.push(result);
                }
                Task::Lazily(test, value) => {
                    let (skip, b) = (self.asm.target(), self.asm.constant(value));
                    self.asm.emit_to(Operation::JumpIfSame { a: results[test], b }, skip);
                    skips.push((skip, self.scope.clone()));
                }
                Task::EndLazily => {
                    let skip;
                    (skip, self.scope) = skips.pop().expect("a lazy argument was started");
                    self.asm.place(skip);
                }
            }
        }
        results[0]
    }

    /// Emits code that returns the normal form of `node`, reusing the frame for a last call.
    pub fn finish_with(&mut self, node: Node) {
        self.finish_at_depth(node, 0);
    }

    pub fn combine(&mut self, op: Op, parts: Vec<Operand>) -> Operand {
        let join = |a, b| self.asm.compute(|dst| Operation::Combine { op, a, b, dst }).into();
        parts.into_iter().reduce(join).expect("an application has an argument")
    }

    fn finish_at_depth(&mut self, node: Node, depth: usize) {
        let is_pending = !self.is_known(node) && !self.scope.evaluated.contains_key(&node);
        let op = self
            .analysis
            .dag
            .op(node)
            .filter(|&op| is_pending && self.asm.bytecode.is_function(op));
        let args = self.analysis.dag.args(node);
        match op.map(|op| (op, self.builtin(op))) {
            Some((_, Some(Builtin::If))) if depth < MAX_TAIL_DEPTH => {
                let a = self.evaluate(args[0]);
                let branches =
                    [(Id::TRUE, args[1]), (Id::FALSE, args[2])].map(|(value, branch)| {
                        let (start, b) = (self.asm.target(), self.asm.constant(value));
                        self.asm.emit_to(Operation::JumpIfSame { a, b }, start);
                        (start, branch)
                    });
                let (scope, next_reg) = (self.scope.clone(), self.asm.next_reg);
                self.finish_at_depth(node, MAX_TAIL_DEPTH);
                for (start, branch) in branches {
                    (self.scope, self.asm.next_reg) = (scope.clone(), next_reg);
                    self.asm.place(start);
                    self.finish_at_depth(branch, depth + 1);
                }
            }
            Some((op, None)) if self.analysis.store.theory(op) == Theory::Free => {
                let args: Vec<_> = args.iter().map(|&arg| self.evaluate(arg)).collect();
                let call = padded(&args)
                    .map(|args| Operation::TailCallShort { op, args })
                    .unwrap_or_else(|| {
                        let spare = self.asm.registers(args.len());
                        Operation::TailCall { op, args: self.asm.operands(args), spare }
                    });
                self.emit_call(node, call);
            }
            Some((op, None)) => {
                let others = self.split_rest(op, args).map_or(args.to_vec(), |(_, others)| others);
                let parts = others.into_iter().map(|arg| self.argument(op, arg)).collect();
                let src = self.assemble(node, op, parts);
                self.emit_call(node, Operation::TailReduce { op, src });
            }
            _ => {
                let src = self.evaluate(node);
                self.asm.emit(Operation::Return { src });
            }
        }
    }

    /// The normal form of a node that needs no application.
    fn ready(&mut self, node: Node) -> Option<Operand> {
        if let Some(&operand) = self.scope.evaluated.get(&node) {
            return Some(operand);
        }
        let src = self.is_known(node).then(|| self.known(node))?;
        if !self.unreduced.contains(&node) {
            return Some(src);
        }
        let op = self.analysis.dag.op(self.clause.lhs).expect("only an equation has such parts");
        let dst = self.asm.registers(1);
        self.emit_call(node, Operation::Reduce { op, src, dst });
        self.scope.evaluated.insert(node, dst.into());
        Some(dst.into())
    }

    /// Whether an argument is used as matched, because the whole application will be reduced.
    fn is_reduced_with(&self, op: Op, arg: Node) -> bool {
        self.unreduced.contains(&arg) && self.analysis.dag.op(self.clause.lhs) == Some(op)
    }

    fn argument(&mut self, op: Op, arg: Node) -> Operand {
        if self.is_reduced_with(op, arg) { self.known(arg) } else { self.evaluate(arg) }
    }

    /// Schedules the arguments of an application, then the application.
    fn plan(&mut self, node: Node, tasks: &mut Vec<Task>, first: usize) {
        let Form::App(op, ref args) = *self.analysis.dag.form(node) else {
            unreachable!("variables are bound and literals are known")
        };
        tasks.push(Task::Apply(node, first));
        let others = self.split_rest(op, args).map_or(args.clone(), |(_, others)| others);
        for (index, arg) in others.into_iter().enumerate().rev() {
            if self.is_reduced_with(op, arg) {
                tasks.push(Task::AsMatched(arg));
                continue;
            }
            let skipped_on = match (self.builtin(op), index) {
                (Some(Builtin::If | Builtin::And), 1) => Some(Id::FALSE),
                (Some(Builtin::If), 2) | (Some(Builtin::Or), 1) => Some(Id::TRUE),
                _ => None,
            };
            match skipped_on {
                Some(value) => {
                    tasks.extend([Task::EndLazily, Task::Visit(arg), Task::Lazily(first, value)])
                }
                None => tasks.push(Task::Visit(arg)),
            }
        }
    }

    /// If one of a new multiset's arguments is the rest of a matched one, gives that rest and the
    /// other arguments. An element that the left side took out and the right side puts back is
    /// simply left in.
    fn split_rest(&self, op: Op, args: &[Node]) -> Option<(Rest, Vec<Node>)> {
        let (index, mut rest) =
            args.iter().enumerate().find_map(|(index, arg)| match self.parts.get(arg) {
                Some(Part::Rest { op: own, bag, taken }) if *own == op => {
                    Some((index, (*bag, taken.clone())))
                }
                _ => None,
            })?;
        let mut others = [&args[..index], &args[index + 1..]].concat();
        rest.1.retain(|(element, _)| {
            let returned = others.iter().position(|other| other == element);
            returned.map(|at| others.remove(at)).is_none()
        });
        Some((rest, others))
    }

    /// Builds an application modulo its axioms, from the arguments that are not in a rest.
    fn assemble(&mut self, node: Node, op: Op, parts: Vec<Operand>) -> Operand {
        let Some(((bag, taken), _)) = self.split_rest(op, self.analysis.dag.args(node)) else {
            return self.combine(op, parts);
        };
        if parts.is_empty() {
            return self.build_part(&Part::Rest { op, bag, taken }).into();
        }
        let taken = self.asm.operands(taken.iter().map(|&(_, reg)| reg.into()));
        let added = self.asm.operands(parts);
        self.asm.compute(|dst| Operation::Unite { op, bag, taken, added, dst }).into()
    }

    fn apply(&mut self, node: Node, args: Vec<Operand>) -> Operand {
        let op = self.analysis.dag.op(node).expect("only applications are planned");
        if self.analysis.store.theory(op) != Theory::Free {
            if !self.asm.bytecode.is_function(op) {
                return self.assemble(node, op, args);
            }
            let (dst, done) = (self.asm.registers(1), self.asm.target());
            let src = match self.builtin(op) {
                Some(builtin) if args.len() == self.analysis.dag.args(node).len() => {
                    self.compute_or_combine(op, builtin, &args, dst, done)
                }
                _ => self.assemble(node, op, args),
            };
            self.emit_call(node, Operation::Reduce { op, src, dst });
            self.asm.place(done);
            return dst.into();
        }
        if self.asm.bytecode.is_function(op) {
            return self.call(node, op, args);
        }
        let head = self.fixed_sort(node, op).map(|sort| Head::application(op, sort, args.len()));
        let dst = self.asm.registers(1);
        let make = match (head, padded(&args)) {
            (Some(head), Some(args)) => Operation::MakeShort { head, args, dst },
            (Some(head), None) => Operation::Make { head, args: self.asm.operands(args), dst },
            (None, _) => Operation::MakeAndSort { op, args: self.asm.operands(args), dst },
        };
        self.asm.emit(make);
        dst.into()
    }

    /// Jumps to `done` with the result in `dst` if all arguments are literals, so that `1 + 2`
    /// builds no multiset. Otherwise gives the application, with some of its literals computed.
    fn compute_or_combine(
        &mut self,
        op: Op,
        builtin: Builtin,
        args: &[Operand],
        dst: Reg,
        done: Target,
    ) -> Operand {
        let mut a = args[0];
        for (index, &b) in args.iter().enumerate().skip(1) {
            let (pair, next) = (self.asm.operands([a, b]), self.asm.target());
            let computed = if index + 1 == args.len() { done } else { next };
            self.asm.emit_to(Operation::Builtin { builtin, args: pair, dst }, computed);
            self.asm.emit(Operation::Combine { op, a, b, dst });
            self.asm.place(next);
            a = dst.into();
        }
        a
    }

    fn call(&mut self, node: Node, op: Op, args: Vec<Operand>) -> Operand {
        let (short, args) = (padded(&args), self.asm.operands(args));
        let (dst, done) = (self.asm.registers(1), self.asm.target());
        if let Some(builtin) = self.builtin(op) {
            self.asm.emit_to(Operation::Builtin { builtin, args, dst }, done);
        }
        let call = short.map_or(Operation::Call { op, args, dst }, |args| Operation::CallShort {
            op,
            args,
            dst,
        });
        self.emit_call(node, call);
        self.asm.place(done);
        dst.into()
    }

    fn emit_call(&mut self, node: Node, call: Operation) {
        if let Some(span) = self.clause.spans.get(&node).copied().or(self.clause.span) {
            self.asm.bytecode.sites.push((self.asm.here(), span));
        }
        self.asm.emit(call);
    }

    fn builtin(&self, op: Op) -> Option<Builtin> {
        self.analysis.store.signature().decl(op).builtin
    }

    /// The sort of a constructor application, if it is the same whenever all terms are well sorted.
    fn fixed_sort(&self, node: Node, op: Op) -> Option<Sort> {
        let signature = self.analysis.store.signature();
        let [rank] = &signature.decl(op).ranks[..] else { return None };
        let mut args = self.analysis.dag.args(node).iter().zip(&rank.domain);
        let fixed =
            !signature.is_kind(rank.range) && args.all(|(&arg, &sort)| self.fits(arg, sort));
        fixed.then_some(rank.range)
    }

    fn fits(&self, node: Node, wanted: Sort) -> bool {
        let (store, signature) = (self.analysis.store, self.analysis.store.signature());
        signature.is_top(wanted)
            || match *self.analysis.dag.form(node) {
                Form::Var(_, sort) => {
                    signature.leq(sort, wanted) && !self.unreduced.contains(&node)
                }
                Form::Literal(value) => store.has_sort(value, wanted),
                Form::App(op, _)
                    if !self.asm.bytecode.is_function(op) && store.empty(op) == Id::NONE =>
                {
                    signature.decl(op).ranks.iter().all(|rank| signature.leq(rank.range, wanted))
                }
                _ => false,
            }
    }
}

/// The operands as a fixed array, padded with register 0, if there are at most `N`.
fn padded<const N: usize>(operands: &[Operand]) -> Option<[Operand; N]> {
    let at = |index| operands.get(index).copied().unwrap_or(Operand::from(0));
    (operands.len() <= N).then(|| std::array::from_fn(at))
}
