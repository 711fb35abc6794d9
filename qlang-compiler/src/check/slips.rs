//! Warnings about what is allowed, but is probably a mistake.

use foldhash::HashSet;

use super::Checker;
use crate::checked::{Body, Cell, Cells, Definitions, Node, QueryKind, SortId, TermKind};
use crate::syntax::tree::Name;
use crate::{Diagnostic, limits};

impl Checker<'_> {
    pub fn warn_if_misspelt_constant(&mut self, name: Name, sort: SortId) {
        if sort.is_primitive()
            || sort == SortId::FACT
            || self.position_in_scope(name.text).is_some()
            || self.warnings.len() >= limits::DIAGNOSTICS
        {
            return;
        }
        // `agent` is a natural name for a variable beside the constants `agent1` and `agent2`.
        let stem = |name| str::trim_end_matches(name, |c: char| c.is_ascii_digit() || c == '\'');
        let constants = self.vocabulary.constants(sort).map(|(_, constant)| constant);
        let unlike = constants.filter(|&constant| stem(constant) != stem(name.text));
        if let Some(slip) = crate::suggestion(name.text, unlike) {
            let (Name { text, span }, sort) = (name, &self.vocabulary[sort].name);
            let message =
                format!("`{text}` is not declared, so it is a variable and matches any `{sort}`");
            let hint = format!("{slip} If you do mean a variable, write `{text}: {sort}`");
            self.warnings.push(Diagnostic::error(span, message).into_warning().with_hint(hint));
        }
    }
}

/// Warns of each fact that a pattern looks for, though it is not in the database and no action or
/// equation makes it. An empty database says nothing about what the real one will hold.
pub fn unproducible_facts(definitions: &Definitions, database: &Cells) -> Vec<Diagnostic> {
    if database.size() == 0 {
        return Vec::new();
    }
    let mut made: HashSet<_> = database.tables().iter().copied().collect();
    let mut making: Vec<_> = definitions.equations.iter().map(|equation| &equation.right).collect();
    for cell in database.cells() {
        match cell {
            Cell::Apply(operator, _) => _ = made.insert(*operator),
            Cell::Computed(term) => making.push(term),
            _ => {}
        }
    }
    let actions = definitions.items().iter().filter(|item| matches!(item.body, Body::Action(_)));
    for query in actions.flat_map(|action| Node::of(&action.body).queries()) {
        match &query.kind {
            QueryKind::Fact(fact) => making.push(fact),
            QueryKind::From(pattern, _) => making.extend(pattern.bound_value()),
            _ => {}
        }
    }
    while let Some(term) = making.pop() {
        if let TermKind::Apply(operator, _) = term.kind {
            made.insert(operator);
        }
        making.extend(term.arguments());
    }
    let patterns = definitions.items().iter().flat_map(|item| Node::of(&item.body).patterns());
    let sought = patterns.flat_map(|pattern| pattern.facts());
    let warnings = sought.filter_map(|fact| match fact.kind {
        TermKind::Apply(op, _)
            if definitions.vocabulary[op].identity.is_none() && made.insert(op) =>
        {
            let name = &definitions.vocabulary[op].name;
            let message = format!("this never matches: nothing produces a `{name}`");
            let hint = "the database has none, and no action adds one";
            Some(Diagnostic::error(fact.span, message).into_warning().with_hint(hint))
        }
        _ => None,
    });
    warnings.take(limits::DIAGNOSTICS).collect()
}
