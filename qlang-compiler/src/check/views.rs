//! `view Out = E`: expressions of relational algebra, and the sorts of their columns.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use rewrite_core::Span;

use super::budget::Budget;
use super::relation::{Column, Operation, Relation};
use super::{Checker, Errors, Place, Result, dependencies, names, translation};
use crate::checked::{Body, Definitions, Operator, OperatorId, Role, SortId, Variable};
use crate::syntax::tree::{Declaration, Expr, ExprKind, Name};
use crate::{Diagnostic, limits};

const FORMS: &str = "a view is a fact constructor, `select(E, $1 = $2)`, `project(E, $1, $3)`, \
                     `product(E, E)`, `union(E, E)` or `difference(E, E)`";

/// Gives each view its query, and declares its facts unless the file does.
pub fn define(declarations: &[Declaration], definitions: &mut Definitions, errors: &mut Errors) {
    let views = declarations.iter().filter_map(|declaration| match declaration {
        Declaration::View(name, expr) => Some((*name, expr)),
        _ => None,
    });
    let derived = (views.clone())
        .filter(|(name, _)| definitions.vocabulary.operator_named(name.text).is_none())
        .map(|(name, expr)| (name.text, expr))
        .collect();
    let names = views.clone().map(|(name, _)| name.text).collect();
    let (known, path, depth) = Default::default();
    let mut checker = Views { definitions, names, derived, known, path, depth };
    let mut faulty = HashSet::default();
    for (name, expr) in views {
        (checker.path, checker.depth) = Default::default();
        let Err(error) = checker.define(name, expr) else { continue };
        // A view that builds on a faulty one repeats its error.
        if !checker.path.last().is_some_and(|culprit| faulty.contains(culprit)) {
            errors.add(error);
        }
        faulty.extend(checker.path.iter().copied());
        if errors.is_full() || checker.definitions.expanded > limits::EXPANSION {
            return;
        }
    }
}

struct Views<'m, 's> {
    definitions: &'m mut Definitions,
    names: HashSet<&'s str>,
    /// The views that have no `fact` declaration. Their names stand for their rows.
    derived: HashMap<&'s str, &'s Expr<'s>>,
    known: HashMap<&'s str, Rc<Relation>>,
    path: Vec<&'s str>,
    depth: u32,
}

