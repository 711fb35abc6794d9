//! Expressions checked against the signature, canonical modulo axioms, with equal parts shared.

use crate::bytecode::Bytecode;
use crate::signature::Builtin;
use crate::store::{Id, Store, Theory};
use crate::{Error, Expr, ExprKind, Op, Sort, Span};
use hashbrown::{HashMap, HashSet};
use num_bigint::Sign;

/// A node of a [`Dag`]. Arguments always come before their parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Node(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Var(Name, Sort),
    /// Stands for the arguments of an associative operator that an equation leaves alone, if any.
    Extension(u8, Sort),
    Literal(Id),
    App(Op, Vec<Node>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Written(Box<str>),
    /// Made up, so as to differ from all others.
    Numbered(usize),
}

/// Where the applications of one equation or rule were written.
pub(super) type Spans = HashMap<Node, Span>;

#[derive(Default)]
pub(super) struct Dag {
    forms: Vec<Form>,
    kinds: Vec<Sort>,
    /// The term that a node stands for, if it is ground and has nothing to evaluate.
    values: Vec<Option<Id>>,
    numbers: HashMap<Form, Node>,
    /// Whether the arguments of a commutative operator stay as they were written. An equation needs
    /// that: they decide its first match, which must not depend on what was compiled before it.
    pub keeps_order: bool,
}

impl Dag {
    pub fn form(&self, node: Node) -> &Form {
        &self.forms[node.0 as usize]
    }

    pub fn kind(&self, node: Node) -> Sort {
        self.kinds[node.0 as usize]
    }

    pub fn value(&self, node: Node) -> Option<Id> {
        self.values.get(node.0 as usize).copied().flatten()
    }

    pub fn args(&self, node: Node) -> &[Node] {
        match self.form(node) {
            Form::App(_, args) => args,
            _ => &[],
        }
    }

    pub fn op(&self, node: Node) -> Option<Op> {
        match self.form(node) {
            Form::App(op, _) => Some(*op),
            _ => None,
        }
    }

    pub fn is_variable(&self, node: Node) -> bool {
        matches!(self.form(node), Form::Var(..) | Form::Extension(..))
    }

    /// Each node at or below `roots` once, not looking below those that `stop` accepts.
    pub fn reachable(&self, roots: &[Node], stop: impl Fn(Node) -> bool) -> Vec<Node> {
        let (mut seen, mut found) = (HashSet::new(), Vec::new());
        let mut pending: Vec<_> = roots.iter().rev().copied().collect();
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                found.push(node);
                if !stop(node) {
                    pending.extend(self.args(node).iter().rev());
                }
            }
        }
        found
    }

    pub fn lower(
        &mut self,
        root: &Expr,
        store: &mut Store,
        spans: &mut Spans,
    ) -> Result<Node, Error> {
        let mut done = Vec::new();
        // An application is visited twice: before its arguments, with `outer` its parent's operator
        // if that is associative, and after them, with `first_arg` where they start in `done`.
        let mut pending = vec![(root, None::<Op>, None::<usize>)];
        while let Some((expr, outer, first_arg)) = pending.pop() {
            let malformed = |message: String| Error::malformed(message, expr.span());
            let node = match (expr.kind(), first_arg) {
                (ExprKind::App(op, args), None) => {
                    // A chain of one associative operator is a single application.
                    let chained = outer == Some(op) && args.len() >= 2;
                    if !chained {
                        pending.push((expr, outer, Some(done.len())));
                    }
                    let assoc = op.index() < store.signature().op_count()
                        && store.signature().decl(op).assoc;
                    pending.extend(args.iter().rev().map(|arg| (arg, assoc.then_some(op), None)));
                    continue;
                }
                (ExprKind::App(op, _), Some(first_arg)) => {
                    let args = done.split_off(first_arg);
                    let kinds: Vec<_> = args.iter().map(|&arg| self.kind(arg)).collect();
                    let kind = store.signature().application_kind(op, &kinds).map_err(malformed)?;
                    self.apply(op, args, kind, store)
                }
                (ExprKind::Var(name, sort), _) if !store.signature().has_sort(sort) => {
                    return Err(malformed(format!("`{name}` has a sort of another signature")));
                }
                (ExprKind::Var(name, sort), _) => {
                    let sort = store.signature().resolve(sort);
                    self.add(
                        Form::Var(Name::Written(name.into()), sort),
                        store.signature().kind_of(sort),
                    )
                }
                (ExprKind::Int(value), _) => self.literal(store.int(value.clone()), store),
                (ExprKind::String(text), _) => self.literal(store.string(text), store),
            };
            if let Some(span) = expr.span() {
                spans.entry(node).or_insert(span);
            }
            done.push(node);
        }
        Ok(done[0])
    }

    /// The canonical node of an application that is known to be well formed.
    pub fn apply(&mut self, op: Op, mut args: Vec<Node>, kind: Sort, store: &mut Store) -> Node {
        let signature = store.signature().clone();
        let decl = signature.decl(op);
        if let (Some(Builtin::Successor), &[arg]) = (decl.builtin, &args[..])
            && let Form::Literal(literal) = *self.form(arg)
            && let Some(number) = store.as_int(literal).filter(|n| n.sign() != Sign::Minus)
        {
            return self.literal(store.int(&*number + 1), store);
        }
        if store.theory(op) == Theory::Free {
            return self.add(Form::App(op, args), kind);
        }
        if decl.assoc {
            let spliced = |arg: &Node| match self.op(*arg) == Some(op) {
                true => self.args(*arg).to_vec(),
                false => vec![*arg],
            };
            args = args.iter().flat_map(spliced).collect();
        }
        if let Some(identity) = &decl.identity {
            let identity = self.lower(identity, store, &mut Spans::new());
            let identity = identity.expect("the signature checked it");
            args.retain(|&arg| arg != identity);
            if args.is_empty() {
                return identity;
            }
        }
        // Fusing rules makes new nodes, whose numbers must not turn a pair round.
        if decl.comm && (self.keeps_order || !decl.assoc) {
            let first: HashMap<_, _> = args.iter().copied().zip(0..args.len()).rev().collect();
            args.sort_by_key(|arg| first[arg]);
        } else if decl.comm {
            args.sort();
        }
        if let [only] = args[..] { only } else { self.add(Form::App(op, args), kind) }
    }

    pub fn add(&mut self, form: Form, kind: Sort) -> Node {
        *self.numbers.entry(form).or_insert_with_key(|form| {
            self.forms.push(form.clone());
            self.kinds.push(kind);
            Node(self.forms.len() as u32 - 1)
        })
    }

    /// Builds the constant terms, once it is known which operators have equations.
    pub fn build_values(&mut self, bytecode: &Bytecode, store: &mut Store) {
        for form in &self.forms[self.values.len()..] {
            let value = match form {
                Form::Literal(literal) => Some(*literal),
                Form::App(op, args) if !bytecode.is_function(*op) => {
                    let args: Option<Vec<_>> = args.iter().map(|&arg| self.value(arg)).collect();
                    args.map(|args| store.apply(*op, &args)).map(|value| store.pin(value))
                }
                _ => None,
            };
            self.values.push(value);
        }
    }

    fn literal(&mut self, literal: Id, store: &mut Store) -> Node {
        let kind = store.signature().kind_of(store.sort(literal));
        self.add(Form::Literal(store.pin(literal)), kind)
    }
}
