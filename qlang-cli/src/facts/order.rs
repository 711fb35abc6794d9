//! Putting the rows of an answer in order, and keeping the first few.

use std::cmp::Ordering;

use super::fact::Fact;
use super::multiset::Facts;
use super::value::Value;
use crate::error::Error;

/// A column to [sort by](Facts::sorted_by).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct SortKey {
    column: String,
    is_descending: bool,
}

impl SortKey {
    /// The column of this name or this number, counted from 1, with the least value first.
    pub fn new(column: impl Into<String>) -> Self {
        Self { column: column.into(), is_descending: false }
    }

    /// Puts the greatest value first.
    pub fn descending(self, is_descending: bool) -> Self {
        Self { is_descending, ..self }
    }

    fn position_in(&self, fact: &Fact) -> Option<usize> {
        let columns = fact.columns();
        let numbered =
            || self.column.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < columns.len());
        columns.iter().position(|it| it.name.as_ref() == Some(&self.column)).or_else(numbered)
    }

    fn compare(&self, [a, b]: [Option<Value>; 2]) -> Ordering {
        let is_missing = |value: Option<Value>| value.is_none_or(Value::is_null);
        let by_value = || if self.is_descending { b.cmp(&a) } else { a.cmp(&b) };
        is_missing(a).cmp(&is_missing(b)).then_with(by_value)
    }
}

impl Facts {
    /// The same facts, with those of each name in the order of their [`Value`]s in these columns.
    /// The first key counts most, `null` comes last either way, and ties keep their order.
    ///
    /// # Errors
    /// If there are facts, but none of them has the column of some key.
    pub fn sorted_by(&self, keys: &[SortKey]) -> Result<Self, Error> {
        let is_known =
            |key: &SortKey| self.by_name().any(|rows| key.position_in(&rows[0].0).is_some());
        if let Some(key) = keys.iter().find(|key| !self.is_empty() && !is_known(key)) {
            let message = format!("the answer has no column `{}` to sort by", key.column);
            return Err(Error::usage(message, self.columns_in_words()));
        }
        let mut sorted = Vec::new();
        for rows in self.by_name() {
            let keys = keys.iter().filter_map(|key| Some((key, key.position_in(&rows[0].0)?)));
            let (keys, first): (Vec<_>, _) = (keys.collect(), sorted.len());
            sorted.extend_from_slice(rows);
            sorted[first..].sort_by(|(a, _), (b, _)| {
                let mut orders =
                    keys.iter().map(|&(key, at)| key.compare([a, b].map(|it| it.values().nth(at))));
                orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
            });
        }
        Ok(Self::from_distinct(sorted))
    }

    /// The first `count` of them. Each copy counts.
    #[must_use]
    pub fn first(&self, mut count: u64) -> Self {
        let kept = self.distinct().map_while(|(fact, copies)| {
            let copies = copies.min(count);
            count -= copies;
            (copies > 0).then(|| (fact.clone(), copies))
        });
        Self::from_distinct(kept.collect())
    }

    fn columns_in_words(&self) -> String {
        let mut names = Vec::new();
        for (number, column) in self.by_name().flat_map(|rows| (1..).zip(rows[0].0.columns())) {
            let name = column.name.clone().unwrap_or_else(|| format!("{number}"));
            names.extend((!names.contains(&name)).then_some(name));
        }
        match names.is_empty() {
            true => "its facts have no columns".into(),
            false => format!("its columns are {}", names.join(", ")),
        }
    }
}
