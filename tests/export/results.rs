//! Puts the results that Maude prints, and those in our JSON, into one form.

use std::iter::Peekable;
use std::str::Chars;

use serde_json::Value;

/// The solutions of one search for `X:State`.
pub fn found(output: &str, source: &str) -> Vec<String> {
    let terms = output.lines().filter_map(|line| line.strip_prefix("X:State --> "));
    sorted(terms.map(|term| canonical(term, source)).collect())
}

pub fn expected(case: &Value, source: &str) -> Vec<String> {
    let term = |outcome: &Value| {
        let Some(facts) = outcome["facts"].as_array() else {
            return format!("sat({})", outcome["value"]);
        };
        let facts: Vec<_> = facts.iter().map(|fact| fact.as_str().unwrap()).collect();
        let Some(status) = outcome["status"].as_str() else {
            return format!("ans({})", or(facts.join(" o "), "none"));
        };
        let counters = outcome["next"].as_object().unwrap().iter();
        let counters: Vec<_> =
            counters.map(|(sort, next)| format!("next({sort}#{next})")).collect();
        format!(
            "{status}({}, {})",
            [&facts[..], &["#"]].concat().join(" o "),
            or(counters.join(" & "), "noCounters")
        )
    };
    let outcomes = case["outcomes"].as_array().unwrap().iter();
    sorted(outcomes.map(|outcome| canonical(&term(outcome), source)).collect())
}

fn or(text: String, otherwise: &str) -> String {
    if text.is_empty() { otherwise.into() } else { text }
}

fn sorted(mut items: Vec<String>) -> Vec<String> {
    items.sort();
    items
}

fn canonical(term: &str, source: &str) -> String {
    let before_attributes = source.match_indices("comm").map(|(at, _)| &source[..at]);
    let names = before_attributes.filter_map(|text| text.rsplit_once('(')?.0.rsplit(' ').next());
    let commutative = names.collect();
    Reader { text: term.chars().peekable(), commutative }.multiset()
}

struct Reader<'a> {
    text: Peekable<Chars<'a>>,
    commutative: Vec<&'a str>,
}

impl Reader<'_> {
    /// Terms with a one-letter operator between them.
    fn multiset(&mut self) -> String {
        let mut terms = vec![self.term()];
        while self.text.next_if_eq(&' ').is_some() {
            self.text.nth(1);
            terms.push(self.term());
        }
        sorted(terms).join(" ∘ ")
    }

    fn term(&mut self) -> String {
        if self.text.next_if_eq(&'"').is_some() {
            return self.string();
        }
        let word: String =
            std::iter::from_fn(|| self.text.next_if(|c| !"(), ".contains(*c))).collect();
        let name = match word.parse::<i128>() {
            Ok(_) => word,
            Err(_) => word.split('~').next().unwrap().trim_start_matches('@').replace('-', "_"),
        };
        if self.text.next_if_eq(&'(').is_none() {
            return name;
        }
        let mut arguments = vec![self.multiset()];
        while self.text.next() == Some(',') {
            self.text.next();
            arguments.push(self.multiset());
        }
        match name {
            _ if name.ends_with('#') => name + &arguments[0],
            _ if self.commutative.contains(&&*name) => {
                format!("{name}({})", sorted(arguments).join(", "))
            }
            _ => format!("{name}({})", arguments.join(", ")),
        }
    }

    /// Maude's escapes are octal bytes, and ours are `\u{…}`.
    fn string(&mut self) -> String {
        let mut bytes = Vec::new();
        loop {
            let c = match self.text.next().unwrap() {
                '"' => return format!("{:?}", String::from_utf8(bytes).unwrap()),
                '\\' => match self.text.next().unwrap() {
                    'n' => '\n',
                    't' => '\t',
                    'u' => {
                        let digits: String =
                            self.text.by_ref().skip(1).take_while(|&c| c != '}').collect();
                        char::from_u32(u32::from_str_radix(&digits, 16).unwrap()).unwrap()
                    }
                    first @ '0'..='3' => {
                        let digits: String =
                            [first].into_iter().chain(self.text.by_ref().take(2)).collect();
                        bytes.push(u8::from_str_radix(&digits, 8).unwrap());
                        continue;
                    }
                    other => other,
                },
                other => other,
            };
            bytes.extend(c.to_string().bytes());
        }
    }
}
