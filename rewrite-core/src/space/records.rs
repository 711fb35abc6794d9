//! Numbered byte strings, in little more room than their bytes.

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

/// One vector for everything would be copied as it grows, and need room for both copies.
const PAGE_BYTES: usize = 1 << 20;

/// Byte strings, stored end to end.
#[derive(Default)]
pub(crate) struct Records {
    pages: Vec<Vec<u8>>,
    /// The page of each record, and where the record ends in it.
    ends: Vec<(u32, u32)>,
    content: usize,
}

/// Distinct byte strings. They are compared whole, never by their hashes alone.
#[derive(Default)]
pub(crate) struct RecordSet {
    records: Records,
    /// Each record's number, with its hash so that the table can grow without a look at it.
    table: HashTable<(u32, u32)>,
}

impl Records {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        let (page, end) = self.ends[index];
        let before = index.checked_sub(1).map(|before| self.ends[before]);
        let start = before.filter(|before| before.0 == page).map_or(0, |before| before.1);
        &self.pages[page as usize][start as usize..end as usize]
    }

    pub fn push(&mut self, record: &[u8]) {
        match self.pages.last() {
            None => self.pages.push(Vec::new()),
            Some(page) if !page.is_empty() && page.len() + record.len() > PAGE_BYTES => {
                self.pages.push(Vec::with_capacity(PAGE_BYTES.max(record.len())));
            }
            Some(_) => {}
        }
        let last = self.pages.len() - 1;
        self.pages[last].extend_from_slice(record);
        self.ends.push((last as u32, self.pages[last].len() as u32));
        self.content += record.len();
    }

    pub fn clear(&mut self) {
        self.pages.truncate(1);
        self.pages.iter_mut().for_each(Vec::clear);
        self.ends.clear();
        self.content = 0;
    }

    /// Keeps the first `len` records.
    pub fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        let Some(&(page, end)) = self.ends.last() else { return self.clear() };
        self.pages.truncate(page as usize + 1);
        self.pages[page as usize].truncate(end as usize);
        self.content = self.pages.iter().map(Vec::len).sum();
    }

    /// The memory in use, which depends on the records alone.
    pub fn bytes(&self) -> usize {
        self.content + size_of_val(&self.ends[..])
    }
}

impl RecordSet {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        self.records.get(index)
    }

    #[inline]
    pub fn find(&self, record: &[u8]) -> Option<usize> {
        let hash = hash(record);
        let is_same =
            |&(index, own): &(u32, u32)| own == hash && self.get(index as usize) == record;
        self.table.find(widen(hash), is_same).map(|&(index, _)| index as usize)
    }

    /// Adds a record that is not in the set, and returns its number.
    pub fn push(&mut self, record: &[u8]) -> usize {
        let (index, hash) = (self.len(), hash(record));
        self.table.insert_unique(widen(hash), (index as u32, hash), |&(_, hash)| widen(hash));
        self.records.push(record);
        index
    }

    pub fn clear(&mut self) {
        self.records.clear();
        self.table.clear();
    }

    /// Keeps the first `len` records.
    pub fn truncate(&mut self, len: usize) {
        if len < self.len() {
            self.records.truncate(len);
            self.table.retain(|&mut (index, _)| (index as usize) < len);
        }
    }

    pub fn bytes(&self) -> usize {
        self.records.bytes() + self.table.allocation_size()
    }
}

#[inline]
fn hash(record: &[u8]) -> u32 {
    (FixedState::default().hash_one(record) >> 32) as u32
}

/// Spreads a hash over 64 bits, since hashbrown takes the bucket from the low bits and a tag from
/// the high ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
