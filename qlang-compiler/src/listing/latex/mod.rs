//! A listing as a LaTeX document, in the paper's notation.

mod math;
mod text;

use std::fmt::Write;

use foldhash::HashMap;
use rewrite_core::{Condition, ExprKind};

use self::math::Math;
use super::{ListedEquation, ListedRule, Listing, groups};
use crate::schemas::PartId;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=18mm]{geometry}
\usepackage{amsmath,amssymb}
% A character that pdfLaTeX may have no glyph for.
\newcommand{\unicode}[1]{\textup{\scriptsize$\langle$U+#1$\rangle$}}
\newcommand{\sep}{,\allowbreak}
\newcommand{\qpart}[1]{\par\medbreak\noindent$#1$\par\nobreak\smallskip}
\newcommand{\qrule}[3]{\par\noindent\hangindent=13em
  \makebox[13em][l]{\quad$#1$\hfill\texttt{\footnotesize#2}\quad}$#3$\par\smallskip}
\newcommand{\rewrites}{$\newline$\Rightarrow}
\raggedright
\begin{document}
";

const EXTENSION: &str = r"\quad\allowbreak\text{[extension]}";

impl Listing<'_> {
    /// A whole document, for pdfLaTeX with the packages `geometry`, `amsmath` and `amssymb`.
    ///
    /// Each subquery has a name, such as R₂ or ψ₃, and is defined above its rules.
    pub fn to_latex(&self) -> String {
        let (built, rules) = (&self.program.built, self.rules());
        let math = Math::new(self.program);
        let mut equations = HashMap::<Option<PartId>, Vec<ListedEquation>>::default();
        for listed in self.equations() {
            let part = match listed.equation.lhs.kind() {
                ExprKind::App(op, _) => built.parts.operators.get(&op).map(|(part, _)| *part),
                _ => None,
            };
            equations.entry(part).or_default().push(listed);
        }
        let mut out = String::from(PREAMBLE);
        let mut section = None;
        for group in groups(&rules) {
            if section.replace(group[0].item()) != Some(group[0].item()) {
                let title = group[0].item().map_or("Shared by all items".into(), text::escaped);
                _ = writeln!(out, "\n\\section*{{{title}}}");
            }
            let part = group[0].origin.owner;
            if let Some(part) = part {
                _ = writeln!(out, "\n\\qpart{{{}}}", math.definition(part));
            }
            group.iter().for_each(|listed| out += &rule(listed, &math));
            let own = equations.get(&part).filter(|_| part.is_some());
            own.into_iter().flatten().for_each(|mu| out += &equation(mu, &math));
        }
        if let Some(others) = equations.get(&None) {
            out += "\n\\section*{Equations}\n";
            others.iter().for_each(|other| out += &equation(other, &math));
        } else if rules.is_empty() {
            out += "No rules.\n";
        }
        out + "\\end{document}\n"
    }
}

fn rule(listed: &ListedRule, math: &Math) -> String {
    let (schema, rule) = (listed.schema(), listed.rule);
    let (lhs, rhs) = (math.expr(&rule.lhs), math.expr(&rule.rhs));
    let mut condition = conditions(&rule.conditions, math);
    if let Some(promise) = listed.promise_with(|part| format!("${}$", math.expr(part))) {
        _ = write!(condition, "\n  \\quad\\allowbreak\\text{{[promise: {promise}]}}");
    }
    if listed.is_extension() {
        condition += EXTENSION;
    }
    format!("\\qrule{{{}}}{{{schema}}}{{{lhs}\n  \\rewrites {rhs}{condition}}}\n", lambda(schema))
}

fn equation(listed: &ListedEquation, math: &Math) -> String {
    let (equation, mark) = (listed.equation, if listed.is_extension() { EXTENSION } else { "" });
    let (lhs, rhs) = (math.expr(&equation.lhs), math.operand(&equation.rhs));
    let condition = conditions(&equation.conditions, math);
    let otherwise = if equation.otherwise { r"\quad\text{otherwise}" } else { "" };
    format!("\\qrule{{{{}}}}{{}}{{{lhs} = {rhs}{condition}{otherwise}{mark}}}\n")
}

fn conditions(conditions: &[Condition], math: &Math) -> String {
    match conditions {
        [] => String::new(),
        _ => format!("\n  \\quad\\allowbreak\\text{{if}}\\ {}", math.conditions(conditions)),
    }
}

/// The paper's name of a schema.
fn lambda(schema: &str) -> String {
    let mut words = schema.split('-');
    let (construct, step, case) = (words.next().unwrap_or_default(), words.next(), words.next());
    let symbol = |word: &str| match word {
        "false" => r"\bot".into(),
        "bool" => r"\{\_\}".into(),
        "not" => r"\neg".into(),
        "or" => r"\vee".into(),
        "exists" => r"\exists".into(),
        "empty" => r"\emptyset".into(),
        "union" => r"\rhd".into(),
        "from" => r"\nabla".into(),
        "ok" => r"\surd".into(),
        "t" | "f" => format!(r"\mathbf{{{word}}}"),
        "collapse" => r"\text{col}".into(),
        _ => format!(r"\text{{{word}}}"),
    };
    match (step, case) {
        _ if matches!(schema, "new" | "fail") => format!(r"\lambda^{{{}}}", symbol(schema)),
        (None, _) => format!(r"\lambda_{{{}}}", symbol(construct)),
        (Some(step), None) => format!(r"\lambda_{{{}}}^{{{}}}", symbol(construct), symbol(step)),
        (Some(step), Some(case)) => {
            format!(r"\lambda_{{{};{}}}^{{{}}}", symbol(construct), symbol(case), symbol(step))
        }
    }
}
