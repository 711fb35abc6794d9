use crate::{Engine, Error, Term};
use std::borrow::Cow;

/// A term as compact bytes, which mean the same to every engine for the same system.
///
/// Equal terms have equal bytes. They are for passing states between threads and between processes
/// of one build; they are not a file format, and another release may read them differently.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State<'a>(Cow<'a, [u8]>);

impl<'a> State<'a> {
    /// The state whose [`as_bytes`](Self::as_bytes) gave these bytes.
    pub fn from_bytes(bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        State(bytes.into())
    }

    /// The bytes, to store or to send.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The same state, with bytes of its own.
    pub fn into_owned(self) -> State<'static> {
        State(self.0.into_owned().into())
    }
}

impl Engine {
    /// A term in the form that other engines for this system can read.
    pub fn encode(&mut self, term: &Term) -> Result<State<'static>, Error> {
        let (term, mut bytes) = (self.id(term)?, Vec::new());
        self.machine.store.encode(term, &mut bytes);
        self.machine.check_size().map(|()| State::from_bytes(bytes))
    }

    /// The term that a state stands for.
    ///
    /// # Panics
    /// May panic if the bytes did not come from an engine for the same system.
    pub fn decode(&mut self, state: &State) -> Result<Term, Error> {
        let term = self.machine.store.decode(state.as_bytes());
        self.keep(term)
    }
}
