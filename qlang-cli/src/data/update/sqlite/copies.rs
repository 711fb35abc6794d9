//! Writing a cell that an action has merely copied just as its original was stored.
//!
//! With `note: String = ""`, both `NULL` and `''` read as `""`, and `$1.50` reads as 1.5. An action
//! cannot tell them apart, but other programs can. The action's [`Product`]s say which columns it
//! copies a cell from. The original is then a stored cell there with the same value, in a row that
//! also has whatever else was copied along with it.
//!
//! The *key* of a cell is [`Loader::key`]: a text that two cells share if they are the same value.

use std::collections::HashMap;
use std::ops::ControlFlow;

use qlang_compiler::{Loader, MatchedColumn, Product};
use rusqlite::types::Value;

use super::edit::{Added, Edit};
use super::spelling::{Spelling, Style};
use super::table::{Result, Stored, Table};
use crate::data::Warnings;

/// The cells that are to be written in one column.
pub struct Target<'a> {
    /// The position of its edit, and its position in the fact.
    place: [usize; 2],
    edit: &'a Edit<'a>,
    style: Style<'a>,
    routes: Vec<Route<'a>>,
    /// Whether the action may also compute a value for it, or write one out.
    may_be_set: bool,
}

/// One way in which cells come to a target.
struct Route<'a> {
    source: &'a MatchedColumn,
    /// The columns in which a new row and its original agree, each as its position in the one and
    /// in the other. The first is that of the cell itself.
    links: Vec<[usize; 2]>,
    /// By the keys of a new row in those columns.
    originals: HashMap<Vec<&'a str>, usize>,
    found: Vec<Originals>,
}

/// The spellings that the stored rows suggest for one cell.
#[derive(Default)]
struct Originals {
    /// From each removed row, if the route takes its rows.
    taken: Vec<Spelling>,
    /// From any row. Two that differ are enough to know that it is a guess.
    any: Vec<Spelling>,
    differ_among_taken: bool,
    /// How many new rows have asked.
    asked: usize,
}

/// A new cell's spelling: the position of its edit, its row and its column, and the value.
pub type Patch = ([usize; 3], Value);

