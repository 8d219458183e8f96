//! Fills an ARN's format in, with a wildcard for each part that the record does not show.

use bumpalo::Bump;
use bumpalo::collections::String;
use iamtable_engine::arn::{AWS_ACCOUNT, Arn, is_account_id};

use super::invocation::Invocation;
use super::parameters::{ends_with, same_letters};
use crate::format::json::Value;
use crate::model::{Form, ResourceType};
use crate::values::text::{concat, is_like};

/// A resource that a call was, or may have been, authorized on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Found<'a> {
    pub kind: Option<&'static ResourceType>,
    /// Empty if nothing is known of it.
    pub arn: &'a str,
    pub is_pattern: bool,
    /// The record shows its own name, if not all of its ARN.
    pub is_named: bool,
    /// Its account, where the ARN does not have it.
    pub owner: Option<&'a str>,
    pub is_sure: bool,
    pub is_created: bool,
}

impl<'a> Found<'a> {
    pub const NOTHING: Self =
        Self { kind: None, arn: "*", is_pattern: false, is_named: true, owner: None, is_sure: true, is_created: false };

    pub fn exact(kind: Option<&'static ResourceType>, arn: &'a str) -> Self {
        Self { kind, arn, ..Self::NOTHING }
    }

    /// The same in another Region, if its ARN has one.
    pub fn in_region(self, region: &str, arena: &'a Bump) -> Self {
        let Some(arn) = Arn::parse(self.arn).filter(|arn| !arn.region.is_empty()) else { return self };
        let parts = ["arn:", arn.partition, ":", arn.service, ":", region, ":", arn.account, ":", arn.resource];
        Self { arn: concat(arena, &parts), is_pattern: self.is_pattern || region == "*", ..self }
    }

    pub fn may_be(&self, arn: &str) -> bool {
        if self.is_pattern { is_like(self.arn, arn) } else { self.arn == arn }
    }
}

/// An id may repeat what its format has before it, as `/hostedzone/Z1`, `alias/web` and `p-1` do.
fn without_start<'a>(id: &'a str, literal: &str) -> &'a str {
    let last = literal.rsplit(['/', ':']).next().filter(|last| !last.is_empty());
    let whole = id.trim_start_matches('/').strip_prefix(literal).filter(|_| literal.len() > 2);
    whole.or_else(|| id.strip_prefix(last?)).unwrap_or(id)
}

