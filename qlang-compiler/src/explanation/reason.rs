//! One line of an explanation.

use rewrite_core::Span;

use crate::Sources;

/// What one part of an item did in a state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    /// The part.
    pub span: Span,
    /// What it did.
    pub finding: Finding,
    /// How many of the matches in the reasons before it are the ones that it speaks of.
    pub depth: usize,
    /// The values of the variables in it that were bound outside it.
    pub bindings: Vec<(String, String)>,
    /// The values of the aggregates in it.
    pub aggregates: Vec<(Span, String)>,
}

/// See [`Reason`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// It is a test, with this value.
    Value(bool),
    /// It is a pattern, and matches these facts. The reasons after it speak of that match.
    Matches(Vec<String>),
    /// It is a pattern, and none of its matches will do. The reasons after it speak of the first,
    /// which has these facts.
    NoMatchWillDo(Vec<String>),
    /// It is a fact of a pattern, or a range, and nothing matches it.
    Absent,
    /// The same, but only together with the facts before it in its pattern.
    AbsentBesideOthers,
    /// It is `empty`.
    Empty,
    /// It has this value for only some orders of its loops.
    DependsOnOrder,
}

impl Reason {
    /// The reason as a sentence, such as "`x > 5` is false, with x = 3".
    pub fn describe(&self, sources: &Sources) -> String {
        let text = sources.excerpt(self.span);
        let sentence = match &self.finding {
            Finding::Value(value) => format!("`{text}` is {value}"),
            Finding::Matches(facts) if facts.is_empty() => format!("`{text}` has a match"),
            Finding::Matches(facts) => format!("`{text}` matches {}", facts.join(", ")),
            Finding::NoMatchWillDo(facts) if facts.is_empty() => {
                format!("no match of `{text}` will do, as the first shows")
            }
            Finding::NoMatchWillDo(facts) => {
                format!("no match of `{text}` will do; the first is {}", facts.join(", "))
            }
            Finding::Absent => format!("nothing matches `{text}`"),
            Finding::AbsentBesideOthers => {
                format!("nothing matches `{text}` together with the facts before it")
            }
            Finding::Empty => format!("`{text}` always fails"),
            Finding::DependsOnOrder => {
                format!("the value of `{text}` depends on the order of a loop")
            }
        };
        let bindings = self.bindings.iter().map(|(name, value)| format!("{name} = {value}"));
        let aggregates =
            self.aggregates.iter().map(|(at, value)| format!("{} = {value}", sources.excerpt(*at)));
        match bindings.chain(aggregates).collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => sentence,
            values => format!("{sentence}, with {values}"),
        }
    }
}
