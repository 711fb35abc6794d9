//! A database as HTML tables, with the rows that a step removed and added.

use std::collections::HashMap;

use qlang::{Fact, Facts, Step};

use super::markup::escape;

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Removed,
    Added,
    Kept,
}

struct Row<'a> {
    fact: &'a Fact,
    copies: u64,
    change: Change,
    is_culprit: bool,
}

/// Shows the `facts` after a step. The tables have `room` for so many unchanged rows together, but a
/// changed row is always shown, and so is one of the `culprits` that violate an invariant.
pub fn to_html(facts: &Facts, step: Option<&Step>, culprits: &[Fact], room: usize) -> String {
    let removed = step.iter().flat_map(|step| step.removed.distinct());
    let added = || step.iter().flat_map(|step| step.added.distinct());
    let new_copies: HashMap<_, _> = added().collect();
    let kept = facts.distinct().map(|(it, copies)| (it, copies - new_copies.get(it).unwrap_or(&0)));
    let row = |change| {
        move |(fact, copies)| {
            let is_culprit = change != Change::Removed && culprits.contains(fact);
            Row { fact, copies, change, is_culprit }
        }
    };
    let mut rows: Vec<_> = removed.map(row(Change::Removed)).collect();
    rows.extend(added().map(row(Change::Added)));
    rows.extend(kept.filter(|&(_, copies)| copies > 0).map(row(Change::Kept)));
    // A row that was replaced mostly keeps its first column, so this puts it above its successor.
    rows.sort_by_key(|&Row { fact, .. }| (fact.name(), fact.values().next()));
    let groups: Vec<_> = rows.chunk_by(|a, b| a.fact.name() == b.fact.name()).collect();
    if groups.is_empty() {
        return "<p class=\"summary\">The database is empty.</p>\n".into();
    }
    groups.iter().map(|rows| table(rows, room / groups.len())).collect()
}

fn table(rows: &[Row], mut room: usize) -> String {
    let (name, columns) = (rows[0].fact.name().unwrap_or("Values"), rows[0].fact.columns());
    let mut html = format!("<table><caption>{}</caption>\n", escape(name));
    if columns.iter().any(|column| column.name.is_some()) {
        let headings = columns
            .iter()
            .map(|column| format!("<th>{}</th>", escape(column.name.as_deref().unwrap_or(""))));
        html += &format!("<tr><th></th>{}<th></th></tr>\n", headings.collect::<String>());
    }
    let mut left_out = 0;
    for row in rows {
        if row.change == Change::Kept && !row.is_culprit {
            let Some(less) = room.checked_sub(1) else {
                left_out += 1;
                continue;
            };
            room = less;
        }
        html += &row.to_html();
    }
    if left_out > 0 {
        let width = columns.len().max(1) + 2;
        html += &format!(
            "<tr><td class=\"more\" colspan=\"{width}\">and {left_out} unchanged</td></tr>\n"
        );
    }
    html + "</table>\n"
}

impl Row<'_> {
    fn to_html(&self) -> String {
        let (class, sign) = match self.change {
            Change::Removed => ("removed", "−"),
            Change::Added => ("added", "+"),
            Change::Kept => ("kept", ""),
        };
        let cell = |text: String| format!("<td>{}</td>", escape(&text));
        let cells = match self.fact.columns() {
            [] => cell(self.fact.to_string()),
            _ => self.fact.values().map(|value| cell(value.to_string())).collect(),
        };
        let copies = if self.copies > 1 { format!("× {} ", self.copies) } else { String::new() };
        let culprit = if self.is_culprit { "<mark>violates</mark>" } else { "" };
        format!("<tr class=\"{class}\"><th>{sign}</th>{cells}<th>{copies}{culprit}</th></tr>\n")
    }
}