impl<'a> Invocation<'a, '_> {
    /// The account that a bare name addresses, or `*`.
    pub fn account(&self) -> &'a str {
        let is_other = |id: &str| is_account_id(id) && Some(id) != self.event.callers_account();
        let mut stated = self.service.owner_parameters.iter().filter_map(|name| self.sent.text(name));
        // Glue's catalogues go by `ACCOUNT:NAME`, and a root by its ARN.
        if let Some(owner) = stated.find_map(|text| text.split(':').find(|id| is_account_id(id))) {
            return owner;
        }
        if let Some(recipient) = self.event.other_account() {
            return recipient;
        }
        let may_name_owner = |&(name, value): &(&str, Value<'_>)| {
            matches!(value, Value::Text(id) if is_other(id))
                && ["accountId", "owner", "ownerId", "account"].iter().any(|end| ends_with(name, end))
        };
        let may_be_hidden = !self.sent.is_whole && self.sent.top.0.is_empty();
        let is_open = may_be_hidden || self.sent.top.0.iter().any(may_name_owner);
        self.event.callers_account().filter(|_| !is_open).unwrap_or("*")
    }

    fn account_of(&self, kind: &ResourceType, is_created: bool) -> &'a str {
        let name = self.event.name;
        // In EC2, only its owner can delete or change a shared resource.
        let is_owners_act = || {
            let verbs = ["Delete", "Modify", "Deregister"].iter().filter_map(|verb| name.strip_prefix(verb));
            kind.service == "ec2"
                && self.event.record.has_succeeded()
                && verbs.map(|noun| noun.trim_end_matches("Attribute")).any(|noun| same_letters(noun, kind.name))
        };
        match self.event.callers_account() {
            Some(own) if is_created && self.sent.top.0.is_empty() => self.event.other_account().unwrap_or(own),
            _ if (kind.is_shared || kind.account.is_empty() && !kind.is_own) && !is_created && !is_owners_act() => "*",
            _ => self.account(),
        }
    }

    /// `resource` is the sixth part. `is_pattern` says whether its stars are wildcards.
    pub fn found(&self, kind: &'static ResourceType, resource: &str, is_pattern: bool, is_created: bool) -> Found<'a> {
        self.found_in(self.account_of(kind, is_created), kind, resource, is_pattern, is_created)
    }

    pub fn found_in(
        &self,
        owner: &'a str,
        kind: &'static ResourceType,
        resource: &str,
        is_pattern: bool,
        is_created: bool,
    ) -> Found<'a> {
        let region = match (kind.region, self.event.record.region) {
            ("R", "") => "*",
            ("R", region) | (region, _) => region,
        };
        let (account, owner) = match kind.account {
            // What AWS publishes has no account in its ARN.
            "A" if owner == AWS_ACCOUNT => ("", Some(owner)),
            "A" => (owner, None),
            "" => ("", Some(owner).filter(|owner| *owner != "*")),
            fixed => (fixed, None),
        };
        let parts = ["arn:", self.event.partition, ":", kind.service, ":", region, ":", account, ":", resource];
        let is_pattern = is_pattern || [kind.service, region, account].contains(&"*");
        let arn = concat(self.event.arena, &parts);
        Found { kind: Some(kind), arn, is_pattern, is_named: true, owner, is_sure: true, is_created }
    }

    /// A parameter's value as the ARN has it.
    fn as_stored(&self, kind: &ResourceType, position: usize, value: &'a str) -> Option<&'a str> {
        match (kind.form, position, value) {
            (Some(Form::LowerCase), ..) => Some(self.event.arena.alloc_str(&value.to_ascii_lowercase())),
            (Some(Form::Rooted), ..) => Some(value.trim_start_matches('/')),
            (Some(Form::Scoped), 0, "REGIONAL") => Some("regional"),
            (Some(Form::Scoped), 0, "CLOUDFRONT") => Some("global"),
            (Some(Form::Scoped), 0, _) => None,
            _ => Some(value),
        }
    }

    /// Puts a value, or a wildcard, in the place of each variable. A parent may be given by its ARN.
    pub fn fill(&self, kind: &'static ResourceType, values: &[Option<&'a str>], is_created: bool) -> Found<'a> {
        let (mut resource, mut is_pattern) = (String::new_in(self.event.arena), kind.resource.contains('*'));
        let (mut owner, mut pieces) =
            (self.account_of(kind, is_created), kind.pieces.iter().copied().enumerate().peekable());
        let mut previous = "";
        while let Some((position, literal)) = pieces.next() {
            let value = values.get(position).copied().flatten().filter(|_| pieces.peek().is_some());
            let value = value.and_then(|value| self.as_stored(kind, position, value));
            // One parameter may fill two variables, as `family:revision` does.
            if value.is_none() && pieces.peek().is_some() && !literal.is_empty() && previous.contains(literal) {
                let revision = previous.split_once(':').filter(|_| literal == ":" && position + 2 == kind.pieces.len());
                if revision.is_none_or(|(_, number)| number.parse::<u32>().is_err()) {
                    resource.push('*');
                    is_pattern = true;
                }
                previous = "";
                continue;
            }
            resource.push_str(literal);
            previous = match value.map(|value| (value, Arn::parse(value))) {
                _ if pieces.peek().is_none() => break,
                Some((_, Some(parent))) => {
                    owner = parent.owner().unwrap_or(owner);
                    parent.resource.split_once(['/', ':']).map_or(parent.resource, |(_, name)| name)
                }
                Some((value, None)) => without_start(value, literal),
                None => "*",
            };
            is_pattern |= value.is_none();
            resource.push_str(previous);
        }
        self.found_in(owner, kind, &resource, is_pattern, is_created)
    }
}
