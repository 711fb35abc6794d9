//! The names of tables and headings, and the names in a model that stand for them.

use std::collections::HashMap;

use qlang_compiler::is_name;

/// `unnamed_2` is the second column that has no heading.
const UNNAMED: &str = "unnamed";

/// A name without its letter case, spaces and punctuation: `Order ID` is `order_id`.
pub fn loosely(name: &str) -> String {
    let letters = name.chars().flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric());
    letters.map(|c| if c == 'ς' { 'σ' } else { without_superscript(c) }).collect()
}

/// The fact that `init` makes of a table: `sales 2024` gives `Sales2024`.
pub fn fact_name(table: &str) -> Option<String> {
    if is_name(table) && table != "_" {
        return Some(table.into());
    }
    let capitalised = |word: String| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    let name: String = words(table).map(capitalised).collect();
    [name.clone(), format!("_{name}")].into_iter().find(|name| is_name(name) && name != "_")
}

/// The number in a name such as `unnamed_2`.
pub fn unnamed_number(name: &str) -> Option<usize> {
    name.strip_prefix(UNNAMED)?.strip_prefix('_')?.parse().ok()
}

/// The cells of a header, to be looked up by the name of a column.
pub struct Headings<'h> {
    texts: &'h [String],
    /// For each [loose](loosely) spelling, the cells that have it, in the order of [`rank`].
    alike: HashMap<String, Vec<usize>>,
}

impl<'h> Headings<'h> {
    pub fn new(texts: &'h [String]) -> Self {
        let mut alike = HashMap::<_, Vec<_>>::new();
        (0..texts.len()).for_each(|cell| alike.entry(key(&texts[cell])).or_default().push(cell));
        alike.values_mut().for_each(|cells| cells.sort_by_key(|&cell| rank(texts, cell)));
        Self { texts, alike }
    }

    /// The cells whose heading is `name`: exactly, or else [`loosely`]. At most two are returned,
    /// which is enough to tell that the name is ambiguous. Failing both, `amount_2` finds the
    /// second of several cells headed `amount`.
    pub fn find(&self, name: &str) -> Vec<usize> {
        let loose = loosely(name);
        let alike = self.spelling(&loose).iter().copied();
        let exact: Vec<_> =
            alike.clone().filter(|&cell| self.texts[cell].trim() == name).take(2).collect();
        if !exact.is_empty() {
            exact
        } else if !loose.is_empty() && alike.len() > 0 {
            alike.take(2).collect()
        } else {
            self.numbered(name).into_iter().collect()
        }
    }

    /// A name by which [`find`](Self::find) finds just this cell.
    pub fn name_for(&self, cell: usize) -> Option<String> {
        let (text, key) = (self.texts[cell].trim(), key(&self.texts[cell]));
        let snake = match key.is_empty() {
            true => UNNAMED.into(),
            false => words(&text.replace('İ', "I")).collect::<Vec<_>>().join("_").to_lowercase(),
        };
        // A keyword may name a column, but a digit may not start a name.
        let is_spelt = |name: &str| name != "_" && is_name(&format!("{name}_")) && !name.is_empty();
        let snake = if is_spelt(&snake) { snake } else { format!("_{snake}") };
        let place = self
            .spelling(&key)
            .binary_search_by_key(&rank(self.texts, cell), |&other| rank(self.texts, other));
        let numbered = format!("{snake}_{}", place.ok()? + 1);
        let mut names = [snake, text.into(), numbered].into_iter();
        names.find(|name| is_spelt(name) && self.find(name) == [cell])
    }

    fn spelling(&self, loose: &str) -> &[usize] {
        self.alike.get(loose).map_or(&[], Vec::as_slice)
    }

    fn numbered(&self, name: &str) -> Option<usize> {
        let (stem, number) = name.rsplit_once('_')?;
        let cells = match stem {
            UNNAMED => self.spelling(""),
            _ => Some(self.spelling(&loosely(stem))).filter(|cells| cells.len() > 1)?,
        };
        cells.get(number.parse::<usize>().ok()?.checked_sub(1)?).copied()
    }
}

/// A heading that no name can spell, such as `½`, counts as none.
fn key(heading: &str) -> String {
    Some(loosely(heading)).filter(|loose| is_name(&format!("x_{loose}"))).unwrap_or_default()
}

/// The order in which headings of one loose spelling become `amount_1`, `amount_2` and so on. It
/// goes by their text before their position, since the keys of JSON can come in any order. Empty
/// headings come last, so that columns beyond the end of the header do not renumber the others.
fn rank(texts: &[String], cell: usize) -> (bool, &str, usize) {
    let text = texts[cell].trim();
    (text.is_empty(), text, cell)
}

fn words(name: &str) -> impl Iterator<Item = String> {
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word.chars().map(without_superscript).collect())
}

/// A name may not have the `²` of `m²`.
fn without_superscript(c: char) -> char {
    match c {
        '¹' => '1',
        '²' => '2',
        '³' => '3',
        _ => c,
    }
}
