//! `const N: Nat = 3`.
//!
//! Such a constant is a function with one equation. The engine evaluates it while the model is
//! checked, and each use becomes its value, so that it can stand in a pattern too.

use foldhash::HashMap;
use rewrite_core::{Engine, Op, Signature, Span, System, TermRef};

use super::dependencies::used_first;
use super::{Checker, Errors, Result, names};
use crate::checked::{Author, Definitions, Equation, Node, OperatorId, Role, Term, TermKind};
use crate::schemas::Data;
use crate::source::span;
use crate::syntax::tree::{Declaration, ExprKind, Value};
use crate::{Diagnostic, Source, limits, suggestion, syntax};

/// Far more than a constant needs, and still a fraction of a second.
const MOST_REWRITES: u64 = 10_000_000;

/// Puts the value of each setting, `NAME=VALUE`, in the place of the declared one.
pub fn replace<'s>(declarations: &mut [Declaration<'s>], settings: &[&'s Source]) -> Result<()> {
    for setting in settings {
        let (whole, text) = (setting.span(), setting.text());
        let Some((name, value)) = text.split_once('=') else {
            return Err(Diagnostic::error(whole, "expected a name, `=` and a value")
                .with_hint("write `--set N=5`"));
        };
        let mut all: Vec<_> = (declarations.iter_mut())
            .filter_map(|it| if let Declaration::Value(value) = it { Some(value) } else { None })
            .collect();
        let Some(at) = all.iter().position(|constant| constant.name.text == name.trim()) else {
            return Err(unknown(name.trim(), span(whole.start, whole.start + name.len()), &all));
        };
        let place = span(whole.end - value.len(), whole.end);
        all[at].value = match syntax::parse_part(setting, place) {
            Ok(text @ syntax::tree::Expr { kind: ExprKind::Text(_), .. }) => text,
            // A shell takes the quotes from `--set Name="Ann"`.
            _ if all[at].sort.text == "String" && !value.contains(['"', '\\']) => {
                syntax::tree::Expr::new(ExprKind::Text(value), place)?
            }
            parsed => parsed?,
        };
    }
    Ok(())
}

fn unknown(name: &str, at: Span, all: &[&mut Value]) -> Diagnostic {
    let names: Vec<_> = all.iter().map(|constant| constant.name.text).collect();
    let listed = match names[..] {
        [] => format!("declare one with its value, as in `const {name}: Nat = 3`"),
        _ => format!("the constants with a value are {}", names.join(", ")),
    };
    Diagnostic::error(at, format!("there is no constant `{name}` to set"))
        .with_hint(suggestion(name, names.into_iter()).unwrap_or(listed))
}

/// Gives each constant its equation, and its value unless that needs the model's own functions.
pub fn define(declarations: &[Declaration], definitions: &mut Definitions, errors: &mut Errors) {
    let mut constants = Vec::new();
    for declaration in declarations {
        if let Declaration::Value(written) = declaration {
            constants.extend(errors.note(Checker::new(definitions).constant(written)));
        }
    }
    let positions: HashMap<_, _> = constants.iter().map(|(id, _)| *id).zip(0..).collect();
    let uses = |(_, equation): &(_, Equation)| {
        let used = |term: &Term| match term.kind {
            TermKind::Apply(id, _) => Some((*positions.get(&id)?, term.span)),
            _ => None,
        };
        Node::Term(&equation.right).terms().filter_map(used).collect()
    };
    let name = |at: usize| definitions.vocabulary[constants[at].0].name.as_str();
    let order = used_first(&constants.iter().map(uses).collect::<Vec<_>>(), name)
        .map_err(|circle| circle.with_hint("a constant cannot depend on itself"));
    let Some(order) = errors.note(order) else { return };
    definitions.equations.extend(constants.iter().map(|(_, equation)| equation.clone()));
    for (id, equation) in order.into_iter().map(|at| &constants[at]) {
        let vocabulary = &definitions.vocabulary;
        let is_pending = |term: &Term| match term.kind {
            TermKind::Apply(id, _) if vocabulary[id].role == Role::Function => {
                vocabulary.values.get(&id).map_or(!vocabulary[id].is_of_library(), Option::is_none)
            }
            _ => false,
        };
        if !equation.right.any(&is_pending) {
            let value = errors.note(evaluate(&equation.right, definitions));
            definitions.vocabulary.values.insert(*id, value);
        }
    }
}

