//! The frame constructors of each subquery, and the variables that they carry.

use std::rc::Rc;

use rewrite_core::{Equation, Expr, Notation, Op, OpDecl, Sort, Span};

use super::symbols::is_schema_variable;
use super::{Builder, Data, Form, Groups, Part, PartId, Role};
use crate::checked::{
    Author, Condition, ConditionKind, Node, Pattern, PatternKind, Query, QueryKind, Term, Variable,
};
use crate::determinism::Loop;

/// The variables in scope: the paper's v⃗.
#[derive(Clone, Default)]
pub struct Scope {
    values: Rc<[Expr]>,
    pub(super) sorts: Rc<[Sort]>,
    names: Rc<[Rc<str>]>,
}

/// A subquery or a subcondition, with the frame that stands for it before its evaluation starts.
pub struct Subquery {
    pub id: PartId,
    pub span: Span,
    pub scope: Scope,
    pub op: Op,
    /// `[v⃗]`
    pub frame: Expr,
    frame_sort: Sort,
}

/// A frame constructor that holds more than the variables: `[before | v⃗ | after]`.
pub struct Frame {
    op: Op,
    scope: Scope,
}

impl Scope {
    pub fn values(&self) -> &[Expr] {
        &self.values
    }

    /// `v⃗, w⃗`
    pub fn extended(&self, variables: &[Variable], data: &Data) -> Self {
        let (mut values, mut sorts) = (self.values.to_vec(), self.sorts.to_vec());
        let mut names = self.names.to_vec();
        for variable in variables {
            // No name in a model has a `$`.
            let name = match &variable.name {
                None => format!("_{}", values.len() + 1),
                Some(name) if is_schema_variable(name) => format!("${name}"),
                Some(name) => name.clone(),
            };
            // An expanded item may bind a name that its new context has too.
            let is_taken = names.iter().any(|other| **other == name);
            let name = if is_taken { format!("{name}${}", values.len() + 1) } else { name };
            values.push(Expr::var(&name, data.sort(variable.sort)));
            names.push(name.into());
            sorts.push(data.sort(variable.sort));
        }
        Self { values: values.into(), sorts: sorts.into(), names: names.into() }
    }
}

impl Subquery {
    /// `[v⃗, value]`, for the body of a `let`.
    pub fn with_last(&self, value: Expr) -> Expr {
        let others = &self.scope.values()[..self.scope.values().len() - 1];
        Expr::app(self.op, others.iter().cloned().chain([value]))
    }
}

impl Frame {
    pub fn of(&self, before: &[&Expr], after: &[&Expr]) -> Expr {
        let arguments =
            before.iter().copied().chain(self.scope.values()).chain(after.iter().copied());
        Expr::app(self.op, arguments.cloned())
    }
}

