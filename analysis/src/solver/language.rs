//! Sets of texts, and what can be told about them without an automaton.

use std::fmt::Write;
use std::rc::Rc;
use std::sync::LazyLock;

use hashbrown::HashMap;
use iamtable_engine::tables::glob::{self, ANY_PART, COLON, ONE, STAR, VARIABLE};
use iamtable_engine::values::eq_ignoring_case;

use super::atom::{Subject, Template, View};

/// The accounts in examples, as in AWS's documentation.
pub const ACCOUNTS: [&str; 3] = ["111122223333", "444455556666", "777788889999"];
/// What examples put in each part of an ARN.
pub const ARN_PARTS: [&str; 5] = ["arn", "aws", "example", "us-east-1", ACCOUNTS[0]];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    /// In the form of [`glob`].
    Glob(Rc<[u8]>),
    IgnoringCase(Rc<[u8]>),
    /// Only for a whole field.
    Regex {
        source: Rc<str>,
        example: Rc<str>,
    },
}

/// A regular expression for exactly this text.
pub fn escape(text: &str) -> String {
    let mut regex = String::new();
    text.chars().for_each(|character| push_literal(&mut regex, character));
    regex
}

fn push_literal(regex: &mut String, character: char) {
    match character.is_ascii_alphanumeric() {
        true => regex.push(character),
        false => _ = write!(regex, "\\x{{{:x}}}", u32::from(character)),
    }
}

/// The runs of text in a glob, each with the special byte that follows it.
fn pieces(pattern: &[u8]) -> impl Iterator<Item = (&str, Option<u8>)> {
    pattern.split_inclusive(|byte| glob::is_special(*byte)).map(|piece| {
        let (text, special) = piece.split_at(glob::literal_length(piece));
        (str::from_utf8(text).unwrap_or_default(), special.first().copied())
    })
}

impl Language {
    pub fn exactly(text: &str) -> Self {
        Self::Glob(text.as_bytes().into())
    }

    pub fn regex(source: &str, example: &str) -> Self {
        Self::Regex { source: source.into(), example: example.into() }
    }

    /// Its one text, if it has just one.
    pub fn only(&self) -> Option<&str> {
        // Wildcards are bytes that UTF-8 lacks.
        if let Self::Glob(pattern) = self { str::from_utf8(pattern).ok() } else { None }
    }

    /// `None` if that takes an automaton.
    pub fn contains(&self, text: &str) -> Option<bool> {
        match self {
            Self::Glob(pattern) if pattern.contains(&COLON) => Some(glob::matches_parts(pattern, text.as_bytes())),
            Self::Glob(pattern) => Some(glob::matches(pattern, text.as_bytes())),
            Self::IgnoringCase(literal) => Some(eq_ignoring_case(literal, text.as_bytes())),
            Self::Regex { example, .. } => (**example == *text).then_some(true),
        }
    }

    /// A member that reads well.
    pub fn example(&self) -> String {
        let pattern = match self {
            Self::Glob(pattern) | Self::IgnoringCase(pattern) => pattern,
            Self::Regex { example, .. } => return example.to_string(),
        };
        let mut text = String::new();
        for (literal, special) in pieces(pattern) {
            text.push_str(literal);
            let part = (text.starts_with("arn:") && text.ends_with(':')).then(|| text.matches(':').count());
            text.push_str(match special {
                None => "",
                Some(COLON) => ":",
                Some(ONE) => "1",
                Some(_) => part.and_then(|part| ARN_PARTS.get(part)).unwrap_or(&"example"),
            });
        }
        text
    }

    /// Whether the two begin differently, and so share no text.
    pub fn parts_from(&self, other: &Self) -> bool {
        let (Self::Glob(one), Self::Glob(other)) = (self, other) else { return false };
        one.iter().zip(other.iter()).take_while(|(a, b)| !glob::is_special(**a.max(b))).any(|(a, b)| a != b)
    }

    /// The expression for the fields whose view is in the set.
    pub fn to_regex(&self, view: View) -> String {
        let (before, stop, after) = match view {
            View::Whole => ("", None, ""),
            View::Account => ("arn:[^:]*:[^:]*:[^:]*:", Some(':'), ":.*"),
            View::Name => (".*/", Some('/'), ""),
        };
        let (pattern, ignores_case) = match self {
            Self::Glob(pattern) => (pattern, false),
            Self::IgnoringCase(pattern) => (pattern, true),
            Self::Regex { source, .. } => return source.to_string(),
        };
        let (mut regex, mut parts_left) = (before.to_string(), pattern.iter().filter(|byte| **byte == COLON).count());
        for (literal, special) in pieces(pattern) {
            let stops: String = stop.into_iter().chain((parts_left > 0).then_some(':')).collect();
            for character in literal.chars() {
                match ignores_case {
                    _ if stops.contains(character) => return NOTHING.into(),
                    true => _ = write!(regex, "[{}]", escape(&cases(character))),
                    false => push_literal(&mut regex, character),
                }
            }
            let any = if stops.is_empty() { ".".into() } else { format!("[^{stops}]") };
            match special {
                None => {}
                Some(COLON) if stop == Some(':') => return NOTHING.into(),
                Some(COLON) => (_, parts_left) = (regex.push(':'), parts_left - 1),
                Some(ONE) => regex.push_str(&any),
                Some(ANY_PART) => _ = write!(regex, "[^:{stops}]*"),
                Some(_) => _ = write!(regex, "{any}*"),
            }
        }
        regex + after
    }
}

