//! The names of the months.

/// English, German, French, Spanish, Italian, Portuguese, Dutch and Polish, as dates have them.
const LANGUAGES: [&str; 8] = [
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada \
     grudnia",
];

/// The month, from 1, whose name starts with a word of three letters or more, if there is just one.
pub fn named(word: &str) -> Option<i8> {
    let word = word.to_lowercase();
    if word == "mrz" || word == "mrt" {
        return Some(3);
    }
    let months = LANGUAGES.iter().flat_map(|names| (1..).zip(names.split(' ')));
    let mut found = months.filter(|(_, name)| name.starts_with(&word)).map(|(month, _)| month);
    let first = found.next().filter(|_| word.chars().count() >= 3)?;
    found.all(|month| month == first).then_some(first)
}

/// The name of a month in the language, the length and the letter case of `sample`.
pub fn name_like(sample: &str, month: i8) -> Option<String> {
    let lower = sample.to_lowercase();
    let has_whole = |names: &&&str| names.split(' ').any(|name| name == lower);
    let has_start = |names: &&&str| names.split(' ').any(|name| name.starts_with(&lower));
    let whole = LANGUAGES.iter().find(has_whole).filter(|_| lower.chars().count() > 3);
    let names = whole.or_else(|| LANGUAGES.iter().find(has_start))?;
    let length = if whole.is_some() { usize::MAX } else { 3 };
    let name = names.split(' ').nth(usize::try_from(month - 1).ok()?)?;
    let is_capital = |at: usize| sample.chars().nth(at.min(1)).is_some_and(char::is_uppercase);
    let cased = |(at, letter): (usize, char)| match is_capital(at) {
        true => letter.to_uppercase().to_string(),
        false => letter.into(),
    };
    Some(name.chars().take(length).enumerate().map(cased).collect())
}
