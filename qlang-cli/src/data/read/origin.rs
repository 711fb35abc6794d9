//! A file that is being read, and which of its tables go to which facts.

use std::fmt::Display;

use encoding_rs::Encoding;

use super::consumer::Consumer;
use crate::data::names::loosely;
use crate::data::{Input, for_shell, text};
use crate::problem::Problem;

pub struct Origin<'a> {
    pub name: String,
    pub(super) input: &'a Input,
    pub(super) in_folder: bool,
    /// The code page that its text was guessed to be in, if it is not Unicode.
    pub(super) guessed_code_page: Option<&'static Encoding>,
}

/// Positions in a list of tables, each with the fact that is read from it.
pub type Chosen = Vec<(usize, String)>;

impl<'a> Origin<'a> {
    pub fn new(input: &'a Input) -> Self {
        let name =
            if input.is_stdin() { "<stdin>".into() } else { input.path.display().to_string() };
        Self { name, input, in_folder: false, guessed_code_page: None }
    }

    pub fn cannot_read(&self, cause: impl Display) -> Problem {
        text::cannot_read(&self.name, cause).into()
    }

    #[cfg(not(all(feature = "sqlite", feature = "workbooks")))]
    pub fn needs_feature(&self, feature: &str) -> Problem {
        let (cause, hint) = crate::data::form::needs_feature(feature);
        text::cannot_read(&self.name, cause).with_hint(hint).into()
    }

    pub(super) fn stem(&self) -> String {
        self.input.path.file_stem().unwrap_or_default().to_string_lossy().into()
    }

    /// The fact that the user named for this file, as in `Order=export.csv`.
    pub(super) fn given_fact(&self, consumer: &dyn Consumer) -> Result<Option<String>, Problem> {
        let Some(given) = &self.input.fact else { return Ok(None) };
        let unknown = |hint| Problem::new(format!("there is no fact `{given}`"), hint);
        consumer.fact_for(given).map(Some).map_err(unknown)
    }

    /// The fact of a file that is one table, or of the part of it that was picked.
    pub(super) fn only_fact(&self, consumer: &mut dyn Consumer) -> Result<Option<String>, Problem> {
        let named = |name: &String| consumer.fact_for(name).ok();
        let own = || self.input.part.iter().chain([&self.stem()]).find_map(named);
        if let Some(fact) = self.given_fact(consumer)?.or_else(own) {
            return Ok(Some(fact));
        }
        let slip = consumer.fact_for(&self.stem()).err().unwrap_or_default();
        let example = self.example("Fact", self.input.part.as_deref(), consumer);
        let hint = format!("{slip} Name it so, or write `{example}`");
        self.refuse(format!("{} is not named after a fact", self.name), hint, consumer)?;
        Ok(None)
    }

    /// Which of the file's sheets or tables to read.
    #[cfg(any(feature = "sqlite", feature = "workbooks"))]
    pub(super) fn choose(
        &self,
        names: &[String],
        noun: &str,
        consumer: &mut dyn Consumer,
    ) -> Result<Chosen, Problem> {
        if let Some(part) = &self.input.part {
            let alike = || only(names, |name| loosely(name) == loosely(part));
            let at = only(names, |name| name == part).or_else(alike);
            let at = at.ok_or_else(|| self.lacks(part, names, noun))?;
            return Ok(self.only_fact(consumer)?.map(|fact| (at, fact)).into_iter().collect());
        }
        let mut chosen = self.named_after_facts(names, consumer)?;
        if let [only] = names
            && (chosen.is_empty() || (only == "Sheet1" && self.input.fact.is_none()))
            && let Some(fact) = self.own_fact(consumer)?
        {
            chosen = vec![(0, fact)];
        }
        if chosen.is_empty() && !names.is_empty() {
            self.refuse_all(names, noun, consumer)?;
        }
        Ok(chosen)
    }

    /// The fact that is given for the file, or else the one that it is named after.
    pub(super) fn own_fact(&self, consumer: &dyn Consumer) -> Result<Option<String>, Problem> {
        Ok(self.given_fact(consumer)?.or_else(|| consumer.fact_for(&self.stem()).ok()))
    }

