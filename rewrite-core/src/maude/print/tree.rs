//! Expressions and stored terms, seen alike, and Maude's order of them.

use crate::maude::vocabulary::{Operator, Role, Vocabulary};
use crate::{Expr, ExprKind, Op, Sort, TermRef};
use num_bigint::{BigInt, Sign};
use std::cmp::Ordering;

pub(in crate::maude) trait Tree<'a>: Copy + PartialEq {
    /// The top as the engine has it.
    fn raw_top(self) -> Raw<'a>;

    fn arguments(self) -> impl Iterator<Item = Self>;

    /// The least sort, if it is known.
    fn least_sort(self) -> Option<Sort>;
}

pub(in crate::maude) enum Raw<'a> {
    Int(BigInt),
    String(&'a str),
    Variable(&'a str, Sort),
    Op(Op),
}

/// The top as Maude has it.
pub(super) enum Top<'a> {
    Int(BigInt),
    String(&'a str),
    Quoted(&'a str),
    Variable(&'a str, Sort),
    Operator(&'a Operator),
    /// An operator that the module does not have.
    Foreign,
}

impl<'a> Tree<'a> for TermRef<'a> {
    fn raw_top(self) -> Raw<'a> {
        let literal = || {
            self.as_str().map_or_else(|| Raw::Int(self.as_int().unwrap_or_default()), Raw::String)
        };
        self.op().map_or_else(literal, Raw::Op)
    }

    fn arguments(self) -> impl Iterator<Item = Self> {
        self.args()
    }

    fn least_sort(self) -> Option<Sort> {
        Some(self.sort())
    }
}

impl<'a> Tree<'a> for &'a Expr {
    fn raw_top(self) -> Raw<'a> {
        match self.kind() {
            ExprKind::Var(name, sort) => Raw::Variable(name, sort),
            ExprKind::App(op, _) => Raw::Op(op),
            ExprKind::Int(value) => Raw::Int(value.clone()),
            ExprKind::String(text) => Raw::String(text),
            #[cfg(test)]
            _ => unreachable!(),
        }
    }

    fn arguments(self) -> impl Iterator<Item = Self> {
        self.args().iter()
    }

    fn least_sort(self) -> Option<Sort> {
        None
    }
}

pub(super) fn top<'a>(vocabulary: &'a Vocabulary, tree: impl Tree<'a>) -> Top<'a> {
    let operator = match tree.raw_top() {
        Raw::Int(value) => return Top::Int(value),
        Raw::String(text) => return Top::String(text),
        Raw::Variable(name, sort) => return Top::Variable(name, sort),
        Raw::Op(op) => vocabulary.operator(op),
    };
    let Some(operator) = operator else { return Top::Foreign };
    let is_quoted = Some(operator.op) == vocabulary.literals.quoted;
    if (is_quoted || operator.role == Role::Variable)
        && let Some(Raw::String(name)) = tree.arguments().next().map(Tree::raw_top)
    {
        let sort = vocabulary.declared_range(operator).filter(|_| !is_quoted);
        return sort.map_or(Top::Quoted(name), |sort| Top::Variable(name, sort));
    }
    Top::Operator(operator)
}

/// Appends the arguments in the order in which Maude prints them.
pub(super) fn push_arguments<'a, T: Tree<'a>>(
    vocabulary: &'a Vocabulary,
    tree: T,
    op: Op,
    out: &mut Vec<T>,
) {
    let first = out.len();
    out.extend(tree.arguments());
    if is_comm(vocabulary, op) {
        out[first..].sort_by(|&a, &b| compare(vocabulary, a, b));
    }
}

/// How often an operator is applied in a row, and to what.
pub(super) fn iterations<'a, T: Tree<'a>>(mut tree: T, op: Op) -> (usize, T) {
    let mut count = 0;
    while let (Raw::Op(own), Some(inner)) = (tree.raw_top(), tree.arguments().next())
        && own == op
    {
        (count, tree) = (count + 1, inner);
    }
    (count, tree)
}