const NOTHING: &str = r"[^\x00-\x{10ffff}]";

/// The characters with the same lower case.
fn cases(character: char) -> String {
    const KELVIN: char = '\u{212a}';
    const LAST_WITH_CASE: char = '\u{1e943}';
    static CAPITALS: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
        let mut capitals = HashMap::<_, String>::new();
        for capital in ('\u{80}'..=LAST_WITH_CASE).filter(|it| it.to_lowercase().ne([*it])) {
            capitals.entry(capital.to_lowercase().collect()).or_default().push(capital);
        }
        capitals
    });
    let lower: String = character.to_lowercase().collect();
    let others =
        if lower.is_ascii() { lower.to_ascii_uppercase() } else { CAPITALS.get(&lower).cloned().unwrap_or_default() };
    lower.chars().chain(others.chars()).chain([KELVIN]).filter(|it| it.to_lowercase().eq(lower.chars())).collect()
}

impl Template {
    /// With each variable replaced.
    pub fn filled<'v>(&self, mut value: impl FnMut(Subject) -> &'v [u8]) -> Language {
        let (mut text, mut variables) = (Vec::new(), self.variables.iter());
        for byte in self.text.iter() {
            match variables.clone().next().filter(|_| *byte == VARIABLE) {
                Some(variable) => (_, _) = (text.extend(value(*variable)), variables.next()),
                None => text.push(*byte),
            }
        }
        if self.ignores_case { Language::IgnoringCase(text.into()) } else { Language::Glob(text.into()) }
    }

    /// A set with all that it can match.
    pub fn widest(&self) -> Language {
        if self.ignores_case {
            return Language::Glob([STAR].into());
        }
        let (mut text, mut variables) = (self.text.to_vec(), self.variables.iter());
        for at in 0..text.len() {
            if text[at] == VARIABLE {
                let is_a_part =
                    variables.next().is_some_and(|it| !it.may_hold_colon()) && text.get(at + 1) == Some(&b':');
                text[at] = if is_a_part { ANY_PART } else { STAR };
            }
        }
        Language::Glob(text.into())
    }

    /// Whether it matches all that `other` does, whatever the variables hold. `false` proves nothing.
    ///
    /// Each wildcard and variable of `other` becomes a byte that only a wildcard, or the same variable, can match.
    pub fn covers(&self, other: &Self) -> bool {
        let start = glob::literal_length(&self.text);
        if other.text.get(..start) != Some(&self.text[..start]) || self.ignores_case || other.ignores_case {
            return false;
        }
        // Neither UTF-8 nor a glob has these bytes.
        const MARKS: [u8; 7] = [0xc0, 0xc1, 0xf5, 0xf6, 0xf7, 0xf8, 0xf9];
        const WILD: u8 = 0xfa;
        let mark = |variable: Subject| {
            let position = other.variables.iter().position(|it| *it == variable)?;
            MARKS.get(position).copied()
        };
        if self.text.iter().any(|byte| matches!(*byte, ONE | COLON))
            || self.variables.iter().any(|it| mark(*it).is_none())
        {
            return false;
        }
        let (mut text, mut variables, mut colons) = (Vec::new(), other.variables.iter(), 0);
        let (has_parts, is_by_parts) = (self.text.contains(&ANY_PART), other.text.contains(&COLON));
        for byte in other.text.iter() {
            let variable = (*byte == VARIABLE).then(|| variables.next()).flatten();
            let may_hold_colon = variable.map_or(matches!(*byte, STAR | ONE), |it| it.may_hold_colon());
            if has_parts && colons < 5 && may_hold_colon && !is_by_parts {
                return false;
            }
            colons += usize::from(matches!(*byte, b':' | COLON));
            text.push(match *byte {
                COLON => b':',
                byte if glob::is_special(byte) => variable.and_then(|it| mark(*it)).unwrap_or(WILD),
                byte => byte,
            });
        }
        let mut own = self.variables.iter().filter_map(|it| mark(*it));
        let pattern = self.text.iter().map(|byte| if *byte == VARIABLE { own.next().unwrap_or(WILD) } else { *byte });
        glob::matches(&pattern.collect::<Vec<_>>(), &text)
    }
}
