//! Declarations of facts, constants, constructors and functions.

use std::slice::from_ref;

use foldhash::HashSet;

use super::{Checker, Errors, Result, names};
use crate::Diagnostic;
use crate::checked::{Definitions, Operator, OperatorId, Role, SortId, Term, TermKind, Vocabulary};
use crate::syntax::tree::{self, Attribute, Declaration, Expr, Name};

pub fn declare(declarations: &[Declaration], definitions: &mut Definitions, errors: &mut Errors) {
    let mut identities = Vec::new();
    for declaration in declarations {
        let vocabulary = &mut definitions.vocabulary;
        let identity = match declaration {
            Declaration::Enum(sort, names) | Declaration::Const(names, sort) => {
                constants(names, *sort, vocabulary).map(|()| None)
            }
            Declaration::Fact(written) | Declaration::Ctor(written) => {
                operator(written, Role::Constructor, vocabulary)
            }
            Declaration::Fun(written) => operator(written, Role::Function, vocabulary),
            Declaration::Value(written) => constant_value(written, vocabulary).map(|()| None),
            _ => continue,
        };
        identities.extend(errors.note(identity).flatten());
    }
    // An identity may use operators that are declared after it.
    let owners: Vec<_> = identities.iter().map(|(owner, _)| *owner).collect();
    for (owner, expr) in identities {
        if let Some(identity) = errors.note(identity(owner, expr, &owners, definitions)) {
            definitions.vocabulary[owner].identity = Some(identity);
        }
    }
    for declaration in declarations {
        if let Declaration::Fact(written) | Declaration::Ctor(written) | Declaration::Fun(written) =
            declaration
        {
            errors.note(defaults(written, definitions));
        }
    }
}

/// The names that the declarations give to operators and to items.
pub fn names<'s>(declarations: &[Declaration<'s>]) -> HashSet<&'s str> {
    let names = declarations.iter().flat_map(|declaration| match declaration {
        Declaration::Enum(_, names) | Declaration::Const(names, _) => &names[..],
        Declaration::Ctor(it) | Declaration::Fun(it) | Declaration::Fact(it) => from_ref(&it.name),
        Declaration::Value(value) => from_ref(&value.name),
        Declaration::Item(item) => from_ref(&item.name),
        Declaration::View(name, _) => from_ref(name),
        _ => &[],
    });
    names.map(|name| name.text).collect()
}

fn constant_value(written: &tree::Value, vocabulary: &mut Vocabulary) -> Result<()> {
    let (name, range, (columns, attributes)) =
        (written.name, Some(written.sort), Default::default());
    operator(&tree::Operator { name, columns, range, attributes }, Role::Function, vocabulary)?;
    vocabulary.values.extend(vocabulary.operator_named(name.text).map(|id| (id, None)));
    Ok(())
}

fn defaults(written: &tree::Operator, definitions: &mut Definitions) -> Result<()> {
    let declared = definitions.vocabulary.operator_named(written.name.text);
    let Some(id) = declared.filter(|&id| definitions.vocabulary[id].span == written.name.span)
    else {
        return Ok(());
    };
    for (index, column) in written.columns.iter().enumerate() {
        let Some(expr) = &column.default else { continue };
        if written.range.is_some() {
            return Err(Diagnostic::error(expr.span, "only a column of a fact can have a default")
                .with_hint("a default stands for the empty cells of a table"));
        }
        let sort = definitions.vocabulary[id].domain[index];
        let value = Checker::new(definitions).term(expr, sort)?;
        definitions.vocabulary.defaults.insert((id, index), value);
    }
    Ok(())
}

fn constants(constants: &[Name], sort: Name, vocabulary: &mut Vocabulary) -> Result<()> {
    constants.iter().try_for_each(|&name| {
        let (columns, attributes) = Default::default();
        let constant = tree::Operator { name, columns, range: Some(sort), attributes };
        operator(&constant, Role::Constructor, vocabulary).map(drop)
    })
}