/// While identities are parsed, the signature does not have the operators yet.
fn is_comm(vocabulary: &Vocabulary, op: Op) -> bool {
    vocabulary.signature.get_decl(op).is_some_and(|decl| decl.is_comm())
}

/// By arity, then by the place of the declaration, then by the arguments.
fn compare<'a, T: Tree<'a>>(vocabulary: &'a Vocabulary, mut a: T, mut b: T) -> Ordering {
    while a != b {
        let tops = [a, b].map(|tree| top(vocabulary, tree));
        let order = rank(vocabulary, &tops[0]).cmp(&rank(vocabulary, &tops[1]));
        let operator = match tops {
            _ if order.is_ne() => return order,
            [Top::Int(a), Top::Int(b)] => return a.magnitude().cmp(b.magnitude()),
            [Top::String(a), Top::String(b)] | [Top::Quoted(a), Top::Quoted(b)] => return a.cmp(b),
            [Top::Variable(a, s), Top::Variable(b, t)] => {
                let place = |name| vocabulary.variables.get(name).map_or(usize::MAX, |own| own.1);
                return (s, place(a), a).cmp(&(t, place(b), b));
            }
            [Top::Operator(operator), Top::Operator(_)] => operator,
            [a, b] => return matches!(a, Top::Operator(_)).cmp(&matches!(b, Top::Operator(_))),
        };
        match first_difference(vocabulary, operator, [a, b]) {
            Ok(arguments) => [a, b] = arguments,
            Err(order) => return order,
        }
    }
    Ordering::Equal
}

/// The arguments that decide the order of two applications, unless their numbers do.
fn first_difference<'a, T: Tree<'a>>(
    vocabulary: &Vocabulary,
    operator: &Operator,
    trees: [T; 2],
) -> Result<[T; 2], Ordering> {
    if operator.is_iterated {
        let [(m, a), (n, b)] = trees.map(|tree| iterations(tree, operator.op));
        return if m == n { Ok([a, b]) } else { Err(m.cmp(&n)) };
    }
    if !operator.is_assoc {
        let mut pairs = trees[0].arguments().zip(trees[1].arguments());
        return pairs.find(|(a, b)| a != b).map(Into::into).ok_or(Ordering::Equal);
    }
    let is_multiset = is_comm(vocabulary, operator.op);
    let [left, right] = trees.map(|tree| {
        let all: Vec<_> = tree.arguments().collect();
        let runs = all.chunk_by(|a, b| is_multiset && a == b);
        runs.map(|run| (run.len(), run[0])).collect::<Vec<_>>()
    });
    match left.iter().zip(&right).find(|(a, b)| a != b) {
        Some((&(m, a), &(n, b))) if left.len() == right.len() => {
            if m == n {
                Ok([a, b])
            } else {
                Err(m.cmp(&n))
            }
        }
        _ => Err(left.len().cmp(&right.len())),
    }
}

/// To Maude a number is `0`, or `s_` or `-_` applied to one.
fn rank(vocabulary: &Vocabulary, top: &Top) -> (usize, usize, usize) {
    let like = |arity, op: Option<Op>| match op.and_then(|op| vocabulary.operator(op)) {
        Some(operator) => (arity, operator.place, operator.op.index()),
        None => (arity, 0, 0),
    };
    let literals = vocabulary.literals;
    match top {
        Top::Int(value) => match value.sign() {
            Sign::NoSign => like(0, literals.successor),
            Sign::Plus => like(1, literals.successor),
            Sign::Minus => like(1, literals.negate),
        },
        Top::String(_) => like(0, literals.string_length),
        Top::Quoted(_) => like(0, literals.quoted),
        Top::Variable(..) => (0, usize::MAX, 0),
        Top::Operator(operator) => (operator.holes.len(), operator.place, operator.op.index()),
        Top::Foreign => (usize::MAX, 0, 0),
    }
}
