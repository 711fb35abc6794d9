//! The questions that can be asked of a process.

use std::fmt;

use qlang_compiler::{Item, ItemKind};

use crate::error::Error;
use crate::model::Model;

/// What a [`Verdict`](crate::Verdict) is about, and so what the last state of its trace shows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subject {
    /// The goal of this name. A trace leads to a state in which it can be true.
    Goal(String),
    /// The invariant of this name. A trace leads to a state in which it can be false.
    Invariant(String),
    /// Whether this goal can be reached from every state. A trace leads to one from which it cannot.
    StaysReachable(String),
    /// A trace leads to a state in which no action can succeed, and that is no proper end.
    Deadlock,
    /// One run of a simulation, which shows nothing in particular.
    Run,
}

impl Subject {
    /// The name of its goal or invariant.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Goal(name) | Self::Invariant(name) | Self::StaysReachable(name) => Some(name),
            Self::Deadlock | Self::Run => None,
        }
    }

    /// What a saved trace calls it: `goal`, `invariant`, `no-return`, `deadlock` or `run`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Goal(_) => "goal",
            Self::Invariant(_) => "invariant",
            Self::StaysReachable(_) => "no-return",
            Self::Deadlock => "deadlock",
            Self::Run => "run",
        }
    }

    /// What happens to it at the end of a trace: it is `reached`, `violated` or `ended`.
    #[doc(hidden)]
    pub fn verb(&self) -> &'static str {
        match self {
            Self::Goal(_) | Self::Deadlock => "reached",
            Self::Invariant(_) | Self::StaysReachable(_) => "violated",
            Self::Run => "ended",
        }
    }

    /// The subject for a goal or an invariant.
    pub(crate) fn watching(item: &Item) -> Self {
        let name = item.name().into();
        if item.kind() == ItemKind::Goal { Self::Goal(name) } else { Self::Invariant(name) }
    }

    /// Its goal or invariant, if it has one and the model does.
    pub(crate) fn item<'m>(&self, model: &'m Model) -> Option<&'m Item> {
        model.checked().item(self.name()?).ok().filter(|item| item.kind() == self.item_kind())
    }

    pub(crate) fn item_kind(&self) -> ItemKind {
        if matches!(self, Self::Invariant(_)) { ItemKind::Invariant } else { ItemKind::Goal }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Goal(name) | Self::Invariant(name) => write!(f, "{} {name}", self.kind()),
            Self::StaysReachable(name) => write!(f, "goal {name} stays reachable"),
            Self::Deadlock | Self::Run => f.write_str(self.kind()),
        }
    }
}

/// The goals and invariants that `only` names, or all if it names none, and the goals in `also`.
/// They come in the order of the source.
pub fn watched<'m>(
    model: &'m Model,
    only: &[String],
    also: &[String],
) -> Result<Vec<&'m Item>, Error> {
    let mut watched = of_kinds(model, &[ItemKind::Goal, ItemKind::Invariant], only)?;
    of_kinds(model, &[ItemKind::Goal], also)?;
    let is_named = |item: &Item| only.iter().chain(also).any(|name| name == item.name());
    watched.retain(|item| only.is_empty() || is_named(item));
    Ok(watched)
}

/// All the items of these kinds, or an error if one of the `names` is not among them.
fn of_kinds<'m>(
    model: &'m Model,
    kinds: &[ItemKind],
    names: &[String],
) -> Result<Vec<&'m Item>, Error> {
    let items = model.checked().items().iter();
    let items: Vec<_> = items.filter(|item| kinds.contains(&item.kind())).collect();
    let known: Vec<_> = items.iter().map(|item| item.name()).collect();
    let Some(unknown) = names.iter().find(|name| !known.contains(&name.as_str())) else {
        return Ok(items);
    };
    let kinds: Vec<_> = kinds.iter().map(ItemKind::to_string).collect();
    let hint = match known.join(", ") {
        known if known.is_empty() => "the file has none".into(),
        known => format!("the {}s are {known}", kinds.join("s and ")),
    };
    Err(Error::usage(format!("there is no {} `{unknown}`", kinds.join(" or ")), hint))
}
