//! The equations of functions.

use super::terms::Head;
use super::{Checker, Errors, Result};
use crate::Diagnostic;
use crate::checked::{Author, Definitions, Equation, Role, SortId, Term};
use crate::syntax::tree::{self, Declaration, ExprKind};

pub fn define(declarations: &[Declaration], definitions: &mut Definitions, errors: &mut Errors) {
    for declaration in declarations {
        if let Declaration::Equation(equation) = declaration
            && !errors.is_full()
        {
            let equation = errors.note(Checker::new(definitions).equation(equation));
            definitions.equations.extend(equation);
        }
    }
}

impl Checker<'_> {
    pub fn equation(mut self, written: &tree::Equation) -> Result<Equation> {
        let (left, sort) = self.left_side(&written.left)?;
        let right = self.term(&written.right, sort)?;
        let condition = written.condition.as_ref().map(|test| self.term(test, SortId::BOOL));
        let condition = condition.transpose()?;
        for attribute in &written.attributes {
            if attribute.name.text != "otherwise" || attribute.value.is_some() {
                return Err(Diagnostic::error(attribute.name.span, "unexpected attribute")
                    .with_hint("an equation takes only `[otherwise]`"));
            }
        }
        let otherwise = !written.attributes.is_empty();
        Ok(Equation {
            variables: self.scope,
            left,
            right,
            condition,
            otherwise,
            author: Author::Model,
        })
    }

    fn left_side(&mut self, expr: &tree::Expr) -> Result<(Term, SortId)> {
        if let ExprKind::Apply(name, arguments) = &expr.kind {
            let arguments = arguments.as_deref().unwrap_or_default();
            let head = self.head(*name, arguments.len(), expr.span, None)?;
            if matches!(head, Head::Operator(op) if self.vocabulary.is_constant_value(op)) {
                let message = format!("`{}` is a `const`, so it has its value already", name.text);
                return Err(Diagnostic::error(expr.span, message)
                    .with_hint("change the value where it is declared, or with `--set`"));
            }
            if matches!(head, Head::Operator(op) if self.vocabulary[op].role == Role::Function) {
                let (kind, sort) =
                    self.application(head, arguments, |checker, argument, sort| {
                        checker.pattern_term(argument, sort, 0)
                    })?;
                return Ok((Term { kind, span: expr.span }, sort));
            }
        }
        Err(Diagnostic::error(expr.span, "the left side of an equation must call a function")
            .with_hint("constructors and facts are plain data; declare a function with `fun`"))
    }
}
