//! Finds the equations whose result can depend on the names of nominal values.
//!
//! An equation takes its first match. The arguments of a commutative constructor are tried in the
//! order in which they print, so `eq first(pair(x, _)) = x` gives whichever value has the earlier
//! name. Renaming such values would change what the function returns.
//!
//! The test is cautious: an equation passes only if it has one of a few forms in which the choice
//! cannot matter.

use std::collections::BTreeSet;
use std::ptr;

use rewrite_core::Op;

use super::Variables;
use super::footprint::variables;
use crate::checked::{Equation, Operator, OperatorId, Role, SortId, Term, TermKind, Vocabulary};

/// The built-in operators that are associative and commutative.
const FOLDING: [Op; 4] = [Op::ADD, Op::MUL, Op::AND, Op::OR];

/// The operator at the top of a term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Head {
    Declared(OperatorId),
    Builtin(Op),
}

struct Analysis<'a> {
    vocabulary: &'a Vocabulary,
    equation: &'a Equation,
    /// The variables that have the same value in every match of one call.
    determined: Variables,
}

/// The nominal sorts whose names can decide the result of one of a model's equations.
pub fn picked_sorts(
    equation: &Equation,
    all: &[Equation],
    vocabulary: &Vocabulary,
) -> BTreeSet<SortId> {
    let mut analysis = Analysis { vocabulary, equation, determined: Variables::new() };
    while analysis.determine(&equation.left) {}
    let mut choices = Vec::new();
    analysis.find_choices(&equation.left, &mut choices);
    let is_harmless = !analysis.is_open(&equation.right)
        || matches!(choices[..], [only] if analysis.is_symmetric(only) || analysis.is_fold(only, all));
    let is_harmless = is_harmless && !analysis.decides_on_errors();
    let operators = choices.into_iter().filter_map(|choice| analysis.constructor(choice));
    let compared = operators.filter(|_| !is_harmless).map(|operator| operator.domain[0]);
    compared.flat_map(|sort| nominal_sorts_inside(sort, vocabulary)).collect()
}

impl<'a> Analysis<'a> {
    /// Adds the variables that follow from the value of a pattern, and says whether any was new.
    fn determine(&mut self, pattern: &'a Term) -> bool {
        if let TermKind::Variable(variable) = pattern.kind {
            return self.determined.insert(variable);
        }
        let parts = self.determined_parts(pattern);
        parts.into_iter().filter(|part| self.determine(part)).count() > 0
    }

