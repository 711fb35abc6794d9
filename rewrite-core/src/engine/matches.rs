use super::Checkpoint;
use crate::compile::{self, Query};
use crate::machine::Exit;
use crate::program::{HALT, Label};
use crate::{Condition, Engine, Error, Expr, ExprKind, Term};

/// The ways in which a pattern matches a term, each once, found as they are asked for.
pub struct Matches<'a> {
    engine: &'a mut Engine,
    checkpoint: Checkpoint,
    variables: Vec<Expr>,
    resume: Label,
}

/// The terms that a match gives to the variables, in the order in which those first occur.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Substitution(Vec<(Expr, Term)>);

impl Engine {
    /// Matches a pattern against a whole term, modulo the axioms, keeping the matches for which
    /// the conditions hold.
    pub fn matches(
        &mut self,
        pattern: &Expr,
        conditions: &[Condition],
        term: &Term,
    ) -> Result<Matches<'_>, Error> {
        let (subject, checkpoint) = (self.id(term)?, self.checkpoint());
        let mut matches = Matches { engine: self, checkpoint, variables: Vec::new(), resume: HALT };
        let Engine { program, machine } = &mut *matches.engine;
        let Query { start, kind, variables } =
            compile::query(pattern, conditions, program, &mut machine.store)?;
        if machine.store.has_sort(subject, kind) {
            machine.begin(program, subject)?;
            (matches.variables, matches.resume) = (variables, start);
        }
        Ok(matches)
    }
}

impl Matches<'_> {
    /// The engine, for a look at the terms of a match before asking for the next.
    pub fn engine(&self) -> &Engine {
        self.engine
    }

    fn advance(&mut self) -> Result<Option<Substitution>, Error> {
        let Engine { program, machine } = &mut *self.engine;
        let start = std::mem::replace(&mut self.resume, HALT);
        let Exit::Yield { value: first, resume, .. } = machine.run(program, start)? else {
            return Ok(None);
        };
        let mut bindings = Vec::new();
        for (register, variable) in (first.as_count()..).zip(&self.variables) {
            bindings.push((
                variable.clone(),
                self.engine.keep(self.engine.machine.register(register))?,
            ));
        }
        self.resume = resume;
        Ok(Some(Substitution(bindings)))
    }
}

impl Iterator for Matches<'_> {
    type Item = Result<Substitution, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}

impl Drop for Matches<'_> {
    fn drop(&mut self) {
        self.engine.restore(&self.checkpoint);
    }
}

impl Substitution {
    /// The term of the first variable with this name.
    pub fn get(&self, name: &str) -> Option<&Term> {
        let is_named =
            |variable: &Expr| matches!(variable.kind(), ExprKind::Var(own, _) if own == name);
        self.iter().find(|(variable, _)| is_named(variable)).map(|(_, term)| term)
    }

    /// Each variable with its term.
    pub fn iter(&self) -> impl Iterator<Item = (&Expr, &Term)> {
        self.0.iter().map(|(variable, term)| (variable, term))
    }
}
