//! Runs as an object-centric event log, in the JSON form of OCEL 2.0.
//!
//! A step is an event, and the nominal values in the facts that it changes are its objects. Events
//! are written as they come, so a log can be larger than memory.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::io::Write;
use std::path::Path;

use qlang_compiler::Facts;
use serde_json::{Value, json};

use crate::error::Error;
use crate::process::{self, Process};
use crate::save::{Draft, Holds};

/// The runs of a simulation as an OCEL 2.0 event log, in a hidden draft beside its file. Dropping it
/// without [saving](Self::save) leaves the file as it was.
pub struct EventLog {
    file: Draft,
    events: u64,
    actions: BTreeSet<String>,
    /// The ids of the objects, by their sort.
    objects: BTreeMap<String, BTreeSet<String>>,
}

/// Nominal values as they print, each with the name of its sort.
type Values<'a> = BTreeMap<String, &'a str>;

impl EventLog {
    pub(super) fn create(path: &Path) -> Result<Self, Error> {
        let file = Draft::new(path, Holds::Other).map_err(Error::write)?;
        let mut log = Self { file, events: 0, actions: BTreeSet::new(), objects: BTreeMap::new() };
        log.write(format_args!("{{\"events\":["))?;
        Ok(log)
    }

    pub(super) fn add_run(
        &mut self,
        process: &Process,
        run: u64,
        path: &process::Path,
    ) -> Result<(), Error> {
        for (number, (before, step)) in (1u64..).zip(path.along()) {
            let state = |term| process.state(term).map_err(|it| process.model.engine_error(&it));
            let (before, after) = (state(before)?.facts(), state(&step.term)?.facts());
            let (removed, added) = (values(process, before, after), values(process, after, before));
            let mut relationships = Vec::new();
            for (value, sort) in removed.iter().chain(&added).collect::<BTreeMap<_, _>>() {
                let qualifier = match (removed.contains_key(value), added.contains_key(value)) {
                    (true, true) => "changed",
                    (true, false) => "removed",
                    (false, _) => "added",
                };
                let id = format!("run{run}/{value}");
                relationships.push(json!({ "objectId": id, "qualifier": qualifier }));
                self.objects.entry((*sort).into()).or_default().insert(id);
            }
            let action = process.action(step.rule);
            let event = json!({
                "id": format!("run{run}/step{number}"),
                "type": action,
                "time": time(self.events),
                "attributes": [{ "name": "run", "value": run.to_string() }, { "name": "step", "value": number.to_string() }],
                "relationships": relationships,
            });
            self.actions.insert(action.into());
            self.write(format_args!("{}\n{event}", if self.events == 0 { "" } else { "," }))?;
            self.events += 1;
        }
        Ok(())
    }

    /// Completes the log, and puts it in place of the file.
    pub fn save(mut self) -> Result<(), Error> {
        let attributes = ["run", "step"].map(|name| json!({ "name": name, "type": "integer" }));
        let event_types: Value = self
            .actions
            .iter()
            .map(|name| json!({ "name": name, "attributes": attributes }))
            .collect();
        let object_types: Value =
            self.objects.keys().map(|name| json!({ "name": name, "attributes": [] })).collect();
        self.write(format_args!(
            "],\n\"eventTypes\":{event_types},\n\"objectTypes\":{object_types},\n\"objects\":["
        ))?;
        let mut comma = "";
        for (sort, ids) in std::mem::take(&mut self.objects) {
            for id in ids {
                let object =
                    json!({ "id": id, "type": sort, "attributes": [], "relationships": [] });
                self.write(format_args!("{}\n{object}", std::mem::replace(&mut comma, ",")))?;
            }
        }
        self.write(format_args!("]}}\n"))?;
        self.file.publish().map_err(Error::write)
    }

    fn write(&mut self, text: fmt::Arguments) -> Result<(), Error> {
        self.file.write_fmt(text).map_err(|error| Error::write(self.file.failed(error)))
    }
}

impl fmt::Debug for EventLog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EventLog").field("events", &self.events).finish_non_exhaustive()
    }
}

/// The nominal values, at any depth, of the facts that are in `facts` but not in `others`.
fn values<'a>(process: &'a Process, facts: Facts, others: Facts) -> Values<'a> {
    let mut pending: Vec<_> = facts.without(others).flat_map(|fact| fact.values()).collect();
    let mut values = Values::new();
    while let Some(value) = pending.pop() {
        match process.program.nominal_sort(value) {
            Some(sort) => _ = values.insert(value.to_string(), sort),
            None => pending.extend(value.args()),
        }
    }
    values
}

/// A process has no clock, so events are a second apart. Using 28 days of each month keeps every
/// date valid without a calendar.
fn time(mut seconds: u64) -> String {
    let [second, minute, hour, day, month] = [60, 60, 24, 28, 12].map(|base| {
        let digit = seconds % base;
        seconds /= base;
        digit
    });
    let (year, month, day) = (2000 + seconds, month + 1, day + 1);
    format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
}
