//! The commands that work on a term, as written.

use crate::maude::lexer::Token;
use crate::maude::parser::Goal;
use crate::maude::sentence::Cursor;
use crate::maude::{Error, Module, Result, print};
use crate::{Condition, Expr};
use hashbrown::HashSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    Reduce,
    Rewrite,
    Match,
    MatchPart,
    Search,
}

/// What can come between the keyword and the term: `[count, depth] in MODULE :`.
#[derive(Default)]
pub(super) struct Options<'a> {
    /// The most steps, matchers or solutions.
    pub count: Option<u64>,
    pub depth: Option<u64>,
    pub module: Option<Token<'a>>,
}

/// A pattern to look for in a term, or in the terms that it reaches.
pub(super) struct Question {
    pub subject: Expr,
    pub pattern: Expr,
    pub conditions: Vec<Condition>,
    pub arrow: &'static str,
    /// The variables of the pattern and the conditions, in the order in which they are shown.
    pub variables: Vec<Expr>,
}

impl Verb {
    pub fn of(keyword: &str) -> Option<Verb> {
        Some(match keyword {
            "reduce" | "red" => Verb::Reduce,
            "rewrite" | "rew" => Verb::Rewrite,
            "match" => Verb::Match,
            "xmatch" => Verb::MatchPart,
            "search" => Verb::Search,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Verb::Reduce => "reduce",
            Verb::Rewrite => "rewrite",
            Verb::Match => "match",
            Verb::MatchPart => "xmatch",
            Verb::Search => "search",
        }
    }
}

/// Why a word cannot start a command or a module here.
pub(super) fn refuse(keyword: Token) -> Error {
    let word = keyword.text;
    let feature = match word {
        "fth" | "th" | "sth" | "oth" => "theories, which belong to parameterised modules",
        "view" => "views, which belong to parameterised modules",
        "smod" | "srewrite" | "srew" | "dsrewrite" | "dsrew" => "strategies",
        "omod" | "obj" | "erewrite" | "erew" | "loop" => "objects",
        "(" => "Full Maude, whose input is in parentheses",
        "unify" | "irredundant" | "irred" | "variant" | "get" | "filtered" => "unification",
        "vu-narrow" | "fvu-narrow" | "narrow" => "narrowing",
        "check" | "smt-search" => "SMT solving",
        "frewrite" | "frew" | "continue" | "cont" | "parse" | "trace" | "break" | "print"
        | "do" | "debug" | "cd" | "ls" | "pwd" | "pushd" | "popd" => "a command",
        _ => {
            return Error::at(
                keyword.span(),
                format!("expected a module or a command, found `{word}`"),
            );
        }
    };
    Error::unsupported(keyword.span(), &format!("{feature} (`{word}`)"))
}

impl<'a> Options<'a> {
    pub fn read(verb: Verb, cursor: &mut Cursor<'_, 'a>) -> Options<'a> {
        let mut options = Options::default();
        let mut ahead = *cursor;
        if verb != Verb::Reduce && ahead.eat("[") {
            let count = ahead.number();
            let depth = (verb == Verb::Search && ahead.eat(",")).then(|| ahead.number()).flatten();
            // In `rewrite [1] .` the brackets are the term.
            if count.or(depth).is_some() && ahead.eat("]") && !ahead.is_done() {
                (options.count, options.depth, *cursor) = (count, depth, ahead);
            }
        }
        if let [word, module, colon, rest @ ..] = cursor.rest
            && [word.text, colon.text] == ["in", ":"]
        {
            (options.module, cursor.rest) = (Some(*module), rest);
        }
        options
    }
}

pub(super) fn read_term(module: &Module, cursor: Cursor) -> Result<Expr> {
    let [term] = module.parser().parse(cursor.rest, cursor.end.span(), Goal::Term)?.terms();
    Ok(module.ground(term))
}

impl Question {
    pub fn read(verb: Verb, module: &Module, cursor: Cursor) -> Result<Question> {
        let goal = if verb == Verb::Search { Goal::Search } else { Goal::Match };
        let mut reading = module.parser().parse(cursor.rest, cursor.end.span(), goal)?;
        let (arrow, conditions) = (reading.arrow, std::mem::take(&mut reading.conditions));
        let [left, right] = reading.terms();
        let (subject, pattern) = if verb == Verb::Search { (left, right) } else { (right, left) };

        let binders = conditions.iter().filter_map(|condition| match condition {
            Condition::Matches(pattern, _) | Condition::Rewrites(_, pattern) => Some(pattern),
            _ => None,
        });
        let patterns = [&pattern].into_iter().chain(binders);
        let all = patterns.flat_map(|pattern| print::variables(&module.vocabulary, pattern));
        let mut seen = HashSet::new();
        let variables = all.filter(move |&variable| seen.insert(variable)).cloned().collect();
        Ok(Question { subject: module.ground(subject), pattern, conditions, arrow, variables })
    }
}
