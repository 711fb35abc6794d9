//! A short way to write systems: `f(a, X)` with names declared beforehand.

use rewrite_core::{
    Engine, Equation, Expr, Op, OpDecl, Rule, Signature, SignatureBuilder, Sort, System, Term,
};
use std::collections::HashMap;

#[derive(Clone)]
pub struct Names {
    pub builder: SignatureBuilder,
    sorts: HashMap<String, Sort>,
    ops: HashMap<String, Op>,
    variables: HashMap<String, Sort>,
}

/// An engine with the names to write its terms.
pub struct Fixture {
    pub names: Names,
    pub engine: Engine,
}

impl Names {
    /// Reads declarations separated by `;`: `sort A B`, `sub A B`, `var X Y : A`, and
    /// `op f g : A B -> C`, followed by any of `assoc`, `comm`, `total`, `frozen` and `id=term`.
    /// A second `op` of one name overloads it.
    pub fn declare(text: &str) -> Names {
        let sorts = [
            ("Bool", Sort::BOOL),
            ("Nat", Sort::NAT),
            ("Int", Sort::INT),
            ("String", Sort::STRING),
        ];
        let ops = [
            ("true", Op::TRUE),
            ("false", Op::FALSE),
            ("not", Op::NOT),
            ("and", Op::AND),
            ("or", Op::OR),
            ("if", Op::IF),
            ("eq", Op::EQ),
            ("ne", Op::NE),
            ("lt", Op::LT),
            ("le", Op::LE),
            ("gt", Op::GT),
            ("add", Op::ADD),
            ("sub", Op::SUB),
            ("mul", Op::MUL),
            ("div", Op::DIV),
            ("rem", Op::REM),
            ("neg", Op::NEG),
            ("s", Op::SUCC),
            ("concat", Op::CONCAT),
        ];
        let mut names = Names {
            builder: Signature::builder(),
            sorts: sorts.map(|(name, sort)| (name.to_owned(), sort)).into(),
            ops: ops.map(|(name, op)| (name.to_owned(), op)).into(),
            variables: HashMap::new(),
        };
        for declaration in text.split(';') {
            names.declare_one(&declaration.split_whitespace().collect::<Vec<_>>());
        }
        names
    }

    pub fn sort(&self, name: &str) -> Sort {
        match name.strip_prefix('[') {
            Some(inner) => self.sorts[inner.trim_end_matches(']')].kind(),
            None => self.sorts[name],
        }
    }

    pub fn op(&self, name: &str) -> Op {
        self.ops[name]
    }

    pub fn add_op(&mut self, decl: OpDecl) {
        self.ops.insert(decl.name().to_owned(), self.builder.op(decl));
    }

    /// Each part of the expression gets its place in `text` as its span.
    pub fn expr(&self, text: &str) -> Expr {
        let (expr, end) = self.expr_at(text, 0);
        assert_eq!(text[end..].trim(), "", "text after the expression");
        expr
    }

    /// Reads `lhs = rhs` or `lhs = rhs if test`, with `otherwise` in front if it is one.
    pub fn equation(&self, text: &str) -> Equation {
        let own = text.trim().strip_prefix("otherwise ");
        let (lhs, rhs, test) = self.sides(own.unwrap_or(text), " = ");
        let equation = test.into_iter().fold(Equation::new(lhs, rhs), Equation::when);
        if own.is_some() { equation.otherwise() } else { equation }
    }

    /// Reads `lhs => rhs` or `lhs => rhs if test`. The label is the text.
    pub fn rule(&self, text: &str) -> Rule {
        let (lhs, rhs, test) = self.sides(text, " => ");
        test.into_iter().fold(Rule::new(text, lhs, rhs), Rule::when)
    }

    pub fn system(&self) -> System {
        System::new(self.builder.clone().build().unwrap())
    }

    pub fn load(&self, equations: &[&str], rules: impl IntoIterator<Item = Rule>) -> Fixture {
        let mut system = self.system();
        equations.iter().for_each(|text| system.add_equation(self.equation(text)));
        rules.into_iter().for_each(|rule| _ = system.add_rule(rule));
        Fixture { names: self.clone(), engine: Engine::new(&system).unwrap() }
    }

