//! Ending the process from a place where no error can be returned, and nothing allocated.

use std::cell::Cell;
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use same_file::Handle;

use crate::status::Status;

/// What the process says if it must end for lack of memory.
pub struct LastWords {
    pub message: String,
    /// The JSON for standard output, if that was asked for.
    pub document: Option<String>,
}

/// The words, and handles of our own for standard error and standard output. Another thread may
/// hold the locks of `std::io::stderr` and `stdout` when memory runs out.
static PREPARED: OnceLock<(LastWords, [Option<Handle>; 2])> = OnceLock::new();
static HAS_DOCUMENT: AtomicBool = AtomicBool::new(false);

pub fn prepare(words: LastWords) {
    PREPARED.get_or_init(|| (words, [Handle::stderr().ok(), Handle::stdout().ok()]));
}

/// Says that the command prints its own JSON document, so that no second one may follow.
pub fn note_document() {
    HAS_DOCUMENT.store(true, Relaxed);
}

#[cold]
pub fn out_of_memory() -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    thread_local!(static IS_SPEAKER: Cell<bool> = const { Cell::new(false) });
    if !IS_ENDING.swap(true, Relaxed) {
        IS_SPEAKER.set(true);
        speak();
    }
    while !IS_SPEAKER.get() {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    // SAFETY: `_exit` takes no pointer, and unlike `exit` may be called from a signal handler.
    unsafe { libc::_exit(Status::Undecided as i32) }
}

fn speak() {
    let Some((words, streams)) = PREPARED.get() else {
        _ = std::io::stderr().write_all(b"error: there is too little memory to start\n");
        return;
    };
    let document = words.document.as_ref().filter(|_| !HAS_DOCUMENT.load(Relaxed));
    for (text, stream) in [Some(&words.message), document].into_iter().zip(streams) {
        if let (Some(text), Some(stream)) = (text, stream) {
            _ = stream.as_file().write_all(text.as_bytes());
        }
    }
    qlang::internal::discard_drafts();
}

/// Treats an overflow of this thread's stack, which has just started and has `size` bytes, as a
/// lack of memory. Only a stack that the budget has cut can be too small for a model.
#[cfg(unix)]
pub fn when_stack_runs_out(size: usize) {
    /// A fault within this many bytes of the estimated end of the stack is taken for an overflow.
    /// It is more than any frame, and more than the thread has used so far.
    const NEAR: usize = 1 << 20;
    static END: OnceLock<usize> = OnceLock::new();

    extern "C" fn on_fault(signal: i32, fault: *mut libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: with `SA_SIGINFO`, the kernel passes a valid description of the fault.
        let address = unsafe { (*fault).si_addr() }.addr();
        if END.get().is_some_and(|end| end.abs_diff(address) < NEAR) {
            out_of_memory();
        }
        // SAFETY: the default action needs no handler. The fault then happens again, and is fatal.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }

    END.get_or_init(|| (&raw const size).addr().saturating_sub(size));
    // SAFETY: all zeros is a valid `sigaction`, and the handler has the type that its flags say. It
    // runs on the spare stack that Rust gives each thread for its own handler.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_fault as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        for signal in [libc::SIGSEGV, libc::SIGBUS] {
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}
