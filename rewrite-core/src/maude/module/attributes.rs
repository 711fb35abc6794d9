//! The attributes in square brackets after an operator or a statement.

use super::{Origin, builtin};
use crate::maude::lexer::{Token, span_of};
use crate::maude::sentence::Cursor;
use crate::maude::vocabulary::{Form, Hole, Kind, Namesakes, Operator, Role};
use crate::maude::{Error, Result};
use crate::{Builtin, Op, Span};

const OF_OPERATORS: &str = "assoc associative comm commutative id: identity: left right idem \
    idempotent iter iterated ctor constructor ditto frozen prec precedence gather format strat \
    strategy memo metadata latex config configuration obj object msg message poly special";
const OF_STATEMENTS: &str = "owise otherwise label metadata nonexec print variant narrowing";

#[derive(Clone, Debug, Default)]
pub(super) struct Attributes {
    pub assoc: bool,
    pub comm: bool,
    /// The text of the term, which each importing module reads in its own grammar.
    pub identity: Option<(String, Span)>,
    pub iter: bool,
    pub ditto: bool,
    /// The arguments, counted from 0.
    pub frozen: Vec<usize>,
    pub precedence: Option<u8>,
    /// One of `e`, `E` and `&` for each argument.
    pub gather: Option<Vec<char>>,
    pub format: Vec<String>,
    pub builtin: Option<Builtin>,
    /// Hidden from the modules that import it.
    pub private: bool,
}

#[derive(Default)]
pub(super) struct StatementAttributes<'a> {
    pub label: &'a str,
    pub otherwise: bool,
    pub nonexec: bool,
}

impl Attributes {
    /// Reads what is left of the declaration of an operator with `arity` arguments.
    pub fn read(mut cursor: Cursor, arity: usize, origin: Origin) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        if cursor.is_done() {
            return Ok(attributes);
        }
        if !cursor.eat("[") {
            return Err(cursor.expected("a period or `[`"));
        }
        match cursor.rest.split_last() {
            Some((&end, rest)) if end.text == "]" => cursor = Cursor { rest, end },
            _ => return Err(Error::at(cursor.end.span(), "expected `]` before the period")),
        }
        while !cursor.is_done() {
            attributes.read_one(&mut cursor, arity, origin)?;
        }
        Ok(attributes)
    }

    fn read_one(&mut self, cursor: &mut Cursor, arity: usize, origin: Origin) -> Result<()> {
        let name = cursor.word("an attribute")?;
        let unsupported = |feature| Err(Error::unsupported(name.span(), feature));
        match name.text {
            "assoc" | "associative" => self.assoc = true,
            "comm" | "commutative" => self.comm = true,
            "iter" | "iterated" if arity == 1 => self.iter = true,
            "ditto" => self.ditto = true,
            "id:" | "identity:" => self.identity = Some(identity(cursor)?),
            "frozen" if cursor.peek().text == "(" => self.frozen = arguments(cursor, arity)?,
            "frozen" => self.frozen = (0..arity).collect(),
            "prec" | "precedence" => {
                let problem = cursor.expected("a precedence from 0 to 127");
                self.precedence = Some(cursor.number().filter(|&n: &u8| n < 128).ok_or(problem)?);
            }
            "gather" => {
                let letters: Vec<_> = cursor.group()?.iter().flat_map(|t| t.text.chars()).collect();
                if letters.len() != arity || letters.iter().any(|&c| !"eE&".contains(c)) {
                    let problem = "`gather` needs one of `e`, `E` and `&` for each argument";
                    return Err(Error::at(name.span(), problem));
                }
                self.gather = Some(letters);
            }
            "format" => self.format = cursor.group()?.iter().map(|t| t.text.into()).collect(),
            "strat" | "strategy" => {
                let order = cursor.group()?.iter().map(|token| token.text.parse().ok());
                if !order.eq((1..=arity).chain([0]).map(Some)) {
                    return unsupported("evaluation strategies (`strat`)");
                }
            }
            // None of these changes the result of a supported command.
            "ctor" | "constructor" | "memo" | "config" | "configuration" | "obj" | "object"
            | "msg" | "message" => {}
            "metadata" => _ = cursor.word("a string")?,
            "latex" => _ = cursor.group()?,
            "left" | "right" => {
                return unsupported("one-sided identities (`left id:`, `right id:`)");
            }
            "idem" | "idempotent" => {
                let hint = "write an equation such as `eq X ; X = X .`";
                return unsupported("idempotence (`idem`)").map_err(|error| error.with_hint(hint));
            }
            "poly" => return unsupported("polymorphic operators (`poly`)"),
            "special" => return unsupported("hooks into Maude itself (`special`)"),
            "builtin" if origin == Origin::Library => {
                let problem = cursor.expected("a built-in");
                self.builtin = Some(builtin::named(cursor.word("a name")?.text).ok_or(problem)?);
            }
            "private" if origin == Origin::Library => self.private = true,
            other => {
                let problem = format!("`{other}` is not an attribute of such an operator");
                return Err(Error::at(name.span(), problem));
            }
        }
        Ok(())
    }

    /// Whether these attributes can be those of an overloading of an operator with `first`.
    pub fn agree_with(&self, first: &Attributes) -> bool {
        let axioms = |own: &Attributes| (own.assoc, own.comm, own.identity.is_some());
        self.ditto
            || (axioms(self) == axioms(first)
                && self.frozen == first.frozen
                && (self.precedence.is_none() || self.precedence == first.precedence))
    }
}

