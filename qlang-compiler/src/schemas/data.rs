//! The model's own sorts, operators and equations in the engine's terms: the paper's Σ and 𝒟.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rewrite_core::{Equation, Expr, Notation, Op, OpDecl, SignatureBuilder, Sort};

use super::Scope;
use crate::checked::{self, Operator, OperatorId, Role, SortId, Term, TermKind, Vocabulary};

#[derive(Debug)]
pub struct Data {
    sorts: Vec<Sort>,
    ops: HashMap<OperatorId, Op>,
    operators: HashMap<Op, OperatorId>,
    /// The constructor of each nominal sort's numbered values: the paper's ι.
    pub nominal: BTreeMap<SortId, Op>,
    /// The sort of `#`, and of the matches that extensions collect. It is not below `Fact`, so no
    /// variable of the model ever matches one.
    pub choice_sort: Sort,
    pub choice: Op,
}

enum Symbol<'m> {
    Operator(OperatorId, &'m Operator),
    Nominal(SortId),
}

impl Data {
    pub fn declare(vocabulary: &Vocabulary, signature: &mut SignatureBuilder) -> Self {
        let mut sorts = vec![Sort::BOOL, Sort::NAT, Sort::INT, Sort::STRING];
        let declared = vocabulary.sorts().filter(|(id, _)| !id.is_primitive());
        sorts.extend(declared.map(|(_, sort)| signature.sort(&sort.name)));
        for (lower, sort) in vocabulary.sorts() {
            for upper in sort.supersorts.iter().filter(|upper| !upper.is_primitive()) {
                signature.subsort(sorts[lower.index()], sorts[upper.index()]);
            }
        }
        let choice_sort = signature.sort("Choice");
        let choice = signature.op(OpDecl::new("#", [], choice_sort));
        let (ops, operators, nominal) = Default::default();
        let mut data = Self { sorts, ops, operators, nominal, choice_sort, choice };
        data.declare_operators(vocabulary, signature);
        data
    }

    pub fn sort(&self, sort: SortId) -> Sort {
        self.sorts[sort.index()]
    }

    pub fn op(&self, operator: OperatorId) -> Op {
        self.ops[&operator]
    }

    pub fn operator(&self, op: Op) -> Option<OperatorId> {
        self.operators.get(&op).copied()
    }

    /// A term that does not look at the database, given the values of the variables in its scope.
    pub fn expr(&self, term: &Term, values: &[Expr]) -> Expr {
        self.applied(term, values, term.arguments().iter().map(|it| self.expr(it, values)))
    }

    /// The same, given its arguments.
    pub fn applied(
        &self,
        term: &Term,
        values: &[Expr],
        arguments: impl IntoIterator<Item = Expr>,
    ) -> Expr {
        match &term.kind {
            TermKind::Variable(position) => values[*position].clone(),
            TermKind::Apply(operator, _) => Expr::app(self.op(*operator), arguments).at(term.span),
            TermKind::Builtin(op, _) => Expr::app(*op, arguments).at(term.span),
            TermKind::Integer(value) => Expr::int(value.clone()),
            TermKind::Text(text) => Expr::string(text),
            TermKind::Nominal(sort, number) => Expr::app(self.nominal[sort], [Expr::int(*number)]),
            TermKind::Choice => self.choice.into(),
            TermKind::Fold(_) => unreachable!("the checker allows aggregates only in items"),
        }
    }

    pub fn ground(&self, term: &Term) -> Expr {
        self.expr(term, &[])
    }

    pub fn equation(&self, written: &checked::Equation) -> Equation {
        let scope = Scope::default().extended(&written.variables, self);
        let (left, right) =
            (self.expr(&written.left, scope.values()), self.expr(&written.right, scope.values()));
        let mut equation = Equation::new(left, right).at(written.left.span);
        if let Some(condition) = &written.condition {
            equation = equation.when(self.expr(condition, scope.values()));
        }
        if written.otherwise { equation.otherwise() } else { equation }
    }

    /// The engine orders terms as their operators were declared, so declaring them by name makes
    /// multisets come out in the order in which they are printed.
    fn declare_operators(&mut self, vocabulary: &Vocabulary, signature: &mut SignatureBuilder) {
        let nominal = vocabulary.sorts().filter(|(_, sort)| sort.nominal);
        let mut symbols: Vec<_> = nominal
            .map(|(id, sort)| (format!("{}#", sort.name), Symbol::Nominal(id)))
            .chain(
                vocabulary.operators().map(|(id, op)| (op.name.clone(), Symbol::Operator(id, op))),
            )
            .collect();
        symbols.sort_by(|(a, _), (b, _)| a.cmp(b));
        for (name, symbol) in symbols {
            match symbol {
                Symbol::Nominal(sort) => {
                    let value = OpDecl::new(&name, [Sort::NAT], self.sort(sort));
                    let notation = Notation::around([name.as_str(), ""]);
                    self.nominal.insert(sort, signature.op(value.notation(notation)));
                }
                Symbol::Operator(id, operator) => {
                    let notation = vocabulary.notation(id).map(Notation::around);
                    let declaration = self.declaration(operator);
                    let op = signature.op(notation.into_iter().fold(declaration, OpDecl::notation));
                    self.ops.insert(id, op);
                    self.operators.insert(op, id);
                }
            }
        }
        for (id, operator) in vocabulary.operators() {
            if let Some(identity) = &operator.identity {
                signature.amend(self.op(id), |decl| decl.identity(self.ground(identity)));
            }
        }
    }

    fn declaration(&self, operator: &Operator) -> OpDecl {
        let domain = operator.domain.iter().map(|&sort| self.sort(sort));
        let mut declaration = OpDecl::new(&operator.name, domain, self.sort(operator.range));
        if operator.assoc {
            declaration = declaration.assoc();
        }
        if operator.comm {
            declaration = declaration.comm();
        }
        if let Some(builtin) = operator.builtin {
            declaration = declaration.builtin(builtin);
        }
        if operator.role == Role::Function { declaration.total() } else { declaration }
    }
}
