//! The rewrite rules that a model is compiled to.

mod json;

use std::fmt;

use qlang_compiler::{Listing, NominalSort, Program, Sources};

use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::item::Item;
use crate::model::Model;
use crate::process::Mode;
use crate::search::SearchOptions;
use crate::stack::{Nested, on_large_stack};

/// The rewrite rules that evaluate an item or run a process: all that the engine is given.
///
/// No form of them mentions a line number unless asked to, so they make good snapshots.
#[must_use]
pub struct Rules {
    model: Model,
    program: Nested<Program<'static>>,
    /// For a search up to renaming, what may be renamed.
    symmetry: Option<Vec<NominalSort>>,
    /// The schemas to show. If there are none, all are shown.
    schemas: Vec<String>,
}

impl Model {
    /// The rules of all the actions, with the rules `new` and `fail` that start them.
    pub fn rules(&self) -> Result<Rules, Error> {
        Rules::new(self, || Mode::Exact.run_program(self, &[]))
    }

    /// The same without `fail`, so that an action that fails leads nowhere.
    pub fn rules_without_fail(&self) -> Result<Rules, Error> {
        Rules::new(self, || Mode::Exact.search_program(self, &[]))
    }

    /// The rules that a search with these options runs, with what it may rename.
    pub fn search_rules(&self, options: &SearchOptions) -> Result<Rules, Error> {
        on_large_stack(|| {
            let mut rules = Rules::new(self, || options.program(self, &[]))?;
            rules.symmetry = (!options.no_symmetry).then(|| rules.program.nominal_sorts());
            Ok(rules)
        })
    }
}

impl Item {
    /// The rules that evaluate it.
    pub fn rules(&self) -> Result<Rules, Error> {
        Rules::new(self.model(), || self.program())
    }
}

impl Rules {
    /// The same rules as the option `plain` runs them: without the promises that let the engine
    /// take shortcuts.
    pub fn without_promises(self) -> Result<Self, Error> {
        let program = self.program;
        let program = on_large_stack(|| {
            Ok::<_, Error>(Nested::new(program.into_inner().without_promises()))
        })?;
        Ok(Self { program, ..self })
    }

    /// Shows only the rules of these schemas, such as `from-unf`. With no names, it still shows all.
    pub fn only(mut self, schemas: impl IntoIterator<Item: Into<String>>) -> Result<Self, Error> {
        self.schemas.extend(schemas.into_iter().map(Into::into));
        self.show(|_, _| ()).map(|()| self)
    }

    /// Whether there are no rules at all, as for the process of a model without actions.
    pub fn is_empty(&self) -> bool {
        self.program.system().rules().is_empty()
    }

    /// The rules and equations as text, under the source that they came from.
    pub fn to_text(&self) -> Result<String, Error> {
        let symmetry = self.symmetry.as_deref().filter(|_| self.schemas.is_empty());
        self.show(|listing, sources| {
            format!("{listing}{}", symmetry_text(symmetry.unwrap_or_default(), sources))
        })
    }

    /// The document of `qlang rules --json`.
    pub fn to_json(&self) -> Result<serde_json::Value, Error> {
        self.document(false)
    }

    /// The same, and each rule has its place in the file.
    pub fn to_json_with_spans(&self) -> Result<serde_json::Value, Error> {
        self.document(true)
    }

    /// A whole LaTeX document, in the notation of the paper.
    pub fn to_latex(&self) -> Result<String, Error> {
        self.show(|listing, _| listing.to_latex())
    }

    /// A Maude module, in which the constant `init` is the first term.
    #[cfg(feature = "maude")]
    pub fn to_maude(&self) -> Result<String, Error> {
        self.module(qlang_compiler::Steps::Rules)
    }

    /// The same, but the steps that leave no choice are equations, for which Maude's search stores
    /// no states.
    #[cfg(feature = "maude")]
    pub fn to_maude_with_equations(&self) -> Result<String, Error> {
        self.module(qlang_compiler::Steps::Equations)
    }

    fn document(&self, spans: bool) -> Result<serde_json::Value, Error> {
        self.show(|listing, sources| {
            json::document(&self.program, listing, self.symmetry.as_deref(), spans, sources)
        })
    }

    #[cfg(feature = "maude")]
    fn module(&self, steps: qlang_compiler::Steps) -> Result<String, Error> {
        let module = self.show(|listing, _| listing.to_maude(steps))?;
        module.map_err(|error| self.model.compiler_error(error))
    }

    fn new(
        model: &Model,
        compile: impl FnOnce() -> Result<Program<'static>, Error> + Send,
    ) -> Result<Self, Error> {
        let program = Nested::new(on_large_stack(compile)?);
        Ok(Self { model: model.clone(), program, symmetry: None, schemas: Vec::new() })
    }

    fn show<T: Send>(&self, show: impl FnOnce(&Listing, &Sources) -> T + Send) -> Result<T, Error> {
        on_large_stack(|| {
            let sources = self.model.sources();
            let mut listing = self.program.listing(&sources);
            if !self.schemas.is_empty() {
                let unknown = |error| Error::Usage { diagnostic: Diagnostic::new(error, &sources) };
                listing = listing.only(&self.schemas).map_err(unknown)?;
            }
            Ok(show(&listing, &sources))
        })
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rules").field("model", &self.model).finish_non_exhaustive()
    }
}

/// What the engine is told that it may rename.
fn symmetry_text(sorts: &[NominalSort], sources: &Sources) -> String {
    let line = |sort: &NominalSort| match (sort.picked_by, sort.named.join(", ")) {
        (Some(equation), _) => {
            format!("do not rename {}, because of {}\n", sort.name, sources.excerpt(equation))
        }
        (None, named) if named.is_empty() => format!("rename {}\n", sort.name),
        (None, named) => format!("rename {}, except {named}\n", sort.name),
    };
    let lines: String = sorts.iter().map(line).collect();
    match sorts.iter().any(|sort| sort.picked_by.is_none()) {
        true => format!("\n// Symmetry\n{lines}ignore the counters\n"),
        false if sorts.is_empty() => lines,
        false => format!("\n// Symmetry\n{lines}"),
    }
}
