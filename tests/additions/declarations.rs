//! Constants, sets, and the words that stay free.

use serde_json::json;

use super::{fails, hold};
use crate::language::outcomes;

#[test]
fn a_constant_stands_wherever_its_value_could() {
    let source = r#"
        const Twice: Nat = double(N)  const N: Nat = 2  const Next: Int = N + 1
        const Start: Date = date("2024-01-01") + N
        fun double(Nat): Nat  eq double(n) = 2 * n
        fun isNext(Int): Bool  eq isNext(Next) = true  eq isNext(_) = false [otherwise]
        fact f(Nat)  fact d(Date)  fact t
        db { N * t, (N - 1) * f(Twice), d(Start) }"#;
    hold(
        source,
        &[
            "count([t]) = 2 and exists [f(Twice)] and not exists [f(N)] and isNext(3)",
            r#"exists [d(date("2024-01-03"))] and exists [d(Start)]"#,
        ],
    );
    fails("const A: Nat = B const B: Nat = A + 1", "true", "`A` is recursive: A → B → A");
    fails("const A: Nat = 1 / 0", "true", "division by zero");
    fails("const A: Nat = 1 eq A = 2", "true", "`A` is a `const`");
}

#[test]
fn a_set_has_at_most_one_copy_of_a_fact() {
    let source = "fact s(Nat) [set] fact e(Nat, Nat) [comm, set] fact f db { 2 * s(1), 2 * f, e(1, 2), e(2, 1) }";
    assert_eq!(
        outcomes(source, "s(1); s(2); s(2); e(2, 1); ok"),
        json!([["e(1, 2)", "f", "f", "s(1)", "s(2)"]])
    );
    assert_eq!(
        outcomes(source, "choose take[s(x), e(_, _)] . s(x); s(x)"),
        json!([["f", "f", "s(1)"]])
    );
    assert_eq!(outcomes(source, "from [f] . s(3); f"), json!([["f", "f", "s(3)"]]));
}

#[test]
fn no_new_word_is_reserved() {
    let words = "count sum min max abs in for where let final constraint helper setup import set \
                 null date length text coalesce Date";
    for word in words.split(' ') {
        let as_fact = format!(
            "nominal {word}, Other,  fact {word}({word}: Nat)  fact r(Nat)  db {{ {word}(1), next {word}#4 }}
             query {word} = from [{word}(x)]? . {word}(x + 1)  query other = {word}(2)"
        );
        assert_eq!(outcomes(&as_fact, "from once[any] . any"), json!([[format!("{word}(1)")]]));
        let as_variable = format!(
            "fact r(Nat)  db {{ r(1) }}  fun f(Nat): Nat  eq f({word}) = {word} if {word} = {word} [otherwise]
             query q = from once[r({word})] . {{{word} = 1}} => r({word} + f({word}))"
        );
        assert_eq!(outcomes(&as_variable, "q"), json!([["r(2)"]]), "{word}");
        let as_variable = format!(
            "let {word} = 2 . from [n in 1..{word}] where {word} > n . r(sum({word} for [r(_)]))"
        );
        assert_eq!(outcomes("fact r(Nat) db { r(1) }", &as_variable), json!([["r(2)"]]), "{word}");
    }
    hold(
        "fun min(Nat, Nat): Nat  eq min(_, _) = 7  sort Date  const day: Date  fact d(Date)",
        &["min(1, 2) = 7"],
    );
}
