//! Checked tree → rewrite rules: the paper's rule schemas, instantiated for each subquery.
//!
//! `conditions`, `queries`, `guards`, `actions` and `process` hold one function for each schema.
//! The other modules give them the paper's notation to be written in.

mod actions;
mod conditions;
mod data;
mod frames;
mod guards;
mod machine;
mod parts;
mod process;
mod promise;
mod queries;

use foldhash::HashSet;
use rewrite_core::{
    Equation, Expr, Op, Rule, RuleId, Signature, SignatureBuilder, SignatureError, Span, System,
};

pub use self::data::Data;
use self::frames::{Scope, Subquery};
pub use self::machine::Machine;
pub use self::parts::{Form, Groups, Part, PartId, Parts, Role};
pub use self::process::{OnFailure, add_action};
use self::promise::Promise;
use crate::Model;
use crate::model::{Body, Item};

/// A rewrite system under construction.
pub struct Builder<'m> {
    model: &'m Model,
    signature: SignatureBuilder,
    data: Data,
    machine: Machine,
    parts: Parts,
    equations: Vec<Equation>,
    instances: Vec<Instance>,
    listed: HashSet<(String, Expr, Expr)>,
    /// The item being compiled, and how many subqueries it has so far.
    item: &'m str,
    subqueries: usize,
}

/// A finished system, with the symbols that its terms are made of.
#[derive(Debug)]
pub struct Built {
    pub system: System,
    pub data: Data,
    pub machine: Machine,
    pub parts: Parts,
    pub origins: Vec<Origin>,
}

/// Whose rule this is.
#[derive(Debug)]
pub struct Origin {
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
struct Instance {
    rule: Rule,
    origin: Origin,
    complement_of: Option<Listed>,
}

/// The place of a rule in the list.
#[derive(Clone, Copy)]
struct Listed(usize);

impl<'m> Builder<'m> {
    pub fn new(model: &'m Model) -> Self {
        let mut signature = Signature::builder();
        let data = Data::declare(&model.vocabulary, &mut signature);
        let machine = Machine::declare(&data, &mut signature);
        let equations = model.equations.iter().map(|equation| data.equation(equation)).collect();
        let (parts, instances, listed) = Default::default();
        Self {
            model,
            signature,
            data,
            machine,
            parts,
            equations,
            instances,
            listed,
            item: "",
            subqueries: 0,
        }
    }

    /// Adds the rules of an item; of a condition, those that it needs to have the `wanted` value.
    pub fn item(&mut self, item: &'m Item, wanted: Option<bool>) -> Entry {
        self.begin(item);
        let closed = Scope::default();
        match &item.body {
            Body::Condition(condition) => {
                let root = self.subcondition(condition, &closed);
                conditions::system(self, condition, &root, wanted);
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
        if self.instances.iter().any(|instance| instance.rule.label == "dml-ok") {
            self.equations.extend(actions::delta(&self.machine));
        }
        let mut system = System::new(self.signature.build()?);
        self.equations.into_iter().for_each(|equation| system.add_equation(equation));
        let mut ids: Vec<RuleId> = Vec::new();
        let mut origins = Vec::new();
        for Instance { mut rule, origin, complement_of } in self.instances {
            if let Some(Listed(unfold)) = complement_of {
                rule = rule.complement_of(ids[unfold]);
            }
            ids.push(system.add_rule(rule));
            origins.push(origin);
        }
        Ok(Built { system, data: self.data, machine: self.machine, parts: self.parts, origins })
    }

    fn begin(&mut self, item: &'m Item) {
        (self.item, self.subqueries) = (&item.name, 0);
    }

    /// Adds a rule of one subquery.
    fn add(&mut self, owner: &Subquery, rule: Rule) -> Listed {
        let origin = Origin { span: owner.span, owner: Some(owner.id), promise: None };
        self.instances.push(Instance { rule: rule.at(owner.span), origin, complement_of: None });
        Listed(self.instances.len() - 1)
    }

    /// Adds the rule that starts a round. Where order cannot matter, a search follows just one.
    fn add_unfold(&mut self, owner: &Subquery, mut rule: Rule, promise: Promise) -> Listed {
        if !promise.needs_renaming {
            promise.attach_to(&mut rule);
        }
        let unfold = self.add(owner, rule);
        self.instances[unfold.0].origin.promise = Some(promise);
        unfold
    }

    /// Adds the rule that ends a loop, whose condition holds exactly when `unfold` has no match.
    fn add_end(&mut self, owner: &Subquery, rule: Rule, unfold: Listed) {
        let Listed(end) = self.add(owner, rule);
        self.instances[end].complement_of = Some(unfold);
    }

    /// Whether this is the first time that a rule arises. One that arises twice is listed once.
    fn is_new(&mut self, rule: &Rule) -> bool {
        self.listed.insert((rule.label.clone(), rule.lhs.clone(), rule.rhs.clone()))
    }

    /// Adds a rule that is the same for every item that needs it.
    fn add_shared(&mut self, needed_by: &Subquery, rule: Rule) {
        if self.is_new(&rule) {
            let Listed(shared) = self.add(needed_by, rule);
            self.instances[shared].origin.owner = None;
        }
    }
}
