//! What `qlang rules` writes for other tools works there.

#[path = "../../qlang-compiler/tests/semantics/random/mod.rs"]
#[expect(dead_code, unused_imports, reason = "the compiler's own tests use the rest")]
mod random;
mod results;

use std::process::Command;

use serde_json::Value;

use self::random::{Generator, Language};
use self::results::{expected, found};
use crate::conformance::cases;
use crate::support::{Model, Run, read, repository};

const MODES: [&[&str]; 2] = [&[], &["--equations"]];

#[test]
#[ignore = "needs maude"]
fn maude_finds_the_results_of_the_conformance_cases() {
    finds_the_results(&[cases("paper.jsonl"), cases("generated.jsonl")].concat(), maude);
}

#[test]
#[ignore = "needs maude"]
fn maude_finds_our_results_whatever_the_names_and_values() {
    finds_the_results(
        &awkward_cases(&[
            "names",
            "values",
            "decimals",
            "large",
            "mixed-sorts",
            "texts",
            "missing",
        ]),
        maude,
    );
}

#[test]
fn qlang_rewrite_finds_the_results_of_the_conformance_cases() {
    finds_the_results(&[cases("paper.jsonl"), cases("generated.jsonl")].concat(), rewrite);
}

/// `mixed-sorts` needs an import with a renaming, which `qlang rewrite` does not read.
#[test]
fn qlang_rewrite_finds_our_results_whatever_the_names_and_values() {
    finds_the_results(
        &awkward_cases(&["names", "values", "decimals", "large", "texts", "missing"]),
        rewrite,
    );
}

#[test]
#[ignore = "needs maude"]
fn maude_finds_our_results_for_random_items_with_the_additions() {
    finds_the_results(&random_cases(100), maude);
}

#[test]
fn qlang_rewrite_finds_our_results_for_random_items_with_the_additions() {
    finds_the_results(&random_cases(20), rewrite);
}

#[test]
#[ignore = "needs maude"]
fn maude_reaches_the_states_of_the_booking_process() {
    let model = Model::new(read("examples/booking.qlang").replace("Token(7)", "Token(4)"));
    let module =
        model.run("rules", &["--format", "maude", "--equations", "--no-fail"]).exits(0).stdout;
    let output = maude(&format!("{module}search init =>* new(F, Fn) .\n"));
    assert_eq!(output.matches("\nSolution ").count(), 1633);
    maude(&model.run("rules", &["--format", "maude"]).exits(0).stdout);
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles() {
    let long = format!("fact f(String) action a = f(\"{}\")", "é~ ".repeat(3000));
    let files = [
        "examples/booking",
        "tests/export/names",
        "tests/rules/condition",
        "tests/rules/query",
        "tests/formats/extensions",
    ];
    let sources =
        files.map(|file| read(format!("{file}.qlang"))).into_iter().chain([long, String::new()]);
    let with_item = sources.map(|source| {
        let item = source.contains(" it =").then(|| "it".into());
        (source, item)
    });
    let awkward = awkward_cases(&["values", "decimals"]).into_iter().chain(random_cases(6));
    let with_item = with_item.chain([
        (read("tests/export/texts.qlang"), Some("texts".into())),
        (read("tests/export/missing.qlang"), None),
    ]);
    for (source, item) in with_item
        .chain(awkward.map(|(source, case)| (source, case["item"].as_str().map(String::from))))
    {
        let arguments: Vec<_> = item.as_deref().into_iter().chain(["--format", "latex"]).collect();
        let folder = tempfile::TempDir::new().unwrap();
        let document = Model::new(&source).run("rules", &arguments).exits(0).stdout;
        std::fs::write(folder.path().join("rules.tex"), document).unwrap();
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.current_dir(&folder).args([
            "-interaction=nonstopmode",
            "-halt-on-error",
            "rules.tex",
        ]);
        Run::from(pdflatex.output().expect("pdflatex is installed")).exits(0);
        let log = std::fs::read(folder.path().join("rules.log")).unwrap();
        assert!(!String::from_utf8_lossy(&log).contains("Missing character"), "{source}");
        assert!(folder.path().join("rules.pdf").exists());
    }
}

/// Each item of these files, with what `eval --all` gives.
fn awkward_cases(files: &[&str]) -> Vec<(String, Value)> {
    let mut cases = Vec::new();
    for source in files.iter().map(|file| read(format!("tests/export/{file}.qlang"))) {
        let model = Model::new(&source);
        let checked = model.json("check", &[], 0);
        for item in checked["items"].as_object().unwrap().keys().filter(|name| *name != "setup") {
            let mut case = model.json("eval", &[item, "--all"], 0);
            case["item"] = item.as_str().into();
            cases.push((source.clone(), case));
        }
    }
    cases
}

/// Random items, with what `eval --all` gives. Those that take long in all their orders are left out.
fn random_cases(seeds: u64) -> Vec<(String, Value)> {
    let case = |seed| {
        let mut random = Generator::new(seed, Language::WithAdditions);
        // Maude has no errors: it leaves the term as it is.
        random.may_raise = false;
        let (item, database) = (random.item(), random.database());
        let source = random.model(&database, item.declared());
        let options = ["it", "--all", "--plain", "--max-rewrites", "5000", "--json"];
        let run = Model::new(&source).run("eval", &options);
        let mut case = (run.status != 3).then(|| run.exits(0).json())?;
        case["item"] = "it".into();
        Some((source, case))
    };
    let cases: Vec<_> = (0..seeds).filter_map(case).collect();
    assert!(cases.len() as u64 > seeds / 2, "{}", cases.len());
    cases
}

/// Runs all the modules in one go, since starting Maude takes longer than a case.
fn finds_the_results(cases: &[(String, Value)], run: fn(&str) -> String) {
    let mut program = String::new();
    for (index, (source, case)) in cases.iter().enumerate() {
        let model = Model::new(source);
        for (mode, options) in MODES.iter().enumerate() {
            let arguments =
                [&[case["item"].as_str().unwrap(), "--format", "maude"], *options].concat();
            let module = model.run("rules", &arguments).exits(0).stdout;
            program += &module.replacen("QLANG", &format!("CASE-{index}-{mode}"), 1);
            program += "search init =>! X:State .\n";
        }
    }
    let output = run(&program);
    let mut searches = output.split_terminator("No more solutions.");
    for (source, case) in cases {
        for options in MODES {
            let found = found(searches.next().unwrap(), source);
            assert_eq!(found, expected(case, source), "{} {options:?} in\n{source}", case["item"]);
        }
    }
}

fn maude(program: &str) -> String {
    let mut maude = Command::new("maude");
    maude.args(["-no-banner", "-no-wrap", "-batch"]);
    without_warning(maude, &format!("{program}quit\n"))
}

fn rewrite(program: &str) -> String {
    let mut qlang = Command::new(env!("CARGO_BIN_EXE_qlang"));
    qlang.arg("rewrite");
    without_warning(qlang, program)
}

fn without_warning(mut command: Command, program: &str) -> String {
    let file = tempfile::NamedTempFile::with_suffix(".maude").unwrap();
    std::fs::write(&file, program).unwrap();
    let output = command.current_dir(repository()).arg(file.path()).output();
    let run = Run::from(output.expect("the program is installed")).exits(0);
    assert_eq!(run.stderr, "");
    run.stdout
}
