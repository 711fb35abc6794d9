//! The terms that callers hold, which collection must keep.

use super::{Id, Store};
use std::cell::RefCell;
use std::sync::Arc;

/// A canonical term that stays alive for as long as a caller holds this or a clone.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub id: Id,
    hold: Arc<Hold>,
}

/// Its count of references says whether a root still exists.
#[derive(Debug)]
struct Hold {
    /// Only its address matters: it tells stores apart without a global counter.
    owner: Arc<()>,
}

pub(super) struct Roots {
    /// The hold of all terms that are just an id, and so need no keeping.
    immediate: Arc<Hold>,
    held: RefCell<Vec<Root>>,
}

impl Root {
    pub fn same_store(&self, other: &Root) -> bool {
        Arc::ptr_eq(&self.hold.owner, &other.hold.owner)
    }
}

impl Default for Roots {
    fn default() -> Roots {
        Roots { immediate: Arc::new(Hold { owner: Arc::new(()) }), held: RefCell::default() }
    }
}

/// A copy of a store is another store: the two will give the same new id to different terms.
impl Clone for Roots {
    fn clone(&self) -> Roots {
        Roots::default()
    }
}

impl Roots {
    /// The terms that are still held outside.
    pub fn live(&mut self) -> impl Iterator<Item = Id> {
        forget_dropped(self.held.get_mut());
        self.held.get_mut().iter().map(|root| root.id)
    }
}

impl Store {
    /// Keeps a canonical term for as long as the result is held.
    pub fn root(&self, id: Id) -> Root {
        if !id.is_shared() {
            return Root { id, hold: self.roots.immediate.clone() };
        }
        let mut held = self.roots.held.borrow_mut();
        // Most handles are brief, and a hold that is free again costs no allocation.
        if let Some(free) = held.iter_mut().rev().take(8).find(|root| is_dropped(root)) {
            free.id = id;
            return free.clone();
        }
        if held.len() == held.capacity() {
            forget_dropped(&mut held);
            let room = held.len().max(64);
            held.reserve(room);
        }
        let root = Root { id, hold: Arc::new(Hold { owner: self.roots.immediate.owner.clone() }) };
        held.push(root.clone());
        root
    }

    pub fn owns(&self, root: &Root) -> bool {
        Arc::ptr_eq(&self.roots.immediate.owner, &root.hold.owner)
    }
}

fn is_dropped(root: &Root) -> bool {
    Arc::strong_count(&root.hold) == 1
}

fn forget_dropped(held: &mut Vec<Root>) {
    held.retain(|root| !is_dropped(root));
}
