use super::diagram::Diagram;
use super::hierarchy::SortHierarchy;
use super::{LiteralSorts, Op, OpDecl, Rank, Signature, SignatureError, Sort, predeclared};
use crate::{Expr, ExprKind};

/// A term's header has 14 bits for a sort or kind, and 19 for an operator.
const MAX_SORTS: usize = 1 << 13;
const MAX_OPS: usize = (1 << 19) - 1;

/// Collects declarations, which [`build`](Self::build) then checks together.
#[derive(Clone, Debug)]
pub struct SignatureBuilder {
    sorts: Vec<Box<str>>,
    subsorts: Vec<(Sort, Sort)>,
    ops: Vec<OpDecl>,
    literals: LiteralSorts,
}

impl SignatureBuilder {
    pub(super) fn new() -> Self {
        let literals = LiteralSorts::default();
        let mut builder =
            SignatureBuilder { sorts: Vec::new(), subsorts: Vec::new(), ops: Vec::new(), literals };
        predeclared::predeclare(&mut builder);
        builder
    }

    /// Declares a new sort. The name is only a label, and need not be unique.
    pub fn sort(&mut self, name: &str) -> Sort {
        self.sorts.push(name.into());
        Sort(self.sorts.len() as u32 - 1)
    }

    /// Declares that every term of sort `lower` also has sort `upper`.
    pub fn subsort(&mut self, lower: Sort, upper: Sort) {
        self.subsorts.push((lower, upper));
    }

    /// Gives numbers and strings other sorts than the built-in ones.
    pub fn literal_sorts(&mut self, literals: LiteralSorts) {
        self.literals = literals;
    }

    /// Declares a new operator.
    pub fn op(&mut self, decl: OpDecl) -> Op {
        self.ops.push(decl);
        Op(self.ops.len() as u32 - 1)
    }

    /// Changes a declaration, for an axiom or a rank that mentions operators or sorts made later.
    ///
    /// ```
    /// # use rewrite_core::{OpDecl, Signature};
    /// # let mut builder = Signature::builder();
    /// # let list = builder.sort("List");
    /// let cat = builder.op(OpDecl::new("cat", [list, list], list).assoc());
    /// let nil = builder.op(OpDecl::new("nil", [], list));
    /// builder.amend(cat, |decl| decl.identity(nil));
    /// assert!(builder.build()?.decl(cat).identity_element().is_some());
    /// # Ok::<(), rewrite_core::SignatureError>(())
    /// ```
    ///
    /// # Panics
    /// If the operator is not of this builder.
    pub fn amend(&mut self, op: Op, change: impl FnOnce(OpDecl) -> OpDecl) {
        self.ops[op.index()] = change(self.ops[op.index()].clone());
    }

    /// Checks that the sorts form an order, and that every term will have a least sort.
    pub fn build(self) -> Result<Signature, SignatureError> {
        let SignatureBuilder { sorts, subsorts, mut ops, literals } = self;
        if sorts.len() > MAX_SORTS {
            return Err(SignatureError::TooLarge { what: "sorts", limit: MAX_SORTS });
        }
        if ops.len() > MAX_OPS {
            return Err(SignatureError::TooLarge { what: "operators", limit: MAX_OPS });
        }
        let LiteralSorts { negative, zero, positive, character, string } = literals;
        let used = subsorts.iter().map(|&(lower, upper)| lower.max(upper));
        let mut used = used.chain([negative, zero, positive, character, string]);
        if used.any(|sort| sort.index() >= sorts.len()) {
            return Err(SignatureError::ForeignSort);
        }
        let hierarchy = SortHierarchy::new(sorts, subsorts)?;
        for rank in ops.iter_mut().flat_map(|decl| &mut decl.ranks) {
            for sort in rank.domain.iter_mut().chain([&mut rank.range]) {
                if !hierarchy.contains(*sort) {
                    return Err(SignatureError::ForeignSort);
                }
                *sort = hierarchy.resolve(*sort);
            }
        }
        let mut signature = Signature { hierarchy, ops, diagrams: Vec::new(), literals };
        for op in (0..signature.ops.len() as u32).map(Op) {
            signature.check_ranks(op)?;
            signature.check_axioms(op)?;
            signature.check_builtin(op)?;
            let diagram = signature.diagram(op)?;
            signature.diagrams.push(diagram);
            signature.check_associative_sorts(op)?;
        }
        Ok(signature)
    }
}

impl Signature {
    fn check_ranks(&self, op: Op) -> Result<(), SignatureError> {
        let kinds = |rank: &Rank| -> Vec<Sort> {
            rank.domain.iter().chain([&rank.range]).map(|&sort| self.kind_of(sort)).collect()
        };
        let (first, overloads) = self.decl(op).ranks.split_first().expect("one rank is declared");
        match overloads.iter().find(|rank| kinds(rank) != kinds(first)) {
            None => Ok(()),
            Some(rank) => {
                let first = self.describe(op, first);
                Err(self.bad(op, rank, &format!("cannot overload `{first}`: their kinds differ")))
            }
        }
    }

