//! What was asked of a process, and the run that answers it.

use std::fmt;

use qlang_compiler::{Item, ItemKind};
use rewrite_core::{Error, Search, Step, Stop, Term};
use serde_json::{Value, json};

use super::Process;
use crate::failure::Failure;
use crate::output::{self, count};
use crate::trace::Trace;

/// What the last state of a trace shows.
#[derive(Clone, Copy)]
pub enum Subject<'m> {
    /// The goal can be true.
    Goal(&'m Item),
    /// The invariant can be false.
    Invariant(&'m Item),
    /// The goal cannot be reached any more.
    NoReturn(&'m Item),
    /// No action can succeed.
    Deadlock,
    /// Nothing in particular.
    Run,
}

pub struct Verdict<'m> {
    pub subject: Subject<'m>,
    /// The answer, such as `holds` or `violated after 4 steps`.
    pub words: String,
    /// Whether the answer makes the command exit 1.
    pub fails: bool,
    /// Whether more work could change the answer.
    pub is_open: bool,
    pub witness: Option<Witness>,
}

pub struct Witness {
    pub path: Vec<Step>,
    pub trace: Trace,
    /// The facts of the last state that violate an invariant.
    pub culprits: Vec<String>,
}

impl<'m> Subject<'m> {
    pub fn watching(item: &'m Item) -> Self {
        if item.kind() == ItemKind::Goal { Self::Goal(item) } else { Self::Invariant(item) }
    }

    pub fn item(self) -> Option<&'m Item> {
        match self {
            Self::Goal(item) | Self::Invariant(item) | Self::NoReturn(item) => Some(item),
            Self::Deadlock | Self::Run => None,
        }
    }

    /// Its name in saved traces.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Goal(_) => "goal",
            Self::Invariant(_) => "invariant",
            Self::NoReturn(_) => "no-return",
            Self::Deadlock => "deadlock",
            Self::Run => "run",
        }
    }

    /// What happens to it at the end of a trace.
    pub fn verb(self) -> &'static str {
        match self {
            Self::Goal(_) | Self::Deadlock => "reached",
            Self::Invariant(_) | Self::NoReturn(_) => "violated",
            Self::Run => "ended",
        }
    }

    pub fn is_shown_by(self, process: &mut Process, state: &Term) -> Result<bool, Error> {
        let Process { program, engine, .. } = process;
        match self {
            Self::Goal(item) => program.can_be(true, engine, item, state),
            Self::Invariant(item) => program.can_be(false, engine, item, state),
            Self::Deadlock => {
                Ok(process.random_step(state, &mut fastrand::Rng::with_seed(0))?.is_none())
            }
            Self::Run => Ok(true),
            Self::NoReturn(item) => {
                let search = Search::new().states(program.state_constructor());
                let search = search.goal(|engine, state| program.can_be(true, engine, item, state));
                let search = program.symmetry().into_iter().fold(search, Search::symmetry);
                match engine.search(state, &search)?.stop {
                    Stop::Error { error, .. } => Err(error),
                    stop => Ok(matches!(stop, Stop::Complete)),
                }
            }
        }
    }
}

impl fmt::Display for Subject<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Goal(item) | Self::Invariant(item) => {
                write!(f, "{} {}", item.kind(), item.name())
            }
            Self::NoReturn(item) => write!(f, "goal {} stays reachable", item.name()),
            Self::Deadlock | Self::Run => f.write_str(self.kind()),
        }
    }
}

impl<'m> Verdict<'m> {
    /// The verdict that a path from the start proves.
    pub fn shown(
        subject: Subject<'m>,
        path: Vec<Step>,
        process: &mut Process,
    ) -> Result<Self, Failure> {
        let mut culprits = Vec::new();
        if let Subject::Invariant(item) = subject {
            let end = process.end(&path).clone();
            // The verdict stands even if a limit leaves it without its explanation.
            for fact in violating_facts(process, item, &end).unwrap_or_default() {
                culprits.push(output::view(&process.engine, &fact)?.to_string());
            }
        }
        let words = match path.len() as u64 {
            0 => format!("{} in the initial state", subject.verb()),
            steps => format!("{} after {}", subject.verb(), count(steps, "step")),
        };
        let fails = matches!(subject, Subject::Invariant(_) | Subject::NoReturn(_));
        let witness = Some(Witness { trace: process.trace(&path)?, path, culprits });
        Ok(Self { subject, words, fails, is_open: false, witness })
    }

    /// A verdict without a trace, which more work could change.
    pub fn open(subject: Subject<'m>, words: String) -> Self {
        Self { subject, words, fails: false, is_open: true, witness: None }
    }

    /// Puts the verdict in its place in the document of a command.
    pub fn add_to(&self, document: &mut Value) {
        let witness = self.witness.as_ref();
        let (is_found, steps) = (witness.is_some(), witness.map(|witness| witness.trace.steps()));
        let mut entry = json!({ self.subject.verb(): is_found, "steps": steps });
        if let Some(witness) = witness {
            entry["trace"] = witness.trace.to_json();
            if let Subject::Invariant(_) = self.subject {
                entry["facts"] = witness.culprits.clone().into();
            }
        }
        let place = match self.subject {
            Subject::Goal(item) => &mut document["goals"][item.name()],
            Subject::Invariant(item) => &mut document["invariants"][item.name()],
            Subject::NoReturn(item) => &mut document["goals"][item.name()]["stays_reachable"],
            Subject::Deadlock | Subject::Run => &mut document[self.subject.kind()],
        };
        *place = entry;
    }

    /// A trace that one of the `earlier` verdicts has shown is not written again.
    pub fn write(&self, f: &mut fmt::Formatter<'_>, earlier: &[Verdict]) -> fmt::Result {
        writeln!(f, "{}: {}", self.subject, self.words)?;
        let Some(Witness { path, trace, culprits }) = &self.witness else { return Ok(()) };
        let is_same = |other: &&Verdict| other.witness.as_ref().is_some_and(|w| w.path == *path);
        match earlier.iter().find(is_same).filter(|_| !path.is_empty()) {
            Some(other) => writeln!(f, "  The steps are those under \"{}\".", other.subject)?,
            None => write!(f, "{trace}")?,
        }
        if let Subject::NoReturn(item) = self.subject {
            writeln!(f, "  From here on, no steps lead to {}.", item.name())?;
        } else if !culprits.is_empty() {
            writeln!(f, "  The facts that violate it:")?;
        }
        culprits.iter().try_for_each(|fact| writeln!(f, "       {fact}"))
    }
}

/// How much the engine has learned by now depends on the threads of the search, and must not decide
/// whether this fits the limits.
fn violating_facts(process: &mut Process, item: &Item, state: &Term) -> Result<Vec<Term>, Error> {
    let Process { program, engine, .. } = process;
    let state = engine.encode(state)?;
    let facts = engine.repeatably(|engine| {
        let state = engine.decode(&state)?;
        let facts = program.evidence(false, engine, item, &state)?;
        facts.iter().map(|fact| engine.encode(fact)).collect::<Result<Vec<_>, _>>()
    })?;
    facts.iter().map(|fact| engine.decode(fact)).collect()
}
