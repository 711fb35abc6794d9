//! The operators that a listing declares.

use foldhash::HashSet;
use rewrite_core::{Expr, ExprKind, Op};

use super::statements::sides;
use crate::Program;
use crate::checked::Cell;

impl Program<'_> {
    /// The operators of the signature, in order. Every nominal sort has a constructor for
    /// `Sort#"text"`, which is listed only if the model or its database uses it.
    pub fn operators(&self) -> impl Iterator<Item = Op> {
        let unused = self.unused_labels();
        self.system().signature().ops().filter(move |op| !unused.contains(op))
    }

    pub(super) fn unused_labels(&self) -> HashSet<Op> {
        let (data, system) = (&self.built.data, self.system());
        let labels = self.vocabulary().sorts().filter_map(|(_, sort)| sort.label);
        let mut unused: HashSet<_> = labels.map(|label| data.op(label)).collect();
        let mut computed = Vec::new();
        for cell in self.model().database().facts.cells() {
            match cell {
                Cell::Apply(operator, 1) => _ = unused.remove(&data.op(*operator)),
                Cell::Computed(term) => computed.push(data.ground(term)),
                _ => {}
            }
        }
        let rules = system.rules().iter().map(|it| (&it.lhs, &it.rhs, &it.conditions));
        let equations = system.equations().iter().map(|it| (&it.lhs, &it.rhs, &it.conditions));
        let statements = rules.chain(equations).flat_map(|(lhs, rhs, conditions)| {
            [lhs, rhs].into_iter().chain(conditions.iter().map(|condition| sides(condition).1))
        });
        let signature = system.signature();
        let identities = signature.ops().filter_map(|op| signature.decl(op).identity_element());
        let all = statements.chain(identities).chain(&computed);
        for part in all.flat_map(Expr::subterms) {
            if let ExprKind::App(op, _) = part.kind() {
                unused.remove(&op);
            }
        }
        unused
    }
}
