//! A module, from its text to a [`System`].
//!
//! `read` collects the `declarations`; `flatten` joins them with those of the imports into a
//! `Vocabulary`; the statements are then parsed, and the imported ones pass through `translate`.

mod attributes;
mod builtin;
mod declarations;
mod flatten;
mod read;
mod translate;

use super::error::Sources;
use super::parser::{Goal, Grammar, Parser, Reading};
use super::vocabulary::{Form, Operator, Role, Vocabulary};
use super::{Error, lexer, print};
use crate::{Condition, Expr, ExprKind, Op, Sort, System, TermRef};
use declarations::Declarations;
use flatten::Part;
use std::fmt;
use std::sync::Arc;

/// A Maude module with all that it imports: a [`System`], and the syntax of its terms.
///
/// Its rules apply [anywhere](crate::Rule::anywhere). Its numbers and strings have the sorts of
/// `NAT`, `INT` and `STRING`, which [`sort`](Self::sort) finds, and not [`Sort::NAT`] and the like.
pub struct Module {
    name: String,
    origin: Origin,
    has_rules: bool,
    /// Direct or not, each after its own imports.
    imports: Vec<Arc<Module>>,
    declarations: Declarations,
    /// How many of the system's first equations and rules are not imported.
    own_statements: (usize, usize),
    pub(super) vocabulary: Vocabulary,
    grammar: Grammar,
    system: System,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Library,
    Program,
}

impl Module {
    /// The name after `fmod` or `mod`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The signature, equations and rules, for [`Engine::new`](crate::Engine::new).
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The sort of this name.
    pub fn sort(&self, name: &str) -> Option<Sort> {
        self.vocabulary.sorts.get(name).copied()
    }

    /// The operator of this name, such as `_+_` or `<_,_>`, if there is exactly one.
    pub fn op(&self, name: &str) -> Option<Op> {
        let mut ops = self.ops(name);
        ops.next().filter(|_| ops.next().is_none())
    }

    /// All operators of this name. They differ in their kinds or their number of arguments.
    pub fn ops(&self, name: &str) -> impl Iterator<Item = Op> + use<'_> {
        let name = Form::new(&lexer::tokens(name, 0).unwrap_or_default()).name;
        let is_named = move |own: &&Operator| own.role == Role::Ordinary && own.form.name == name;
        self.vocabulary.all_operators().filter(is_named).map(|operator| operator.op)
    }

    /// Reads a term or a pattern. It can have the module's variables, and others as `X:Sort`.
    pub fn term(&self, text: &str) -> Result<Expr, Error> {
        let [term] = self.read_text(text, Goal::Term)?.terms();
        Ok(term)
    }

    /// Reads conditions that are joined by `/\`.
    pub fn conditions(&self, text: &str) -> Result<Vec<Condition>, Error> {
        Ok(self.read_text(text, Goal::Condition)?.conditions)
    }

    /// Prints a term as Maude does. It must be of an engine that runs this module's system.
    pub fn display<'a>(&'a self, term: TermRef<'a>) -> impl fmt::Display + 'a {
        print::Printed::new(&self.vocabulary, term)
    }

    pub(super) fn parser(&self) -> Parser<'_> {
        Parser::new(&self.vocabulary, &self.grammar)
    }

    /// Makes constants of the variables, as a command does with the term that it works on.
    pub(super) fn ground(&self, term: Expr) -> Expr {
        if !term.subterms().any(|part| matches!(part.kind(), ExprKind::Var(..))) {
            return term;
        }
        translate::rebuild(&term, |part, args| match part.kind() {
            ExprKind::Var(name, sort) => self.vocabulary.stand_in(name, sort),
            ExprKind::App(op, _) => Expr::app(op, args),
            ExprKind::Int(_) | ExprKind::String(_) => part.clone(),
            #[cfg(test)]
            _ => unreachable!(),
        })
    }

    fn part(&self) -> Part<'_> {
        Part { name: &self.name, origin: self.origin, declarations: &self.declarations }
    }

    fn read_text(&self, text: &str, goal: Goal) -> Result<Reading, Error> {
        let mut sources = Sources::default();
        let text = &sources.add("the text", text.to_owned()).text;
        let end = (text.len()..text.len()).into();
        let reading = lexer::tokens(text, 0).and_then(|all| self.parser().parse(&all, end, goal));
        reading.map_err(|error| sources.locate(error))
    }
}

impl fmt::Debug for Module {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Module").field("name", &self.name).finish_non_exhaustive()
    }
}
