//! Checked tree → rewrite rules: the paper's rule schemas, instantiated for each subquery.
//!
//! `conditions`, `queries`, `guards`, `actions` and `process` hold one function for each schema.
//! The other modules give them the paper's notation to be written in.

mod actions;
mod conditions;
mod data;
mod frames;
mod guards;
mod parts;
mod process;
mod promise;
mod pruning;
mod queries;
mod schema;
mod symbols;

use foldhash::HashSet;
use rewrite_core::{
    Equation, Expr, Op, Rule, RuleId, Signature, SignatureBuilder, SignatureError, Span, System,
};

pub use self::data::Data;
use self::frames::{Scope, Subquery};
pub use self::parts::{Form, Groups, Part, PartId, Parts, Role};
pub use self::process::{OnFailure, add_action};
use self::promise::Promise;
use self::schema::Instance;
pub use self::schema::{SCHEMAS, Schema};
pub use self::symbols::Symbols;
use crate::checked::{Body, Definitions, Item};

/// A rewrite system under construction.
pub struct Builder<'m> {
    definitions: &'m Definitions,
    signature: SignatureBuilder,
    data: Data,
    symbols: Symbols,
    parts: Parts,
    equations: Vec<Equation>,
    rules: Vec<Pending>,
    listed: HashSet<(Schema, Expr, Expr)>,
    /// The item being compiled, and how many subqueries it has so far.
    item: &'m str,
    subqueries: usize,
}

/// A finished system, with the symbols that its terms are made of.
#[derive(Debug)]
pub struct Built {
    pub system: System,
    pub data: Data,
    pub symbols: Symbols,
    pub parts: Parts,
    pub origins: Vec<Origin>,
}

/// Where a rule came from.
#[derive(Debug)]
pub struct Origin {
    pub schema: Schema,
    pub span: Span,
    /// Absent for a rule that mentions no frame of any item.
    pub owner: Option<PartId>,
    /// For the rule that picks a loop's next match, which matches are enough.
    pub promise: Option<Promise>,
}

/// The frame that the evaluation of an item starts from.
#[derive(Clone, Copy, Debug)]
pub enum Entry {
    Condition(Op),
    Query(Op),
    Action(Op),
}

/// A rule that is waiting for the signature to be complete.
struct Pending {
    rule: Rule,
    origin: Origin,
    complement_of: Option<Listed>,
    is_left_out: bool,
}

/// The place of a rule in the list.
#[derive(Clone, Copy)]
struct Listed(usize);

impl<'m> Builder<'m> {
    pub fn new(definitions: &'m Definitions) -> Self {
        let mut signature = Signature::builder();
        let data = Data::declare(&definitions.vocabulary, &mut signature);
        let symbols = Symbols::declare(&data, &mut signature);
        let equations =
            definitions.equations.iter().map(|equation| data.equation(equation)).collect();
        let (parts, rules, listed) = Default::default();
        Self {
            definitions,
            signature,
            data,
            symbols,
            parts,
            equations,
            rules,
            listed,
            item: "",
            subqueries: 0,
        }
    }

    /// Adds the rules of an item; of a condition, only those that can lead to the `wanted` value.
    pub fn item(&mut self, item: &'m Item, wanted: Option<bool>) -> Entry {
        self.begin(item);
        let closed = Scope::default();
        match &item.body {
            Body::Condition(condition) => {
                let root = self.subcondition(condition, &closed);
                conditions::system(self, condition, &root);
                if let Some(wanted) = wanted {
                    pruning::prune(self, condition, root.id, wanted);
                }
                Entry::Condition(root.op)
            }
            Body::Query(query) => {
                let root = queries::declare(self, query, &closed);
                queries::system(self, query, &root);
                Entry::Query(root.op)
            }
            Body::Action(action) => {
                let root = actions::declare(self, action, &closed);
                actions::system(self, action, &root);
                Entry::Action(root.op)
            }
        }
    }

    pub fn finish(mut self) -> Result<Built, SignatureError> {
        if self.rules.iter().any(|pending| pending.origin.schema == Schema::DmlOk) {
            self.equations.extend(actions::delta(&self.symbols));
        }
        let mut system = System::new(self.signature.build()?);
        self.equations.into_iter().for_each(|equation| system.add_equation(equation));
        let mut ids: Vec<Option<RuleId>> = Vec::new();
        let mut origins = Vec::new();
        for Pending { mut rule, origin, complement_of, is_left_out } in self.rules {
            if let Some(unfold) = complement_of.and_then(|Listed(unfold)| ids[unfold]) {
                rule = rule.complement_of(unfold);
            }
            if let Some(promise) = origin.promise.as_ref().filter(|it| !it.needs_renaming) {
                promise.attach_to(&mut rule);
            }
            ids.push((!is_left_out).then(|| system.add_rule(rule)));
            origins.extend((!is_left_out).then_some(origin));
        }
        Ok(Built { system, data: self.data, symbols: self.symbols, parts: self.parts, origins })
    }

    fn begin(&mut self, item: &'m Item) {
        (self.item, self.subqueries) = (&item.name, 0);
    }

    /// Adds a rule of one subquery.
    fn add(&mut self, owner: &Subquery, Instance { schema, rule }: Instance) -> Listed {
        let origin = Origin { schema, span: owner.span, owner: Some(owner.id), promise: None };
        let rule = rule.at(owner.span);
        self.rules.push(Pending { rule, origin, complement_of: None, is_left_out: false });
        Listed(self.rules.len() - 1)
    }

    /// Adds the rule that starts a round, with the promise of which of its matches are enough.
    fn add_unfold(&mut self, owner: &Subquery, rule: Instance, promise: Promise) -> Listed {
        let unfold = self.add(owner, rule);
        self.rules[unfold.0].origin.promise = Some(promise);
        unfold
    }

    /// Adds the rule that ends a loop, whose condition holds exactly when `unfold` has no match.
    fn add_end(&mut self, owner: &Subquery, rule: Instance, unfold: Listed) {
        let Listed(end) = self.add(owner, rule);
        self.rules[end].complement_of = Some(unfold);
    }

    /// Whether this is the first time that a rule arises. One that arises twice is listed once.
    fn is_new(&mut self, Instance { schema, rule }: &Instance) -> bool {
        self.listed.insert((*schema, rule.lhs.clone(), rule.rhs.clone()))
    }

    /// Adds a rule that is the same for every item that needs it.
    fn add_shared(&mut self, needed_by: &Subquery, rule: Instance) {
        if self.is_new(&rule) {
            let Listed(shared) = self.add(needed_by, rule);
            self.rules[shared].origin.owner = None;
        }
    }
}
