//! Matches a left side against a term that has variables, as far as that can be done beforehand.

use crate::Sort;
use crate::compile::analysis::Analysis;
use crate::compile::clause::Guard;
use crate::compile::dag::{Dag, Form, Node};
use crate::store::{Id, Store, Theory};
use hashbrown::HashMap;

/// What is left to check at run time for a match to hold. By then the term's variables all have
/// values.
#[derive(Default)]
pub(super) struct Unfinished {
    /// The parts of the term that the pattern's variables stand for.
    pub bindings: HashMap<Node, Node>,
    /// Parts of the pattern, and the parts of the term that they are yet to match.
    pub matches: Vec<(Node, Node)>,
    /// Tests on the term.
    pub guards: Vec<Guard>,
}

pub(super) struct Symbolic<'a> {
    pub dag: &'a mut Dag,
    pub store: &'a mut Store,
}

impl Symbolic<'_> {
    /// Nothing, if no instance of the term matches. The term must be made of constructors.
    pub fn match_term(&mut self, pattern: Node, term: Node) -> Option<Unfinished> {
        let mut unfinished = Unfinished::default();
        self.match_part(pattern, term, &mut unfinished).map(|()| unfinished)
    }

    /// A sort that every instance has, if functions keep to their ranks.
    pub fn sort(&self, node: Node) -> Sort {
        let signature = self.store.signature();
        let (op, args) = match *self.dag.form(node) {
            Form::Var(_, sort) | Form::Extension(_, sort) => return sort,
            Form::Literal(literal) => return self.store.sort(literal),
            Form::App(op, ref args) => (op, args),
        };
        let sorts = args.iter().map(|&arg| self.sort(arg));
        let sort = match signature.decl(op).assoc {
            true => sorts.reduce(|a, b| signature.least_sort(op, [a, b].into_iter())),
            false => Some(signature.least_sort(op, sorts)),
        };
        let survivors = self.analysis().survivors(node);
        let holds = |&sort: &Sort| survivors.iter().all(|&arg| signature.leq(self.sort(arg), sort));
        sort.filter(holds).unwrap_or(self.dag.kind(node))
    }

    fn analysis(&self) -> Analysis<'_> {
        Analysis { dag: self.dag, store: self.store }
    }

    fn match_part(&mut self, pattern: Node, term: Node, out: &mut Unfinished) -> Option<()> {
        if self.analysis().disjoint(pattern, term) {
            return None;
        }
        match *self.dag.form(pattern) {
            Form::Var(_, sort) => match out.bindings.get(&pattern) {
                Some(&earlier) => {
                    out.guards.extend((earlier != term).then_some(Guard::Equal(earlier, term)))
                }
                None => {
                    let fits = self.store.signature().leq(self.sort(term), sort);
                    out.guards.extend((!fits).then_some(Guard::HasSort(term, sort)));
                    out.bindings.insert(pattern, term);
                }
            },
            Form::Literal(_) if pattern == term => {}
            Form::App(op, _) if self.store.theory(op) == Theory::List => {
                return self.match_list(pattern, term, out);
            }
            Form::App(op, ref args)
                if self.store.theory(op) == Theory::Free && self.dag.op(term) == Some(op) =>
            {
                for (pattern, term) in args.clone().into_iter().zip(self.dag.args(term).to_vec()) {
                    self.match_part(pattern, term, out)?;
                }
            }
            _ => out.matches.push((pattern, term)),
        }
        Some(())
    }

    /// Pairs off single elements from the right.
    fn match_list(&mut self, pattern: Node, term: Node, out: &mut Unfinished) -> Option<()> {
        let (op, kind) = (self.dag.op(pattern)?, self.dag.kind(pattern));
        let mut patterns = self.dag.args(pattern).to_vec();
        let mut terms =
            if self.dag.op(term) == Some(op) { self.dag.args(term).to_vec() } else { vec![term] };
        let written = patterns.len();
        while let (Some(&last), Some(&own)) = (patterns.last(), terms.last())
            && self.analysis().is_element(last, op)
            && self.analysis().is_element(own, op)
        {
            self.match_part(patterns.pop()?, terms.pop()?, out)?;
        }
        if patterns.len() == written {
            out.matches.push((pattern, term));
        } else if self.store.empty(op) == Id::NONE && (patterns.is_empty() || terms.is_empty()) {
            return (patterns.len() == terms.len()).then_some(());
        } else {
            let [pattern, term] =
                [patterns, terms].map(|rest| self.dag.apply(op, rest, kind, self.store));
            return self.match_part(pattern, term, out);
        }
        Some(())
    }
}
