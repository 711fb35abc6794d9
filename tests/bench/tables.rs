//! A filter, a join, an anti-join and an update, on many facts.

use crate::Result;
use crate::measure::{Bench, Job, fold, hash, row, same};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

const MODEL: &str = "
fact Orders(id: Nat, customer: Nat, amount: Nat)
fact Customers(id: Nat, region: Nat)
fact Out(id: Nat, value: Nat)
query filter = from once[Orders(o, _, amount)] . {amount > 500} => Out(o, amount)
query join = from once[Orders(o, c, _)] . from once[Customers(c, region)] . Out(o, region)
query antiJoin = from once[Orders(o, c, _)] . (not exists once[Customers(c, _)] . true) => Out(o, c)
action update = from take[Orders(o, c, amount)] . Orders(o, c, amount + 1)
";

/// Each item with the same work in SQL. An action prints the whole database.
const QUERIES: [(&str, &str); 4] = [
    ("filter", "select id, amount from Orders where amount > 500"),
    ("join", "select o.id, region from Orders o join Customers c on c.id = o.customer"),
    (
        "antiJoin",
        "select id, customer from Orders where customer not in (select id from Customers)",
    ),
    (
        "update",
        "update Orders set amount = amount + 1; select * from Customers; select * from Orders",
    ),
];

pub fn run(bench: &Bench) -> Result {
    let model = bench.write("tables.qlang", MODEL)?;
    let [small, medium, tenth, million, large] =
        [20_000, 200_000, 100_000, 1_000_000, 2_000_000].map(|facts| write_tables(bench, facts));
    let (sizes, tenth, million) = ([small?, medium?, large?], tenth?, million?);
    let ours =
        |item, data| Job::qlang(&["eval", &model, item, "--db", data, "--format", "facts"], &rows);

    let exported =
        bench.export("join.maude", &[&model, "join", "--db", &sizes[0]], "rewrite init .")?;
    bench.race(
        "Join, 20,000 facts; Maude",
        ours("join", &sizes[0]),
        Job::maude(&exported, &maude_rows),
    )?;
    for (item, sql) in QUERIES {
        let timings = bench.time(sizes.each_ref().map(|data| ours(item, data)))?;
        for (timing, data) in timings.iter().zip(&sizes) {
            same(item, timing.result, bench.once(&sqlite(data, sql))?.result)?;
        }
        row(&format!("`{item}`, 20,000 facts; 200,000"), timings[0], timings[1]);
        row(&format!("`{item}`, 200,000 facts; 2,000,000"), timings[1], timings[2]);
    }
    for (item, sql) in QUERIES {
        bench.race(
            &format!("`{item}`, 1,000,000 facts from CSV; SQLite"),
            ours(item, &million),
            sqlite(&million, sql),
        )?;
    }
    let load = |data| Job::qlang(&["eval", &model, "-e", "empty", "--db", data], &|_| Ok(0));
    let [tenth, million] = bench.time([load(&tenth), load(&million)])?;
    row("Loading 100,000 CSV rows; 1,000,000", tenth, million);
    Ok(())
}

/// Half of the facts are orders, in no order, of which a fifth have no customer.
fn write_tables(bench: &Bench, facts: u64) -> Result<String> {
    let (folder, count) = (bench.path(&facts.to_string()), facts / 2);
    std::fs::create_dir(&folder)?;
    let table = |name| File::create(format!("{folder}/{name}.csv")).map(BufWriter::new);
    let (mut orders, mut customers) = (table("Orders")?, table("Customers")?);
    writeln!(orders, "id,customer,amount")?;
    writeln!(customers, "id,region")?;
    let mut random = fastrand::Rng::with_seed(facts);
    for id in (0..count).map(|index| index * 7919 % count) {
        writeln!(orders, "{id},{},{}", random.u64(..count / 4 * 5), random.u64(..1000))?;
        writeln!(customers, "{id},{}", random.u64(..50))?;
    }
    orders.flush()?;
    customers.flush()?;
    Ok(folder)
}

fn sqlite(data: &str, sql: &str) -> Job<'static> {
    let tables = "create table Orders(id int, customer int, amount int); create table Customers(id int, region int)";
    let [orders, customers] =
        ["Orders", "Customers"].map(|name| format!(".import --skip 1 '{data}/{name}.csv' {name}"));
    Job::new(&["sqlite3", "-csv", ":memory:", tables, &orders, &customers, sql], &rows)
}

/// The numbers in a row, whatever is around them.
fn digest(row: &str) -> u64 {
    let numbers: Vec<_> =
        row.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect();
    if numbers.is_empty() || row.starts_with("//") { 0 } else { hash(numbers) }
}

fn rows(path: &Path) -> Result<u64> {
    fold(path, b'\n', |sum, row| sum.wrapping_add(digest(row)))
}

fn maude_rows(path: &Path) -> Result<u64> {
    fold(path, b')', |sum, piece| {
        sum.wrapping_add(piece.split_once("Out(").map_or(0, |(_, row)| digest(row)))
    })
}
