//! The same programs, run here and by Maude.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use fastrand::Rng;

use super::{Program, output, programs_in};

#[test]
#[ignore = "needs Maude"]
fn the_programs() {
    programs_in("programs").iter().for_each(|path| assert_agree(path));
}

#[test]
#[ignore = "needs Maude"]
fn the_benchmarks() {
    programs_in("bench").iter().for_each(|path| assert_agree(path));
}

#[test]
#[ignore = "needs Maude"]
fn random_matching_problems() {
    let mut matchers = 0;
    for seed in 0..200 {
        let text = matching_problems(&mut Rng::with_seed(seed));
        let program = Program::new(&text);
        let mut theirs = answers(&maude(&program.path()));
        // Maude can find a matcher twice when a pattern collapses to an identity.
        theirs.iter_mut().for_each(Vec::dedup);
        let ours = answers(&output(&program.path()));
        let (module, commands) = text.split_once("endfm\n").unwrap();
        assert_eq!(ours.len(), theirs.len(), "seed {seed}:\n{text}");
        for ((ours, theirs), command) in ours.iter().zip(&theirs).zip(commands.lines()) {
            assert_eq!(ours, theirs, "seed {seed}:\n{module}endfm\n{command}");
        }
        matchers += ours.iter().flatten().filter(|answer| answer.contains("-->")).count();
    }
    assert!(matchers > 3000, "only {matchers} matchers were compared");
}

fn assert_agree(path: &Path) {
    assert_eq!(answers(&output(path)), answers(&maude(path)), "{}", path.display());
}

/// What Maude prints, without its echo of each command and its statistics.
fn maude(path: &Path) -> String {
    let mut maude = Command::new("maude");
    maude.args(["-no-banner", "-no-wrap", "-no-advise"]).arg(path).stdin(Stdio::null());
    let output = maude.output().expect("Maude is installed");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{}", path.display());
    let remarks =
        ["=====", "reduce ", "rewrite", "search ", "match ", "xmatch ", "Decision", "Bye."];
    let text = String::from_utf8(output.stdout).unwrap();
    let lines = text.lines().filter(|line| !remarks.iter().any(|remark| line.starts_with(remark)));
    lines.map(|line| format!("{}\n", line.split("  rewrites:").next().unwrap())).collect()
}

/// The lines of an output, with the solutions or matchers of one command as one sorted group:
/// their order, and so their numbers, are not promised.
fn answers(output: &str) -> Vec<Vec<String>> {
    let mut groups: Vec<Vec<String>> = Vec::new();
    let mut lines = output.lines().filter(|line| !line.is_empty()).peekable();
    while let Some(line) = lines.next() {
        let Some(rest) = line.strip_prefix("Solution ").or(line.strip_prefix("Matcher ")) else {
            groups.push(vec![line.into()]);
            continue;
        };
        if rest.split(' ').next() == Some("1") {
            groups.push(Vec::new());
        }
        lines.next_if(|line| line.starts_with("states:"));
        let marks = [" --> ", "Matched portion", "empty substitution"];
        let is_part = |line: &&str| marks.iter().any(|mark| line.contains(mark));
        let mut parts: Vec<_> = std::iter::from_fn(|| lines.next_if(is_part)).collect();
        parts.sort_unstable();
        groups.last_mut().unwrap().push(parts.join("; "));
    }
    groups.iter_mut().for_each(|group| group.sort());
    groups
}

/// Two binary operators with random axioms, and patterns with terms that often match them.
fn matching_problems(random: &mut Rng) -> String {
    let mut text = String::from(
        "fmod M is sorts Low Item All . subsorts Low < Item < All .
         op a : -> Low . ops b c : -> Item . ops e u : -> All . op h : All -> Item .
         var L : Low . vars I J : Item . vars X Y Z : All .\n",
    );
    for (name, identity) in [("f", "e"), ("g", "u")] {
        let axioms = ["assoc".into(), "comm".into(), format!("id: {identity}")];
        let axioms: Vec<String> = axioms.into_iter().filter(|_| random.u8(..3) > 0).collect();
        writeln!(text, "op {name} : All All -> All [ctor {}] .", axioms.join(" ")).unwrap();
    }
    text += "endfm\n";
    for _ in 0..20 {
        let pattern = term(random, 3, &["a", "b", "L", "I", "J", "X", "Y", "Z"]);
        let mut subject = pattern.clone();
        for variable in ["L", "I", "J", "X", "Y", "Z"] {
            let depth = if variable >= "X" { 1 } else { 0 };
            subject =
                subject.replace(variable, &term(random, depth, &["a", "a", "a", "b", "c", "e"]));
        }
        writeln!(text, "match {pattern} <=? {subject} .").unwrap();
    }
    text
}

fn term(random: &mut Rng, depth: u32, leaves: &[&str]) -> String {
    match random.u8(..8) {
        choice if depth == 0 || choice < 2 => leaves[random.usize(..leaves.len())].into(),
        2 => format!("h({})", term(random, depth - 1, leaves)),
        choice => {
            let [left, right] = [(); 2].map(|()| term(random, depth - 1, leaves));
            format!("{}({left}, {right})", if choice < 6 { "f" } else { "g" })
        }
    }
}