    fn sides(&self, text: &str, arrow: &str) -> (Expr, Expr, Option<Expr>) {
        let (lhs, rest) = text.split_once(arrow).expect("two sides");
        let (rhs, test) = rest.split_once(" if ").map_or((rest, None), |(a, b)| (a, Some(b)));
        (self.expr(lhs), self.expr(rhs), test.map(|test| self.expr(test)))
    }

    fn declare_one(&mut self, words: &[&str]) {
        let after = |mark| words.iter().position(|&word| word == mark).unwrap() + 1;
        match words {
            [] => {}
            ["sort", names @ ..] => {
                self.sorts.extend(names.iter().map(|&name| (name.into(), self.builder.sort(name))));
            }
            ["sub", lower, upper] => self.builder.subsort(self.sorts[*lower], self.sorts[*upper]),
            ["var", names @ .., ":", sort] => {
                let sort = self.sort(sort);
                self.variables.extend(names.iter().map(|&name| (name.into(), sort)));
            }
            _ => {
                let domain: Vec<_> =
                    words[after(":")..after("->") - 1].iter().map(|s| self.sort(s)).collect();
                let (range, attributes) =
                    (self.sort(words[after("->")]), &words[after("->") + 1..]);
                for &name in &words[1..after(":") - 1] {
                    if let Some(&op) = self.ops.get(name) {
                        self.builder.amend(op, |decl| decl.overload(domain.clone(), range));
                        continue;
                    }
                    let decl = OpDecl::new(name, domain.clone(), range);
                    self.add_op(
                        attributes.iter().fold(decl, |decl, word| self.attribute(decl, word)),
                    );
                }
            }
        }
    }

    fn attribute(&self, decl: OpDecl, word: &str) -> OpDecl {
        match word {
            "assoc" => decl.assoc(),
            "comm" => decl.comm(),
            "total" => decl.total(),
            "frozen" => decl.frozen([0]),
            _ => decl.identity(self.expr(word.strip_prefix("id=").expect("an attribute"))),
        }
    }

    fn expr_at(&self, text: &str, from: usize) -> (Expr, usize) {
        let start = text.len() - text[from..].trim_start().len();
        let mut end = text[start..].find(['(', ')', ',']).map_or(text.len(), |len| start + len);
        let (name, mut args) = (text[start..end].trim(), Vec::new());
        if text[end..].starts_with('(') {
            while !text[end..].starts_with(')') {
                let arg;
                (arg, end) = self.expr_at(text, end + 1);
                args.push(arg);
            }
            end += 1;
        }
        let expr = match (self.variables.get(name), name.parse::<rewrite_core::BigInt>()) {
            (Some(&sort), _) => Expr::var(name, sort),
            (_, Ok(number)) => Expr::int(number),
            _ if name.starts_with('"') => Expr::string(name.trim_matches('"')),
            _ => Expr::app(*self.ops.get(name).unwrap_or_else(|| panic!("no `{name}`")), args),
        };
        (expr.at(start..end), end)
    }
}

impl Fixture {
    pub fn new(declarations: &str, equations: &[&str], rules: &[&str]) -> Fixture {
        let names = Names::declare(declarations);
        names.load(equations, rules.iter().map(|text| names.rule(text)))
    }

    pub fn term(&mut self, text: &str) -> Term {
        self.engine.term(&self.names.expr(text)).unwrap()
    }

    pub fn show(&self, term: &Term) -> String {
        self.engine.view(term).unwrap().to_string()
    }

    pub fn reduce(&mut self, text: &str) -> String {
        let term = self.term(text);
        self.show(&term)
    }

    pub fn error(&mut self, text: &str) -> rewrite_core::Error {
        self.engine.term(&self.names.expr(text)).unwrap_err()
    }

    pub fn successors(&mut self, text: &str) -> Vec<String> {
        let term = self.term(text);
        let steps = self.engine.successors(&term).unwrap();
        steps.iter().map(|step| self.show(&step.term)).collect()
    }

    pub fn normal_forms(&mut self, text: &str) -> Vec<String> {
        let term = self.term(text);
        let found = self.engine.normal_forms(&term).unwrap();
        assert_eq!(found.interrupted, None);
        found.terms.iter().map(|term| self.show(term)).collect()
    }
}
