//! One printer for expressions and for stored terms.

use crate::{Expr, ExprKind, Op, Signature};
use smallvec::SmallVec;
use std::fmt::{self, Write};

/// A tree of operators that can be printed.
pub(crate) trait Tree: Copy {
    type Args: ExactSizeIterator<Item = Self>;

    /// The operator and arguments of an application; anything else is written at once.
    fn open(self, out: &mut fmt::Formatter<'_>) -> Result<Option<(Op, Self::Args)>, fmt::Error>;
}

/// An application whose arguments are being written.
struct Open<T: Tree> {
    op: Op,
    args: T::Args,
    count: usize,
    parenthesised: bool,
}

pub(crate) fn write<T: Tree>(
    root: T,
    signature: &Signature,
    out: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let mut stack = SmallVec::<[Open<T>; 4]>::new();
    enter(root, u8::MAX, signature, &mut stack, out)?;
    while let Some(open) = stack.last_mut() {
        let notation = signature.decl(open.op).notation.as_ref();
        let index = open.count - open.args.len();
        out.write_str(match notation {
            Some(notation) => notation.piece(index, open.count),
            None if open.count == 0 => "",
            None if index == 0 => "(",
            None if index == open.count => ")",
            None => ", ",
        })?;
        if let Some(arg) = open.args.next() {
            let loosest = notation.map_or(u8::MAX, |n| n.loosest_argument(index, open.count));
            enter(arg, loosest, signature, &mut stack, out)?;
        } else if stack.pop().is_some_and(|open| open.parenthesised) {
            out.write_char(')')?;
        }
    }
    Ok(())
}

fn enter<T: Tree>(
    tree: T,
    loosest: u8,
    signature: &Signature,
    stack: &mut SmallVec<[Open<T>; 4]>,
    out: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let Some((op, args)) = tree.open(out)? else { return Ok(()) };
    let decl = signature.decl(op);
    let parenthesised = decl.notation.as_ref().is_some_and(|notation| notation.level() > loosest);
    if parenthesised {
        out.write_char('(')?;
    } else if decl.notation.is_none() {
        out.write_str(&decl.name)?;
    }
    stack.push(Open { op, count: args.len(), args, parenthesised });
    Ok(())
}

/// Writes text in double quotes, with `\"`, `\\`, `\n`, `\r`, `\t` and `\u{…}` for controls.
pub(crate) fn write_quoted(text: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    out.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' => write!(out, "\\{c}")?,
            _ if c.is_control() => write!(out, "{}", c.escape_default())?,
            _ => out.write_char(c)?,
        }
    }
    out.write_char('"')
}

/// An expression beside the signature that says what a short argument list stands for.
#[derive(Clone, Copy)]
struct Written<'a>(&'a Expr, &'a Signature);

impl<'a> Tree for Written<'a> {
    type Args = std::vec::IntoIter<Written<'a>>;

    fn open(self, out: &mut fmt::Formatter<'_>) -> Result<Option<(Op, Self::Args)>, fmt::Error> {
        let Written(mut expr, signature) = self;
        loop {
            match expr.kind() {
                ExprKind::Var(name, _) => out.write_str(name)?,
                ExprKind::Int(value) => write!(out, "{value}")?,
                ExprKind::String(text) => write_quoted(text, out)?,
                ExprKind::App(op, args) => {
                    let decl = signature.decl(op);
                    match (args, &decl.identity) {
                        ([only], _) if decl.assoc => expr = only,
                        ([], Some(identity)) => expr = identity,
                        _ => {
                            let args = args.iter().map(|arg| Written(arg, signature));
                            return Ok(Some((op, args.collect::<Vec<_>>().into_iter())));
                        }
                    }
                    continue;
                }
            }
            return Ok(None);
        }
    }
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write(*self, self.1, out)
    }
}

impl Expr {
    /// Prints the expression in the notations of its signature.
    pub fn display<'a>(&'a self, signature: &'a Signature) -> impl fmt::Display + 'a {
        Written(self, signature)
    }
}
