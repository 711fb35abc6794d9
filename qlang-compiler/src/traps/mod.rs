//! Warnings about text that is accepted, but probably means something else than its author thinks.
//!
//! Each says what the text means as written, and shows what to write instead. A comment such as
//! `// allow: order`, in or above a declaration, silences one kind there.

mod carry;
mod guards;
mod order;
mod scope;
mod texts;
mod variables;
mod written;

use foldhash::HashMap;
use rewrite_core::Span;

use self::texts::Texts;
pub use self::texts::allowances;
use crate::checked::{Body, Definitions, Item, ItemKind, Vocabulary};
use crate::syntax::tree::{self, Declaration, Expr};
use crate::{Diagnostic, Source, limits};

pub struct Traps<'a> {
    definitions: &'a Definitions,
    vocabulary: &'a Vocabulary,
    texts: Texts<'a>,
    /// The source of each quantifier and loop, by the span of its pattern.
    loops: HashMap<Span, &'a Expr<'a>>,
    /// The names that occur after a `take`, among them those of helpers.
    named_after_take: Vec<&'a str>,
    /// The name of the item being looked at, which may have got the text from another.
    item: Option<Span>,
    found: Vec<Diagnostic>,
}

/// A trap that was found.
struct Trap {
    /// The word that allows it.
    kind: &'static str,
    span: Span,
    message: String,
    /// What the text means as written.
    meaning: String,
    /// What to write instead.
    remedy: String,
    /// How to say that it is meant, if there is a better way than the comment.
    silencer: Option<String>,
}

pub fn in_files(
    definitions: &Definitions,
    declarations: &[Declaration],
    files: &[&Source],
) -> Vec<Diagnostic> {
    let mut traps = Traps::new(definitions, files);
    for declaration in declarations {
        match declaration {
            Declaration::Item(item) => {
                traps
                    .written(&item.body, &mut item.parameters.iter().map(|it| it.0.text).collect());
            }
            Declaration::Equation(tree::Equation { left, right, condition, .. }) => {
                traps.variables_in(
                    left,
                    &[left, right].into_iter().chain(condition).collect::<Vec<_>>(),
                    &[],
                );
            }
            _ => {}
        }
    }
    traps.helpers_after_take(declarations);
    definitions.items().iter().for_each(|item| traps.checked(item));
    traps.finish()
}

pub fn in_expression(
    definitions: &Definitions,
    expr: &Expr,
    item: &Item,
    source: &Source,
) -> Vec<Diagnostic> {
    let sources = [source];
    let mut traps = Traps::new(definitions, &sources);
    traps.written(expr, &mut Vec::new());
    traps.checked(item);
    traps.finish()
}

impl<'a> Traps<'a> {
    fn new(definitions: &'a Definitions, files: &'a [&'a Source]) -> Self {
        let (loops, named_after_take, item, found) = Default::default();
        Self {
            definitions,
            vocabulary: &definitions.vocabulary,
            texts: Texts(files),
            loops,
            named_after_take,
            item,
            found,
        }
    }

    fn checked(&mut self, item: &Item) {
        let outer = item.parameters.len();
        self.item = Some(item.span);
        match &item.body {
            // A condition with several results is the paper's own idea, until something relies on it.
            Body::Condition(_) if item.kind == ItemKind::Condition => {}
            Body::Condition(condition) => self.order(condition, outer, &item.kind.to_string()),
            Body::Query(query) => self.order_in_guards(query, outer),
            Body::Action(action) => {
                self.order_in_guards(action, outer);
                self.failing_choices(action, outer, false);
                self.carried_facts(action, outer);
            }
        }
    }

    fn warn(&mut self, Trap { kind, span, message, meaning, remedy, silencer }: Trap) {
        let mut earlier = self.definitions.warnings.iter().chain(&self.found);
        if self.found.len() >= limits::DIAGNOSTICS
            || earlier.any(|other| other.span() == Some(span))
            || self.item.into_iter().chain([span]).any(|at| self.definitions.allows(kind, at))
        {
            return;
        }
        let silencer = silencer.unwrap_or_else(|| format!("add the comment `// allow: {kind}`"));
        let hint = format!("{meaning}\n{remedy}\nif it is meant as written, {silencer}");
        self.found.push(Diagnostic::error(span, message).with_hint(hint).into_warning());
    }

    fn finish(mut self) -> Vec<Diagnostic> {
        self.found.sort_by_key(Diagnostic::span);
        self.found
    }
}
