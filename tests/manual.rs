//! The examples in the manual are real.

use crate::support::{Model, read};

/// The fenced blocks of one kind in a page.
fn blocks<'a>(page: &'a str, kind: &str) -> Vec<&'a str> {
    let blocks: Vec<_> = page.split("```").filter_map(|block| block.strip_prefix(kind)).collect();
    assert!(!blocks.is_empty());
    blocks
}

#[test]
fn the_models_are_valid() {
    for page in ["language", "values", "paper", "extensions"] {
        for model in blocks(&read(format!("docs/{page}.md")), "qlang\n") {
            assert_eq!(Model::new(model).run("check", &[]).exits(0).stderr, "");
        }
    }
}

#[test]
fn the_example_of_a_warning_is_real() {
    let page = read("docs/warnings.md");
    let printed = Model::new(blocks(&page, "qlang\n")[0]).run("check", &[]).stderr;
    assert_eq!(printed.trim(), blocks(&page, "text\n")[0].trim());
}

#[test]
fn the_commands_print_what_is_shown() {
    let page = read("docs/commands.md");
    let model = Model::new(blocks(&page, "qlang\n")[0]);
    blocks(&page, "console\n").into_iter().for_each(|block| prints_what_is_shown(&model, block));
}

/// On these pages, commands run on the last model above them.
#[test]
fn the_examples_of_the_language_and_its_rules_are_real() {
    let pages = "language values paper extensions rules determinism departures".split(' ');
    for page in pages.map(|page| format!("docs/{page}")).chain(["README".into()]) {
        let (page, mut model) = (read(format!("{page}.md")), Model::new(""));
        assert!(page.contains("```console"));
        for block in page.split("```") {
            if let Some(source) = block.strip_prefix("qlang\n") {
                model = Model::new(source);
            } else if let Some(block) = block.strip_prefix("console\n") {
                prints_what_is_shown(&model, block);
            }
        }
    }
}

#[test]
fn the_example_of_a_snapshot_test_is_one_of_ours() {
    assert_eq!(
        blocks(&read("docs/snapshots.md"), "rust\n"),
        [read("qlang-compiler/tests/rules.rs")]
    );
}

/// The example in the library's documentation runs as a doctest.
#[test]
fn the_readme_has_the_first_example_of_the_library() {
    let (readme, source) = (read("README.md"), read("qlang-cli/src/lib.rs"));
    let lines = source.lines().filter_map(|line| line.strip_prefix("//!"));
    let lines = lines.map(|line| line.strip_prefix(' ').unwrap_or(line));
    let shown: String =
        lines.filter(|it| !it.starts_with("# ")).flat_map(|it| [it, "\n"]).collect();
    let example = shown.split("```\n").nth(1).unwrap();
    assert_eq!((blocks(&readme, "rust\n")[0], example.lines().count()), (example, 10));
    let model = read("tests/library/seats.qlang");
    assert_eq!([blocks(&readme, "qlang\n")[0], blocks(&shown, "text\n")[0]], [&model; 2]);
}

fn prints_what_is_shown(model: &Model, block: &str) {
    for example in block.split("$ qlang ").skip(1) {
        let (line, shown) = example.split_once('\n').unwrap();
        let words = line.split('\'').enumerate().flat_map(|(index, part)| {
            if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        });
        let words: Vec<_> = words.collect();
        let printed = model.run(words[0], &words[2..]).stdout;
        assert_eq!(printed.replace("model.qlang", words[1]), shown, "{line}");
    }
}
