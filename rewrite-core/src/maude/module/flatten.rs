//! Makes one signature of the declarations of a module and of all that it imports.

use super::Origin;
use super::attributes::Attributes;
use super::declarations::{Declarations, OpDeclaration, find_sort};
use crate::maude::parser::{Goal, Grammar, Parser};
use crate::maude::vocabulary::{Form, Kind, Literals, Namesakes, Operator, Role, Vocabulary};
use crate::maude::{Error, Result, lexer};
use crate::{Builtin, LiteralSorts, Op, OpDecl, Signature, SignatureBuilder, SignatureError, Sort};
use hashbrown::{HashMap, HashSet};

/// The declarations of one module.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub name: &'a str,
    pub origin: Origin,
    pub declarations: &'a Declarations,
}

/// The declarations that have one name and the same kinds, and so are one operator.
struct Family<'a> {
    members: Vec<&'a OpDeclaration>,
    decl: OpDecl,
    kinds: Vec<Kind>,
    place: usize,
    role: Role,
}

struct Flattener<'a> {
    /// The module itself is the last.
    parts: &'a [Part<'a>],
    builder: SignatureBuilder,
    /// Until the end, its signature has the sorts alone.
    vocabulary: Vocabulary,
    members: HashMap<Op, Vec<&'a OpDeclaration>>,
}

pub(super) fn flatten(parts: &[Part]) -> Result<(Vocabulary, Grammar)> {
    let mut flattener = Flattener::with_sorts(parts)?;
    flattener.declare_variables()?;
    if imports(parts, "BOOL") {
        flattener.declare_truth();
    }
    flattener.declare_operators()?;
    flattener.find_namesakes();
    let grammar = Grammar::new(&flattener.vocabulary);
    flattener.declare_identities(&grammar)?;

    let Flattener { builder, mut vocabulary, members, .. } = flattener;
    let signature = builder.build().map_err(|error| match error {
        SignatureError::NoLeastSort { op, .. } | SignatureError::BadOperator { op, .. } => {
            let last = members.get(&op).and_then(|members| members.last());
            last.into_iter().fold(Error::new(error.to_string()), |error, at| error.or_at(at.span))
        }
        _ => Error::new(error.to_string()),
    })?;
    vocabulary.signature = signature.into();
    Ok((vocabulary, grammar))
}

fn imports(parts: &[Part], library_module: &str) -> bool {
    parts.iter().any(|part| part.origin == Origin::Library && part.name == library_module)
}