    /// The arguments of a pattern whose values follow from its own.
    fn determined_parts(&self, pattern: &'a Term) -> Vec<&'a Term> {
        let parts = self.operands(pattern);
        let Some(operator) = self.constructor(pattern).filter(|it| it.has_axioms()) else {
            return parts;
        };
        let is_open = |part: &&&Term| self.is_open(part);
        if parts.iter().filter(is_open).count() <= 1 {
            return parts;
        }
        // The elements at either end of a list are known before the lengths of its other parts.
        let is_known = |part: &&&Term| {
            operator.assoc && !operator.comm && (!is_open(part) || self.is_element(part, operator))
        };
        let ends = parts.iter().take_while(is_known).chain(parts.iter().rev().take_while(is_known));
        ends.copied().collect()
    }

    /// Collects the commutative applications that can give their arguments out in several ways.
    fn find_choices(&self, pattern: &'a Term, choices: &mut Vec<&'a Term>) {
        let parts = self.operands(pattern);
        if self.constructor(pattern).is_some_and(|operator| operator.comm)
            && parts.iter().filter(|part| self.is_open(part)).count() > 1
        {
            choices.push(pattern);
        }
        parts.into_iter().for_each(|part| self.find_choices(part, choices));
    }

    /// Whether the choice is only which of two variables is which, and the right side treats the
    /// two alike, as in `eq total(pair(x, y)) = weight(x) + weight(y)`.
    fn is_symmetric(&self, choice: &Term) -> bool {
        let is_pair = self.constructor(choice).is_some_and(|it| !it.assoc && it.identity.is_none());
        let [first, second] = choice.arguments() else { return false };
        let own = |part| -> Vec<_> { variables(part).filter(|at| self.varies(at)).collect() };
        let (firsts, seconds) = (own(first), own(second));
        let swap = |variable: usize| {
            let mut pairs = firsts.iter().zip(&seconds).flat_map(|(a, b)| [(a, b), (b, a)]);
            pairs.find(|(from, _)| **from == variable).map_or(variable, |(_, to)| *to)
        };
        let mirrors = |a, b| self.normal_form(a, &swap) == self.normal_form(b, &|same| same);
        is_pair
            && self.has_all_open_variables(choice)
            && !self.vocabulary.has_axioms(first)
            && mirrors(first, second)
            && mirrors(second, first)
            && mirrors(&self.equation.right, &self.equation.right)
    }

    /// Whether the equation takes any element of a multiset, recurses on the rest, and combines the
    /// results in a way that ignores their order, as in `eq size(set(one(_), R)) = 1 + size(R)`.
    fn is_fold(&self, choice: &'a Term, all: &[Equation]) -> bool {
        let (Equation { left, right, .. }, Some(multiset)) =
            (self.equation, self.constructor(choice))
        else {
            return false;
        };
        let place = left.arguments().iter().position(|argument| ptr::eq(argument, choice));
        let (elements, others): (Vec<_>, Vec<_>) =
            self.operands(choice).into_iter().partition(|part| self.is_element(part, multiset));
        let (Some(place), [element], [rest]) = (place, &elements[..], &others[..]) else {
            return false;
        };
        let TermKind::Variable(variable) = rest.kind else { return false };
        let mut call = left.clone();
        if let TermKind::Apply(_, arguments) = &mut call.kind {
            arguments[place] = (*rest).clone();
        }
        let fold = Fold { analysis: self, call: self.normal_form(&call, &|same| same), variable };
        multiset.assoc
            && multiset.identity.is_some()
            && self.equation.condition.is_none()
            && self.equation.variables[variable].sort == multiset.range
            && variables(left).filter(|&other| other == variable).count() == 1
            && !self.vocabulary.has_axioms(element)
            && self.has_all_open_variables(choice)
            && self.rivals(all).all(|rival| is_constant(&rival.left.arguments()[place]))
            && fold.combines(right, &mut None)
    }

    /// Whether the order of the matches can decide if an error is met: in the condition, which is
    /// tried only until it holds, or behind an `and` or an `or` that may not get that far.
    fn decides_on_errors(&self) -> bool {
        let Equation { left, right, condition, .. } = self.equation;
        // If the recursion itself has no end, it has none in any order.
        let raises = |term: &Term| {
            term.any(&|it| {
                head(it) != head(left) && self.is_open(it) && it.can_raise_itself(self.vocabulary)
            })
        };
        let is_lazy = |term: &Term| matches!(term.kind, TermKind::Builtin(Op::AND | Op::OR, _));
        condition.as_ref().is_some_and(raises) || right.any(&|it| is_lazy(it) && raises(it))
    }

    /// The equations of the same function that are tried before this one.
    fn rivals<'e>(&self, all: &'e [Equation]) -> impl Iterator<Item = &'e Equation> {
        let position = all.iter().position(|other| ptr::eq(other, self.equation));
        let own = (self.equation.otherwise, position.unwrap_or(all.len()));
        let earlier =
            all.iter().enumerate().filter(move |(at, other)| (other.otherwise, *at) < own);
        let wanted = head(&self.equation.left);
        earlier.map(|(_, other)| other).filter(move |other| head(&other.left) == wanted)
    }

    /// Whether no variable that differs between matches occurs on the left outside `choice`.
    fn has_all_open_variables(&self, choice: &Term) -> bool {
        let occurrences = |term| variables(term).filter(|at| self.varies(at)).count();
        occurrences(choice) == occurrences(&self.equation.left)
    }

    /// A text that two terms share if they are equal up to associativity and commutativity.
    fn normal_form(&self, term: &Term, rename: &dyn Fn(usize) -> usize) -> String {
        let mut parts: Vec<_> =
            self.operands(term).into_iter().map(|part| self.normal_form(part, rename)).collect();
        let is_commutative = match term.kind {
            TermKind::Builtin(op, _) => FOLDING.contains(&op) || op == Op::EQ || op == Op::NE,
            _ => self.constructor(term).is_some_and(|operator| operator.comm),
        };
        if is_commutative {
            parts.sort();
        }
        match &term.kind {
            &TermKind::Variable(at) => {
                format!("{}:{}", rename(at), self.equation.variables[at].sort.index())
            }
            TermKind::Apply(operator, _) => format!("{operator:?}({})", parts.join(",")),
            TermKind::Builtin(op, _) => format!("{op:?}({})", parts.join(",")),
            literal => format!("{literal:?}"),
        }
    }

    /// The arguments of a term, with those of an associative operator flattened.
    fn operands<'t>(&self, term: &'t Term) -> Vec<&'t Term> {
        let is_associative = match term.kind {
            TermKind::Builtin(op, _) => FOLDING.contains(&op),
            _ => self.constructor(term).is_some_and(|operator| operator.assoc),
        };
        let flattened = |part: &'t Term| match is_associative && head(term) == head(part) {
            true => self.operands(part),
            false => vec![part],
        };
        term.arguments().iter().flat_map(flattened).collect()
    }

    /// Whether a pattern always stands for exactly one argument of an associative constructor.
    fn is_element(&self, pattern: &Term, collection: &Operator) -> bool {
        let sort_of_identity =
            collection.identity.as_ref().map(|identity| self.constructor(identity));
        match pattern.kind {
            TermKind::Variable(at) => {
                let takes = |sort| self.vocabulary.is_below(sort, self.equation.variables[at].sort);
                !takes(collection.range)
                    && sort_of_identity.is_none_or(|it| it.is_some_and(|it| !takes(it.range)))
            }
            _ => {
                self.constructor(pattern).is_some_and(|operator| !operator.has_axioms())
                    && !collection.identity.as_ref().is_some_and(|it| head(it) == head(pattern))
            }
        }
    }

    fn constructor(&self, term: &Term) -> Option<&'a Operator> {
        let TermKind::Apply(operator, _) = term.kind else { return None };
        Some(&self.vocabulary[operator]).filter(|operator| operator.role == Role::Constructor)
    }

    fn varies(&self, variable: &usize) -> bool {
        !self.determined.contains(variable)
    }

    /// Whether a term's value can differ between the matches of one call.
    fn is_open(&self, term: &Term) -> bool {
        variables(term).any(|variable| self.varies(&variable))
    }
}

