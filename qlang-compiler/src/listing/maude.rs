//! A listing as a Maude module.

use rewrite_core::maude::{Spelling, Writer};
use rewrite_core::{Expr, ExprKind, Signature};

use super::{Listing, groups};
use crate::Diagnostic;
use crate::schemas::{Built, Entry};

/// How a Maude module takes the steps that leave no choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Steps {
    /// As rules, like all the others.
    Rules,
    /// As equations, which Maude's search stores no states for. The results are the same.
    Equations,
}

/// The schemas of the steps that pick a match or an action.
const CHOICES: [&str; 4] = ["exists-unf", "from-unf", "new", "fail"];

impl Listing<'_> {
    /// One module `QLANG`, in which the constant `init` of the sort `State` is the first term.
    pub fn to_maude(&self, steps: Steps) -> Result<String, Diagnostic> {
        let program = self.program;
        let built = &program.built;
        let mut writer = Writer::new(built.system.signature(), spelling(built, program.entry()))
            .map_err(|error| Diagnostic::without_span(error.to_string()))?;
        for group in groups(&self.rules()) {
            writer.comment(&self.heading(group));
            for listed in group {
                if let Some(promise) = listed.promise() {
                    writer.comment(&format!("promise on the next rule: {promise}"));
                }
                if steps == Steps::Rules || CHOICES.contains(&listed.schema()) {
                    writer.rule(listed.rule);
                } else {
                    writer.rule_as_equation(listed.rule);
                }
            }
        }
        if !built.system.equations().is_empty() {
            writer.comment("Equations");
        }
        built.system.equations().iter().for_each(|equation| writer.equation(equation));
        writer.comment("The first term");
        writer.constant("init", built.machine.state, &program.first_term());
        Ok(writer.finish("QLANG"))
    }
}

/// The paper's symbols, in ASCII. A name of the model that is one of these gives way.
fn spelling(built: &Built, entry: Option<Entry>) -> Spelling {
    let (m, signature) = (&built.machine, built.system.signature());
    let mut spelling = Spelling::default();
    let stacks = [&m.condition_stack, &m.query_stack, &m.action_stack];
    let collections = [
        (&m.facts, "_o_", "none"),
        (&m.counters, "_&_", "noCounters"),
        (&stacks[0].frames, "__", "nilC"),
        (&stacks[1].frames, "__", "nilQ"),
        (&stacks[2].frames, "__", "nilD"),
    ];
    for (collection, join, identity) in collections {
        spelling.op(collection.join, join).op(collection.empty, identity);
    }
    for (op, name) in [
        (m.condition_state, "stateC"),
        (m.query_state, "stateQ"),
        (m.action_state, "stateD"),
        (built.data.choice, "#"),
        (m.delta, "delta"),
    ] {
        spelling.op(op, name);
    }
    for (constant, name) in [(&m.not, "neg"), (&m.ok, "ok"), (&m.yes, "yes")] {
        if let ExprKind::App(op, _) = constant.kind() {
            spelling.op(op, name);
        }
    }
    for op in [m.sat, m.ans, m.new, m.fail, m.res].iter().chain(m.counter.values()) {
        spelling.op(*op, signature.decl(*op).name());
    }
    name_sorts(&mut spelling, built, signature);

    let stack = match entry {
        Some(Entry::Condition(_)) => stacks[0],
        Some(Entry::Query(_)) => stacks[1],
        _ => stacks[2],
    };
    let variables =
        [&m.database, &m.output, &m.pending, &m.taken, &m.fresh, &m.flag, &m.inner_stack];
    for variable in variables.into_iter().chain([&stack.rest]).map(Expr::kind) {
        if let ExprKind::Var(name, sort) = variable {
            spelling.variable(name, sort);
        }
    }
    spelling.reserve("init");
    spelling
}

/// The sorts from `Choice` on are the machine's.
fn name_sorts(spelling: &mut Spelling, built: &Built, signature: &Signature) {
    for sort in signature.sorts().filter(|&sort| sort >= built.data.choice_sort) {
        spelling.sort(sort, signature.sort_name(sort));
    }
}
