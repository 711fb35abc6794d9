//! Makes a random run shorter, while it still shows the same thing.
//!
//! A stretch of steps is left out, and each later step is replaced by the most similar one that its
//! action can now take. Whatever comes of that is a run by the rules, so a poor guess costs only time.

use std::collections::HashSet;

use crate::process::{Move, Path, Process, Renaming, Subject};
use crate::trace::Step;

/// Shrinking gives up once the states that it has looked at have this many symbols together. It
/// counts these and not seconds, so that the result does not depend on the machine.
const EFFORT: u64 = 50_000_000;
/// What looking at any state costs, in symbols, on top of its size.
const EFFORT_PER_STATE: u64 = 100;
/// From a run this short, every stretch of steps is tried.
const SHORT_RUN: usize = 16;

struct Shrinker<'a> {
    process: &'a mut Process,
    subject: &'a Subject,
    effort_left: u64,
}

/// An attempt met an error or used up the effort.
struct GiveUp;

pub fn shrink(process: &mut Process, subject: &Subject, mut path: Path) -> Path {
    let mut shrinker = Shrinker { process, subject, effort_left: EFFORT };
    while let Ok(true) = shrinker.pass(&mut path) {}
    path
}

impl Shrinker<'_> {
    /// Tries to leave out long stretches and then shorter ones, and says whether any could go.
    fn pass(&mut self, path: &mut Path) -> Result<bool, GiveUp> {
        let (length, mut steps) = (path.len(), self.steps(path)?);
        let mut size = length.saturating_sub(1);
        while size > 0 {
            let mut start = 0;
            while start + size < path.len() {
                if let Some(shorter) = self.without(path.prefix(start), &steps[start..], size)? {
                    *path = shorter;
                    steps = self.steps(path)?;
                } else {
                    start += if path.len() > SHORT_RUN { size } else { 1 };
                }
            }
            size = if path.len() > SHORT_RUN { size / 2 } else { (size - 1).min(path.len()) };
        }
        Ok(path.len() < length)
    }

    fn steps(&self, path: &Path) -> Result<Vec<Step>, GiveUp> {
        path.along()
            .map(|(before, step)| self.process.effect(before, step).or(Err(GiveUp)))
            .collect()
    }

    /// Goes on from `path` with the `later` steps, until the subject is shown. It skips the first
    /// `left_out` of them, and every step that mentions a value which a skipped one would have drawn.
    fn without(
        &mut self,
        mut path: Path,
        later: &[Step],
        left_out: usize,
    ) -> Result<Option<Path>, GiveUp> {
        let mut renaming = Renaming::default();
        let mut undrawn = HashSet::new();
        for (index, recorded) in later.iter().enumerate() {
            let is_wanted =
                index >= left_out && !recorded.numbered_values().any(|it| undrawn.contains(&it));
            let step = if is_wanted { self.nearest(&path, recorded, &mut renaming)? } else { None };
            let Some(step) = step else {
                undrawn.extend(recorded.fresh.iter().cloned());
                continue;
            };
            let is_shown = self.process.shows(self.subject, &step.term).or(Err(GiveUp))?;
            path.moves.push(step);
            if is_shown {
                return Ok(Some(path));
            } else if self.process.outside(path.end()).or(Err(GiveUp))?.is_some() {
                break;
            }
        }
        Ok(None)
    }

    /// The step after `path` that is most like a recorded one, unless its action fails there.
    fn nearest(
        &mut self,
        path: &Path,
        recorded: &Step,
        renaming: &mut Renaming,
    ) -> Result<Option<Move>, GiveUp> {
        let state = path.end().clone();
        let moves = self.process.moves_by(&recorded.action, &state).or(Err(GiveUp))?;
        let size = self.process.engine.view(&state).map_or(0, |state| u64::from(state.size()));
        let effort = (size + EFFORT_PER_STATE) * (1 + moves.len() as u64);
        self.effort_left = self.effort_left.checked_sub(effort).ok_or(GiveUp)?;
        let nearest = renaming.nearest(recorded, moves, self.process, &state).or(Err(GiveUp))?;
        Ok(nearest.map(|nearest| nearest.taken))
    }
}
