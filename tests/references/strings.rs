//! The functions on strings, against Rust's.

use fastrand::Rng;

use crate::language::outcomes;

/// Of one to four bytes, with cases of other lengths, a combining mark and kinds of white space.
const CHARACTERS: [char; 12] =
    ['a', 'a', 'B', 'é', 'É', 'ß', 'İ', '日', '😀', '\u{301}', ' ', '\u{a0}'];

#[test]
fn strings_are_as_in_rust() {
    let mut random = Rng::with_seed(0);
    let mut text = |longest| -> String {
        (0..random.usize(..=longest)).map(|_| random.choice(CHARACTERS).unwrap()).collect()
    };
    let cases = (0..400).map(|index| {
        let (a, b, from, length) = (text(6), text(2), index % 7, index % 5);
        let part: String = a.chars().skip(from).take(length).collect();
        let tests = [a.contains(&b), a.starts_with(&b), a.ends_with(&b), a < b];
        let texts = [&a.to_uppercase(), &a.to_lowercase(), a.trim(), &part, a.as_str().max(&b)]
            .map(|text| format!("\"{text}\""));
        let (tests, texts) = (tests.map(|it| it.to_string()).join(", "), texts.join(", "));
        format!(
            r#"Case("{a}", "{b}", {from}, {length}, Is({}, {tests}, {texts})),"#,
            a.chars().count()
        )
    });
    let source = format!(
        "fact Is(Nat, Bool, Bool, Bool, Bool, String, String, String, String, String)
         fact Case(String, String, Nat, Nat, Fact)  fact Agrees  db {{ {} }}",
        cases.collect::<String>()
    );
    let compared = "from [Case(a, b, m, n, is)] .
        let found = Is(length(a), contains(a, b), startsWith(a, b), endsWith(a, b), a < b,
                       upper(a), lower(a), trim(a), substring(a, m, n), max(a, b)) .
        if found = is then Agrees else Case(a, b, m, n, found)";
    assert_eq!(outcomes(&source, compared), serde_json::json!([vec!["Agrees"; 400]]));
}
