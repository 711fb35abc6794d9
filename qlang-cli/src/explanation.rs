//! Why a condition has its value in a state, and why an action fails there.
//!
//! No verdict rests on any of this. So an explanation that meets a limit or an error is left out.

use std::fmt;

use qlang_compiler::{Finding, Item, Sources};
use rewrite_core::{Engine, Limits, State};
use serde_json::Value;

use crate::diagnostic::Location;
use crate::model::Model;

/// What one part of an item did in a state. It prints as a sentence, such as
/// "`x > 5` is false, with x = 3".
#[derive(Clone, Debug)]
pub struct Reason {
    sentence: String,
    location: Location,
    inner: qlang_compiler::Reason,
}

/// Why an action fails or a condition is false: the parts that decide it, outermost first. It prints
/// as a line for each, and is empty if a limit was met in finding them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Explanation {
    /// The parts.
    pub reasons: Vec<Reason>,
}

pub struct Explainer {
    /// None if it could not be made.
    inner: Option<qlang_compiler::Explainer>,
    has_state: bool,
    sources: Sources,
}

impl Reason {
    /// The part of the model that it is about.
    pub fn location(&self) -> &Location {
        &self.location
    }
}

impl Explanation {
    /// A list of `{"message", "file", "line", "column", "start", "end"}`, as in the JSON of the commands.
    pub fn to_json(&self) -> Value {
        let reason = |reason: &Reason| {
            let mut entry = reason.location.to_json();
            entry["message"] = reason.to_string().into();
            entry
        };
        self.reasons.iter().map(reason).collect()
    }

    /// As it prints, after a line with this heading. Without a reason there is no heading either.
    pub fn under(&self, heading: &str) -> String {
        if self.reasons.is_empty() { String::new() } else { format!("{heading}\n{self}") }
    }

    /// The facts of the matches that decide it, as printed. A match that is only an example of those
    /// that will not do is not among them, nor is any match under that.
    pub(crate) fn matched_facts(&self) -> Vec<&str> {
        let (mut facts, mut example_at) = (Vec::new(), usize::MAX);
        for qlang_compiler::Reason { finding, depth, .. } in self.reasons.iter().map(|it| &it.inner)
        {
            if *depth > example_at {
                continue;
            }
            example_at = if let Finding::NoMatchWillDo(_) = finding { *depth } else { usize::MAX };
            if let Finding::Matches(matched) = finding {
                let new: Vec<_> =
                    matched.iter().map(String::as_str).filter(|it| !facts.contains(it)).collect();
                facts.extend(new);
            }
        }
        facts
    }
}

impl Explainer {
    /// It works on a new engine with the limits and the monitor of `like`, so what it finds does not
    /// depend on the work before.
    pub fn new(model: &Model, items: &[&Item], like: &Engine) -> Self {
        let mut inner = qlang_compiler::Explainer::new(model.checked(), items).ok();
        if let Some(engine) = inner.as_mut().map(|it| it.engine()) {
            engine.set_limits(like.limits());
            engine.set_monitor(like.monitor());
        }
        Self { inner, has_state: false, sources: model.sources() }
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.inner.iter_mut().for_each(|inner| inner.engine().set_limits(limits));
    }

    pub fn look_at(&mut self, state: &State) -> &mut Self {
        self.has_state = self.inner.as_mut().is_some_and(|inner| inner.look_at(state).is_ok());
        self
    }

    pub fn why_false(&mut self, condition: &Item) -> Explanation {
        self.ask(|inner| inner.why(condition, false))
    }

    pub fn why_failed(&mut self, action: &Item) -> Explanation {
        self.ask(|inner| inner.why_failed(action))
    }

    fn ask(
        &mut self,
        question: impl FnOnce(
            &mut qlang_compiler::Explainer,
        ) -> Result<Vec<qlang_compiler::Reason>, rewrite_core::Error>,
    ) -> Explanation {
        let reasons =
            self.inner.as_mut().filter(|_| self.has_state).and_then(|it| question(it).ok());
        let reason = |inner: qlang_compiler::Reason| Reason {
            sentence: inner.describe(&self.sources),
            location: Location::of(inner.span, &self.sources),
            inner,
        };
        Explanation { reasons: reasons.into_iter().flatten().map(reason).collect() }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut reasons = self.reasons.iter();
        reasons.try_for_each(|it| writeln!(f, "       {}{it}", "  ".repeat(it.inner.depth)))
    }
}
