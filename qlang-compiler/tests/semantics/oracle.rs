//! A direct evaluator of the paper's semantics that finds every result. It knows nothing of rules.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::Outcome;
use crate::syntax::{
    Condition, Database, FIRST_FRESH, Fact, Function, Item, Pattern, Query, Sort, Term, Value,
};

pub type Bindings = BTreeMap<String, Value>;

/// Beyond this many states of one loop, a case is too large to be worth its time.
const MOST_STATES: usize = 400;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    database: Database,
    added: Database,
    next: u64,
    succeeded: bool,
}

/// One way to match a pattern.
struct Match {
    bindings: Bindings,
    /// The facts matched by `once`, `keep` and `take`.
    facts: [Database; 3],
}

/// Every result of an item, unless there are too many.
pub fn outcomes(
    item: &Item,
    database: &Database,
    bindings: &Bindings,
) -> Option<BTreeSet<Outcome>> {
    let database = plus(database, &[Fact("#", Vec::new())]);
    let (Item::Query(query) | Item::Action(query)) = item else {
        let Item::Condition(condition) = item else { unreachable!() };
        return Some(
            values(condition, bindings, &database).into_iter().map(Outcome::Value).collect(),
        );
    };
    let start = State { database, added: Vec::new(), next: FIRST_FRESH, succeeded: false };
    let outcome = |end: State| match item {
        Item::Query(_) => Outcome::Answer(strings(&end.added)),
        _ => Outcome::Step(end.succeeded, strings(&plus(&end.database, &end.added)), end.next),
    };
    Some(run(query, bindings, start)?.into_iter().map(outcome).collect())
}

pub fn strings(facts: &Database) -> Vec<String> {
    let mut strings: Vec<_> =
        facts.iter().filter(|fact| fact.0 != "#").map(Fact::to_string).collect();
    strings.sort();
    strings
}

fn values(condition: &Condition, bindings: &Bindings, database: &Database) -> BTreeSet<bool> {
    let of = |condition| values(condition, bindings, database);
    let combined = |[left, right]: &[Condition; 2], op: fn(bool, bool) -> bool| {
        let (left, right) = (values(left, bindings, database), values(right, bindings, database));
        left.iter().flat_map(|&a| right.iter().map(move |&b| op(a, b))).collect()
    };
    match condition {
        Condition::Constant(value) => [*value].into(),
        Condition::Equal(a, b) => {
            [elements(value(a, bindings)) == elements(value(b, bindings))].into()
        }
        Condition::Less(a, b) => [value(a, bindings) < value(b, bindings)].into(),
        Condition::Not(operand) => of(operand).into_iter().map(|value| !value).collect(),
        Condition::Or(sides) => combined(sides, |a, b| a || b),
        Condition::And(sides) => combined(sides, |a, b| a && b),
        Condition::Exists(pattern, body) => quantifier(true, pattern, body, bindings, database),
        Condition::Forall(pattern, body) => quantifier(false, pattern, body, bindings, database),
    }
}

/// A loop that ends at the first round whose value is `decisive`.
fn quantifier(
    decisive: bool,
    pattern: &Pattern,
    body: &Condition,
    bindings: &Bindings,
    database: &Database,
) -> BTreeSet<bool> {
    let (mut results, mut seen) = (BTreeSet::new(), BTreeSet::new());
    let mut agenda = vec![database.clone()];
    while let Some(pending) = agenda.pop() {
        let matches = matches(pattern, bindings, &pending);
        if matches.is_empty() {
            results.insert(!decisive);
        }
        for Match { bindings, facts: [once, ..] } in matches {
            let values = values(body, &bindings, database);
            results.extend(values.get(&decisive));
            let rest = minus(&pending, &once).unwrap();
            if values.contains(&!decisive) && seen.insert(rest.clone()) {
                agenda.push(rest);
            }
        }
    }
    results
}

/// The states that a query can end in. `succeeded` stays set once it is.
fn run(query: &Query, bindings: &Bindings, state: State) -> Option<BTreeSet<State>> {
    let mut ends = BTreeSet::new();
    match query {
        Query::Empty => _ = ends.insert(state),
        Query::Ok => _ = ends.insert(State { succeeded: true, ..state }),
        Query::Fact(fact) => {
            let added = plus(&state.added, &[ground(fact, bindings)]);
            ends.insert(State { added, succeeded: true, ..state });
        }
        Query::Union(sides) => {
            for middle in run(&sides[0], bindings, state)? {
                ends.extend(run(&sides[1], bindings, middle)?);
            }
        }
        Query::Guard(test, body) => {
            for holds in values(test, bindings, &state.database) {
                ends.extend(run(
                    if holds { body } else { &Query::Empty },
                    bindings,
                    state.clone(),
                )?);
            }
        }
        Query::From(pattern, body) => return iterate(pattern, body, bindings, state),
    }
    Some(ends)
}

