//! Which values of a model are interchangeable.

use std::collections::BTreeMap;

use rewrite_core::{Span, Symmetry, TermRef};

use super::Program;
use crate::checked::{Definitions, Node, Role, SortId, Term, TermKind};
use crate::determinism;

/// What a search up to renaming does with the values of one nominal sort.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NominalSort {
    /// The name of the sort.
    pub name: String,
    /// The values that an item or an equation names. They are never renamed.
    pub named: Vec<String>,
    /// The left side of an equation whose result may depend on which value has which name. If there
    /// is one, no value of the sort is renamed.
    pub picked_by: Option<Span>,
}

impl Program<'_> {
    /// The renamings that change nothing about a state, as [`nominal_sorts`](Self::nominal_sorts)
    /// describes them. None if no sort can be renamed.
    ///
    /// A nominal sort has equality only, so the rules cannot tell such values apart. The counters
    /// are left out: whatever they are, the next value is one that is not in use and not named, and
    /// it sorts after every numbered value that is.
    pub fn symmetry(&self) -> Option<Symmetry> {
        let (data, vocabulary) = (&self.built.data, self.vocabulary());
        let picked = picked_sorts(self.definitions());
        let mut symmetry = Symmetry::new().ignore(self.state_constructor(), 1);
        for (&sort, &numbered) in data.nominal.iter().filter(|it| !picked.contains_key(it.0)) {
            let named = vocabulary.operators().filter(|(_, operator)| {
                operator.range == sort && operator.role == Role::Constructor
            });
            symmetry = symmetry.interchangeable(named.map(|(id, _)| data.op(id)).chain([numbered]));
        }
        let fixed = named_values(self.definitions()).map(|(_, value)| data.ground(value));
        (picked.len() < data.nominal.len()).then(|| fixed.fold(symmetry, Symmetry::fixed))
    }

    /// Each nominal sort in the order of declaration, with what may be renamed of it.
    pub fn nominal_sorts(&self) -> Vec<NominalSort> {
        let (data, picked) = (&self.built.data, picked_sorts(self.definitions()));
        let mut named = BTreeMap::<SortId, Vec<String>>::new();
        for (sort, value) in named_values(self.definitions()) {
            let text = data.ground(value).display(self.system().signature()).to_string();
            named.entry(sort).or_default().push(text);
        }
        let describe = |&sort: &SortId| {
            let mut named = named.remove(&sort).unwrap_or_default();
            named.sort();
            named.dedup();
            let name = self.vocabulary()[sort].name.clone();
            NominalSort { name, named, picked_by: picked.get(&sort).copied() }
        };
        data.nominal.keys().map(describe).collect()
    }

    /// Whether every fresh value that an action can draw may be renamed.
    pub(super) fn can_rename_fresh_values(&self) -> bool {
        let picked = picked_sorts(self.definitions());
        let patterns = self.model.items().iter().flat_map(|item| Node::of(&item.body).patterns());
        patterns.flat_map(|pattern| &pattern.fresh).all(|fresh| !picked.contains_key(&fresh.sort))
    }

    /// The name of a value's sort, if that is nominal.
    pub fn nominal_sort(&self, value: TermRef) -> Option<&str> {
        let data = &self.built.data;
        let sort = data.nominal.keys().find(|&&sort| data.sort(sort) == value.sort())?;
        Some(&self.vocabulary()[*sort].name)
    }
}

/// The nominal sorts that some equation picks among, each with the first such equation.
fn picked_sorts(definitions: &Definitions) -> BTreeMap<SortId, Span> {
    let mut picked = BTreeMap::new();
    for equation in &definitions.equations {
        for sort in
            determinism::picked_sorts(equation, &definitions.equations, &definitions.vocabulary)
        {
            picked.entry(sort).or_insert(equation.left.span);
        }
    }
    picked
}

/// Each occurrence of a nominal value outside the database, with its sort.
fn named_values(definitions: &Definitions) -> impl Iterator<Item = (SortId, &Term)> {
    let operators = definitions.vocabulary.operators();
    let identities = operators.filter_map(|(_, operator)| operator.identity.as_ref());
    let sides = (definitions.equations.iter()).flat_map(|equation| {
        [&equation.left, &equation.right].into_iter().chain(&equation.condition)
    });
    let items = definitions.items().iter().map(|item| Node::of(&item.body));
    let parts = identities.chain(sides).map(Node::Term).chain(items).flat_map(Node::terms);
    parts.filter_map(|term| match term.kind {
        TermKind::Nominal(sort, _) => Some((sort, term)),
        TermKind::Apply(id, _) => {
            let operator = &definitions.vocabulary[id];
            let is_value = operator.role == Role::Constructor;
            (is_value && definitions.vocabulary[operator.range].nominal)
                .then_some((operator.range, term))
        }
        _ => None,
    })
}
