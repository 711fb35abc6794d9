//! A compiled model: its rewrite system, and the way between databases and terms.

mod listing;
mod outcome;
mod start;

use rewrite_core::System;

pub use self::listing::{ListedEquation, ListedRule};
pub use self::outcome::{Fact, Facts, Outcome, State};
use crate::schemas::{self, Builder, Built, Entry, OnFailure};
use crate::{Diagnostic, Item, Model};

/// The rewrite system of some items of a [`Model`].
#[derive(Debug)]
pub struct Program<'m> {
    model: &'m Model,
    built: Built,
    entries: Vec<(&'m Item, Entry)>,
}

impl<'m> Program<'m> {
    /// The rules that evaluate one item of the model.
    pub fn item(model: &'m Model, item: &'m Item) -> Result<Self, Diagnostic> {
        Self::compile(model, None, &[item])
    }

    /// The rules of all the actions, with the rules `new` and `fail` that start them.
    pub fn process(model: &'m Model) -> Result<Self, Diagnostic> {
        Self::compile(model, Some(OnFailure::Retry), &[])
    }

    /// The process without its `fail` rules, so that a failed step leads nowhere, together with the
    /// rules of the conditions to watch.
    pub fn search(model: &'m Model, watched: &[&'m Item]) -> Result<Self, Diagnostic> {
        Self::compile(model, Some(OnFailure::Stop), watched)
    }

    /// What to give to the engine.
    pub fn system(&self) -> &System {
        &self.built.system
    }

    fn compile(
        model: &'m Model,
        process: Option<OnFailure>,
        items: &[&'m Item],
    ) -> Result<Self, Diagnostic> {
        let _phase = tracing::info_span!("compile").entered();
        let mut builder = Builder::new(model);
        if let Some(on_failure) = process {
            model
                .items()
                .iter()
                .for_each(|item| schemas::add_action(&mut builder, item, on_failure));
        }
        let entries = items.iter().map(|&item| (item, builder.item(item))).collect();
        let built =
            builder.finish().map_err(|error| Diagnostic::without_span(error.to_string()))?;
        Ok(Self { model, built, entries })
    }
}
