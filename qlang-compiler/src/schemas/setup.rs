//! The schema of `setup`: an action above a frame that waits for it to succeed. If it fails, no
//! rule applies, so only its successful results lead anywhere.

use rewrite_core::{Expr, Op, OpDecl};

use crate::checked::{Body, Item};
use crate::schemas::{Builder, Schema, Scope, actions};

/// The term in the engine's error, when a setup has no successful result.
pub const NO_SETUP: &str = "setup.result";

#[derive(Debug)]
pub struct Setup {
    /// The stack that it starts with.
    pub stack: Expr,
    /// The constructor of its results.
    pub ready: Op,
    /// A call that has no equation, and so is an error that points at the setup.
    pub failure: Expr,
}

impl<'m> Builder<'m> {
    pub fn setup(&mut self, item: &'m Item) -> Option<Setup> {
        let Body::Action(action) = &self.lowered(item) else { return None };
        self.begin(item);
        let root = actions::declare(self, action, &Scope::default());
        let (waiting, merged) = (self.marked(&root), self.merged());
        let (state, domain) =
            (self.symbols.state, [self.symbols.facts.sort, self.symbols.counters.sort]);
        let ready = self.auxiliary(OpDecl::new("ready", domain, state));
        let failure =
            Expr::app(self.auxiliary(OpDecl::new(NO_SETUP, [], state).total()), []).at(item.span);

        // `{F, F', Fn, []setup↓ ✓} → ready(F ∘ F', Fn)`
        let s = &self.symbols;
        let done =
            s.d(&s.database, &s.output, &s.fresh, s.action_stack.frames.of([&waiting, &s.ok]));
        let stack = s.action_stack.frames.of([&waiting, &root.frame]);
        self.add(&root, Schema::SetupOk.rule(done, Expr::app(ready, [merged, s.fresh.clone()])));
        actions::rules(self, action, &root);
        self.add_shared(&root, actions::collapse(&self.symbols));
        Some(Setup { stack, ready, failure })
    }
}
