//! The data of a model: facts, and where the counters of fresh values start.

use std::collections::BTreeMap;
use std::sync::Arc;

use rewrite_core::{Op, Span};

use super::{Identity, OperatorId, Role, SortId, Term, TermKind, Vocabulary};
use crate::{Diagnostic, limits};

/// The facts and counters that a [`Model`](crate::Model) starts from, apart from its declarations.
///
/// A clone shares the facts, so it is cheap.
#[derive(Clone, Debug, Default)]
pub struct Database {
    pub(crate) facts: Arc<Cells>,
    pub(crate) counters: Counters,
    /// The version of the vocabulary that it was last added to under.
    vocabulary: Option<Identity>,
    /// Whether the model's `setup`, if it has one, is yet to run on it.
    pub(crate) is_before_setup: bool,
}

/// Facts in postfix order, in one array, since there can be millions of them.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    cells: Vec<Cell>,
    size: u32,
    text_bytes: usize,
    /// The facts for which a table was given, with rows or without.
    tables: Vec<OperatorId>,
}

#[derive(Clone, Debug)]
pub enum Cell {
    Bool(bool),
    Integer(i64),
    Text(Box<str>),
    Nominal(SortId, u64),
    /// A constructor, applied to this many of the values before it.
    Apply(OperatorId, usize),
    /// Anything else, for the engine to evaluate.
    Computed(Box<Term>),
    /// Ends a fact: the database has this many copies of the value before it.
    Copies(u32),
}

/// What decides where the counter of each nominal sort starts.
#[derive(Clone, Debug, Default)]
pub struct Counters {
    /// A value from a table has no span.
    highest_used: BTreeMap<SortId, (u64, Option<Span>)>,
    declared: BTreeMap<SortId, (u64, Span)>,
}

impl Database {
    /// An empty one, for the `db` blocks.
    pub(crate) fn of_file() -> Self {
        Self { is_before_setup: true, ..Self::default() }
    }

    /// The facts and the counters, to add values of this vocabulary to.
    pub(crate) fn open(&mut self, vocabulary: &Vocabulary) -> (&mut Cells, &mut Counters) {
        self.vocabulary = Some(vocabulary.version());
        (Arc::make_mut(&mut self.facts), &mut self.counters)
    }

    /// Whether its sorts and operators are those of this vocabulary.
    pub(crate) fn belongs_to(&self, vocabulary: &Vocabulary) -> bool {
        self.vocabulary.is_none_or(|version| vocabulary.includes(version))
    }
}

impl Cells {
    pub fn add(&mut self, fact: Term, copies: u32, vocabulary: &Vocabulary) {
        if copies > 0 {
            self.flatten(fact, vocabulary);
            self.end_fact(copies);
        }
    }

    pub fn push(&mut self, cell: Cell) {
        self.text_bytes += cell.text_bytes();
        self.cells.push(cell);
    }

    pub fn end_fact(&mut self, copies: u32) {
        self.cells.push(Cell::Copies(copies));
        self.size += copies;
    }

    /// Removes the cells from `length` on, which belong to a fact that was never completed.
    pub fn truncate(&mut self, length: usize) {
        self.text_bytes -= self.cells.drain(length..).map(|cell| cell.text_bytes()).sum::<usize>();
    }

    /// The limit, in words, that adding this many facts would pass.
    pub fn excess(&self, copies: u32) -> Option<String> {
        if copies > limits::FACTS - self.size {
            return Some(format!("more than {} facts", limits::FACTS));
        }
        if self.text_bytes > limits::TEXT_BYTES {
            return Some(format!("more than {} GiB of text", limits::TEXT_BYTES >> 30));
        }
        (self.cells.len() > limits::SYMBOLS)
            .then(|| format!("more than {} symbols", limits::SYMBOLS))
    }

    pub fn note_table(&mut self, fact: OperatorId) {
        self.tables.push(fact);
    }

    pub fn tables(&self) -> &[OperatorId] {
        &self.tables
    }

    /// How many facts there are, copies included.
    pub fn size(&self) -> u32 {
        self.size
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn flatten(&mut self, term: Term, vocabulary: &Vocabulary) {
        let cell = match term.kind {
            TermKind::Apply(op, arguments) if vocabulary[op].role == Role::Constructor => {
                let count = arguments.len();
                arguments.into_iter().for_each(|argument| self.flatten(argument, vocabulary));
                Cell::Apply(op, count)
            }
            TermKind::Integer(ref value) => {
                i64::try_from(value).map_or_else(|_| Cell::Computed(Box::new(term)), Cell::Integer)
            }
            TermKind::Builtin(op @ (Op::TRUE | Op::FALSE), _) => Cell::Bool(op == Op::TRUE),
            TermKind::Text(text) => Cell::Text(text.into()),
            TermKind::Nominal(sort, number) => Cell::Nominal(sort, number),
            _ => Cell::Computed(Box::new(term)),
        };
        self.push(cell);
    }
}

impl Cell {
    fn text_bytes(&self) -> usize {
        if let Self::Text(text) = self { text.len() } else { 0 }
    }
}

impl Counters {
    pub fn note_use(&mut self, sort: SortId, number: u64, span: Option<Span>) {
        let highest = self.highest_used.entry(sort).or_insert((number, span));
        if number > highest.0 {
            *highest = (number, span);
        }
    }

    /// Adds the values in use and the `next` declarations of `other`. Only a database has the
    /// latter, so they cannot clash.
    pub fn merge(&mut self, other: &Self) {
        self.declared.extend(&other.declared);
        for (&sort, &(number, span)) in &other.highest_used {
            self.note_use(sort, number, span);
        }
    }

    /// Adds the values in use of `other`, without their spans.
    pub fn absorb(&mut self, other: Self) {
        for (sort, (number, _)) in other.highest_used {
            self.note_use(sort, number, None);
        }
    }

    pub fn declare(&mut self, sort: SortId, number: u64, span: Span) -> Result<(), Diagnostic> {
        let (first, first_span) = *self.declared.entry(sort).or_insert((number, span));
        if first == number {
            return Ok(());
        }
        Err(Diagnostic::error(span, "this counter is set twice")
            .with_related(first_span, "first set here")
            .with_hint("keep one `next` for each nominal sort"))
    }

    /// The number of the first fresh value of a sort.
    pub fn start(&self, sort: SortId) -> u64 {
        let above_used = || self.highest_used.get(&sort).map_or(0, |(number, _)| number + 1);
        self.declared.get(&sort).map_or_else(above_used, |(number, _)| *number)
    }

    /// The paper's freshness condition: no value in use may be drawn again.
    pub fn check_freshness(&self, vocabulary: &Vocabulary) -> Result<(), Diagnostic> {
        for (&sort, &(next, span)) in &self.declared {
            if let Some(&(used, used_span)) = self.highest_used.get(&sort)
                && used >= next
            {
                let name = &vocabulary[sort].name;
                let message = format!("this counter is too low: `{name}#{used}` is in use");
                let error = Diagnostic::error(span, message)
                    .with_hint(format!("write `next {name}#{}`, or leave it out", used + 1));
                return Err(match used_span {
                    Some(at) => error.with_related(at, "it would be drawn as a fresh value"),
                    None => error,
                });
            }
        }
        Ok(())
    }
}
