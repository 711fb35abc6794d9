//! Evaluating an item on an engine of its own.

use qlang_compiler::{ItemKind, Outcome as End, Program};
use rewrite_core::{Engine, Limit, Run, Term, TermRef};

use super::options::EvalOptions;
use super::outcome::{AppliedRule, Change, Evaluation, Outcome};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::facts::{self, State};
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
        if self.kind() != ItemKind::Action {
            let message = format!("this {} changes nothing", self.kind());
            return Err(Error::usage(message, "use `evaluate` for its result"));
        }
        let evaluation = self.evaluate(&options.clone().all(false).change(true))?;
        evaluation.stopped.map_or(Ok(evaluation.change), Err)
    }
}

impl Model {
    /// The facts and the counters of its database. Entries such as `Stock(2 + 3)` are evaluated.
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
        let state = self.program.initial_state(&mut self.engine)?;
        let start = self.program.start(&mut self.engine, self.item.checked(), &state)?;
        let mut runs = Runs::default();
        if self.options.trace || !self.options.all {
            runs = self.one_run(&start)?;
        }
        if self.options.all && runs.stopped.is_none() {
            let found = self.engine.normal_forms(&start)?;
            runs.ends = found.terms;
            runs.stopped = found.interrupted.map(|error| self.item.model().engine_error(&error));
        }
        let Runs { ends, trace, stopped } = runs;
        let outcomes = ends.iter().map(|end| self.outcome(end)).collect::<Result<Vec<_>, _>>()?;
        let change = match &outcomes[..] {
            [Outcome::Succeeded(after)] if self.options.change && stopped.is_none() => {
                Some(self.change([&state, &ends[0]], after)?)
            }
            _ => None,
        };
        Ok(Evaluation { outcomes, stopped, trace, change })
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
        })
    }
}

fn trace_too_long() -> Error {
    const CAUSE: &str = "the trace is longer than the limit, 1 GiB";
    let diagnostic = Diagnostic::error(CAUSE, None).with_hint("trace a smaller database");
    Error::Limit { limit: Limit::Size(CAUSE), diagnostic }
}
