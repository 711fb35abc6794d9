//! Files and texts → models and databases.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use qlang_compiler::Sources;

use crate::data::{self, Data, Dialect, Import, Warnings};
use crate::database::Database;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::facts::State;
use crate::imports::ModelFiles;
use crate::model::Model;
use crate::problem::Problem;
use crate::stack::on_large_stack;

/// How [`Model::load_with`] reads a model.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct LoadOptions {
    encoding: Option<&'static Encoding>,
    settings: Vec<String>,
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

    /// Gives each of these `const`s another value, as `--set` does. A setting reads `N=5`.
    pub fn set(mut self, settings: impl IntoIterator<Item: Into<String>>) -> Self {
        self.settings.extend(settings.into_iter().map(Into::into));
        self
    }
}

impl Model {
    /// Reads and checks a `.qlang` file, with the files that it imports.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &LoadOptions::new())
    }

    /// [`load`](Self::load), with options.
    pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        on_large_stack(|| {
            let mut files = ModelFiles::default();
            let added = files.add(path, None, options.encoding);
            let ModelFiles { mut sources, warnings, read, .. } = files;
            let (paths, texts): (_, Vec<_>) = read.into_iter().unzip();
            let settings =
                options.settings.iter().map(|it| sources.add("--set", it.clone()).span());
            let settings: Vec<_> = settings.collect();
            let checked = added.map_err(|error| vec![error]).and_then(|()| {
                let source = |&span| sources.iter().find(|source| source.span() == span);
                let [texts, settings] =
                    [&texts, &settings].map(|all| Vec::from_iter(all.iter().filter_map(source)));
                qlang_compiler::Model::check_files(&texts, &settings)
            });
            finish(checked, sources, paths, warnings.into_diagnostics())
        })
    }

    /// Checks the text of a model, which cannot import. Messages call it by `name`.
    pub fn parse(name: &str, text: impl Into<String>) -> Result<Self, Error> {
        let text = text.into();
        on_large_stack(|| {
            let mut sources = Sources::default();
            let checked = qlang_compiler::Model::check(sources.add(name, text));
            finish(checked, sources, Vec::new(), Vec::new())
        })
    }

    /// Reads files as a database for this model, as `--db` does. No files make an empty database.
    /// No `setup` runs on it.
    pub fn read(&self, data: &Data) -> Result<Database, Error> {
        let (database, ()) = self.import(data.dialect, |import| data.read(import))?;
        Ok(database)
    }

    /// The model's database together with the facts in these files, as `--with` has it. A `setup`
    /// that was to run on the one runs on both.
    pub fn read_more(&self, data: &Data) -> Result<Database, Error> {
        let (database, ()) = self.fill(true, data.dialect, |import| data.read(import))?;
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
        self.fill(false, dialect, read)
    }

    fn fill<T: Send>(
        &self,
        keeps_database: bool,
        dialect: Dialect,
        read: impl FnOnce(&mut Import) -> Result<T, Problem> + Send,
    ) -> Result<(Database, T), Error> {
        on_large_stack(|| {
            let mut sources =
                if keeps_database { self.sources() } else { self.own_sources().clone() };
            let (mut checked, mut warnings) = (self.checked().clone(), Warnings::default());
            let open = if keeps_database { Import::adding } else { Import::replacing };
            let mut import = open(&mut checked, &mut sources, dialect, &mut warnings);
            let result = read(&mut import).and_then(|value| import.finish().map(|()| value));
            let warnings = warnings.into_diagnostics();
            match result {
                Ok(value) => Ok((Database::of(&checked, self.columns(), sources, warnings), value)),
                Err(problem) => Err(Error::data(problem, &sources).after(warnings)),
            }
        })
    }
}

fn finish(
    checked: Result<qlang_compiler::Model, Vec<qlang_compiler::Diagnostic>>,
    sources: Sources,
    files: Vec<PathBuf>,
    mut warnings: Vec<Diagnostic>,
) -> Result<Model, Error> {
    match checked {
        Ok(checked) => {
            warnings.extend(Diagnostic::all(checked.warnings(), &sources));
            Ok(Model::new(checked, sources, files, warnings))
        }
        Err(errors) => Err(Error::model(errors, &sources).after(warnings)),
    }
}
