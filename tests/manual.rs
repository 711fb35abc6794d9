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
    for model in blocks(&read("docs/language.md"), "qlang\n") {
        assert_eq!(Model::new(model).run("check", &[]).exits(0).stderr, "");
    }
}

#[test]
fn the_commands_print_what_is_shown() {
    let page = read("docs/commands.md");
    let model = Model::new(blocks(&page, "qlang\n")[0]);
    for example in
        blocks(&page, "console\n").iter().flat_map(|block| block.split("$ qlang ").skip(1))
    {
        let (line, shown) = example.split_once('\n').unwrap();
        let words = line.split('\'').enumerate().flat_map(|(index, part)| {
            if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        });
        let words: Vec<_> = words.collect();
        assert_eq!(model.run(words[0], &words[2..]).stdout, shown, "{line}");
    }
}
