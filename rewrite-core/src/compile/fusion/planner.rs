//! Works out what can follow a right side.

use super::outline::Outline;
use super::symbolic::{Symbolic, Unfinished};
use super::{Branch, Evaluator, Plan};
use crate::bytecode::{Bytecode, Tops};
use crate::compile::analysis::Analysis;
use crate::compile::clause::{Clause, Conclusion};
use crate::compile::dag::{Dag, Form, Name, Node, Spans};
use crate::{Op, RuleId, Sort};
use hashbrown::{HashMap, HashSet};

/// If more rules than this may apply to a term, too little is known about it for fusion to pay.
const MAX_BRANCHES: usize = 4;
/// The steps in one plan, over all its branches.
const MAX_STEPS: usize = 160;
/// The most single steps that one plan stands for, its own rule's included.
pub(crate) const MOST_FUSED_STEPS: usize = 1 + MAX_STEPS + MAX_BRANCHES;
/// Planning recurses on rules, so it leaves large ones alone.
const MAX_NODES: usize = 300;

pub(super) struct Planner<'a> {
    dag: &'a mut Dag,
    evaluator: &'a mut dyn Evaluator,
    bytecode: &'a Bytecode,
    rules: &'a [Clause],
    is_small: Vec<bool>,
    outlines: Vec<Outline>,
    until: Option<Tops>,
    absorbed: HashSet<RuleId>,
    variables: usize,
    steps_left: usize,
    spans: Spans,
    /// The plan's own rule, then the rules on the way to the current term that had a match to make
    /// at run time. To meet one of them again is to meet a loop.
    choices: Vec<RuleId>,
}

impl<'a> Planner<'a> {
    pub fn new(
        dag: &'a mut Dag,
        evaluator: &'a mut dyn Evaluator,
        bytecode: &'a Bytecode,
        rules: &'a [Clause],
        until: Option<Tops>,
    ) -> Self {
        let is_small = rules
            .iter()
            .map(|rule| dag.reachable(&rule.nodes(), |_| false).len() <= MAX_NODES)
            .collect();
        let analysis = Analysis { dag, store: evaluator.store() };
        let outlines = rules.iter().map(|rule| Outline::of(rule.lhs, analysis)).collect();
        let (absorbed, spans, choices) = Default::default();
        Planner {
            dag,
            evaluator,
            bytecode,
            rules,
            is_small,
            outlines,
            until,
            absorbed,
            variables: 0,
            steps_left: 0,
            spans,
            choices,
        }
    }

    /// The plan for a rule's right side, and where its calls were written. The rules that it
    /// takes in are added to `absorbed`.
    pub fn plan(&mut self, rule: RuleId, absorbed: &mut HashSet<RuleId>) -> (Plan, Spans) {
        let clause = &self.rules[rule.index()];
        self.steps_left = if self.is_small[rule.index()] { MAX_STEPS } else { 0 };
        (self.spans, self.choices) = (clause.spans.clone(), vec![rule]);
        let plan = self.after(rhs(clause));
        absorbed.extend(self.absorbed.drain());
        (plan, std::mem::take(&mut self.spans))
    }

    /// The plan from a right side on. Each function call in it is replaced by a new variable of the
    /// call's declared sort, since its result is known only at run time.
    fn after(&mut self, term: Node) -> Plan {
        if self.steps_left == 0 {
            return Plan::Yield(term);
        }
        let is_call = |node| self.dag.op(node).is_some_and(|op| self.bytecode.is_function(op));
        let calls: Vec<_> = self
            .dag
            .reachable(&[term], is_call)
            .into_iter()
            .filter(|&node| is_call(node))
            .collect();
        let (mut results, mut matches) = (HashMap::new(), Vec::new());
        for call in calls {
            let result = self.constant_result(call).unwrap_or_else(|| {
                let sort = self.symbolic().sort(call);
                let variable = self.new_variable(sort);
                matches.push((variable, call));
                variable
            });
            results.insert(call, result);
        }
        let evaluated = self.substitute(term, &mut results, None);
        let then = self.step(evaluated);
        if matches.is_empty() {
            return then;
        }
        if matches!(then, Plan::Yield(same) if same == evaluated) {
            return Plan::Yield(term);
        }
        let as_expected = Branch { matches, ..Branch::always(then) };
        Plan::Branches(vec![
            as_expected,
            Branch { unless: vec![0], ..Branch::always(Plan::Yield(term)) },
        ])
    }

    fn step(&mut self, term: Node) -> Plan {
        self.dag.build_values(self.bytecode, self.evaluator.store_mut());
        let top = Analysis { dag: self.dag, store: self.evaluator.store() }.rigid_op(term);
        let may_be_state = self.until.is_some_and(|tops| top.is_none_or(|top| tops.contains(top)));
        let Some(candidates) = self.candidates(term).filter(|_| !may_be_state) else {
            return Plan::Yield(term);
        };
        self.steps_left = self.steps_left.saturating_sub(candidates.len());

        // A loop is not unrolled: if its rule applies again, the term is handed over as it is.
        let (again, first_time): (Vec<_>, Vec<_>) =
            candidates.into_iter().partition(|(rule, _)| self.choices.contains(rule));
        let mut branches = Vec::new();
        for (rule, unfinished) in again {
            let (branch, _) = self.instantiate(rule, unfinished);
            let unless = (0..branches.len()).collect();
            branches.push(Branch {
                unless,
                first_match_only: true,
                then: Plan::Yield(term),
                ..branch
            });
        }
        let handed_over: Vec<_> = (0..branches.len()).collect();
        let (mut places, mut is_exhaustive) = (HashMap::new(), false);
        for (rule, unfinished) in first_time {
            let (mut branch, next) = self.instantiate(rule, unfinished);
            let complement = self.rules[rule.index()].complement();
            branch.unless = handed_over
                .iter()
                .chain(complement.and_then(|other| places.get(&other)))
                .copied()
                .collect();
            is_exhaustive |= branch.is_unconditional();
            let chosen = self.choices.len();
            self.choices.extend((!branch.matches.is_empty()).then_some(rule));
            branch.then = self.after(next);
            self.choices.truncate(chosen);
            self.absorbed.insert(rule);
            places.insert(rule, branches.len());
            branches.push(branch);
        }
        if !is_exhaustive && self.until.is_none() {
            branches.push(Branch {
                unless: (0..branches.len()).collect(),
                ..Branch::always(Plan::Yield(term))
            });
        }
        simplify(branches)
    }

