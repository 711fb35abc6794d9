//! Views on random expressions and tables, against SQLite.

use std::collections::BTreeSet;

use fastrand::Rng;
use rusqlite::Connection;
use serde_json::json;

use crate::support::Model;

const TABLES: [(&str, usize); 3] = [("r", 2), ("t", 2), ("u", 1)];

/// One expression, three times. In SQL its columns are `c1`, `c2`, ….
struct Relation {
    view: String,
    /// With SQL's own `UNION` and `EXCEPT`.
    as_set: String,
    /// With duplicates as the manual describes them.
    as_multiset: String,
    columns: usize,
}

#[test]
fn a_view_returns_the_rows_that_sqlite_does() {
    let mut with_duplicates = 0;
    for seed in 0..20 {
        let mut rng = Rng::with_seed(seed);
        let (sqlite, mut source) = tables(&mut rng);
        let relations = [(); 8].map(|()| relation(3, &mut rng));
        for (index, relation) in relations.iter().enumerate() {
            source += &format!("view V{index} = {}\n", relation.view);
        }
        let model = Model::new(&source);
        let verdicts = model.json("check", &[], 0);
        for (index, relation) in relations.iter().enumerate() {
            let name = format!("V{index}");
            let [multiset, set] =
                [&relation.as_multiset, &relation.as_set].map(|sql| facts(&name, sql, &sqlite));
            let outcomes = model.json("eval", &[&name, "--all"], 0);
            assert_eq!(
                outcomes,
                json!({ "outcomes": [{ "facts": multiset }] }),
                "{name} in\n{source}"
            );
            assert_eq!(verdicts["items"][&name]["deterministic"], true, "{name} in\n{source}");
            let distinct = BTreeSet::from_iter(&multiset);
            assert_eq!(distinct, BTreeSet::from_iter(&set), "{name} in\n{source}");
            with_duplicates += usize::from(distinct.len() < multiset.len());
        }
    }
    assert!(with_duplicates > 40, "{with_duplicates}");
}

/// The same random rows in SQLite and in a model.
fn tables(rng: &mut Rng) -> (Connection, String) {
    let (sqlite, mut source) = (Connection::open_in_memory().unwrap(), String::new());
    for (name, width) in TABLES {
        sqlite
            .execute(&format!("CREATE TABLE {name} ({})", list(1..=width, |n| format!("c{n}"))), [])
            .unwrap();
        source += &format!("fact {name}({})\n", list(0..width, |_| "Int".into()));
        for _ in 0..rng.u8(1..5) {
            let row = list(0..width, |_| rng.i8(-1..3).to_string());
            sqlite.execute(&format!("INSERT INTO {name} VALUES ({row})"), []).unwrap();
            source += &format!("db {{ {name}({row}) }}\n");
        }
    }
    (sqlite, source)
}

fn facts(name: &str, sql: &str, sqlite: &Connection) -> Vec<String> {
    let mut statement = sqlite.prepare(sql).unwrap();
    let width = statement.column_count();
    let rows = statement.query_map([], |row| {
        Ok(format!("{name}({})", list(0..width, |at| row.get_unwrap::<_, i64>(at).to_string())))
    });
    let mut facts: Vec<_> = rows.unwrap().map(Result::unwrap).collect();
    facts.sort();
    facts
}

fn relation(depth: u32, rng: &mut Rng) -> Relation {
    if depth == 0 || rng.u8(..6) == 0 {
        let (name, columns) = rng.choice(TABLES).unwrap();
        let sql = format!("SELECT * FROM {name}");
        return Relation { view: name.into(), as_set: sql.clone(), as_multiset: sql, columns };
    }
    let left = relation(depth - 1, rng);
    match rng.u8(..5) {
        0 => select(left, rng),
        1 => project(left, rng.usize(1..4), rng),
        2 => product(left, relation(depth - 1, rng)),
        choice => {
            let right = project(relation(depth - 1, rng), left.columns, rng);
            if choice == 3 { union(left, right) } else { difference(left, right) }
        }
    }
}

fn select(of: Relation, rng: &mut Rng) -> Relation {
    let [a, b, c] = [(); 3].map(|()| rng.usize(1..=of.columns));
    let test = match rng.u8(..4) {
        0 => format!("${a} = ${b}"),
        1 => format!("${a} < ${b} or ${c} = 1"),
        2 => format!("${a} + ${b} >= 2"),
        _ => format!("not ${a} = 0 and ${b} != ${c} - 1"),
    };
    let sql = |inner| format!("SELECT * FROM ({inner}) WHERE {}", test.replace('$', "c"));
    let view = format!("select({}, {test})", of.view);
    Relation { view, as_set: sql(&of.as_set), as_multiset: sql(&of.as_multiset), ..of }
}

fn project(of: Relation, columns: usize, rng: &mut Rng) -> Relation {
    let kept: Vec<_> = (0..columns).map(|_| rng.usize(1..=of.columns)).collect();
    let renamed = list(0..columns, |at| format!("c{} AS c{}", kept[at], at + 1));
    let sql = |inner| format!("SELECT {renamed} FROM ({inner})");
    let view = format!("project({}, {})", of.view, list(0..columns, |at| format!("${}", kept[at])));
    Relation { view, as_set: sql(&of.as_set), as_multiset: sql(&of.as_multiset), columns }
}

fn product(left: Relation, right: Relation) -> Relation {
    let shifted = list(1..=right.columns, |n| format!("b.c{n} AS c{}", left.columns + n));
    let sql = |a, b| format!("SELECT a.*, {shifted} FROM ({a}) a, ({b}) b");
    Relation {
        view: format!("product({}, {})", left.view, right.view),
        as_set: sql(&left.as_set, &right.as_set),
        as_multiset: sql(&left.as_multiset, &right.as_multiset),
        columns: left.columns + right.columns,
    }
}

fn union(left: Relation, right: Relation) -> Relation {
    Relation {
        view: format!("union({}, {})", left.view, right.view),
        as_set: compound(&left.as_set, "UNION", &right.as_set),
        as_multiset: compound(&left.as_multiset, "UNION ALL", &right.as_multiset),
        ..left
    }
}

fn difference(left: Relation, right: Relation) -> Relation {
    let row = list(1..=left.columns, |n| format!("c{n}"));
    Relation {
        view: format!("difference({}, {})", left.view, right.view),
        as_set: compound(&left.as_set, "EXCEPT", &right.as_set),
        as_multiset: format!(
            "SELECT * FROM ({}) WHERE ({row}) NOT IN ({})",
            left.as_multiset, right.as_multiset
        ),
        ..left
    }
}

fn compound(left: &str, operator: &str, right: &str) -> String {
    format!("SELECT * FROM ({left}) {operator} SELECT * FROM ({right})")
}

fn list(positions: impl Iterator<Item = usize>, item: impl FnMut(usize) -> String) -> String {
    positions.map(item).collect::<Vec<_>>().join(", ")
}
