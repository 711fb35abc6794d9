//! Applying rules: one step, one run, and all runs.

use super::PathEnds;
use crate::machine::{End, RuleStep, Until};
use crate::store::Id;
use crate::{Engine, Error, Limit, RuleId, Term, TermRef};
use hashbrown::HashSet;

/// The application of a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step {
    /// The rule. Between two states of a search, the first of the rules that were applied.
    pub rule: RuleId,
    /// The term after it.
    pub term: Term,
}

/// How [`Engine::run_with`] chooses its steps, and who sees them.
#[derive(Default)]
pub struct Run<'a> {
    seed: Option<u64>,
    fair: bool,
    at_most: Option<u64>,
    observer: Option<Observer<'a>>,
}

type Observer<'a> = Box<dyn FnMut(RuleId, TermRef<'_>) + 'a>;

/// What [`Engine::normal_forms`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NormalForms {
    /// The distinct normal forms, in the order of [`TermRef`].
    pub terms: Vec<Term>,
    /// The limit or cancellation that cut the exploration short, so that there may be others.
    pub interrupted: Option<Error>,
}

impl<'a> Run<'a> {
    /// A run that always takes the first match of the first rule that applies.
    pub fn new() -> Self {
        Run::default()
    }

    /// Takes a random rule, and a random match of it. The same seed gives the same run. Equations
    /// still take their first match, so no function changes its value.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Lets the rules that apply [anywhere](crate::Rule::anywhere) take turns: a subterm is first
    /// offered to the rules after the one that last applied under its operator.
    #[must_use]
    pub fn fair(mut self) -> Self {
        self.fair = true;
        self
    }

    /// Ends the run after this many steps, at whatever term it has reached.
    #[must_use]
    pub fn at_most(mut self, steps: u64) -> Self {
        self.at_most = Some(steps);
        self
    }

    /// Calls `observer` with each rule applied and the term after it.
    #[must_use]
    pub fn observe(mut self, observer: impl FnMut(RuleId, TermRef<'_>) + 'a) -> Self {
        self.observer = Some(Box::new(observer));
        self
    }
}

impl Engine {
    /// The first step from a term, unless it is a normal form.
    pub fn step(&mut self, term: &Term) -> Result<Option<Step>, Error> {
        let step = self.machine.step(&self.bytecode, self.id(term)?)?;
        step.map(|RuleStep { rule, term }| Ok(Step { rule, term: self.keep(term)? })).transpose()
    }

    /// Every distinct step from a term.
    pub fn successors(&mut self, term: &Term) -> Result<Vec<Step>, Error> {
        self.distinct_ends(term, Until::OneStep, u64::MAX)
    }

    /// The distinct ends of the paths from a term, each with its first rule, if there are `most` at most.
    pub(super) fn distinct_ends(
        &mut self,
        term: &Term,
        until: Until,
        most: u64,
    ) -> Result<Vec<Step>, Error> {
        let (start, mut steps, mut seen) = (self.id(term)?, Vec::new(), HashSet::new());
        let mut ends = PathEnds::new(self, start, until);
        while let Some(End { first: Some(rule), term }) = ends.next()? {
            let term = ends.engine.keep(term)?;
            steps.extend(seen.insert((rule, term.0.id)).then_some(Step { rule, term }));
            if steps.len() as u64 > most {
                return Err(Limit::States(most).into());
            }
        }
        Ok(steps)
    }

    /// Takes the first step again and again, until there is none.
    pub fn run(&mut self, term: &Term) -> Result<Term, Error> {
        self.run_with(term, Run::new())
    }

    /// Takes steps until there is none.
    pub fn run_with(&mut self, term: &Term, run: Run) -> Result<Term, Error> {
        let _span = tracing::info_span!("run").entered();
        let start = self.id(term)?;
        self.machine.chooser.random = run.seed.map(fastrand::Rng::with_seed);
        self.machine.turns = run.fair.then(|| vec![0; self.signature().op_count()]);
        let end = self.run_to_end(start, run);
        (self.machine.chooser.random, self.machine.turns) = (None, None);
        self.keep(end?)
    }

    /// Every term at which a run from `term` can end.
    pub fn normal_forms(&mut self, term: &Term) -> Result<NormalForms, Error> {
        let _span = tracing::info_span!("normal forms").entered();
        let mut terms = HashSet::new();
        let interrupted = match self.add_normal_forms(term, &mut terms) {
            Err(error) if !error.is_interruption() => return Err(error),
            other => other.err(),
        };
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|a, b| self.machine.store.compare(a.0.id, b.0.id));
        Ok(NormalForms { terms, interrupted })
    }

    /// Whether some run from `term` ends at `end`. This stops at the first that does.
    pub fn can_end_at(&mut self, term: &Term, end: &Term) -> Result<bool, Error> {
        let (start, wanted) = (self.id(term)?, self.id(end)?);
        let mut ends = PathEnds::new(self, start, Until::NormalForm);
        while let Some(End { term, .. }) = ends.next()? {
            if ends.engine.machine.store.equal(term, wanted) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn add_normal_forms(&mut self, term: &Term, found: &mut HashSet<Term>) -> Result<(), Error> {
        let (start, limit) = (self.id(term)?, self.limits().states);
        let mut ends = PathEnds::new(self, start, Until::NormalForm);
        while let Some(End { term, .. }) = ends.next()? {
            let term = ends.engine.keep(term)?;
            if found.len() as u64 >= limit && !found.contains(&term) {
                return Err(Limit::States(limit).into());
            }
            found.insert(term);
        }
        Ok(())
    }

    fn run_to_end(&mut self, mut term: Id, mut run: Run) -> Result<Id, Error> {
        let machine = &mut self.machine;
        let each_step_counts =
            run.seed.is_some() || run.at_most.is_some() || run.observer.is_some();
        let mut steps = 0;
        while Some(steps) != run.at_most {
            let step = match each_step_counts {
                true => machine.step(&self.bytecode, term)?,
                false => machine.fused_step(&mut self.bytecode, term)?,
            };
            let Some(RuleStep { rule, term: next }) = step else {
                return Ok(machine.register(0));
            };
            if steps == machine.limits.steps {
                return Err(Limit::Steps(steps).into());
            }
            (term, steps) = (next, steps + 1);
            if let Some(observer) = &mut run.observer {
                term = machine.store.intern(term);
                observer(rule, TermRef::new(&machine.store, term));
            }
        }
        Ok(term)
    }
}