    /// The rules that may apply to a term, unless the plan should end at it.
    fn candidates(&mut self, term: Node) -> Option<Vec<(RuleId, Unfinished)>> {
        let mut candidates = Vec::new();
        let outline = Outline::of(term, Analysis { dag: self.dag, store: self.evaluator.store() });
        for (id, rule) in (0..).map(RuleId).zip(self.rules) {
            let analysis = Analysis { dag: self.dag, store: self.evaluator.store() };
            if self.outlines[id.index()].clashes_with(&outline)
                || self.dag.kind(rule.lhs) != self.dag.kind(term)
                || analysis.disjoint(rule.lhs, term)
            {
                continue;
            }
            if !self.is_small[id.index()]
                || id == self.choices[0]
                || candidates.len() == MAX_BRANCHES
            {
                return None;
            }
            candidates.extend(
                self.symbolic().match_term(rule.lhs, term).map(|unfinished| (id, unfinished)),
            );
        }
        Some(candidates)
    }

    /// The tests of a rule and its right side, in terms of the plan's own variables.
    fn instantiate(&mut self, rule: RuleId, unfinished: Unfinished) -> (Branch, Node) {
        let clause = &self.rules[rule.index()];
        let Unfinished { mut bindings, mut matches, mut guards } = unfinished;
        let mut fixed = clause.fixed.clone();
        fixed.retain(|part| !bindings.contains_key(part));
        let mut own = |node| self.substitute(node, &mut bindings, Some(clause));
        matches.iter_mut().for_each(|(pattern, _)| *pattern = own(*pattern));
        guards.extend(clause.guards.iter().filter_map(|guard| guard.map(&mut own)));
        fixed.iter_mut().for_each(|part| *part = own(*part));
        let next = own(rhs(clause));
        let first_match_only = self.bytecode.any_match[rule.index()];
        (Branch { matches, guards, first_match_only, fixed, ..Branch::always(Plan::Drop) }, next)
    }

    /// Replaces nodes. If they are those of a `rule`, its other variables get new names.
    fn substitute(
        &mut self,
        node: Node,
        replacements: &mut HashMap<Node, Node>,
        rule: Option<&Clause>,
    ) -> Node {
        if let Some(&replacement) = replacements.get(&node) {
            return replacement;
        }
        let new = match self.dag.form(node).clone() {
            Form::Var(_, sort) if rule.is_some() => self.new_variable(sort),
            Form::App(op, args) => {
                let args =
                    args.into_iter().map(|arg| self.substitute(arg, replacements, rule)).collect();
                self.dag.apply(op, args, self.dag.kind(node), self.evaluator.store_mut())
            }
            _ => node,
        };
        if let Some(span) = rule.and_then(|rule| rule.spans.get(&node).copied().or(rule.span)) {
            self.spans.entry(new).or_insert(span);
        }
        replacements.insert(node, new);
        new
    }

    /// The result of a call on constant arguments, if it is a constant and quickly found.
    fn constant_result(&mut self, call: Node) -> Option<Node> {
        self.dag.build_values(self.bytecode, self.evaluator.store_mut());
        let args: Option<Vec<_>> =
            self.dag.args(call).iter().map(|&arg| self.dag.value(arg)).collect();
        let result = self.evaluator.apply_briefly(self.bytecode, self.dag.op(call)?, &args?)?;
        let (store, kind) = (self.evaluator.store_mut(), self.dag.kind(call));
        match store.op(result) {
            Op::INT_LITERAL | Op::STRING_LITERAL => {
                Some(self.dag.add(Form::Literal(store.pin(result)), kind))
            }
            op if store.signature().decl(op).arity() > 0 || self.bytecode.is_function(op) => None,
            op => Some(self.dag.apply(op, Vec::new(), kind, store)),
        }
    }

    fn new_variable(&mut self, sort: Sort) -> Node {
        self.variables += 1;
        let kind = self.evaluator.store().signature().kind_of(sort);
        self.dag.add(Form::Var(Name::Numbered(self.variables), sort), kind)
    }

    fn symbolic(&mut self) -> Symbolic<'_> {
        Symbolic { dag: self.dag, store: self.evaluator.store_mut() }
    }
}

fn rhs(rule: &Clause) -> Node {
    let Conclusion::Rule(_, rhs) = rule.conclusion else { unreachable!("it is a plain rule") };
    rhs
}

/// Leaves out last branches that do nothing, and branching where there is just one way.
fn simplify(mut branches: Vec<Branch>) -> Plan {
    while branches
        .pop_if(|last| matches!(last.then, Plan::Drop) && last.is_unconditional())
        .is_some()
    {}
    match &mut branches[..] {
        [] => Plan::Drop,
        [only] if only.is_unconditional() => std::mem::replace(&mut only.then, Plan::Drop),
        _ => Plan::Branches(branches),
    }
}
