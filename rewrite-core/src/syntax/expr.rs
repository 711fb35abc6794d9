use crate::{Op, Sort};
use num_bigint::BigInt;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

/// A term as it is written, with variables: a side of a rule, a pattern, or a term to evaluate.
///
/// Cloning is cheap. Equality is syntactic and ignores spans.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

/// The top of an [`Expr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExprKind<'a> {
    /// A variable. Two are the same if their names and sorts are.
    Var(&'a str, Sort),
    /// An operator and its arguments.
    App(Op, &'a [Expr]),
    /// An integer literal.
    Int(&'a BigInt),
    /// A string literal.
    String(&'a str),
}

/// A range of bytes in the caller's source text. The engine only hands it back in errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

#[derive(Clone)]
struct Node {
    head: Head,
    args: Vec<Expr>,
    hash: u64,
    span: Option<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Head {
    Var(Box<str>, Sort),
    App(Op),
    Int(BigInt),
    String(Box<str>),
}

impl Expr {
    /// A variable that stands for the terms of a sort.
    pub fn var(name: &str, sort: Sort) -> Expr {
        Expr::new(Head::Var(name.into(), sort), Vec::new())
    }

    /// An application. An associative operator takes any number of arguments: one stands for
    /// itself, and none for the identity.
    pub fn app(op: Op, args: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::new(Head::App(op), args.into_iter().collect())
    }

    /// An integer literal.
    pub fn int(value: impl Into<BigInt>) -> Expr {
        Expr::new(Head::Int(value.into()), Vec::new())
    }

    /// A string literal.
    pub fn string(text: &str) -> Expr {
        Expr::new(Head::String(text.into()), Vec::new())
    }

    /// Records where the expression was written, for errors in evaluating it.
    #[must_use]
    pub fn at(mut self, span: impl Into<Span>) -> Expr {
        Arc::make_mut(&mut self.0).span = Some(span.into());
        self
    }

    /// What the expression is at its top.
    pub fn kind(&self) -> ExprKind<'_> {
        match &self.0.head {
            Head::Var(name, sort) => ExprKind::Var(name, *sort),
            Head::App(op) => ExprKind::App(*op, &self.0.args),
            Head::Int(value) => ExprKind::Int(value),
            Head::String(text) => ExprKind::String(text),
        }
    }

    /// The span given to [`at`](Self::at).
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// This expression and all below it, parents first and from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.args().iter().rev());
            Some(next)
        })
    }

    /// The arguments of an application. Anything else has none.
    pub fn args(&self) -> &[Expr] {
        &self.0.args
    }

    fn new(head: Head, args: Vec<Expr>) -> Expr {
        let hash = foldhash::fast::FixedState::default().hash_one((&head, &args));
        Expr(Arc::new(Node { head, args, hash, span: None }))
    }
}

/// A constant.
impl From<Op> for Expr {
    fn from(op: Op) -> Expr {
        Expr::app(op, [])
    }
}

impl From<bool> for Expr {
    fn from(value: bool) -> Expr {
        if value { Op::TRUE.into() } else { Op::FALSE.into() }
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Expr {
        expr.clone()
    }
}

impl From<Range<usize>> for Span {
    fn from(Range { start, end }: Range<usize>) -> Span {
        Span { start, end }
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Range<usize> {
        span.start..span.end
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        let same_top = |(a, b): (&Expr, &Expr)| {
            a.0.hash == b.0.hash && a.0.head == b.0.head && a.args().len() == b.args().len()
        };
        Arc::ptr_eq(&self.0, &other.0)
            || (same_top((self, other)) && self.subterms().zip(other.subterms()).all(same_top))
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.subterms().map(|expr| &expr.0.head)).finish()
    }
}

impl Drop for Node {
    /// Frees the arguments in a loop, as the default would recurse on the depth.
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.args);
        while let Some(expr) = pending.pop() {
            if let Some(mut node) = Arc::into_inner(expr.0) {
                pending.append(&mut node.args);
            }
        }
    }
}