    fn check_axioms(&self, op: Op) -> Result<(), SignatureError> {
        let decl = self.decl(op);
        let rank = &decl.ranks[0];
        if decl.is_free() {
            return Ok(());
        }
        if decl.native.is_some() {
            return Err(self.bad(op, rank, "is computed by a closure, so it can have no axiom"));
        }
        let &[left, right] = &rank.domain[..] else {
            return Err(self.bad(op, rank, "has an axiom, so it needs exactly two arguments"));
        };
        if !self.same_kind(left, right) {
            return Err(self.bad(op, rank, "has an axiom, so its arguments need related sorts"));
        }
        if (decl.assoc || decl.identity.is_some()) && !self.same_kind(left, rank.range) {
            return Err(self.bad(op, rank, "needs a result sort related to its argument sorts"));
        }
        match &decl.identity {
            Some(identity) if self.ground_kind(identity) != Some(self.kind_of(left)) => {
                let problem = "needs an identity that is a value of a sort related to its own";
                Err(self.bad(op, rank, problem))
            }
            _ => Ok(()),
        }
    }

    /// The predeclared operators are left out: they keep the built-in sorts whatever literals have.
    fn check_builtin(&self, op: Op) -> Result<(), SignatureError> {
        let decl = self.decl(op);
        let Some(builtin) = decl.builtin.filter(|_| op.0 >= Op::PREDECLARED) else { return Ok(()) };
        let (rank, result) = (&decl.ranks[0], builtin.result(&self.literals));
        let fits = decl.arity() == builtin.arity()
            && result.is_none_or(|result| self.same_kind(result, rank.range))
            && (decl.is_free() || (decl.comm && builtin.is_commutative()));
        let problem = || format!("does not fit the built-in function {builtin:?}");
        if fits { Ok(()) } else { Err(self.bad(op, rank, &problem())) }
    }

    /// The kind of a well-formed ground expression in which no operator has an identity.
    fn ground_kind(&self, root: &Expr) -> Option<Sort> {
        let kind = |expr: &Expr| {
            let sort = match expr.kind() {
                ExprKind::App(op, _) => {
                    let decl = self.ops.get(op.index()).filter(|decl| decl.identity.is_none());
                    decl.map(|decl| decl.ranks[0].range)
                }
                _ => self.literal_sort(expr),
            };
            sort.map(|sort| self.kind_of(sort))
        };
        for expr in root.subterms() {
            kind(expr)?;
            if let ExprKind::App(op, args) = expr.kind() {
                let decl = self.decl(op);
                let wanted = decl.ranks[0].domain.iter().cycle().map(|&s| Some(self.kind_of(s)));
                if args.is_empty() != (decl.arity() == 0)
                    || !decl.accepts(args.len())
                    || args.iter().zip(wanted).any(|(arg, wanted)| kind(arg) != wanted)
                {
                    return None;
                }
            }
        }
        kind(root)
    }

    /// Operators with one rank need no diagram.
    fn diagram(&self, op: Op) -> Result<Option<Diagram>, SignatureError> {
        let decl = self.decl(op);
        let mut ranks = decl.ranks.clone();
        if decl.comm {
            for rank in decl.ranks.iter().filter(|rank| rank.domain[0] != rank.domain[1]) {
                ranks.push(Rank { domain: vec![rank.domain[1], rank.domain[0]], ..*rank });
            }
        }
        if ranks.len() == 1 {
            return Ok(None);
        }
        Diagram::new(&self.hierarchy, &ranks).map(Some).map_err(|ambiguity| {
            let args: Vec<_> = ambiguity.args.iter().map(|&sort| self.sort_name(sort)).collect();
            let term = match args.is_empty() {
                true => decl.name().to_owned(),
                false => format!("{}({})", decl.name, args.join(", ")),
            };
            let [first, second] = ambiguity.ranks.map(|rank| self.describe(op, &ranks[rank]));
            SignatureError::NoLeastSort { op, term, first, second }
        })
    }

    /// Equal terms must have equal sorts, however a chain of arguments is grouped.
    fn check_associative_sorts(&self, op: Op) -> Result<(), SignatureError> {
        let decl = self.decl(op);
        let rank = &decl.ranks[0];
        let plain = || rank.domain.iter().all(|&sort| sort == rank.range);
        if !decl.assoc || (decl.ranks.len() == 1 && plain()) {
            return Ok(());
        }
        let sorts = self.members(rank.range);
        let apply = |a, b| self.least_sort(op, [a, b].into_iter());
        for &a in sorts {
            for &b in sorts {
                let differs = |&&c: &&Sort| apply(apply(a, b), c) != apply(a, apply(b, c));
                if let Some(&c) = sorts.iter().find(differs) {
                    let chain = [a, b, c].map(|sort| self.sort_name(sort)).join(", ");
                    let problem = format!(
                        "is associative, but the sort of `{}({chain})` depends on the grouping",
                        decl.name
                    );
                    return Err(self.bad(op, rank, &problem));
                }
            }
        }
        Ok(())
    }

    fn bad(&self, op: Op, rank: &Rank, problem: &str) -> SignatureError {
        let declaration = self.describe(op, rank);
        SignatureError::BadOperator { op, declaration, problem: problem.to_owned() }
    }

    fn describe(&self, op: Op, rank: &Rank) -> String {
        let domain = rank.domain.iter().map(|&sort| format!("{} ", self.sort_name(sort)));
        let domain: String = domain.collect();
        format!("{} : {domain}-> {}", self.decl(op).name, self.sort_name(rank.range))
    }
}
