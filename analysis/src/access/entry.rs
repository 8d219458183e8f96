//! One line of an answer.

use std::sync::Arc;

use iamtable_engine::Outcome;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::area::Area;
use super::caller::Who;

/// What a principal gets for an action on a resource, or on all that match a pattern.
///
/// It serialises to an entry of `access` in `iamtable who-can --format json`, which has further fields.
#[derive(Clone, Debug)]
pub struct Access {
    pub(super) who: Arc<Who>,
    pub(super) action: Arc<str>,
    pub(super) area: Arc<Area>,
    pub(super) via: Box<[Arc<str>]>,
}

impl Access {
    /// An ARN, a service's or a provider's name, or a canonical id. Otherwise `anonymous`, `*` for any AWS account, or
    /// `*.amazonaws.com` for any service.
    pub fn principal(&self) -> &str {
        &self.who.name
    }

    /// The action, without wildcards.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// An ARN, or a pattern with `*` and `?`.
    pub fn resource(&self) -> &str {
        &self.area.resource
    }

    /// The patterns that it does not speak for. Other entries say what access there is to those, if any.
    pub fn except(&self) -> impl Iterator<Item = &str> {
        self.area.except.iter().map(String::as_str)
    }

    /// If it speaks only for resources that the estate lacks, the account that is taken to own them.
    pub fn unlisted_in(&self) -> Option<&str> {
        self.area.unlisted_in.as_deref()
    }

    /// Allowed in every context, or indeterminate. What a guardrail takes away is denied.
    pub fn outcome(&self) -> Outcome {
        self.area.answer.outcome
    }

    /// The context keys and other inputs that leave it open.
    pub fn depends_on(&self) -> impl Iterator<Item = &str> {
        self.area.answer.depends_on.iter().map(|input| &**input)
    }

    /// The policy and the `Sid` of each Allow of an identity or resource policy that applies, or may.
    pub fn granted_by(&self) -> impl Iterator<Item = (&str, &str)> {
        self.area.answer.grants.iter().map(|grant| (&*grant.policy, &*grant.statement))
    }

    /// The roles that the principal has to assume, in turn. The last has the access.
    pub fn via(&self) -> impl Iterator<Item = &str> {
        self.via.iter().map(|role| &**role)
    }
}

impl Serialize for Access {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("principal", self.principal())?;
        map.serialize_entry("kind", self.who.kind.as_str())?;
        if self.who.is_outsider {
            map.serialize_entry("outsider", &true)?;
        }
        map.serialize_entry("action", self.action())?;
        self.area.write_fields(&mut map)?;
        if !self.via.is_empty() {
            map.serialize_entry("via", &self.via().collect::<Vec<_>>())?;
        }
        map.end()
    }
}
