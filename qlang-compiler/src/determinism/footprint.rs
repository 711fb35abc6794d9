//! What the body of a loop looks at and changes.

use foldhash::HashSet;

use super::{Variables, is_choice};
use crate::checked::{
    Condition, ConditionKind, OperatorId, Pattern, Query, QueryKind, Term, TermKind, Vocabulary,
};

#[derive(Default)]
pub struct Footprint<'a> {
    /// The facts of all its patterns, the taken ones included.
    pub read: Vec<&'a Term>,
    pub taken: Vec<&'a Term>,
    pub variables: Variables,
    pub draws: bool,
}

impl<'a> Footprint<'a> {
    pub fn of_condition(condition: &'a Condition) -> Self {
        let mut footprint = Self::default();
        footprint.condition(condition);
        footprint
    }

    pub fn of_query(query: &'a Query) -> Self {
        let mut footprint = Self::default();
        footprint.query(query);
        footprint
    }

    fn condition(&mut self, condition: &'a Condition) {
        match &condition.kind {
            ConditionKind::False => {}
            ConditionKind::Bool(test) => self.variables.extend(variables(test)),
            ConditionKind::Not(operand) => self.condition(operand),
            ConditionKind::Or(left, right) => {
                self.condition(left);
                self.condition(right);
            }
            ConditionKind::Exists(pattern, body) => {
                self.pattern(pattern);
                self.condition(body);
            }
        }
    }

    fn query(&mut self, query: &'a Query) {
        match &query.kind {
            QueryKind::Empty | QueryKind::Ok => {}
            QueryKind::Fact(fact) => self.variables.extend(variables(fact)),
            QueryKind::Union(left, right) => {
                self.query(left);
                self.query(right);
            }
            QueryKind::Guard(test, body) => {
                self.condition(test);
                self.query(body);
            }
            QueryKind::From(pattern, body) => {
                self.pattern(pattern);
                self.query(body);
            }
        }
    }

    fn pattern(&mut self, pattern: &'a Pattern) {
        self.read.extend(pattern.facts().filter(|fact| !is_choice(fact)));
        self.taken.extend(&pattern.take);
        self.variables.extend(pattern.facts().flat_map(variables));
        self.draws |= !pattern.fresh.is_empty();
    }
}

/// The variables of a term, with repetitions.
pub fn variables(term: &Term) -> impl Iterator<Item = usize> {
    let mut pending = vec![term];
    std::iter::from_fn(move || {
        loop {
            let term = pending.pop()?;
            pending.extend(term.arguments());
            if let TermKind::Variable(position) = term.kind {
                return Some(position);
            }
        }
    })
}

/// The constructor of every fact that a pattern's fact can match, if they all have the same.
pub fn constructor(fact: &Term, vocabulary: &Vocabulary) -> Option<OperatorId> {
    match fact.kind {
        TermKind::Apply(op, _) if vocabulary[op].identity.is_none() => Some(op),
        _ => None,
    }
}

/// The variables of those parts of a body that read facts with the constructors in `taken`.
///
/// An operand of `;` that reads no such fact does the same whenever it runs, so its variables do
/// not count. Nor do those of a guard that reads none and covers all the other operands: it only
/// decides how many rounds run them.
pub fn racing_variables(body: &Query, taken: &[&Term], vocabulary: &Vocabulary) -> Variables {
    let deleted: HashSet<_> = taken.iter().map(|fact| constructor(fact, vocabulary)).collect();
    let races = |part: &Footprint| {
        let is_deleted = |op: Option<_>| op.is_none() || deleted.contains(&op);
        (part.read.iter())
            .any(|fact| deleted.contains(&None) || is_deleted(constructor(fact, vocabulary)))
    };
    let mut body = body;
    loop {
        while let QueryKind::Guard(test, guarded) = &body.kind
            && !races(&Footprint::of_condition(test))
        {
            body = guarded;
        }
        let parts = sequence(body).into_iter().map(|part| (part, Footprint::of_query(part)));
        let racing: Vec<_> = parts.filter(|(_, footprint)| races(footprint)).collect();
        match &racing[..] {
            [(Query { kind: QueryKind::Guard(test, guarded), .. }, _)]
                if !races(&Footprint::of_condition(test)) =>
            {
                body = guarded;
            }
            _ => return racing.into_iter().flat_map(|(_, part)| part.variables).collect(),
        }
    }
}

/// The operands of a tree of `;`.
fn sequence(query: &Query) -> Vec<&Query> {
    let (mut parts, mut pending) = (Vec::new(), vec![query]);
    while let Some(query) = pending.pop() {
        match &query.kind {
            QueryKind::Union(left, right) => pending.extend([&**right, &**left]),
            _ => parts.push(query),
        }
    }
    parts
}
