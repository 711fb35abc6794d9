//! `match` and `xmatch`.

use super::command::Question;
use super::report::{Reporter, view};
use super::{Event, Portion};
use crate::Engine;
use crate::maude::Result;

pub(super) fn report_matches(
    engine: &mut Engine,
    question: &Question,
    in_part: bool,
    most: Option<u64>,
    reporter: &mut Reporter,
) -> Result<()> {
    let subject = engine.term(&question.subject)?;
    let top = engine.view(&subject)?.op();
    let has_parts = in_part && top.is_some_and(|op| engine.signature().decl(op).is_assoc());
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