fn iterate(
    pattern: &Pattern,
    body: &Query,
    outer: &Bindings,
    start: State,
) -> Option<BTreeSet<State>> {
    let (mut ends, mut seen) = (BTreeSet::new(), BTreeSet::new());
    let mut agenda = vec![(start.database.clone(), start)];
    while let Some((pending, state)) = agenda.pop() {
        let mut matches = matches(pattern, outer, &pending);
        matches.retain(|found| minus(&state.database, &found.facts.concat()).is_some());
        if matches.is_empty() {
            ends.insert(state.clone());
        }
        for Match { mut bindings, facts: [once, _, take] } in matches {
            let database = minus(&state.database, &take).unwrap();
            let mut round = State { database, succeeded: false, ..state.clone() };
            for name in &pattern.fresh {
                bindings.insert(name.clone(), Value::Id(round.next));
                round.next += 1;
            }
            for mut after in run(body, &bindings, round)? {
                let mut rest = minus(&pending, &once).unwrap();
                if after.succeeded {
                    rest = minus(&rest, &take).unwrap();
                } else {
                    after.database = plus(&after.database, &take);
                }
                after.succeeded |= state.succeeded;
                if seen.insert((rest.clone(), after.clone())) {
                    agenda.push((rest, after));
                }
            }
            if seen.len() > MOST_STATES {
                return None;
            }
        }
    }
    Some(ends)
}

fn matches(pattern: &Pattern, bindings: &Bindings, available: &Database) -> Vec<Match> {
    let mut partial = vec![Match { bindings: bindings.clone(), facts: Default::default() }];
    for (group, wanted) in [&pattern.once, &pattern.keep, &pattern.take].into_iter().enumerate() {
        for Fact(name, terms) in wanted {
            let mut longer = Vec::new();
            for Match { bindings, facts } in partial {
                let unused = BTreeSet::from_iter(minus(available, &facts.concat()).unwrap());
                for fact in unused.into_iter().filter(|fact| fact.0 == *name) {
                    let mut facts = facts.clone();
                    facts[group].push(fact.clone());
                    let mut ways = match_all(terms, &fact.1, &bindings);
                    if *name == "e" {
                        ways.extend(match_all(
                            terms,
                            &[fact.1[1].clone(), fact.1[0].clone()],
                            &bindings,
                        ));
                    }
                    longer.extend(
                        ways.into_iter().map(|bindings| Match { bindings, facts: facts.clone() }),
                    );
                }
            }
            partial = longer;
        }
    }
    partial
}

fn match_all(terms: &[Term], values: &[Value], bindings: &Bindings) -> Vec<Bindings> {
    terms.iter().zip(values).fold(vec![bindings.clone()], |ways, (term, value)| {
        ways.iter().flat_map(|bindings| match_one(term, value, bindings)).collect()
    })
}

fn match_one(term: &Term, subject: &Value, bindings: &Bindings) -> Vec<Bindings> {
    let only_if = |holds: bool| Vec::from_iter(holds.then(|| bindings.clone()));
    let numbers = elements(subject.clone());
    match (term, &numbers[..]) {
        (Term::Value(value), _) => only_if(elements(value.clone()) == numbers),
        (Term::Variable(name, _), _) if bindings.contains_key(name) => {
            only_if(elements(bindings[name].clone()) == numbers)
        }
        (Term::Variable(name, sort), _) => {
            let value = match (sort, &numbers[..]) {
                (Sort::Nat, &[number]) => Value::Nat(number),
                (Sort::Nat, _) => return Vec::new(),
                _ => subject.clone(),
            };
            vec![bindings.clone().into_iter().chain([(name.clone(), value)]).collect()]
        }
        (Term::Successor(term), &[number @ 1..=u64::MAX]) => {
            match_one(term, &Value::Nat(number - 1), bindings)
        }
        (Term::Successor(_), _) => Vec::new(),
        (Term::Call(..), _) => unreachable!("patterns call no functions"),
        (Term::Cat(parts), _) => (0..=numbers.len())
            .flat_map(|cut| {
                let halves =
                    [&numbers[..cut], &numbers[cut..]].map(|half| Value::List(half.into()));
                match_all(parts, &halves, bindings)
            })
            .collect(),
    }
}

/// A number is also the list of just itself.
fn elements(value: Value) -> Vec<u64> {
    match value {
        Value::Nat(number) | Value::Id(number) => vec![number],
        Value::List(list) => list,
    }
}

fn value(term: &Term, bindings: &Bindings) -> Value {
    let numbers = |term| elements(value(term, bindings));
    match term {
        Term::Variable(name, _) => bindings[name].clone(),
        Term::Value(value) => value.clone(),
        Term::Successor(term) => Value::Nat(numbers(term)[0] + 1),
        Term::Cat(parts) => Value::List(parts.iter().flat_map(numbers).collect()),
        Term::Call(function, parts) => {
            let all = parts.iter().flat_map(numbers);
            let result = match function {
                Function::Total => Some(all.sum()),
                Function::FirstPositive => all.into_iter().find(|&number| number > 0),
                Function::Smaller => all.min(),
                Function::LeastPositive => all.filter(|&number| number > 0).min(),
            };
            Value::Nat(result.unwrap_or(0))
        }
    }
}

fn ground(Fact(name, terms): &Fact<Term>, bindings: &Bindings) -> Fact<Value> {
    let mut values: Vec<_> = terms.iter().map(|term| value(term, bindings)).collect();
    if *name == "e" {
        values.sort();
    }
    Fact(name, values)
}

fn plus(facts: &Database, more: &[Fact<Value>]) -> Database {
    let mut sum = [facts, more].concat();
    sum.sort();
    sum
}

/// `None` unless `facts` has all of `some`.
fn minus(facts: &Database, some: &Database) -> Option<Database> {
    let mut rest = facts.clone();
    for fact in some {
        rest.remove(rest.iter().position(|other| other == fact)?);
    }
    Some(rest)
}
