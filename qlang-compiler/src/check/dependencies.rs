//! Checks the items of a file in the order of their dependencies. Items may use each other wherever
//! they stand in the file, but never in a circle.
//!
//! Each body is first checked with stand-ins for the items that it uses, which tells which those
//! are. A body that uses any is then checked again, after them.

use rewrite_core::Span;

use super::{Checker, Errors, Result, names};
use crate::Diagnostic;
use crate::checked::{
    Body, Condition, ConditionKind, Definitions, Item, ItemKind, Query, QueryKind, Variable,
};
use crate::syntax::tree::{self, Declaration, Name};

/// One use of an item: its position among the items, and the span of the use.
pub type Use = (usize, Span);

/// Gives the model every item, with a stand-in for its body.
pub fn declare(declarations: &[Declaration], definitions: &mut Definitions, errors: &mut Errors) {
    for declaration in declarations {
        let (kind, name, text, parameters) = match declaration {
            Declaration::Item(item) => (
                item.kind,
                item.name,
                item.body.span,
                errors.note(Checker::new(definitions).parameters(item)),
            ),
            Declaration::View(name, body) => (ItemKind::Query, *name, body.span, None),
            _ => continue,
        };
        let first = match kind {
            ItemKind::Setup => definitions.items.setup(),
            _ => definitions.items.named(name.text).map(|(_, first)| first),
        };
        if let Some(first) =
            first.filter(|it| (it.kind == ItemKind::Setup) == (kind == ItemKind::Setup))
        {
            errors.add(names::declared_twice("item", name, Some(first.span)));
        }
        definitions
            .items
            .add(Item { text, ..stand_in(kind, name, parameters.unwrap_or_default()) });
    }
}

/// Checks the body of every item but the views.
pub fn define(declarations: &[Declaration], definitions: &mut Definitions, errors: &mut Errors) {
    let written: Vec<_> = (declarations.iter())
        .filter_map(|declaration| match declaration {
            Declaration::Item(item) => Some(Some(item)),
            Declaration::View(..) => Some(None),
            _ => None,
        })
        .collect();
    let (mut uses, mut bodies) = (vec![Vec::new(); written.len()], Vec::new());
    let spent = definitions.expanded;
    for (index, item) in written.iter().enumerate() {
        if let Some(item) = item.filter(|_| !errors.is_full())
            && let Some((body, used)) = errors.note(body(index, item, definitions))
        {
            bodies.extend(used.is_empty().then_some((index, body)));
            uses[index] = used;
        }
    }
    bodies.into_iter().for_each(|(index, body)| definitions.items.define(index, body));

    definitions.expanded = spent;
    let warnings = definitions.warnings.len();
    let order =
        errors.note(used_first(&uses, |at| definitions.items()[at].name())).unwrap_or_default();
    errors.note(order.into_iter().try_for_each(|index| {
        if let Some(item) = written[index].filter(|_| !uses[index].is_empty()) {
            let (body, _) = body(index, item, definitions)?;
            definitions.items.define(index, body);
        }
        Ok(())
    }));
    definitions.warnings.truncate(warnings);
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
            if !matches!(item.kind, ItemKind::Condition | ItemKind::Query | ItemKind::Helper) {
                let message =
                    format!("the {} `{}` cannot take parameters", item.kind, item.name.text);
                return Err(error(message).with_hint(
                    "only conditions, queries and helpers do; bind the variable with a quantifier instead",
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

fn body(
    index: usize,
    item: &tree::Item,
    definitions: &mut Definitions,
) -> Result<(Body, Vec<Use>)> {
    let mut checker = Checker::of_item(definitions);
    checker.scope.clone_from(&checker.items.all()[index].parameters);
    Ok((checker.body(item.kind, &item.body)?, checker.uses))
}

/// An item with a placeholder for its body. The placeholder is `ok`, so that a loop around a use of
/// it is not rejected as endless before the real body is known.
fn stand_in(kind: ItemKind, name: Name, parameters: Vec<Variable>) -> Item {
    let span = name.span;
    let body = match kind {
        ItemKind::Query => Body::Query(Query { kind: QueryKind::Ok, span }),
        ItemKind::Action | ItemKind::Helper | ItemKind::Setup => {
            Body::Action(Query { kind: QueryKind::Ok, span })
        }
        _ => Body::Condition(Condition { kind: ConditionKind::False, span }),
    };
    Item { parameters, ..Item::new(name.text, span, kind, body) }
}

/// Every position, after those that it uses.
pub fn used_first<'a>(uses: &[Vec<Use>], name: impl Fn(usize) -> &'a str) -> Result<Vec<usize>> {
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
                    return Err(recursion(circle.map(name), span));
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
