//! Terms and subqueries in the paper's notation.

use foldhash::HashMap;
use rewrite_core::{Condition, Expr, ExprKind, Op, Signature};

use super::text;
use crate::Program;
use crate::listing::statements::sides;
use crate::schemas::{Form, Groups, PartId, Parts, Role};

pub struct Math<'a> {
    signature: &'a Signature,
    parts: &'a Parts,
    /// The text before, between and after the arguments of each of the paper's operators.
    symbols: HashMap<Op, [String; 3]>,
}

const COMMA: &str = "\\sep ";

/// TeX reads a line into a buffer of fixed size, and a line end means nothing in a formula.
const LONGEST_LINE: usize = 400;

impl<'a> Math<'a> {
    pub fn new(program: &'a Program) -> Self {
        let built = &program.built;
        let (s, signature) = (&built.symbols, built.system.signature());
        let mut symbols = HashMap::default();
        let mut add = |op, texts: [&str; 3]| symbols.insert(op, texts.map(String::from));
        for (op, mark) in [(s.condition_state, 'c'), (s.query_state, 'q'), (s.action_state, 'd')] {
            add(op, ["\\{", COMMA, &format!("\\}}^{mark}")]);
        }
        for (op, letter) in [(s.res, 'r'), (s.sat, 's'), (s.ans, 'a'), (s.new, 'n'), (s.fail, 'f')]
        {
            add(op, [&format!("\\mathfrak{{{letter}}}("), COMMA, ")"]);
        }
        let stacks = [&s.condition_stack, &s.query_stack, &s.action_stack];
        let lists = stacks.map(|stack| (&stack.frames, "\\,\\allowbreak "));
        for (collection, between) in
            lists.into_iter().chain([&s.facts, &s.counters].map(|c| (c, " \\circ ")))
        {
            add(collection.join, ["", between, ""]);
            add(collection.empty, ["\\emptyset", "", ""]);
        }
        for (constant, symbol) in
            [(&s.not, "{\\neg}"), (&s.ok, "{\\surd}"), (&s.yes, "\\textit{yes}")]
        {
            if let ExprKind::App(op, _) = constant.kind() {
                add(op, [symbol, "", ""]);
            }
        }
        add(s.delta, ["\\delta(", "", ")"]);
        add(built.data.choice, ["\\sharp", "", ""]);
        for (sort, &value) in &built.data.nominal {
            let name = text::escaped(&program.vocabulary()[*sort].name);
            add(value, [&format!("\\imath^{{\\textsf{{{name}}}}}_{{"), "", "}"]);
            add(s.counter[sort], [&format!("C_{{\\textsf{{{name}}}}}("), "", ")"]);
        }
        Self { signature, parts: &built.parts, symbols }
    }

    /// `R₁ = ∇ P . R₂`
    pub fn definition(&self, part: PartId) -> String {
        let name = |part: &PartId| self.name(*part);
        let form = match &self.parts.all[part].form {
            Form::False => "\\bot".into(),
            Form::Bool(test) => format!("\\{{{}\\}}", self.expr(test)),
            Form::Not(operand) => format!("\\neg{}", name(operand)),
            Form::Or(left, right) => format!("{} \\vee {}", name(left), name(right)),
            Form::Exists(groups, body) => {
                format!("\\exists {}{}", self.pattern(groups), name(body))
            }
            Form::Empty => "\\emptyset".into(),
            Form::Ok => "\\surd".into(),
            Form::Fact(fact) => self.expr(fact),
            Form::Union(left, right) => format!("{} \\rhd {}", name(left), name(right)),
            Form::Guard(test, body) => format!("{} \\Rightarrow {}", name(test), name(body)),
            Form::From(groups, body) => format!("\\nabla {}{}", self.pattern(groups), name(body)),
            Form::Let(variable, value, body) => {
                format!(
                    "\\text{{let}}\\ {} = {} \\mathbin{{.}} {}",
                    self.expr(variable),
                    self.operand(value),
                    name(body)
                )
            }
            Form::If(parts) => {
                let [test, yes, no] = parts.each_ref().map(name);
                format!("\\text{{if}}\\ {test}\\ \\text{{then}}\\ {yes}\\ \\text{{else}}\\ {no}")
            }
        };
        format!("{} := {form}", name(&part))
    }

    pub fn expr(&self, expr: &Expr) -> String {
        let mut out = String::new();
        self.write(expr, u8::MAX, &mut out);
        out
    }

    pub fn conditions(&self, conditions: &[Condition]) -> String {
        let show = |condition| match sides(condition) {
            (None, test) if conditions.len() == 1 => self.expr(test),
            (None, test) => self.operand(test),
            (Some(pattern), value) => format!("{} := {}", self.expr(pattern), self.operand(value)),
        };
        conditions.iter().map(show).collect::<Vec<_>>().join(" \\wedge ")
    }

    /// An expression that stands beside `=`.
    pub fn operand(&self, expr: &Expr) -> String {
        let mut out = String::new();
        self.write(expr, RELATION - 1, &mut out);
        out
    }

    /// Writes an expression, in parentheses if it binds more loosely than `loosest`.
    fn write(&self, expr: &Expr, loosest: u8, out: &mut String) {
        if !out.as_bytes().iter().rev().take(LONGEST_LINE).any(|&byte| byte == b'\n')
            && out.len() > LONGEST_LINE
        {
            out.push('\n');
        }
        match expr.kind() {
            ExprKind::Var(name, _) => *out += &variable(name),
            ExprKind::Int(value) => *out += &format!("{{{value}}}"),
            ExprKind::App(op, arguments) => match builtin(op) {
                Some((level, texts)) => {
                    let (open, close) = if level > loosest { ("(", ")") } else { ("", "") };
                    *out += open;
                    for (index, text) in texts.iter().enumerate() {
                        *out += text;
                        let chains = index == 0 && texts[0].is_empty() && level != RELATION;
                        let loosest = level.checked_sub(u8::from(!chains)).unwrap_or(u8::MAX);
                        arguments.get(index).into_iter().for_each(|a| self.write(a, loosest, out));
                    }
                    *out += close;
                }
                None => self.application(op, arguments, out),
            },
            _ => {
                let literal = expr.display(self.signature).to_string();
                *out += &format!("\\texttt{{{}}}", text::verbatim(&literal));
            }
        }
    }