/// Declares an operator, and returns its identity, which is yet to be checked.
fn operator<'t>(
    written: &'t tree::Operator,
    role: Role,
    vocabulary: &mut Vocabulary,
) -> Result<Option<(OperatorId, &'t Expr<'t>)>> {
    let name = written.name;
    if name.text == "_" {
        return Err(names::declared_twice("the name", name, None));
    }
    if let Some(first) = vocabulary.operator_named(name.text) {
        return Err(names::declared_twice("operator", name, Some(vocabulary[first].span)));
    }
    let domain = written.columns.iter().map(|column| names::sort(vocabulary, column.sort));
    let (domain, column_names) = (domain.collect::<Result<_>>()?, column_names(written)?);
    let range = range(written, role, vocabulary)?;
    let mut operator = Operator {
        role,
        column_names,
        can_raise: role == Role::Function,
        ..Operator::constructor(name.text.into(), name.span, domain, range)
    };
    let mut identity = None;
    for attribute in &written.attributes {
        match (attribute.name.text, &attribute.value) {
            ("assoc", None) => operator.assoc = true,
            ("set", None) if role == Role::Constructor && range == SortId::FACT => {
                operator.is_set = true;
                continue;
            }
            ("comm", None) => operator.comm = true,
            ("id", Some(value)) if identity.is_none() => identity = Some(value),
            _ => {
                return Err(Diagnostic::error(attribute.name.span, "unexpected attribute")
                    .with_hint("a constructor takes `assoc`, `comm` and one `id: value`; a fact also `set`"));
            }
        }
        check_shape(&operator, attribute)?;
    }
    if let Some(identity) = identity.filter(|_| operator.is_set) {
        return Err(Diagnostic::error(identity.span, "a `set` cannot have an identity")
            .with_hint("with one, every fact would count as a fact of this set"));
    }
    let id = vocabulary.add_operator(operator);
    Ok(identity.map(|identity| (id, identity)))
}

fn column_names(written: &tree::Operator) -> Result<Vec<Option<String>>> {
    let mut seen = foldhash::HashMap::default();
    for name in written.columns.iter().filter_map(|column| column.name) {
        if let Some(first) = seen.insert(name.text, name.span) {
            return Err(names::declared_twice("column", name, Some(first)));
        }
    }
    Ok(written.columns.iter().map(|column| column.name.map(|name| name.text.into())).collect())
}

fn range(written: &tree::Operator, role: Role, vocabulary: &Vocabulary) -> Result<SortId> {
    let Some(name) = written.range else { return Ok(SortId::FACT) };
    let sort = names::sort(vocabulary, name)?;
    let (kind, hint) = match role {
        Role::Constructor if vocabulary.is_built_in(sort) => {
            ("built-in", "to give a value a name, write `const Limit: Nat = 10`")
        }
        Role::Constructor if vocabulary[sort].nominal && !written.columns.is_empty() => {
            ("nominal", "nominal values have no structure; declare the sort with `sort` instead")
        }
        _ => return Ok(sort),
    };
    let message =
        format!("`{}` cannot construct the {kind} sort `{}`", written.name.text, name.text);
    Err(Diagnostic::error(name.span, message).with_hint(hint))
}

fn check_shape(operator: &Operator, attribute: &Attribute) -> Result<()> {
    let Name { text, span } = attribute.name;
    if operator.role == Role::Function {
        return Err(Diagnostic::error(span, format!("a function cannot be `{text}`"))
            .with_hint("attributes belong to constructors; a function has only its equations"));
    }
    let (needs, example) = match operator.domain[..] {
        [left, right] if left == right && (text == "comm" || left == operator.range) => {
            return Ok(());
        }
        _ if text == "comm" => ("two arguments of one sort", "fact Edge(Nat, Nat) [comm]"),
        _ => ("two arguments of the result's sort", "ctor cat(List, List): List [assoc, id: nil]"),
    };
    Err(Diagnostic::error(span, format!("`{text}` needs {needs}"))
        .with_hint(format!("for example, `{example}`")))
}

fn identity(
    owner: OperatorId,
    expr: &Expr,
    owners: &[OperatorId],
    definitions: &mut Definitions,
) -> Result<Term> {
    let sort = definitions.vocabulary[owner].range;
    let mut checker = Checker::new(definitions);
    let term = checker.pattern_term(expr, sort, 0)?;
    if let Some(variable) = checker.scope.first() {
        return Err(Diagnostic::error(variable.span, "this identity is not a declared value")
            .with_hint(format!(
                "declare it, as in `const nil: {}`",
                checker.vocabulary[sort].name
            )));
    }
    if term.any(&|part| matches!(part.kind, TermKind::Apply(op, _) if owners.contains(&op))) {
        return Err(Diagnostic::error(
            term.span,
            "this identity uses an operator with an identity",
        )
        .with_hint("use a constant or a literal"));
    }
    Ok(term)
}
