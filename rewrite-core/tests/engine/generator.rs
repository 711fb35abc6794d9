//! Random patterns and terms over every mix of axioms and sorts.

use crate::fixture::Names;
use crate::naive::{Bindings, Naive, Tree, variables};
use fastrand::Rng;
use rewrite_core::{Expr, Op, Signature};

/// One kind, so that any operator can stand inside any other. `h` and `narrow` are partial.
pub const ZOO: &str = "sort A B AB Ne Top; sub A AB; sub B AB; sub AB Ne; sub Int Ne; sub Ne Top;
    op a a2 z : -> A; op b : -> B; op e : -> Top;
    op f : Top -> A; op g : Top Top -> Ne; op h : A -> B;
    op c : Top Top -> Ne comm;
    op u : Top Top -> Top id=e;
    op cu : Top Top -> Top comm id=z; op cu : A A -> A;
    op l : Top Top -> Top assoc;
    op la : Top Top -> Top assoc; op la : A A -> A;
    op lu : Top Top -> Top assoc id=e;
    op lne : Top Top -> Top assoc id=e; op lne : Ne Top -> Ne; op lne : Top Ne -> Ne;
    op lz : Top Top -> Top assoc id=z; op lz : AB AB -> AB;
    op m : Top Top -> Top assoc comm;
    op ma : Top Top -> Top assoc comm; op ma : A A -> A;
    op mu : Top Top -> Top assoc comm id=e;
    op mne : Top Top -> Top assoc comm id=e; op mne : Ne Top -> Ne;
    op mz : Top Top -> Top assoc comm id=z; op mz : AB AB -> AB;
    op mf : Top Top -> Top assoc comm id=f(a);
    op m1 : Top Top -> Top assoc comm id=1;
    op narrow : AB AB -> AB assoc comm id=z";
const WITH_AXIOMS: [&str; 16] = [
    "c", "u", "cu", "l", "la", "lu", "lne", "lz", "m", "ma", "mu", "mne", "mz", "mf", "m1",
    "narrow",
];

/// Draws terms from a few operators, so that patterns and subjects have a chance to meet.
pub struct Generator<'a> {
    names: &'a Names,
    signature: &'a Signature,
    pub rng: Rng,
    pub ops: Vec<Op>,
    pub variables: Vec<Expr>,
}

impl<'a> Generator<'a> {
    pub fn new(names: &'a Names, signature: &'a Signature, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut pick = |from: &[&'static str]| *rng.choice(from).unwrap();
        let (main, other) = (names.op(pick(&WITH_AXIOMS)), names.op(pick(&WITH_AXIOMS)));
        let ops = vec![main, main, main, other, names.op(pick(&["f", "g", "f", "g", "h", "s"]))];
        let sorts = ["Top", "Top", "Top", "Ne", "AB", "A", "Nat", "[Top]"];
        let variables =
            ["X", "Y", "Z"].map(|name| Expr::var(name, names.sort(pick(&sorts)))).into();
        Generator { names, signature, rng, ops, variables }
    }

    pub fn expr(&mut self, depth: u32, with_variables: bool) -> Expr {
        if depth == 0 || self.rng.u8(..10) == 0 {
            return match with_variables && self.rng.u8(..4) > 0 {
                true => self.rng.choice(&self.variables).unwrap().clone(),
                false => self
                    .names
                    .expr(self.rng.choice(["a", "a", "a2", "b", "z", "e", "1", "2"]).unwrap()),
            };
        }
        let op = *self.rng.choice(&self.ops).unwrap();
        let decl = self.signature.decl(op);
        let count = if decl.is_assoc() { self.rng.usize(2..=3) } else { decl.arity() };
        let arg = |_| {
            let depth = self.rng.u32(..depth);
            self.expr(depth, with_variables)
        };
        Expr::app(op, (0..count).map(arg).collect::<Vec<_>>())
    }

    /// A small term, mostly an instance of the pattern, or one but for the sorts.
    pub fn subject(&mut self, pattern: &Expr) -> Tree {
        let naive = Naive(self.signature);
        for attempt in 0.. {
            let mut ground = |depth| naive.instance(&self.expr(depth, false), &Bindings::new());
            let mut value = |sort| {
                let mut values = [1, 1, 1, 0, 0, 0].into_iter().map(&mut ground);
                let fitting = values.find(|value| naive.0.is_subsort(naive.sort(value), sort));
                fitting.unwrap_or_else(|| ground(0))
            };
            let bindings =
                variables(pattern).into_iter().map(|(name, sort)| (name, value(sort))).collect();
            let unrelated = ground(2);
            let is_instance = attempt < 20 && self.rng.u8(..10) > 0;
            let subject = if is_instance { naive.instance(pattern, &bindings) } else { unrelated };
            if subject.size() <= 9 && naive.candidates(pattern, &subject).len() <= 14 {
                return subject;
            }
        }
        unreachable!()
    }
}

/// The seeds of a property test. `QLANG_CASES=10` tries ten times as many.
pub fn cases(default: u64) -> std::ops::Range<u64> {
    0..default * std::env::var("QLANG_CASES").map_or(1, |factor| factor.parse().unwrap())
}
