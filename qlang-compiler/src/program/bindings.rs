//! Which match a business step has chosen.
//!
//! The engine keeps no record of that, so the step is taken again, one match at a time, until one
//! leads to the same state.

use rewrite_core::{Condition, Engine, Error, Expr, ExprKind, Rule, RuleId, Term, TermRef};

use super::{Outcome, Program, instance};

/// Each term that is tried is built whole. So their number is bounded by this many symbols in all,
/// but it is never outside `TERMS`.
const MOST_SYMBOLS: usize = 20_000_000;
const TERMS: [usize; 2] = [256, 200_000];
/// How many values of the changed facts are taken as clues, and how many matches are tried for each.
const MOST_CLUES: usize = 32;
/// Listing every step from a term costs about the square of its size.
const LARGEST_TO_LIST: usize = 4_000;

/// The named variables of a `choose`, with their values.
type Bindings = Vec<(String, Term)>;

struct Retake<'a> {
    program: &'a Program<'a>,
    engine: &'a mut Engine,
    before: &'a Term,
    after: &'a Term,
    most_terms: usize,
}

impl Program<'_> {
    /// The named variables of the outermost `choose` of a step's action, with the values that they
    /// have in the step that starts with `rule` in the state `before`, and ends in `after`.
    ///
    /// If several matches lead to the same state, this is one of them. There are none for an action
    /// without such a `choose`, or if the match is not found with a bounded effort.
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
        let size = engine.view(before)?.size() as usize;
        let most_terms = (MOST_SYMBOLS / size).clamp(TERMS[0], TERMS[1]);
        let mut retake = Retake { program: self, engine, before, after, most_terms };
        // Mostly nothing before the `choose` leaves a choice that matters, so the first way is right.
        let mut found = retake.follow(start.term.clone(), false)?;
        if found.is_none() && size <= LARGEST_TO_LIST {
            found = retake.follow(start.term, true)?;
        }
        Ok(found.unwrap_or_default())
    }
}

impl Retake<'_> {
    /// Goes on to the `choose`. If it `is_careful`, only by steps that can still lead to the end.
    fn follow(&mut self, mut term: Term, is_careful: bool) -> Result<Option<Bindings>, Error> {
        let (program, mut seen) = (self.program, 0);
        while seen < self.most_terms && program.outcome(self.engine.view(&term)?).is_none() {
            let Some(first) = self.engine.step(&term)? else { break };
            if let Some(variables) = &program.built.origins[first.rule.index()].chosen {
                let round = self.round(&program.system().rules()[first.rule.index()], &term)?;
                return round.map_or(Ok(None), |round| self.values_in_top_frame(&round, variables));
            }
            let mut options = if is_careful { self.engine.successors(&term)? } else { vec![first] };
            seen += options.len();
            // If no other leads there, the last one has to.
            let last = options.pop();
            let other = self.first_to_arrive(options.into_iter().map(|it| it.term))?;
            let Some(next) = other.or(last.map(|it| it.term)) else { break };
            term = next;
        }
        Ok(None)
    }

    /// The term in which the rule `unfold` has started the right round.
    ///
    /// Among very many matches, the right one mostly gives some variable a value that occurs in a
    /// fact which the step has changed. The engine passes over the others without building them.
    fn round(&mut self, unfold: &Rule, term: &Term) -> Result<Option<Term>, Error> {
        let mut attempts = vec![(None, self.most_terms / 64)];
        attempts.extend(self.clues(unfold)?.into_iter().map(|clue| (Some(clue), MOST_CLUES)));
        attempts.push((None, self.most_terms));
        let mut left = 2 * self.most_terms;
        for (clue, most) in attempts {
            let conditions: Vec<_> =
                clue.into_iter().chain(unfold.conditions.iter().cloned()).collect();
            // An error in a later match need not have been met by the step.
            let matches = self.engine.matches(&unfold.lhs, &conditions, term)?.take(most.min(left));
            let matches: Vec<_> = matches.map_while(Result::ok).collect();
            left -= matches.len();
            for values in matches {
                let round = instance(self.engine, &unfold.rhs, &values)?;
                if let Some(round) = self.first_to_arrive([round])? {
                    return Ok(Some(round));
                }
            }
        }
        Ok(None)
    }

    /// Equations between a variable of the rule and a value in the facts that the step has changed.
    fn clues(&self, unfold: &Rule) -> Result<Vec<Condition>, Error> {
        let facts = |term| match self.program.outcome(self.engine.view(term)?) {
            Some(Outcome::New(state) | Outcome::Fail(state)) => Ok::<_, Error>(Some(state.facts())),
            _ => Ok(None),
        };
        let Some((old, new)) = facts(self.before)?.zip(facts(self.after)?) else {
            return Ok(Vec::new());
        };
        let changed = old.without(new).chain(new.without(old)).take(MOST_CLUES);
        let mut values = Vec::new();
        for value in changed.flat_map(|fact| fact.values().chain([fact.term()])) {
            if values.len() < MOST_CLUES
                && value.size() as usize <= MOST_CLUES
                && !values.contains(&value)
            {
                values.push(value);
            }
        }
        let (signature, bag) =
            (self.program.system().signature(), self.program.built.symbols.facts.sort);
        let mut clues = Vec::new();
        for variable in unfold.lhs.subterms() {
            if let ExprKind::Var(_, sort) = variable.kind()
                && sort != bag
            {
                let fitting =
                    values.iter().filter(|value| signature.is_subsort(value.sort(), sort));
                clues.extend(
                    fitting.map(|&value| Condition::Equal(variable.clone(), ground(value))),
                );
            }
        }
        Ok(clues)
    }

    /// The first of these terms from which the rest of the action can lead to the state after the step.
    fn first_to_arrive(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
    ) -> Result<Option<Term>, Error> {
        let ends = [self.program.state_constructor(), self.program.failure_constructor()];
        for term in terms {
            match self.engine.next_states_among(&term, ends) {
                Ok(ends) if ends.iter().any(|end| end.term == *self.after) => {
                    return Ok(Some(term));
                }
                Err(error) if error.is_interruption() => return Err(error),
                // An error on the way shows that the step took another.
                _ => {}
            }
        }
        Ok(None)
    }

    fn values_in_top_frame(
        &self,
        term: &Term,
        variables: &[(usize, String)],
    ) -> Result<Option<Bindings>, Error> {
        let stack = self.engine.view(term)?.args().last();
        let push = self.program.built.symbols.action_stack.frames.join;
        let Some((frame, _)) = stack.and_then(|stack| stack.elements(push).last()) else {
            return Ok(None);
        };
        let values: Vec<_> = frame.args().collect();
        Ok(Some(variables.iter().map(|(at, name)| (name.clone(), values[*at].to_term())).collect()))
    }
}

fn ground(value: TermRef) -> Expr {
    match (value.as_int(), value.op()) {
        (Some(number), _) => Expr::int(number),
        (None, Some(op)) => Expr::app(op, value.args().map(ground)),
        (None, None) => Expr::string(value.as_str().unwrap_or_default()),
    }
}
