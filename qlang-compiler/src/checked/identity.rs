//! A value that tells apart things which may be equal in every other way.

use std::sync::atomic::{AtomicU64, Ordering};

/// Differs from every other one that this process has made. A clone keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity(u64);

impl Identity {
    pub fn new() -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self(MADE.fetch_add(1, Ordering::Relaxed))
    }
}
