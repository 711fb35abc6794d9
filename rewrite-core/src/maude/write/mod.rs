//! Writes a signature, with equations and rules over it, as a module that Maude can load.

mod builtin;
mod declarations;
mod names;
mod strings;
mod term;

use std::collections::BTreeSet;
use std::fmt::Write;

use self::names::Names;
pub use self::names::Spelling;
use self::term::Parts;
use super::Error;
use crate::{Condition, Equation, Expr, Rule, Signature, Sort, System};

/// Builds the text of one system module.
///
/// The built-in sorts and operators become those of Maude's prelude, with the engine's meaning.
/// Any other name is changed as far as Maude needs: `_` becomes `-`, a name that does not start
/// with a letter gets `@` in front, and one that is taken gets `~2`.
///
/// Maude applies every rule at every position, so a topmost rule keeps its meaning only if its sort
/// never occurs inside a term. Where the engine reports an error, such as a division by zero, Maude
/// leaves the term unreduced.
///
/// ```
/// use rewrite_core::maude::{Spelling, Writer};
/// use rewrite_core::{Expr, Op, OpDecl, Rule, Signature, Sort, System};
///
/// let mut builder = Signature::builder();
/// let clock = builder.sort("Clock");
/// let at = builder.op(OpDecl::new("at_hour", [Sort::NAT], clock));
/// let mut system = System::new(builder.build()?);
/// let hour = Expr::var("h", Sort::NAT);
/// let next = Expr::app(Op::REM, [Expr::app(Op::SUCC, [hour.clone()]), Expr::int(24)]);
/// system.add_rule(Rule::new("tick", Expr::app(at, [hour]), Expr::app(at, [next])));
///
/// let mut writer = Writer::new(system.signature(), Spelling::default())?;
/// writer.statements(&system);
/// let text = writer.finish("CLOCK");
/// assert!(text.contains("rl [tick] : at-hour(h:Nat)\n    => at-hour(s(h:Nat) rem 24) ."));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Writer<'a> {
    signature: &'a Signature,
    names: Names,
    body: String,
    compares_strings: bool,
    /// All the characters in the strings written so far.
    characters: BTreeSet<char>,
}

impl<'a> Writer<'a> {
    /// Starts a module. It is an error if a closure computes one of the operators, or if the
    /// signature gives literals sorts of its own.
    pub fn new(signature: &'a Signature, spelling: Spelling) -> Result<Self, Error> {
        declarations::require_expressible(signature)?;
        let names = Names::new(signature, spelling);
        let (body, characters) = Default::default();
        Ok(Self { signature, names, body, compares_strings: false, characters })
    }

    /// Adds all the equations and rules of a system with this signature.
    pub fn statements(&mut self, system: &System) {
        system.equations().iter().for_each(|equation| self.equation(equation));
        system.rules().iter().for_each(|rule| self.rule(rule));
    }

    /// Adds an equation.
    pub fn equation(&mut self, equation: &Equation) {
        let Equation { lhs, rhs, conditions, otherwise, .. } = equation;
        self.statement("eq", "", [lhs, rhs], " = ", conditions);
        self.body.push_str(if *otherwise { " [owise] .\n" } else { " .\n" });
    }

    /// Adds a rule.
    pub fn rule(&mut self, rule: &Rule) {
        self.statement("rl", &rule.label, [&rule.lhs, &rule.rhs], "\n    => ", &rule.conditions);
        self.body.push_str(" .\n");
    }

    /// Adds a rule as an equation, so that Maude takes its step at once and stores no state for it.
    /// That loses no result if a term which the rule applies to never has another step.
    pub fn rule_as_equation(&mut self, rule: &Rule) {
        self.statement("eq", &rule.label, [&rule.lhs, &rule.rhs], "\n    = ", &rule.conditions);
        self.body.push_str(" .\n");
    }

    /// Declares a constant that reduces to `value`. Its name should be
    /// [reserved](Spelling::reserve).
    ///
    /// A long associative chain is spread over further constants, `name~part1` and so on: Maude
    /// takes half a minute and gigabytes to read one term of a few thousand arguments.
    pub fn constant(&mut self, name: &str, sort: Sort, value: &Expr) {
        let mut parts = Parts { name, all: vec![(name.to_owned(), sort, value.clone())] };
        let mut written = 0;
        while let Some((name, sort, value)) = parts.all.get(written).cloned() {
            _ = write!(self.body, "  op {name} : -> {} .\n  eq {name} = ", self.sort(sort));
            self.term_in_parts(&value, Some(&mut parts));
            self.body.push_str(" .\n");
            written += 1;
        }
    }

    /// Adds an empty line and a comment of one line.
    pub fn comment(&mut self, text: &str) {
        // A parenthesis would open a comment that runs on to its partner.
        let guard = if text.trim_start().starts_with('(') { ": " } else { "" };
        _ = writeln!(self.body, "\n  *** {guard}{}", text.replace(char::is_control, " "));
    }

    /// The whole module, under this name.
    pub fn finish(mut self, name: &str) -> String {
        let statements = std::mem::take(&mut self.body);
        self.declarations();
        format!("mod {} is\n{}{statements}endm\n", names::label(name), self.body)
    }

    fn statement(
        &mut self,
        keyword: &str,
        label: &str,
        [lhs, rhs]: [&Expr; 2],
        arrow: &str,
        conditions: &[Condition],
    ) {
        _ = write!(self.body, "  {}{keyword} ", if conditions.is_empty() { "" } else { "c" });
        if !label.is_empty() {
            _ = write!(self.body, "[{}] : ", names::label(label));
        }
        self.pair(lhs, arrow, rhs);
        for (index, condition) in conditions.iter().enumerate() {
            self.body.push_str(if index == 0 { "\n    if " } else { " /\\ " });
            match condition {
                Condition::Holds(test) => self.term(test),
                Condition::Equal(left, right) => self.pair(left, " = ", right),
                Condition::Matches(pattern, subject) => self.pair(pattern, " := ", subject),
                Condition::Rewrites(start, pattern) => self.pair(start, " => ", pattern),
                Condition::HasSort(subject, sort) => {
                    self.term(subject);
                    _ = write!(self.body, " : {}", self.sort(*sort));
                }
                #[cfg(test)]
                _ => unreachable!(),
            }
        }
    }

    fn pair(&mut self, left: &Expr, between: &str, right: &Expr) {
        self.term(left);
        self.body.push_str(between);
        self.term(right);
    }

    fn sort(&self, sort: Sort) -> String {
        self.names.sort(sort, self.signature)
    }
}
