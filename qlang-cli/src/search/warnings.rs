//! What a search shows to be probably a mistake, though no verdict fails for it.

use qlang_compiler::{Item, ItemKind, Premise};
use rewrite_core::State;

use crate::diagnostic::{Diagnostic, Location};
use crate::explanation::{Explainer, Explanation};
use crate::model::Model;
use crate::process::{Firing, Process, Subject};

/// An action that never fired is tried in the first result of each other action, and in this many
/// more states, with this much work in each.
const STATES_TO_TRY: usize = 16;
const REWRITES_PER_TRY: u64 = 100_000;

pub fn not_renamed(sort: &str, equation: Location) -> Diagnostic {
    let message = format!("values of `{sort}` are not renamed, so there may be more states");
    Diagnostic::warning(message, Some(equation)).with_hint(
        "this equation takes its first match, and which one that is depends on their names; \
         to choose among them freely, use a pattern in an item",
    )
}

/// The premises of the watched invariants, each with its invariant.
pub fn premises(model: &Model, watched: &[&Item]) -> Vec<(Subject, Premise)> {
    let invariants = watched.iter().filter(|item| item.kind() == ItemKind::Invariant);
    let premises = invariants.flat_map(|&item| {
        model.checked().premises(item).into_iter().map(move |it| (Subject::watching(item), it))
    });
    premises.collect()
}

/// One for each action that did not fire in a complete search, unless a comment allows that.
pub fn idle_actions(
    firings: &[Firing],
    found: &rewrite_core::SearchReport,
    process: &Process,
) -> Vec<Diagnostic> {
    let model = &process.model;
    let idle = process.actions().zip(firings).filter(|(_, firing)| firing.count == 0);
    let idle: Vec<_> =
        idle.map(|(it, _)| it).filter(|it| !model.checked().allows("idle", it)).collect();
    if idle.is_empty() {
        return Vec::new();
    }
    let within = if found.outside > 0 { " within the constraints" } else { "" };
    let warn = |(action, why): (&&Item, Explanation)| {
        let location = Location::of(action.span(), model.own_sources());
        let mut hint =
            format!("it fails in every state that can be reached from this database{within}");
        if !why.reasons.is_empty() {
            hint += "; in one of them:";
            hint.extend(why.reasons.iter().map(|reason| format!("\n  {reason}")));
        }
        hint += "\nif that is as it should be, add the comment `// allow: idle`";
        Diagnostic::warning(format!("`{}` can never fire{within}", action.name()), Some(location))
            .with_hint(hint)
    };
    // An action may well succeed in a state outside a constraint, so there the sample explains nothing.
    let even = found.sample.iter().step_by(found.sample.len().div_ceil(STATES_TO_TRY).max(1));
    let sample: Vec<_> =
        found.first_results.iter().chain(even).filter(|_| found.outside == 0).collect();
    idle.iter().zip(nearest_misses(&idle, &sample, process)).map(warn).collect()
}

/// For each action, why it fails in that one of some states where it gets furthest into its text.
fn nearest_misses(actions: &[&Item], states: &[&State], process: &Process) -> Vec<Explanation> {
    let mut explainer = Explainer::new(&process.model, actions, &process.engine);
    let mut limits = process.engine.limits();
    limits.rewrites = limits.rewrites.min(REWRITES_PER_TRY);
    explainer.set_limits(limits);
    let progress = |why: &Explanation| {
        why.reasons.last().map(|it| (why.reasons.len(), it.location().bytes().start))
    };
    let mut nearest = vec![Explanation::default(); actions.len()];
    for state in states {
        explainer.look_at(state);
        for (action, nearest) in actions.iter().zip(&mut nearest) {
            let why = explainer.why_failed(action);
            if progress(&why) > progress(nearest) {
                *nearest = why;
            }
        }
    }
    nearest
}
