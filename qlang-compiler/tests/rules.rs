//! One snapshot for each item of each model in `tests/models`.

use qlang_compiler::{Model, Program, Sources};

#[test]
fn rules() {
    insta::glob!("models/*.qlang", |path| {
        let text = std::fs::read_to_string(path).unwrap();
        let mut sources = Sources::default();
        let model = Model::check(sources.add(&path.display().to_string(), text))
            .unwrap_or_else(|errors| panic!("{}", errors[0].render(&sources, false)));
        for item in model.items().iter().filter(|item| !item.has_parameters()) {
            let program = Program::item(&model, item).unwrap();
            insta::assert_snapshot!(item.name(), program.listing(&sources).to_string());
        }
    });
}
