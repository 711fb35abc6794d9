use crate::machine::{End, Exploration, Until};
use crate::store::Id;
use crate::{Engine, Error};

/// The ends of all paths from a term, found as they are asked for.
pub(crate) struct PathEnds<'a> {
    /// Free for other work between two ends.
    pub engine: &'a mut Engine,
    exploration: Exploration,
}

impl<'a> PathEnds<'a> {
    pub fn new(engine: &'a mut Engine, start: Id, until: Until) -> Self {
        PathEnds { exploration: engine.machine.start_exploration(start, until), engine }
    }

    /// The end's term is valid until the engine next does any work.
    #[inline]
    pub fn next(&mut self) -> Result<Option<End>, Error> {
        self.engine.machine.next_end(&mut self.engine.bytecode, &mut self.exploration)
    }
}

impl Drop for PathEnds<'_> {
    fn drop(&mut self) {
        self.engine.machine.end_exploration(&self.exploration);
    }
}
