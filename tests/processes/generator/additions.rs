//! The parts of random processes that the paper's language does not have.

use super::Writer;

pub const DECLARATIONS: &str = "fact S(P) [set]  fact N(Nat) [set]  fact O(P?)  const Most: Nat = 2
    helper mark(x0: P, x1: Nat) = from take[U(x0)] . S(x0); N(x1)\n";

impl Writer {
    /// Perhaps a `setup`, which may have several results, a `final` and a `constraint`.
    pub(super) fn start_and_ends(&mut self) -> String {
        let mut text = String::new();
        if self.adds(2) {
            let body = self.scoped(|w| {
                format!("choose [U({})] {} . {}", w.variable(), w.fresh(), w.effect(1))
            });
            text += &format!("setup = {body}; ok\n");
        }
        if self.adds(2) {
            text += &format!("final done = {}\n", self.plain_condition(1));
        }
        if self.adds(3) {
            text += &format!("constraint few = exists [Fuel(2)] or {}\n", self.plain_condition(0));
        }
        text
    }

    /// One fact or two, and perhaps a range.
    pub(super) fn plain_groups(&mut self) -> String {
        let mut groups = self.pattern(&[""]);
        if self.random.u32(..3) == 0 {
            groups += &self.pattern(&[" "]);
        }
        groups + self.pick(&["", "", "", " [_ in 1..Most]"])
    }

    pub(super) fn filter(&mut self) -> String {
        format!("where {}", self.plain_condition(0))
    }

    fn plain_pattern(&mut self, may_filter: bool) -> String {
        let groups = self.plain_groups();
        if may_filter && self.random.bool() {
            format!("{groups} {}", self.filter())
        } else {
            groups
        }
    }

    fn number(&mut self, may_filter: bool) -> String {
        self.scoped(|w| {
            let pattern = w.plain_pattern(may_filter);
            match w.random.u32(..4) {
                0 => format!("sum({} for {pattern})", w.call("count")),
                1 => format!("max({} for {pattern} else 0)", w.number(false)),
                _ => format!("count({pattern})"),
            }
        })
    }

    /// It has one result.
    pub(super) fn plain_condition(&mut self, depth: u32) -> String {
        self.scoped(|w| match w.random.u32(..if depth == 0 { 4 } else { 7 }) {
            0 => format!("{} != {}", w.expression(), w.value()),
            1 | 2 => {
                format!("{} {}", w.number(depth > 0), w.pick(&["= 1", "< 2", "> 0", "!= Most"]))
            }
            3 => format!("{}exists {}", w.pick(&["", "not "]), w.plain_pattern(depth > 0)),
            4 => format!("exists [N(Most)] or exists [O({})]", w.pick(&["null", "_: P"])),
            _ => {
                let (quantifier, pattern) = (w.pick(&["exists", "forall"]), w.plain_pattern(true));
                format!("{quantifier} {pattern} . {}", w.plain_condition(depth - 1))
            }
        })
    }

    pub(super) fn added_effect(&mut self, depth: u32) -> String {
        self.scoped(|w| match w.random.u32(..9) {
            0 => format!("if {} then {} else {}", w.condition(0), w.effect(depth), w.effect(depth)),
            1 => {
                let value = w.expression();
                format!("let {} = {value} . {}", w.variable(), w.effect(depth))
            }
            2 => format!("mark({}, {})", w.expression(), w.number(true)),
            3 => format!("choose [k in 0..{}] . N(k)", w.number(false)),
            4 => format!("O(if {} then {} else null)", w.plain_condition(0), w.value()),
            5 => format!("from [V({0})] . choose fresh[z: P] . R({0}, z)", w.variable()),
            6 => {
                let pattern = w.plain_pattern(true);
                format!("from {pattern} . choose {} . {}", w.pattern(&["take"]), w.effect(depth))
            }
            _ => format!("from {} . {}", w.plain_pattern(true), w.effect(depth)),
        })
    }
}
