//! Evaluating an item on an engine of its own.

use std::collections::HashSet;

use qlang_compiler::{ItemKind, Outcome as End, Program};
use rewrite_core::{Engine, Limit, Run, Term, TermRef};

use super::failure::WhyFailed;
use super::options::EvalOptions;
use super::outcome::{AppliedRule, Change, Evaluation, Outcome};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::facts::{self, OwnedValue, State};
use crate::item::Item;
use crate::model::Model;
use crate::resources::Resources;
use crate::stack::on_large_stack;

/// Every term of a trace holds the whole database, so a trace can be far larger than the run.
const LARGEST_TRACE: usize = 1 << 30;

/// Where some runs ended.
#[derive(Default)]
struct Runs {
    ends: Vec<Term>,
    trace: Vec<AppliedRule>,
    stopped: Option<Error>,
}

struct Evaluator<'a> {
    item: &'a Item,
    program: &'a Program<'a>,
    options: &'a EvalOptions,
    engine: Engine,
}

impl Item {
    /// Evaluates the item on the database of its model, which stays as it is.
    ///
    /// A limit or a cancellation does not lose the results so far: see [`Evaluation::stopped`].
    pub fn evaluate(&self, options: &EvalOptions) -> Result<Evaluation, Error> {
        on_large_stack(|| {
            let program = &self.program()?;
            let engine = options.resources.engine(program, options.plain);
            engine
                .and_then(|engine| Evaluator { item: self, program, options, engine }.evaluate())
                .map_err(|error| self.model().engine_error(&error))
        })
    }

    /// Runs an action once, and tells what it does. None if it fails.
    ///
    /// To go on from there, use [`Model::with_state`] or a [`Transaction`](crate::Transaction).
    pub fn apply(&self, options: &EvalOptions) -> Result<Option<Change>, Error> {
        if !self.can_write() {
            let message = format!("this {} changes nothing", self.kind());
            return Err(Error::usage(message, "use `evaluate` for its result"));
        }
        let evaluation = self.evaluate(&options.clone().all(false).change(true))?;
        evaluation.stopped.map_or(Ok(evaluation.change), Err)
    }
}

impl Model {
    /// The facts and the counters of its database. Entries such as `Stock(2 + 3)` are evaluated, and
    /// if a `setup` is to run, this is its first result.
    pub fn state(&self, resources: &Resources) -> Result<State, Error> {
        on_large_stack(|| {
            let program = Program::search(self.checked(), &[]);
            let program = program.map_err(|error| self.compiler_error(error))?;
            let state = resources.engine(&program, false).and_then(|mut engine| {
                let start = program.initial_state(&mut engine)?;
                self.reader(&program).state(facts::state(&engine, &program, &start)?)
            });
            state.map_err(|error| self.engine_error(&error))
        })
    }
}

