//! Random processes, with functions whose equations match modulo axioms.

mod additions;

use fastrand::Rng;

const DECLARATIONS: &str = "nominal P  const a, b, c: P
    fact Fuel(Nat)  fact U(P)  fact V(P)  fact R(P, P)  fact E(P, P) [comm]
    sort Pair  ctor pair(P, P): Pair [comm]
    sort Set  const none: Set  ctor one(P): Set  ctor set(Set, Set): Set [assoc, comm, id: none]
    sort List  const nil: List  ctor item(P): List  ctor cat(List, List): List [assoc, id: nil]";

/// A kind of argument for the functions `pick` and `count`. Their other argument is called `d`.
struct Collection {
    sort: &'static str,
    /// The collection of the values `$1` and `$2`.
    of_two: &'static str,
    /// Each binds `x`, and a `y` or a `rest` if it says so.
    patterns: &'static [&'static str],
}

const COLLECTIONS: [Collection; 3] = [
    Collection { sort: "Pair", of_two: "pair($1, $2)", patterns: &["pair(x, y)", "pair(d, x)"] },
    Collection {
        sort: "Set",
        of_two: "set(one($1), one($2))",
        patterns: &["set(one(x), rest)", "set(one(x), rest)", "set(one(d), one(x), rest)"],
    },
    Collection {
        sort: "List",
        of_two: "cat(item($1), item($2))",
        patterns: &["cat(_, item(x), rest)", "cat(item(x), _, item(y))"],
    },
];

/// A model with the actions `p`, `q` and `r`, the goal `g` and the invariant `i`. Its runs end.
pub fn random_model(seed: u64) -> String {
    model(seed, false)
}

/// So many models in the paper's language, and then so many with the additions.
pub fn random_models(of_the_paper: u64, with_additions: u64) -> impl Iterator<Item = String> {
    (0..of_the_paper).map(random_model).chain((0..with_additions).map(|seed| model(seed, true)))
}

fn model(seed: u64, has_additions: bool) -> String {
    let mut random = Rng::with_seed(seed);
    let collection = &COLLECTIONS[random.usize(..COLLECTIONS.len())];
    Writer { random, scope: Vec::new(), collection, has_additions }.model()
}

/// Writes parts of a model, with the variables that are in scope.
struct Writer {
    random: Rng,
    scope: Vec<String>,
    collection: &'static Collection,
    has_additions: bool,
}

