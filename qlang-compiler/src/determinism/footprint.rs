//! What the body of a loop looks at and changes.

use foldhash::HashSet;

use super::{Variables, is_choice};
use crate::checked::{Node, OperatorId, Pattern, Query, QueryKind, Term, TermKind, Vocabulary};

#[derive(Default)]
pub struct Footprint<'a> {
    /// The facts of all its patterns, the taken ones included.
    pub read: Vec<&'a Term>,
    pub taken: Vec<&'a Term>,
    pub variables: Variables,
    pub draws: bool,
}

impl<'a> Footprint<'a> {
    pub fn of(node: Node<'a>) -> Self {
        let mut footprint = Self { variables: node.variables().collect(), ..Self::default() };
        node.patterns().for_each(|pattern| footprint.add(pattern));
        footprint
    }

    /// The footprint of a loop's body, and the facts that its `where` and its ranges read. Their
    /// variables do not count: they decide which rounds there are, not what a round does.
    pub fn of_loop(pattern: &'a Pattern, body: Node<'a>) -> Self {
        let mut footprint = Self::of(body);
        let inner = pattern.expressions().flat_map(|term| Node::Term(term).patterns());
        inner.for_each(|pattern| footprint.add(pattern));
        footprint
    }

    fn add(&mut self, pattern: &'a Pattern) {
        self.read.extend(pattern.facts().filter(|fact| !is_choice(fact)));
        self.taken.extend(&pattern.take);
        self.draws |= !pattern.fresh.is_empty();
    }
}

/// The variables of a term, with repetitions.
pub fn variables(term: &Term) -> impl Iterator<Item = usize> {
    Node::Term(term).variables()
}

/// The constructor of every fact that a pattern's fact can match, if they all have the same.
pub fn constructor(fact: &Term, vocabulary: &Vocabulary) -> Option<OperatorId> {
    match fact.kind {
        TermKind::Apply(op, _) if vocabulary[op].identity.is_none() => Some(op),
        _ => None,
    }
}

/// Whether two facts of patterns might match the same fact, to judge by their constructors.
pub fn may_overlap(a: &Term, b: &Term, vocabulary: &Vocabulary) -> bool {
    constructor(a, vocabulary).zip(constructor(b, vocabulary)).is_none_or(|(a, b)| a == b)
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
            && !races(&Footprint::of(Node::Condition(test)))
        {
            body = guarded;
        }
        let parts = sequence(body).into_iter().map(|part| (part, Footprint::of(Node::Query(part))));
        let racing: Vec<_> = parts.filter(|(_, footprint)| races(footprint)).collect();
        match &racing[..] {
            [(Query { kind: QueryKind::Guard(test, guarded), .. }, _)]
                if !races(&Footprint::of(Node::Condition(test))) =>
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
