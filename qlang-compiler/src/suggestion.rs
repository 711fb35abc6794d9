//! "Did you mean …?"

/// A hint that names the candidate which `written` is most likely a misspelling of.
pub fn suggestion<'a>(written: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    // Edit distance is quadratic, and nobody types a name this long.
    const LONGEST: usize = 100;
    if written.len() > LONGEST {
        return None;
    }
    let tolerance = written.chars().count() / 3;
    let written = written.to_lowercase();
    candidates
        .filter(|name| name.len() <= LONGEST)
        .map(|name| (strsim::osa_distance(&written, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, name)| format!("did you mean `{name}`?"))
}
