//! A trace as a file.

use std::fmt;

use qlang_compiler::ItemKind;
use serde_json::{Value, json};

use super::subject::Subject;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::facts::{Fact, Numbered, OwnedValue};
use crate::model::Model;
use crate::trace::{Step, Trace};

const FORMAT: &str = "qlang-trace";
const VERSION: u64 = 1;

/// A trace with what it shows, to be [replayed](Model::replay) on a later version of its model.
///
/// It prints as the JSON file that `qlang search --save-trace` writes and `qlang replay` reads.
#[derive(Clone, Debug)]
pub struct SavedTrace {
    /// What its last state shows.
    pub subject: Subject,
    /// Its steps.
    pub trace: Trace,
    /// What messages call it.
    name: String,
    /// All the actions of its model, by which the trace of another model is recognised.
    actions: Vec<String>,
    /// Whether each loop that draws fresh values was run in just one order.
    pub(crate) is_up_to_renaming: bool,
}

impl SavedTrace {
    /// Reads the text of a saved trace. Messages call it by `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        Self::read(name, text.trim_start_matches('\u{feff}')).map_err(|cause| refuse(name, &cause))
    }

    pub(super) fn new(
        subject: Subject,
        trace: Trace,
        model: &Model,
        is_up_to_renaming: bool,
    ) -> Self {
        let actions = actions_of(model).map(String::from).collect();
        Self { subject, trace, name: "the trace".into(), actions, is_up_to_renaming }
    }

    /// Refuses a trace whose replay on this model would tell nothing, since it could only break.
    pub(crate) fn check(&self, model: &Model) -> Result<(), Error> {
        let Self { subject, trace, name, actions, .. } = self;
        if !actions.is_empty() && !actions_of(model).any(|own| actions.iter().any(|it| it == own)) {
            let cause = "it belongs to another model, which has no action in common with this one";
            return Err(refuse(name, cause));
        }
        let mut steps = (1..).zip(&trace.steps);
        if let Some((number, step)) = steps.find(|(_, step)| !actions.contains(&step.action)) {
            let action = step.action.escape_debug();
            let cause =
                format!("in step {number}, `{action}` is not one of the trace's \"actions\"");
            return Err(refuse(name, &cause));
        }
        if let Some(item) = subject.name().filter(|_| subject.item(model).is_none()) {
            let (kind, item) = (subject.item_kind(), item.escape_debug());
            let cause = format!("it is about the {kind} `{item}`, which the model lacks");
            return Err(refuse(name, &cause));
        }
        Ok(())
    }

    fn read(name: &str, text: &str) -> Result<Self, String> {
        let document: Value =
            serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
        if document["format"] != FORMAT {
            return Err(format!("it is not a trace, which has \"format\": \"{FORMAT}\""));
        }
        let version =
            document["version"].as_u64().ok_or_else(|| expected("version", "a number"))?;
        if version != VERSION {
            return Err(format!(
                "it has format version {version}, and this qlang reads version {VERSION}"
            ));
        }
        let actions = strings(&document, "actions")?;
        let steps = document["steps"].as_array().ok_or_else(|| expected("steps", "a list"))?;
        let steps = (1..).zip(steps).map(|(number, entry)| {
            step(entry).map_err(|cause| format!("in step {number}, {cause}"))
        });
        let setup = document.get("setup").map(step).transpose();
        let setup = setup.map_err(|cause| format!("in \"setup\", {cause}"))?;
        Ok(Self {
            trace: Trace { setup: setup.map(Box::new), steps: steps.collect::<Result<_, _>>()? },
            subject: subject(&document["ends"])?,
            name: name.into(),
            actions,
            is_up_to_renaming: document["symmetry"]
                .as_bool()
                .ok_or_else(|| expected("symmetry", "true or false"))?,
        })
    }
}

impl fmt::Display for SavedTrace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let step = |step: &Step| {
            let mut entry = step.to_json();
            let fresh =
                step.fresh.iter().map(|Numbered { sort, number }| format!("{sort}#{number}"));
            entry["fresh"] = fresh.collect();
            entry
        };
        let mut document = json!({
            "format": FORMAT,
            "version": VERSION,
            "actions": self.actions,
            "symmetry": self.is_up_to_renaming,
            "ends": { "kind": self.subject.kind(), "name": self.subject.name() },
        });
        self.trace.setup.iter().for_each(|setup| document["setup"] = step(setup));
        document["steps"] = self.trace.steps.iter().map(step).collect();
        writeln!(f, "{document:#}")
    }
}

fn actions_of(model: &Model) -> impl Iterator<Item = &str> {
    model.items_of(ItemKind::Action).map(|item| item.name())
}

fn refuse(name: &str, cause: &str) -> Error {
    let error = Diagnostic::error(format!("cannot replay {name}: {cause}"), None).with_hint(
        "`qlang search` and `qlang simulate` write a trace with --save-trace; \
 a list of the names of actions will do too",
    );
    Error::Data { diagnostics: vec![error] }
}

fn step(entry: &Value) -> Result<Step, String> {
    let action = entry["action"].as_str().ok_or_else(|| expected("action", "a string"))?.into();
    let values = |key| strings(entry, key).map(|texts| texts.into_iter().map(Fact::parse));
    Ok(Step {
        action,
        bindings: bindings(&entry["bindings"])
            .ok_or_else(|| expected("bindings", "an object of strings, each of one line"))?,
        removed: values("removed")?.collect(),
        added: values("added")?.collect(),
        fresh: values("fresh")?.filter_map(|value| Numbered::of(value.as_value())).collect(),
    })
}

/// A step need not have them, since they are only shown and never compared.
fn bindings(object: &Value) -> Option<Vec<(String, OwnedValue)>> {
    if object.is_null() {
        return Some(Vec::new());
    }
    let binding = |(name, value): (&String, &Value)| {
        Some((one_line(name)?, OwnedValue(Fact::parse(one_line(value.as_str()?)?))))
    };
    object.as_object()?.iter().map(binding).collect()
}

fn subject(ends: &Value) -> Result<Subject, String> {
    let name = ends["name"].as_str().map(String::from);
    let name = name.ok_or_else(|| expected("ends.name", "a string"));
    match ends["kind"].as_str() {
        Some("goal") => name.map(Subject::Goal),
        Some("invariant") => name.map(Subject::Invariant),
        Some("no-return") => name.map(Subject::StaysReachable),
        Some("deadlock") => Ok(Subject::Deadlock),
        Some("run") => Ok(Subject::Run),
        _ => Err(expected("ends.kind", "goal, invariant, no-return, deadlock or run")),
    }
}

/// Refuses control characters. We never write them, and they would reach the user's terminal.
fn one_line(text: &str) -> Option<String> {
    (!text.contains(char::is_control)).then(|| text.into())
}

fn strings(object: &Value, key: &str) -> Result<Vec<String>, String> {
    let text = |item: &Value| one_line(item.as_str()?);
    let list = object[key].as_array().and_then(|list| list.iter().map(text).collect());
    list.ok_or_else(|| expected(key, "a list of strings, each of one line"))
}

fn expected(key: &str, what: &str) -> String {
    format!("\"{key}\" must be {what}")
}
