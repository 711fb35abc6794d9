//! A trace as a file.

use std::path::Path;

use qlang_compiler::{Diagnostic, Item, ItemKind, Model};
use serde_json::{Value, json};

use super::{Mode, Process, Subject, Verdict};
use crate::input;
use crate::trace::{BusinessStep, Trace};

const FORMAT: &str = "qlang-trace";
const VERSION: u64 = 1;

pub struct SavedTrace<'m> {
    pub subject: Subject<'m>,
    pub trace: Trace,
    pub is_up_to_renaming: bool,
}

impl<'m> SavedTrace<'m> {
    /// The contents of the file for a verdict, if it has a trace.
    pub fn text(process: &Process, verdict: &Verdict) -> Option<String> {
        let step = |step: &BusinessStep| {
            let mut entry = step.to_json();
            entry["fresh"] = step.fresh.clone().into();
            entry
        };
        let document = json!({
            "format": FORMAT,
            "version": VERSION,
            "actions": process.actions().map(Item::name).collect::<Value>(),
            "symmetry": process.mode == Mode::UpToRenaming,
            "ends": { "kind": verdict.subject.kind(), "name": verdict.subject.item().map(Item::name) },
            "steps": verdict.witness.as_ref()?.trace.0.iter().map(step).collect::<Value>(),
        });
        Some(format!("{document:#}\n"))
    }

    pub fn read(path: &Path, model: &'m Model) -> Result<Self, Diagnostic> {
        let text = input::read_text(path)?;
        Self::parse(text.trim_start_matches('\u{feff}'), model).map_err(|cause| {
            Diagnostic::without_span(format!("cannot replay {}: {cause}", path.display()))
                .with_hint("`qlang search` and `qlang simulate` write a trace with --save-trace")
        })
    }

    fn parse(text: &str, model: &'m Model) -> Result<Self, String> {
        let document: Value =
            serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
        if document["format"] != FORMAT {
            return Err(format!("it is not a trace, which has \"format\": \"{FORMAT}\""));
        }
        match document["version"].as_u64() {
            Some(VERSION) => {}
            Some(other) => {
                return Err(format!(
                    "it has format version {other}, and this qlang reads version {VERSION}"
                ));
            }
            None => return Err(expected("version", "a number")),
        }
        let actions = strings(&document, "actions")?;
        if !actions.is_empty()
            && actions.iter().all(|name| find(model, ItemKind::Action, name).is_err())
        {
            return Err(
                "it belongs to another model, which has no action in common with this one".into()
            );
        }
        let steps = document["steps"].as_array().ok_or_else(|| expected("steps", "a list"))?;
        let steps = (1..).zip(steps).map(|(number, entry)| {
            step(entry, &actions).map_err(|cause| format!("in step {number}, {cause}"))
        });
        Ok(Self {
            trace: Trace(steps.collect::<Result<_, _>>()?),
            subject: subject(&document["ends"], model)?,
            is_up_to_renaming: document["symmetry"]
                .as_bool()
                .ok_or_else(|| expected("symmetry", "true or false"))?,
        })
    }
}

fn step(entry: &Value, actions: &[String]) -> Result<BusinessStep, String> {
    let action = entry["action"].as_str().ok_or_else(|| expected("action", "a string"))?.to_owned();
    if !actions.contains(&action) {
        return Err(format!("`{}` is not one of the trace's \"actions\"", action.escape_debug()));
    }
    let [removed, added, fresh] = ["removed", "added", "fresh"].map(|key| strings(entry, key));
    Ok(BusinessStep { action, removed: removed?, added: added?, fresh: fresh? })
}

fn subject<'m>(ends: &Value, model: &'m Model) -> Result<Subject<'m>, String> {
    let item = |kind| {
        find(model, kind, ends["name"].as_str().ok_or_else(|| expected("ends.name", "a string"))?)
    };
    match ends["kind"].as_str() {
        Some("goal") => item(ItemKind::Goal).map(Subject::Goal),
        Some("invariant") => item(ItemKind::Invariant).map(Subject::Invariant),
        Some("no-return") => item(ItemKind::Goal).map(Subject::NoReturn),
        Some("deadlock") => Ok(Subject::Deadlock),
        Some("run") => Ok(Subject::Run),
        _ => Err(expected("ends.kind", "goal, invariant, no-return, deadlock or run")),
    }
}

fn find<'m>(model: &'m Model, kind: ItemKind, name: &str) -> Result<&'m Item, String> {
    let item = model.items().iter().find(|item| item.kind() == kind && item.name() == name);
    item.ok_or_else(|| {
        format!("it is about the {kind} `{}`, which the model lacks", name.escape_debug())
    })
}

/// Facts and names are printed without control characters, so none may come back from a file.
fn strings(object: &Value, key: &str) -> Result<Vec<String>, String> {
    let text = |item: &Value| {
        item.as_str().filter(|text| !text.contains(char::is_control)).map(String::from)
    };
    let list = object[key].as_array().and_then(|list| list.iter().map(text).collect());
    list.ok_or_else(|| expected(key, "a list of strings, each of one line"))
}

fn expected(key: &str, what: &str) -> String {
    format!("\"{key}\" must be {what}")
}
