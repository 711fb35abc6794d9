//! A listing as plain text.

use std::fmt::{self, Display};

use super::{ListedEquation, ListedRule, Listing, groups};

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut gap = "";
        let mut heading = |f: &mut fmt::Formatter<'_>, text: &str| {
            writeln!(f, "{}// {text}", std::mem::replace(&mut gap, "\n"))
        };
        for group in groups(&self.rules()) {
            heading(f, &self.heading(group))?;
            group.iter().try_for_each(|rule| writeln!(f, "{rule}"))?;
        }
        if self.equations().next().is_some() {
            heading(f, "Equations")?;
        }
        self.equations().try_for_each(|equation| writeln!(f, "{equation}"))
    }
}

impl Display for ListedRule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<15} {}\n{:>15} {}", self.schema(), self.lhs(), "=>", self.rhs())?;
        self.condition().map_or(Ok(()), |condition| write!(f, "\n{:>15} {condition}", "if"))
    }
}

impl Display for ListedEquation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "eq {} = {}", self.lhs(), self.rhs())?;
        self.condition().map_or(Ok(()), |condition| write!(f, " if {condition}"))?;
        f.write_str(if self.is_otherwise() { " [otherwise]" } else { "" })
    }
}
