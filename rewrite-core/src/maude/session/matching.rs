//! `match` and `xmatch`.

use super::command::Question;
use super::report::{Reporter, view};
use super::{Event, Portion};
use crate::maude::{Error, Result};
use crate::{Engine, ExprKind};

pub(super) fn report_matches(
    engine: &mut Engine,
    question: &Question,
    in_part: bool,
    most: Option<u64>,
    reporter: &mut Reporter,
) -> Result<()> {
    // Maude matches the term as it is written, and the engine takes bindings to be reduced.
    let subject = engine.unreduced_term(&question.subject)?;
    if !question.conditions.is_empty() && engine.term(&question.subject)? != subject {
        let error = Error::new("not supported: `such that` on a term that equations would reduce");
        return Err(error.with_hint("match against the reduced term"));
    }
    let top = engine.view(&subject)?.op();
    let has_parts = in_part && top.is_some_and(|op| engine.signature().decl(op).is_assoc());
    let operator = |op| reporter.module.vocabulary.operator(op);
    let feature = match question.pattern.kind() {
        ExprKind::Var(..) if has_parts => Some("a lone variable"),
        ExprKind::App(op, _) if in_part && operator(op).is_some_and(|own| own.is_iterated) => {
            Some("`s_` or another `iter` operator")
        }
        _ => None,
    };
    if let Some(feature) = feature {
        return Err(Error::new(format!("not supported: `xmatch` of {feature}")));
    }
    let start = if has_parts { Engine::matches_part } else { Engine::matches };
    let mut matches = start(engine, &question.pattern, &question.conditions, &subject)?;
    let mut number = 0;
    while most != Some(number as u64) {
        let Some(found) = matches.next().transpose()? else {
            return if number == 0 { reporter.report(Event::NoMatch) } else { Ok(()) };
        };
        number += 1;
        let part = reporter.module.display(view(matches.engine(), found.instance())?);
        let portion =
            if *found.instance() == subject { Portion::Whole } else { Portion::Part(&part) };
        reporter.with_bindings(matches.engine(), question, &found, |reporter, bindings| {
            reporter.report(Event::Matcher {
                number,
                portion: has_parts.then_some(portion),
                bindings,
            })
        })?;
    }
    Ok(())
}
