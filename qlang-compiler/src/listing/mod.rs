//! The rules of a program, for people to read and for other tools to run.

mod latex;
#[cfg(feature = "maude")]
mod maude;
mod operators;
mod statements;
mod text;

use rewrite_core::Rule;

#[cfg(feature = "maude")]
pub use self::maude::Steps;
pub use self::statements::{ListedEquation, ListedPromise, ListedRule};
use crate::{Diagnostic, Program, SCHEMAS, Sources};

/// Some or all of the rules of a [`Program`], grouped by subquery. It prints as text.
///
/// No form of it mentions a line number, or numbers anything across items. So editing one item
/// changes no line of another that does not use it, and a listing makes a good snapshot.
#[derive(Clone, Debug)]
pub struct Listing<'a> {
    program: &'a Program<'a>,
    sources: &'a Sources,
    schemas: Option<Vec<&'static str>>,
}

impl Program<'_> {
    /// All the rules and equations, under the source text that they came from.
    pub fn listing<'a>(&'a self, sources: &'a Sources) -> Listing<'a> {
        Listing { program: self, sources, schemas: None }
    }
}

impl<'a> Listing<'a> {
    /// Keeps only the rules of these [`SCHEMAS`]. Text and LaTeX then show no equations.
    pub fn only(self, schemas: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, Diagnostic> {
        let known = |name: &str| {
            SCHEMAS.iter().copied().find(|&schema| schema == name).ok_or_else(|| {
                Diagnostic::without_span(format!("there is no schema `{name}`"))
                    .with_hint(format!("the schemas are {}", SCHEMAS.join(", ")))
            })
        };
        let schemas = schemas.into_iter().map(|name| known(name.as_ref()));
        Ok(Self { schemas: Some(schemas.collect::<Result<_, _>>()?), ..self })
    }

    /// The rules of each subquery in turn, and then those that all items share.
    pub fn rules(&self) -> Vec<ListedRule<'a>> {
        let mut rules: Vec<_> = self.program.rules().filter(|rule| self.shows(rule.rule)).collect();
        rules.sort_by_key(|rule| rule.item().is_none());
        rules
    }

    fn shows(&self, rule: &Rule) -> bool {
        self.schemas.as_ref().is_none_or(|schemas| schemas.contains(&rule.label.as_str()))
    }

    fn equations(&self) -> impl Iterator<Item = ListedEquation<'a>> {
        self.program.equations().filter(|_| self.schemas.is_none())
    }

    fn heading(&self, group: &[ListedRule]) -> String {
        match group[0].subquery() {
            Some(name) => format!("{name}: {}", self.sources.excerpt(group[0].span())),
            None => "Shared by all items".into(),
        }
    }
}

/// The rules of each subquery.
fn groups<'r, 'p>(rules: &'r [ListedRule<'p>]) -> impl Iterator<Item = &'r [ListedRule<'p>]> {
    rules.chunk_by(|a, b| a.origin.owner == b.origin.owner)
}
