//! The oracle of the matcher: it tries every substitution and compares canonical forms.

use rewrite_core::{Expr, ExprKind, Op, Signature, Sort, TermRef};
use std::collections::{BTreeMap, BTreeSet};

/// A ground term, canonical modulo the axioms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tree {
    Int(i64),
    App(Op, Vec<Tree>),
}

pub type Bindings = BTreeMap<String, Tree>;

#[derive(Clone, Copy)]
pub struct Naive<'a>(pub &'a Signature);

impl Tree {
    pub fn of(term: TermRef) -> Tree {
        match term.op() {
            Some(op) => Tree::App(op, term.args().map(Tree::of).collect()),
            None => Tree::Int(term.as_int().unwrap().try_into().unwrap()),
        }
    }

    pub fn expr(&self) -> Expr {
        match self {
            Tree::Int(value) => Expr::int(*value),
            Tree::App(op, args) => Expr::app(*op, args.iter().map(Tree::expr)),
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Tree::Int(_) => 1,
            Tree::App(_, args) => 1 + args.iter().map(Tree::size).sum::<usize>(),
        }
    }
}

impl Naive<'_> {
    pub fn matches(self, pattern: &Expr, subject: &Tree) -> BTreeSet<Bindings> {
        let parts = self.candidates(pattern, subject);
        let mut substitutions = vec![Bindings::new()];
        for (name, sort) in variables(pattern) {
            let values = parts.iter().filter(|part| self.0.is_subsort(self.sort(part), sort));
            let bind = |value: &Tree, bindings: &Bindings| {
                bindings.clone().into_iter().chain([(name.clone(), value.clone())]).collect()
            };
            substitutions =
                values.flat_map(|v| substitutions.iter().map(move |b| bind(v, b))).collect();
        }
        substitutions
            .into_iter()
            .filter(|bindings| self.instance(pattern, bindings) == *subject)
            .collect()
    }

    /// The terms that are tried for each variable.
    pub fn candidates(self, pattern: &Expr, subject: &Tree) -> BTreeSet<Tree> {
        let mut parts = BTreeSet::new();
        self.collect_parts(subject, &mut parts);
        for expr in pattern.subterms() {
            if let ExprKind::App(op, _) = expr.kind() {
                self.identity(op)
                    .iter()
                    .for_each(|identity| self.collect_parts(identity, &mut parts));
            }
        }
        parts
    }

    pub fn instance(self, pattern: &Expr, bindings: &Bindings) -> Tree {
        match pattern.kind() {
            ExprKind::Var(name, _) => bindings[name].clone(),
            ExprKind::Int(value) => Tree::Int(value.try_into().unwrap()),
            ExprKind::App(op, args) => {
                self.apply(op, args.iter().map(|arg| self.instance(arg, bindings)).collect())
            }
            other => panic!("the oracle has no {other:?}"),
        }
    }

    pub fn sort(self, tree: &Tree) -> Sort {
        match tree {
            Tree::Int(..0) => Sort::INT,
            Tree::Int(_) => Sort::NAT,
            Tree::App(op, args) => {
                let sorts: Vec<_> = args.iter().map(|arg| self.sort(arg)).collect();
                match self.0.decl(*op).is_assoc() {
                    true => sorts.into_iter().reduce(|a, b| self.least_sort(*op, &[a, b])).unwrap(),
                    false => self.least_sort(*op, &sorts),
                }
            }
        }
    }

    fn least_sort(self, op: Op, args: &[Sort]) -> Sort {
        let decl = self.0.decl(op);
        let fits = |args: &mut dyn Iterator<Item = &Sort>, domain: &[Sort]| {
            args.zip(domain).all(|(&arg, &wanted)| self.0.is_subsort(arg, wanted))
        };
        let ranks = decl.ranks().iter().filter(|rank| {
            fits(&mut args.iter(), &rank.domain)
                || (decl.is_comm() && fits(&mut args.iter().rev(), &rank.domain))
        });
        let lower = |a, b| if self.0.is_subsort(a, b) { a } else { b };
        ranks.map(|rank| rank.range).fold(decl.ranks()[0].range.kind(), lower)
    }

    fn apply(self, op: Op, mut args: Vec<Tree>) -> Tree {
        let (decl, identity) = (self.0.decl(op), self.identity(op));
        if let (Op::SUCC, &[Tree::Int(number @ 0..)]) = (op, &args[..]) {
            return Tree::Int(number + 1);
        }
        if decl.is_assoc() {
            let spliced = |arg| match arg {
                Tree::App(inner, elements) if inner == op => elements,
                other => vec![other],
            };
            args = args.into_iter().flat_map(spliced).collect();
        }
        args.retain(|arg| Some(arg) != identity.as_ref());
        if decl.is_comm() {
            args.sort();
        }
        match (args.len(), identity) {
            (0, Some(identity)) => identity,
            (1, _) if decl.arity() == 2 => args.remove(0),
            _ => Tree::App(op, args),
        }
    }

    fn identity(self, op: Op) -> Option<Tree> {
        self.0.decl(op).identity_element().map(|expr| self.instance(expr, &Bindings::new()))
    }

    /// Everything that a variable could stand for in a term, apart from identities.
    fn collect_parts(self, tree: &Tree, parts: &mut BTreeSet<Tree>) {
        parts.insert(tree.clone());
        match tree {
            Tree::Int(number) => parts.extend((0..*number).map(Tree::Int)),
            Tree::App(op, args) => {
                args.iter().for_each(|arg| self.collect_parts(arg, parts));
                for subset in (1..1 << args.len()).filter(|_| self.0.decl(*op).is_assoc()) {
                    let chosen =
                        args.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1);
                    parts.insert(self.apply(*op, chosen.map(|(_, arg)| arg.clone()).collect()));
                }
            }
        }
    }
}

pub fn variables(pattern: &Expr) -> BTreeMap<String, Sort> {
    let variable = |expr: &Expr| match expr.kind() {
        ExprKind::Var(name, sort) => Some((name.to_owned(), sort)),
        _ => None,
    };
    pattern.subterms().filter_map(variable).collect()
}
