//! Files and texts → models and databases.

use std::path::Path;

use encoding_rs::Encoding;
use qlang_compiler::Sources;

use crate::data::{self, Data, Dialect, Import, Warnings, text};
use crate::database::Database;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::facts::State;
use crate::model::Model;
use crate::problem::Problem;
use crate::stack::on_large_stack;

/// How [`Model::load_with`] reads a model.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct LoadOptions {
    encoding: Option<&'static Encoding>,
}

impl LoadOptions {
    /// The options of [`Model::load`].
    pub fn new() -> Self {
        Self::default()
    }

    /// The code page of a file that is not Unicode. Without it one is detected, with a warning.
    pub fn encoding(mut self, encoding: impl Into<Option<&'static Encoding>>) -> Self {
        self.encoding = encoding.into();
        self
    }
}

impl Model {
    /// Reads and checks a `.qlang` file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &LoadOptions::new())
    }

    /// [`load`](Self::load), with options.
    pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, Error> {
        let (path, mut warnings) = (path.as_ref(), Warnings::default());
        let text = text::read_file(path, options.encoding, &mut warnings);
        let text = text.map_err(|error| Error::model(error, &Sources::default()))?;
        check(&path.display().to_string(), text, warnings.into_diagnostics())
    }

    /// Checks the text of a model. Messages call it by `name`.
    pub fn parse(name: &str, text: impl Into<String>) -> Result<Self, Error> {
        check(name, text.into(), Vec::new())
    }

    /// Reads files as a database for this model, as `--db` does. No files make an empty database.
    pub fn read(&self, data: &Data) -> Result<Database, Error> {
        let (database, ()) = self.import(data.dialect, |import| data.read(import))?;
        Ok(database)
    }

    /// Reads a text as a `.facts` file, such as `Seat, 2 * Wants("Ann")`. Messages call it by `name`.
    pub fn parse_database(&self, name: &str, text: impl Into<String>) -> Result<Database, Error> {
        let text = text.into();
        let (database, ()) =
            self.import(Dialect::default(), |import| import.add_facts(name, text))?;
        Ok(database)
    }

    /// The same model, starting from a state that it has reached.
    ///
    /// # Errors
    /// If the state is beyond the limits on input, or is another model's and does not fit this one.
    pub fn with_state(&self, state: &State) -> Result<Self, Error> {
        let text =
            data::facts_text(state).map_err(|error| Error::data(error, self.own_sources()))?;
        self.with_database(&self.parse_database("<database>", text)?)
    }

    /// The database that `read` fills, with whatever else that returns.
    pub(crate) fn import<T: Send>(
        &self,
        dialect: Dialect,
        read: impl FnOnce(&mut Import) -> Result<T, Problem> + Send,
    ) -> Result<(Database, T), Error> {
        on_large_stack(|| {
            let (mut checked, mut sources) = (self.checked().clone(), self.own_sources().clone());
            let mut warnings = Warnings::default();
            let mut import = Import::replacing(&mut checked, &mut sources, dialect, &mut warnings);
            let result = read(&mut import).and_then(|value| import.finish().map(|()| value));
            let warnings = warnings.into_diagnostics();
            match result {
                Ok(value) => Ok((Database::of(&checked, self.columns(), sources, warnings), value)),
                Err(problem) => Err(Error::data(problem, &sources).after(warnings)),
            }
        })
    }
}

fn check(name: &str, text: String, mut warnings: Vec<Diagnostic>) -> Result<Model, Error> {
    on_large_stack(|| {
        let mut sources = Sources::default();
        match qlang_compiler::Model::check(sources.add(name, text)) {
            Ok(checked) => {
                warnings.extend(Diagnostic::all(checked.warnings(), &sources));
                Ok(Model::new(checked, sources, warnings))
            }
            Err(errors) => Err(Error::model(errors, &sources).after(warnings)),
        }
    })
}
