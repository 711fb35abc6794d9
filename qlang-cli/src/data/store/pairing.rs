//! Which added fact is a removed one, changed. Its row is then updated, and keeps its other columns.

use std::collections::HashMap;

/// The key of each cell of a row.
pub type Keys = Vec<String>;

/// For each removed row, the added row that agrees with it in `columns`, if each is the only one.
pub fn successors(removed: &[Keys], added: &[Keys], columns: &[usize]) -> Vec<Option<usize>> {
    let identity = |row: &'_ Keys| columns.iter().map(|&at| row[at].clone()).collect::<Keys>();
    let mut rows = HashMap::<_, [Vec<usize>; 2]>::new();
    for (side, all) in [removed, added].into_iter().enumerate() {
        for (at, row) in all.iter().enumerate() {
            rows.entry(identity(row)).or_default()[side].push(at);
        }
    }
    let mut successors = vec![None; removed.len()];
    for [old, new] in rows.values() {
        if let ([old], [new]) = (old.as_slice(), new.as_slice()) {
            successors[*old] = Some(*new);
        }
    }
    successors
}

/// Whether an added row that is nobody's successor agrees in `columns` with one of `orphans`.
pub fn is_unsettled<'a>(
    mut orphans: impl Iterator<Item = &'a Keys>,
    newcomers: impl Iterator<Item = &'a Keys>,
    columns: &[usize],
) -> bool {
    let identity = |row: &'a Keys| columns.iter().map(|&at| &row[at]).collect::<Vec<_>>();
    let newcomers: std::collections::HashSet<_> = newcomers.map(identity).collect();
    orphans.any(|row| newcomers.contains(&identity(row)))
}
