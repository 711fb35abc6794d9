//! A compiled model: its rewrite system, and the way between databases and terms.

mod bindings;
mod evidence;
mod failure;
#[cfg(feature = "maude")]
mod first_term;
mod outcome;
mod start;
mod symmetry;

use std::marker::PhantomData;

use rewrite_core::{Rule, System};

pub(crate) use self::evidence::instance;
pub use self::failure::explain_error;
pub use self::outcome::{Fact, Facts, Outcome, State};
pub use self::symmetry::NominalSort;
use crate::checked::{Definitions, Identity, Vocabulary};
use crate::schemas::{self, Builder, Built, Entry, OnFailure, Origin, Setup};
use crate::{Diagnostic, Item, ItemKind, Model};

/// The rewrite system of some items of a [`Model`].
///
/// It keeps a clone of the model, so [`into_owned`](Self::into_owned) can end the borrow.
#[derive(Debug)]
pub struct Program<'m> {
    model: Model,
    pub(crate) built: Built,
    has_process: bool,
    entries: Vec<(Identity, Entry)>,
    pub(crate) setup: Option<Setup>,
    borrow: PhantomData<&'m Model>,
}

impl<'m> Program<'m> {
    /// The rules that evaluate one item of the model.
    pub fn item(model: &'m Model, item: &'m Item) -> Result<Self, Diagnostic> {
        Self::compile(model, None, &[item], |_| None)
    }

    /// The rules of all the actions, with the rules `new` and `fail` that start them.
    pub fn process(model: &'m Model) -> Result<Self, Diagnostic> {
        Self::compile(model, Some(OnFailure::Retry), &[], |_| None)
    }

    /// The [`process`](Self::process), together with the rules of the conditions to watch as
    /// [`search`](Self::search) has them.
    pub fn simulation(model: &'m Model, watched: &[&'m Item]) -> Result<Self, Diagnostic> {
        Self::compile(model, Some(OnFailure::Retry), watched, wanted_value)
    }

    /// The process without its `fail` rules, so that a failed step leads nowhere, together with the
    /// rules of the conditions to watch. Those of a goal tell only whether it [can be](Self::can_be)
    /// true, and those of an invariant whether it can be false.
    pub fn search(model: &'m Model, watched: &[&'m Item]) -> Result<Self, Diagnostic> {
        Self::compile(model, Some(OnFailure::Stop), watched, wanted_value)
    }

    /// Like [`search`](Self::search), but with all the rules of each condition and no promises.
    pub fn plain_search(model: &'m Model, watched: &[&'m Item]) -> Result<Self, Diagnostic> {
        Self::compile(model, Some(OnFailure::Stop), watched, |_| None).map(Self::without_promises)
    }

    /// The same rules without the promises that let the engine take shortcuts, so that it tries
    /// every order of every loop and evaluates every μ. The results are the same, only slower.
    #[must_use]
    pub fn without_promises(mut self) -> Self {
        self.built.system = self.built.system.without_promises();
        self
    }

    /// The earlier name of [`without_promises`](Self::without_promises).
    #[must_use]
    #[deprecated(note = "use `without_promises`")]
    pub fn without_hints(self) -> Self {
        self.without_promises()
    }

    /// The same rules, with the further promise that one order will do for a loop whose order only
    /// decides which fresh value goes where. Results that differ by just that are then found once.
    ///
    /// It changes nothing if an equation [picks among](NominalSort::picked_by) fresh values.
    #[must_use]
    pub fn up_to_renaming(self) -> Self {
        if !self.can_rename_fresh_values() {
            return self;
        }
        self.with_rules(|origin, rule| origin.promise.iter().for_each(|it| it.attach_to(rule)))
    }

    /// The same program, free to outlive the model and the items that it was made from.
    pub fn into_owned(self) -> Program<'static> {
        let Self { model, built, has_process, entries, setup, .. } = self;
        Program { model, built, has_process, entries, setup, borrow: PhantomData }
    }

    /// The model as it was when this program was made.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What to give to the engine.
    pub fn system(&self) -> &System {
        &self.built.system
    }

    pub(crate) fn definitions(&self) -> &Definitions {
        &self.model.definitions
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        &self.definitions().vocabulary
    }

    /// The item that evaluation starts with, unless this is a process.
    #[cfg(feature = "maude")]
    pub(crate) fn entry(&self) -> Option<Entry> {
        self.entries.first().filter(|_| !self.has_process).map(|(_, entry)| *entry)
    }

    fn with_rules(mut self, change: impl Fn(&Origin, &mut Rule)) -> Self {
        let old = &self.built.system;
        let mut new = System::new(old.signature().clone());
        old.equations().iter().for_each(|equation| new.add_equation(equation.clone()));
        for (origin, mut rule) in self.built.origins.iter().zip(old.rules().iter().cloned()) {
            change(origin, &mut rule);
            new.add_rule(rule);
        }
        self.built.system = new;
        self
    }

    fn compile(
        model: &'m Model,
        process: Option<OnFailure>,
        items: &[&'m Item],
        wanted: impl Fn(&Item) -> Option<bool>,
    ) -> Result<Self, Diagnostic> {
        let _phase = tracing::info_span!("compile").entered();
        if let Some(open) = items.iter().find(|item| item.has_parameters()) {
            let name = open.name();
            return Err(Diagnostic::error(open.span, format!("`{name}` needs arguments"))
                .with_hint(format!("give them in an expression: `-e '{name}(…)'`")));
        }
        let mut builder = Builder::new(&model.definitions);
        if let Some(on_failure) = process {
            model
                .items()
                .iter()
                .for_each(|item| schemas::add_action(&mut builder, item, on_failure));
        }
        let entries =
            items.iter().map(|&item| (item.id, builder.item(item, wanted(item)))).collect();
        // The setup itself is evaluated on the `db` blocks, like any other action.
        let setup = model
            .definitions
            .items
            .setup()
            .filter(|setup| !items.iter().any(|it| it.id == setup.id));
        let setup = setup.and_then(|setup| builder.setup(setup));
        let built =
            builder.finish().map_err(|error| Diagnostic::without_span(error.to_string()))?;
        let has_process = process.is_some();
        Ok(Self { model: model.clone(), built, has_process, entries, setup, borrow: PhantomData })
    }
}

/// The only value of an item that a search asks about.
fn wanted_value(item: &Item) -> Option<bool> {
    match item.kind() {
        ItemKind::Goal | ItemKind::Final => Some(true),
        ItemKind::Invariant | ItemKind::Constraint => Some(false),
        _ => None,
    }
}
