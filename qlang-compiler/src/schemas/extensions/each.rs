//! The schemas of a loop that collects all its matches first, and then visits each.
//!
//! Its iterator state starts as the multiset of matches, `match(w⃗)`, instead of the database. From
//! there on, the paper's schemas run it as a loop over `once[match(w⃗)]`.

use rewrite_core::Expr;

use crate::schemas::conditions::Conditions;
use crate::schemas::frames::Frame;
use crate::schemas::{Groups, Instance, Schema, Subquery, Symbols};

impl Conditions<'_, '_> {
    /// `S [v⃗]∃P.ψ → S [matches(F, v⃗) | v⃗]`
    pub fn each_init(&mut self, this: &Subquery, iterator: &Frame, matches: &Expr) {
        let rule = self.rule(Schema::EachInit, &[&this.frame], &[&iterator.of(&[matches], &[])]);
        self.builder.add(this, rule);
    }
}

/// `S [v⃗]∇P.R → S [matches(F, v⃗) | v⃗]`
pub fn init_in_query(s: &Symbols, this: &Subquery, iterator: &Frame, matches: &Expr) -> Instance {
    Schema::EachInit.rule(s.q_top(&[&this.frame]), s.q_top(&[&iterator.of(&[matches], &[])]))
}

/// `S [v⃗]∇P.R → S [matches(F, v⃗) | v⃗ | false]`
pub fn init_in_action(s: &Symbols, this: &Subquery, iterator: &Frame, matches: &Expr) -> Instance {
    let started = iterator.of(&[matches], &[&false.into()]);
    Schema::EachInit.rule(s.d_top(&[&this.frame]), s.d_top(&[&started]))
}

/// `S [F'' ∘ match(w⃗) | v⃗ | B] → S [F'' | v⃗ | B, ∅] [v⃗, w⃗]R`
///
/// Unlike `from-unf` it leaves the database alone, so a round runs even if its facts are gone.
pub fn unfold_in_action(
    s: &Symbols,
    iterator: &Frame,
    tentative: &Frame,
    p: &Groups,
    body: &Subquery,
) -> Instance {
    let looping = iterator.of(&[&s.bag(&s.pending, &[&p.once])], &[&s.flag]);
    let trying = tentative.of(&[&s.pending], &[&s.flag, &s.facts.of([])]);
    Schema::EachUnf.rule(s.d_top(&[&looping]), s.d_top(&[&trying, &body.frame]))
}
