//! Checked tree → rewrite rules: the paper's rule schemas, instantiated for each subquery.
//!
//! `conditions`, `queries`, `guards`, `actions` and `process` hold one function for each schema.
//! Most other modules give them the paper's notation to be written in. All that the paper does not
//! have is in `extensions` and `setup`.

mod actions;
mod conditions;
mod data;
mod extensions;
mod frames;
mod guards;
mod parts;
mod process;
mod promise;
mod pruning;
mod queries;
mod schema;
mod setup;
mod symbols;

use foldhash::HashSet;
use rewrite_core::{
    Equation, Expr, Op, Rule, RuleId, Signature, SignatureBuilder, SignatureError, Span, System,
};

pub use self::data::Data;
use self::extensions::Auxiliaries;
pub use self::extensions::{Matcher, NO_MATCH, lowered};
pub use self::frames::Scope;
use self::frames::Subquery;
pub use self::parts::{Form, Groups, Part, PartId, Parts, Role};
pub use self::process::{OnFailure, add_action};
use self::promise::Promise;
use self::schema::Instance;
pub use self::schema::{SCHEMAS, Schema};
pub use self::setup::{NO_SETUP, Setup};
pub use self::symbols::Symbols;
use crate::checked::{Author, Body, Definitions, Item, Pattern};

/// A rewrite system under construction.
pub struct Builder<'m> {
    definitions: &'m Definitions,
    signature: SignatureBuilder,
    pub data: Data,
    symbols: Symbols,
    parts: Parts,
    equations: Vec<(Equation, Author)>,
    auxiliaries: Auxiliaries,
    rules: Vec<Pending>,
    listed: HashSet<(Schema, Expr, Expr)>,
    /// The item being compiled, and how many subqueries it has so far.
    item: &'m str,
    subqueries: usize,
    /// How many loops of an action are around the subquery being compiled.
    loops: usize,
}

/// A finished system, with the symbols that its terms are made of.
#[derive(Debug)]
pub struct Built {
    pub system: System,
    pub data: Data,
    pub symbols: Symbols,
    pub parts: Parts,
    pub origins: Vec<Origin>,
    /// For each equation.
    pub authors: Vec<Author>,
    /// The function that adds facts to a database, if the model has a `set`.
    pub add: Option<Op>,
}

/// Where a rule came from.
#[derive(Debug)]
pub struct Origin {
    pub schema: Schema,
    /// Whether it has anything that the paper's schema does not.
    pub is_extension: bool,
    pub span: Span,
    /// Absent for a rule that mentions no frame of any item.
    pub owner: Option<PartId>,
    /// For the rule that picks a loop's next match, which matches are enough.
    pub promise: Option<Promise>,
    /// For the rule that starts the round of an action's outermost `choose`: the named variables of
    /// that, each with its position in the frame of the body.
    pub chosen: Option<Vec<(usize, String)>>,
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
            definitions.equations.iter().map(|it| (data.equation(it), it.author)).collect();
        let (parts, rules, listed, auxiliaries) = Default::default();
        Self {
            definitions,
            signature,
            data,
            symbols,
            parts,
            equations,
            rules,
            listed,
            auxiliaries,
            item: "",
            subqueries: 0,
            loops: 0,
        }
    }

    /// Adds the rules of an item; of a condition, only those that can lead to the `wanted` value.
    pub fn item(&mut self, item: &'m Item, wanted: Option<bool>) -> Entry {
        self.begin(item);
        let closed = Scope::default();
        match &self.lowered(item) {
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
        let ends_action =
            |schema| matches!(schema, Schema::DmlOk | Schema::DmlOkSet | Schema::SetupOk);
        if self.rules.iter().any(|pending| ends_action(pending.origin.schema)) {
            self.equations.extend(actions::delta(&self.symbols).map(|it| (it, Author::Model)));
        }
        let add = self.add_function();
        let mut system = System::new(self.signature.build()?);
        let authors = self.equations.iter().map(|(_, author)| *author).collect();
        self.equations.into_iter().for_each(|(equation, _)| system.add_equation(equation));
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
        Ok(Built {
            system,
            data: self.data,
            symbols: self.symbols,
            parts: self.parts,
            origins,
            authors,
            add,
        })
    }

    fn lowered(&self, item: &Item) -> Body {
        lowered(item, &self.definitions.vocabulary)
    }

    pub fn begin(&mut self, item: &'m Item) {
        self.auxiliaries.begin_item();
        (self.item, self.subqueries) = (&item.name, 0);
    }

    /// Adds a rule of one subquery.
    fn add(&mut self, owner: &Subquery, Instance { schema, rule }: Instance) -> Listed {
        let is_extension = schema.is_extension()
            || (schema.is_choice() && !rule.conditions.is_empty())
            || self.auxiliaries.occur_in(&rule.rhs);
        let (span, promise) = (owner.span, None);
        let origin =
            Origin { schema, is_extension, span, owner: Some(owner.id), promise, chosen: None };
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

    /// Writes the rules of the body of an action's loop, whose rounds `unfold` starts.
    fn inside_loop(
        &mut self,
        unfold: Listed,
        pattern: &Pattern,
        outer: &Scope,
        body: impl FnOnce(&mut Self),
    ) {
        if self.loops == 0 && pattern.is_choice() {
            let variables = (outer.values().len()..).zip(&pattern.binds);
            let named = variables.filter_map(|(at, variable)| Some((at, variable.name.clone()?)));
            self.rules[unfold.0].origin.chosen = Some(named.collect());
        }
        self.loops += 1;
        body(self);
        self.loops -= 1;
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
