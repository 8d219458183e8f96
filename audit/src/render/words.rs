//! The wording that the terminal and the page share.

use std::fmt::{self, Display, Formatter};

use crate::values::Time;

pub const UNUSED_CAVEAT: &str =
    "A grant may still be needed outside this period, or for calls that these logs do not record, such as data events.";

/// Names with commas between, and a count in place of those after the first few.
pub fn some_of(names: impl ExactSizeIterator<Item = impl Display>, shown: usize) -> String {
    let hidden = names.len().saturating_sub(shown);
    let listed = names.take(shown).map(|name| name.to_string()).collect::<Vec<_>>().join(", ");
    if hidden == 0 { listed } else { format!("{listed} and {} more", Number(hidden as u64)) }
}

/// Text that strangers wrote. Characters that would move the cursor, recolour the screen or reorder the line are escaped.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            let is_invisible = matches!(character, '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || is_invisible { character.escape_default().fmt(f) } else { character.fmt(f) }
        })
    }
}

/// With commas between thousands.
pub struct Number(pub u64);

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut digits = self.0.to_string();
        (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
        f.pad(&digits)
    }
}

/// A number, and a noun that takes an s.
pub struct Plural(pub u64, pub &'static str);

impl Display for Plural {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", Number(self.0), self.1, if self.0 == 1 { "" } else { "s" })
    }
}

/// From the first time to the last.
pub struct Period(pub Time, pub Time);

impl Display for Period {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0 == self.1 { self.0.fmt(f) } else { write!(f, "{} to {}", self.0, self.1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_by_thousands() {
        let written = [0, 999, 1000, 123_456, 1_234_567].map(|number| Number(number).to_string());
        assert_eq!(written, ["0", "999", "1,000", "123,456", "1,234,567"]);
    }
}
