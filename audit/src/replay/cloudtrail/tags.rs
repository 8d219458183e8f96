//! The tags that a call sets, in any of the forms that services give them.

use bumpalo::Bump;
use bumpalo::collections::Vec;

use super::parameters::{Sent, is_hidden};
use crate::format::cloudtrail::Parameters;
use crate::format::json::Value;
use crate::model::{Operation, ResourceType, Selector, TagForm};
use crate::replay::keys::Keys;
use crate::values::text::concat;

pub const OF_REQUEST_TAGS: &[&str] = &["aws:RequestTag/*", "aws:TagKeys"];

#[derive(Clone, Copy)]
struct Tag<'a> {
    /// EC2's tags are for one type of resource.
    resource_type: Option<&'a str>,
    key: &'a str,
    /// `None` for a tag that is removed.
    value: Option<&'a str>,
}

pub struct Tags<'a> {
    tags: Vec<'a, Tag<'a>>,
    /// Whether the call set any, readable or not.
    pub were_sent: bool,
    /// Whether these are all of them.
    pub is_whole: bool,
    arena: &'a Bump,
}

fn member<'a>(members: Parameters<'a>, names: &[&str]) -> Option<Value<'a>> {
    members.0.iter().find(|(name, _)| names.iter().any(|it| it.eq_ignore_ascii_case(name))).map(|(_, value)| *value)
}

impl<'a> Tags<'a> {
    pub fn read(operation: &Operation, sent: &Sent<'a>, arena: &'a Bump) -> Self {
        let mut tags = Self { tags: Vec::new_in(arena), were_sent: false, is_whole: sent.is_whole, arena };
        for (form, selector) in &operation.tags {
            for value in sent.values(&Selector { is_sign_only: *form == TagForm::Other, ..*selector }) {
                tags.were_sent |= matches!(form, TagForm::List | TagForm::Map);
                match (form, value) {
                    (TagForm::Keys, Value::Text(key)) => tags.add(None, key, None),
                    (TagForm::List, _) => tags.add_listed(value, None, sent),
                    (TagForm::Map, Value::Nested(json)) => {
                        for &(key, value) in Parameters::of(json, arena).0 {
                            tags.add(None, key, Some(if let Value::Text(text) = value { text } else { "" }));
                        }
                    }
                    _ => tags.is_whole = false,
                }
            }
        }
        tags
    }

    fn add(&mut self, resource_type: Option<&'a str>, key: &'a str, value: Option<&'a str>) {
        if is_hidden(key) || value.is_some_and(is_hidden) {
            self.is_whole = false;
        } else {
            self.tags.push(Tag { resource_type, key, value });
        }
    }

    /// `item` is a tag, or a list of them with the type that they are for.
    fn add_listed(&mut self, item: Value<'a>, resource_type: Option<&'a str>, sent: &Sent<'a>) {
        let members = if let Value::Nested(json) = item { Parameters::of(json, self.arena) } else { Parameters(&[]) };
        let text =
            |names| member(members, names).and_then(|it| if let Value::Text(text) = it { Some(text) } else { None });
        if let Some(key) = text(&["key", "tagKey"]) {
            return self.add(resource_type, key, Some(text(&["value", "tagValue"]).unwrap_or_default()));
        }
        let is_list = |(name, value): &&(&str, Value<'_>)| {
            matches!(value, Value::Nested(_))
                && ["tag", "tags", "tagSet"].iter().any(|it| it.eq_ignore_ascii_case(name))
        };
        let resource_type = text(&["resourceType"]);
        self.is_whole &= resource_type.is_some() || members.0.iter().any(|it| is_list(&it));
        for (_, list) in members.0.iter().filter(is_list) {
            sent.each_item(*list, &mut |tag| self.add_listed(tag, resource_type, sent));
        }
    }

    /// Whether the call set or removed any, or may have.
    pub fn may_be_any(&self, operation: &Operation) -> bool {
        self.were_sent || !self.tags.is_empty() || !self.is_whole && !operation.tags.is_empty()
    }

    /// Whether the tags say which type of resource they are for.
    pub fn are_by_type(&self) -> bool {
        self.tags.iter().any(|tag| tag.resource_type.is_some())
    }

    pub fn are_for(&self, kind: &ResourceType) -> bool {
        self.tags.iter().any(|tag| tag.resource_type == Some(kind.name))
    }

    /// RDS has a key of its own for each.
    pub fn give_as_rds(&self, keys: &mut Keys<'a>) {
        let named = |tag: &Tag<'a>| Some((concat(self.arena, &["rds:req-tag/", tag.key]), tag.value?));
        keys.values.extend(self.tags.iter().filter_map(named));
        keys.absent.extend(self.is_whole.then_some("rds:req-tag/*"));
    }

    /// Gives a check on a resource of that type its tags. Returns whether it has no others.
    pub fn give(&self, kind: Option<&ResourceType>, keys: &mut Keys<'a>) -> bool {
        let is_its = |tag: &&Tag<'_>| tag.resource_type.is_none_or(|name| kind.is_some_and(|kind| kind.name == name));
        let is_whole = self.is_whole && (kind.is_some() || !self.are_by_type());
        for tag in self.tags.iter().filter(is_its) {
            keys.values.extend(tag.value.map(|value| (concat(self.arena, &["aws:RequestTag/", tag.key]), value)));
            // A part of the list would pass for all of it.
            keys.values.extend(is_whole.then_some(("aws:TagKeys", tag.key)));
        }
        is_whole
    }
}