impl Builder<'_> {
    pub(super) fn subcondition(&mut self, condition: &Condition, scope: &Scope) -> Subquery {
        let construct = match condition.kind {
            ConditionKind::False => "false",
            ConditionKind::Bool(_) => "bool",
            ConditionKind::Not(_) => "not",
            ConditionKind::Or(..) => "or",
            ConditionKind::Exists(ref pattern, _) if pattern.kind == PatternKind::Let => "let",
            ConditionKind::Exists(..) => "exists",
            ConditionKind::If(_) => "if",
        };
        self.declare(construct, condition.span, scope, self.symbols.condition_stack.frame)
    }

    pub(super) fn subquery(&mut self, query: &Query, scope: &Scope, frame_sort: Sort) -> Subquery {
        let construct = match query.kind {
            QueryKind::Empty => "empty",
            QueryKind::Ok => "ok",
            QueryKind::Fact(_) => "fact",
            QueryKind::Union(..) => "union",
            QueryKind::Guard(..) => "cond",
            QueryKind::From(ref pattern, _) if pattern.kind == PatternKind::Let => "let",
            QueryKind::From(..) => "from",
            QueryKind::If(..) => "if",
        };
        self.declare(construct, query.span, scope, frame_sort)
    }

    /// The term of a test or a fact, which is all that there is to its subquery.
    pub(super) fn leaf(&mut self, this: &Subquery, term: &Term, form: fn(Expr) -> Form) -> Expr {
        let expr = self.expr(term, &this.scope, &self.symbols.database.clone());
        self.describe(this, form(expr.clone()));
        expr
    }

    /// Declares one more frame constructor for a subquery.
    pub(super) fn frame(
        &mut self,
        of: &Subquery,
        role: Role,
        before: &[Sort],
        after: &[Sort],
    ) -> Frame {
        let name = format!("{}{}", self.parts.all[of.id].name, role.suffix());
        let op = self.bracketed(&name, [before, &of.scope.sorts, after], of.frame_sort);
        self.parts.operators.insert(op, (of.id, role));
        Frame { op, scope: of.scope.clone() }
    }

    /// `[v⃗]↓`: the subquery waits for the one above it on the stack.
    pub(super) fn marked(&mut self, of: &Subquery) -> Expr {
        self.frame(of, Role::Wait, &[], &[]).of(&[], &[])
    }

    /// The facts of a loop's pattern, and the scope of its body.
    pub(super) fn open(&mut self, quantifier: &Subquery, pattern: &Pattern) -> (Groups, Scope) {
        let scope = quantifier.scope.extended(&pattern.binds, &self.data);
        if pattern.kind == PatternKind::Plain {
            return (self.collected(pattern, &scope), scope);
        }
        let exprs = |facts: &[Term]| {
            facts.iter().map(|fact| self.data.expr(fact, scope.values())).collect()
        };
        let (keep, once, take) = (exprs(&pattern.keep), exprs(&pattern.once), exprs(&pattern.take));
        let fresh = (pattern.fresh.iter())
            .map(|fresh| {
                Expr::app(self.symbols.counter[&fresh.sort], [scope.values[fresh.variable].clone()])
            })
            .collect();
        let mut groups = Groups { keep, once, take, fresh, ..Groups::default() };
        // The rule of an action finds the facts in the database too, and calls only the rest `F`.
        let is_action = quantifier.frame_sort == self.symbols.action_stack.frame;
        let matched = if is_action { &groups.all()[..] } else { &[] };
        let database = self.symbols.bag(&self.symbols.database, matched);
        groups.conditions = self.conditions(pattern, &scope, &database);
        groups.reads_database = pattern.expressions().any(|term| Node::Term(term).reads_database());
        (groups, scope)
    }

    /// The loop of a quantifier, to ask what its order can change.
    pub(super) fn loop_of<'a>(&'a self, quantifier: &Subquery, pattern: &'a Pattern) -> Loop<'a> {
        Loop {
            vocabulary: &self.definitions.vocabulary,
            pattern,
            outer: quantifier.scope.values.len(),
        }
    }

    /// Records what a subquery is made of, once its own parts are declared.
    pub(super) fn describe(&mut self, subquery: &Subquery, form: Form) {
        self.parts.all[subquery.id].form = form;
    }

    /// Defines a loop's μ, which is `yes` when each of `bags` holds a match of the pattern, and
    /// returns the condition of its end rule: `μ(bags, v⃗) != yes`.
    pub(super) fn exhausted(&mut self, of: &Subquery, bags: Vec<Expr>, pattern: &Groups) -> Expr {
        let s = &self.symbols;
        // A `where` that looks at the database needs it, even if the pattern is not matched there.
        let is_passed = pattern.reads_database && !bags.contains(&s.database);
        let passed = Vec::from_iter(is_passed.then(|| s.database.clone()));
        let domain =
            passed.iter().chain(&bags).map(|_| s.facts.sort).chain(of.scope.sorts.iter().copied());
        let name = format!("{}{}", self.parts.all[of.id].name, Role::Mu.suffix());
        let op = self.signature.op(OpDecl::new(&name, domain, s.yes_sort));
        self.parts.operators.insert(op, (of.id, Role::Mu));
        let mu = |bags: Vec<Expr>| {
            Expr::app(op, passed.iter().chain(&bags).chain(of.scope.values()).cloned())
        };
        let with_match = bags.iter().map(|bag| s.bag(bag, &pattern.all())).collect();
        let mut equation = Equation::new(mu(with_match), &s.yes).at(of.span);
        equation.conditions.clone_from(&pattern.conditions);
        let author = if pattern.conditions.is_empty() { Author::Model } else { Author::Extension };
        self.equations.push((equation, author));
        Expr::app(Op::NE, [mu(bags), s.yes.clone()])
    }

    fn declare(
        &mut self,
        construct: &str,
        span: Span,
        scope: &Scope,
        frame_sort: Sort,
    ) -> Subquery {
        self.subqueries += 1;
        let name = format!("{}.{construct}{}", self.item, self.subqueries);
        let op = self.bracketed(&name, [&[], &scope.sorts, &[]], frame_sort);
        let frame = Expr::app(op, scope.values().iter().cloned());
        let language = match frame_sort {
            sort if sort == self.symbols.condition_stack.frame => 'c',
            sort if sort == self.symbols.query_stack.frame => 'q',
            _ => 'd',
        };
        let (id, item, number) = (self.parts.all.len(), self.item.into(), self.subqueries);
        self.parts.all.push(Part {
            item,
            name,
            number,
            language,
            frame: frame.clone(),
            form: Form::Empty,
        });
        self.parts.operators.insert(op, (id, Role::Start));
        Subquery { id, span, scope: scope.clone(), op, frame, frame_sort }
    }

    /// An operator that prints as `name[a | b, c | d]`, without bars around an empty section.
    fn bracketed(&mut self, name: &str, sections: [&[Sort]; 3], range: Sort) -> Op {
        let separators =
            |section: &[Sort]| (0..section.len()).map(|at| if at == 0 { " | " } else { ", " });
        let mut pieces = vec![format!("{name}[")];
        pieces.extend(sections.into_iter().flat_map(separators).skip(1).map(String::from));
        let domain = sections.concat();
        if domain.is_empty() {
            pieces[0].push(']');
        } else {
            pieces.push("]".into());
        }
        self.signature.op(OpDecl::new(name, domain, range).notation(Notation::around(pieces)))
    }
}
