//! The items of a file. They may use each other in any order, but never in a circle.
//!
//! Each body is first checked with stand-ins for the items that it uses, which tells which those
//! are. A body that uses any is then checked again, after them.

use rewrite_core::Span;

use super::{Checker, Errors, Result, names};
use crate::Diagnostic;
use crate::model::{
    Body, Condition, ConditionKind, Item, ItemKind, Model, Query, QueryKind, Variable,
};
use crate::syntax::tree::{self, Declaration, Name};

/// The place of an item in the model, and where it is named.
pub type Use = (usize, Span);

/// Gives the model every item, with a stand-in for its body.
pub fn declare(declarations: &[Declaration], model: &mut Model, errors: &mut Errors) {
    for declaration in declarations {
        let (kind, name, parameters) = match declaration {
            Declaration::Item(item) => {
                (item.kind, item.name, errors.note(Checker::new(model).parameters(item)))
            }
            Declaration::View(name, _) => (ItemKind::Query, *name, None),
            _ => continue,
        };
        if let Some((_, first)) = model.items.named(name.text) {
            errors.add(names::declared_twice("item", name, Some(first.span)));
        }
        model.items.add(stand_in(kind, name, parameters.unwrap_or_default()));
    }
}

/// Checks the body of every item but the views.
pub fn define(declarations: &[Declaration], model: &mut Model, errors: &mut Errors) {
    let written: Vec<_> = (declarations.iter())
        .filter_map(|declaration| match declaration {
            Declaration::Item(item) => Some(Some(item)),
            Declaration::View(..) => Some(None),
            _ => None,
        })
        .collect();
    let (mut uses, mut bodies) = (vec![Vec::new(); written.len()], Vec::new());
    let spent = model.expanded;
    for (index, item) in written.iter().enumerate() {
        if let Some(item) = item.filter(|_| !errors.is_full())
            && let Some((body, used)) = errors.note(body(index, item, model))
        {
            bodies.extend(used.is_empty().then_some((index, body)));
            uses[index] = used;
        }
    }
    bodies.into_iter().for_each(|(index, body)| model.items.define(index, body));

    model.expanded = spent;
    let warnings = model.warnings.len();
    let order = errors.note(used_first(&uses, model)).unwrap_or_default();
    errors.note(order.into_iter().try_for_each(|index| {
        if let Some(item) = written[index].filter(|_| !uses[index].is_empty()) {
            let (body, _) = body(index, item, model)?;
            model.items.define(index, body);
        }
        Ok(())
    }));
    model.warnings.truncate(warnings);
}

/// The error for a circle of uses, given from the item that `span` names.
pub fn recursion<'a>(circle: impl Iterator<Item = &'a str>, span: Span) -> Diagnostic {
    const SHOWN: usize = 8;
    let mut names: Vec<_> = circle.collect();
    let first = names[0];
    if names.len() > SHOWN {
        names.splice(SHOWN - 1..names.len() - 1, ["…"]);
    }
    let message = format!("`{first}` is recursive: {} → {first}", names.join(" → "));
    Diagnostic::error(span, message).with_hint(
        "an item is expanded where it is used, so it cannot use itself; \
         repeat with an action, or recurse over a value with `fun`",
    )
}

impl Checker<'_> {
    fn parameters(mut self, item: &tree::Item) -> Result<Vec<Variable>> {
        for &(name, sort) in &item.parameters {
            let error = |message: String| Diagnostic::error(name.span, message);
            if !matches!(item.kind, ItemKind::Condition | ItemKind::Query) {
                let message =
                    format!("the {} `{}` cannot take parameters", item.kind, item.name.text);
                return Err(error(message).with_hint(
                    "only conditions and queries do; bind the variable with a quantifier instead",
                ));
            }
            let Some(sort) = sort else {
                return Err(error(format!("the parameter `{}` needs a sort", name.text))
                    .with_hint(format!("write it as in `{}: Nat`", name.text)));
            };
            self.require_undeclared(name)?;
            if let Some(first) = self.position_in_scope(name.text) {
                return Err(names::declared_twice("parameter", name, Some(self.scope[first].span)));
            }
            self.bind(name, names::sort(self.vocabulary, sort)?)?;
        }
        Ok(self.scope)
    }
}

fn body(index: usize, item: &tree::Item, model: &mut Model) -> Result<(Body, Vec<Use>)> {
    let mut checker = Checker::new(model);
    checker.scope.clone_from(&checker.items.all()[index].parameters);
    Ok((checker.body(item.kind, &item.body)?, checker.uses))
}

/// Its body cannot fail, so no rule on patterns rejects a use before the real body is known.
fn stand_in(kind: ItemKind, name: Name, parameters: Vec<Variable>) -> Item {
    let span = name.span;
    let body = match kind {
        ItemKind::Query => Body::Query(Query { kind: QueryKind::Ok, span }),
        ItemKind::Action => Body::Action(Query { kind: QueryKind::Ok, span }),
        _ => Body::Condition(Condition { kind: ConditionKind::False, span }),
    };
    Item { name: name.text.into(), span, kind, parameters, body }
}

/// Every item, after those that it uses.
fn used_first(uses: &[Vec<Use>], model: &Model) -> Result<Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        OnPath,
        Done,
    }
    let (mut marks, mut order) = (vec![Mark::New; uses.len()], Vec::new());
    for root in 0..uses.len() {
        let mut path =
            Vec::from_iter((marks[root] == Mark::New).then(|| (root, uses[root].iter())));
        while let Some((item, unvisited)) = path.last_mut() {
            marks[*item] = Mark::OnPath;
            match unvisited.find(|(used, _)| marks[*used] != Mark::Done) {
                Some(&(used, span)) if marks[used] == Mark::OnPath => {
                    let circle =
                        path.iter().map(|(item, _)| *item).skip_while(|&item| item != used);
                    return Err(recursion(circle.map(|item| model.items()[item].name()), span));
                }
                Some(&(used, _)) => path.push((used, uses[used].iter())),
                None => {
                    marks[*item] = Mark::Done;
                    order.push(*item);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}