impl Writer {
    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.random.usize(..options.len())]
    }

    /// True about once in so many `times`, if the model has additions.
    fn adds(&mut self, times: u32) -> bool {
        self.has_additions && self.random.u32(..times) == 0
    }

    fn fact(&mut self, mut value: impl FnMut(&mut Self) -> String) -> String {
        if self.adds(6) {
            return format!("S({})", value(self));
        }
        match self.pick(&["U", "U", "V", "R", "E"]) {
            name @ ("U" | "V") => format!("{name}({})", value(self)),
            name => format!("{name}({}, {})", value(self), value(self)),
        }
    }

    fn value(&mut self) -> String {
        let is_named = self.random.u32(..40) == 0;
        self.random.choice(&self.scope).filter(|_| !is_named).map_or("a".into(), String::clone)
    }

    fn call(&mut self, function: &str) -> String {
        let [first, second] =
            self.scope.last_chunk().cloned().unwrap_or_else(|| [(); 2].map(|()| self.value()));
        let values = self.collection.of_two.replace("$1", &first).replace("$2", &second);
        format!("{function}({values}, {})", self.value())
    }

    fn expression(&mut self) -> String {
        if self.random.u32(..3) == 0 { self.call("pick") } else { self.value() }
    }

    /// Some of these depend on the names of the values, and some only seem to.
    fn function(&mut self, name: &str, range: &str, results: &[&str], default: &str) -> String {
        let mut text = format!("fun {name}({}, P): {range}\n", self.collection.sort);
        text += &format!("eq {name}(_, d) = {default} [otherwise]\n");
        for _ in 0..[1, 1, 2][self.random.usize(..3)] {
            let pattern = self.pick(self.collection.patterns);
            let is_bound = |result: &&str| {
                ["y", "rest"].iter().all(|name| pattern.contains(name) || !result.contains(name))
            };
            let result = self.pick(&results.iter().copied().filter(is_bound).collect::<Vec<_>>());
            let condition = self.pick(&["", "", "", " if x != d"]);
            text += &format!("eq {name}({pattern}, d) = {result}{condition}\n");
        }
        text
    }

    fn functions(&mut self) -> String {
        let values = ["x", "x", "d", "if x = y then d else y"];
        let numbers = [
            "1",
            "if x = d then 1 else 0",
            "(if x = d then 1 else 0) + (if y = d then 1 else 0)",
            "(if x = d then 1 else 0) + count(rest, d)",
            "(if x = d then 1 else 0) + 2 * count(rest, d)",
            "if x = d then count(rest, d) else s(count(rest, d))",
            "if x = d then 0 else s(count(rest, d))",
        ];
        self.function("pick", "P", &values, "d") + &self.function("count", "Nat", &numbers, "0")
    }

    fn variable(&mut self) -> String {
        self.scope.push(format!("x{}", self.scope.len()));
        self.scope[self.scope.len() - 1].clone()
    }

    fn pattern(&mut self, modalities: &[&str]) -> String {
        let slot = |w: &mut Self| {
            if w.scope.is_empty() || w.random.u32(..3) > 0 { w.variable() } else { w.value() }
        };
        format!("{}[{}]", self.pick(modalities), self.fact(slot))
    }

    fn fresh(&mut self) -> String {
        if self.random.u32(..3) == 0 {
            // It is in scope in the `where`, so it must not share a name with a variable in there.
            self.scope.push(format!("y{}", self.scope.len()));
            format!("fresh[y{}: P]", self.scope.len() - 1)
        } else {
            String::new()
        }
    }

    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.scope.len();
        let text = write(self);
        self.scope.truncate(outer);
        format!("({text})")
    }

    fn condition(&mut self, depth: u32) -> String {
        if self.adds(2) {
            return self.plain_condition(depth);
        }
        self.scoped(|w| {
            let (quantifier, pattern) =
                (w.pick(&["exists", "forall", "not exists"]), w.pattern(&["once"]));
            let pattern = match w.random.bool() {
                true => format!("{pattern} keep[V({})]", w.variable()),
                false => pattern,
            };
            let body = match w.random.u32(..5) {
                0 | 1 => format!("{{{} != {}}}", w.expression(), w.value()),
                2 => format!("{{{} = 1}}", w.call("count")),
                _ if depth > 0 => w.condition(depth - 1),
                _ => w.pick(&["true", "false"]).into(),
            };
            format!("{quantifier} {pattern} . {body}")
        })
    }

    /// Asks a function about two values that only the choices of `p` have told apart.
    fn comparison(&mut self) -> String {
        self.scoped(|w| {
            let (marked, other) = (w.variable(), w.variable());
            let test = match w.random.bool() {
                true => format!("{} = {}", w.call("pick"), w.value()),
                false => format!("{} = 1", w.call("count")),
            };
            format!("exists once[V({marked}), U({other})] . {{{test}}}")
        })
    }

    fn effect(&mut self, depth: u32) -> String {
        if depth > 0 && self.adds(2) {
            return self.added_effect(depth - 1);
        }
        match self.random.u32(..if depth == 0 { 2 } else { 5 }) {
            0 | 1 => self.fact(Self::expression),
            2 => format!("({} => {})", self.condition(0), self.effect(depth - 1)),
            _ => self.scoped(|w| {
                format!(
                    "from {} {} . {}; ok",
                    w.pattern(&["once", "take"]),
                    w.fresh(),
                    w.effect(depth - 1)
                )
            }),
        }
    }

    fn model(&mut self) -> String {
        let constant = |w: &mut Self| w.pick(&["a", "b", "c"]).into();
        let facts: Vec<_> = (0..self.random.u32(..3)).map(|_| self.fact(constant)).collect();
        let mut text =
            format!("{DECLARATIONS}\ndb {{ Fuel(2), U(a), U(b), {} }}\n", facts.join(", "));
        text += &self.functions();
        text += if self.has_additions { additions::DECLARATIONS } else { "" };
        for name in ["p", "q", "r"] {
            let body = self.scoped(|w| {
                let mark = if name == "p" { "V(x0); " } else { "" };
                let pattern = match name {
                    "p" => format!("take[U({})] keep[U({})]", w.variable(), w.variable()),
                    _ => w.pattern(&["take", "keep"]),
                };
                let beside = if w.adds(3) { w.plain_groups() } else { String::new() };
                let filter = if w.adds(3) { w.filter() } else { String::new() };
                let fresh = w.fresh();
                format!(
                    "choose take[Fuel(s(n))] {pattern} {beside} {fresh} {filter} . Fuel(n); {mark}{}",
                    w.effect(1)
                )
            });
            text += &format!("action {name} = {body}\n");
        }
        text += &self.start_and_ends();
        let when = self.pick(&["", "once[Fuel(0)] .", "once[Fuel(1)] ."]);
        let [some, all] = ["exists", "forall"].map(|word| if when.is_empty() { "" } else { word });
        let goal = if self.random.bool() { self.condition(1) } else { self.comparison() };
        let invariant = self.condition(1);
        text + &format!("goal g = {some} {when} {goal}\ninvariant i = {all} {when} {invariant}\n")
    }
}
