//! Merged cells. A sheet stores their value once, in the top left cell.

use std::collections::BTreeMap;

use calamine::Dimensions;

use crate::data::row::{Kind, Remark, Row};

pub struct Merges {
    /// The regions that are still to come, the first one last.
    ahead: Vec<Dimensions>,
    /// For each column in which a region has started, its last row and its value.
    open: BTreeMap<usize, (u32, Kind, String)>,
}

impl Merges {
    pub fn new(mut regions: Vec<Dimensions>) -> Self {
        regions.sort_by_key(|region| std::cmp::Reverse(region.start));
        Self { ahead: regions, open: BTreeMap::new() }
    }

    /// Fills a row's cells that are merged with cells above, with the value of those. A row that is
    /// otherwise blank stays so: its merged cells only make the row above taller.
    pub fn apply(&mut self, line: u32, row: &mut Row) {
        self.open.retain(|_, (last, ..)| *last >= line);
        if !self.open.is_empty() && !row.is_blank() {
            self.fill(row);
        }
        while let Some(Dimensions { start, end }) = self.ahead.pop_if(|it| it.start.0 <= line) {
            let column = start.1 as usize;
            if start.0 < line || row.text(column).is_empty() {
                continue;
            }
            if end.1 > start.1 {
                row.remarks.push((column + 1, Remark::Merged));
            }
            if end.0 > line {
                self.open.insert(column, (end.0, row.kind(column), row.text(column).into()));
            }
        }
    }

    fn fill(&self, row: &mut Row) {
        let own = row.clone();
        row.start(own.number);
        row.remarks.clone_from(&own.remarks);
        let last = self.open.last_key_value().map_or(0, |(&column, _)| column);
        for column in 0..own.len().max(last + 1) {
            match self.open.get(&column).filter(|_| own.text(column).is_empty()) {
                Some((_, kind, text)) => {
                    row.push(*kind, text);
                    row.remark(Remark::Merged);
                }
                None => row.push(own.kind(column), own.text(column)),
            }
        }
    }
}