impl<'a> Target<'a> {
    /// One for each column in which an edit writes. `tables` has each fact's tables.
    pub fn all(
        edits: &'a [Edit<'a>],
        products: &'a [Product],
        tables: &[(&str, Table)],
    ) -> Result<Vec<Self>> {
        let mut targets = Vec::new();
        for (number, edit) in edits.iter().enumerate() {
            let is_written = |at: &usize| edit.added.iter().any(|row| row.columns.contains(at));
            for at in (0..edit.table.declared.len()).filter(is_written) {
                let Some(style) = Style::new(&edit.table, at)? else { continue };
                let own = |it: &&Product| it.fact == edit.fact && at < it.columns.len();
                let products: Vec<_> = products.iter().filter(own).collect();
                let may_be_set = products.iter().any(|product| !product.columns[at].is_copy);
                let mut target =
                    Self { place: [number, at], edit, style, routes: Vec::new(), may_be_set };
                if has_other_spellings(&products, at, tables)? {
                    products.iter().for_each(|product| target.add_routes(product));
                }
                targets.push(target);
            }
        }
        Ok(targets)
    }

    fn add_routes(&mut self, product: &'a Product) {
        let at = self.place[1];
        for source in &product.columns[at].sources {
            let link = |(other, lineage): (usize, &qlang_compiler::Lineage)| {
                let mut columns = lineage.sources.iter().filter(|it| it.fact == source.fact);
                let column = columns.next().filter(|_| lineage.is_copy && other != at)?.column;
                columns.all(|it| it.column == column).then_some([other, column])
            };
            let own = [at, source.column];
            let others = product.columns.iter().enumerate().filter_map(link);
            self.add_route(source, [own].into_iter().chain(others).collect());
            // The other cells may come from another row of the same table.
            if !self.may_be_set {
                self.add_route(source, vec![own]);
            }
        }
    }

    fn add_route(&mut self, source: &'a MatchedColumn, links: Vec<[usize; 2]>) {
        if self.routes.iter().any(|route| route.source == source && route.links == links) {
            return;
        }
        let mut route = Route { source, links, originals: HashMap::new(), found: Vec::new() };
        for row in self.edit.added.iter().filter(|row| row.columns.contains(&self.place[1])) {
            let (keys, next) = (route.keys(&row.keys, 0), route.originals.len());
            route.originals.entry(keys).or_insert(next);
        }
        route.found.resize_with(route.originals.len(), Originals::default);
        self.routes.push(route);
    }

    /// Takes note of a stored row of a fact, which the action removes or else may keep.
    fn see(&mut self, fact: &str, table: &Table, row: &Stored, is_removed: bool) {
        let is_its = |route: &&mut Route| route.source.fact == fact;
        for route in self.routes.iter_mut().filter(is_its) {
            let Some(&number) = route.originals.get(&route.keys(&row.keys, 1)) else { continue };
            let (found, at) = (&mut route.found[number], route.source.column);
            let spelling = self.style.of_copy(&row.spellings[at], &row.keys[at], (table, at));
            if is_removed && route.source.is_taken {
                found.differ_among_taken |= found.taken.first().is_some_and(|it| *it != spelling);
                found.taken.push(spelling);
            } else if found.any.len() < 2 && !found.any.contains(&spelling) {
                found.any.push(spelling);
            }
        }
    }

    /// Whether a row of this fact that stays could be the original of a cell.
    fn needs_kept_rows(&self, fact: &str) -> bool {
        let mut routes = self.routes.iter().filter(|route| route.source.fact == fact);
        routes.any(|route| route.found.iter().any(|found| found.taken.is_empty()))
    }

    /// The spelling of each new cell that is not written as its plain value.
    pub fn patches(mut self, warnings: &mut Warnings) -> Vec<Patch> {
        let ([number, at], edit, mut patches, mut is_guess) =
            (self.place, self.edit, Vec::new(), false);
        for (position, row) in edit.added.iter().enumerate().filter(|it| it.1.columns.contains(&at))
        {
            let new = self.style.of_new(&row.values[at]);
            let spelling = self.copy(row, &new, &mut is_guess).unwrap_or(new);
            patches.extend(spelling.map(|value| ([number, position, at], value)));
        }
        if let Some(column) = edit.table.writable(at).filter(|_| is_guess) {
            let (table, column) = (edit.table.name, &column.name);
            warnings.add(
                format!("table {table}: it is a guess how some new cells of {column} are spelt, or which are NULL"),
                "they read back the same, but it is not clear which stored cells they are copies of",
            );
        }
        patches
    }

    /// The spelling of a cell's original, if it has one. The best has the most in common with the
    /// new row, then is taken, and then is in the same column.
    fn copy(&mut self, row: &Added, new: &Spelling, is_guess: &mut bool) -> Option<Spelling> {
        let own = (self.edit.fact, self.place[1]);
        let mut rated = Vec::new();
        for route in &mut self.routes {
            let number = route.originals[&route.keys(&row.keys, 0)];
            let found = &mut route.found[number];
            let is_own = (route.source.fact.as_str(), route.source.column) == own;
            let rating = (route.links.len(), !found.taken.is_empty(), is_own);
            let (spelling, differ) = match found.taken.len() {
                0 => (found.any.first(), found.any.len() > 1),
                count => (found.taken.get(found.asked % count), found.differ_among_taken),
            };
            rated.extend(spelling.map(|spelling| (rating, spelling.clone(), differ)));
            found.asked += 1;
        }
        let best = rated.iter().map(|(rating, ..)| *rating).max()?;
        rated.retain(|(rating, ..)| *rating == best);
        let spelling = rated[0].1.clone();
        let plain = Some(row.values[own.1].clone());
        let is_new = spelling.as_ref().or(plain.as_ref()) == new.as_ref().or(plain.as_ref());
        *is_guess |= rated.iter().any(|(_, other, differ)| *differ || *other != spelling)
            || (self.may_be_set && best.0 == 1 && !is_new);
        Some(spelling)
    }
}

impl Route<'_> {
    /// The keys in the linked columns of a new row (`side` 0) or of a stored one (1).
    fn keys<'k>(&self, keys: &'k [String], side: usize) -> Vec<&'k str> {
        self.links.iter().map(|link| keys.get(link[side]).map_or("", String::as_str)).collect()
    }
}

/// Shows the targets the rows of a fact's table.
pub fn find_originals(
    targets: &mut [Target],
    edits: &[Edit],
    (fact, table): &(&str, Table),
    loader: &mut Loader,
) -> Result<()> {
    for row in edits.iter().filter(|edit| edit.fact == *fact).flat_map(|edit| &edit.removed) {
        targets.iter_mut().for_each(|target| target.see(fact, table, row, true));
    }
    let mut open: Vec<_> = targets.iter_mut().filter(|it| it.needs_kept_rows(fact)).collect();
    if open.is_empty() {
        return Ok(());
    }
    table.scan(loader, |row| {
        open.iter_mut().for_each(|target| target.see(fact, table, &row, false));
        ControlFlow::Continue(())
    })
}

/// Whether a column that the products copy into column `at` has a cell that is not plain. Mostly
/// none has, and no original needs to be found.
fn has_other_spellings(products: &[&Product], at: usize, tables: &[(&str, Table)]) -> Result<bool> {
    for source in products.iter().flat_map(|product| &product.columns[at].sources) {
        for (_, table) in tables.iter().filter(|(fact, _)| *fact == source.fact) {
            if table.has_other_spellings(source.column)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
