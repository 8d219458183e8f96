//! What a record shows of context keys, and which keys each kind of caller can have.

use bumpalo::Bump;
use bumpalo::collections::Vec;

use super::caller::CallerKind;
use crate::model::OF_ISSUING_SERVICES;

pub const OF_SERVICES: &[&str] = &["aws:SourceArn", "aws:SourceAccount", "aws:SourceOwner", "aws:SourceOrg*"];
/// Of any temporary credentials.
pub const OF_SESSIONS: &[&str] = &["aws:MultiFactorAuth*", "aws:TokenIssueTime", "aws:AssumedRoot"];
/// The global keys that only a role's session has.
pub const OF_ROLES: &[&str] =
    &["aws:SourceIdentity", "aws:FederatedProvider", "aws:Ec2InstanceSource*", "aws:ChatbotSourceArn"];

/// A key that has no value here is unknown if the request can carry it, and is not listed as absent.
pub struct Keys<'a> {
    pub values: Vec<'a, (&'a str, &'a str)>,
    pub absent: Vec<'a, &'a str>,
    /// The keys beside the global ones that the caller can bring. `None` if they may be any.
    pub carried: Option<&'a [&'a str]>,
}

impl<'a> Keys<'a> {
    /// With room for a call's.
    pub fn new(arena: &'a Bump) -> Self {
        Self { values: Vec::with_capacity_in(16, arena), absent: Vec::with_capacity_in(32, arena), carried: None }
    }

    pub fn empty(arena: &'a Bump) -> Self {
        Self { values: Vec::new_in(arena), absent: Vec::new_in(arena), carried: None }
    }

    /// An empty value leaves the key unknown.
    #[inline]
    pub fn set(&mut self, key: &'a str, value: &'a str) {
        if !value.is_empty() {
            self.values.push((key, value));
        }
    }

    /// For a field that the log has whenever the request has the key.
    #[inline]
    pub fn set_or_absent(&mut self, key: &'a str, value: &'a str) {
        if value.is_empty() { self.absent.push(key) } else { self.values.push((key, value)) }
    }

    #[inline]
    pub fn set_absent(&mut self, keys: &[&'a str]) {
        self.absent.extend_from_slice_copy(keys);
    }

    /// Rules out what this kind of caller cannot have. An identity provider's keys may have any name, so they are
    /// ruled out only for a session that `has_no_provider`.
    #[inline]
    pub fn limit_to(&mut self, caller: CallerKind, has_no_provider: bool) {
        match caller {
            CallerKind::RoleSession if has_no_provider => self.carried = Some(OF_ISSUING_SERVICES),
            CallerKind::RoleSession | CallerKind::Unidentified | CallerKind::Provider => {}
            _ => {
                self.carried = Some(&[]);
                self.set_absent(OF_ROLES);
            }
        }
    }
}
