//! The sorts, operators and variables of one module, by name and as written.

use super::Origin;
use super::attributes::Attributes;
use crate::Sort;
use crate::Span;
use crate::maude::lexer::{Token, span_of};
use crate::maude::sentence::Cursor;
use crate::maude::vocabulary::{Form, Vocabulary};
use crate::maude::{Error, Result};
use hashbrown::HashMap;

#[derive(Debug, Default)]
pub(super) struct Declarations {
    pub sorts: Vec<String>,
    pub subsorts: Vec<[SortName; 2]>,
    pub ops: Vec<OpDeclaration>,
    pub variables: Vec<(String, SortName)>,
}

/// A sort, or its kind.
#[derive(Clone, Debug)]
pub(super) struct SortName {
    pub name: String,
    pub is_kind: bool,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct OpDeclaration {
    pub form: Form,
    /// The arguments, then the result.
    pub sorts: Vec<SortName>,
    pub attributes: Attributes,
    pub span: Span,
}

impl Declarations {
    pub fn read_sorts(&mut self, mut cursor: Cursor) -> Result<()> {
        loop {
            self.sorts.push(sort(&mut cursor)?.name);
            if cursor.is_done() {
                return Ok(());
            }
        }
    }

    pub fn read_subsorts(&mut self, mut cursor: Cursor) -> Result<()> {
        let mut lower = sorts_before_less(&mut cursor)?;
        loop {
            cursor.expect("<")?;
            let upper = sorts_before_less(&mut cursor)?;
            for low in &lower {
                self.subsorts.extend(upper.iter().map(|high| [low.clone(), high.clone()]));
            }
            if cursor.is_done() {
                return Ok(());
            }
            lower = upper;
        }
    }

    pub fn read_variables(&mut self, mut cursor: Cursor) -> Result<()> {
        let mut names = vec![cursor.word("the name of a variable")?];
        while !cursor.eat(":") {
            names.push(cursor.word("`:`, with spaces around it")?);
        }
        let sort = sort_or_kind(&mut cursor)?;
        self.variables.extend(names.iter().map(|name| (name.text.to_owned(), sort.clone())));
        cursor.finish()
    }

    pub fn read_ops(&mut self, mut cursor: Cursor, several: bool, origin: Origin) -> Result<()> {
        let names = names_before_colon(&mut cursor)?;
        let mut sorts = Vec::new();
        while !is_arrow(cursor.peek()) {
            sorts.push(sort_or_kind(&mut cursor)?);
        }
        let (arity, is_partial) = (sorts.len(), cursor.word("an arrow")?.text == "~>");
        sorts.push(sort_or_kind(&mut cursor)?);
        sorts.iter_mut().for_each(|sort| sort.is_kind |= is_partial);
        let attributes = Attributes::read(cursor, arity, origin)?;
        for name in if several { separate(names) } else { vec![names] } {
            let (form, span) = (Form::new(without_parentheses(name)), span_of(name));
            if form.is_mixfix() && form.holes() != arity {
                let (name, holes) = (&form.name, form.holes());
                let problem = format!("`{name}` has {holes} underscore(s) but {arity} argument(s)");
                return Err(Error::at(span, problem));
            }
            let (sorts, attributes) = (sorts.clone(), attributes.clone());
            self.ops.push(OpDeclaration { form, sorts, attributes, span });
        }
        Ok(())
    }
}

fn sort(cursor: &mut Cursor) -> Result<SortName> {
    let problem = cursor.expected("the name of a sort");
    let name = cursor.word("the name of a sort")?;
    if cursor.peek().text == "{" {
        return Err(Error::unsupported(name.span(), "parameterised sorts"));
    }
    if name.text == "<" || name.text.contains([':', '.']) {
        return Err(problem);
    }
    Ok(SortName { name: name.text.to_owned(), is_kind: false, span: name.span() })
}

fn sort_or_kind(cursor: &mut Cursor) -> Result<SortName> {
    if !cursor.eat("[") {
        return sort(cursor);
    }
    let first = sort(cursor)?;
    while cursor.eat(",") {
        sort(cursor)?;
    }
    cursor.expect("]").map(|()| SortName { is_kind: true, ..first })
}

fn sorts_before_less(cursor: &mut Cursor) -> Result<Vec<SortName>> {
    let mut sorts = vec![sort(cursor)?];
    while !cursor.is_done() && cursor.peek().text != "<" {
        sorts.push(sort(cursor)?);
    }
    Ok(sorts)
}

fn is_arrow(token: Token) -> bool {
    matches!(token.text, "->" | "~>")
}

/// Takes the names of an operator declaration. A name may itself contain `:` or `->`, so the names
/// end at the last `:` before the first arrow that follows a `:`.
fn names_before_colon<'s, 'a>(cursor: &mut Cursor<'s, 'a>) -> Result<&'s [Token<'a>]> {
    let (tokens, mut colon) = (cursor.rest, None);
    for (index, &token) in tokens.iter().enumerate().skip(1) {
        match colon {
            _ if token.text == ":" => colon = Some(index),
            Some(colon) if is_arrow(token) => {
                cursor.rest = &tokens[colon + 1..];
                return Ok(&tokens[..colon]);
            }
            _ => {}
        }
    }
    let problem = "expected an operator's name, `:`, its argument sorts, `->` and its result sort";
    Err(Error::at(cursor.peek().span(), problem).with_hint("put spaces around `:` and `->`"))
}

/// Splits the names after `ops` at the white space outside parentheses.
fn separate<'s, 'a>(tokens: &'s [Token<'a>]) -> Vec<&'s [Token<'a>]> {
    let mut depth = 0;
    let (mut names, mut start) = (Vec::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        depth += token.nesting();
        if tokens.get(index + 1).is_none_or(|next| depth == 0 && next.start > token.span().end) {
            names.push(&tokens[std::mem::replace(&mut start, index + 1)..=index]);
        }
    }
    names
}

fn without_parentheses<'s, 'a>(name: &'s [Token<'a>]) -> &'s [Token<'a>] {
    let mut cursor = Cursor { rest: name, end: name[0] };
    cursor.group().ok().filter(|inside| cursor.is_done() && !inside.is_empty()).unwrap_or(name)
}

impl Vocabulary {
    pub(super) fn resolve(&self, sort: &SortName) -> Result<Sort> {
        let found = find_sort(&self.sorts, sort)?;
        Ok(if sort.is_kind { self.signature.kind_of(found) } else { found })
    }
}

pub(super) fn find_sort(sorts: &HashMap<String, Sort>, sort: &SortName) -> Result<Sort> {
    sorts.get(&sort.name).copied().ok_or_else(|| {
        let hint = match sort.name.as_str() {
            "Nat" | "NzNat" => "add `protecting NAT .`",
            "Int" | "NzInt" => "add `protecting INT .`",
            "String" | "Char" => "add `protecting STRING .`",
            "Qid" => "add `protecting QID .`",
            _ => "declare it with `sort`, or import the module that does",
        };
        Error::at(sort.span, format!("there is no sort `{}`", sort.name)).with_hint(hint)
    })
}
