use std::fmt::{self, Display};

/// Something that a command has found. It displays as the lines that Maude prints for it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A command begins; the events up to the next one are its own. This displays as nothing.
    #[non_exhaustive]
    Command {
        /// `reduce`, `rewrite`, `match`, `xmatch`, `search` or `show path`.
        name: &'a str,
        /// The module that it works in.
        module: &'a str,
        /// The line on which it starts.
        line: usize,
    },
    /// What `reduce` or `rewrite` ended with.
    #[non_exhaustive]
    Result {
        /// The least sort of the term, or its kind.
        sort: &'a str,
        /// The term.
        term: &'a dyn Display,
    },
    /// One way in which the pattern of `match` or `xmatch` matches.
    #[non_exhaustive]
    Matcher {
        /// Its number, from 1.
        number: usize,
        /// What `xmatch` matched, under an associative operator.
        portion: Option<Portion<'a>>,
        /// The variables and their terms.
        bindings: &'a [Binding<'a>],
    },
    /// The pattern of `match` or `xmatch` does not match.
    NoMatch,
    /// One way in which a state matches the pattern of `search`.
    #[non_exhaustive]
    Solution {
        /// Its number, from 1.
        number: usize,
        /// The number of the state, for `show path`.
        state: usize,
        /// How many states have been found so far.
        states: usize,
        /// The variables and their terms.
        bindings: &'a [Binding<'a>],
    },
    /// A search has run out of states, rather than found as many solutions as it was asked for.
    #[non_exhaustive]
    Exhausted {
        /// How many solutions it found.
        solutions: usize,
        /// How many states it found.
        states: usize,
    },
    /// A state on the path that `show path` shows.
    #[non_exhaustive]
    State {
        /// The rule that led to it, unless it is the first.
        rule: Option<&'a str>,
        /// The number of the state.
        state: usize,
        /// The least sort of the term, or its kind.
        sort: &'a str,
        /// The term.
        term: &'a dyn Display,
    },
    /// The label of a rule on the path that `show path labels` shows, if it has one.
    Label(Option<&'a str>),
}

/// The part of a term that `xmatch` matched.
#[derive(Clone, Copy)]
pub enum Portion<'a> {
    /// All of it.
    Whole,
    /// These arguments.
    Part(&'a dyn Display),
}

/// A variable and the term that a match gives it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Binding<'a> {
    /// The variable, with its sort unless the module declares it.
    pub variable: &'a dyn Display,
    /// The term.
    pub term: &'a dyn Display,
}

impl Display for Event<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Event::Command { .. } => Ok(()),
            Event::Result { sort, term } => writeln!(out, "result {sort}: {term}"),
            Event::Matcher { number, portion, bindings } => {
                writeln!(out, "\nMatcher {number}")?;
                portion.map_or(Ok(()), |portion| writeln!(out, "Matched portion = {portion}"))?;
                write_bindings(bindings, out)
            }
            Event::NoMatch => writeln!(out, "No match."),
            Event::Solution { number, state, states, bindings } => {
                writeln!(out, "\nSolution {number} (state {state})\nstates: {states}")?;
                write_bindings(bindings, out)
            }
            Event::Exhausted { solutions, states } => {
                let verdict = if solutions == 0 { "No solution." } else { "No more solutions." };
                writeln!(out, "\n{verdict}\nstates: {states}")
            }
            Event::State { rule, state, sort, term } => {
                rule.map_or(Ok(()), |rule| writeln!(out, "===[ {rule} ]===>"))?;
                writeln!(out, "state {state}, {sort}: {term}")
            }
            Event::Label(label) => writeln!(out, "{}", label.unwrap_or("(unlabeled rule)")),
        }
    }
}

impl Display for Portion<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Portion::Whole => out.write_str("(whole)"),
            Portion::Part(part) => part.fmt(out),
        }
    }
}

fn write_bindings(bindings: &[Binding], out: &mut fmt::Formatter<'_>) -> fmt::Result {
    if bindings.is_empty() {
        return writeln!(out, "empty substitution");
    }
    bindings
        .iter()
        .try_for_each(|Binding { variable, term }| writeln!(out, "{variable} --> {term}"))
}
