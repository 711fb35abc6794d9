//! The sorts and operators that a model declares.

use std::collections::BTreeSet;
use std::ops::Index;

use foldhash::HashMap;
use rewrite_core::Span;

use super::Term;

#[derive(Debug)]
pub struct Vocabulary {
    sorts: Vec<Sort>,
    operators: Vec<Operator>,
    sort_names: HashMap<String, SortId>,
    operator_names: HashMap<String, OperatorId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SortId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OperatorId(u32);

#[derive(Debug)]
pub struct Sort {
    pub name: String,
    /// Absent for a built-in sort.
    pub span: Option<Span>,
    pub nominal: bool,
    pub supersorts: Vec<SortId>,
    subsorts: Vec<SortId>,
}

#[derive(Debug)]
pub struct Operator {
    pub name: String,
    pub span: Span,
    pub role: Role,
    pub domain: Vec<SortId>,
    pub column_names: Vec<Option<String>>,
    pub range: SortId,
    pub assoc: bool,
    pub comm: bool,
    pub identity: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A fact, a constant or a `ctor`: its terms are data.
    Constructor,
    /// Equations reduce its terms to data.
    Function,
}

impl SortId {
    pub const BOOL: Self = Self(0);
    pub const NAT: Self = Self(1);
    pub const INT: Self = Self(2);
    pub const STRING: Self = Self(3);
    pub const FACT: Self = Self(4);

    /// Whether the engine supplies all the values of this sort.
    pub fn is_primitive(self) -> bool {
        self < Self::FACT
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl OperatorId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Operator {
    /// Whether one term of this operator can match a pattern in more than one way.
    pub fn has_axioms(&self) -> bool {
        self.assoc || self.comm || self.identity.is_some()
    }
}

impl Default for Vocabulary {
    fn default() -> Self {
        let mut vocabulary = Self {
            sorts: Vec::new(),
            operators: Vec::new(),
            sort_names: HashMap::default(),
            operator_names: HashMap::default(),
        };
        for name in ["Bool", "Nat", "Int", "String", "Fact"] {
            vocabulary.add_sort(name, None, false);
        }
        vocabulary.add_subsort(SortId::NAT, SortId::INT);
        vocabulary
    }
}

impl Vocabulary {
    pub fn add_sort(&mut self, name: &str, span: Option<Span>, nominal: bool) -> SortId {
        let id = SortId(self.sorts.len() as u32);
        let (supersorts, subsorts) = Default::default();
        self.sorts.push(Sort { name: name.into(), span, nominal, supersorts, subsorts });
        self.sort_names.insert(name.into(), id);
        id
    }

    pub fn add_subsort(&mut self, lower: SortId, upper: SortId) {
        self.sorts[lower.index()].supersorts.push(upper);
        self.sorts[upper.index()].subsorts.push(lower);
    }

    pub fn add_operator(&mut self, operator: Operator) -> OperatorId {
        let id = OperatorId(self.operators.len() as u32);
        self.operator_names.insert(operator.name.clone(), id);
        self.operators.push(operator);
        id
    }

    pub fn set_identity(&mut self, operator: OperatorId, identity: Term) {
        self.operators[operator.index()].identity = Some(identity);
    }

    pub fn sort_named(&self, name: &str) -> Option<SortId> {
        self.sort_names.get(name).copied()
    }

    pub fn operator_named(&self, name: &str) -> Option<OperatorId> {
        self.operator_names.get(name).copied()
    }

    pub fn sorts(&self) -> impl Iterator<Item = (SortId, &Sort)> {
        (0..).map(SortId).zip(&self.sorts)
    }

    pub fn operators(&self) -> impl Iterator<Item = (OperatorId, &Operator)> {
        (0..).map(OperatorId).zip(&self.operators)
    }

    /// Whether every value of `lower` is a value of `upper`.
    pub fn is_below(&self, lower: SortId, upper: SortId) -> bool {
        lower == upper
            || self[lower].supersorts.contains(&upper)
            || self.above(lower).contains(&upper)
    }

    /// Whether subsort declarations connect the two sorts, so that their values can be compared.
    pub fn same_kind(&self, a: SortId, b: SortId) -> bool {
        a == b || self.reach(a, |sort| [&sort.supersorts, &sort.subsorts]).contains(&b)
    }

    /// The least sort above both, if there is just one.
    pub fn join(&self, a: SortId, b: SortId) -> Option<SortId> {
        extreme(a, b, |sort| self.above(sort))
    }

    /// The greatest sort below both, if there is just one.
    pub fn meet(&self, a: SortId, b: SortId) -> Option<SortId> {
        extreme(a, b, |sort| self.reach(sort, |sort| [&sort.subsorts]))
    }

    fn above(&self, sort: SortId) -> BTreeSet<SortId> {
        self.reach(sort, |sort| [&sort.supersorts])
    }

    fn reach<const N: usize>(
        &self,
        start: SortId,
        neighbours: impl Fn(&Sort) -> [&Vec<SortId>; N],
    ) -> BTreeSet<SortId> {
        let mut reached = BTreeSet::from([start]);
        let mut pending = vec![start];
        while let Some(sort) = pending.pop() {
            let next = neighbours(&self[sort]).into_iter().flatten();
            pending.extend(next.filter(|&&other| reached.insert(other)));
        }
        reached
    }
}

/// The common bound of `a` and `b` that all their other common bounds are bounds of.
fn extreme(a: SortId, b: SortId, bounds: impl Fn(SortId) -> BTreeSet<SortId>) -> Option<SortId> {
    if a == b {
        return Some(a);
    }
    let common = &bounds(a) & &bounds(b);
    common.iter().copied().find(|&sort| bounds(sort).is_superset(&common))
}

impl Index<SortId> for Vocabulary {
    type Output = Sort;

    fn index(&self, sort: SortId) -> &Sort {
        &self.sorts[sort.index()]
    }
}

impl Index<OperatorId> for Vocabulary {
    type Output = Operator;

    fn index(&self, operator: OperatorId) -> &Operator {
        &self.operators[operator.index()]
    }
}
