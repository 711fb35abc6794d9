//! Prints a term with the parentheses and sorts that Maude gives it.

use super::tree::{self, Top, Tree};
use crate::maude::vocabulary::{
    Hole, Kind, LOOSEST_IN_PREFIX, Operator, Role, Vocabulary, literal,
};
use crate::{Expr, Sort};
use std::fmt::{self, Write};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(in crate::maude) struct Printed<'a, T> {
    vocabulary: &'a Vocabulary,
    tree: T,
    /// Shows every grouping and the sort of every variable, to tell two readings apart.
    pub is_explicit: bool,
}

/// What the surroundings of a term allow and tell.
#[derive(Clone, Copy)]
struct Context {
    loosest: u8,
    /// The operator next to the term on each side, as its precedence and the kind of its hole
    /// there. If it could capture the term's first or last argument, the term needs parentheses.
    neighbours: [Option<(u8, Kind)>; 2],
    is_kind_known: bool,
}

enum Task<'a, T> {
    Text(&'a str),
    Term(T, Context),
    /// An application to some of the printer's `arguments`.
    Mixfix(&'a Operator, Range<usize>, Context),
    /// Those arguments, each after a comma.
    Others(Range<usize>, Context),
    /// Forgets the arguments from this one on.
    Release(usize),
}

struct Printer<'a, 'f, T> {
    vocabulary: &'a Vocabulary,
    is_explicit: bool,
    out: &'f mut dyn Write,
    tasks: Vec<Task<'a, T>>,
    arguments: Vec<T>,
}

impl<'a, T: Tree<'a>> Printed<'a, T> {
    pub fn new(vocabulary: &'a Vocabulary, tree: T) -> Self {
        Printed { vocabulary, tree, is_explicit: false }
    }
}

impl<'a, T: Tree<'a>> fmt::Display for Printed<'a, T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Printed { vocabulary, tree, is_explicit } = *self;
        let tasks = vec![Task::Term(tree, Context::enclosed(u8::MAX, false))];
        let mut printer = Printer { vocabulary, is_explicit, out, tasks, arguments: Vec::new() };
        while let Some(task) = printer.tasks.pop() {
            printer.perform(task)?;
        }
        Ok(())
    }
}

impl Context {
    fn enclosed(loosest: u8, is_kind_known: bool) -> Context {
        Context { loosest, neighbours: [None; 2], is_kind_known }
    }
}

impl<'a, T: Tree<'a>> Printer<'a, '_, T> {
    fn perform(&mut self, task: Task<'a, T>) -> fmt::Result {
        match task {
            Task::Text(text) => self.out.write_str(text)?,
            Task::Term(tree, context) => self.term(tree, context)?,
            Task::Mixfix(operator, arguments, context) => {
                self.mixfix(operator, arguments, context)?
            }
            Task::Others(mut arguments, context) => {
                if let Some(next) = arguments.next() {
                    self.out.write_str(", ")?;
                    let next = Task::Term(self.arguments[next], context);
                    self.tasks.extend([Task::Others(arguments, context), next]);
                }
            }
            Task::Release(first) => self.arguments.truncate(first),
        }
        Ok(())
    }

    fn term(&mut self, tree: T, context: Context) -> fmt::Result {
        match tree::top(self.vocabulary, tree) {
            Top::Operator(operator) => self.application(tree, operator, context),
            Top::Int(value) => {
                let text = value.to_string();
                if context.is_kind_known || !self.vocabulary.has_constant(&text) {
                    return self.out.write_str(&text);
                }
                let sort = self.vocabulary.signature.literal_sort(&Expr::int(value.clone()));
                let sort = sort.expect("it is a literal");
                write!(self.out, "({text}).{}", self.sort_name(sort))
            }
            Top::String(text) => write_string(text, self.out),
            Top::Quoted(name) => {
                let bytes: Vec<_> = name.chars().map(|c| c as u8).collect();
                write!(self.out, "'{}", String::from_utf8_lossy(&bytes))
            }
            Top::Variable("", sort) => self.out.write_str(self.sort_name(sort)),
            Top::Variable(name, sort) => match self.vocabulary.variables.get(name) {
                Some(&(own, _)) if own == sort && !self.is_explicit => self.out.write_str(name),
                _ => write!(self.out, "{name}:{}", self.sort_name(sort)),
            },
            Top::Foreign => self.out.write_str("<an operator of another module>"),
        }
    }

