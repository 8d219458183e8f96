//! Puts a nested field, such as `requestParameters`, back into the form that CloudTrail gave it.

use bumpalo::Bump;
use serde_json::{Map, Value as Json};

use super::structure;
use crate::format::json::Value;

/// No operation's parameters nest deeper.
const MOST_PARTS: usize = 32;

#[derive(Default)]
pub struct Tree<'a> {
    whole: Option<Value<'a>>,
    /// By their paths, with dots.
    leaves: Vec<(&'a str, Value<'a>)>,
    /// Splunk's `a{}.b` does not say which values belong to one item.
    is_scrambled: bool,
}

/// Whether a parameter of this name that holds JSON was sent, and logged, as a string.
pub fn is_document(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name != "bucketpolicy"
        && ["policy", "document", "body", "definition", "pattern", "content", "value"]
            .iter()
            .any(|end| name.ends_with(end))
}

impl<'a> Tree<'a> {
    pub fn add(&mut self, name: &str, below: &'a str, value: Value<'a>) {
        match (below, value) {
            (_, Value::Null) => {}
            ("", Value::Nested(_)) => self.whole = Some(value),
            ("", Value::Text(_)) => self.whole = self.whole.or(Some(value)),
            _ => {
                self.is_scrambled |= name.ends_with("{}") || below.contains("{}");
                self.leaves.push((below, value));
            }
        }
    }

    pub fn is_flattened(&self) -> bool {
        !self.leaves.is_empty()
    }

    /// Empty for null, and `None` if it cannot be made out.
    pub fn json(&self, is_table: bool, arena: &'a Bump) -> Option<&'a str> {
        let mut tree = match self.whole {
            _ if self.is_scrambled => return None,
            _ if self.is_flattened() => self.unflattened(is_table, arena)?,
            Some(Value::Nested(json)) if is_table => {
                let mut members: Json = serde_json::from_str(json).ok()?;
                // A map's values are all strings.
                for (name, value) in members.as_object_mut().into_iter().flatten() {
                    if let Some(text) = value.as_str() {
                        *value = cell(name, text, arena)?;
                    }
                }
                members
            }
            whole => {
                return structure(whole.unwrap_or(Value::Null), arena)
                    .map(|it| if let Value::Nested(json) = it { json } else { "" });
            }
        };
        tidy(&mut tree, self.is_flattened());
        Some(arena.alloc_str(&tree.to_string()))
    }

    fn unflattened(&self, is_table: bool, arena: &'a Bump) -> Option<Json> {
        let mut tree = Json::Object(Map::new());
        for &(path, value) in &self.leaves {
            let (mut place, mut rest, mut name) = (&mut tree, path, "");
            for _ in 0..MOST_PARTS {
                // The keys of these maps are the caller's own, and may have dots.
                let is_map = ["tags", "encryptioncontext", "variables"].contains(&&*name.to_ascii_lowercase())
                    && !rest.starts_with(|first: char| first.is_ascii_digit());
                (name, rest) = rest.split_once('.').filter(|_| !is_map).unwrap_or((rest, ""));
                place = place.as_object_mut()?.entry(name).or_insert(Json::Object(Map::new()));
                if rest.is_empty() {
                    break;
                }
            }
            *place = match value {
                _ if !rest.is_empty() => return None,
                Value::Nested(json) => serde_json::from_str(json).ok()?,
                Value::Text(text) if is_table => cell(name, text, arena)?,
                Value::Text(text) => text.into(),
                Value::Null => Json::Null,
            };
        }
        Some(tree)
    }
}

/// What a value was before a table made text of it.
fn cell<'a>(name: &str, text: &'a str, arena: &'a Bump) -> Option<Json> {
    match text {
        "True" | "TRUE" => Some(true.into()),
        "False" | "FALSE" => Some(false.into()),
        _ if text.starts_with(['{', '[']) && !is_document(name) => match structure(Value::Text(text), arena)? {
            Value::Nested(json) => serde_json::from_str(json).ok(),
            _ => None,
        },
        _ => Some(text.into()),
    }
}

/// Drops the nulls that a schema adds, and makes lists again of members that are numbered.
fn tidy(tree: &mut Json, has_numbered: bool) {
    match tree {
        Json::Array(items) => items.iter_mut().for_each(|item| tidy(item, has_numbered)),
        Json::Object(members) => {
            members.retain(|_, value| !value.is_null());
            members.values_mut().for_each(|value| tidy(value, has_numbered));
            let count = members.len();
            if has_numbered && count > 0 && (0..count).all(|at| members.contains_key(&at.to_string())) {
                *tree = (0..count).filter_map(|at| members.remove(&at.to_string())).collect();
            }
        }
        _ => {}
    }
}
