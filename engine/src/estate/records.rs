//! What an engine holds for each principal and resource, with every name resolved.

use std::mem::offset_of;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::entries::{PolicyRef, Principal, Reference, Resource};
use super::map::Keyed;
use crate::acl::{Acl, CannedAcl, Grant, ObjectOwnership, PublicAccessBlock};
use crate::arn::Arn;
use crate::tables::{Filter, Meter, Policy, PolicyTable, Sought};

/// Kept in the record itself, so that finding a record and reading it cost one cache miss.
pub(crate) type InlineKey = SmallVec<[u8; 72]>;

/// Keys and values in turn, each ended by a byte that UTF-8 never uses. In one piece, they cost one cache miss.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tags(Vec<u8>);

impl Tags {
    const END: u8 = 0xff;

    pub fn push(&mut self, key: &str, value: &str) {
        [key, value].iter().for_each(|text| self.0.extend(text.bytes().chain([Self::END])));
    }

    pub fn get(&self, key: &str) -> Option<&[u8]> {
        let mut texts = self.0.split(|byte| *byte == Self::END);
        loop {
            let (name, value) = texts.next().zip(texts.next())?;
            if name.eq_ignore_ascii_case(key.as_bytes()) {
                return Some(value);
            }
        }
    }

    pub fn frozen(mut self) -> Self {
        self.0.shrink_to_fit();
        self
    }

    fn heap_size(&self) -> usize {
        self.0.len()
    }
}

#[derive(Clone, Debug)]
pub(crate) enum StoredAcl {
    Canned(CannedAcl),
    Grants(Box<[Grant<'static>]>),
}

impl From<Acl<'_>> for StoredAcl {
    fn from(acl: Acl<'_>) -> Self {
        match acl {
            Acl::Canned(canned) => Self::Canned(canned),
            Acl::Grants(grants) => Self::Grants(grants.iter().map(Grant::to_static).collect()),
        }
    }
}

impl StoredAcl {
    pub fn get(&self) -> Acl<'_> {
        match self {
            Self::Canned(canned) => Acl::Canned(*canned),
            Self::Grants(grants) => Acl::Grants(grants),
        }
    }
}

impl Keyed for Policy {
    fn key(&self) -> &[u8] {
        self.name().as_bytes()
    }
}

/// A group with its policies, or a VPC endpoint with its one.
#[derive(Debug)]
pub(crate) struct HolderRecord {
    pub name: Box<str>,
    pub policies: Box<[Policy]>,
}

impl Keyed for HolderRecord {
    fn key(&self) -> &[u8] {
        self.name.as_bytes()
    }
}

impl HolderRecord {
    pub fn to_entry(&self) -> Vec<PolicyRef> {
        self.policies.iter().map(PolicyRef::of_linked).collect()
    }

    pub fn measure(&self, meter: &mut Meter) {
        meter.bytes += self.name.len() + size_of_val(&*self.policies);
        self.policies.iter().for_each(|policy| meter.policy(policy));
    }
}

#[derive(Debug)]
#[repr(C)] // What every request reads comes first.
pub(crate) struct PrincipalRecord {
    /// See [`principal_key`](super::fit::principal_key).
    pub key: InlineKey,
    /// Of `policies`.
    pub filter: Filter,
    /// Of the boundary.
    pub boundary_filter: Filter,
    /// See [`Filter::always_allowed`].
    pub boundary_allows: u64,
    pub is_service_linked: bool,
    /// For a role, whether its path is more than `/`.
    pub has_path: bool,
    pub account_length: u32,
    pub policies: SmallVec<[Policy; 4]>,
    /// How many of `policies` are the principal's own. Its groups' follow.
    pub own_policies: u32,
    pub boundary: Option<Policy>,
    pub tags: Tags,
    pub arn: Box<str>,
    pub id: Option<Box<str>>,
    pub groups: Box<[Box<str>]>,
}

impl Keyed for PrincipalRecord {
    const HOT_LINES: usize = offset_of!(Self, policies).div_ceil(64) + 2;

    fn key(&self) -> &[u8] {
        &self.key
    }

    fn own_table(&self) -> Option<&PolicyTable> {
        let inline = self.policies.iter().find(|policy| !policy.label.managed);
        inline.or(self.policies.first()).map(|policy| &*policy.table)
    }
}

