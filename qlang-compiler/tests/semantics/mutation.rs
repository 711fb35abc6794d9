//! An item with a slip in it is refused with a message, or else it runs to a result.

use fastrand::Rng;
use qlang_compiler::{Model, Program, Sources, explain_error};
use rewrite_core::Engine;

use crate::random::{Generator, Language};

const WORDS: &str = "let where in for else if then count sum min max abs coalesce text null exists \
    forall from choose once keep take fresh yields helper Side Bool Nat Two v0 v1 v2 _ 0 -1 0.5 \"\" \
    left true ok a .. . , : ? = ; ( ) [ ] #";

#[test]
fn no_mutant_causes_a_panic_or_gets_stuck() {
    let factor = std::env::var("QLANG_CASES").map_or(1, |factor| factor.parse().unwrap());
    let (mut refused, mut run) = (0, 0);
    for seed in 0..100 * factor {
        let (mut random, mut rng) =
            (Generator::new(seed, Language::WithAdditions), Rng::with_seed(seed));
        let (item, database) = (random.item(), random.database());
        for _ in 0..10 {
            let mutant =
                format!("{} it = {}", item.keyword(), mutated(&item.to_string(), &mut rng));
            let source = random.model(&database, mutant);
            let is_run = std::panic::catch_unwind(|| runs(&source)).expect(&source);
            *(if is_run { &mut run } else { &mut refused }) += 1;
        }
    }
    assert!(refused > 300 && run > 50, "{refused} refused, {run} run");
}

fn mutated(text: &str, rng: &mut Rng) -> String {
    let is_one_token = |a: &u8, b: &u8| {
        [a, b].iter().all(|byte| byte.is_ascii_alphanumeric() || **byte == b'#')
            || matches!(&[*a, *b], b".." | b"=>")
    };
    let tokens = text.as_bytes().chunk_by(is_one_token).map(|it| str::from_utf8(it).unwrap());
    let mut tokens: Vec<_> = tokens.filter(|token| *token != " ").collect();
    let is_word = |at: &usize| tokens[*at].starts_with(char::is_alphanumeric);
    let words: Vec<_> = (0..tokens.len()).filter(is_word).collect();
    let [word, other] = [(); 2].map(|()| words[rng.usize(..words.len())]);
    let (at, new) =
        (rng.usize(..tokens.len()), rng.choice(Vec::from_iter(WORDS.split(' '))).unwrap());
    match rng.u8(..6) {
        0 => _ = tokens.remove(at),
        1 => tokens.insert(at, new),
        2 => tokens.swap(word, other),
        3 => tokens[word] = tokens[other],
        _ => tokens[word] = new,
    }
    tokens.join(" ")
}

fn runs(source: &str) -> bool {
    let mut sources = Sources::default();
    let model = match Model::check(sources.add("model", source.into())) {
        Ok(model) => model,
        Err(errors) => {
            assert!(errors[0].render(&sources, false).contains("--> model:"));
            return false;
        }
    };
    let item = model.item("it").unwrap();
    let program = Program::item(&model, item).unwrap();
    let mut engine = Engine::new(program.system()).unwrap();
    let state = program.initial_state(&mut engine).unwrap();
    let start = program.start(&mut engine, item, &state).unwrap();
    match engine.run(&start) {
        Ok(end) => assert!(program.outcome(engine.view(&end).unwrap()).is_some()),
        Err(error) => assert!(explain_error(&error).is_some(), "{error}"),
    }
    true
}
