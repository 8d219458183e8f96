//! Who and what an engine's estate has.

use crate::arn::{Arn, last_segment, role_key};
use crate::bytes;
use crate::estate::fit::principal_key;
use crate::estate::records::PrincipalRecord;
use crate::estate::{Engine, Principal};
use crate::tables::Policy;

/// An audit asks this before it trusts a silence, and an analysis to know whom to try.
#[derive(Clone, Copy, Debug)]
pub struct Survey<'a>(pub &'a Engine);

impl<'a> Survey<'a> {
    /// Whether the estate has no principal, resource, endpoint or organisation.
    pub fn is_empty(self) -> bool {
        self.0.principals.is_empty()
            && self.0.resources.is_empty()
            && self.0.endpoints.is_empty()
            && self.0.accounts.structure.organizations.is_empty()
    }

    /// Starts to fetch the memory that a decision for this caller on this bucket or other resource will read.
    #[inline]
    pub fn prefetch(self, principal: &str, resource: &str) {
        let mut probes =
            (self.0.principals.probe(caller_key(principal.as_bytes())), self.0.resources.probe(resource.as_bytes()));
        probes.0.advance();
        probes.1.advance();
    }
}

/// Users and roles.
impl<'a> Survey<'a> {
    /// The ARN of each user and role, in no order.
    pub fn principals(self) -> impl Iterator<Item = &'a str> {
        self.0.principals.iter().map(|record| &*record.arn)
    }

    /// The ARN that the estate has for a user, a role, or the role of a session. For a role, `arn` may leave the path out.
    pub fn principal_arn(self, arn: &str) -> Option<&'a str> {
        let get = |key: &[u8]| self.0.principals.get(key).map(|record| &*record.arn);
        get(caller_key(arn.as_bytes())).or_else(|| {
            let parsed = Arn::parse(arn).filter(Arn::is_role)?;
            get(role_key(&parsed, last_segment(arn)).concat().as_bytes())
        })
    }

    /// The ARN and the entry that the estate has for a user or a role, whatever the role's path.
    pub fn principal_entry(self, arn: &str) -> Option<(String, Principal)> {
        let record = self.record(arn)?;
        Some((record.arn.to_string(), record.to_entry()))
    }

    /// The policies of a user or a role, its groups' included. `None` if the estate lacks it.
    pub fn identity_policies(self, arn: &str) -> Option<&'a [Policy]> {
        Some(&self.record(arn)?.policies)
    }

    /// The same, and its boundary.
    pub fn own_policies(self, arn: &str) -> impl Iterator<Item = &'a Policy> + use<'a> {
        self.record(arn).into_iter().flat_map(|record| record.policies.iter().chain(&record.boundary))
    }

    pub fn is_in_groups(self, arn: &str) -> bool {
        self.record(arn).is_some_and(|record| !record.groups.is_empty())
    }

    fn record(self, arn: &str) -> Option<&'a PrincipalRecord> {
        self.0.principals.get(principal_key(arn).ok()?.as_bytes())
    }
}

/// Resources.
impl<'a> Survey<'a> {
    /// The ARN of each resource that has an entry, in no order.
    pub fn resources(self) -> impl Iterator<Item = &'a str> {
        self.0.resources.iter().map(|record| record.name())
    }

    /// For the very ARN of a resource that the estate has, such as a bucket's, the account that its entry names, if any.
    pub fn resource_entry(self, arn: &str) -> Option<Option<&'a str>> {
        self.0.resources.get(arn.as_bytes()).map(|record| record.account.as_deref())
    }

    pub fn resource_policy(self, arn: &str) -> Option<&'a Policy> {
        self.0.resource(arn)?.policy.as_ref()
    }

    pub fn has_access_points(self) -> bool {
        self.0.census.access_points > 0
    }

    /// The ARN of an access point's bucket.
    pub fn bucket_of(self, access_point: &str) -> Option<&'a str> {
        self.0.resource(access_point)?.bucket.as_deref()
    }

    /// The same estate, in which no resource has an entry.
    pub fn without_resources(self) -> Engine {
        Engine { resources: Default::default(), census: Default::default(), ..self.0.clone() }
    }
}

/// Accounts and organisations.
impl<'a> Survey<'a> {
    /// The accounts that are in an organisation or have settings, in no order.
    pub fn accounts(self) -> impl Iterator<Item = &'a str> {
        self.0.accounts.guardrails().map(|(id, _)| id).filter(|id| !id.is_empty())
    }

    /// The ids of the estate's organisations.
    pub fn organizations(self) -> impl Iterator<Item = &'a str> {
        self.0.accounts.structure.organizations.keys().map(|id| &**id)
    }

    pub fn has_organization(self) -> bool {
        self.0.has_organization()
    }

    /// Whether every account counts as a member, because the estate has no organisation and asked for one.
    pub fn assumes_organization(self) -> bool {
        self.0.accounts.structure.assumed_root.is_some() && !self.has_organization()
    }

    pub fn is_member(self, account: &str) -> bool {
        self.0.accounts.get(account).is_member
    }

    /// Whether `target` is the account itself, or a root or unit above it.
    pub fn is_under(self, account: &str, target: &str) -> bool {
        let record = self.0.accounts.get(account);
        match &record.path {
            _ if account == target => true,
            Some(path) => path.split('/').any(|id| id == target),
            None => record.is_member && self.0.accounts.structure.assumed_root.iter().any(|root| &*root.id == target),
        }
    }

    /// The RCPs with a Deny that bind an account's resources.
    pub fn rcps(self, account: &str) -> &'a [Policy] {
        &self.0.accounts.get(account).guardrails.denying_rcps.policies
    }

    /// Each canonical id that the estate knows, with its account.
    pub fn canonical_ids(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let settings = self.0.accounts.structure.settings.iter();
        settings.filter_map(|(account, settings)| Some((settings.canonical_id.as_deref()?, &**account)))
    }
}

/// A user's ARN is its key, and a session's begins with its role's.
#[inline]
fn caller_key(arn: &[u8]) -> &[u8] {
    let is_session = arn.iter().skip(4).position(|byte| *byte == b':').and_then(|at| arn.get(5 + at)) == Some(&b's');
    if is_session { &arn[..bytes::find_last(arn, b'/').unwrap_or(0)] } else { arn }
}
