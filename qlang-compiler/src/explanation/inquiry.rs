//! Follows a plan in one state, and keeps the findings that decide the result.

use rewrite_core::{Condition, Engine, Error, Expr, Op, Span, Substitution, Term};

use super::plan::{Action, Named, Search, Test};
use super::{Finding, Reason};
use crate::program::instance;

/// More than this is no explanation any more.
const MOST_REASONS: usize = 8;

pub struct Inquiry<'a> {
    engine: &'a mut Engine,
    /// The database, and then the values of the variables in scope.
    arguments: Vec<Term>,
    /// The [`Reason::depth`] of what is noted now.
    depth: usize,
    pub reasons: Vec<Reason>,
}

impl<'a> Inquiry<'a> {
    pub fn new(engine: &'a mut Engine, database: Term) -> Self {
        Self { engine, arguments: vec![database], depth: 0, reasons: Vec::new() }
    }

    pub fn finish(mut self) -> Vec<Reason> {
        self.reasons.truncate(MOST_REASONS);
        self.reasons
    }

    /// The value of a test. Its reasons are added.
    pub fn test(&mut self, test: &Test) -> Result<bool, Error> {
        let before = self.reasons.len();
        match test {
            Test::Not(operand) => Ok(!self.test(operand)?),
            Test::Connective(decisive, sides) => {
                if self.test(&sides[0])? == *decisive {
                    return Ok(*decisive);
                }
                let (first, value) = (before..self.reasons.len(), self.test(&sides[1])?);
                // A side that decides is reason enough.
                self.reasons.drain(if value == *decisive { first } else { 0..0 });
                Ok(value)
            }
            Test::If(parts) => {
                let branch = if self.test(&parts[0])? { 1 } else { 2 };
                self.test(&parts[branch])
            }
            Test::Any(search) => self.search(search, false, |_| Ok(())),
            Test::Other { span, value, variables, aggregates } => {
                let value = self.value(*value)?;
                let value = self.engine.view(&value)?.as_bool() == Some(true);
                let values = aggregates
                    .iter()
                    .map(|&(at, op)| Ok((at, self.value(op).and_then(|it| self.show(&it))?)));
                let values = values.collect::<Result<_, Error>>()?;
                self.note(*span, Finding::Value(value), variables)?.aggregates = values;
                Ok(value)
            }
        }
    }

    /// Adds the reasons for the failure of an action.
    pub fn action(&mut self, action: &Action) -> Result<(), Error> {
        let before = self.reasons.len();
        match action {
            Action::Succeeds => Ok(()),
            Action::Empty(span) => self.note(*span, Finding::Empty, &[]).map(drop),
            Action::Either(sides) => sides.iter().try_for_each(|side| self.action(side)),
            Action::If(test, branches) => {
                let branch = usize::from(!self.test(test)?);
                self.action(&branches[branch])
            }
            Action::Guard(test, body) => {
                if self.test(test)? {
                    self.reasons.truncate(before);
                    self.action(body)?;
                }
                Ok(())
            }
            Action::Loop(search, body) => {
                self.search(search, true, |inner| inner.action(body)).map(drop)
            }
        }
    }

    pub fn note(
        &mut self,
        span: Span,
        finding: Finding,
        variables: &[Named],
    ) -> Result<&mut Reason, Error> {
        let binding = |(at, name): &Named| Ok((name.clone(), self.show(&self.arguments[at + 1])?));
        let bindings = variables.iter().map(binding).collect::<Result<_, Error>>()?;
        self.reasons.push(Reason {
            span,
            finding,
            depth: self.depth,
            bindings,
            aggregates: Vec::new(),
        });
        Ok(self.reasons.last_mut().expect("it was just added"))
    }

    /// Says whether a pattern has a match, and looks at `body` with the first one.
    fn search(
        &mut self,
        search: &Search,
        body_fails: bool,
        body: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let (all, count) = (&search.matcher.conditions[..], search.facts.len());
        let passing = self.first_match(search, count, all)?;
        let has_passed = passing.is_some();
        let found = match (passing, &search.filter) {
            (None, Some(_)) => self.first_match(search, count, &all[..all.len() - 1])?,
            (found, _) => found,
        };
        let Some(found) = found else { return self.note_absence(search).map(|()| false) };

        let outer = (self.arguments.clone(), self.depth);
        let facts = search.facts.iter().map(|fact| instance(self.engine, &fact.expr, &found));
        let facts = facts.collect::<Result<Vec<_>, _>>()?;
        let shown = facts.iter().map(|fact| self.show(fact)).collect::<Result<_, _>>()?;
        let finding = if has_passed && !body_fails {
            Finding::Matches(shown)
        } else {
            Finding::NoMatchWillDo(shown)
        };
        // A `let` or a `choose` of nothing has only one match, which is not worth a line.
        if !facts.is_empty() || (search.filter.is_some() && !search.is_binding) {
            self.note(search.span, finding, &[])?;
            self.depth += 1;
        }
        self.bind(search, &found)?;
        if let Some(filter) = search.filter.as_ref().filter(|_| !(has_passed && body_fails)) {
            self.test(filter)?;
        }
        if has_passed {
            let kept = search.facts.iter().zip(&facts).filter(|(fact, _)| !fact.is_taken);
            let rest = instance(self.engine, &search.matcher.rest, &found)?;
            self.arguments[0] =
                self.engine.apply(search.matcher.join, kept.map(|it| it.1).chain([&rest]))?;
            body(self)?;
        }
        (self.arguments, self.depth) = outer;
        Ok(has_passed)
    }

    fn bind(&mut self, search: &Search, found: &Substitution) -> Result<(), Error> {
        for (variable, fresh) in &search.binds {
            let value = match fresh {
                None => instance(self.engine, variable, found)?,
                Some(numbered) => {
                    // No counter gets this far, so the value is not in use.
                    let number = self.engine.int(u64::MAX - self.arguments.len() as u64);
                    self.engine.apply(*numbered, [&number])?
                }
            };
            self.arguments.push(value);
        }
        Ok(())
    }

    /// Names the first fact of a pattern at which there is no match any more.
    fn note_absence(&mut self, search: &Search) -> Result<(), Error> {
        for (index, fact) in search.facts.iter().enumerate() {
            if self.first_match(search, index + 1, &[])?.is_none() {
                let alone =
                    self.first(&search.matcher.pattern([&fact.expr]), search.matcher.holder, &[])?;
                let finding =
                    if alone.is_none() { Finding::Absent } else { Finding::AbsentBesideOthers };
                return self.note(fact.span, finding, &fact.given).map(drop);
            }
        }
        self.note(search.span, Finding::Absent, &[]).map(drop)
    }

    fn first_match(
        &mut self,
        search: &Search,
        facts: usize,
        conditions: &[Condition],
    ) -> Result<Option<Substitution>, Error> {
        let pattern = search.matcher.pattern(search.facts[..facts].iter().map(|fact| &fact.expr));
        self.first(&pattern, search.matcher.holder, conditions)
    }

    fn first(
        &mut self,
        pattern: &Expr,
        holder: Op,
        conditions: &[Condition],
    ) -> Result<Option<Substitution>, Error> {
        let subject =
            self.engine.apply(holder, self.arguments[..1].iter().chain(&self.arguments))?;
        self.engine.matches(pattern, conditions, &subject)?.next().transpose()
    }

    fn value(&mut self, probe: Op) -> Result<Term, Error> {
        self.engine.apply(probe, &self.arguments)
    }

    fn show(&self, term: &Term) -> Result<String, Error> {
        Ok(self.engine.view(term)?.to_string())
    }
}
