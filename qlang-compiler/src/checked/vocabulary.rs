//! The sorts and operators that a model declares.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

use foldhash::HashMap;
use rewrite_core::{Builtin, Op, Span};

use super::{Decimals, Identity, Term, TermKind};

#[derive(Clone, Debug)]
pub struct Vocabulary {
    pub(super) sorts: Vec<Sort>,
    pub(super) operators: Vec<Operator>,
    pub(super) sort_names: HashMap<String, SortId>,
    pub(super) operator_names: HashMap<String, OperatorId>,
    /// The values for empty cells, by fact and column.
    pub defaults: HashMap<(OperatorId, usize), Term>,
    /// The function of each `const N: Nat = 3`, with its value once that is known.
    pub values: HashMap<OperatorId, Option<Term>>,
    /// Present if the model mentions `Decimal`.
    pub decimals: Option<Decimals>,
    /// A library that is added later makes a new version, which includes the earlier ones.
    pub(super) versions: Vec<Identity>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SortId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OperatorId(u32);

#[derive(Clone, Debug)]
pub struct Sort {
    pub name: String,
    /// Absent for a built-in sort.
    pub span: Option<Span>,
    pub nominal: bool,
    /// The constructor of the values `Sort#"text"`, which every nominal sort has.
    pub label: Option<OperatorId>,
    /// The constants of just this sort.
    pub constants: Vec<OperatorId>,
    /// Of `Nat?`: the sort `Nat`, and the constant `null`.
    pub optional_of: Option<(SortId, OperatorId)>,
    pub supersorts: Vec<SortId>,
    subsorts: Vec<SortId>,
}

#[derive(Clone, Debug)]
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
    /// Whether a database has at most one copy of each of its facts.
    pub is_set: bool,
    /// Whether a call of this function might be an error.
    pub can_raise: bool,
    /// What the engine computes for this function of a library.
    pub builtin: Option<Builtin>,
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
    /// A constructor without axioms or names of columns.
    pub fn constructor(name: String, span: Span, domain: Vec<SortId>, range: SortId) -> Self {
        let (assoc, comm, identity, is_set, can_raise, builtin) = Default::default();
        let (role, column_names) = (Role::Constructor, vec![None; domain.len()]);
        Self {
            name,
            span,
            role,
            domain,
            column_names,
            range,
            assoc,
            comm,
            identity,
            is_set,
            can_raise,
            builtin,
        }
    }

    pub fn is_of_library(&self) -> bool {
        self.name.contains('.')
    }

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
            defaults: HashMap::default(),
            values: HashMap::default(),
            decimals: None,
            versions: vec![Identity::new()],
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
        let (label, optional_of, constants, supersorts, subsorts) = Default::default();
        self.sorts.push(Sort {
            name: name.into(),
            span,
            nominal,
            label,
            optional_of,
            constants,
            supersorts,
            subsorts,
        });
        self.sort_names.insert(name.into(), id);
        if let Some(span) = span.filter(|_| nominal) {
            self.add_label(id, span);
        }
        id
    }

    pub fn add_subsort(&mut self, lower: SortId, upper: SortId) {
        self.sorts[lower.index()].supersorts.push(upper);
        self.sorts[upper.index()].subsorts.push(lower);
    }

    pub fn add_operator(&mut self, operator: Operator) -> OperatorId {
        let id = OperatorId(self.operators.len() as u32);
        self.operator_names.insert(operator.name.clone(), id);
        if operator.role == Role::Constructor && operator.domain.is_empty() {
            self.sorts[operator.range.index()].constants.push(id);
        }
        self.operators.push(operator);
        id
    }

    fn add_label(&mut self, sort: SortId, span: Span) {
        let name = format!("{}#text", self[sort].name);
        let label =
            self.add_operator(Operator::constructor(name, span, vec![SortId::STRING], sort));
        self.sorts[sort.index()].label = Some(label);
    }

    pub fn version(&self) -> Identity {
        self.versions[self.versions.len() - 1]
    }

    /// Whether every sort and operator of that version is in this one.
    pub fn includes(&self, version: Identity) -> bool {
        self.versions.contains(&version)
    }

    pub fn is_constant_value(&self, operator: OperatorId) -> bool {
        self.values.contains_key(&operator)
    }

    /// Whether a term has to be evaluated, and so cannot be written in a pattern.
    pub fn computes(&self, term: &Term) -> bool {
        term.any(&|part| match part.kind {
            TermKind::Apply(op, _) => self[op].role == Role::Function,
            TermKind::Builtin(op, _) => !matches!(op, Op::SUCC | Op::TRUE | Op::FALSE),
            TermKind::Fold(_) => true,
            _ => false,
        })
    }

    /// Whether a pattern might match one value in several ways.
    pub fn has_axioms(&self, pattern: &Term) -> bool {
        pattern.any(&|part| matches!(part.kind, TermKind::Apply(op, _) if self[op].has_axioms()))
    }

    /// All the values of a sort, if they are a few constants.
    pub fn enumerated(&self, sort: SortId) -> Option<Vec<TermKind>> {
        let below = self.reach(sort, |sort| [&sort.subsorts]);
        let is_open =
            |&sort: &SortId| sort != SortId::BOOL && (sort <= SortId::FACT || self[sort].nominal);
        let is_compound = |operator: &Operator| {
            operator.role == Role::Constructor
                && !operator.domain.is_empty()
                && below.contains(&operator.range)
        };
        if below.iter().any(is_open) || self.operators.iter().any(is_compound) {
            return None;
        }
        let truths = [Op::FALSE, Op::TRUE].into_iter().filter(|_| below.contains(&SortId::BOOL));
        let constants = self.constants(sort).map(|(id, _)| TermKind::Apply(id, Vec::new()));
        Some(truths.map(|op| TermKind::Builtin(op, Vec::new())).chain(constants).collect())
    }

    /// Whether a model can add no values to this sort.
    pub fn is_built_in(&self, sort: SortId) -> bool {
        self[sort].span.is_none() && sort != SortId::FACT
    }

    /// The constants of a sort and of its subsorts, with their names.
    pub fn constants(&self, sort: SortId) -> impl Iterator<Item = (OperatorId, &str)> {
        let below = self.reach(sort, |sort| [&sort.subsorts]).into_iter();
        below.flat_map(|sort| &self[sort].constants).map(|&id| (id, self[id].name.as_str()))
    }

    /// The text before, between and after the arguments of an operator that prints as a literal.
    pub fn notation(&self, operator: OperatorId) -> Option<[String; 3]> {
        let sort = &self[self[operator].range];
        if sort.label == Some(operator) {
            return Some([format!("{}#", sort.name), String::new(), String::new()]);
        }
        Some(self.decimals?.notation(operator)?.map(String::from))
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

    pub(super) fn above(&self, sort: SortId) -> BTreeSet<SortId> {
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

/// The nearest common bound of `a` and `b`, if there is just one.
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

impl IndexMut<OperatorId> for Vocabulary {
    fn index_mut(&mut self, operator: OperatorId) -> &mut Operator {
        &mut self.operators[operator.index()]
    }
}
