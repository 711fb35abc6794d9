//! A loop that takes a fact in one round, and expects what it adds to be there in the next.

use std::collections::BTreeSet;

use rewrite_core::{Op, Span};

use super::{Trap, Traps};
use crate::checked::{
    Node, OperatorId, Pattern, PatternKind, Query, QueryKind, Role, Term, TermKind, Vocabulary,
};
use crate::source::span;
use crate::syntax::tree::{Expr, ExprKind};

type Variables = BTreeSet<usize>;

/// A loop with several rounds.
struct Rounds<'a> {
    pattern: &'a Pattern,
    variables: Variables,
}

/// A fact that is taken, and one added in its place that the same pattern could match.
struct Replacement<'a> {
    pattern: &'a Pattern,
    taken: &'a Term,
    added: &'a Term,
    /// The variables that `taken` binds.
    own: Variables,
}

impl Traps<'_> {
    pub fn carried_facts(&mut self, action: &Query, outer: usize) {
        self.carried(action, outer, &mut Vec::new());
    }

    fn carried<'q>(&mut self, action: &'q Query, outer: usize, around: &mut Vec<Rounds<'q>>) {
        match &action.kind {
            QueryKind::Empty | QueryKind::Ok | QueryKind::Fact(_) => {}
            QueryKind::Union(left, right) => {
                [left, right].into_iter().for_each(|it| self.carried(it, outer, around))
            }
            QueryKind::Guard(_, body) => self.carried(body, outer, around),
            QueryKind::If(_, branches) => {
                branches.iter().for_each(|it| self.carried(it, outer, around))
            }
            QueryKind::From(pattern, body) => {
                let inner = outer + pattern.binds.len();
                let this =
                    Rounds { pattern, variables: (outer..inner - pattern.fresh.len()).collect() };
                let has_rounds = pattern.kind != PatternKind::Let && !pattern.is_choice();
                let replacements = replacements(pattern, body, outer, self.vocabulary);
                for replacement in &replacements {
                    let is_own = has_rounds && replacement.is_needed_by_own_loop(&this, body);
                    let others =
                        around.iter().rev().find(|rounds| replacement.is_needed_again_by(rounds));
                    if let Some(rounds) = Some(&this).filter(|_| is_own).or(others) {
                        self.warn_of_carry(replacement, rounds);
                    }
                }
                // A loop that takes and replaces a token is the paper's way to have just one round.
                let counts = has_rounds && replacements.is_empty();
                around.extend(counts.then_some(this));
                self.carried(body, inner, around);
                around.truncate(around.len() - usize::from(counts));
            }
        }
    }

    fn warn_of_carry(&mut self, replacement: &Replacement, rounds: &Rounds) {
        let Replacement { taken, added, .. } = replacement;
        let (old, new) = (self.texts.of(taken.span), self.texts.of(added.span));
        if old.is_empty() {
            return;
        }
        let remedy = match replacement.increment() {
            Some(step)
                if added.span.start <= step.span.start && step.span.end <= added.span.end =>
            {
                let mut others = rounds.pattern.clone();
                others.take.retain(|fact| fact.span != taken.span);
                let total = match step.kind {
                    TermKind::Integer(ref one) if *one == 1.into() => {
                        format!("count({})", self.plain(&others))
                    }
                    _ => format!("sum({} for {})", self.texts.of(step.span), self.plain(&others)),
                };
                let (before, after) =
                    (span(added.span.start, step.span.start), span(step.span.end, added.span.end));
                let whole = format!(
                    "from take[{old}] . {}{total}{}",
                    self.texts.of(before),
                    self.texts.of(after)
                );
                match self
                    .loops
                    .get(&rounds.pattern.span)
                    .filter(|it| is_only_loops(it, added.span))
                {
                    Some(outer) if !outer.is_parenthesised => {
                        self.texts.instead(outer.span, &whole)
                    }
                    _ => format!("write, outside the loop: {whole}"),
                }
            }
            _ if old == new => format!("write `keep[{old}]`, and leave out `{new}`"),
            _ => {
                let all = self.plain(rounds.pattern);
                format!(
                    "take `{old}` once, outside the loop, and compute its new value with `sum(… for {all})`, `count` or `max`"
                )
            }
        };
        self.warn(Trap {
            kind: "loop",
            span: taken.span,
            message: format!("one round takes `{old}`, and the next will not find it again"),
            meaning: format!("`{new}` is added only when the whole action ends, so just one round of `{}` gets it", self.texts.short(rounds.pattern.span)),
            remedy,
            silencer: None,
        });
    }
}

