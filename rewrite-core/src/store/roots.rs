//! The terms that callers hold, which collection must keep.

use super::{Id, Store};
use std::cell::RefCell;
use std::sync::Arc;

/// A canonical term that stays alive for as long as a caller holds this.
#[derive(Debug)]
pub(crate) struct Root {
    pub id: Id,
    owner: Arc<Owner>,
}

/// Only its address matters: it tells stores apart without a global counter.
#[derive(Debug, Default)]
struct Owner;

#[derive(Default)]
pub(super) struct Roots {
    owner: Arc<Owner>,
    held: RefCell<Vec<Arc<Root>>>,
}

impl Root {
    pub fn same_store(&self, other: &Root) -> bool {
        Arc::ptr_eq(&self.owner, &other.owner)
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
    pub fn root(&self, id: Id) -> Arc<Root> {
        let root = Arc::new(Root { id, owner: self.roots.owner.clone() });
        if id.is_shared() {
            let mut held = self.roots.held.borrow_mut();
            if held.len() == held.capacity() {
                forget_dropped(&mut held);
                let room = held.len().max(64);
                held.reserve(room);
            }
            held.push(root.clone());
        }
        root
    }

    pub fn owns(&self, root: &Root) -> bool {
        Arc::ptr_eq(&self.roots.owner, &root.owner)
    }
}

fn forget_dropped(held: &mut Vec<Arc<Root>>) {
    held.retain(|root| Arc::strong_count(root) > 1);
}
