//! Which removed row becomes which added one. Such a row is updated, and so keeps the columns that
//! the fact does not declare: its *other data*.
//!
//! An action only removes and adds facts, so the pairs are inferred. `T(1, "tea")` becomes `T(1,
//! "jam")`, which has the same key, or else `T(2, "tea")`, which has all the rest the same. Where a
//! wrong guess would cost other data, the change is refused.

use std::collections::{HashMap, HashSet};

/// A row as the [`Loader::key`](qlang_compiler::Loader::key) of each cell, so that `1.0` equals
/// `1`.
pub type Keys = Vec<String>;

/// The key of a table: the columns that say which thing a row is about.
pub struct Identity {
    pub columns: Vec<usize>,
    /// Whether that is certain, as they are the primary key or of a nominal sort. Otherwise they
    /// are merely the first column.
    pub is_sure: bool,
    /// Whether they are of nominal sorts. An action can turn the key 1 into 2, but cannot compute
    /// one nominal value from another, so a new nominal key is a new thing.
    pub is_nominal: bool,
}

pub struct Pairing {
    /// For each removed row, the added row that it becomes.
    pub successors: Vec<Option<usize>>,
    /// Whether a row with other data gets a new key.
    pub moves_data: bool,
    /// Whether a row with other data is deleted, while a row that it might have become is inserted.
    pub may_lose_data: bool,
}

/// `has_data` tells whether the removed row at a position has other data, and `may_carry` whether
/// the action may copy some columns from row to row. None if it is not clear what becomes of a row
/// with other data.
pub fn pair(
    [removed, added]: [&[Keys]; 2],
    identity: &Identity,
    has_data: impl Fn(usize) -> bool,
    may_carry: impl Fn(&[usize]) -> bool,
) -> Option<Pairing> {
    let (key, width) = (&identity.columns[..], removed.first().map_or(0, Vec::len));
    let rest: Vec<_> = (0..width).filter(|column| !key.contains(column)).collect();
    let successors = match_up([removed, added], [key, &rest]);
    let with_data = || (0..removed.len()).filter(|&at| has_data(at));

    // If (1, a), (2, b) become (2, a), (3, b), then pairing by key says that row 2 changed, and
    // pairing by the rest says that each key went up by one. The second is taken if it pairs more
    // rows, unless the two disagree about a row with other data. Such a disagreement is fatal in a
    // tie too, as when two rows swap their keys, unless the action computes the rest anew.
    let rival = match_up([removed, added], [&rest, key]);
    let count = |successors: &[Option<usize>]| successors.iter().flatten().count();
    let is_at_stake = !identity.is_nominal && with_data().any(|at| rival[at] != successors[at]);
    if is_at_stake && count(&rival) == count(&successors) && may_carry(&rest) {
        return None;
    }
    if !identity.is_nominal && count(&rival) > count(&successors) {
        let pairing = Pairing { successors: rival, moves_data: false, may_lose_data: false };
        return (!is_at_stake).then_some(pairing);
    }

    let has_new_key = |at: usize, to: usize| cells(&removed[at], key) != cells(&added[to], key);
    let moves_data = with_data().any(|at| successors[at].is_some_and(|to| has_new_key(at, to)));
    let orphans: Vec<_> = with_data().filter(|&at| successors[at].is_none()).collect();
    let newcomers = newcomers(&successors, added.len());
    let may_lose_data = !orphans.is_empty() && !newcomers.is_empty();
    let are_alike_in = |columns: &[usize]| {
        let new: HashSet<_> = newcomers.iter().map(|&at| cells(&added[at], columns)).collect();
        orphans.iter().any(|&at| new.contains(&cells(&removed[at], columns)))
    };
    let is_unclear = (!identity.is_sure && (moves_data || may_lose_data))
        || are_alike_in(key)
        || are_alike_in(&rest)
        || (!identity.is_nominal && rest.chunks(1).any(are_alike_in));
    (!is_unclear).then_some(Pairing { successors, moves_data, may_lose_data })
}

/// The added rows that no removed row becomes.
pub fn newcomers(successors: &[Option<usize>], added: usize) -> Vec<usize> {
    let taken: HashSet<_> = successors.iter().flatten().collect();
    (0..added).filter(|at| !taken.contains(at)).collect()
}

/// Each round names some columns, and pairs a removed row with an added one if both are still
/// unpaired and are the only two that have those values in them.
fn match_up([removed, added]: [&[Keys]; 2], rounds: [&[usize]; 2]) -> Vec<Option<usize>> {
    let mut successors = vec![None; removed.len()];
    for columns in rounds {
        let mut alike = HashMap::<_, [Vec<usize>; 2]>::new();
        for at in (0..removed.len()).filter(|&at| successors[at].is_none()) {
            alike.entry(cells(&removed[at], columns)).or_default()[0].push(at);
        }
        if alike.is_empty() {
            break;
        }
        for at in newcomers(&successors, added.len()) {
            alike.entry(cells(&added[at], columns)).and_modify(|[_, new]| new.push(at));
        }
        for [old, new] in alike.values() {
            if let ([old], [new]) = (old.as_slice(), new.as_slice()) {
                successors[*old] = Some(*new);
            }
        }
    }
    successors
}

fn cells<'a>(row: &'a Keys, columns: &[usize]) -> Vec<&'a String> {
    columns.iter().map(|&at| &row[at]).collect()
}
