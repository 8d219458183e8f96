//! A linked estate, which never changes, and what can be looked up in it.

use std::fmt;
use std::sync::Arc;

use super::accounts::Accounts;
use super::map::SharedMap;
use super::records::{Census, HolderRecord, PrincipalRecord, ResourceRecord};
use crate::acl::{Acl, CannedAcl, ObjectOwnership, PublicAccessBlock};
use crate::arn::Arn;
use crate::catalogue::Catalogue;
use crate::tables::{FlowKeys, Meter, Policy};

/// Decides requests against an estate. It never changes, so any number of threads can share it, and a clone is cheap.
///
/// Its `Debug` form prints the compiled tables.
///
/// ```
/// use iamtable::{Compiler, Engine, Request};
///
/// let text = r#"{"version": 1, "resources": {"arn:aws:s3:::site": {"account": "111122223333", "policy": {"Statement":
///     {"Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::site/public/*"}}}}}"#;
/// let engine = Engine::new(Compiler::new().estate("estate.json", text)?)?;
///
/// let read = |object| Request::new("anonymous", "s3:GetObject").with_resource(object);
/// assert!(engine.decide(&read("arn:aws:s3:::site/public/index.html")).is_allowed());
/// let batch = engine.decide_many(&[read("arn:aws:s3:::site/public/logo.png"), read("arn:aws:s3:::site/draft.html")]);
/// assert!(batch[0].is_allowed() && !batch[1].is_allowed());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Engine {
    pub(crate) catalogue: &'static Catalogue,
    pub(crate) keys: &'static FlowKeys,
    pub(crate) principals: SharedMap<PrincipalRecord>,
    pub(crate) resources: SharedMap<ResourceRecord>,
    pub(crate) accounts: Arc<Accounts>,
    pub(crate) endpoints: SharedMap<HolderRecord>,
    pub(crate) census: Arc<Census>,
    pub(crate) groups: SharedMap<HolderRecord>,
    pub(crate) policies: SharedMap<Policy>,
}

impl Default for Engine {
    /// An engine with an empty estate.
    fn default() -> Self {
        Self {
            catalogue: Catalogue::get(),
            keys: FlowKeys::get(),
            principals: SharedMap::default(),
            resources: SharedMap::default(),
            accounts: Arc::default(),
            endpoints: SharedMap::default(),
            census: Arc::default(),
            groups: SharedMap::default(),
            policies: SharedMap::default(),
        }
    }
}

impl Engine {
    pub(crate) fn has_organization(&self) -> bool {
        !self.accounts.structure.organizations.is_empty()
    }

    /// The record that covers a resource.
    pub(crate) fn resource(&self, arn: &str) -> Option<&ResourceRecord> {
        self.resources.get(&arn.as_bytes()[..arn.len() - Arn::parse(arn)?.child_length()])
    }

    /// The account that the estate names as the owner of a resource. A bucket's entry covers its objects.
    pub fn resource_account(&self, arn: &str) -> Option<&str> {
        let record = self.resource(arn)?;
        record.account.as_deref().or_else(|| Arn::parse(record.name())?.owner())
    }

    /// The stricter of a bucket's or an access point's Block Public Access flags and its account's.
    pub fn public_access_block(&self, arn: &str) -> PublicAccessBlock {
        let account = self.resource_account(arn).or_else(|| Arn::parse(arn)?.owner()).unwrap_or_default();
        self.accounts.get(account).block.union(self.resource(arn).map(|record| record.block).unwrap_or_default())
    }

    /// A bucket's Object Ownership.
    pub fn object_ownership(&self, bucket_arn: &str) -> ObjectOwnership {
        self.resource(bucket_arn).map_or(ObjectOwnership::BucketOwnerEnforced, |record| record.ownership)
    }

    /// A bucket's ACL.
    pub fn bucket_acl(&self, bucket_arn: &str) -> Acl<'_> {
        let stored = self.resource(bucket_arn).and_then(|record| record.acl.as_ref());
        stored.map_or(Acl::Canned(CannedAcl::Private), |acl| acl.get())
    }

    /// The id by which ACLs name an account.
    pub fn canonical_id(&self, account: &str) -> Option<&str> {
        self.accounts.get(account).canonical_id.as_deref()
    }

    /// The estate's managed policy of this name, such as for use as a session policy.
    pub fn policy(&self, name: &str) -> Option<&Policy> {
        self.policies.get(name.as_bytes())
    }

    /// About how many bytes of heap the estate takes, with each shared part counted once.
    pub fn memory_usage(&self) -> usize {
        let mut meter = Meter::default();
        self.policies.measure(&mut meter, |policy, meter| meter.policy(policy));
        self.principals.measure(&mut meter, PrincipalRecord::measure);
        self.resources.measure(&mut meter, ResourceRecord::measure);
        self.groups.measure(&mut meter, HolderRecord::measure);
        self.endpoints.measure(&mut meter, HolderRecord::measure);
        self.accounts.measure(&mut meter);
        meter.bytes
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} principals, {} resources", self.principals.len(), self.resources.len())?;
        let mut policies: Vec<&Policy> = self.policies.iter().chain(self.accounts.policies()).collect();
        let mut holder = |name: &str, held: &[&Policy]| {
            writeln!(f, "{name}: {:?}", held.iter().map(|policy| policy.name()).collect::<Vec<_>>())
        };
        let principals = self.principals.sorted().into_iter();
        let resources = self.resources.sorted().into_iter();
        let endpoints = self.endpoints.sorted().into_iter();
        let holders = (principals.map(|it| (&*it.arn, it.policies.iter().chain(&it.boundary).collect::<Vec<_>>())))
            .chain(resources.map(|it| (it.name(), it.policy.iter().collect())))
            .chain(endpoints.map(|it| (&*it.name, it.policies.iter().collect())));
        for (name, held) in holders {
            holder(name, &held)?;
            policies.extend(held);
        }
        policies.sort_by_key(|policy| (policy.name(), Arc::as_ptr(&policy.table)));
        policies.dedup_by_key(|policy| (policy.name(), Arc::as_ptr(&policy.table)));
        policies.iter().try_for_each(|policy| write!(f, "\n{policy:?}"))
    }
}
