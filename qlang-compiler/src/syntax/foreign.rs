//! Hints for text that is written as another language would have it.

/// How far back from a syntax error its cause is looked for, in bytes.
const REACH: usize = 200;

const DECLARATIONS: &str = "fact fun ctor const condition query action helper goal invariant view";
const SELECT: &str = "a query reads `from [Order(id, amount)] where amount > 5 . Large(id)`";
const FOR: &str = "a loop reads `from [Order(id)] . Seen(id)`, or `from [n in 1..3] . Slot(n)`";

/// A hint for the unexpected token `found`, which follows the text `before`.
pub fn hint(before: &str, found: &str) -> Option<&'static str> {
    let start = (before.len().saturating_sub(REACH)..).find(|&at| before.is_char_boundary(at))?;
    let near = &before[start..];
    let mut words = near.trim_end().rsplit(|c: char| !c.is_alphanumeric());
    let last_word = words.next()?;
    // In `action update …`, the word is just a name.
    let is_declared = words.next().is_some_and(|word| DECLARATIONS.split(' ').any(|it| it == word));
    if found == "else" && near.rfind("=>") > near.rfind("then") {
        return Some("`=>` has no `else`: write `if test then this else that`");
    }
    if found == ">" && near.ends_with('-') {
        return Some("a guard reads `test => body`, and an implication `a implies b`");
    }
    if found == "=" && near.ends_with(':') {
        return Some("a value is named with `let x = 1 . body`, and a fact replaced with `take`");
    }
    if found == ">" && near.ends_with('<') {
        return Some("inequality is written `!=`");
    }
    let line = near.rsplit('\n').next()?;
    if line.to_lowercase().contains("select *") {
        return Some(SELECT);
    }
    for_word(last_word).filter(|_| !is_declared).or_else(|| for_word(found))
}

fn for_word(word: &str) -> Option<&'static str> {
    let is_keyword = word.chars().all(char::is_uppercase) || word.chars().all(char::is_lowercase);
    Some(match word.to_lowercase().as_str() {
        _ if !is_keyword => return None,
        "select" => SELECT,
        "for" | "foreach" | "while" => FOR,
        "insert" => "an action adds a fact by naming it, as in `Order(1, 40)`",
        "delete" => "an action deletes facts with `from take[Order(_, 0)] . ok`",
        "update" => "an action changes a fact with `choose take[Stock(n)] . Stock(n + 1)`",
        "group" => "a total per group reads `from [Shop(s)] . Total(s, sum(x for [Sale(s, x)]))`",
        "join" => "a join repeats a variable, as in `from [Order(o, c), Customer(c, name)] . …`",
        "is" => "a missing value is tested with `x = null` or `x != null`",
        "like" => "text is tested with `contains(name, \"word\")`, `startsWith` or `endsWith`",
        "var" | "val" => "state is facts, as in `fact Count(Nat)`; a value is `const N: Nat = 3`",
        "def" | "fn" | "function" => "a function reads `fun twice(Nat): Nat` `eq twice(n) = 2 * n`",
        "assert" => "what must always hold is declared as `invariant name = …`",
        "init" => "the first state is `db { … }`, which `setup = …` can add to",
        "elif" | "elsif" => "write `else if`",
        "in" => "a range stands inside a pattern, as in `exists [n in 1..3] . …`",
        _ if matches!(word, "AND" | "OR" | "NOT" | "WHERE" | "FROM") => {
            "keywords are in lower case"
        }
        _ => return None,
    })
}
