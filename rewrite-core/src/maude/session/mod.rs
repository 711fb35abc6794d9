//! Runs files: modules, and the commands between them.

mod command;
mod event;
mod execute;
mod matching;
mod report;
mod search;

pub use event::{Binding, Event, Portion};

use super::error::Sources;
use super::lexer::{Lexer, Token};
use super::module::Origin;
use super::sentence::{Ending, Sentence};
use super::{Error, Module, Result, library};
use crate::{Engine, Limits, Monitor, Visited};
use command::Verb;
use hashbrown::HashMap;
use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

/// A file that loads itself must come to an end.
const DEEPEST_LOAD: usize = 64;

/// The modules that have been read so far, and what the commands on them have left behind.
///
/// ```
/// let mut output = String::new();
/// rewrite_core::maude::Session::new().run("sum", "red in NAT : 1 + 2 .", &mut output)?;
/// assert_eq!(output, "result NzNat: 3\n");
/// # Ok::<(), rewrite_core::maude::Error>(())
/// ```
pub struct Session {
    sources: Sources,
    modules: HashMap<String, Arc<Module>>,
    /// What every module imports without saying so.
    implied: Vec<Arc<Module>>,
    current: Option<Arc<Module>>,
    engines: Vec<(Arc<Module>, Engine)>,
    last_search: Option<(Arc<Module>, Visited)>,
    limits: Limits,
    monitor: Monitor,
    is_plain: bool,
}

/// The input and output of a [`Session`]. A `String` is a host that collects the printed output.
pub trait Host {
    /// Takes what a command has found. An error ends the run.
    fn report(&mut self, event: Event<'_>) -> io::Result<()>;

    /// The name and the text of the file that `load path` means in the text named `from`. By
    /// default there are no files.
    fn load(&mut self, path: &str, from: &str) -> io::Result<(String, String)> {
        _ = (path, from);
        Err(io::Error::new(io::ErrorKind::Unsupported, "there are no files to load from"))
    }
}

impl Host for String {
    fn report(&mut self, event: Event<'_>) -> io::Result<()> {
        std::fmt::Write::write_fmt(self, format_args!("{event}")).map_err(io::Error::other)
    }
}

impl Session {
    /// A session that has only the predefined modules, and the default [`Limits`].
    pub fn new() -> Session {
        Session {
            sources: Sources::default(),
            modules: HashMap::new(),
            implied: library::module(Token { text: "BOOL", start: 0 }).into_iter().collect(),
            current: None,
            engines: Vec::new(),
            last_search: None,
            limits: Limits::default(),
            monitor: Monitor::default(),
            is_plain: false,
        }
    }

    /// Changes the limits of each later command.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Makes later commands report to, and obey, this monitor.
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.monitor = monitor;
    }

    /// Says whether later commands run on a [plain](Engine::plain) engine.
    pub fn set_plain(&mut self, is_plain: bool) {
        if std::mem::replace(&mut self.is_plain, is_plain) != is_plain {
            self.engines.clear();
        }
    }

    /// Reads the modules and runs the commands of a text, up to its end, `quit` or the first error.
    /// The name is for errors and for [`Host::load`].
    pub fn run(&mut self, name: &str, text: impl Into<String>, host: &mut dyn Host) -> Result<()> {
        self.run_text(name, text.into(), host, 0)
            .map(drop)
            .map_err(|error| self.sources.locate(error))
    }

    /// The module of this name: the last that was read, or else the predefined one.
    pub fn module(&self, name: &str) -> Option<Arc<Module>> {
        self.find(Token { text: name, start: 0 }).ok()
    }

    pub(super) fn read_modules(mut self, text: &str) -> Result<Arc<Module>> {
        let source = self.sources.add("the text", text.to_owned());
        let mut lexer = Lexer::new(&source.text, source.offset);
        let mut read = || {
            while let Some(keyword) = lexer.next()? {
                match keyword.text {
                    "fmod" | "mod" => self.define(keyword, &mut lexer)?,
                    word => {
                        let problem = format!("expected `fmod` or `mod`, found `{word}`");
                        return Err(Error::at(keyword.span(), problem));
                    }
                }
            }
            self.current.take().ok_or(Error::new("the text has no module"))
        };
        read().map_err(|error| self.sources.locate(error))
    }

    /// Breaks at `quit`.
    fn run_text(
        &mut self,
        name: &str,
        text: String,
        host: &mut dyn Host,
        depth: usize,
    ) -> Result<ControlFlow<()>> {
        let source = self.sources.add(name, text);
        let mut lexer = Lexer::new(&source.text, source.offset);
        while let Some(keyword) = lexer.next()? {
            if self.monitor.is_cancelled() {
                return Err(crate::Error::Cancelled.into());
            }
            match keyword.text {
                "fmod" | "mod" => self.define(keyword, &mut lexer)?,
                "quit" | "q" => return Ok(ControlFlow::Break(())),
                "eof" => break,
                "load" | "sload" | "in" => {
                    let path = lexer.rest_of_line().trim_end_matches(" .").trim_matches('"');
                    let loaded = match depth {
                        DEEPEST_LOAD => {
                            Err(io::Error::other("the files load each other in a circle"))
                        }
                        _ => host.load(path, name),
                    };
                    let (name, text) = loaded.map_err(|cause| {
                        Error::at(keyword.span(), format!("cannot load `{path}`: {cause}"))
                    })?;
                    if self.run_text(&name, text, host, depth + 1)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                _ => self.command(keyword, &mut lexer, host)?,
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn command<'a>(
        &mut self,
        keyword: Token<'a>,
        lexer: &mut Lexer<'a>,
        host: &mut dyn Host,
    ) -> Result<()> {
        let (verb, line) = (Verb::of(keyword.text), lexer.line());
        if verb.is_none() && !matches!(keyword.text, "show" | "select" | "set") {
            return Err(command::refuse(keyword));
        }
        let sentence = Sentence::read(keyword, lexer, Ending::Line)?;
        let done = match (verb, keyword.text) {
            (Some(verb), _) => self.execute(verb, sentence.cursor(), line, host),
            (None, "show") => self.show(sentence.cursor(), line, host),
            (None, "select") => self.select(sentence.cursor()),
            (None, _) => self.set(sentence.cursor()),
        };
        done.map_err(|error| error.or_at(sentence.span()))
    }

    fn define<'a>(&mut self, keyword: Token<'a>, lexer: &mut Lexer<'a>) -> Result<()> {
        let _span = tracing::info_span!("read module").entered();
        let (implied, find) = (self.implied.clone(), |name: Token| self.find(name));
        let module = Arc::new(Module::read(keyword, lexer, Origin::Program, implied, &find)?);
        if let Some(old) = self.modules.insert(module.name().to_owned(), module.clone()) {
            self.engines.retain(|(own, _)| !Arc::ptr_eq(own, &old));
        }
        self.current = Some(module);
        Ok(())
    }

    fn find(&self, name: Token) -> Result<Arc<Module>> {
        self.modules.get(name.text).cloned().map_or_else(|| library::module(name), Ok)
    }
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}

impl Module {
    /// The last module in a text, which can import the earlier ones. Commands are an error here:
    /// they need a [`Session`].
    pub fn parse(text: &str) -> Result<Arc<Module>, Error> {
        Session::new().read_modules(text)
    }
}
