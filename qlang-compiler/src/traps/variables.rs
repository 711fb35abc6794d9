//! A name in a pattern that is a variable, where a constant was surely meant.

use super::{Trap, Traps};
use crate::checked::{SortId, TermKind};
use crate::syntax::tree::{Expr, ExprKind, Name};

/// Names that people give to a value that they do not care about.
const GENERIC: &str = "any anything whatever ignored unused other old prev previous cur curr current \
    before after src dst state status stage phase kind type mode value val";

/// How many constants a hint lists.
const LISTED: usize = 8;

impl Traps<'_> {
    /// Looks at the variables that `fact` binds. They can be used anywhere in `reach`.
    pub fn variables_in(&mut self, fact: &Expr, reach: &[&Expr], scope: &[&str]) {
        for part in fact.descendants() {
            let ExprKind::Apply(head, Some(arguments)) = &part.kind else { continue };
            let Some(operator) =
                self.vocabulary.operator_named(head.text).map(|it| &self.vocabulary[it])
            else {
                continue;
            };
            for (argument, (&sort, column)) in
                arguments.iter().zip(operator.domain.iter().zip(&operator.column_names))
            {
                if let ExprKind::Apply(name, None) = argument.kind
                    && self.vocabulary.operator_named(name.text).is_none()
                    && !scope.contains(&name.text)
                    && let Some(trap) = self.meant_as_constant(name, sort, column.as_deref())
                    && reach
                        .iter()
                        .copied()
                        .flat_map(Expr::names)
                        .filter(|&it| it == name.text)
                        .count()
                        == 1
                {
                    self.warn(trap);
                }
            }
        }
    }

    fn meant_as_constant(&self, name: Name, sort: SortId, column: Option<&str>) -> Option<Trap> {
        let (vocabulary, text) = (self.vocabulary, name.text);
        let sort_name = &vocabulary[sort].name;
        let (meaning, remedy) = if text == "null" {
            vocabulary.null(sort).is_none().then_some(())?;
            (
                format!("a value of `{sort_name}` is never missing"),
                format!("if it can be, declare the column as `{sort_name}?`"),
            )
        } else {
            if sort.is_primitive()
                || is_like_a_variable(
                    text,
                    [Some(sort_name.as_str()), column].into_iter().flatten(),
                )
            {
                return None;
            }
            let constants =
                vocabulary.enumerated(sort)?.into_iter().filter_map(|value| match value {
                    TermKind::Apply(constant, _) => Some(vocabulary[constant].name.as_str()),
                    _ => None,
                });
            let constants: Vec<_> = constants.take(LISTED).collect();
            let example = self.texts.instead(name.span, constants.first()?);
            (
                format!(
                    "it is not a constant of `{sort_name}`, which has {}",
                    constants.join(", ")
                ),
                format!("declare it, or with one of those {example}"),
            )
        };
        Some(Trap {
            kind: "variable",
            span: name.span,
            message: format!(
                "`{text}` is not declared, so it is a variable and matches any `{sort_name}`"
            ),
            meaning,
            remedy,
            silencer: Some(format!("write `_` or `{text}: {sort_name}`")),
        })
    }
}

/// Whether a name is short, or is a word for its sort or its column rather than for one value.
fn is_like_a_variable<'a>(name: &str, mut descriptions: impl Iterator<Item = &'a str>) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').to_lowercase();
    let describes = |text: &str| {
        let text = text.trim_end_matches('?').to_lowercase();
        text.contains(&stem) || (text.len() > 2 && stem.contains(&text))
    };
    stem.chars().count() <= 2
        || stem.starts_with('_')
        || GENERIC
            .split_whitespace()
            .any(|word| word == stem || (word.starts_with("sta") && stem.ends_with(word)))
        || descriptions.any(describes)
}