    /// The tables that are named after a fact: after the given one, if there is one. With the
    /// tables `order` and `Order`, only the second is read as the fact `Order`.
    pub(super) fn named_after_facts(
        &self,
        names: &[String],
        consumer: &dyn Consumer,
    ) -> Result<Chosen, Problem> {
        let given = self.given_fact(consumer)?;
        let fact_of = |name: &String| match (&given, consumer.model()) {
            (Some(fact), None) => (loosely(fact) == loosely(name)).then(|| fact.clone()),
            _ => consumer
                .fact_for(name)
                .ok()
                .filter(|it| given.as_ref().is_none_or(|fact| it == fact)),
        };
        let all = names.iter().enumerate().filter_map(|(at, name)| Some((at, fact_of(name)?)));
        Ok(all.filter(|(at, fact)| names[*at] == *fact || !names.contains(fact)).collect())
    }

    /// Warns of each table that was not `chosen`, since it may only be misnamed.
    pub(super) fn warn_of_unread(
        &self,
        names: &[String],
        chosen: &Chosen,
        noun: &str,
        consumer: &mut dyn Consumer,
    ) {
        if self.input.fact.is_some() || self.input.part.is_some() {
            return;
        }
        for at in (0..names.len()).filter(|at| chosen.iter().all(|(index, _)| index != at)) {
            let name = &names[at];
            let slip = consumer.fact_for(name).err().unwrap_or("another has its name.".into());
            let hint =
                format!("{slip} To read it, add `{}`", self.example("Fact", Some(name), consumer));
            consumer
                .warnings()
                .add(format!("{}: the {noun} `{name}` is not read", self.name), hint);
        }
    }

    /// Says that none of these tables, of which there is at least one, has a fact.
    pub(super) fn refuse_all(
        &self,
        names: &[String],
        noun: &str,
        consumer: &mut dyn Consumer,
    ) -> Result<(), Problem> {
        let (file, all) = (&self.name, names.join(", "));
        let own = self.own_fact(consumer)?;
        let example = self.example(own.as_deref().unwrap_or("Fact"), Some(&names[0]), consumer);
        if let Some(given) = &self.input.fact {
            let hint = format!("it has {all}. Pick one, as in `{example}`");
            return Err(Problem::new(format!("{file} has no {noun} `{given}`"), hint));
        }
        let slip = consumer.fact_for(&names[0]).err().unwrap_or_default();
        let message = format!("no {noun} of {file} is named after a fact: {all}");
        self.refuse(message, format!("{slip} Name it so, or pick one, as in `{example}`"), consumer)
    }

    pub(super) fn lacks(&self, part: &str, names: &[String], noun: &str) -> Problem {
        let hint = if names.is_empty() { "none".into() } else { names.join(", ") };
        Problem::new(format!("{} has no {noun} `{part}`", self.name), format!("it has {hint}"))
    }

    /// The arguments that would read a part of this file as a fact.
    pub(super) fn example(
        &self,
        fact: &str,
        part: Option<&str>,
        consumer: &dyn Consumer,
    ) -> String {
        let (fact, part) = (Some(fact.into()), part.map(String::from));
        let input = for_shell(&Input { fact, part, path: self.input.path.clone() }.to_string());
        if consumer.model().is_some() { format!("--db {input}") } else { input }
    }

    /// An error for a file that fits no fact, or just a warning if it is one of the files in a
    /// folder.
    fn refuse(
        &self,
        message: String,
        hint: String,
        consumer: &mut dyn Consumer,
    ) -> Result<(), Problem> {
        if !self.in_folder {
            return Err(Problem::new(message, hint));
        }
        consumer.warnings().add(message + ", so it is not read", hint);
        Ok(())
    }
}

#[cfg(any(feature = "sqlite", feature = "workbooks"))]
fn only(names: &[String], test: impl Fn(&str) -> bool) -> Option<usize> {
    let mut found = (0..names.len()).filter(|&at| test(&names[at]));
    found.next().filter(|_| found.next().is_none())
}
