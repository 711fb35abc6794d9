//! Which facts give a condition its value, read from the rules that evaluate it.

use rewrite_core::{Engine, Error, Expr, ExprKind, Step, Substitution, Term};

use super::Program;
use crate::Item;
use crate::schemas::Schema;

/// Each step builds a whole term, so its cost grows with the database. These bound the work.
const MOST_STEPS_TIMES_FACTS: usize = 1_000_000_000;
const MOST_STEPS: usize = 5_000_000;

/// An evaluation of a condition, taken one rule at a time.
struct Evaluation<'a> {
    program: &'a Program<'a>,
    engine: &'a mut Engine,
    term: Term,
    /// The result to steer towards: each choice takes a match from which it can still be reached.
    /// Without it, the first match is taken.
    aim: Option<Term>,
    steps_left: usize,
}

/// A condition's value, and the `exists-unf` steps whose matches decided it.
type Judgement = (bool, Vec<Step>);

/// Why an evaluation was given up. Without an error, it was too long.
type Abandoned = Option<Error>;

impl Program<'_> {
    /// The facts that give a condition this value in `state`: the matches that prove an `exists` or
    /// refute a `forall`. There are none if the value rests on what is absent, if the condition
    /// cannot have it, or if the evaluation takes millions of steps.
    ///
    /// # Panics
    /// As [`start`](Self::start) does.
    pub fn evidence(
        &self,
        value: bool,
        engine: &mut Engine,
        condition: &Item,
        state: &Term,
    ) -> Result<Vec<Term>, Error> {
        let start = self.start(engine, condition, state)?;
        let end = engine.term(&Expr::app(self.built.symbols.sat, [value.into()]))?;
        let size = engine.view(state)?.size() as usize;
        for aim in [None, Some(end)] {
            let steps_left = MOST_STEPS.min(MOST_STEPS_TIMES_FACTS / size.div_ceil(4));
            let term = start.clone();
            match (Evaluation { program: self, engine, term, aim, steps_left }).judge() {
                Ok((found, matches)) if found == value => {
                    return self.matched_facts(engine, &matches);
                }
                Err(Some(error)) => return Err(error),
                Ok(_) | Err(None) => {}
            }
        }
        Ok(Vec::new())
    }

    /// A fact that several of the steps matched is listed once.
    fn matched_facts(&self, engine: &mut Engine, steps: &[Step]) -> Result<Vec<Term>, Error> {
        let symbols = &self.built.symbols;
        let mut facts = Vec::new();
        for step in steps {
            let rule = &self.system().rules()[step.rule.index()];
            // The frame that the rule pushes holds all the variables of the pattern.
            let Some(values) = engine.matches(&rule.rhs, &[], &step.term)?.next().transpose()?
            else {
                continue;
            };
            let pattern = rule.lhs.subterms().find_map(|part| match part.kind() {
                ExprKind::App(op, parts) if op == symbols.facts.join => Some(parts),
                _ => None,
            });
            let known = facts.len();
            let is_data =
                |part: &&Expr| **part != symbols.pending && **part != self.built.data.choice.into();
            for part in pattern.into_iter().flatten().filter(is_data) {
                let fact = instance(engine, part, &values)?;
                if !facts[..known].contains(&fact) {
                    facts.push(fact);
                }
            }
        }
        Ok(facts)
    }
}

impl Evaluation<'_> {
    /// Follows the subcondition on top of the stack to its result.
    fn judge(&mut self) -> Result<Judgement, Abandoned> {
        match self.step()?.0 {
            Schema::NotUnf => {
                let (value, matches) = self.judge()?;
                self.step()?;
                Ok((!value, matches))
            }
            Schema::OrUnf => self.disjunction(),
            Schema::ExistsInit => self.quantifier(),
            _ => Ok((self.result().ok_or(None)?, Vec::new())),
        }
    }

    /// A true side is reason enough. If both are false, both are reasons.
    fn disjunction(&mut self) -> Result<Judgement, Abandoned> {
        let right = self.judge()?;
        self.step()?;
        if right.0 {
            return Ok(right);
        }
        let (value, mut matches) = self.judge()?;
        if !value {
            matches.extend(right.1);
        }
        Ok((value, matches))
    }

    fn quantifier(&mut self) -> Result<Judgement, Abandoned> {
        while let (Schema::ExistsUnf, unfold) = self.step()? {
            let (value, mut matches) = self.judge()?;
            self.step()?;
            if value {
                matches.insert(0, unfold);
                return Ok((true, matches));
            }
        }
        Ok((false, Vec::new()))
    }

    /// Takes a step, and names its schema.
    fn step(&mut self) -> Result<(Schema, Step), Abandoned> {
        let mut options = match self.aim {
            Some(_) => self.engine.successors(&self.term)?,
            None => self.engine.step(&self.term)?.into_iter().collect(),
        };
        self.steps_left = self.steps_left.checked_sub(options.len()).ok_or(None)?;
        let mut step = options.pop().ok_or(None)?;
        while let (Some(aim), Some(other)) = (&self.aim, options.pop())
            && !self.engine.can_end_at(&step.term, aim)?
        {
            step = other;
        }
        self.term = step.term.clone();
        Ok((self.program.built.origins[step.rule.index()].schema, step))
    }

    /// The `B` of `{F, S res(B)}c`.
    fn result(&self) -> Option<bool> {
        let stack = self.engine.view(&self.term).ok()?.args().last()?;
        let push = self.program.built.symbols.condition_stack.frames.join;
        stack.elements(push).last()?.0.args().next()?.as_bool()
    }
}

/// The term that a match gives to a part of its pattern.
pub(crate) fn instance(
    engine: &mut Engine,
    pattern: &Expr,
    values: &Substitution,
) -> Result<Term, Error> {
    if let ExprKind::App(op, parts) = pattern.kind() {
        let parts = parts.iter().map(|part| instance(engine, part, values));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        return engine.apply(op, &parts);
    }
    match values.iter().find(|(variable, _)| *variable == pattern) {
        Some((_, value)) => Ok(value.clone()),
        None => engine.term(pattern),
    }
}
