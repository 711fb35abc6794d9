//! A run in which the user picks each step. The dialogue is on standard error, like progress, and
//! leaves standard output to the result.

use std::io::{self, BufRead, Write};

use fastrand::Rng;
use qlang::internal::count;
use qlang::{Ending, Error, Walk};

use crate::failure;

const HELP: &str = "Type the number of a step, or r (random step), b (back), d (database), \
                    t (trace), m (more steps), q (quit).";
const STEPS_AT_ONCE: usize = 20;

struct Dialogue<'a> {
    walk: &'a mut Walk,
    /// How many steps can be taken from here.
    choices: usize,
    /// How many of them have been listed.
    listed: usize,
}

/// Lets the user take steps until they quit or the input ends.
pub fn interact(walk: &mut Walk, seed: u64) -> Result<(), Error> {
    let mut dialogue = Dialogue { walk, choices: 0, listed: 0 };
    let mut random = Rng::with_seed(seed);
    say(format!("{HELP}\n"));
    say(dialogue.walk.trace()?.to_string());
    dialogue.arrive()?;
    say("> ");
    for line in io::stdin().lock().split(b'\n').map_while(Result::ok) {
        match String::from_utf8_lossy(&line).trim() {
            "q" | "quit" => break,
            "" => {}
            command => dialogue.obey(command, &mut random)?,
        }
        say("> ");
    }
    say("\n");
    Ok(())
}

impl Dialogue<'_> {
    fn obey(&mut self, command: &str, random: &mut Rng) -> Result<(), Error> {
        match command {
            "b" | "back" if self.walk.depth() == 0 => say("This is the initial state.\n"),
            "b" | "back" => {
                self.walk.back();
                return self.arrive();
            }
            "r" | "random" => return self.take(random.choice(0..self.choices)),
            "m" | "more" => return self.list(),
            "t" | "trace" => say(self.walk.trace()?.to_string()),
            "d" | "database" => say(self.walk.state()?.facts.to_string()),
            other => match other.parse::<usize>() {
                Ok(number) => return self.take(number.checked_sub(1)),
                Err(_) => say(format!("{HELP}\n")),
            },
        }
        Ok(())
    }

    fn take(&mut self, index: Option<usize>) -> Result<(), Error> {
        let index = index.filter(|&index| index < self.choices);
        let Some(taken) = index.map_or(Ok(None), |index| self.walk.take(index))? else {
            say(format!("There is no such step among the {}.\n", self.choices));
            return Ok(());
        };
        say(format!("Took\n{}", taken.numbered(self.walk.depth(), 1)));
        self.arrive()
    }

    /// Describes a new state. An error there does not end the run, since the user can go back.
    fn arrive(&mut self) -> Result<(), Error> {
        let mut errors = Vec::new();
        say(format!("\nAfter {}:\n", count(self.walk.depth() as u64, "step")));
        for verdict in self.walk.verdicts() {
            let Ok(verdict) = verdict.map_err(|error| errors.push(error)) else { continue };
            say(format!("{} is {}\n", verdict.subject, verdict.subject.verb()));
            let facts = verdict.witness.iter().flat_map(|witness| &witness.facts);
            facts.for_each(|fact| say(format!("       {fact}\n")));
            verdict
                .witness
                .iter()
                .for_each(|it| say(it.explanation.under("  It is false because:")));
        }
        self.listed = 0;
        self.choices = self.walk.choices().map_err(|error| errors.push(error)).unwrap_or(0);
        if self.choices == 0 && errors.is_empty() {
            match self.walk.ending() {
                Ok(Some(ending @ Ending::Outside(_))) => {
                    say(format!("The run stops: this is {ending}.\n"))
                }
                Ok(Some(ending)) => say(format!("No action can succeed: this is {ending}.\n")),
                other => errors.extend(other.err()),
            }
            self.walk.deadlock().into_iter().flatten().for_each(|it| say(it.to_string()));
        }
        errors.iter().for_each(|it| say(format!("error: {}\n", failure::explain(it).message())));
        self.list()
    }

    fn list(&mut self) -> Result<(), Error> {
        let width = self.choices.to_string().len();
        for index in (self.listed..self.choices).take(STEPS_AT_ONCE) {
            self.listed += 1;
            self.walk.choice(index)?.inspect(|step| say(step.numbered(self.listed, width)));
        }
        if self.listed < self.choices {
            say(format!("  … and {} more (m lists them)\n", self.choices - self.listed));
        }
        Ok(())
    }
}

fn say(text: impl AsRef<str>) {
    _ = io::stderr().write_all(text.as_ref().as_bytes());
}
