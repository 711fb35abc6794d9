//! Reads a module, from `fmod` or `mod` to its end.

use super::attributes::StatementAttributes;
use super::declarations::Declarations;
use super::flatten::{Part, flatten};
use super::translate::Translation;
use super::{Module, Origin};
use crate::maude::lexer::{Lexer, Token};
use crate::maude::parser::{Goal, Parser};
use crate::maude::sentence::{Cursor, Ending, Sentence};
use crate::maude::{Error, Result};
use crate::{Condition, Equation, Rule, System};
use std::sync::Arc;

/// Finds a module by its name.
pub(in crate::maude) type Finder<'f> = &'f dyn Fn(Token) -> Result<Arc<Module>>;

/// A module whose statements wait for all of its declarations.
struct Draft<'a> {
    name: Token<'a>,
    origin: Origin,
    has_rules: bool,
    imports: Vec<Arc<Module>>,
    declarations: Declarations,
    statements: Vec<Sentence<'a>>,
}

impl Module {
    /// Reads what follows `keyword`. The module imports `implied` without saying so.
    pub(in crate::maude) fn read<'a>(
        keyword: Token<'a>,
        lexer: &mut Lexer<'a>,
        origin: Origin,
        implied: Vec<Arc<Module>>,
        find: Finder,
    ) -> Result<Module> {
        let has_rules = keyword.text == "mod";
        let end = if has_rules { "endm" } else { "endfm" };
        let next = |lexer: &mut Lexer<'a>| {
            lexer.next()?.ok_or_else(|| Error::at(keyword.span(), format!("there is no `{end}`")))
        };
        let (name, is) = (next(lexer)?, next(lexer)?);
        match is.text {
            "is" => {}
            "{" => return Err(Error::unsupported(name.span(), "parameterised modules")),
            other => return Err(Error::at(is.span(), format!("expected `is`, found `{other}`"))),
        }
        let (imports, declarations, statements) = Default::default();
        let mut draft = Draft { name, origin, has_rules, imports, declarations, statements };
        implied.iter().for_each(|module| draft.import(module));
        loop {
            match next(lexer)? {
                token if token.text == end => break,
                token => draft.read_sentence(token, lexer, end, find)?,
            }
        }
        draft.finish().map_err(|error| error.or_at(name.span()))
    }
}

impl<'a> Draft<'a> {
    fn read_sentence(
        &mut self,
        keyword: Token<'a>,
        lexer: &mut Lexer<'a>,
        end: &str,
        find: Finder,
    ) -> Result<()> {
        let unsupported = |feature| Err(Error::unsupported(keyword.span(), feature));
        let mut declaration = || Sentence::read(keyword, lexer, Ending::LineOrKeyword);
        match keyword.text {
            "sort" | "sorts" => self.declarations.read_sorts(declaration()?.cursor()),
            "subsort" | "subsorts" => self.declarations.read_subsorts(declaration()?.cursor()),
            "var" | "vars" => self.declarations.read_variables(declaration()?.cursor()),
            "op" | "ops" | "msg" | "msgs" => {
                let several = keyword.text.ends_with('s');
                self.declarations.read_ops(declaration()?.cursor(), several, self.origin)
            }
            "pr" | "protecting" | "ex" | "extending" | "inc" | "including" => {
                self.read_imports(declaration()?.cursor(), find)
            }
            "rl" | "crl" if !self.has_rules => {
                let error = Error::at(keyword.span(), "a functional module cannot have rules");
                Err(error.with_hint("write `mod … endm`"))
            }
            "eq" | "ceq" | "cq" | "rl" | "crl" => {
                self.statements.push(Sentence::read(keyword, lexer, Ending::Keyword)?);
                Ok(())
            }
            "mb" | "cmb" => unsupported("memberships (`mb`, `cmb`)"),
            "strat" | "strats" | "sd" | "csd" => unsupported("strategies"),
            "class" | "subclass" | "subclasses" => unsupported("classes of objects"),
            other => {
                let problem =
                    format!("expected a declaration, a statement or `{end}`, found `{other}`");
                Err(Error::at(keyword.span(), problem))
            }
        }
    }

