//! Facts that are declared `[set]`. The additions of an item are merged in when it ends, so just
//! the two schemas that do that change.

use rewrite_core::{Equation, Expr, Op, OpDecl};

use crate::checked::SortId;
use crate::schemas::{Builder, Instance, Schema};

impl Builder<'_> {
    /// `{F, F', ∅} → ans(add(∅, F'))`, if the model has a set.
    pub fn ans_set(&mut self) -> Option<Instance> {
        let (add, s) = (self.add_function()?, &self.symbols);
        let answer = Expr::app(add, [s.facts.of([]), s.output.clone()]);
        Some(
            Schema::AnsSet
                .rule(s.q(&s.output, s.query_stack.frames.of([])), Expr::app(s.ans, [answer])),
        )
    }

    /// `{F, F', Fn, ✓} → new(add(F, F'), Fn)`, if the model has a set.
    pub fn dml_ok_set(&mut self) -> Option<Instance> {
        self.add_function()?;
        let (merged, s) = (self.merged(), &self.symbols);
        let done = s.d(&s.database, &s.output, &s.fresh, s.ok.clone());
        Some(Schema::DmlOkSet.rule(done, Expr::app(s.new, [merged, s.fresh.clone()])))
    }

    /// The database with the additions of an action.
    pub fn merged(&mut self) -> Expr {
        let parts = [self.symbols.database.clone(), self.symbols.output.clone()];
        Expr::app(self.add_function().unwrap_or(self.symbols.facts.join), parts)
    }

    /// `add(F, F' ∘ f) = add(if has(F, f) then F else F ∘ f, F')` for each set `f`, and otherwise
    /// `F ∘ F'`
    pub fn add_function(&mut self) -> Option<Op> {
        let vocabulary = &self.definitions.vocabulary;
        let mut sets = vocabulary.operators().filter(|(_, operator)| operator.is_set).peekable();
        if self.auxiliaries.add.is_some() || sets.peek().is_none() {
            return self.auxiliaries.add;
        }
        let (bag, old, new) =
            (self.symbols.facts.sort, self.symbols.database.clone(), self.symbols.output.clone());
        let add = self.auxiliary(OpDecl::new("add", [bag, bag], bag));
        for (id, operator) in sets {
            let column = |(n, &sort)| Expr::var(&format!("N{n}"), self.data.sort(sort));
            let fact = Expr::app(self.data.op(id), (1..).zip(&operator.domain).map(column));
            let is_there = self.has(&old, fact.clone(), self.data.sort(SortId::FACT));
            let with = |bag| self.symbols.facts.of([bag, &fact]);
            let larger = Expr::app(Op::IF, [is_there, old.clone(), with(&old)]);
            self.define(Equation::new(
                Expr::app(add, [old.clone(), with(&new)]),
                Expr::app(add, [larger, new.clone()]),
            ));
        }
        let union = self.symbols.facts.of([&old, &new]);
        self.define(Equation::new(Expr::app(add, [old, new]), union).otherwise());
        Some(*self.auxiliaries.add.insert(add))
    }
}
