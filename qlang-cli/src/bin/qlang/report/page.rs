//! The verdicts of a search or a simulation, as text and as JSON.

use std::fmt;
use std::path::Path;

use indicatif::HumanCount;
use qlang::internal::count;
use qlang::{Diagnostic, Firing, Location, Spread, Subject, Verdict};
use serde_json::{Value, json};

use crate::status::Status;

const LINE_WIDTH: usize = 100;

pub struct Page<'a> {
    pub model: &'a Path,
    pub verdicts: &'a [Verdict],
    pub firings: &'a [Firing],
    /// How much work was done, and why it ended.
    pub summary: String,
    /// What kept the work from answering all that was asked.
    pub cut_short_by: Option<Diagnostic>,
    pub spread: Option<&'a Spread>,
}

impl Page<'_> {
    pub fn status(&self) -> Status {
        if self.verdicts.iter().any(|verdict| verdict.fails) {
            Status::PropertyFails
        } else if self.cut_short_by.is_some() {
            Status::Undecided
        } else {
            Status::Done
        }
    }

    /// Adds what the documents of `search` and `simulate` have in common.
    pub fn add_to(&self, document: &mut Value) {
        document["goals"] = json!({});
        document["invariants"] = json!({});
        for verdict in self.verdicts {
            let place = match &verdict.subject {
                Subject::Goal(name) => &mut document["goals"][name],
                Subject::Invariant(name) => &mut document["invariants"][name],
                Subject::StaysReachable(name) => &mut document["goals"][name]["stays_reachable"],
                other => &mut document[other.kind()],
            };
            *place = to_json(verdict);
        }
        let fired = |firing: &Firing| (firing.action.clone(), json!({ "fired": firing.count }));
        document["actions"] = self.firings.iter().map(fired).collect();
        if let Some(cause) = &self.cut_short_by {
            document["complete"] = false.into();
            document["stopped"] = cause.message().into();
        }
        self.spread.iter().for_each(|spread| document["spread"] = spread.to_json());
    }

    fn write_firings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = String::from("fired:");
        for (index, Firing { action, count, .. }) in self.firings.iter().enumerate() {
            let comma = if index + 1 < self.firings.len() { "," } else { "" };
            let entry = format!(" {action} {}{comma}", HumanCount(*count));
            if index > 0 && line.len() + entry.len() > LINE_WIDTH {
                writeln!(f, "{line}")?;
                line = " ".repeat("fired:".len());
            }
            line.push_str(&entry);
        }
        if self.firings.is_empty() { Ok(()) } else { writeln!(f, "{line}") }
    }
}

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, verdict) in self.verdicts.iter().enumerate() {
            writeln!(f, "{}", verdict.to_string_after(&self.verdicts[..index]))?;
        }
        self.spread.iter().try_for_each(|spread| writeln!(f, "{spread}"))?;
        self.write_firings(f)?;
        writeln!(f, "{}", self.summary)
    }
}

/// The counts of deadlocks, of proper ends and of states or runs outside a constraint, in words.
pub fn endings([deadlocks, ends, outside]: [u64; 3]) -> String {
    let mut parts = vec![count(deadlocks, "deadlock")];
    parts.extend((ends > 0).then(|| count(ends, "proper end")));
    parts.extend((outside > 0).then(|| format!("{} outside a constraint", HumanCount(outside))));
    parts.join(", ")
}

fn to_json(verdict: &Verdict) -> Value {
    let Verdict { subject, witness, .. } = verdict;
    let steps = witness.as_ref().map(|witness| witness.trace.steps.len());
    let mut entry = json!({ subject.verb(): witness.is_some(), "steps": steps });
    if let Some(witness) = witness {
        witness.trace.add_to_json(&mut entry);
        if let Subject::Invariant(_) = subject {
            entry["facts"] = witness.facts.iter().map(ToString::to_string).collect();
            entry["text"] = witness.condition.as_ref().map(Location::text).into();
            entry["reasons"] = witness.explanation.to_json();
        }
        witness.deadlock.iter().for_each(|deadlock| deadlock.add_to_json(&mut entry));
    }
    if !verdict.within.is_empty() {
        entry["within"] = verdict.within.clone().into();
    }
    if let (Subject::Goal(_), Some(runs)) = (subject, verdict.runs()) {
        entry["runs"] = runs.into();
    }
    entry
}