impl<'a> Flattener<'a> {
    /// The engine's own numbers and strings stay unnamed: a program may use those names itself.
    fn with_sorts(parts: &'a [Part<'a>]) -> Result<Self> {
        let (mut builder, mut sorts) = (Signature::builder(), HashMap::new());
        sorts.extend(imports(parts, "BOOL").then(|| ("Bool".to_owned(), Sort::BOOL)));
        for name in parts.iter().flat_map(|part| &part.declarations.sorts) {
            sorts.entry_ref(name).or_insert_with(|| builder.sort(name));
        }
        let subsorts = || parts.iter().flat_map(|part| &part.declarations.subsorts);
        for [lower, upper] in subsorts() {
            builder.subsort(find_sort(&sorts, lower)?, find_sort(&sorts, upper)?);
        }
        let sort = |module, name, other| if imports(parts, module) { sorts[name] } else { other };
        let mut literals = LiteralSorts::default();
        literals.negative = sort("INT", "NzInt", literals.negative);
        literals.zero = sort("NAT", "Zero", literals.zero);
        literals.positive = sort("NAT", "NzNat", literals.positive);
        literals.character = sort("STRING", "Char", literals.character);
        literals.string = sort("STRING", "String", literals.string);
        builder.literal_sorts(literals);
        let signature = builder.clone().build().map_err(|cause| {
            let error = Error::new(cause.to_string());
            let SignatureError::SubsortCycle { sorts: cycle, .. } = &cause else { return error };
            let on_cycle =
                subsorts().rfind(|pair| pair.iter().all(|s| cycle.contains(&sorts[&s.name])));
            on_cycle.into_iter().fold(error, |error, [lower, _]| error.or_at(lower.span))
        })?;
        let vocabulary = Vocabulary {
            signature: signature.into(),
            sorts,
            operators: Vec::new(),
            by_profile: HashMap::new(),
            constants: HashSet::new(),
            variables: HashMap::new(),
            variable_ops: HashMap::new(),
            literals: Literals::default(),
        };
        Ok(Flattener { parts, builder, vocabulary, members: HashMap::new() })
    }

    fn declare_variables(&mut self) -> Result<()> {
        let own = self.parts.last().into_iter().flat_map(|part| &part.declarations.variables);
        for (place, (name, written)) in own.enumerate() {
            let sort = self.vocabulary.resolve(written)?;
            if self.vocabulary.variables.entry_ref(name).or_insert((sort, place)).0 != sort {
                let problem = format!("the variable `{name}` already has another sort");
                return Err(Error::at(written.span, problem));
            }
        }
        let signature = self.vocabulary.signature.clone();
        let text = signature.literal_sorts().string;
        for sort in signature.sorts().flat_map(|sort| [sort, signature.kind_of(sort)]) {
            if !self.vocabulary.variable_ops.contains_key(&sort) {
                let name = format!("variable of {}", signature.sort_name(sort));
                let op = self.builder.op(OpDecl::new(&name, [text], sort).frozen([0]));
                let kinds = [text, sort].map(|sort| self.vocabulary.kind(sort));
                let operator = Operator::new(op, Form::of(&name), &kinds, &Attributes::default());
                self.add(Operator { role: Role::Variable, ..operator }, false);
                self.vocabulary.variable_ops.insert(sort, op);
            }
        }
        Ok(())
    }

    fn declare_truth(&mut self) {
        let sort_test = OpDecl::new("_::_", [Sort::BOOL; 2], Sort::BOOL);
        let sort_test = self.builder.op(sort_test.builtin(Builtin::HasSortOf));
        let truth = self.vocabulary.kind(Sort::BOOL);
        let relation = [Kind::ANY, Kind::SAME, truth];
        let mut add = |op, name, kinds: &[Kind], precedence, place| {
            let attributes = Attributes { precedence: Some(precedence), ..Attributes::default() };
            let role = if op == sort_test { Role::SortTest } else { Role::Ordinary };
            let operator = Operator::new(op, Form::of(name), kinds, &attributes);
            self.add(Operator { role, place, ..operator }, false);
        };
        add(Op::TRUE, "true", &[truth], 0, 0);
        add(Op::FALSE, "false", &[truth], 0, 1);
        add(Op::IF, "if_then_else_fi", &[truth, Kind::ANY, Kind::SAME, Kind::SAME], 0, usize::MAX);
        add(Op::EQ, "_==_", &relation, 51, usize::MAX);
        add(Op::NE, "_=/=_", &relation, 51, usize::MAX);
        add(sort_test, "_::_", &relation, 51, usize::MAX);
    }

    fn declare_operators(&mut self) -> Result<()> {
        let mut families = self.families()?;
        // The engine orders terms by their operators' numbers, and Maude by arity first.
        families.sort_by_key(|family| family.kinds.len());
        for Family { members, decl, kinds, place, role } in families {
            let OpDeclaration { form, attributes, .. } = members[0];
            let ranks = decl.ranks().to_vec();
            let op = self.builder.op(decl);
            let mut operator = Operator::new(op, form.clone(), &kinds, attributes);
            if attributes.gather.is_none() {
                operator.group_by_default(&ranks, &self.vocabulary.signature);
            }
            let literals = &mut self.vocabulary.literals;
            match attributes.builtin {
                Some(Builtin::Successor) => literals.successor = Some(op),
                Some(Builtin::Negate) => literals.negate = Some(op),
                Some(Builtin::Length) => literals.string_length = Some(op),
                None if attributes.private => literals.quoted = Some(op),
                _ => {}
            }
            self.add(Operator { place, role, ..operator }, attributes.private);
            self.members.insert(op, members);
        }
        Ok(())
    }

    fn families(&self) -> Result<Vec<Family<'a>>> {
        let (mut families, mut numbers) = (Vec::<Family>::new(), HashMap::new());
        for (index, part) in self.parts.iter().enumerate() {
            for declaration in &part.declarations.ops {
                let OpDeclaration { form, attributes, span, .. } = declaration;
                let sorts = declaration.sorts.iter().map(|sort| self.vocabulary.resolve(sort));
                let mut sorts = sorts.collect::<Result<Vec<_>>>()?;
                let kinds: Vec<_> = sorts.iter().map(|&sort| self.vocabulary.kind(sort)).collect();
                let range = sorts.pop().expect("there is a result");
                let name = profile_name(&form.name, attributes.private);
                if range == Sort::BOOL && sorts.is_empty() && matches!(&*name, "true" | "false") {
                    continue;
                }
                let number = *numbers.entry((name, kinds.clone())).or_insert(families.len());
                if let Some(family) = families.get_mut(number) {
                    family.overload(declaration, sorts, range)?;
                    continue;
                }
                if attributes.ditto {
                    let problem = "`ditto` needs an earlier declaration on sorts of the same kinds";
                    return Err(Error::at(*span, problem));
                }
                let decl = OpDecl::new(&form.name, sorts, range).frozen(attributes.frozen.clone());
                let Attributes { assoc, comm, builtin, private, .. } = *attributes;
                let decl = if assoc { decl.assoc() } else { decl };
                let decl = if comm { decl.comm() } else { decl };
                let is_hidden = private && index + 1 < self.parts.len();
                families.push(Family {
                    members: vec![declaration],
                    decl: builtin.into_iter().fold(decl, OpDecl::builtin),
                    kinds,
                    place: 2 + number,
                    role: if is_hidden { Role::Hidden } else { Role::Ordinary },
                });
            }
        }
        Ok(families)
    }

    fn find_namesakes(&mut self) {
        let mut by_name = HashMap::<_, Vec<&mut Operator>>::new();
        let operators = self.vocabulary.operators.iter_mut().flatten();
        for operator in operators.filter(|operator| operator.role == Role::Ordinary) {
            let name = (operator.form.name.clone(), operator.holes.len());
            by_name.entry(name).or_default().push(operator);
        }
        for mut group in by_name.into_values().filter(|group| group.len() > 1) {
            let arguments =
                |of: &Operator| of.holes.iter().map(|hole| hole.kind).collect::<Vec<_>>();
            let all: Vec<_> = group.iter().map(|other| (arguments(other), other.result)).collect();
            for (operator, own) in group.iter_mut().zip(&all) {
                operator.namesakes = Namesakes {
                    any: true,
                    same_arguments: all.iter().filter(|other| other.0 == own.0).count() > 1,
                    same_result: all.iter().filter(|other| other.1 == own.1).count() > 1,
                };
            }
        }
    }

    fn declare_identities(&mut self, grammar: &Grammar) -> Result<()> {
        let mut parser = Parser::new(&self.vocabulary, grammar);
        for Operator { op, result, .. } in self.vocabulary.all_operators() {
            let members = self.members.get(op).into_iter().flatten();
            let mut identity = None;
            for (text, span) in members.filter_map(|member| member.attributes.identity.as_ref()) {
                let tokens = lexer::tokens(text, span.start)?;
                let [term] = parser.parse(&tokens, *span, Goal::TermOf(*result))?.terms();
                if *identity.get_or_insert_with(|| term.clone()) != term {
                    return Err(Error::at(*span, "the operator already has another identity"));
                }
            }
            if let Some(identity) = identity {
                self.builder.amend(*op, |decl| decl.identity(identity));
            }
        }
        Ok(())
    }

    fn add(&mut self, operator: Operator, is_private: bool) {
        let Vocabulary { operators, by_profile, constants, .. } = &mut self.vocabulary;
        constants.extend(operator.holes.is_empty().then(|| operator.form.name.clone()));
        let kinds = operator.holes.iter().map(|hole| hole.kind).chain([operator.result]).collect();
        let name = profile_name(&operator.form.name, is_private);
        by_profile.insert((name, kinds), operator.op);
        let index = operator.op.index();
        operators.resize(operators.len().max(index + 1), None);
        operators[index] = Some(operator);
    }
}

impl<'a> Family<'a> {
    fn overload(&mut self, by: &'a OpDeclaration, domain: Vec<Sort>, range: Sort) -> Result<()> {
        if !by.attributes.agree_with(&self.members[0].attributes) {
            let name = &by.form.name;
            let problem =
                format!("`{name}` is already declared on these kinds, with other attributes");
            return Err(
                Error::at(by.span, problem).with_hint("write `[ditto]`, or use another name")
            );
        }
        if !self.decl.ranks().iter().any(|rank| rank.domain == domain && rank.range == range) {
            self.decl = self.decl.clone().overload(domain, range);
        }
        self.members.push(by);
        Ok(())
    }
}

/// Keeps a private operator apart from a program's own of the same name.
fn profile_name(name: &str, is_private: bool) -> String {
    if is_private { format!("private {name}") } else { name.to_owned() }
}
