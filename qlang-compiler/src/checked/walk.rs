//! Visits the parts of an item, for the analyses that only look for something in it.

use super::{
    Body, Condition, ConditionKind, Pattern, Query, QueryKind, Term, TermKind, Vocabulary,
};

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Condition(&'a Condition),
    Query(&'a Query),
    Pattern(&'a Pattern),
    Term(&'a Term),
}

impl<'a> Node<'a> {
    pub fn of(body: &'a Body) -> Self {
        match body {
            Body::Condition(condition) => Self::Condition(condition),
            Body::Query(query) | Body::Action(query) => Self::Query(query),
        }
    }

    /// This node and all inside it, each before its own parts, from left to right.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let (next, first) = (pending.pop()?, pending.len());
            next.add_children(&mut pending);
            pending[first..].reverse();
            Some(next)
        })
    }

    pub fn terms(self) -> impl Iterator<Item = &'a Term> {
        self.descendants()
            .filter_map(|node| if let Self::Term(it) = node { Some(it) } else { None })
    }

    pub fn patterns(self) -> impl Iterator<Item = &'a Pattern> {
        (self.descendants())
            .filter_map(|node| if let Self::Pattern(it) = node { Some(it) } else { None })
    }

    pub fn queries(self) -> impl Iterator<Item = &'a Query> {
        (self.descendants())
            .filter_map(|node| if let Self::Query(it) = node { Some(it) } else { None })
    }

    /// The positions of the variables, with repetitions. Those that it binds itself are among them.
    pub fn variables(self) -> impl Iterator<Item = usize> {
        self.terms().filter_map(|term| match term.kind {
            TermKind::Variable(position) => Some(position),
            _ => None,
        })
    }

    pub fn reads_database(self) -> bool {
        self.patterns().any(|pattern| pattern.facts().next().is_some())
    }

    /// Whether evaluating it might be an error.
    pub fn can_raise(self, vocabulary: &Vocabulary) -> bool {
        self.terms().any(|term| term.can_raise_itself(vocabulary))
    }

    fn add_children(self, all: &mut Vec<Self>) {
        match self {
            Self::Condition(condition) => match &condition.kind {
                ConditionKind::False => {}
                ConditionKind::Bool(test) => all.push(Self::Term(test)),
                ConditionKind::Not(operand) => all.push(Self::Condition(operand)),
                ConditionKind::Or(left, right) => {
                    all.extend([Self::Condition(left), Self::Condition(right)]);
                }
                ConditionKind::Exists(pattern, body) => {
                    all.extend([Self::Pattern(pattern), Self::Condition(body)]);
                }
                ConditionKind::If(parts) => all.extend(parts.iter().map(Self::Condition)),
            },
            Self::Query(query) => match &query.kind {
                QueryKind::Empty | QueryKind::Ok => {}
                QueryKind::Fact(fact) => all.push(Self::Term(fact)),
                QueryKind::Union(left, right) => {
                    all.extend([Self::Query(left), Self::Query(right)])
                }
                QueryKind::Guard(test, body) => {
                    all.extend([Self::Condition(test), Self::Query(body)])
                }
                QueryKind::From(pattern, body) => {
                    all.extend([Self::Pattern(pattern), Self::Query(body)]);
                }
                QueryKind::If(test, branches) => {
                    all.push(Self::Condition(test));
                    all.extend(branches.iter().map(Self::Query));
                }
            },
            Self::Pattern(pattern) => {
                all.extend(pattern.facts().chain(pattern.expressions()).map(Self::Term));
            }
            Self::Term(Term { kind: TermKind::Fold(fold), .. }) => {
                all.push(Self::Pattern(&fold.pattern));
                all.extend(fold.expressions().map(Self::Term));
            }
            Self::Term(term) => all.extend(term.arguments().iter().map(Self::Term)),
        }
    }
}
