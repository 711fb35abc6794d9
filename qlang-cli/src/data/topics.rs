//! What the words of a heading suggest. Missing a word here costs a warning, and never a value.

const AMOUNTS: &str = "amount balance betrag charge cost credit debit discount fee gross income kwota \
    montant net pay payment preis price prix rate revenue salary saldo sales subtotal sum tax total \
    value vat weight";

const DATES: &str = "birthday data date datum day dob due fecha";

const VERSIONS: &str = "build release ver version";

const OTHERS: &str = "account address age category city code count country currency customer \
    description email id index item key label memo month name no note nr number order product qty \
    quantity score status text time title type user year";

pub fn is_amount(heading: &str) -> bool {
    mentions(heading, AMOUNTS)
}

pub fn is_date(heading: &str) -> bool {
    mentions(heading, DATES)
}

pub fn is_version(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    mentions(heading, VERSIONS) || (lower.contains("version") && !lower.contains("conversion"))
}

/// Whether a cell has a word that is common in headings, and rare in the rows below them.
pub fn is_usual(heading: &str) -> bool {
    [AMOUNTS, DATES, VERSIONS, OTHERS].iter().any(|topic| mentions(heading, topic))
}

/// `UnitPrice` and `unit_prices` both mention `price`.
fn mentions(heading: &str, topic: &str) -> bool {
    let (mut spaced, mut after_small) = (String::new(), false);
    for letter in heading.chars() {
        spaced.extend((after_small && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
        after_small = letter.is_lowercase();
    }
    let is_known =
        |word: &str| topic.split(' ').any(|it| word == it || word.strip_suffix('s') == Some(it));
    spaced.split(|c: char| !c.is_alphabetic()).any(is_known)
}