    fn application(
        &mut self,
        tree: T,
        operator: &'a Operator,
        mut context: Context,
    ) -> fmt::Result {
        let Operator { op, ref form, namesakes, .. } = *operator;
        if !context.is_kind_known && (namesakes.same_arguments || self.looks_literal(operator)) {
            let sort = tree.least_sort().or_else(|| self.vocabulary.declared_range(operator));
            if let Some(sort) = sort.filter(|&sort| !self.vocabulary.signature.is_kind(sort)) {
                self.out.write_char('(')?;
                self.tasks.extend([Task::Text(self.sort_name(sort)), Task::Text(").")]);
            }
            context = Context::enclosed(u8::MAX, true);
        }
        let is_polymorphic = operator.holes.iter().any(|hole| hole.kind == Kind::ANY);
        context.is_kind_known = match namesakes.any {
            false => !is_polymorphic || (operator.result == Kind::SAME && context.is_kind_known),
            true => context.is_kind_known && !namesakes.same_result,
        };
        let inside = Context::enclosed(LOOSEST_IN_PREFIX, context.is_kind_known);
        if operator.is_iterated
            && let (count @ 2.., inner) = tree::iterations(tree, op)
        {
            self.tasks.extend([Task::Text(")"), Task::Term(inner, inside)]);
            return write!(self.out, "{}^{count}(", form.name);
        }
        if operator.holes.is_empty() {
            return self.out.write_str(&operator.layout[0]);
        }
        let first = self.arguments.len();
        tree::push_arguments(self.vocabulary, tree, op, &mut self.arguments);
        let end = self.arguments.len();
        if operator.layout.len() > 1 && end - first >= operator.holes.len() {
            self.tasks.push(Task::Release(first));
            return self.mixfix(operator, first..end, context);
        }
        self.tasks.push(Task::Text(")"));
        if end - first > 1 {
            self.tasks.extend([Task::Release(first), Task::Others(first + 1..end, inside)]);
        }
        self.tasks.extend(self.arguments.get(first).map(|&only| Task::Term(only, inside)));
        if end - first <= 1 {
            self.arguments.truncate(first);
        }
        self.out.write_str(&form.name)?;
        self.out.write_char('(')
    }

    /// Prints an application in mixfix form. A flattened associative one has more arguments than
    /// holes, and prints as if nested to the right.
    fn mixfix(
        &mut self,
        operator: &'a Operator,
        all: Range<usize>,
        mut context: Context,
    ) -> fmt::Result {
        let (last, open) = (operator.holes.len() - 1, operator.form.open_ends());
        if self.needs_parentheses(operator, context) {
            self.out.write_char('(')?;
            self.tasks.push(Task::Text(")"));
            context.neighbours = [None; 2];
        }
        for (index, &Hole { kind, loosest }) in operator.holes.iter().enumerate().rev() {
            let is_test = operator.result == Kind::SAME && index == 0;
            let mut inner = Context::enclosed(loosest, context.is_kind_known || is_test);
            let own = Some((operator.precedence, kind));
            if index == 0 && open[0] {
                inner.neighbours = [context.neighbours[0], own];
            } else if index == last && open[1] {
                inner.neighbours = [own, context.neighbours[1]];
            }
            let after = &operator.layout[index + 1];
            self.tasks.extend((!after.is_empty()).then_some(Task::Text(after)));
            self.tasks.push(match all.start + index {
                at if index == last && at + 1 < all.end => {
                    Task::Mixfix(operator, at..all.end, inner)
                }
                at => Task::Term(self.arguments[at], inner),
            });
        }
        self.out.write_str(&operator.layout[0])
    }

    fn needs_parentheses(&self, operator: &Operator, context: Context) -> bool {
        let open = operator.form.open_ends();
        let outer = [operator.holes[0], operator.holes[operator.holes.len() - 1]];
        let is_captured = |side: usize| {
            let takes =
                |(precedence, kind)| precedence <= outer[side].loosest && kind == outer[side].kind;
            open[side] && context.neighbours[side].is_some_and(takes)
        };
        let shows_grouping = self.is_explicit && open != [false; 2] && context.loosest != u8::MAX;
        operator.precedence > context.loosest || is_captured(0) || is_captured(1) || shows_grouping
    }

    fn looks_literal(&self, operator: &Operator) -> bool {
        operator.holes.is_empty()
            && operator.role == Role::Ordinary
            && literal(&operator.form.name, self.vocabulary).is_some()
    }

    fn sort_name(&self, sort: Sort) -> &'a str {
        self.vocabulary.signature.sort_name(sort)
    }
}

/// The variables of a pattern in the order in which Maude lists them, with repeats.
pub(in crate::maude) fn variables<'a>(vocabulary: &'a Vocabulary, root: &'a Expr) -> Vec<&'a Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![root]);
    while let Some(expr) = pending.pop() {
        match expr.kind() {
            crate::ExprKind::Var(..) => found.push(expr),
            crate::ExprKind::App(op, _) => {
                let first = pending.len();
                tree::push_arguments(vocabulary, expr, op, &mut pending);
                pending[first..].reverse();
            }
            _ => {}
        }
    }
    found
}

fn write_string(text: &str, out: &mut dyn Write) -> fmt::Result {
    out.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' => write!(out, "\\{c}")?,
            ' '..='~' => out.write_char(c)?,
            '\x07'..='\r' => write!(out, "\\{}", char::from(b"abtnvfr"[c as usize - 7]))?,
            _ => write!(out, "\\{:03o}", c as u32)?,
        }
    }
    out.write_char('"')
}