impl<'s> Views<'_, 's> {
    fn define(&mut self, name: Name<'s>, expr: &'s Expr<'s>) -> Result<()> {
        let relation = self.view(name, expr)?;
        let result = if self.derived.contains_key(name.text) {
            self.declare_result(name, &relation)?
        } else {
            self.declared_result(name, &relation)?
        };
        let budget = Budget::new(&mut self.definitions.expanded, expr.span);
        let query = translation::view(&relation, result, budget)?;
        if let Some((index, _)) = self.definitions.items.named(name.text) {
            self.definitions.items.define(index, Body::Query(query));
        }
        Ok(())
    }

    fn view(&mut self, name: Name<'s>, expr: &'s Expr<'s>) -> Result<Rc<Relation>> {
        if let Some(relation) = self.known.get(name.text) {
            return Ok(relation.clone());
        }
        if let Some(first) = self.path.iter().position(|view| *view == name.text) {
            return Err(dependencies::recursion(self.path[first..].iter().copied(), name.span));
        }
        self.path.push(name.text);
        let relation = self.relation(expr)?;
        self.path.pop();
        self.known.insert(name.text, relation.clone());
        Ok(relation)
    }

    fn relation(&mut self, expr: &'s Expr<'s>) -> Result<Rc<Relation>> {
        let span = expr.span;
        self.depth += 1;
        require_small(self.depth, 0, span)?;
        let relation = match &expr.kind {
            ExprKind::Apply(name, None) => match self.derived.get(name.text) {
                Some(definition) => self.view(*name, definition)?,
                None => self.stored(*name)?,
            },
            ExprKind::Apply(name, Some(arguments)) => self.operation(*name, arguments, span)?,
            _ => return Err(Diagnostic::error(span, "expected a relation").with_hint(FORMS)),
        };
        self.depth -= 1;
        require_small(relation.depth, relation.columns.len(), span)?;
        Ok(relation)
    }

    fn operation(&mut self, name: Name, operands: &'s [Expr], span: Span) -> Result<Rc<Relation>> {
        let malformed = |problem| {
            Diagnostic::error(span, format!("`{}` {problem}", name.text)).with_hint(FORMS)
        };
        let (columns, depth, operation) = match (name.text, operands) {
            ("select", [operand, test]) => {
                let operand = self.relation(operand)?;
                let test = self.over_columns(&operand).term(test, SortId::BOOL)?;
                (operand.columns.clone(), operand.depth, Operation::Select(operand, test))
            }
            ("project", [operand, kept @ ..]) => {
                let operand = self.relation(operand)?;
                let checker = self.over_columns(&operand);
                let kept =
                    kept.iter().map(|expr| checker.column(expr)).collect::<Result<Vec<_>>>()?;
                let columns = kept.iter().map(|&at| operand.columns[at].clone()).collect();
                (columns, operand.depth, Operation::Project(operand, kept))
            }
            ("product" | "union" | "difference", [left, right]) => {
                let (left, right) = (self.relation(left)?, self.relation(right)?);
                let depth = left.depth.max(right.depth);
                if name.text == "product" {
                    let columns = [&left.columns[..], &right.columns].concat();
                    (columns, depth, Operation::Product(left, right))
                } else {
                    let common = self.common_columns(&left, &right, span)?;
                    match name.text {
                        "union" => (common, depth, Operation::Union(left, right)),
                        _ => (left.columns.clone(), depth, Operation::Difference(left, right)),
                    }
                }
            }
            ("select" | "project" | "product" | "union" | "difference", _) => {
                return Err(malformed("has the wrong number of arguments"));
            }
            _ => return Err(malformed("is not a relational operator")),
        };
        Ok(Rc::new(Relation { operation, columns, span, depth: depth + 1 }))
    }

    fn stored(&mut self, name: Name) -> Result<Rc<Relation>> {
        let op = self.fact_constructor(name)?;
        if self.names.contains(name.text)
            && self.path.last() != Some(&name.text)
            && self.definitions.warnings.len() < limits::DIAGNOSTICS
        {
            let message = format!("this reads the stored `{}` facts, not the view", name.text);
            let hint = format!("to build on the view, remove the declaration `fact {}`", name.text);
            let warning = Diagnostic::error(name.span, message).with_hint(hint).into_warning();
            self.definitions.warnings.push(warning);
        }
        let operator = &self.definitions.vocabulary[op];
        let columns = (operator.column_names.iter().zip(&operator.domain))
            .map(|(name, &sort)| Column { name: name.clone(), sort })
            .collect();
        Ok(Rc::new(Relation {
            operation: Operation::Stored(op),
            columns,
            span: name.span,
            depth: 1,
        }))
    }

    fn fact_constructor(&self, name: Name) -> Result<OperatorId> {
        let vocabulary = &self.definitions.vocabulary;
        let is_fact = |operator: &Operator| {
            operator.role == Role::Constructor && vocabulary.is_below(operator.range, SortId::FACT)
        };
        vocabulary.operator_named(name.text).filter(|&op| is_fact(&vocabulary[op])).ok_or_else(
            || {
                let facts = vocabulary.operators().filter(|(_, operator)| is_fact(operator));
                let known =
                    facts.map(|(_, op)| op.name.as_str()).chain(self.derived.keys().copied());
                Diagnostic::error(name.span, format!("`{}` is not a fact constructor", name.text))
                    .with_hint(
                        crate::suggestion(name.text, known).unwrap_or(
                            "a view reads and returns facts that `fact` or another `view` declares"
                                .into(),
                        ),
                    )
            },
        )
    }

    /// A checker that has `$1`, `$2`, … in scope.
    fn over_columns(&mut self, relation: &Relation) -> Checker<'_> {
        let mut checker = Checker { place: Place::View, ..Checker::new(self.definitions) };
        checker.scope.extend((1..).zip(&relation.columns).map(|(number, column)| Variable {
            name: Some(format!("${number}")),
            sort: column.sort,
            span: relation.span,
        }));
        checker
    }

    fn common_columns(&self, left: &Relation, right: &Relation, span: Span) -> Result<Vec<Column>> {
        let common: Option<Vec<_>> = (left.columns.iter().zip(&right.columns))
            .map(|(a, b)| {
                Some(Column {
                    sort: self.definitions.vocabulary.join(a.sort, b.sort)?,
                    ..a.clone()
                })
            })
            .collect();
        common.filter(|_| left.columns.len() == right.columns.len()).ok_or_else(|| {
            let (left, right) = (self.shape(left), self.shape(right));
            Diagnostic::error(span, format!("one side has the columns {left}, the other {right}"))
                .with_hint("both sides need the same sorts in the same order; `project` can help")
        })
    }

    fn declared_result(&self, name: Name, relation: &Relation) -> Result<OperatorId> {
        let (op, vocabulary) = (self.fact_constructor(name)?, &self.definitions.vocabulary);
        let Operator { domain, span, .. } = &vocabulary[op];
        let fits = |(column, &sort): (&Column, _)| vocabulary.is_below(column.sort, sort);
        if domain.len() == relation.columns.len() && relation.columns.iter().zip(domain).all(fits) {
            return Ok(op);
        }
        let message = format!("the columns {} do not fit `{}`", self.shape(relation), name.text);
        Err(Diagnostic::error(name.span, message)
            .with_related(*span, "declared here")
            .with_hint("change the declaration, or remove it: a view can declare its own facts"))
    }

    fn declare_result(&mut self, name: Name, relation: &Relation) -> Result<OperatorId> {
        if name.text == "_" {
            return Err(names::declared_twice("the name", name, None));
        }
        let mut seen = HashSet::default();
        let names = relation.columns.iter().map(|column| column.name.as_ref());
        let domain = relation.columns.iter().map(|column| column.sort).collect();
        Ok(self.definitions.vocabulary.add_operator(Operator {
            column_names: names.map(|name| name.filter(|&it| seen.insert(it)).cloned()).collect(),
            ..Operator::constructor(name.text.into(), name.span, domain, SortId::FACT)
        }))
    }

    fn shape(&self, relation: &Relation) -> String {
        let sorts =
            relation.columns.iter().map(|column| &*self.definitions.vocabulary[column.sort].name);
        format!("`({})`", sorts.collect::<Vec<_>>().join(", "))
    }
}

impl Checker<'_> {
    /// The position that an expression such as `$2` names.
    pub fn column(&self, expr: &Expr) -> Result<usize> {
        let ExprKind::Column(name) = expr.kind else {
            return Err(Diagnostic::error(expr.span, "expected a column").with_hint(FORMS));
        };
        self.position_in_scope(name).ok_or_else(|| {
            let error = Diagnostic::error(expr.span, format!("there is no column `{name}`"));
            error.with_hint(match self.position_in_scope("$1") {
                Some(_) => format!("the columns here are `$1` to `${}`", self.scope.len()),
                None => "columns are named in the `select` and `project` of a view".into(),
            })
        })
    }
}

fn require_small(depth: u32, columns: usize, span: Span) -> Result<()> {
    let excess = if depth > limits::NESTING {
        format!("is nested more than {} levels deep", limits::NESTING)
    } else if columns > limits::VARIABLES {
        format!("has more than {} columns", limits::VARIABLES)
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(span, format!("this relation {excess}"))
        .with_hint("a view that another builds on counts in full; store it as facts instead"))
}
