//! Walks the syntax of an item, for the traps that depend on how it is written.

use super::Traps;
use super::scope::Position;
use crate::checked::{ItemKind, Modality};
use crate::syntax::tree::{Binary, Declaration, Expr, ExprKind, Pattern, Unary};

impl<'a> Traps<'a> {
    /// `scope` has the names of the variables that are bound around the expression.
    pub fn written(&mut self, expr: &'a Expr<'a>, scope: &mut Vec<&'a str>) {
        self.visit(expr, scope, Position::Free, false);
    }

    /// Looks again at each helper that is called after a `take`, since its guards come too late.
    pub fn helpers_after_take(&mut self, declarations: &'a [Declaration<'a>]) {
        let helper = |declaration: &'a Declaration<'a>| match declaration {
            Declaration::Item(item) if item.kind == ItemKind::Helper => {
                Some((item.name.text, item))
            }
            _ => None,
        };
        let mut helpers: foldhash::HashMap<_, _> = declarations.iter().filter_map(helper).collect();
        while let Some(name) = self.named_after_take.pop() {
            if let Some(item) = helpers.remove(name) {
                let scope = &mut item.parameters.iter().map(|it| it.0.text).collect();
                self.visit(&item.body, scope, Position::Free, true);
            }
        }
    }

    fn visit(
        &mut self,
        expr: &'a Expr<'a>,
        scope: &mut Vec<&'a str>,
        position: Position,
        has_taken: bool,
    ) {
        let (outer, mut has_taken) = (scope.len(), has_taken);
        let position = if expr.is_parenthesised { Position::Free } else { position };
        match &expr.kind {
            ExprKind::Quantified(_, pattern, body) => {
                self.loops.insert(pattern.span(), expr);
                self.bind(pattern, expr, scope);
                self.swallowed(expr, scope, outer, position);
                has_taken |= pattern.groups.iter().any(|it| it.modality == Some(Modality::Take));
                if let Some(body) = body.as_deref().filter(|_| has_taken) {
                    self.narrow_guard(body, Some(expr));
                }
            }
            ExprKind::Comprehension(all) => self.bind(&all.pattern, expr, scope),
            ExprKind::Let(binding) => scope.push(binding.name.text),
            ExprKind::Binary(Binary::Union, _) if has_taken => self.narrow_guard(expr, None),
            ExprKind::Apply(name, _) if has_taken => self.named_after_take.push(name.text),
            _ => {}
        }
        expr.kind.for_each_child(|child| {
            let position = match &expr.kind {
                ExprKind::Unary(Unary::Not, _) => Position::Negated,
                ExprKind::Binary(Binary::And, _) => Position::AfterAnd,
                _ => Position::Free,
            };
            self.visit(child, scope, position, has_taken);
        });
        scope.truncate(outer);
    }

    fn bind(&mut self, pattern: &'a Pattern<'a>, whole: &'a Expr<'a>, scope: &mut Vec<&'a str>) {
        pattern.elements().for_each(|fact| self.variables_in(fact, &[whole], scope));
        for name in pattern.elements().flat_map(Expr::names) {
            if name != "_"
                && self.vocabulary.operator_named(name).is_none()
                && !scope.contains(&name)
            {
                scope.push(name);
            }
        }
    }
}