impl PrincipalRecord {
    pub fn to_entry(&self) -> Principal {
        Principal {
            id: self.id.clone(),
            policies: self.policies[..self.own_policies as usize].iter().map(PolicyRef::of_linked).collect(),
            groups: self.groups.iter().map(|group| Reference::new(group)).collect(),
            boundary: self.boundary.as_ref().map(PolicyRef::of_linked),
            tags: self.tags.clone(),
        }
    }

    pub fn measure(&self, meter: &mut Meter) {
        meter.bytes += self.arn.len() + self.tags.heap_size() + self.id.as_deref().map_or(0, str::len);
        meter.bytes += self.groups.iter().map(|group| size_of_val(group) + group.len()).sum::<usize>();
        meter.spilled(&self.key);
        meter.spilled(&self.policies);
        self.policies.iter().chain(&self.boundary).for_each(|policy| meter.policy(policy));
    }
}

#[derive(Debug)]
#[repr(C)] // What every request reads comes first.
pub(crate) struct ResourceRecord {
    pub arn: InlineKey,
    pub policy: Option<Policy>,
    pub account: Option<Box<str>>,
    /// A copy of `account` that can be read without another cache miss.
    pub owner: SmallVec<[u8; 16]>,
    pub ownership: ObjectOwnership,
    pub block: PublicAccessBlock,
    /// Whether `ownership` was given, and so does not follow the ACL.
    pub has_ownership: bool,
    pub acl: Option<StoredAcl>,
    pub tags: Tags,
    /// For an access point, its bucket's ARN.
    pub bucket: Option<Box<str>>,
    pub vpc: Option<Box<str>>,
}

impl Keyed for ResourceRecord {
    const HOT_LINES: usize = offset_of!(Self, acl).div_ceil(64) + 1;

    fn key(&self) -> &[u8] {
        &self.arn
    }

    fn own_table(&self) -> Option<&PolicyTable> {
        self.policy.as_ref().map(|policy| &*policy.table)
    }
}

impl ResourceRecord {
    pub fn name(&self) -> &str {
        str::from_utf8(&self.arn).unwrap_or_default()
    }

    pub fn has_acls(&self) -> bool {
        self.ownership != ObjectOwnership::BucketOwnerEnforced
    }

    pub fn to_entry(&self) -> Resource {
        Resource {
            account: self.account.clone(),
            policy: self.policy.as_ref().map(PolicyRef::of_linked),
            tags: self.tags.clone(),
            acl: self.acl.clone(),
            ownership: self.has_ownership.then_some(self.ownership),
            block: self.block,
            bucket: self.bucket.clone(),
            vpc: self.vpc.clone(),
        }
    }

    pub fn measure(&self, meter: &mut Meter) {
        let texts = [&self.account, &self.bucket, &self.vpc].into_iter().flatten();
        meter.bytes += self.tags.heap_size() + texts.map(|text| text.len()).sum::<usize>();
        meter.spilled(&self.arn);
        if let Some(StoredAcl::Grants(grants)) = &self.acl {
            meter.slice(grants);
        }
        self.policy.iter().for_each(|policy| meter.policy(policy));
    }
}

/// How many of a service's resources can change a decision.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub with_policy: isize,
    pub with_deny: isize,
    pub with_acls: isize,
}

/// What an unknown resource might turn out to be.
#[derive(Clone, Debug, Default)]
pub(crate) struct Census {
    by_service: HashMap<Box<str>, Counts>,
    pub access_points: isize,
}

impl Census {
    /// Counts a record in with a `step` of 1, and out with -1.
    pub fn count(&mut self, record: &ResourceRecord, step: isize) {
        let Some(arn) = Arn::parse(record.name()) else { return };
        // Only STS's actions see a role's policy.
        let service = if arn.is_role() { "sts" } else { arn.service };
        let counts = self.by_service.entry_ref(service).or_default();
        counts.with_policy += step * isize::from(record.policy.is_some());
        counts.with_deny +=
            step * isize::from(record.policy.as_ref().is_some_and(|policy| policy.filter.has(Sought::Deny)));
        counts.with_acls += step * isize::from(record.has_acls());
        self.access_points += step * isize::from(arn.is_in_access_point());
    }

    pub fn of(&self, service: &str) -> Counts {
        let found = self.by_service.iter().find(|(name, _)| name.eq_ignore_ascii_case(service));
        found.map(|(_, counts)| *counts).unwrap_or_default()
    }
}
