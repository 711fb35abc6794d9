//! Carries out the commands that end with a period.

use super::command::{self, Options, Question, Verb};
use super::report::Reporter;
use super::{Event, Host, Session, matching, search};
use crate::maude::sentence::Cursor;
use crate::maude::{Error, Module, Result};
use crate::{Engine, Run};
use std::sync::Arc;

impl Session {
    pub(super) fn execute(
        &mut self,
        verb: Verb,
        mut cursor: Cursor,
        line: usize,
        host: &mut dyn Host,
    ) -> Result<()> {
        let options = Options::read(verb, &mut cursor);
        if let Some(name) = options.module {
            self.current = Some(self.find(name)?);
        }
        let module = &self.current.clone().ok_or_else(|| {
            Error::new("there is no module to work in")
                .with_hint("name one, as in `in NAT : 1 + 2`")
        })?;
        let reporter = &mut Reporter { module, host };
        let begins = Event::Command { name: verb.name(), module: module.name(), line };
        if let Verb::Reduce | Verb::Rewrite = verb {
            let expr = command::read_term(module, cursor)?;
            reporter.report(begins)?;
            let engine = self.engine(module)?;
            let mut term = engine.term(&expr)?;
            if verb == Verb::Rewrite {
                let run = options.count.into_iter().fold(Run::new().fair(), Run::at_most);
                term = engine.run_with(&term, run)?;
            }
            return reporter.result(engine, &term);
        }
        let question = &Question::read(verb, module, cursor)?;
        reporter.report(begins)?;
        if verb == Verb::Search {
            self.last_search = None;
            let states = search::search(self.engine(module)?, question, &options, reporter)?;
            self.last_search = Some((module.clone(), states));
            return Ok(());
        }
        let in_part = verb == Verb::MatchPart;
        matching::report_matches(self.engine(module)?, question, in_part, options.count, reporter)
    }

    pub(super) fn show(
        &mut self,
        mut cursor: Cursor,
        line: usize,
        host: &mut dyn Host,
    ) -> Result<()> {
        if !cursor.eat("path") {
            let feature = format!("a command (`show {}`)", cursor.peek().text);
            return Err(Error::unsupported(cursor.peek().span(), &feature));
        }
        let labels_only = cursor.eat("labels");
        let state = cursor.number().ok_or(cursor.expected("the number of a state"))?;
        cursor.finish()?;
        let (module, states) =
            self.last_search.take().ok_or(Error::new("no search comes before it"))?;
        let reporter = &mut Reporter { module: &module, host };
        let shown = self.engine(&module).and_then(|engine| {
            reporter.report(Event::Command { name: "show path", module: module.name(), line })?;
            search::show_path(engine, &states, state, labels_only, reporter)
        });
        self.last_search = Some((module, states));
        shown
    }

    pub(super) fn select(&mut self, mut cursor: Cursor) -> Result<()> {
        self.current = Some(self.find(cursor.word("the name of a module")?)?);
        cursor.finish()
    }

    pub(super) fn set(&mut self, cursor: Cursor) -> Result<()> {
        let words: Vec<_> = cursor.rest.iter().map(|token| token.text).collect();
        match words[..] {
            ["include" | "protect" | "extend", name, state @ ("on" | "off")] => {
                self.implied.retain(|module| module.name() != name);
                let module = self.find(cursor.rest[1])?;
                self.implied.extend((state == "on").then_some(module));
            }
            // These only change remarks that are never printed here, or ask for what is so anyway.
            ["show", "timing" | "stats" | "advisories" | "command" | "breakdown", "on" | "off"]
            | ["show", "gc", "on" | "off"]
            | ["verbose" | "trace" | "profile" | "break", "off"]
            | ["print", "attribute" | "color" | "graph" | "conceal", "off"]
            | ["print", "with", "parentheses" | "parens", "off"]
            | ["print", "mixfix" | "flat" | "flattened" | "format" | "number", "on"] => {}
            _ => {
                let setting = format!("a setting (`set {}`)", words.join(" "));
                return Err(Error::unsupported(cursor.peek().span(), &setting));
            }
        }
        Ok(())
    }

    /// A module is compiled when a command first needs it.
    fn engine(&mut self, module: &Arc<Module>) -> Result<&mut Engine> {
        let known = self.engines.iter().position(|(own, _)| Arc::ptr_eq(own, module));
        let index = known.unwrap_or(self.engines.len());
        if known.is_none() {
            let load = if self.is_plain { Engine::plain } else { Engine::new };
            self.engines.push((module.clone(), load(module.system())?));
        }
        let engine = &mut self.engines[index].1;
        engine.set_limits(self.limits);
        engine.set_monitor(self.monitor.clone());
        Ok(engine)
    }
}
