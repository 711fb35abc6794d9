//! The initial states of a process: its database, or else the results of its `setup`.

use fastrand::Rng;
use qlang_compiler::{ItemKind, Program};
use rewrite_core::{Engine, Error, Term};

use super::runner::Process;
use crate::trace::Step;

pub enum Starts {
    /// No `setup` runs on the database.
    Database(Term),
    /// The one result of the `setup`.
    OnlyResult(Term),
    /// The state before a `setup` that is not known to have just one result.
    BeforeSetup(Term),
}

impl Starts {
    pub fn new(program: &Program, engine: &mut Engine) -> Result<Self, Error> {
        match program.before_setup(engine)? {
            Some(before) => Ok(Self::BeforeSetup(before)),
            None => program.initial_state(engine).map(Self::Database),
        }
    }
}

impl Process {
    pub fn all_starts(&mut self) -> Result<Vec<Term>, Error> {
        if let Starts::Database(only) | Starts::OnlyResult(only) = &self.starts {
            return Ok(vec![only.clone()]);
        }
        let all = self.program.states_of(&mut self.engine, self.model.checked().database())?;
        if let [only] = &all[..] {
            self.starts = Starts::OnlyResult(only.clone());
        }
        Ok(all)
    }

    /// This does not list the results of a `setup`, of which there may be far too many.
    pub fn random_start(&mut self, random: &mut Rng) -> Result<Term, Error> {
        let before = match &self.starts {
            Starts::Database(only) | Starts::OnlyResult(only) => return Ok(only.clone()),
            Starts::BeforeSetup(before) => before,
        };
        let start = self.program.set_up_at_random(&mut self.engine, before, random.u64(..))?;
        // A deterministic setup has one result up to renaming, and names matter only to an equation
        // that picks among them.
        if self
            .model
            .items_of(ItemKind::Setup)
            .all(|it| self.model.checked().conflict(it).is_none())
            && self.program.nominal_sorts().iter().all(|sort| sort.picked_by.is_none())
        {
            self.starts = Starts::OnlyResult(start.clone());
        }
        Ok(start)
    }

    /// What the `setup` did to make this initial state, if there may be others.
    pub fn describe_start(&self, start: &Term) -> Result<Option<Step>, Error> {
        let Starts::BeforeSetup(before) = &self.starts else { return Ok(None) };
        Step::between("setup", self.state(before)?, self.state(start)?, self.reader()).map(Some)
    }
}