impl Replacement<'_> {
    /// Whether two rounds of a loop around it are likely to need the same taken fact.
    fn is_needed_again_by(&self, rounds: &Rounds) -> bool {
        let key = variables(self.taken);
        let others = &rounds.variables - &key;
        if others.len() == rounds.variables.len() {
            return true;
        }
        // The first column of a fact mostly identifies it, and then each round takes another fact.
        let first = rounds.pattern.facts().filter_map(|fact| fact.arguments().first());
        let is_keyed =
            first.map(variables).all(|first| (&first & &rounds.variables).is_subset(&key));
        let counts = self.pattern.is_choice() && self.computed().next().is_some();
        !others.is_empty() && (self.combines_with(&others) || counts || !is_keyed)
    }

    /// The same for the loop that takes it, as in `from once[Line(x)] take[Total(t)] . Total(t + x)`.
    fn is_needed_by_own_loop(&self, rounds: &Rounds, body: &Query) -> bool {
        let others = &rounds.variables - &self.own;
        let is_all = matches!(body.kind, QueryKind::Fact(_)) && self.computed().next().is_some();
        let is_put_back = !self.own.is_empty() && is_same(self.taken, self.added);
        rounds.pattern.once.len() + rounds.pattern.take.len() > 1
            && (self.combines_with(&others) || is_all || (is_put_back && !others.is_empty()))
    }

    /// The columns of the added fact that are computed from those of the taken one.
    fn computed(&self) -> impl Iterator<Item = &Term> {
        let is_computed =
            |it: &&Term| !it.arguments().is_empty() && !variables(it).is_disjoint(&self.own);
        let columns = self.added.arguments().iter().zip(self.taken.arguments());
        columns.filter(|(new, old)| !is_same(new, old)).map(|(new, _)| new).filter(is_computed)
    }

    fn combines_with(&self, others: &Variables) -> bool {
        self.computed().any(|column| !variables(column).is_disjoint(others))
    }

    /// The `x` of `t + x`, `x + t` or `t - x`.
    fn increment(&self) -> Option<&Term> {
        let is_old =
            |term: &Term| matches!(term.kind, TermKind::Variable(at) if self.own.contains(&at));
        self.computed().find_map(|column| match (&column.kind, column.arguments()) {
            (TermKind::Builtin(Op::ADD | Op::SUB, _), [old, step]) if is_old(old) => Some(step),
            (TermKind::Builtin(Op::ADD, _), [step, old]) if is_old(old) => Some(step),
            _ => None,
        })
    }
}

/// Whether a loop has nothing in it but one more loop, and then the fact at `last`.
fn is_only_loops(outer: &Expr, last: Span) -> bool {
    fn body<'e>(expr: &'e Expr) -> Option<&'e Expr<'e>> {
        let ExprKind::Quantified(_, pattern, body) = &expr.kind else { return None };
        body.as_deref().filter(|_| pattern.filter.is_none())
    }
    std::iter::successors(body(outer), |&inner| body(inner)).take(2).any(|inner| inner.span == last)
}

fn replacements<'a>(
    pattern: &'a Pattern,
    body: &'a Query,
    outer: usize,
    vocabulary: &Vocabulary,
) -> Vec<Replacement<'a>> {
    let added = || {
        Node::Query(body)
            .queries()
            .filter_map(|it| if let QueryKind::Fact(fact) = &it.kind { Some(fact) } else { None })
    };
    let replacement = |taken: &'a Term| {
        let is_like = |added: &&Term| matches!((&taken.kind, &added.kind), (TermKind::Apply(a, _), TermKind::Apply(b, _)) if a == b);
        let added = added().filter(is_like).find(|added| may_match(taken, added, vocabulary))?;
        Some(Replacement { pattern, taken, added, own: variables(taken).split_off(&outer) })
    };
    pattern.take.iter().filter_map(replacement).collect()
}

/// Whether a pattern might match the value of a term, to judge by their constructors and literals.
fn may_match(pattern: &Term, term: &Term, vocabulary: &Vocabulary) -> bool {
    let is_free =
        |op: OperatorId| vocabulary[op].role == Role::Constructor && !vocabulary[op].has_axioms();
    match (&pattern.kind, &term.kind) {
        (&TermKind::Apply(a, ref parts), &TermKind::Apply(b, ref others))
            if is_free(a) && is_free(b) =>
        {
            a == b
                && parts.iter().zip(others).all(|(part, other)| may_match(part, other, vocabulary))
        }
        (TermKind::Integer(a), TermKind::Integer(b)) => a == b,
        (TermKind::Text(a), TermKind::Text(b)) => a == b,
        (
            TermKind::Builtin(a @ (Op::TRUE | Op::FALSE), _),
            TermKind::Builtin(b @ (Op::TRUE | Op::FALSE), _),
        ) => a == b,
        _ => true,
    }
}

fn is_same(a: &Term, b: &Term) -> bool {
    let has_same_head = match (&a.kind, &b.kind) {
        (TermKind::Variable(a), TermKind::Variable(b)) => a == b,
        (TermKind::Apply(a, _), TermKind::Apply(b, _)) => a == b,
        (TermKind::Builtin(a, _), TermKind::Builtin(b, _)) => a == b,
        (TermKind::Integer(a), TermKind::Integer(b)) => a == b,
        (TermKind::Text(a), TermKind::Text(b)) => a == b,
        _ => false,
    };
    has_same_head && a.arguments().iter().zip(b.arguments()).all(|(a, b)| is_same(a, b))
}

fn variables(term: &Term) -> Variables {
    Node::Term(term).variables().collect()
}
