//! Which match a business step has chosen.

use rewrite_core::{Engine, Error, RuleId, Term};

use super::Program;

/// How many terms are looked at before the search for a step's match is given up.
const MOST_TERMS: usize = 200_000;

/// The named variables of a `choose`, with their values.
type Bindings = Vec<(String, Term)>;

impl Program<'_> {
    /// The named variables of the outermost `choose` of a step's action, with the values that they
    /// have in the step that starts with `rule` in the state `before`, and ends in `after`.
    ///
    /// If several matches lead to the same state, this is the first. There are none for an action
    /// without such a `choose`, or with hundreds of thousands of matches.
    pub fn bindings(
        &self,
        engine: &mut Engine,
        before: &Term,
        rule: RuleId,
        after: &Term,
    ) -> Result<Bindings, Error> {
        let item = self.rule(rule).item();
        let mut own = self.rules().zip(&self.built.origins).filter(|(rule, _)| rule.item() == item);
        if !own.any(|(_, origin)| origin.chosen.as_ref().is_some_and(|all| !all.is_empty())) {
            return Ok(Vec::new());
        }
        let starts = engine.successors(before)?;
        let Some(start) = starts.into_iter().find(|it| self.rule(it.rule).item() == item) else {
            return Ok(Vec::new());
        };
        // Mostly nothing before the `choose` leaves a choice that matters, so the first way is right.
        for is_careful in [false, true] {
            if let Some(found) = self.chosen(engine, start.term.clone(), after, is_careful)? {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }

    fn chosen(
        &self,
        engine: &mut Engine,
        mut term: Term,
        end: &Term,
        is_careful: bool,
    ) -> Result<Option<Bindings>, Error> {
        let (ends, mut seen) = ([self.state_constructor(), self.failure_constructor()], 0);
        while seen < MOST_TERMS && engine.view(&term)?.op().is_none_or(|op| !ends.contains(&op)) {
            let Some(first) = engine.step(&term)? else { break };
            let chosen = self.built.origins[first.rule.index()].chosen.as_ref();
            if chosen.is_none() && !is_careful {
                (term, seen) = (first.term, seen + 1);
                continue;
            }
            let (options, mut taken) = (engine.successors(&term)?, None);
            seen += options.len();
            for option in options.iter().filter(|_| seen < MOST_TERMS) {
                let is_forced = options.len() == 1 && chosen.is_none();
                if is_forced || self.leads_to(engine, &option.term, end)? {
                    taken = Some(option.term.clone());
                    break;
                }
            }
            let Some(taken) = taken else { break };
            if let Some(variables) = chosen {
                return self.values_in_top_frame(engine, &taken, variables);
            }
            term = taken;
        }
        Ok(None)
    }

    /// An error on the way from a match shows that the step took another.
    fn leads_to(&self, engine: &mut Engine, term: &Term, end: &Term) -> Result<bool, Error> {
        match engine.next_states_among(term, [self.state_constructor(), self.failure_constructor()])
        {
            Ok(ends) => Ok(ends.iter().any(|it| it.term == *end)),
            Err(error) if error.is_interruption() => Err(error),
            Err(_) => Ok(false),
        }
    }

    fn values_in_top_frame(
        &self,
        engine: &Engine,
        term: &Term,
        variables: &[(usize, String)],
    ) -> Result<Option<Bindings>, Error> {
        let (stack, push) =
            (engine.view(term)?.args().last(), self.built.symbols.action_stack.frames.join);
        let Some((frame, _)) = stack.and_then(|stack| stack.elements(push).last()) else {
            return Ok(None);
        };
        let values: Vec<_> = frame.args().collect();
        Ok(Some(variables.iter().map(|(at, name)| (name.clone(), values[*at].to_term())).collect()))
    }
}
