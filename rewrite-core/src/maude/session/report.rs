//! Hands the terms that a command finds to the host.

use super::command::Question;
use super::{Binding, Event, Host};
use crate::maude::print::Printed;
use crate::maude::{Error, Module, Result};
use crate::{Engine, Limit, Substitution, Term, TermRef};

/// Equal parts are stored once, so a term that fits in memory can be too long to write out.
const MOST_SYMBOLS: u32 = 500_000_000;
const TOO_LONG: &str = "the result has more than 500,000,000 symbols, too many to print";

pub(super) struct Reporter<'a> {
    pub module: &'a Module,
    pub host: &'a mut dyn Host,
}

pub(super) fn view<'e>(engine: &'e Engine, term: &Term) -> Result<TermRef<'e>> {
    let view = engine.view(term)?;
    if view.size() > MOST_SYMBOLS {
        return Err(crate::Error::from(Limit::Size(TOO_LONG)).into());
    }
    Ok(view)
}

impl Reporter<'_> {
    pub fn report(&mut self, event: Event) -> Result<()> {
        self.host
            .report(event)
            .map_err(|cause| Error::new(format!("cannot write the result: {cause}")))
    }

    pub fn result(&mut self, engine: &Engine, term: &Term) -> Result<()> {
        let term = view(engine, term)?;
        let sort = engine.signature().sort_name(term.sort());
        self.report(Event::Result { sort, term: &self.module.display(term) })
    }

    /// Calls `send` with the bindings of a match.
    pub fn with_bindings(
        &mut self,
        engine: &Engine,
        question: &Question,
        found: &Substitution,
        send: impl FnOnce(&mut Self, &[Binding]) -> Result<()>,
    ) -> Result<()> {
        let (vocabulary, mut printed) = (&self.module.vocabulary, Vec::new());
        for variable in &question.variables {
            if let Some((_, term)) = found.iter().find(|&(own, _)| own == variable) {
                let term = Printed::new(vocabulary, view(engine, term)?);
                printed.push((Printed::new(vocabulary, variable), term));
            }
        }
        let bindings = printed.iter().map(|(variable, term)| Binding { variable, term });
        send(self, &bindings.collect::<Vec<_>>())
    }
}
