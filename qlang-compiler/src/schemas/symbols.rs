//! The sorts, constructors and variables that the rules of every item are written with.

use std::collections::BTreeMap;

use rewrite_core::{Expr, Notation, Op, OpDecl, SignatureBuilder, Sort};

use super::Data;
use crate::checked::SortId;

/// The paper's symbols. A field named after a variable, such as `F'`, holds that variable.
#[derive(Debug)]
pub struct Symbols {
    pub facts: Collection,
    pub counters: Collection,
    /// The fresh fact of each nominal sort: the paper's Cₛ.
    pub counter: BTreeMap<SortId, Op>,
    pub condition_stack: Stack,
    pub query_stack: Stack,
    pub action_stack: Stack,

    pub state: Sort,
    pub condition_state: Op,
    pub query_state: Op,
    pub action_state: Op,
    pub sat: Op,
    pub ans: Op,
    pub new: Op,
    pub fail: Op,

    pub res: Op,
    pub not: Expr,
    pub ok: Expr,
    pub delta: Op,
    pub yes: Expr,
    pub yes_sort: Sort,

    /// `F`
    pub database: Expr,
    /// `F'`: the answer so far, or the facts to add.
    pub output: Expr,
    /// `F''`: what a loop has yet to visit.
    pub pending: Expr,
    /// `F0`: what the current round of a loop took.
    pub taken: Expr,
    /// `Fn`
    pub fresh: Expr,
    /// `B`
    pub flag: Expr,
    /// `S'`: the stack of a guard, whose host has an `S` of its own.
    pub inner_stack: Expr,
}

/// A sort with an associative operator that has an identity.
#[derive(Debug)]
pub struct Collection {
    pub sort: Sort,
    pub join: Op,
    pub empty: Op,
}

#[derive(Debug)]
pub struct Stack {
    pub frame: Sort,
    pub frames: Collection,
    /// `S`
    pub rest: Expr,
}

/// Whether the schemas might use this name for a variable of their own.
pub fn is_schema_variable(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c == '\'' || c.is_ascii_digit());
    matches!(stem, "F" | "Fn" | "S" | "B" | "N" | "_")
}

impl Symbols {
    pub fn declare(data: &Data, signature: &mut SignatureBuilder) -> Self {
        let facts = Collection::multiset("FactSet", data.sort(SortId::FACT), signature);
        signature.subsort(data.choice_sort, facts.sort);
        let counter_sort = signature.sort("Counter");
        let counters = Collection::multiset("CounterSet", counter_sort, signature);
        let [condition_stack, query_stack, action_stack] =
            ["C", "Q", "D"].map(|language| Stack::declare(language, signature));
        let [state, yes_sort] = ["State", "Yes"].map(|name| signature.sort(name));

        let (f, n) = (facts.sort, counters.sort);
        let mut braces = |mark: &str, domain: &[Sort]| {
            let declaration = OpDecl::new(mark, domain.iter().copied(), state);
            signature.op(declaration.notation(Notation::around(["{", ", ", &format!("}}{mark}")])))
        };
        let condition_state = braces("c", &[f, condition_stack.frames.sort]);
        let query_state = braces("q", &[f, f, query_stack.frames.sort]);
        let action_state = braces("d", &[f, f, n, action_stack.frames.sort]);

        let mut op = |name, domain: &[Sort], range| {
            signature.op(OpDecl::new(name, domain.iter().copied(), range))
        };
        let nominal = data.nominal.keys();
        Self {
            counter: nominal
                .map(|&sort| (sort, op("next", &[data.sort(sort)], counter_sort)))
                .collect(),
            sat: op("sat", &[Sort::BOOL], state),
            ans: op("ans", &[f], state),
            new: op("new", &[f, n], state),
            fail: op("fail", &[f, n], state),
            res: op("res", &[Sort::BOOL], condition_stack.frame),
            not: op("¬", &[], condition_stack.frame).into(),
            ok: op("✓", &[], action_stack.frame).into(),
            delta: op("δ", &[Sort::BOOL], action_stack.frames.sort),
            yes: op("yes", &[], yes_sort).into(),
            yes_sort,
            database: Expr::var("F", f),
            output: Expr::var("F'", f),
            pending: Expr::var("F''", f),
            taken: Expr::var("F0", f),
            fresh: Expr::var("Fn", n),
            flag: Expr::var("B", Sort::BOOL),
            inner_stack: Expr::var("S'", condition_stack.frames.sort),
            state,
            facts,
            counters,
            condition_stack,
            query_stack,
            action_stack,
            condition_state,
            query_state,
            action_state,
        }
    }