    fn application(&self, op: Op, arguments: &[Expr], out: &mut String) {
        let decl = self.signature.decl(op);
        if let Some(&(part, role)) = self.parts.operators.get(&op) {
            self.frame(part, role, arguments, out);
        } else if let ([], Some(identity)) = (arguments, decl.identity_element()) {
            self.write(identity, u8::MAX, out);
        } else if let Some([before, between, after]) = self.symbols.get(&op) {
            self.list(arguments, [before, between, after], out);
        } else {
            *out += &format!("\\textsf{{{}}}", text::escaped(decl.name()));
            if !arguments.is_empty() {
                self.list(arguments, ["(", COMMA, ")"], out);
            }
        }
    }

    /// `[F'' | v⃗ | B]` with the variables above and the subquery below.
    fn frame(&self, id: PartId, role: Role, arguments: &[Expr], out: &mut String) {
        if role == Role::Mu {
            return self.list(
                arguments,
                [&format!("\\mu_{{{}}}(", self.name(id)), COMMA, ")"],
                out,
            );
        }
        let part = &self.parts.all[id];
        let variables = match part.frame.kind() {
            ExprKind::App(_, variables) => variables,
            _ => &[],
        };
        let (before, rest) =
            arguments.split_at(usize::from(matches!(role, Role::Loop | Role::Try)));
        let (values, after) = rest.split_at(variables.len());
        self.list(before, ["[", COMMA, if before.is_empty() { "" } else { " \\mid " }], out);
        self.list(values, ["", COMMA, if after.is_empty() { "" } else { " \\mid " }], out);
        self.list(after, ["", COMMA, "]"], out);
        let mark = if role == Role::Wait { ",\\downarrow" } else { "" };
        let end = format!("|{}{mark}}}_{{{}}}", part.language, self.name(id));
        self.list(variables, ["^{", ",", &end], out);
    }

    fn pattern(&self, groups: &Groups) -> String {
        let Groups { once, keep, take, fresh, conditions, matches, .. } = groups;
        let mut out = String::new();
        for (facts, mark) in [(once, "?"), (keep, "!"), (take, "0"), (fresh, "\\mathbf{n}")] {
            if !facts.is_empty() {
                let open = if out.is_empty() { "[" } else { " \\circ [" };
                self.list(facts, [open, " \\circ ", &format!("]_{{{mark}}}")], &mut out);
            }
        }
        if let Some(matches) = matches {
            out += &format!(" \\in {}", self.expr(matches));
        }
        if !conditions.is_empty() {
            out += &format!("\\ \\text{{where}}\\ {}", self.conditions(conditions));
        }
        out + " \\mathbin{.} "
    }

    fn list(&self, items: &[Expr], [before, between, after]: [&str; 3], out: &mut String) {
        *out += before;
        for (index, item) in items.iter().enumerate() {
            *out += if index == 0 { "" } else { between };
            self.write(item, u8::MAX, out);
        }
        *out += after;
    }

    fn name(&self, part: PartId) -> String {
        let part = &self.parts.all[part];
        format!("{}_{{{}}}", if part.language == 'c' { "\\psi" } else { "R" }, part.number)
    }
}

const RELATION: u8 = 5;

/// How loosely a built-in operator binds, and the text around its arguments.
fn builtin(op: Op) -> Option<(u8, &'static [&'static str])> {
    Some(match op {
        Op::TRUE => (0, &["\\mathbf{t}"]),
        Op::FALSE => (0, &["\\mathbf{f}"]),
        Op::SUCC => (0, &["s(", ")"]),
        Op::NEG => (1, &["-", ""]),
        Op::NOT => (1, &["\\neg ", ""]),
        Op::MUL => (2, &["", " \\cdot ", ""]),
        Op::DIV => (2, &["", " \\mathbin{/} ", ""]),
        Op::REM => (2, &["", " \\mathbin{\\%} ", ""]),
        Op::ADD => (3, &["", " + ", ""]),
        Op::SUB => (3, &["", " - ", ""]),
        Op::CONCAT => (3, &["", " \\mathbin{+\\!\\!+} ", ""]),
        Op::EQ => (RELATION, &["", " = ", ""]),
        Op::NE => (RELATION, &["", " \\neq ", ""]),
        Op::LT => (RELATION, &["", " < ", ""]),
        Op::LE => (RELATION, &["", " \\leq ", ""]),
        Op::GT => (RELATION, &["", " > ", ""]),
        Op::GE => (RELATION, &["", " \\geq ", ""]),
        Op::AND => (6, &["", " \\wedge ", ""]),
        Op::OR => (7, &["", " \\vee ", ""]),
        Op::IF => (8, &["\\text{if}\\ ", "\\ \\text{then}\\ ", "\\ \\text{else}\\ ", ""]),
        _ => return None,
    })
}

fn variable(name: &str) -> String {
    match name {
        "F" | "F'" | "F''" | "S" | "S'" | "B" => name.into(),
        "F0" => "F_0".into(),
        "Fn" => "F_{\\mathbf{n}}".into(),
        _ => format!("\\textit{{{}}}", text::escaped(name)),
    }
}
