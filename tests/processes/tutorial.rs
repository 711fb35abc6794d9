//! The tutorial, followed from top to bottom.

use super::rewrite;
use crate::support::{Model, read};

#[test]
fn every_command_prints_what_the_tutorial_shows() {
    let (model, mut source, mut commands) = (Model::new(""), String::new(), 0);
    for block in read("docs/tutorial.md").split("```").skip(1).step_by(2) {
        let (kind, text) = block.split_once('\n').unwrap();
        let side = |sign| {
            text.lines().filter_map(|line| line.strip_prefix(sign)).collect::<Vec<_>>().join("\n")
        };
        match kind {
            "qlang" => source += text,
            "diff" => source = source.replace(&side('-'), &side('+')),
            _ => {
                rewrite(&model, &source);
                let (line, shown) = text.split_once('\n').unwrap();
                let words: Vec<_> = line.strip_prefix("$ qlang ").unwrap().split(' ').collect();
                assert_eq!(model.run(words[0], &words[2..]).stdout, shown, "{line}");
                commands += 1;
            }
        }
    }
    assert!(commands >= 5);
}
