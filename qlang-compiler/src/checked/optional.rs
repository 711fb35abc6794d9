//! The sorts `Nat?`, which hold `null` too.
//!
//! Sorts that are related share one `null`, so that `Nat?` is below `Int?`. Unrelated ones each have
//! their own, so that a `Nat?` still cannot be compared with a `String?`.

use rewrite_core::Span;

use super::{Identity, Operator, OperatorId, SortId, Vocabulary};

impl Vocabulary {
    /// Declares the optional forms of a sort and of those above it, unless they exist.
    pub fn add_optional(&mut self, sort: SortId, mention: Span) {
        for sort in self.above(sort) {
            if self[sort].optional_of.is_none() && self.optional(sort).is_none() {
                self.add_one_optional(sort, mention);
            }
        }
    }

    /// `Nat?` for `Nat`, if the model has it.
    pub fn optional(&self, sort: SortId) -> Option<SortId> {
        let is_it = |&upper: &SortId| self[upper].optional_of.is_some_and(|it| it.0 == sort);
        self[sort].supersorts.iter().copied().find(is_it)
    }

    /// `Nat` for `Nat?`, and any other sort itself.
    pub fn required(&self, sort: SortId) -> SortId {
        self[sort].optional_of.map_or(sort, |(required, _)| required)
    }

    /// The `null` of an optional sort.
    pub fn null(&self, sort: SortId) -> Option<OperatorId> {
        self[sort].optional_of.map(|(_, null)| null)
    }

    fn add_one_optional(&mut self, sort: SortId, mention: Span) {
        self.versions.push(Identity::new());
        let others = self.sorts().filter_map(|(id, other)| Some((id, other.optional_of?)));
        let related: Vec<_> = others.filter(|(id, _)| self.same_kind(*id, sort)).collect();
        let null = match related.first() {
            Some(&(_, (_, null))) => null,
            None => self.add_null(sort, mention),
        };
        let optional = self.add_sort(&format!("{}?", self[sort].name), None, false);
        self.sorts[optional.index()].optional_of = Some((sort, null));
        self.add_subsort(sort, optional);
        self.add_subsort(self[null].range, optional);
        for (other, (required, _)) in related {
            if self.is_below(sort, required) {
                self.add_subsort(optional, other);
            } else if self.is_below(required, sort) {
                self.add_subsort(other, optional);
            }
        }
    }

    /// The name `null` stays free: it is a variable wherever no optional sort is expected.
    fn add_null(&mut self, sort: SortId, mention: Span) -> OperatorId {
        let range = self.add_sort(&format!("{}.Null", self[sort].name), None, false);
        let name = format!("{}.null", self[sort].name);
        let null = self.add_operator(Operator::constructor(name, mention, Vec::new(), range));
        self[null].name = "null".into();
        null
    }
}
