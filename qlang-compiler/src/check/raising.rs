//! Finds the functions whose calls are never errors. That decides the order of `and` and `or`.

use foldhash::HashMap;
use rewrite_core::Op;

use crate::checked::{Definitions, Equation, Node, Role, SortId, Term, TermKind, Vocabulary};

/// Whether equations cover all cases can take exponential time to tell, so each function gets only
/// this many steps.
const FUEL: usize = 10_000;

/// Finds the model's functions whose equations cover every case, and raise no error themselves.
pub fn find_total_functions(definitions: &mut Definitions) {
    let Definitions { vocabulary, equations, .. } = definitions;
    let mut by_function = HashMap::<_, Vec<_>>::default();
    for equation in equations.iter() {
        if let TermKind::Apply(function, _) = equation.left.kind
            && !vocabulary[function].is_of_library()
        {
            by_function.entry(function).or_default().push(equation);
        }
    }
    for (&function, equations) in &by_function {
        let rows = equations.iter().filter(|it| it.condition.is_none() && is_linear(it));
        let rows = rows.map(|it| (*it, it.left.arguments().iter().map(Some).rev().collect()));
        let sorts = vocabulary[function].domain.iter().copied().rev().collect();
        let is_covered = Coverage { vocabulary, fuel: FUEL }.covers(rows.collect(), sorts);
        vocabulary[function].can_raise = !is_covered;
    }
    loop {
        let raises = |equation: &&Equation| {
            let mut terms = equation.condition.iter().chain([&equation.right]);
            terms.any(|term| Node::Term(term).can_raise(vocabulary))
        };
        let found: Vec<_> = (by_function.iter())
            .filter(|(id, all)| !vocabulary[**id].can_raise && all.iter().any(raises))
            .map(|(id, _)| *id)
            .collect();
        if found.is_empty() {
            return;
        }
        found.into_iter().for_each(|id| vocabulary[id].can_raise = true);
    }
}

fn is_linear(equation: &Equation) -> bool {
    Node::Term(&equation.left).variables().count() == equation.variables.len()
}

/// An equation, with the patterns of it that are yet to be looked at, last first. `None` matches
/// anything.
type Row<'a> = (&'a Equation, Vec<Option<&'a Term>>);

struct Coverage<'a> {
    vocabulary: &'a Vocabulary,
    fuel: usize,
}

impl Coverage<'_> {
    /// Whether some row matches any values of these sorts. It may wrongly say no.
    fn covers(&mut self, rows: Vec<Row>, mut sorts: Vec<SortId>) -> bool {
        self.fuel = self.fuel.saturating_sub(1 + rows.len());
        let Some(sort) = sorts.pop().filter(|_| !rows.is_empty() && self.fuel > 0) else {
            return !rows.is_empty() && self.fuel > 0;
        };
        if self.covers(self.specialised(&rows, sort, None), sorts.clone()) {
            return true;
        }
        self.cases(sort).is_some_and(|cases| {
            cases.iter().all(|case| {
                let inner = sorts.iter().chain(case.1.iter().rev()).copied().collect();
                self.covers(self.specialised(&rows, sort, Some(case)), inner)
            })
        })
    }

    /// The rows whose next pattern matches a case, or else every value, with that pattern opened.
    fn specialised<'e>(
        &self,
        rows: &[Row<'e>],
        sort: SortId,
        case: Option<&(TermKind, Vec<SortId>)>,
    ) -> Vec<Row<'e>> {
        let open = |(equation, patterns): &Row<'e>| {
            let mut rest = patterns.clone();
            match (rest.pop()?.map(|pattern| (&pattern.kind, pattern)), case) {
                (Some((&TermKind::Variable(at), _)), _)
                    if !self.vocabulary.is_below(sort, equation.variables[at].sort) =>
                {
                    return None;
                }
                (None | Some((TermKind::Variable(_), _)), _) => {
                    rest.extend(case.iter().flat_map(|case| case.1.iter().map(|_| None)));
                }
                (Some((head, pattern)), Some((case, _))) if is_same_head(head, case) => {
                    rest.extend(pattern.arguments().iter().map(Some).rev());
                }
                _ => return None,
            }
            Some((*equation, rest))
        };
        rows.iter().filter_map(open).collect()
    }

    /// The constructors that make all the values of a sort, with the sorts of their arguments.
    fn cases(&self, sort: SortId) -> Option<Vec<(TermKind, Vec<SortId>)>> {
        let vocabulary = self.vocabulary;
        if sort == SortId::NAT {
            let successor = (TermKind::Builtin(Op::SUCC, Vec::new()), vec![SortId::NAT]);
            return Some(vec![(TermKind::Integer(0.into()), Vec::new()), successor]);
        }
        if let Some(values) = vocabulary.enumerated(sort) {
            return Some(values.into_iter().map(|value| (value, Vec::new())).collect());
        }
        let has_other_values = |(lower, _)| {
            (SortId::is_primitive(lower) || vocabulary[lower].nominal)
                && vocabulary.is_below(lower, sort)
        };
        let constructors = (vocabulary.operators())
            .filter(|(_, it)| it.role == Role::Constructor && vocabulary.is_below(it.range, sort));
        let cases = constructors.map(|(id, it)| {
            (!it.has_axioms()).then(|| (TermKind::Apply(id, Vec::new()), it.domain.clone()))
        });
        cases.collect::<Option<_>>().filter(|_| !vocabulary.sorts().any(has_other_values))
    }
}

fn is_same_head(a: &TermKind, b: &TermKind) -> bool {
    match (a, b) {
        (TermKind::Apply(a, _), TermKind::Apply(b, _)) => a == b,
        (TermKind::Builtin(a, _), TermKind::Builtin(b, _)) => a == b,
        (TermKind::Integer(a), TermKind::Integer(b)) => a == b,
        _ => false,
    }
}
