//! A name that Maude accepts for every sort, operator and variable, and never the same for two.

use std::collections::BTreeMap;
use std::fmt::Write;

use foldhash::{HashMap, HashSet};

use super::builtin;
use crate::{Op, Signature, Sort};

/// The names that a [`Writer`](super::Writer) is to use as they are. All others give way to them.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    sorts: HashMap<Sort, String>,
    ops: HashMap<Op, String>,
    variables: BTreeMap<String, Sort>,
    reserved: Vec<String>,
    left_out: HashSet<Op>,
}

impl Spelling {
    /// Names a sort.
    pub fn sort(&mut self, sort: Sort, name: &str) -> &mut Self {
        self.sorts.insert(sort, name.into());
        self
    }

    /// Names an operator. A binary one may be infix, as `_o_` or `__`.
    pub fn op(&mut self, op: Op, name: &str) -> &mut Self {
        self.ops.insert(op, name.into());
        self
    }

    /// Declares a variable, so that it is written without its sort.
    pub fn variable(&mut self, name: &str, sort: Sort) -> &mut Self {
        self.variables.insert(name.into(), sort);
        self
    }

    /// Leaves out the declaration of an operator that nothing in the module will use.
    pub fn leave_out(&mut self, op: Op) -> &mut Self {
        self.left_out.insert(op);
        self
    }

    /// Keeps every operator from getting this name.
    pub fn reserve(&mut self, name: &str) -> &mut Self {
        self.reserved.push(name.into());
        self
    }
}

/// A spelling that covers the whole signature.
#[derive(Debug)]
pub struct Names(Spelling);

/// The words of Maude's declarations, statements and commands.
const KEYWORDS: &str = "mod fmod th fth smod omod view is endm endfm endth endfth endsm endom endv \
    protecting extending including pr ex inc using us sort sorts subsort subsorts op ops var vars \
    eq ceq cq rl crl mb cmb strat strats csd class subclass msg msgs to from in such that with \
    assoc associative comm commutative idem iter left right ctor constructor memo prec precedence \
    gather format strategy frozen config obj object metadata poly special ditto latex label owise \
    otherwise nonexec print variant narrowing Infinity NaN";

impl Names {
    pub fn new(signature: &Signature, mut spelling: Spelling) -> Self {
        let Spelling { sorts, ops, variables, reserved, .. } = &mut spelling;
        for sort in [Sort::BOOL, Sort::NAT, Sort::INT, Sort::STRING] {
            sorts.insert(sort, signature.sort_name(sort).into());
        }
        let mut taken = Taken::new(builtin::SORTS, sorts.values().map(String::as_str));
        for sort in signature.sorts() {
            let name = || taken.claim(identifier(signature.sort_name(sort), &['\'']));
            sorts.entry(sort).or_insert_with(name);
        }
        let spelt = ops.values().flat_map(|name| name.split('_'));
        let others = variables.keys().chain(reserved.iter()).map(String::as_str);
        let mut taken = Taken::new(builtin::WORDS, spelt.chain(others));
        for op in signature.ops() {
            let name = || taken.claim(identifier(signature.decl(op).name(), &['\'', '#', '.']));
            ops.entry(op).or_insert_with(name);
        }
        Self(spelling)
    }

    pub fn sort(&self, sort: Sort, signature: &Signature) -> String {
        let members = || signature.sorts().find(|&member| signature.same_kind(member, sort));
        match signature.is_kind(sort).then(members).flatten() {
            Some(member) => format!("[{}]", self.0.sorts[&member]),
            _ => self.0.sorts[&sort].clone(),
        }
    }

    pub fn op(&self, op: Op) -> &str {
        &self.0.ops[&op]
    }

    pub fn is_left_out(&self, op: Op) -> bool {
        self.0.left_out.contains(&op)
    }

    pub fn variables(&self) -> &BTreeMap<String, Sort> {
        &self.0.variables
    }

    pub fn variable(&self, name: &str, sort: Sort, signature: &Signature) -> String {
        if self.0.variables.get(name) == Some(&sort) {
            return name.into();
        }
        format!("{}:{}", escaped(name, &['\'', '$', '_']), self.sort(sort, signature))
    }
}

/// The name of a module or a statement, which need not be unique.
pub fn label(text: &str) -> String {
    identifier(&text.replace('-', "_"), &['\''])
}

/// How often each name has been asked for.
struct Taken {
    fixed: HashSet<String>,
    claims: HashMap<String, usize>,
}

impl Taken {
    fn new<'a>(prelude: &'a str, spelt: impl Iterator<Item = &'a str>) -> Self {
        let words = KEYWORDS.split(' ').chain(prelude.split(' ')).chain(spelt);
        Self { fixed: words.map(String::from).collect(), claims: HashMap::default() }
    }

    fn claim(&mut self, name: String) -> String {
        let claims = self.claims.entry(name.clone()).or_default();
        loop {
            *claims += 1;
            let numbered = if *claims == 1 { name.clone() } else { format!("{name}~{claims}") };
            if !self.fixed.contains(&numbered) {
                return numbered;
            }
        }
    }
}

/// A single token that is no literal, opens no comment, and has no place for an argument.
fn identifier(name: &str, allowed: &[char]) -> String {
    let start = if name.starts_with(char::is_alphabetic) { "" } else { "@" };
    let end = if name.ends_with('.') { "@" } else { "" };
    format!("{start}{}{end}", escaped(name, &[allowed, &['_']].concat()).replace('_', "-"))
}

/// Writes what is neither a letter, a digit nor `allowed` as its code between percent signs.
fn escaped(name: &str, allowed: &[char]) -> String {
    let mut text = String::with_capacity(name.len());
    for c in name.chars() {
        let is_plain = !c.is_ascii() && !c.is_whitespace() && !c.is_control();
        if is_plain || c.is_ascii_alphanumeric() || allowed.contains(&c) {
            text.push(c);
        } else {
            _ = write!(text, "%{:X}%", u32::from(c));
        }
    }
    text
}
