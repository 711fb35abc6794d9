//! Runs commands in turn, and takes their median time and peak memory.

use crate::Result;
use std::fmt;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

/// Maude recurses on the depth of a term, so it gets as much stack as it may have.
pub const MAUDE: [&str; 3] =
    ["sh", "-c", r#"ulimit -s "$(ulimit -H -s)"; exec maude -no-banner -no-advise -no-wrap "$0""#];

/// A folder for inputs and outputs. Both stay on disk: a child's peak memory includes the peak of
/// the process that started it, so this one must stay small.
pub struct Bench {
    folder: tempfile::TempDir,
    runs: usize,
}

/// A command, and how to boil its output down to something that can be compared.
pub struct Job<'a> {
    words: Vec<String>,
    result: &'a dyn Fn(&Path) -> Result<u64>,
}

#[derive(Clone, Copy)]
pub struct Timing {
    pub seconds: f64,
    pub bytes: u64,
    pub result: u64,
}

impl Bench {
    pub fn new(runs: usize) -> Result<Bench> {
        Ok(Bench { folder: tempfile::tempdir()?, runs })
    }

    pub fn path(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    pub fn write(&self, name: &str, text: &str) -> Result<String> {
        std::fs::write(self.path(name), text)?;
        Ok(self.path(name))
    }

    /// Alternates between the jobs, so that a slow spell of the machine hits them alike.
    pub fn time<const N: usize>(&self, jobs: [Job; N]) -> Result<[Timing; N]> {
        let mut samples = [(); N].map(|()| Vec::new());
        for _ in 0..self.runs {
            for (job, samples) in jobs.iter().zip(&mut samples) {
                samples.push(self.once(job)?);
            }
        }
        for (job, samples) in jobs.iter().zip(&mut samples) {
            for sample in &*samples {
                same(&job.words.join(" "), sample.result, samples[0].result)?;
            }
            samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        }
        Ok(samples.map(|samples| Timing {
            bytes: samples.iter().map(|sample| sample.bytes).max().unwrap_or(0),
            ..samples[samples.len() / 2]
        }))
    }

    /// Times two jobs that must give the same result, and prints their row.
    pub fn race(&self, work: &str, ours: Job, peer: Job) -> Result<[Timing; 2]> {
        let [ours, peer] = self.time([ours, peer])?;
        same(work, ours.result, peer.result)?;
        row(work, ours, peer);
        Ok([ours, peer])
    }

    pub fn once(&self, job: &Job) -> Result<Timing> {
        let output = self.path("output");
        let mut command = Command::new(&job.words[0]);
        command.args(&job.words[1..]).stdin(Stdio::null()).stdout(File::create(&output)?);
        let start = Instant::now();
        let child = command.spawn().map_err(|error| format!("{}: {error}", job.words[0]));
        let usage = child?.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        // Status 1 is a verdict, such as a goal that cannot be reached.
        if !matches!(usage.status.code(), Some(0 | 1)) {
            return Err(format!("`{}` ended with {}", job.words.join(" "), usage.status).into());
        }
        Ok(Timing { seconds, bytes: usage.rusage.maxrss, result: (job.result)(output.as_ref())? })
    }

    /// A Maude file with the rules that `qlang rules` exports for these arguments, then a command.
    pub fn export(&self, name: &str, args: &[&str], command: &str) -> Result<String> {
        let (path, format) = (self.path(name), ["--format", "maude", "--equations"]);
        let mut export = Command::new(env!("CARGO_BIN_EXE_qlang"));
        if !export
            .arg("rules")
            .args(args)
            .args(format)
            .stdout(File::create(&path)?)
            .status()?
            .success()
        {
            return Err(format!("could not export {args:?}").into());
        }
        self.write(&format!("run-{name}"), &format!("load {path}\n{command}\nquit\n"))
    }
}

impl<'a> Job<'a> {
    pub fn new(words: &[&str], result: &'a dyn Fn(&Path) -> Result<u64>) -> Self {
        Job { words: words.iter().map(|&word| word.to_owned()).collect(), result }
    }

    pub fn qlang(args: &[&str], result: &'a dyn Fn(&Path) -> Result<u64>) -> Self {
        Job::new(&[&[env!("CARGO_BIN_EXE_qlang")], args].concat(), result)
    }

    pub fn maude(file: &str, result: &'a dyn Fn(&Path) -> Result<u64>) -> Self {
        Job::new(&[&MAUDE[..], &[file]].concat(), result)
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = if self.seconds < 1.0 { 3 } else { 2 };
        write!(f, "{:.digits$} s, {} MB", self.seconds, self.bytes / 1_000_000)
    }
}

/// The ratio is how many times longer the second took.
pub fn row(work: &str, ours: Timing, other: Timing) {
    println!("| {work} | {ours} | {other} | {:.2} |", other.seconds / ours.seconds);
}

pub fn same(work: &str, a: u64, b: u64) -> Result {
    if a == b { Ok(()) } else { Err(format!("{work}: the results differ, {a} and {b}").into()) }
}

/// Folds the pieces of a file between separators, without holding more than one.
pub fn fold(path: &Path, separator: u8, mut step: impl FnMut(u64, &str) -> u64) -> Result<u64> {
    let mut pieces = BufReader::new(File::open(path)?).split(separator);
    pieces.try_fold(0, |total, piece| Ok(step(total, &String::from_utf8_lossy(&piece?))))
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
