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
        for (is_extension, title) in [(false, "Equations"), (true, "Equations of extensions")] {
            let mut some =
                self.equations().filter(|it| it.is_extension() == is_extension).peekable();
            if some.peek().is_some() {
                heading(f, title)?;
            }
            some.try_for_each(|equation| writeln!(f, "{equation}"))?;
        }
        // Decimals print as numbers, so patterns over their constructors would be unreadable here.
        if self.schemas.is_none() && self.program.vocabulary().decimals.is_some() {
            heading(f, "The equations of Decimal are built in; the Maude format lists them")?;
        }
        Ok(())
    }
}

impl Display for ListedRule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<15} {}\n{:>15} {}", self.schema(), self.lhs(), "=>", self.rhs())?;
        self.condition().map_or(Ok(()), |condition| write!(f, "\n{:>15} {condition}", "if"))?;
        self.promise().map_or(Ok(()), |promise| write!(f, "\n{:>15} {promise}", "promise"))?;
        if self.is_extension() {
            write!(f, "\n{:>15} not in the paper", "extension")
        } else {
            Ok(())
        }
    }
}

impl Display for ListedEquation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "eq {} = {}", self.lhs(), self.rhs())?;
        self.condition().map_or(Ok(()), |condition| write!(f, " if {condition}"))?;
        f.write_str(if self.is_otherwise() { " [otherwise]" } else { "" })
    }
}