    /// Reads a module's name, or a sum of them. Parentheses make no difference to a sum.
    fn read_imports(&mut self, mut cursor: Cursor, find: Finder) -> Result<()> {
        loop {
            while cursor.eat("(") {}
            let name = cursor.word("the name of a module")?;
            while cursor.eat(")") {}
            match cursor.peek().text {
                "{" => return Err(Error::unsupported(name.span(), "parameterised modules")),
                "*" => return Err(Error::unsupported(cursor.peek().span(), "renaming (`*`)")),
                _ => {}
            }
            let module = find(name)?;
            if module.has_rules && !self.has_rules {
                let problem = format!("a functional module cannot import `{}`, a `mod`", name.text);
                return Err(Error::at(name.span(), problem));
            }
            self.import(&module);
            if !cursor.eat("+") {
                return cursor.finish();
            }
        }
    }

    fn import(&mut self, module: &Arc<Module>) {
        for module in module.imports.iter().chain([module]) {
            if !self.imports.iter().any(|known| Arc::ptr_eq(known, module)) {
                self.imports.push(module.clone());
            }
        }
    }

    fn finish(self) -> Result<Module> {
        let Draft { name, origin, has_rules, imports, declarations, statements } = self;
        let own = Part { name: name.text, origin, declarations: &declarations };
        let parts: Vec<_> = imports.iter().map(|module| module.part()).chain([own]).collect();
        let (vocabulary, grammar) = flatten(&parts)?;

        // As in Maude, a module's own statements are tried before those that it imports.
        let mut system = System::new(vocabulary.signature.clone());
        let mut parser = Parser::new(&vocabulary, &grammar);
        for statement in &statements {
            add_statement(statement, &mut parser, &mut system)?;
        }
        let own_statements = (system.equations().len(), system.rules().len());
        for module in imports.iter().filter(|module| module.own_statements != (0, 0)) {
            let translation = Translation::new(&module.vocabulary, &vocabulary);
            let (equations, rules) = module.own_statements;
            for equation in &module.system.equations()[..equations] {
                system.add_equation(translation.equation(equation));
            }
            for rule in &module.system.rules()[..rules] {
                system.add_rule(translation.rule(rule));
            }
        }
        Ok(Module {
            name: name.text.to_owned(),
            origin,
            has_rules,
            imports,
            declarations,
            own_statements,
            vocabulary,
            grammar,
            system,
        })
    }
}

fn add_statement(sentence: &Sentence, parser: &mut Parser, system: &mut System) -> Result<()> {
    let (mut cursor, span) = (sentence.cursor(), sentence.span());
    let attributes = StatementAttributes::split_off(&mut cursor)?;
    let goal = match sentence.keyword.text {
        "eq" => Goal::Equation,
        "rl" => Goal::Rule,
        "crl" => Goal::ConditionalRule,
        _ => Goal::ConditionalEquation,
    };
    let mut reading = parser.parse(cursor.rest, cursor.end.span(), goal)?;
    let (conditions, [lhs, rhs]) = (std::mem::take(&mut reading.conditions), reading.terms());
    match goal {
        _ if attributes.nonexec => {}
        Goal::Rule | Goal::ConditionalRule if attributes.otherwise => {
            return Err(Error::at(span, "only an equation can be `owise`"));
        }
        Goal::Rule | Goal::ConditionalRule => {
            let rule = Rule::new(attributes.label, lhs, rhs).anywhere().at(span);
            system.add_rule(conditions.into_iter().fold(rule, Rule::when));
        }
        _ if conditions.iter().any(|condition| matches!(condition, Condition::Rewrites(..))) => {
            return Err(Error::at(span, "only a rule can have a rewrite in its condition"));
        }
        _ => {
            let mut equation = Equation::new(lhs, rhs).at(span);
            (equation.conditions, equation.otherwise) = (conditions, attributes.otherwise);
            system.add_equation(equation);
        }
    }
    Ok(())
}
