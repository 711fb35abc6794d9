//! Room for the compiler, which recurses on the nesting of a model.

use std::cell::Cell;
use std::io;
use std::ops::{Deref, DerefMut};

use qlang_compiler::limits::STACK_BYTES;

thread_local! {
    /// Whether this thread was started by [`with_stack`].
    static HAS_OWN_STACK: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on a new thread with a stack of this size, on which the library then stays.
///
/// You seldom need this. By itself, each call of the library moves to a thread with 512 MiB of
/// stack, which is enough for the deepest model, and of which only the part in use takes memory.
/// Use it where that much address space cannot be had, as under `ulimit -v`, or to save starting a
/// thread for each of many short calls. A model that is too deep for the stack ends the process.
///
/// # Errors
/// If the thread cannot be started.
pub fn with_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, || {
            HAS_OWN_STACK.set(true);
            work()
        })?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Why no thread with a large stack could be started.
pub struct NoStack(pub io::Error);

/// Runs `work` where there is stack for any model. Every use of the compiler goes through this.
pub fn on_large_stack<T: Send, E: From<NoStack> + Send>(
    work: impl FnOnce() -> Result<T, E> + Send,
) -> Result<T, E> {
    if HAS_OWN_STACK.get() { work() } else { with_stack(STACK_BYTES, work).map_err(NoStack)? }
}

/// Holds a part of a model, and drops it on a large stack, since that recurses too.
pub struct Nested<T: Send>(Option<T>);

impl<T: Send> Nested<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }

    pub fn into_inner(mut self) -> T {
        self.0.take().expect("only dropping takes the value")
    }
}

impl<T: Send> Deref for Nested<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only dropping takes the value")
    }
}

impl<T: Send> DerefMut for Nested<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("only dropping takes the value")
    }
}

impl<T: Send> Drop for Nested<T> {
    fn drop(&mut self) {
        if self.0.is_some() && !HAS_OWN_STACK.get() {
            _ = with_stack(STACK_BYTES, || self.0 = None);
            // If no thread could be started, a leak is better than an overflow.
            std::mem::forget(self.0.take());
        }
    }
}
