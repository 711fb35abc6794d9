//! Terms. An operand that is itself infix always gets parentheses, so no precedence matters.

use std::fmt::Write;

use super::Writer;
use super::builtin::{self, Form};
use crate::{Expr, ExprKind, Op, Sort};

/// An infix chain with more arguments than this is split, or else has one on each line.
const LONGEST_CHAIN: usize = 32;

/// A constant and those that its long chains were split into, each with its sort and its value.
pub(super) struct Parts<'n> {
    pub name: &'n str,
    pub all: Vec<(String, Sort, Expr)>,
}

/// What is still to be written.
enum Piece<'e> {
    Text(String),
    Term(&'e Expr),
    Operand(&'e Expr),
}

impl<'a> Writer<'a> {
    pub(super) fn term(&mut self, term: &Expr) {
        self.term_in_parts(term, None);
    }

    pub(super) fn term_in_parts<'e>(&mut self, term: &'e Expr, mut parts: Option<&mut Parts>)
    where
        'a: 'e,
    {
        let mut pending = vec![Piece::Term(term)];
        while let Some(piece) = pending.pop() {
            let (expr, is_operand) = match piece {
                Piece::Text(text) => {
                    self.body += &text;
                    continue;
                }
                Piece::Term(expr) => (self.collapsed(expr), false),
                Piece::Operand(expr) => (self.collapsed(expr), true),
            };
            match expr.kind() {
                ExprKind::Var(name, sort) => {
                    self.body += &self.names.variable(name, sort, self.signature);
                }
                ExprKind::Int(value) => _ = write!(self.body, "{value}"),
                ExprKind::String(text) => {
                    self.characters.extend(text.chars());
                    write_string(text, &mut self.body);
                }
                ExprKind::App(op, arguments) => {
                    let decl = self.signature.decl(op);
                    let (pieces, is_open) = match &mut parts {
                        Some(parts) if decl.is_assoc() && arguments.len() > LONGEST_CHAIN => {
                            let names =
                                parts.split(op, decl.ranks()[0].range, arguments).join(", ");
                            (vec![Piece::Text(format!("{}({names})", self.names.op(op)))], false)
                        }
                        _ => self.application(op, arguments),
                    };
                    if is_open && is_operand {
                        self.body.push('(');
                        pending.push(Piece::Text(")".into()));
                    }
                    pending.extend(pieces.into_iter().rev());
                }
                #[cfg(test)]
                _ => unreachable!(),
            }
        }
    }

    /// What an associative operator with fewer than two arguments stands for.
    fn collapsed<'e>(&self, mut expr: &'e Expr) -> &'e Expr
    where
        'a: 'e,
    {
        while let ExprKind::App(op, arguments) = expr.kind() {
            let decl = self.signature.decl(op);
            expr = match (arguments, decl.identity_element()) {
                ([only], _) if decl.is_assoc() => only,
                ([], Some(identity)) => identity,
                _ => break,
            };
        }
        expr
    }

    /// The pieces of an application, and whether it starts or ends with an argument.
    fn application<'e>(&mut self, op: Op, arguments: &'e [Expr]) -> (Vec<Piece<'e>>, bool) {
        let count = arguments.len();
        let chain = |first: String, between: &str, last: &str| -> Vec<String> {
            let middle = std::iter::repeat_n(between.to_owned(), count - 1);
            std::iter::once(first).chain(middle).chain([last.to_owned()]).collect()
        };
        let owned = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect();
        let mut arguments: Vec<_> = arguments.iter().collect();
        let (texts, is_open) = match builtin::form(op, &arguments, self.signature) {
            Some(Form::Closed(texts)) => (owned(texts), false),
            Some(Form::Open(texts)) => (owned(texts), true),
            Some(Form::StringOrder { negated, swapped }) => {
                self.compares_strings = true;
                arguments.rotate_left(usize::from(swapped));
                let not = if negated { "not " } else { "" };
                (chain(format!("{not}precedes("), ", ", ")"), negated)
            }
            None => {
                let name = self.names.op(op);
                match name.strip_prefix('_').and_then(|rest| rest.strip_suffix('_')) {
                    _ if count == 0 => (owned(&[name]), false),
                    Some(symbol) if count > LONGEST_CHAIN => {
                        (chain(String::new(), &format!("\n    {symbol} "), ""), true)
                    }
                    Some("") => (chain(String::new(), " ", ""), true),
                    Some(symbol) => (chain(String::new(), &format!(" {symbol} "), ""), true),
                    None => (chain(format!("{name}("), ", ", ")"), false),
                }
            }
        };
        let argument = if is_open { Piece::Operand } else { Piece::Term };
        let mut arguments = arguments.into_iter().map(argument);
        let pieces = texts.into_iter().flat_map(|text| [Some(Piece::Text(text)), arguments.next()]);
        (pieces.flatten().collect(), is_open)
    }
}

impl Parts<'_> {
    /// Shares out the arguments of `op` among a few new constants, and returns their names.
    fn split(&mut self, op: Op, sort: Sort, arguments: &[Expr]) -> Vec<String> {
        let size = arguments.len().div_ceil(LONGEST_CHAIN).max(LONGEST_CHAIN);
        let add = |some: &[Expr]| {
            let name = format!("{}~part{}", self.name, self.all.len());
            self.all.push((name.clone(), sort, Expr::app(op, some.iter().cloned())));
            name
        };
        arguments.chunks(size).map(add).collect()
    }
}

/// A string of Maude's is bytes, so text becomes its UTF-8.
pub(super) fn write_string(text: &str, out: &mut String) {
    out.push('"');
    for byte in text.bytes() {
        match byte {
            b'"' | b'\\' => out.extend(['\\', char::from(byte)]),
            b' '..=b'~' => out.push(char::from(byte)),
            _ => _ = write!(out, "\\{byte:03o}"),
        }
    }
    out.push('"');
}
