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
    arena: &'a Bump,
}

/// Members differ in case, and in how they mark a list, between an API and its records.
fn same_name(one: &str, other: &str) -> bool {
    fn stem(name: &str) -> &str {
        let name = name.strip_suffix("Set").or(name.strip_suffix("List")).unwrap_or(name);
        name.strip_suffix('s').unwrap_or(name)
    }
    stem(one).eq_ignore_ascii_case(stem(other))
}

/// Filters and tags name no resource of the call.
fn is_about_call(name: &str) -> bool {
    !["filter", "tag", "tagSpecification"].iter().any(|other| same_name(name, other))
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
        let may_be_empty = !operation.has_required_parameters && record.has_succeeded();
        let is_whole = !is_omitted
            && !record.lacks_some_parameters
            && !operation.is_guessed
            && (may_be_empty || !top.0.is_empty());
        match top.0 {
            _ if is_omitted => top = Parameters::default(),
            [(name, Value::Nested(json))] if is_loose && name.ends_with("Request") => top = Parameters::of(json, arena),
            // Its first API logs a request's body beside the parts of its path, as `createRestApiInput`.
            members if service.prefix == "apigateway" => {
                let bodies =
                    members.iter().filter_map(|(name, _)| top.nested(name).filter(|_| name.ends_with("Input")));
                let mut all = Vec::from_iter_in(members.iter().copied(), arena);
                bodies.for_each(|json| all.extend_from_slice(Parameters::of(json, arena).0));
                top = Parameters(all.into_bump_slice());
            }
            _ => {}
        }
        Self { top, is_whole, is_loose, arena }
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
        self.follow(self.top, *selector, &mut found);
        if self.is_loose && found.is_empty() {
            self.search(self.top, selector, &mut found);
        }
        found
    }

    /// Finds a name at any depth. An object there, such as an instance profile, counts only as a sign.
    fn search(&self, members: Parameters<'a>, selector: &Selector, found: &mut Vec<'a, Value<'a>>) {
        for &(name, value) in members.0 {
            let is_wanted = same_name(name, selector.path);
            if is_about_call(name) || is_wanted && selector.is_sign_only {
                self.each_item(value, &mut |item| match item {
                    Value::Nested(json) if !(is_wanted && selector.is_sign_only) => {
                        self.search(Parameters::of(json, self.arena), selector, found)
                    }
                    _ => found.extend(is_wanted.then_some(item)),
                });
            }
        }
    }

    fn follow(&self, members: Parameters<'a>, selector: Selector, found: &mut Vec<'a, Value<'a>>) {
        let (wanted, rest) = cut(selector.path, b'.');
        for (_, value) in members.0.iter().filter(|(name, _)| same_name(name, wanted)) {
            // CloudTrail may have left out what it held. EC2 writes one for what was not sent.
            if selector.is_sign_only && !self.is_loose && rest.is_empty() && matches!(value, Value::Nested("{}")) {
                found.push(*value);
            }
            self.each_item(*value, &mut |item| match item {
                Value::Nested(json) if !rest.is_empty() => {
                    self.follow(Parameters::of(json, self.arena), Selector { path: rest, ..selector }, found)
                }
                Value::Text(text) if !rest.is_empty() && !is_hidden(text) => {}
                _ => found.push(item),
            });
        }
    }

    /// Visits each text at any depth, with the name of its member.
    pub fn each_leaf(&self, members: Parameters<'a>, visit: &mut dyn FnMut(&'a str, Value<'a>)) {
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
            let mut values = self.values(selector);
            if let Some(default) = selector.default.filter(|_| self.is_whole) {
                // Each item of a list may leave it out.
                let holder = selector.path.rsplit_once('.').map(|(path, _)| Selector { path, ..*selector });
                let expected = holder.map_or(1, |holder| self.values(&holder).len());
                values.extend((values.len() < expected).then_some(Value::Text(default)));
            }
            for value in values {
                match value {
                    Value::Text("false") if selector.is_sign_only => {}
                    Value::Text(text) if !is_hidden(text) && (!selector.is_sign_only || text.starts_with("arn:")) => {
                        let text = selector.start.map_or(Some(text), |start| Some(text.split_once(start)?.1));
                        texts.extend(text.filter(|text| !texts.contains(text)));
                    }
                    _ => has_more = true,
                }
            }
        }
        (texts, has_more)
    }
}
