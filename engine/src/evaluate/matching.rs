//! Matches a text against compiled patterns.

use smallvec::SmallVec;

use super::Evaluation;
use super::given::Value;
use crate::bytes;
use crate::tables::{IndexedList, Key, Pattern, Patterns, Slot, Span, Template, glob};
use crate::truth::Truth;
use crate::values::eq_ignoring_case;

/// A template with its variables filled in. It has room for an S3 key of the greatest length.
pub(super) type Filled = SmallVec<[u8; 1536]>;

impl<'a> Evaluation<'a, '_> {
    #[inline(always)]
    pub(super) fn matches(&self, patterns: &'a Patterns, pattern: &Pattern, text: &[u8]) -> Truth {
        // The two commonest shapes share their code, so that no branch has to tell them apart.
        let (Pattern::Exact(literal) | Pattern::Prefix(literal)) = pattern else {
            return self.matches_shape(patterns, pattern, text);
        };
        let rest = bytes::strip_prefix(text, literal.of(&patterns.text));
        rest.is_some_and(|rest| rest.is_empty() | matches!(pattern, Pattern::Prefix(_))).into()
    }

    #[inline(never)]
    fn matches_shape(&self, patterns: &'a Patterns, pattern: &Pattern, text: &[u8]) -> Truth {
        let split = |span: Span, literal: u16| span.of(&patterns.text).split_at(literal.into());
        match *pattern {
            Pattern::List(list) => {
                Truth::any(list.of(&patterns.lists).iter().map(|member| self.matches(patterns, member, text)))
            }
            Pattern::Any => Truth::TRUE,
            Pattern::Exact(_) | Pattern::Prefix(_) => self.matches(patterns, pattern, text),
            Pattern::Ends { text: span, literal } => {
                let (start, star_and_end) = split(span, literal);
                bytes::strip_prefix(text, start).is_some_and(|rest| rest.ends_with(&star_and_end[1..])).into()
            }
            Pattern::Glob { text: span, literal } => {
                let (start, wild) = split(span, literal);
                (bytes::strip_prefix(text, start).is_some() && glob::matches_from(wild, text, start.len())).into()
            }
            Pattern::Parts(span) => glob::matches_parts(span.of(&patterns.text), text).into(),
            Pattern::Template(position) => self.matches_template(patterns, patterns.template(position), text),
            Pattern::Indexed(position) => self.matches_indexed(patterns, patterns.indexed(position), text),
        }
    }

    #[inline(never)]
    fn matches_indexed(&self, patterns: &'a Patterns, indexed: &IndexedList, text: &[u8]) -> Truth {
        let (members, mut result) = (indexed.list.of(&patterns.lists), Truth::FALSE);
        indexed.index.select(text, &mut |member| {
            if !result.surely() {
                result = result | self.matches_shape(patterns, &members[member as usize], text);
            }
        });
        result
    }

    #[inline(never)]
    fn matches_template(&self, patterns: &'a Patterns, template: &'a Template, text: &[u8]) -> Truth {
        let start = &template.text.of(&patterns.text)[..template.literal];
        if bytes::strip_prefix(text, start).is_none() {
            return Truth::FALSE;
        }
        let mut filled = Filled::new();
        let resolved = self.fill(patterns, template, &mut filled);
        resolved.and(|| match template.by_parts {
            true => glob::matches_parts(&filled, text).into(),
            false => glob::matches_from(&filled[start.len()..], text, start.len()).into(),
        })
    }

    pub(super) fn equals_ignoring_case(&self, patterns: &'a Patterns, pattern: &'a Pattern, text: &[u8]) -> Truth {
        Truth::any(patterns.members(pattern).iter().map(|member| match *member {
            Pattern::Template(position) => {
                let mut filled = Filled::new();
                let resolved = self.fill(patterns, patterns.template(position), &mut filled);
                if resolved.surely() { eq_ignoring_case(&filled, text).into() } else { resolved }
            }
            literal => eq_ignoring_case(patterns.glob(literal), text).into(),
        }))
    }

    /// Tells whether every variable has a value. An unknown one is filled with a pattern for all that it may be.
    pub(super) fn fill(&self, patterns: &'a Patterns, template: &'a Template, filled: &mut Filled) -> Truth {
        let mut resolved = Truth::TRUE;
        let mut rest = template.text.of(&patterns.text);
        for variable in &template.variables {
            let at = bytes::find(rest, glob::VARIABLE).unwrap_or(rest.len());
            filled.extend_from_slice(&rest[..at]);
            rest = rest.get(at + 1..).unwrap_or_default();
            match (self.load(&variable.key), &variable.default) {
                (Value::One(value), _) => filled.extend_from_slice(value),
                (Value::Absent, Some(default)) => filled.extend_from_slice(default.as_bytes()),
                (Value::Absent | Value::Several(_), _) => return Truth::FALSE,
                (Value::Unknown(unknown), _) => {
                    self.fill_unknown(&variable.key, filled);
                    resolved = resolved & unknown;
                }
            }
        }
        filled.extend_from_slice(rest);
        resolved
    }

    #[cold]
    fn fill_unknown(&self, key: &Key, filled: &mut Filled) {
        match self.role_path().filter(|_| key.slot == Slot::PrincipalArn) {
            Some(path) => filled.extend_from_slice(&self.role_arn_with([path.0, ""])),
            None => filled.extend_from_slice(self.userid_form(key).as_deref().unwrap_or(&[glob::STAR])),
        }
    }
}
