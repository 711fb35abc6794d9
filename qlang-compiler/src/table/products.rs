//! Which cells of the facts that an action adds are copies of cells that it has read.
//!
//! A value has one form in a fact, but a table may spell it in several: 0 as `NULL`, or 1.5 as
//! `$1.50`. Whoever stores a change needs this to leave such a cell as it was.

use rewrite_core::Op;

use crate::checked::{
    Body, Item, OperatorId, Pattern, Query, QueryKind, Term, TermKind, Vocabulary,
};

/// One place at which an action adds a fact.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Product {
    /// The name of the fact.
    pub fact: String,
    /// Where the value in each of its columns comes from.
    pub columns: Vec<Lineage>,
}

/// Where a value comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lineage {
    /// The columns of matched facts that it may be a copy of.
    pub sources: Vec<MatchedColumn>,
    /// Whether it always is such a copy, and is never computed or written out.
    pub is_copy: bool,
}

/// A column of a fact in a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MatchedColumn {
    /// The name of the fact.
    pub fact: String,
    /// The position of the column, from 0.
    pub column: usize,
    /// Whether the pattern takes the fact.
    pub is_taken: bool,
}

/// What is known at one place in an action.
#[derive(Clone, Default)]
struct Scope<'a> {
    variables: Vec<Lineage>,
    /// The constants in the nearest pattern that has facts, each with the name of its column.
    constants: Vec<(&'a Term, Option<&'a str>, MatchedColumn)>,
}

struct Search<'a> {
    vocabulary: &'a Vocabulary,
    products: Vec<Product>,
}

pub(crate) fn products(item: &Item, vocabulary: &Vocabulary) -> Vec<Product> {
    let mut search = Search { vocabulary, products: Vec::new() };
    if let Body::Query(body) | Body::Action(body) = &item.body {
        let variables = vec![Lineage::default(); item.parameters.len()];
        search.query(body, &Scope { variables, constants: Vec::new() });
    }
    search.products
}

impl Lineage {
    /// That of a value that is either this or the other.
    fn or(mut self, other: Self) -> Self {
        let new: Vec<_> =
            other.sources.into_iter().filter(|it| !self.sources.contains(it)).collect();
        self.sources.extend(new);
        Self { is_copy: self.is_copy && other.is_copy, ..self }
    }
}

impl<'a> Search<'a> {
    fn query(&mut self, query: &'a Query, scope: &Scope<'a>) {
        match &query.kind {
            QueryKind::Empty | QueryKind::Ok => {}
            QueryKind::Fact(fact) => self.fact(fact, scope),
            QueryKind::Union(left, right) => {
                [left, right].into_iter().for_each(|part| self.query(part, scope));
            }
            QueryKind::Guard(_, body) => self.query(body, scope),
            QueryKind::If(_, branches) => branches.iter().for_each(|it| self.query(it, scope)),
            QueryKind::From(pattern, body) => self.query(body, &self.inside(pattern, scope)),
        }
    }