/// Finds the values that had to wait for the equations of the model.
pub fn evaluate_the_rest(definitions: &mut Definitions) -> Result<()> {
    let vocabulary = &definitions.vocabulary;
    let pending =
        vocabulary.operators().filter(|(id, _)| matches!(vocabulary.values.get(id), Some(None)));
    for (id, span) in Vec::from_iter(pending.map(|(id, operator)| (id, operator.span))) {
        let value = evaluate(&Term { kind: TermKind::Apply(id, Vec::new()), span }, definitions)?;
        definitions.vocabulary.values.insert(id, Some(value));
    }
    Ok(())
}

/// The value of a term without variables.
pub fn evaluate(term: &Term, definitions: &Definitions) -> Result<Term> {
    let has_successor = term.any(&|part| matches!(part.kind, TermKind::Builtin(Op::SUCC, _)));
    if !definitions.vocabulary.computes(term) && !has_successor {
        return Ok(term.clone());
    }
    let failure = |message: String| Diagnostic::error(term.span, message);
    let mut signature = Signature::builder();
    let data = Data::declare(&definitions.vocabulary, &mut signature);
    let mut system = System::new(signature.build().map_err(|error| failure(error.to_string()))?);
    definitions.equations.iter().for_each(|equation| system.add_equation(data.equation(equation)));
    let run = || {
        let mut engine = Engine::new(&system)?;
        let mut limits = engine.limits();
        limits.rewrites = MOST_REWRITES;
        engine.set_limits(limits);
        let value = engine.term(&data.ground(term))?;
        let value = engine.view(&value)?;
        Ok((value.size() <= limits::NESTING).then(|| from_engine(value, &data, term.span)))
    };
    match run() {
        Ok(Some(value)) => Ok(value),
        Ok(None) => Err(failure(format!("this value has more than {} symbols", limits::NESTING))
            .with_hint("make it a `fun` without arguments instead")),
        Err::<_, rewrite_core::Error>(error) => Err(failure(error.to_string())
            .with_hint("a constant is evaluated as soon as the model is read")),
    }
}

fn from_engine(value: TermRef, data: &Data, span: Span) -> Term {
    let arguments = || value.args().map(|argument| from_engine(argument, data, span)).collect();
    let kind = match (value.op(), value.as_int()) {
        (_, Some(number)) => TermKind::Integer(number),
        (None, _) => TermKind::Text(value.as_str().unwrap_or_default().into()),
        (Some(op), _) => match (data.operator(op), data.nominal.iter().find(|it| *it.1 == op)) {
            (Some(operator), _) => TermKind::Apply(operator, arguments()),
            (_, Some((&sort, _))) => {
                let number =
                    value.args().next().and_then(|number| number.as_int()?.try_into().ok());
                TermKind::Nominal(sort, number.expect("only a literal makes a nominal value"))
            }
            _ => TermKind::Builtin(op, Vec::new()),
        },
    };
    Term { kind, span }
}

impl Checker<'_> {
    fn constant(mut self, written: &Value) -> Result<(OperatorId, Equation)> {
        let id = self.vocabulary.operator_named(written.name.text).expect("it was declared");
        let right = self.term(&written.value, names::sort(self.vocabulary, written.sort)?)?;
        let left = Term { kind: TermKind::Apply(id, Vec::new()), span: written.name.span };
        let (variables, condition, otherwise) = Default::default();
        let author = Author::Extension;
        Ok((id, Equation { variables, left, right, condition, otherwise, author }))
    }

    /// The value of an operator that is a constant, as if it were written at `span`.
    pub fn value_of(&mut self, operator: OperatorId, span: Span) -> Result<Option<Term>> {
        let Some(Some(value)) = self.vocabulary.values.get(&operator) else { return Ok(None) };
        let mut value = match value.kind {
            TermKind::Integer(ref small) if small.bits() <= 64 => value.clone(),
            _ => self.duplicate(value)?,
        };
        value.move_to(span);
        Ok(Some(value))
    }
}
