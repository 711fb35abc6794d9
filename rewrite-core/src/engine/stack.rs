use crate::store::{Id, Theory};
use crate::{Engine, Error, Expr, Op, Term};
use num_bigint::BigInt;
use smallvec::SmallVec;

/// Builds terms in postfix order, without a handle for each part: the way to load much data.
///
/// ```
/// # use rewrite_core::{Engine, OpDecl, Signature, Sort, System};
/// # let mut builder = Signature::builder();
/// # let bag = builder.sort("Bag");
/// # let item = builder.op(OpDecl::new("item", [Sort::STRING, Sort::NAT], bag));
/// # let union = builder.op(OpDecl::new("union", [bag, bag], bag).assoc().comm());
/// # let mut engine = Engine::new(&System::new(builder.build()?))?;
/// let mut stack = engine.stack();
/// for (name, price, copies) in [("tea", 3, 2), ("milk", 1, 1)] {
///     stack.string(name);
///     stack.int(price);
///     stack.apply(item, 2)?;
///     stack.gather(copies)?;
/// }
/// let basket = stack.into_multiset(union)?;
/// let shown = engine.view(&basket)?.to_string();
/// assert_eq!(shown, r#"union(item("milk", 1), item("tea", 3), item("tea", 3))"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stack<'a> {
    engine: &'a mut Engine,
    /// The terms of the stack are in the machine's `held` list, from this index on.
    floor: usize,
    /// The terms at the bottom of the stack have been gathered into the multiset. These are their
    /// numbers of copies, in the same order.
    copies: Vec<usize>,
}

impl Engine {
    /// An empty stack of terms.
    pub fn stack(&mut self) -> Stack<'_> {
        Stack { floor: self.machine.held.len(), engine: self, copies: Vec::new() }
    }
}

impl Stack<'_> {
    /// Pushes an integer.
    pub fn int(&mut self, value: impl Into<i128>) {
        let value = value.into();
        let small = i64::try_from(value).ok().and_then(Id::small);
        let int = small.unwrap_or_else(|| self.engine.machine.store.int(BigInt::from(value)));
        self.engine.machine.held.push(int);
    }

    /// Pushes a string.
    pub fn string(&mut self, text: &str) {
        let string = self.engine.machine.store.string(text);
        self.engine.machine.held.push(string);
    }

    /// Pushes a term of this engine.
    pub fn term(&mut self, term: &Term) -> Result<(), Error> {
        self.engine.id(term).map(|id| self.engine.machine.held.push(id))
    }

    /// Pushes the normal form of an expression without variables.
    pub fn expr(&mut self, expr: &Expr) -> Result<(), Error> {
        let term = self.engine.term(expr)?;
        self.term(&term)
    }

    /// Replaces the top `count` terms by the normal form of `op` applied to them.
    pub fn apply(&mut self, op: Op, count: usize) -> Result<(), Error> {
        let first = self.top(count)?;
        let Engine { bytecode, machine, .. } = &mut *self.engine;
        let args = SmallVec::<[Id; 8]>::from_slice(&machine.held[first..]);
        machine.check_application(op, args.iter().copied())?;
        machine.held.truncate(first);
        let term = machine.apply(bytecode, op, &args)?;
        let term = machine.store.intern(term);
        machine.held.push(term);
        Ok(())
    }

    /// Moves the only term on the stack to the multiset being gathered, this many times.
    pub fn gather(&mut self, copies: u64) -> Result<(), Error> {
        if self.top(1)? != self.floor + self.copies.len() {
            return Err(Error::malformed("the stack has several terms to gather", None));
        }
        self.copies.push(usize::try_from(copies).unwrap_or(usize::MAX));
        Ok(())
    }

    /// The normal form of an associative and commutative operator applied to all that was gathered.
    pub fn into_multiset(self, op: Op) -> Result<Term, Error> {
        let Engine { bytecode, machine, .. } = &mut *self.engine;
        let elements = machine.held.split_off(self.floor);
        let entries =
            elements.into_iter().zip(self.copies.iter().copied()).filter(|&(_, copies)| copies > 0);
        machine.check_application(op, entries.clone().map(|(element, _)| element))?;
        if machine.store.theory(op) != Theory::Bag {
            let name = machine.store.signature().decl(op).name();
            return Err(Error::malformed(
                format!("`{name}` is not associative and commutative"),
                None,
            ));
        }
        let union = machine.store.union_all(op, entries);
        let term = machine.reduce_top(bytecode, op, union)?;
        self.engine.keep(term)
    }

    /// Where the top `count` terms start.
    fn top(&self, count: usize) -> Result<usize, Error> {
        let first = self.engine.machine.held.len().checked_sub(count);
        let first = first.filter(|&first| first >= self.floor + self.copies.len());
        first.ok_or_else(|| Error::malformed("the stack has too few terms", None))
    }
}

impl Drop for Stack<'_> {
    fn drop(&mut self) {
        self.engine.machine.held.truncate(self.floor);
    }
}
