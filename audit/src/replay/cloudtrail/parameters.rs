//! Finds in a record's parameters what the model's selectors point at.

use bumpalo::Bump;
use bumpalo::collections::Vec;

use crate::format::cloudtrail::{Parameters, Record};
use crate::format::json::{Cursor, Value};
use crate::model::{Operation, Selector, Service};
use crate::values::text::cut;

/// What CloudTrail writes in place of a sensitive value.
pub fn is_hidden(text: &str) -> bool {
    text == "HIDDEN_DUE_TO_SECURITY_REASONS" || text.len() > 1 && text.bytes().all(|byte| byte == b'*')
}

/// A call's parameters, as far as its record shows them.
#[derive(Clone, Copy)]
pub struct Sent<'a> {
    pub top: Parameters<'a>,
    /// Whether a parameter that is missing was not sent.
    pub is_whole: bool,
    is_loose: bool,
    /// For loose parameters, what [`each_leaf`](Self::each_leaf) visits, as every selector searches it.
    pub leaves: &'a [(&'a str, Value<'a>)],
    arena: &'a Bump,
}

/// Members differ in case, and in how they mark a list, between an API and its records.
#[inline]
fn stem(name: &str) -> &[u8] {
    let name = name.as_bytes();
    let name = name.strip_suffix(b"Set").or(name.strip_suffix(b"List")).unwrap_or(name);
    name.strip_suffix(b"s").unwrap_or(name)
}

#[inline]
fn has_stem(name: &str, wanted: &[u8]) -> bool {
    stem(name).eq_ignore_ascii_case(wanted)
}

/// Whether two names are the same but for case and punctuation.
pub fn same_letters(one: &str, other: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
    }
    letters(one).eq(letters(other))
}

pub fn ends_with(name: &str, end: &str) -> bool {
    name.len().checked_sub(end.len()).and_then(|at| name.get(at..)).is_some_and(|it| it.eq_ignore_ascii_case(end))
}

impl<'a> Sent<'a> {
    pub fn of(record: &Record<'a>, service: &Service, operation: &Operation, arena: &'a Bump) -> Self {
        let (mut top, is_loose) = (record.parameters, service.has_loose_parameters());
        let is_omitted = record.lacks_parameters();
        // The record of a failed call often has none.
        let may_be_empty = !operation.has_required_parameters && record.error_code.is_empty();
        let is_whole = !is_omitted && !operation.is_guessed && (may_be_empty || !top.0.is_empty());
        match top.0 {
            _ if is_omitted => top = Parameters::default(),
            [(name, Value::Nested(json))] if is_loose && name.ends_with("Request") => top = Parameters::of(json, arena),
            _ => {}
        }
        let (sent, mut leaves) = (Self { top, is_whole, is_loose, leaves: &[], arena }, Vec::new_in(arena));
        if is_loose {
            sent.each_leaf(top, &mut |name, value| leaves.push((name, value)));
        }
        Self { leaves: leaves.into_bump_slice(), ..sent }
    }

    /// Visits a value, or each item of a list. EC2 wraps both in objects.
    pub fn each_item(&self, value: Value<'a>, visit: &mut dyn FnMut(Value<'a>)) {
        match value {
            Value::Null | Value::Text("") | Value::Nested("{}" | "[]") => {}
            Value::Nested(json) if json.starts_with('[') => {
                let mut cursor = Cursor::new(json, self.arena);
                // What does not parse was balanced, and shows nothing more.
                let _ = cursor.items(|cursor| cursor.value().map(|item| self.each_item(item, visit)));
            }
            Value::Nested(json) if self.is_loose => match Parameters::of(json, self.arena) {
                Parameters([("items" | "item" | "value", inner)]) => self.each_item(*inner, visit),
                members => visit(members.get("content").unwrap_or(value)),
            },
            _ => visit(value),
        }
    }

    /// The values at a selector, with lists taken apart.
    pub fn values(&self, selector: &Selector) -> Vec<'a, Value<'a>> {
        let mut found = Vec::new_in(self.arena);
        self.follow(self.top, selector.path, &mut found);
        if self.is_loose && found.is_empty() {
            let wanted = stem(selector.path);
            found.extend(self.leaves.iter().filter(|(name, _)| has_stem(name, wanted)).map(|(_, value)| *value));
        }
        found
    }

    fn follow(&self, members: Parameters<'a>, path: &str, found: &mut Vec<'a, Value<'a>>) {
        let (wanted, rest) = cut(path, b'.');
        let wanted = stem(wanted);
        for (_, value) in members.0.iter().filter(|(name, _)| has_stem(name, wanted)) {
            self.each_item(*value, &mut |item| match item {
                Value::Nested(json) if !rest.is_empty() => self.follow(Parameters::of(json, self.arena), rest, found),
                Value::Text(text) if !rest.is_empty() && !is_hidden(text) => {}
                _ => found.push(item),
            });
        }
    }

    /// Visits each text at any depth, with the name of its member. Filters and tags name no resource of the call.
    pub fn each_leaf(&self, members: Parameters<'a>, visit: &mut dyn FnMut(&'a str, Value<'a>)) {
        let is_about_call =
            |name| !["filter", "tag", "tagSpecification"].iter().any(|other| has_stem(name, other.as_bytes()));
        for &(name, value) in members.0.iter().filter(|(name, _)| is_about_call(name)) {
            self.each_item(value, &mut |item| match item {
                Value::Nested(json) => self.each_leaf(Parameters::of(json, self.arena), visit),
                _ => visit(name, item),
            });
        }
    }

    /// The first text at the top level under this name, unless it is hidden.
    pub fn text(&self, wanted: &str) -> Option<&'a str> {
        self.top.0.iter().find_map(|&(name, value)| match value {
            Value::Text(text) if name.eq_ignore_ascii_case(wanted) && !text.is_empty() && !is_hidden(text) => {
                Some(text)
            }
            _ => None,
        })
    }

    /// The texts at any of the selectors that can stand for themselves, and whether anything else was there.
    pub fn texts(&self, selectors: &[Selector]) -> (Vec<'a, &'a str>, bool) {
        let (mut texts, mut has_more) = (Vec::new_in(self.arena), false);
        for selector in selectors {
            for value in self.values(selector) {
                match value {
                    Value::Text(text) if !is_hidden(text) && (!selector.is_sign_only || text.starts_with("arn:")) => {
                        texts.extend(Some(text).filter(|text| !texts.contains(text)));
                    }
                    _ => has_more = true,
                }
            }
        }
        (texts, has_more)
    }
}
