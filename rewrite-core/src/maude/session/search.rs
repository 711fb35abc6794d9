//! `search` and `show path`, with the states numbered as Maude numbers them.

use super::Event;
use super::command::{Options, Question};
use super::report::{Reporter, view};
use crate::maude::{Error, Result, print};
use crate::{Engine, Pattern, RuleId, State, StateSpace, Visited};
use std::ops::ControlFlow;

struct Searcher<'a, 'r> {
    pattern: Pattern,
    question: &'a Question,
    reporter: &'a mut Reporter<'r>,
    states: Visited,
    solutions: usize,
    most_solutions: Option<u64>,
    /// For `=>+` and `=>1`, the first state counts only once a step leads back to it.
    start_is_untested: bool,
}

/// Reports the solutions, and returns the states for `show path`.
pub(super) fn search(
    engine: &mut Engine,
    question: &Question,
    options: &Options,
    reporter: &mut Reporter,
) -> Result<Visited> {
    let start = engine.term(&question.subject)?;
    let mut searcher = Searcher {
        pattern: engine.pattern(&question.pattern, &question.conditions)?,
        question,
        reporter,
        states: Visited::new(engine.encode(&start)?.as_bytes()),
        solutions: 0,
        most_solutions: options.count,
        start_is_untested: matches!(question.arrow, "=>1" | "=>+"),
    };
    let depth = if question.arrow == "=>1" { Some(1) } else { options.depth };
    let outcome = searcher.run(engine, depth);
    engine.set_outside_memory(0);
    engine.monitor().report_search(0, 0);
    outcome.map(|()| searcher.states)
}

pub(super) fn show_path(
    engine: &mut Engine,
    states: &Visited,
    state: usize,
    labels_only: bool,
    reporter: &mut Reporter,
) -> Result<()> {
    if state >= states.len() {
        return Err(Error::new(format!("the last search found no state {state}")));
    }
    let module = reporter.module;
    let rule = |id: RuleId| &module.system().rules()[id.index()];
    let mut steps = states.route(state).into_iter().map(|(id, state)| (rule(id), state));
    if labels_only {
        return steps.try_for_each(|(rule, _)| {
            reporter.report(Event::Label(Some(&*rule.label).filter(|label| !label.is_empty())))
        });
    }
    let steps = steps.map(|(rule, state)| (Some(print::rule(&module.vocabulary, rule)), state));
    for (rule, state) in [(None, 0)].into_iter().chain(steps) {
        let term = engine.decode(&State::from_bytes(states.key(state)))?;
        let term = view(engine, &term)?;
        let (sort, term) = (engine.signature().sort_name(term.sort()), &module.display(term));
        reporter.report(Event::State { rule: rule.as_deref(), state, sort, term })?;
    }
    Ok(())
}

impl Searcher<'_, '_> {
    fn run(&mut self, engine: &mut Engine, most_steps: Option<u64>) -> Result<()> {
        let ends_only = self.question.arrow == "=>!";
        if self.is_satisfied() || (self.question.arrow == "=>*" && self.test(engine, 0)?.is_break())
        {
            return Ok(());
        }
        let (mut space, monitor) = (StateSpace::new(), engine.monitor());
        let (mut level, mut depth) = (0..1, 0);
        // Whether a state at the greatest depth is an end shows only in its successors.
        while !level.is_empty() && most_steps.is_none_or(|most| depth < most + u64::from(ends_only))
        {
            // Beyond the bound, Maude stores just the one successor that shows a state is no end.
            let most = if most_steps == Some(depth) { 1 } else { usize::MAX };
            depth += 1;
            for state in level.clone() {
                if self.expand(engine, &mut space, state, most)?.is_break() {
                    return Ok(());
                }
                monitor.report_search(self.states.len(), depth as usize);
            }
            level = level.end..self.states.len();
        }
        let (solutions, states) = (self.solutions, self.states.len());
        self.reporter.report(Event::Exhausted { solutions, states })
    }

    /// Follows up to `most` edges from a state, and tests each state as soon as it is found.
    fn expand(
        &mut self,
        engine: &mut Engine,
        space: &mut StateSpace,
        parent: usize,
        most: usize,
    ) -> Result<ControlFlow<()>> {
        let (ends_only, limits) = (self.question.arrow == "=>!", engine.limits());
        let mut edges = space.edges(engine, &State::from_bytes(self.states.key(parent)));
        let mut followed = 0;
        while followed < most
            && let Some(edge) = edges.next_edge()?
        {
            followed += 1;
            let (state, is_new) = self.states.insert(edge.key(), parent, edge.rule(), limits)?;
            edges.engine().set_outside_memory(self.states.bytes());
            let is_due = is_new || (state == 0 && std::mem::take(&mut self.start_is_untested));
            if is_due && !ends_only && self.test(edges.engine(), state)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        if ends_only && followed == 0 {
            return self.test(edges.engine(), parent);
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Reports each way in which a state matches, until there are enough solutions.
    fn test(&mut self, engine: &mut Engine, state: usize) -> Result<ControlFlow<()>> {
        let subject = State::from_bytes(self.states.key(state));
        let mut matches = self.pattern.matches_state(engine, &subject)?;
        while let Some(found) = matches.next().transpose()? {
            self.solutions += 1;
            let (number, states) = (self.solutions, self.states.len());
            self.reporter.with_bindings(
                matches.engine(),
                self.question,
                &found,
                |to, bindings| to.report(Event::Solution { number, state, states, bindings }),
            )?;
            if self.most_solutions == Some(number as u64) {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn is_satisfied(&self) -> bool {
        self.most_solutions == Some(self.solutions as u64)
    }
}
