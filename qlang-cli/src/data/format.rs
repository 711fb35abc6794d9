//! The format version in the files that qlang writes, and where each kind of file has it.

use crate::problem::Problem;

/// The version of the forms that are written. A file of a later one is refused.
pub const FORMAT: u32 = 1;

/// The first line of a `.facts` file, up to the version.
pub const FACTS_HEADING: &str = "// qlang facts, format ";

/// The key of the version and the counters in JSON. No fact can have this name.
pub const JSON_META: &str = "$qlang";

pub fn require_known_format(version: &str, name: &str) -> Result<(), Problem> {
    let version = version.trim_matches('"');
    if version.parse::<f64>().is_ok_and(|version| version <= FORMAT.into()) {
        return Ok(());
    }
    let message = format!("{name} is in format {version}, and this qlang knows format {FORMAT}");
    Err(Problem::new(message, "use a later version of qlang"))
}
