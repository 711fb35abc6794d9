//! Makes a random run shorter, while it still shows the same thing.
//!
//! Some steps are left out, and the later ones are taken again as nearly as they can be. Whatever
//! comes of that is a run by the rules, so a poor guess costs only time.

use std::collections::HashSet;

use rewrite_core::Step;

use crate::process::names::{self, Renaming};
use crate::process::{Process, Subject};
use crate::trace::BusinessStep;

/// The total size of the states that shrinking may look at. A count, so that the result does not
/// depend on the machine.
const EFFORT: u64 = 50_000_000;
/// From a run this short, every stretch of steps is tried.
const SHORT_RUN: usize = 16;

struct Shrinker<'a, 'm> {
    process: &'a mut Process<'m>,
    subject: Subject<'a>,
    effort_left: u64,
}

/// An attempt met an error or used up the effort.
struct GiveUp;

pub fn shrink(process: &mut Process, subject: Subject, mut path: Vec<Step>) -> Vec<Step> {
    let mut shrinker = Shrinker { process, subject, effort_left: EFFORT };
    while let Ok(true) = shrinker.pass(&mut path) {}
    path
}

impl Shrinker<'_, '_> {
    /// Tries to leave out long stretches and then shorter ones, and says whether any could go.
    fn pass(&mut self, path: &mut Vec<Step>) -> Result<bool, GiveUp> {
        let (length, mut script) = (path.len(), self.script(path)?);
        let mut size = length.saturating_sub(1);
        while size > 0 {
            let mut start = 0;
            while start + size < path.len() {
                if let Some(shorter) = self.without(&path[..start], &script[start..], size)? {
                    *path = shorter;
                    script = self.script(path)?;
                } else {
                    start += if path.len() > SHORT_RUN { size } else { 1 };
                }
            }
            size = if path.len() > SHORT_RUN { size / 2 } else { (size - 1).min(path.len()) };
        }
        Ok(path.len() < length)
    }

    fn script(&self, path: &[Step]) -> Result<Vec<BusinessStep>, GiveUp> {
        self.process.trace(path).map(|trace| trace.0).or(Err(GiveUp))
    }

    /// Goes on from `kept` with the script, less its first steps and all that needs their values.
    fn without(
        &mut self,
        kept: &[Step],
        script: &[BusinessStep],
        left_out: usize,
    ) -> Result<Option<Vec<Step>>, GiveUp> {
        let (mut path, mut renaming) = (kept.to_vec(), Renaming::default());
        let mut undrawn = HashSet::new();
        for (index, recorded) in script.iter().enumerate() {
            let mut words =
                recorded.removed.iter().chain(&recorded.added).flat_map(|fact| names::words(fact));
            let is_wanted = index >= left_out && !words.any(|word| undrawn.contains(word));
            let step = if is_wanted { self.step(&path, recorded, &mut renaming)? } else { None };
            let Some(step) = step else {
                undrawn.extend(recorded.fresh.iter().map(String::as_str));
                continue;
            };
            let is_shown = self.subject.is_shown_by(self.process, &step.term).or(Err(GiveUp))?;
            path.push(step);
            if is_shown {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    fn step(
        &mut self,
        path: &[Step],
        recorded: &BusinessStep,
        renaming: &mut Renaming,
    ) -> Result<Option<Step>, GiveUp> {
        let state = self.process.end(path).clone();
        let options = self.process.steps_by(&recorded.action, &state).or(Err(GiveUp))?;
        let size =
            self.process.engine.view(&state).map_or(0, |state| u64::from(state.size())) + 100;
        self.effort_left =
            self.effort_left.checked_sub(size * (1 + options.len() as u64)).ok_or(GiveUp)?;
        let nearest = renaming.nearest(recorded, options, self.process, &state).or(Err(GiveUp))?;
        Ok(nearest.map(|nearest| nearest.step))
    }
}
