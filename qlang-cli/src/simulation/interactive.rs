//! A run in which the user picks each step. The dialogue is on standard error, like progress, and
//! leaves standard output to the result.

use std::io::{self, BufRead, Write};

use fastrand::Rng;
use rewrite_core::{Step, Term};

use crate::failure::{self, Failure};
use crate::output::count;
use crate::process::{Process, Subject, Verdict};
use crate::table;

const HELP: &str = "Type the number of a step, or r (random step), b (back), d (database), \
                    t (trace), m (more steps), q (quit).";
const STEPS_AT_ONCE: usize = 20;

struct Dialogue<'a, 'm> {
    process: &'a mut Process<'m>,
    subjects: &'a [Subject<'m>],
    path: Vec<Step>,
    options: Vec<Step>,
    /// How many of the options have been listed.
    listed: usize,
}

/// The steps that the user has taken when they quit or the input ends.
pub fn interact<'m>(
    process: &mut Process<'m>,
    subjects: &[Subject<'m>],
    seed: u64,
) -> Result<Vec<Step>, Failure> {
    let mut dialogue =
        Dialogue { process, subjects, path: Vec::new(), options: Vec::new(), listed: 0 };
    let mut random = Rng::with_seed(seed);
    say(format!("{HELP}\n"));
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
    Ok(dialogue.path)
}

impl Dialogue<'_, '_> {
    fn obey(&mut self, command: &str, random: &mut Rng) -> Result<(), Failure> {
        match command {
            "b" | "back" if self.path.pop().is_some() => return self.arrive(),
            "b" | "back" => say("This is the initial state.\n"),
            "r" | "random" => return self.take(random.choice(0..self.options.len())),
            "m" | "more" => return self.list(),
            "t" | "trace" => say(self.process.trace(&self.path)?.to_string()),
            "d" | "database" => {
                _ = table::write(&mut io::stderr(), self.process.state(&self.state())?.facts())
            }
            other => match other.parse::<usize>() {
                Ok(number) => return self.take(number.checked_sub(1)),
                Err(_) => say(format!("{HELP}\n")),
            },
        }
        Ok(())
    }

    fn take(&mut self, option: Option<usize>) -> Result<(), Failure> {
        let Some(step) = option.and_then(|option| self.options.get(option)).cloned() else {
            say(format!("There is no such step among the {}.\n", self.options.len()));
            return Ok(());
        };
        let taken = self.process.describe(&self.state(), &step)?;
        self.path.push(step);
        say(format!("Took\n{}", taken.numbered(self.path.len(), 1)));
        self.arrive()
    }

    /// An error here does not end the run, since the user can go back.
    fn arrive(&mut self) -> Result<(), Failure> {
        let (state, mut errors) = (self.state(), Vec::new());
        say(format!("\nAfter {}:\n", count(self.path.len() as u64, "step")));
        for &subject in self.subjects {
            if subject.is_shown_by(self.process, &state).map_err(|error| errors.push(error))
                == Ok(true)
            {
                let witness = Verdict::shown(subject, self.path.clone(), self.process)?.witness;
                say(format!("{subject} is {}\n", subject.verb()));
                witness
                    .iter()
                    .flat_map(|witness| &witness.culprits)
                    .for_each(|fact| say(format!("       {fact}\n")));
            }
        }
        self.listed = 0;
        self.options =
            self.process.steps(&state).map_err(|error| errors.push(error)).unwrap_or_default();
        errors.iter().for_each(|error| say(format!("error: {}\n", failure::explain(error))));
        if self.options.is_empty() && errors.is_empty() {
            say("No action can succeed: this is a deadlock.\n");
        }
        self.list()
    }

    fn list(&mut self) -> Result<(), Failure> {
        let (state, width) = (self.state(), self.options.len().to_string().len());
        for step in self.options.iter().skip(self.listed).take(STEPS_AT_ONCE) {
            self.listed += 1;
            say(self.process.describe(&state, step)?.numbered(self.listed, width));
        }
        if self.listed < self.options.len() {
            say(format!("  … and {} more (m lists them)\n", self.options.len() - self.listed));
        }
        Ok(())
    }

    fn state(&self) -> Term {
        self.process.end(&self.path).clone()
    }
}

fn say(text: impl AsRef<str>) {
    _ = io::stderr().write_all(text.as_ref().as_bytes());
}