/// The right side of an equation that recurses on the rest of a multiset.
struct Fold<'a> {
    analysis: &'a Analysis<'a>,
    /// The recursive call, as `normal_form` gives it.
    call: String,
    /// The variable for the rest.
    variable: usize,
}

impl Fold<'_> {
    /// Whether a term is the recursive call, combined with things that do not depend on the rest by
    /// one associative and commutative operator. `combiner` is that operator, once it was met.
    fn combines(&self, term: &Term, combiner: &mut Option<Head>) -> bool {
        let uses_rest = |part: &&Term| variables(part).any(|at| at == self.variable);
        let own = match (&term.kind, self.analysis.constructor(term)) {
            (TermKind::Builtin(Op::IF, parts), _) => {
                return !uses_rest(&&parts[0])
                    && parts[1..].iter().all(|branch| self.combines(branch, combiner));
            }
            (TermKind::Builtin(Op::SUCC, _), _) => Head::Builtin(Op::ADD),
            (TermKind::Builtin(op, _), _) if FOLDING.contains(op) => Head::Builtin(*op),
            (TermKind::Apply(id, _), Some(it)) if it.assoc && it.comm => Head::Declared(*id),
            _ => return self.analysis.normal_form(term, &|same| same) == self.call,
        };
        let recursive: Vec<_> = term.arguments().iter().filter(uses_rest).collect();
        *combiner.get_or_insert(own) == own
            && matches!(recursive[..], [only] if self.combines(only, combiner))
    }
}

fn head(term: &Term) -> Option<Head> {
    match term.kind {
        TermKind::Apply(operator, _) => Some(Head::Declared(operator)),
        TermKind::Builtin(op, _) => Some(Head::Builtin(op)),
        _ => None,
    }
}

fn is_constant(pattern: &Term) -> bool {
    pattern.arguments().is_empty() && !matches!(pattern.kind, TermKind::Variable(_))
}

/// The nominal sorts whose values can occur in a value of `sort`.
fn nominal_sorts_inside(sort: SortId, vocabulary: &Vocabulary) -> BTreeSet<SortId> {
    let (mut inside, mut pending) = (BTreeSet::from([sort]), vec![sort]);
    while let Some(outer) = pending.pop() {
        for (_, operator) in vocabulary.operators() {
            if operator.role == Role::Constructor && vocabulary.is_below(operator.range, outer) {
                pending.extend(operator.domain.iter().filter(|&&part| inside.insert(part)));
            }
        }
    }
    inside
        .into_iter()
        .map(|sort| vocabulary.required(sort))
        .filter(|&it| vocabulary[it].nominal)
        .collect()
}