impl Evaluator<'_> {
    fn evaluate(mut self) -> Result<Evaluation, rewrite_core::Error> {
        let states = self.initial_states()?;
        let mut runs = Runs::default();
        if self.options.trace || !self.options.all {
            let start = self.program.start(&mut self.engine, self.item.checked(), &states[0])?;
            runs = self.one_run(&start)?;
        }
        if self.options.all && runs.stopped.is_none() {
            runs = Runs { trace: runs.trace, ..self.all_runs(&states)? };
        }
        let Runs { ends, trace, stopped } = runs;
        let outcomes = ends.iter().map(|end| self.outcome(end)).collect::<Result<Vec<_>, _>>()?;
        let change = match &outcomes[..] {
            [Outcome::Succeeded(after)]
                if self.options.change && stopped.is_none() && states.len() == 1 =>
            {
                Some(self.change([&states[0], &ends[0]], after)?)
            }
            _ => None,
        };
        let has_failed =
            stopped.is_none() && outcomes.iter().all(|it| matches!(it, Outcome::Failed(_)));
        let why_failed = match &states[..] {
            [state] if self.options.explain && has_failed => {
                WhyFailed::new(self.item, self.program, &mut self.engine, state)
            }
            _ => None,
        };
        Ok(Evaluation { outcomes, stopped, trace, change, why_failed })
    }

    fn initial_states(&mut self) -> Result<Vec<Term>, rewrite_core::Error> {
        let Self { program, options, engine, .. } = self;
        if options.all {
            return program.states_of(engine, program.model().database());
        }
        if let Some(seed) = options.seed
            && let Some(before) = program.before_setup(engine)?
        {
            return Ok(vec![program.set_up_at_random(engine, &before, seed)?]);
        }
        Ok(vec![program.initial_state(engine)?])
    }

    fn all_runs(&mut self, states: &[Term]) -> Result<Runs, rewrite_core::Error> {
        let (mut runs, mut seen) = (Runs::default(), HashSet::new());
        for state in states {
            let start = self.program.start(&mut self.engine, self.item.checked(), state)?;
            let found = self.engine.normal_forms(&start)?;
            runs.ends.extend(found.terms.into_iter().filter(|end| seen.insert(end.clone())));
            let limit = self.engine.limits().states;
            let too_many = || (seen.len() as u64 > limit).then(|| Limit::States(limit).into());
            if let Some(error) = found.interrupted.or_else(too_many) {
                runs.stopped = Some(self.item.model().engine_error(&error));
                break;
            }
        }
        Ok(runs)
    }

    fn one_run(&mut self, start: &Term) -> Result<Runs, rewrite_core::Error> {
        let (program, monitor) = (self.program, self.engine.monitor());
        let (mut runs, mut bytes) = (Runs::default(), 0);
        let mut run = self.options.seed.map_or_else(Run::new, |seed| Run::new().seed(seed));
        if self.options.trace {
            run = run.observe(|rule, term: TermRef| {
                if bytes + term.size() as usize > LARGEST_TRACE {
                    (bytes, runs.stopped) = (LARGEST_TRACE, Some(trace_too_long()));
                    // Cancelling is the only way for an observer to end a run.
                    return monitor.cancel();
                }
                let (schema, term) = (program.rule(rule).schema().into(), term.to_string());
                bytes += term.len();
                runs.trace.push(AppliedRule { schema, term });
            });
        }
        let end = self.engine.run_with(start, run);
        if runs.stopped.is_some() {
            monitor.resume();
        }
        match end {
            Ok(end) => runs.ends.push(end),
            Err(error) if error.is_interruption() => {
                runs.stopped.get_or_insert_with(|| self.item.model().engine_error(&error));
            }
            Err(error) => return Err(error),
        }
        Ok(runs)
    }

    fn outcome(&self, end: &Term) -> Result<Outcome, rewrite_core::Error> {
        let reader = self.item.model().reader(self.program);
        let end = self.program.outcome(facts::view(&self.engine, end)?);
        Ok(match end.expect("the rules leave no evaluation stuck") {
            End::Value(value) => Outcome::Truth(value),
            End::Answer(facts) if self.item.kind() == ItemKind::Value => {
                let value = facts.iter().flat_map(|holder| holder.values()).next();
                Outcome::Value(OwnedValue(reader.fact(value.expect("one fact holds the value"))?))
            }
            End::Answer(facts) => Outcome::Answer(reader.facts(facts.iter())?),
            End::New(state) => Outcome::Succeeded(reader.state(state)?),
            End::Fail(state) => Outcome::Failed(reader.state(state)?),
        })
    }

    /// The difference between two terms, the second of which was read as `after`.
    fn change(&self, terms: [&Term; 2], after: &State) -> Result<Change, rewrite_core::Error> {
        let [old, new] = terms.map(|term| facts::state(&self.engine, self.program, term));
        let (old, new, model) = (old?.facts(), new?.facts(), self.item.model());
        Ok(Change {
            removed: model.reader(self.program).facts(old.without(new))?,
            added: model.reader(self.program).facts(new.without(old))?,
            after: after.clone(),
            database: model.database().id().clone(),
            products: model.checked().products(self.item.checked()),
        })
    }
}

fn trace_too_long() -> Error {
    const CAUSE: &str = "the trace is longer than the limit, 1 GiB";
    let diagnostic = Diagnostic::error(CAUSE, None).with_hint("trace a smaller database");
    Error::Limit { limit: Limit::Size(CAUSE), diagnostic }
}
