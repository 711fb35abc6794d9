//! A database as HTML tables, with the rows that a step removed and added.

use qlang_compiler::{Fact, Facts};

use super::escape;

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Removed,
    Added,
    Kept,
}

struct Row<'a> {
    fact: Fact<'a>,
    change: Change,
    is_culprit: bool,
}

/// The tables share `room` for unchanged rows. A changed row, or a culprit, is always shown.
pub fn compare(before: Facts, after: Facts, culprits: &[String], room: usize) -> String {
    let mut facts: Vec<_> = before.without(after).map(|fact| (fact, Change::Removed)).collect();
    facts.extend(after.without(before).map(|fact| (fact, Change::Added)));
    facts.extend(after.common(before).map(|fact| (fact, Change::Kept)));
    // A row that was replaced mostly keeps its first column, so this puts it above its successor.
    facts.sort_by(|(a, _), (b, _)| {
        let [a, b] = [a, b].map(|fact| (fact.term().op(), fact.values().next()));
        a.partial_cmp(&b).unwrap_or(std::cmp::Ordering::Equal)
    });
    let rows = facts.into_iter().map(|(fact, change)| {
        let is_culprit = change != Change::Removed
            && !culprits.is_empty()
            && culprits.contains(&fact.to_string());
        Row { fact, change, is_culprit }
    });
    let rows: Vec<_> = rows.collect();
    let groups: Vec<_> = rows.chunk_by(|a, b| a.fact.name() == b.fact.name()).collect();
    if groups.is_empty() {
        return "<p class=\"summary\">The database is empty.</p>\n".into();
    }
    groups.iter().map(|rows| table(rows, room / groups.len())).collect()
}

fn table(rows: &[Row], mut room: usize) -> String {
    let (name, columns) = (rows[0].fact.name().unwrap_or("Values"), rows[0].fact.column_names());
    let mut html = format!("<table><caption>{}</caption>\n", escape(name));
    if columns.iter().any(Option::is_some) {
        let headings = columns
            .iter()
            .map(|name| format!("<th>{}</th>", escape(name.as_deref().unwrap_or(""))));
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
        let cells = match self.fact.column_names() {
            [] => cell(self.fact.to_string()),
            _ => self.fact.values().map(|value| cell(value.to_string())).collect(),
        };
        let copies = if self.fact.copies() > 1 {
            format!("× {} ", self.fact.copies())
        } else {
            String::new()
        };
        let culprit = if self.is_culprit { "<mark>violates</mark>" } else { "" };
        format!("<tr class=\"{class}\"><th>{sign}</th>{cells}<th>{copies}{culprit}</th></tr>\n")
    }
}
