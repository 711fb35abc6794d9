use super::CodeMark;
use crate::bytecode::{HALT, Label};
use crate::compile::{self, PatternRoutine};
use crate::machine::Exit;
use crate::store::Id;
use crate::{Condition, Engine, Error, Expr, ExprKind, State, Term};

/// The ways in which a pattern matches a term, each once, found as they are asked for.
pub struct Matches<'a> {
    engine: &'a mut Engine,
    code_mark: CodeMark,
    variables: Vec<Expr>,
    resume: Label,
}

/// A pattern with its conditions, from [`Engine::pattern`].
pub struct Pattern {
    routine: PatternRoutine,
    /// Any term of the engine that has the code.
    owner: Term,
}

/// The terms that a match gives to the variables, in the order in which those first occur.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Substitution {
    instance: Term,
    bindings: Vec<(Expr, Term)>,
}

impl Engine {
    /// Matches a pattern against a whole term, modulo the axioms, keeping the matches for which
    /// the conditions hold.
    pub fn matches(
        &mut self,
        pattern: &Expr,
        conditions: &[Condition],
        term: &Term,
    ) -> Result<Matches<'_>, Error> {
        self.start_matching(pattern, conditions, term, false)
    }

    /// Like [`matches`](Self::matches), but under an associative operator the pattern may also
    /// match just two or more of the arguments. Each such part gives its own match.
    pub fn matches_part(
        &mut self,
        pattern: &Expr,
        conditions: &[Condition],
        term: &Term,
    ) -> Result<Matches<'_>, Error> {
        self.start_matching(pattern, conditions, term, true)
    }

    /// Compiles a pattern and its conditions once, to [match](Pattern::matches) many terms with. The
    /// code stays in the engine for the rest of its life.
    pub fn pattern(&mut self, pattern: &Expr, conditions: &[Condition]) -> Result<Pattern, Error> {
        let code_mark = self.code_mark();
        let routine = compile::pattern(
            pattern,
            conditions,
            false,
            &mut self.bytecode,
            &mut self.machine.store,
        );
        let routine = routine.inspect_err(|_| self.restore(&code_mark))?;
        Ok(Pattern { routine, owner: self.int(0) })
    }

    fn start_matching(
        &mut self,
        pattern: &Expr,
        conditions: &[Condition],
        term: &Term,
        in_part: bool,
    ) -> Result<Matches<'_>, Error> {
        let (subject, matches) = (self.id(term)?, Matches::none(self));
        let Engine { bytecode, machine, .. } = &mut *matches.engine;
        let routine = compile::pattern(pattern, conditions, in_part, bytecode, &mut machine.store)?;
        matches.start(&routine, subject)
    }
}

impl Pattern {
    /// Like [`Engine::matches`], on the engine that compiled this.
    pub fn matches<'a>(&self, engine: &'a mut Engine, term: &Term) -> Result<Matches<'a>, Error> {
        engine.id(&self.owner)?;
        let subject = engine.id(term)?;
        Matches::none(engine).start(&self.routine, subject)
    }

    /// The same for the term that a state stands for. If it does not match, this is quicker than
    /// decoding it first, since the engine need not keep the term.
    ///
    /// # Panics
    /// As [`Engine::decode`] does.
    pub fn matches_state<'a>(
        &self,
        engine: &'a mut Engine,
        state: &State,
    ) -> Result<Matches<'a>, Error> {
        engine.id(&self.owner)?;
        let subject = engine.machine.store.decode(state.as_bytes());
        Matches::none(engine).start(&self.routine, subject)
    }
}

impl<'a> Matches<'a> {
    /// Code that is added to the engine from now on is removed when this is dropped.
    fn none(engine: &'a mut Engine) -> Self {
        Matches { code_mark: engine.code_mark(), engine, variables: Vec::new(), resume: HALT }
    }

    fn start(mut self, routine: &PatternRoutine, subject: Id) -> Result<Self, Error> {
        let Engine { bytecode, machine, .. } = &mut *self.engine;
        if machine.store.has_sort(subject, routine.kind) {
            machine.begin(bytecode, subject)?;
            (self.variables, self.resume) = (routine.variables.clone(), routine.start);
        }
        Ok(self)
    }

    /// The engine, for a look at the terms of a match before asking for the next.
    pub fn engine(&self) -> &Engine {
        self.engine
    }

    fn advance(&mut self) -> Result<Option<Substitution>, Error> {
        let Engine { bytecode, machine, .. } = &mut *self.engine;
        let start = std::mem::replace(&mut self.resume, HALT);
        let Exit::Yield { value: first, resume, .. } = machine.run(bytecode, start)? else {
            return Ok(None);
        };
        let instance = self.engine.keep(self.engine.machine.register(first.as_count()))?;
        let mut bindings = Vec::new();
        for (register, variable) in (first.as_count() + 1..).zip(&self.variables) {
            bindings.push((
                variable.clone(),
                self.engine.keep(self.engine.machine.register(register))?,
            ));
        }
        self.resume = resume;
        Ok(Some(Substitution { instance, bindings }))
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
        self.engine.restore(&self.code_mark);
    }
}

impl Substitution {
    /// The pattern with these terms for its variables: the part of the term that it matched.
    pub fn instance(&self) -> &Term {
        &self.instance
    }

    /// The term of the first variable with this name.
    pub fn get(&self, name: &str) -> Option<&Term> {
        let is_named =
            |variable: &Expr| matches!(variable.kind(), ExprKind::Var(own, _) if own == name);
        self.iter().find(|(variable, _)| is_named(variable)).map(|(_, term)| term)
    }

    /// Each variable with its term.
    pub fn iter(&self) -> impl Iterator<Item = (&Expr, &Term)> {
        self.bindings.iter().map(|(variable, term)| (variable, term))
    }
}
