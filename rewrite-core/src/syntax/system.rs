use crate::{Equation, Rule, Signature};
use std::sync::Arc;

/// A signature with its equations and rules: all that an engine needs.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) signature: Arc<Signature>,
    equations: Vec<Equation>,
    rules: Vec<Rule>,
}

/// A rule of one [`System`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub(crate) u32);

impl RuleId {
    /// The rule's place in [`System::rules`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl System {
    /// A system without equations or rules. Several can share one `Arc<Signature>`.
    pub fn new(signature: impl Into<Arc<Signature>>) -> System {
        System { signature: signature.into(), equations: Vec::new(), rules: Vec::new() }
    }

    /// Adds an equation. Where several apply, the first one added does.
    pub fn add_equation(&mut self, equation: Equation) {
        self.equations.push(equation);
    }

    /// Adds a rule. Successors are found in the order in which their rules were added: first by
    /// the topmost rules, then by the others at each subterm, level by level from the top.
    pub fn add_rule(&mut self, rule: Rule) -> RuleId {
        self.rules.push(rule);
        RuleId(self.rules.len() as u32 - 1)
    }

    /// The same system with no promise on any rule.
    #[must_use]
    pub fn without_promises(&self) -> System {
        let mut system = self.clone();
        for rule in &mut system.rules {
            (rule.any_match, rule.any_match_of, rule.complement_of) = (false, Vec::new(), None);
        }
        system
    }

    /// The sorts and operators.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The equations, in the order in which they were added.
    pub fn equations(&self) -> &[Equation] {
        &self.equations
    }

    /// The rules, in the order in which they were added.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }
}
