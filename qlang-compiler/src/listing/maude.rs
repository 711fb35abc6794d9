//! A listing as a Maude module.

use rewrite_core::maude::{Spelling, Writer};
use rewrite_core::{Expr, ExprKind, Signature};

use super::{Listing, groups};
use crate::Diagnostic;
use crate::checked::Author;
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

impl Listing<'_> {
    /// One module `QLANG`, in which the constant `init` of the sort `State` is the first term.
    pub fn to_maude(&self, steps: Steps) -> Result<String, Diagnostic> {
        let program = self.program;
        let built = &program.built;
        let mut spelling = spelling(built, program.entry());
        for label in program.unused_labels() {
            spelling.leave_out(label);
        }
        let mut writer = Writer::new(built.system.signature(), spelling)
            .map_err(|error| Diagnostic::without_span(error.to_string()))?;
        for group in groups(&self.rules()) {
            writer.comment(&self.heading(group));
            for listed in group {
                if let Some(promise) = listed.promise() {
                    writer.comment(&format!("promise on the next rule: {promise}"));
                }
                if listed.is_extension() {
                    writer.comment("the next rule is an extension");
                }
                if steps == Steps::Rules || listed.origin.schema.is_choice() {
                    writer.rule(listed.rule);
                } else {
                    writer.rule_as_equation(listed.rule);
                }
            }
        }
        for (is_extension, title) in [(false, "Equations"), (true, "Equations of extensions")] {
            let all = built.system.equations().iter().zip(&built.authors);
            let mut some =
                all.filter(|(_, it)| (**it == Author::Extension) == is_extension).peekable();
            if some.peek().is_some() {
                writer.comment(title);
            }
            some.for_each(|(equation, _)| writer.equation(equation));
        }
        writer.comment("The first term");
        let (first, after_setup) = program.first_term();
        writer.constant("init", built.symbols.state, &first);
        after_setup.iter().for_each(|equation| writer.equation(equation));
        Ok(writer.finish("QLANG"))
    }
}

/// The paper's symbols, in ASCII. A name of the model that is one of these gives way.
fn spelling(built: &Built, entry: Option<Entry>) -> Spelling {
    let (s, signature) = (&built.symbols, built.system.signature());
    let mut spelling = Spelling::default();
    let stacks = [&s.condition_stack, &s.query_stack, &s.action_stack];
    let collections = [
        (&s.facts, "_o_", "none"),
        (&s.counters, "_&_", "noCounters"),
        (&stacks[0].frames, "__", "nilC"),
        (&stacks[1].frames, "__", "nilQ"),
        (&stacks[2].frames, "__", "nilD"),
    ];
    for (collection, join, identity) in collections {
        spelling.op(collection.join, join).op(collection.empty, identity);
    }
    for (op, name) in [
        (s.condition_state, "stateC"),
        (s.query_state, "stateQ"),
        (s.action_state, "stateD"),
        (built.data.choice, "#"),
        (s.delta, "delta"),
    ] {
        spelling.op(op, name);
    }
    for (constant, name) in [(&s.not, "neg"), (&s.ok, "ok"), (&s.yes, "yes")] {
        if let ExprKind::App(op, _) = constant.kind() {
            spelling.op(op, name);
        }
    }
    for op in [s.sat, s.ans, s.new, s.fail, s.res].iter().chain(s.counter.values()) {
        spelling.op(*op, signature.decl(*op).name());
    }
    name_sorts(&mut spelling, built, signature);

    let stack = match entry {
        Some(Entry::Condition(_)) => stacks[0],
        Some(Entry::Query(_)) => stacks[1],
        _ => stacks[2],
    };
    let variables =
        [&s.database, &s.output, &s.pending, &s.taken, &s.fresh, &s.flag, &s.inner_stack];
    for variable in variables.into_iter().chain([&stack.rest]).map(Expr::kind) {
        if let ExprKind::Var(name, sort) = variable {
            spelling.variable(name, sort);
        }
    }
    spelling.reserve("init");
    spelling
}

/// The sorts from `Choice` on are those of the schemas.
fn name_sorts(spelling: &mut Spelling, built: &Built, signature: &Signature) {
    for sort in signature.sorts().filter(|&sort| sort >= built.data.choice_sort) {
        spelling.sort(sort, signature.sort_name(sort));
    }
}