    fn inside(&self, pattern: &'a Pattern, outer: &Scope<'a>) -> Scope<'a> {
        let (mut scope, first) = (outer.clone(), outer.variables.len());
        scope.variables.resize(first + pattern.binds.len(), Lineage::default());
        if let Some(value) = pattern.bound_value() {
            scope.variables[first] = self.lineage(value, outer);
        }
        if pattern.facts().next().is_some() {
            scope.constants.clear();
        }
        let kept = pattern.keep.iter().chain(&pattern.once).map(|fact| (fact, false));
        for (fact, is_taken) in kept.chain(pattern.take.iter().map(|fact| (fact, true))) {
            let TermKind::Apply(id, arguments) = &fact.kind else { continue };
            let operator = &self.vocabulary[*id];
            for (at, argument) in arguments.iter().enumerate().take(operator.domain.len()) {
                for column in if operator.comm { 0..2 } else { at..at + 1 } {
                    let matched = MatchedColumn { fact: operator.name.clone(), column, is_taken };
                    if let TermKind::Variable(position) = argument.kind {
                        scope.variables[position].sources.push(matched);
                        scope.variables[position].is_copy = true;
                    } else {
                        let name = operator.column_names[column].as_deref();
                        scope.constants.push((argument, name, matched));
                    }
                }
            }
        }
        scope
    }

    fn fact(&mut self, fact: &Term, scope: &Scope) {
        match &fact.kind {
            TermKind::Apply(id, arguments) if super::is_fact(self.vocabulary, *id) => {
                let cell = |(at, value)| self.cell(*id, at, value, scope);
                let mut columns: Vec<_> = arguments.iter().enumerate().map(cell).collect();
                if self.vocabulary[*id].comm {
                    columns =
                        columns.into_iter().reduce(Lineage::or).map_or(vec![], |it| vec![it; 2]);
                }
                self.add(*id, columns);
            }
            TermKind::Builtin(Op::IF, parts) => {
                parts[1..].iter().for_each(|it| self.fact(it, scope))
            }
            _ => self.any_fact(fact, scope),
        }
    }

    /// A variable or a call may stand for any fact, or be made of whatever it is given.
    fn any_fact(&mut self, term: &Term, scope: &Scope) {
        let (vocabulary, given) = (self.vocabulary, self.lineage(term, scope).sources);
        let is_copy = matches!(term.kind, TermKind::Variable(_));
        for (id, operator) in vocabulary.operators().filter(|it| super::is_fact(vocabulary, it.0)) {
            let column = |column| {
                let own = MatchedColumn { fact: operator.name.clone(), column, is_taken: false };
                Lineage { sources: given.iter().cloned().chain([own]).collect(), is_copy }
            };
            self.add(id, (0..operator.domain.len()).map(column).collect());
        }
    }

    fn add(&mut self, fact: OperatorId, columns: Vec<Lineage>) {
        let product = Product { fact: self.vocabulary[fact].name.clone(), columns };
        if !self.products.contains(&product) {
            self.products.push(product);
        }
    }

    /// In `take[Open(7, x)] . Closed(7, x)` the 7 is a copy too, if its columns have one name.
    fn cell(&self, fact: OperatorId, at: usize, value: &Term, scope: &Scope) -> Lineage {
        let name = self.vocabulary[fact].column_names.get(at).and_then(Option::as_deref);
        let repeated = scope.constants.iter().filter(|(constant, its_name, matched)| {
            *its_name == name
                && (name.is_some() || matched.column == at)
                && is_same(constant, value)
        });
        let sources: Vec<_> = repeated.map(|(.., matched)| matched.clone()).collect();
        if sources.is_empty() {
            self.lineage(value, scope)
        } else {
            Lineage { sources, is_copy: true }
        }
    }

    fn lineage(&self, value: &Term, scope: &Scope) -> Lineage {
        match &value.kind {
            TermKind::Variable(position) => scope.variables[*position].clone(),
            TermKind::Builtin(Op::IF, parts) => {
                self.lineage(&parts[1], scope).or(self.lineage(&parts[2], scope))
            }
            // A function of the model may return an argument as it is.
            TermKind::Apply(id, arguments) if !self.vocabulary[*id].is_of_library() => {
                let arguments = arguments.iter().map(|argument| self.lineage(argument, scope));
                arguments.fold(Lineage::default(), Lineage::or)
            }
            _ => Lineage::default(),
        }
    }
}

fn is_same(a: &Term, b: &Term) -> bool {
    let have_one_head = match (&a.kind, &b.kind) {
        (TermKind::Variable(a), TermKind::Variable(b)) => a == b,
        (TermKind::Apply(a, _), TermKind::Apply(b, _)) => a == b,
        (TermKind::Builtin(a, _), TermKind::Builtin(b, _)) => a == b,
        (TermKind::Integer(a), TermKind::Integer(b)) => a == b,
        (TermKind::Text(a), TermKind::Text(b)) => a == b,
        (TermKind::Nominal(sort, a), TermKind::Nominal(other, b)) => (sort, a) == (other, b),
        _ => false,
    };
    let (a, b) = (a.arguments(), b.arguments());
    have_one_head && a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
}
