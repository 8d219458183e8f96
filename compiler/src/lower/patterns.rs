//! Sorts patterns by shape into a table's pools.

use iamtable_engine::tables::glob::{self, ANY_PART, COLON, STAR, VARIABLE};
use iamtable_engine::tables::{IndexedList, LiteralIndex, Pattern, Patterns, Rare, Span, Template, Variable};

use crate::fault::{Code, Fault, quoted};
use crate::json::Place;
use crate::policy::text::{self, Syntax};

/// A list up to this long is faster to read through than to index.
const SHORT_LIST: usize = 12;

#[derive(Default)]
pub struct Pool {
    pub text: Vec<u8>,
    lists: Vec<Pattern>,
    rare: Rare,
}

impl Pool {
    /// Appends the text to the pool, and gives where it starts.
    fn append(&mut self, value: &str, at: Place, syntax: Syntax) -> Result<(usize, Vec<Variable>), Fault> {
        let start = self.text.len();
        let variables = text::parse(value, syntax, &mut self.text);
        Ok((
            start,
            variables.map_err(|cause| Fault::new(Code::InvalidVariable, at, format!("{}: {cause}", quoted(value))))?,
        ))
    }

    pub fn string(&mut self, value: &str, at: Place, syntax: Syntax) -> Result<Pattern, Fault> {
        let (start, variables) = self.append(value, at, syntax)?;
        Ok(self.shape(start, variables, false))
    }

    /// A pattern in which a wildcard stays within its part of an ARN.
    pub fn arn(&mut self, value: &str, at: Place, has_variables: bool) -> Result<Pattern, Fault> {
        if value == "*" {
            return Ok(Pattern::Any);
        }
        let (start, variables) = self.append(value, at, Syntax { wildcards: true, variables: has_variables })?;
        if self.text.get(start) == Some(&VARIABLE) {
            return Ok(self.shape(start, variables, false));
        }
        let fifth_colon = self.text[start..].iter().enumerate().filter(|(_, byte)| **byte == b':').nth(4);
        if fifth_colon.is_some_and(|(at, _)| glob::literal_length(&self.text[start..start + at]) == at) {
            return Ok(self.shape(start, variables, false));
        }
        let colons = self.text[start..].iter().filter(|byte| **byte == b':').take(5).count();
        (colons..5).for_each(|_| self.text.extend([b':', STAR]));

        let is_simple = |part: &[u8]| part == [STAR] || glob::literal_length(part) == part.len();
        let pattern = &mut self.text[start..];
        let by_parts = !pattern.split(|byte| *byte == b':').take(5).all(is_simple);
        let head = memchr::memchr_iter(b':', pattern).nth(4).map_or(0, |colon| colon + 1);
        let (from, to) = if by_parts { (b':', COLON) } else { (STAR, ANY_PART) };
        pattern[..head].iter_mut().filter(|byte| **byte == from).for_each(|byte| *byte = to);
        Ok(self.shape(start, variables, by_parts))
    }

    /// Patterns that together are an ARN pattern's widest reading: as written and padded, with no regard for parts.
    pub fn crossing_arn(&mut self, value: &str, at: Place, has_variables: bool) -> Result<Vec<Pattern>, Fault> {
        let syntax = Syntax { wildcards: true, variables: has_variables };
        let start = self.text.len();
        let mut readings = vec![self.string(value, at, syntax)?];
        let colons = self.text[start..].iter().filter(|byte| **byte == b':').count();
        if colons < 5 && self.text.last() != Some(&STAR) {
            readings.push(self.string(&format!("{value}{}", ":*".repeat(5 - colons)), at, syntax)?);
        }
        Ok(readings)
    }

    fn shape(&mut self, start: usize, variables: Vec<Variable>, by_parts: bool) -> Pattern {
        let pattern = &self.text[start..];
        let text = Span { start: start as u32, length: pattern.len() as u32 };
        let literal = glob::literal_length(pattern);
        if !variables.is_empty() {
            self.rare.templates.push(Template { text, literal, variables: variables.into(), by_parts });
            return Pattern::Template(self.rare.templates.len() as u32 - 1);
        }
        match (&pattern[literal..], u16::try_from(literal)) {
            _ if by_parts => Pattern::Parts(text),
            ([], _) => Pattern::Exact(text),
            ([STAR], Ok(0)) => Pattern::Any,
            ([STAR], _) => Pattern::Prefix(Span { length: text.length - 1, ..text }),
            ([STAR, end @ ..], Ok(literal)) if glob::literal_length(end) == end.len() => {
                Pattern::Ends { text, literal }
            }
            (_, literal) => Pattern::Glob { text, literal: literal.unwrap_or(u16::MAX) },
        }
    }

    /// A pattern that matches if any member does, for a test that reads the members one by one.
    pub fn unindexed_list(&mut self, members: &[Pattern]) -> Pattern {
        match members {
            [only] => *only,
            _ if members.contains(&Pattern::Any) => Pattern::Any,
            _ => Pattern::List(Span::push(&mut self.lists, members.iter().copied())),
        }
    }

    pub fn list(&mut self, members: &[Pattern]) -> Pattern {
        match self.unindexed_list(members) {
            Pattern::List(list) if members.len() > SHORT_LIST => {
                let globs = members.iter().map(|member| member.glob(&self.text, &self.rare.templates));
                let index = LiteralIndex::new(&globs.zip(0..).collect::<Vec<_>>());
                self.rare.indexed.push(IndexedList { list, index });
                Pattern::Indexed(self.rare.indexed.len() as u32 - 1)
            }
            pattern => pattern,
        }
    }

    /// Moves the contents out, in allocations of the exact size, and keeps the buffers for the next table.
    pub fn freeze(&mut self) -> Patterns {
        let mut rare = std::mem::take(&mut self.rare);
        rare.templates.shrink_to_fit();
        rare.indexed.shrink_to_fit();
        let rare = (!rare.templates.is_empty() || !rare.indexed.is_empty()).then(|| rare.into());
        let patterns = Patterns { text: self.text[..].into(), lists: self.lists[..].into(), rare };
        self.text.clear();
        self.lists.clear();
        patterns
    }
}

/// Whether a resource pattern can match anything.
pub fn can_match_an_arn(value: &str, has_variables: bool) -> bool {
    let first = || value.split(':').next().unwrap_or_default();
    value.starts_with("arn:")
        || has_variables && first().contains("${")
        || glob::matches(&first().bytes().map(glob::wildcard).collect::<Vec<_>>(), b"arn")
}
