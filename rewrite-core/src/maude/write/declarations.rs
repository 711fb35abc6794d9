//! The imports, sorts, operators and variables of a module.

use std::fmt::Write;

use super::{Error, Writer, builtin, strings};
use crate::{LiteralSorts, Op, OpDecl, Signature, Sort};

pub fn require_expressible(signature: &Signature) -> Result<(), Error> {
    if *signature.literal_sorts() != LiteralSorts::default() {
        return Err(Error::new("a signature with its own sorts for literals cannot be written"));
    }
    let mut declarations = signature.ops().map(|op| signature.decl(op));
    match declarations.find(|decl| decl.is_computed() && definition(decl).is_none()) {
        Some(decl) => {
            Err(Error::new(format!("Maude cannot compute the operator `{}`", decl.name())))
        }
        None => Ok(()),
    }
}

fn definition(decl: &OpDecl) -> Option<&'static str> {
    strings::definition(decl.builtin_function()?)
}

impl Writer<'_> {
    pub(super) fn declarations(&mut self) {
        let signature = self.signature;
        self.body += &builtin::imports(signature);
        for sort in signature.sorts().filter(|&sort| sort > Sort::STRING) {
            _ = writeln!(self.body, "  sort {} .", self.sort(sort));
        }
        for &(lower, upper) in signature.subsorts() {
            if (lower, upper) != (Sort::NAT, Sort::INT) {
                _ = writeln!(self.body, "  subsort {} < {} .", self.sort(lower), self.sort(upper));
            }
        }
        self.body.push('\n');
        signature.ops().for_each(|op| self.operator(op));
        for (name, &sort) in self.names.variables() {
            _ = writeln!(self.body, "  var {name} : {} .", self.sort(sort));
        }
        if self.compares_strings {
            self.body += builtin::PRECEDES;
        }
        let function = |op| Some((self.names.op(op), definition(signature.decl(op))?));
        let functions: Vec<_> = signature.ops().filter_map(function).collect();
        if !functions.is_empty() {
            let concat = if builtin::mixes_strings_with_numbers(signature) { "++" } else { "+" };
            self.body += &strings::equations(&functions, &self.characters, concat);
        }
    }

    fn operator(&mut self, op: Op) {
        if self.names.is_left_out(op) {
            return;
        }
        let decl = self.signature.decl(op);
        let frozen = (0..decl.arity()).filter(|&argument| decl.is_frozen(argument));
        let frozen: Vec<_> = frozen.map(|argument| (argument + 1).to_string()).collect();
        let mut attributes = Vec::new();
        attributes.extend(decl.is_assoc().then(|| "assoc".to_owned()));
        attributes.extend(decl.is_comm().then(|| "comm".to_owned()));
        attributes.extend((!frozen.is_empty()).then(|| format!("frozen ({})", frozen.join(" "))));
        if let Some(identity) = decl.identity_element() {
            let start = self.body.len();
            self.term(identity);
            attributes.push(format!("id: {}", self.body.split_off(start)));
        }
        let attributes = if attributes.is_empty() {
            String::new()
        } else {
            format!(" [{}]", attributes.join(" "))
        };
        for rank in decl.ranks() {
            let domain: String = rank.domain.iter().map(|&sort| self.sort(sort) + " ").collect();
            let (name, range) = (self.names.op(op), self.sort(rank.range));
            _ = writeln!(self.body, "  op {name} : {domain}-> {range}{attributes} .");
        }
    }
}
