//! Plain joins and aggregates on random tables with duplicates and missing values, against SQLite.

use fastrand::Rng;
use rusqlite::Connection;

use super::{answer, selected, sorted};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Text,
}

const TABLES: [(&str, &[Kind]); 2] =
    [("r", &[Kind::Number, Kind::Number]), ("t", &[Kind::Number, Kind::Text])];

const DECLARATIONS: &str = "fact r(Int?, Int?)  fact t(Int?, String?)
    fact Joined(Nat, Int, String)  fact Group(Nat, Int?, Nat, Int, Int?, String?) [set]";

/// The same thing in our language and in SQL.
#[derive(Clone)]
struct Both(String, String);

struct Variable {
    kind: Kind,
    names: Both,
    may_be_null: bool,
}

struct Writer {
    random: Rng,
    scope: Vec<Variable>,
    aliases: usize,
}

#[test]
fn joins_and_aggregates_return_the_rows_that_sqlite_does() {
    let mut all = Vec::new();
    for seed in 0..24 {
        let mut writer = Writer { random: Rng::with_seed(seed), scope: Vec::new(), aliases: 0 };
        // The engine indexes only a large database.
        let (rows, most_facts) = if seed % 4 == 0 { (40, 2) } else { (6, 3) };
        let (sqlite, facts) = writer.tables(rows);
        let (mut queries, mut expected) = (Vec::new(), Vec::new());
        for tag in 0..4 {
            let both = [("Joined", writer.join(tag, most_facts)), ("Group", writer.groups(tag))];
            for (name, Both(query, select)) in both {
                queries.push(format!("({query})"));
                expected.extend(selected(&sqlite, name, &select));
            }
        }
        let source =
            format!("{DECLARATIONS}\ndb {{ {facts} }}\nquery it = {}", queries.join(";\n"));
        let expected = sorted(expected);
        assert_eq!(answer(&source), expected, "{source}");
        all.extend(expected);
    }
    let duplicates = all.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let groups = all.iter().filter(|row| row.starts_with("Group"));
    let (empty, filled): (Vec<_>, Vec<_>) = groups.partition(|row| row.ends_with("null)"));
    let counts = [duplicates, empty.len(), filled.len()];
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

impl Writer {
    fn tables(&mut self, rows: usize) -> (Connection, String) {
        let (sqlite, mut facts) = (Connection::open_in_memory().unwrap(), String::new());
        for (table, kinds) in TABLES {
            sqlite.execute_batch(&format!("CREATE TABLE {table} (c0, c1)")).unwrap();
            for _ in 0..rows {
                let [a, b] = [0, 1].map(|at| self.literal(kinds[at]));
                facts += &format!("{table}({}, {}), ", a.0, b.0);
                let insert = format!("INSERT INTO {table} VALUES ({}, {})", a.1, b.1);
                sqlite.execute_batch(&insert).unwrap();
            }
        }
        (sqlite, facts)
    }

    fn join(&mut self, tag: usize, most_facts: usize) -> Both {
        let Both(pattern, tables) = self.pattern(most_facts, true);
        let [number, text] = [Kind::Number, Kind::Text].map(|kind| self.value(kind));
        self.scope.clear();
        Both(
            format!("from {pattern} . Joined({tag}, {}, {})", number.0, text.0),
            format!("SELECT {tag}, {}, {} {tables}", number.1, text.1),
        )
    }

    /// One row for each value in the first column of `r`.
    fn groups(&mut self, tag: usize) -> Both {
        let names = Both("key".into(), "keys.c0".into());
        self.scope.push(Variable { kind: Kind::Number, names, may_be_null: true });
        let Both(pattern, tables) = self.pattern(2, true);
        let [Both(n, sql_n), Both(t, sql_t)] = [Kind::Number, Kind::Text].map(|it| self.value(it));
        let (one, other) = if self.random.bool() { ("min", "max") } else { ("max", "min") };
        self.scope.clear();
        // SQL would give an aggregate of nothing but outer columns to the outer query.
        let of = |aggregate: &str, value| {
            format!("(SELECT {aggregate} FROM (SELECT {value} AS v {tables}))")
        };
        let columns = [
            of("count(*)", &sql_n),
            of("coalesce(sum(v), 0)", &sql_n),
            of(&format!("{one}(v)"), &sql_n),
            of(&format!("{other}(v)"), &sql_t),
        ];
        Both(
            format!(
                "from [r(key, _)] . Group({tag}, key, count({pattern}), sum({n} for {pattern}),
                   {one}({n} for {pattern} else null), {other}({t} for {pattern} else null))"
            ),
            format!(
                "SELECT {tag}, keys.c0, {} FROM r AS keys GROUP BY keys.c0",
                columns.join(", ")
            ),
        )
    }

    /// In SQL it is `FROM … WHERE …`, in which no row stands for two facts.
    fn pattern(&mut self, most_facts: usize, may_filter: bool) -> Both {
        let (mut facts, mut tables, mut tests) = (Vec::new(), Vec::new(), vec!["1".to_owned()]);
        for _ in 0..self.random.usize(1..=most_facts) {
            let (table, kinds) = TABLES[self.random.usize(..TABLES.len())];
            self.aliases += 1;
            let alias = format!("a{}", self.aliases);
            let earlier = tables.iter().filter(|(name, _)| *name == table);
            tests.extend(earlier.map(|(_, other)| format!("{other}.rowid != {alias}.rowid")));
            let [a, b] = [0, 1].map(|at| self.argument(kinds[at], format!("{alias}.c{at}")));
            facts.push(format!("{table}({}, {})", a.0, b.0));
            tests.extend([a.1, b.1]);
            tables.push((table, alias));
        }
        let mut pattern = format!("[{}]", facts.join(", "));
        if may_filter && self.random.bool() {
            let Both(test, sql) = self.test();
            pattern += &format!(" where ({test})");
            tests.push(sql);
        }
        let tables: Vec<_> =
            tables.iter().map(|(name, alias)| format!("{name} AS {alias}")).collect();
        Both(pattern, format!("FROM {} WHERE {}", tables.join(", "), tests.join(" AND ")))
    }

    /// What stands for a column in a pattern, and the test that this is. In a pattern, `null` equals
    /// `null`.
    fn argument(&mut self, kind: Kind, column: String) -> Both {
        let name = format!("x{}", self.scope.len());
        let equal = |Both(ours, sql)| Both(ours, format!("{column} IS {sql}"));
        let may_be_null = match (self.random.u8(..10), self.variable(kind)) {
            (0, _) => return Both("_".into(), "1".into()),
            (1, _) => return equal(self.literal(kind)),
            (2..5, Some((names, _))) => return equal(names),
            (choice, _) => choice < 8,
        };
        let sort = if kind == Kind::Number { "Int" } else { "String" };
        let argument = match may_be_null {
            true => Both(name.clone(), "1".into()),
            false => Both(format!("{name}: {sort}"), format!("{column} IS NOT NULL")),
        };
        self.scope.push(Variable { kind, names: Both(name, column), may_be_null });
        argument
    }

    fn test(&mut self) -> Both {
        let outer = self.scope.len();
        let test = match self.random.u8(..4) {
            0 => {
                let Both(pattern, tables) = self.pattern(1, false);
                Both(format!("not exists {pattern}"), format!("NOT EXISTS (SELECT 1 {tables})"))
            }
            1 => {
                let Both(pattern, tables) = self.pattern(1, false);
                Both(
                    format!("count({pattern}) % 2 = 1"),
                    format!("(SELECT count(*) {tables}) % 2 = 1"),
                )
            }
            choice => {
                let kind = if choice == 2 { Kind::Number } else { Kind::Text };
                let [a, b] = [(); 2].map(|()| self.value(kind));
                Both(format!("{} <= {}", a.0, b.0), format!("{} <= {}", a.1, b.1))
            }
        };
        self.scope.truncate(outer);
        test
    }

    /// It is never `null`.
    fn value(&mut self, kind: Kind) -> Both {
        let (ours, sql) = if kind == Kind::Number { ("1", "1") } else { ("\"m\"", "'m'") };
        match self.variable(kind) {
            None => Both(ours.into(), sql.into()),
            Some((names, false)) => names,
            Some((Both(name, column), true)) => {
                Both(format!("coalesce({name}, {ours})"), format!("coalesce({column}, {sql})"))
            }
        }
    }

    /// One that is in scope, and whether it may be `null`.
    fn variable(&mut self, kind: Kind) -> Option<(Both, bool)> {
        let fitting: Vec<_> = self.scope.iter().filter(|it| it.kind == kind).collect();
        self.random.choice(fitting).map(|it| (it.names.clone(), it.may_be_null))
    }

    fn literal(&mut self, kind: Kind) -> Both {
        let (number, text) = (self.random.i32(-1..3), ["", "a", "Z", "é"][self.random.usize(..4)]);
        match kind {
            _ if self.random.u8(..5) == 0 => Both("null".into(), "NULL".into()),
            Kind::Number => Both(number.to_string(), number.to_string()),
            Kind::Text => Both(format!("\"{text}\""), format!("'{text}'")),
        }
    }
}