impl<'a> StatementAttributes<'a> {
    /// Takes the label from the start of a statement, and the attributes from its end.
    pub fn split_off(statement: &mut Cursor<'_, 'a>) -> Result<Self> {
        let mut attributes = StatementAttributes::default();
        if let [open, label, close, colon, rest @ ..] = statement.rest
            && [open.text, close.text, colon.text] == ["[", "]", ":"]
        {
            (attributes.label, statement.rest) = (label.text, rest);
        }
        let Some((&end, before)) = statement.rest.split_last().filter(|(end, _)| end.text == "]")
        else {
            return Ok(attributes);
        };
        let Some(open) = before.iter().rposition(|token| token.text == "[") else {
            return Ok(attributes);
        };
        let mut cursor = Cursor { rest: &before[open + 1..], end };
        if !is_among(OF_STATEMENTS, cursor.peek().text) {
            return Ok(attributes);
        }
        *statement = Cursor { rest: &before[..open], end: before[open] };
        while !cursor.is_done() {
            let problem = cursor.expected("an attribute of a statement");
            match cursor.word("an attribute")?.text {
                "owise" | "otherwise" => attributes.otherwise = true,
                "nonexec" => attributes.nonexec = true,
                "label" => attributes.label = cursor.word("a label")?.text,
                "metadata" => _ = cursor.word("a string")?,
                "print" => _ = cursor.until(|word| is_among(OF_STATEMENTS, word)),
                "variant" | "narrowing" => {}
                _ => return Err(problem),
            }
        }
        Ok(attributes)
    }
}

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|own| own == word)
}

/// The term runs up to the next attribute. Its text keeps every token at its offset.
fn identity(cursor: &mut Cursor) -> Result<(String, Span)> {
    let (all, first) = (cursor.rest, cursor.peek().text);
    if cursor.is_done() {
        return Err(cursor.expected("a term"));
    }
    if first != "(" {
        cursor.eat(first);
    }
    cursor.until(|word| is_among(OF_OPERATORS, word));
    let tokens = &all[..all.len() - cursor.rest.len()];
    let (mut text, span) = (String::new(), span_of(tokens));
    for token in tokens {
        text += &" ".repeat(token.start - span.start - text.len());
        text += token.text;
    }
    Ok((text, span))
}

fn arguments(cursor: &mut Cursor, arity: usize) -> Result<Vec<usize>> {
    let index = |token: &Token| match token.text.parse::<usize>() {
        Ok(number @ 1..) if number <= arity => Ok(number - 1),
        _ => Err(Error::at(token.span(), format!("there is no argument `{}`", token.text))),
    };
    cursor.group()?.iter().map(index).collect()
}

impl Operator {
    /// `kinds` has those of the arguments, then of the result.
    pub(super) fn new(op: Op, form: Form, kinds: &[Kind], attributes: &Attributes) -> Operator {
        let (&result, arguments) = kinds.split_last().expect("there is a result");
        let precedence = match form.holes() {
            0 => 0,
            _ => attributes.precedence.unwrap_or(form.default_precedence()),
        };
        let gather = attributes.gather.clone().unwrap_or_else(|| form.default_gather());
        let hole = |(index, &kind): (usize, &Kind)| match gather.get(index) {
            Some('e') => Hole { kind, loosest: precedence.saturating_sub(1) },
            Some('E') => Hole { kind, loosest: precedence },
            _ => Hole::of(kind),
        };
        Operator {
            op,
            role: Role::Ordinary,
            holes: arguments.iter().enumerate().map(hole).collect(),
            result,
            precedence,
            is_assoc: attributes.assoc,
            is_iterated: attributes.iter,
            layout: form.layout(&attributes.format),
            place: usize::MAX,
            namesakes: Namesakes::default(),
            form,
        }
    }
}
