//! Warnings about what is allowed, but is probably a mistake.

use foldhash::HashSet;

use super::Checker;
use crate::checked::{Body, Cell, Cells, Condition, ConditionKind, Definitions, Query, QueryKind};
use crate::checked::{OperatorId, SortId, Term, TermKind};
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
    let mut survey = Occurrences::default();
    survey.made.extend(database.tables());
    survey.made.extend(database.cells().iter().filter_map(|cell| match cell {
        Cell::Apply(operator, _) => Some(*operator),
        _ => None,
    }));
    for cell in database.cells() {
        if let Cell::Computed(term) = cell {
            survey.make(term);
        }
    }
    definitions.equations.iter().for_each(|equation| survey.make(&equation.right));
    for item in definitions.items() {
        match &item.body {
            Body::Condition(condition) => survey.condition(condition),
            Body::Query(query) => survey.query(query, false),
            Body::Action(action) => survey.query(action, true),
        }
    }
    let Occurrences { sought, mut made } = survey;
    let warnings = sought.into_iter().filter_map(|fact| match fact.kind {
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

#[derive(Default)]
struct Occurrences<'m> {
    sought: Vec<&'m Term>,
    made: HashSet<OperatorId>,
}

impl<'m> Occurrences<'m> {
    fn make(&mut self, term: &Term) {
        if let TermKind::Apply(operator, _) = term.kind {
            self.made.insert(operator);
        }
        term.arguments().iter().for_each(|argument| self.make(argument));
    }

    fn condition(&mut self, condition: &'m Condition) {
        match &condition.kind {
            ConditionKind::False | ConditionKind::Bool(_) => {}
            ConditionKind::Not(operand) => self.condition(operand),
            ConditionKind::Or(left, right) => [left, right].iter().for_each(|c| self.condition(c)),
            ConditionKind::Exists(pattern, body) => {
                self.sought.extend(pattern.facts());
                self.condition(body);
            }
        }
    }

    fn query(&mut self, query: &'m Query, stores: bool) {
        match &query.kind {
            QueryKind::Fact(fact) if stores => self.make(fact),
            QueryKind::Fact(_) | QueryKind::Empty | QueryKind::Ok => {}
            QueryKind::Union(left, right) => {
                [left, right].iter().for_each(|side| self.query(side, stores));
            }
            QueryKind::Guard(guard, body) => {
                self.condition(guard);
                self.query(body, stores);
            }
            QueryKind::From(pattern, body) => {
                self.sought.extend(pattern.facts());
                self.query(body, stores);
            }
        }
    }
}