    /// `rest ∘ P₁ ∘ P₂ ∘ …`
    pub fn bag(&self, rest: &Expr, parts: &[&[Expr]]) -> Expr {
        self.facts.of(std::iter::once(rest).chain(parts.iter().copied().flatten()))
    }

    /// `res(B)`
    pub fn res(&self, value: impl Into<Expr>) -> Expr {
        Expr::app(self.res, [value.into()])
    }

    /// `{F, S}c`
    pub fn c(&self, stack: Expr) -> Expr {
        Expr::app(self.condition_state, [self.database.clone(), stack])
    }

    /// `{F, answer, S}q`
    pub fn q(&self, answer: &Expr, stack: Expr) -> Expr {
        Expr::app(self.query_state, [self.database.clone(), answer.clone(), stack])
    }

    /// `{database, additions, counters, S}d`
    pub fn d(&self, database: &Expr, additions: &Expr, counters: &Expr, stack: Expr) -> Expr {
        let parts = [database.clone(), additions.clone(), counters.clone(), stack];
        Expr::app(self.action_state, parts)
    }

    /// `{F, F', S frames}q`
    pub fn q_top(&self, frames: &[&Expr]) -> Expr {
        self.q(&self.output, self.query_stack.ending(frames))
    }

    /// `{F, F', Fn, S frames}d`
    pub fn d_top(&self, frames: &[&Expr]) -> Expr {
        self.d(&self.database, &self.output, &self.fresh, self.action_stack.ending(frames))
    }
}

impl Collection {
    /// The items joined; the identity if there are none.
    pub fn of<'e>(&self, items: impl IntoIterator<Item = &'e Expr>) -> Expr {
        let mut items: Vec<_> = items.into_iter().cloned().collect();
        if items.len() == 1 { items.remove(0) } else { Expr::app(self.join, items) }
    }

    fn multiset(name: &str, element: Sort, signature: &mut SignatureBuilder) -> Self {
        let join =
            |sort| OpDecl::new("∘", [sort, sort], sort).comm().notation(Notation::infix(" ∘ ", 10));
        Self::declare(name, element, join, signature)
    }

    fn declare(
        name: &str,
        element: Sort,
        join: impl Fn(Sort) -> OpDecl,
        signature: &mut SignatureBuilder,
    ) -> Self {
        let sort = signature.sort(name);
        signature.subsort(element, sort);
        let empty = signature.op(OpDecl::new("∅", [], sort));
        Self { sort, join: signature.op(join(sort).assoc().identity(empty)), empty }
    }
}

impl Stack {
    /// `S frames`
    pub fn ending(&self, frames: &[&Expr]) -> Expr {
        self.frames.of(std::iter::once(&self.rest).chain(frames.iter().copied()))
    }

    fn declare(language: &str, signature: &mut SignatureBuilder) -> Self {
        let frame = signature.sort(&format!("Frame{language}"));
        let push =
            |sort| OpDecl::new("push", [sort, sort], sort).notation(Notation::infix(" ", 10));
        let frames = Collection::declare(&format!("Stack{language}"), frame, push, signature);
        Self { frame, rest: Expr::var("S", frames.sort), frames }
    }
}
