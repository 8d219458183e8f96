//! An estate as its author describes it, and the records that an engine makes of it.

pub(crate) mod accounts;
mod entries;
mod error;
pub mod fit;
mod link;
mod linked;
pub(crate) mod map;
mod organization;
pub(crate) mod records;
mod stand_in;

pub use accounts::DEEPEST_TREE;
pub use entries::{Account, PolicyRef, Principal, Resource};
pub(crate) use entries::{Attached, Reference};
pub use error::EstateError;
pub(crate) use link::apply;
pub use linked::Engine;
pub use organization::{Node, Organization};
pub(crate) use stand_in::StandIn;

use crate::acl::{Acl, ObjectOwnership, PublicAccessBlock};
use crate::decision::PolicyType;
use crate::tables::Policy;
use records::StoredAcl;

/// Policies, principals, resources and organisations: all that bears on decisions, or a set of changes to it.
///
/// Of two entries with one key the later wins. Names are resolved when an engine takes the estate, so a principal may
/// come before the policy that it names.
///
/// ```
/// use iamtable::{Compiler, Engine, Estate, PolicyRef, Principal, Resource};
///
/// let text = r#"{"Statement": {"Effect": "Allow", "Action": "s3:Get*", "Resource": "*"}}"#;
/// let mut estate = Estate::new();
/// estate.put_policy("Read", Compiler::new().policy("Read", text)?);
/// estate.put_principal("arn:aws:iam::111122223333:role/reader", Principal::new().with_policy(PolicyRef::named("Read")));
/// estate.put_resource("arn:aws:s3:::reports", Resource::new().with_account("111122223333"));
/// assert_eq!(Engine::new(estate)?.resource_account("arn:aws:s3:::reports/a.csv"), Some("111122223333"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Estate {
    pub(crate) changes: Vec<Change>,
    pub(crate) stand_ins: Vec<StandIn>,
    pub(crate) warnings: Vec<String>,
}

/// `None` removes the entry.
#[derive(Clone, Debug)]
pub(crate) enum Change {
    Policy(Box<str>, Option<Policy>),
    Group(Box<str>, Option<Vec<PolicyRef>>),
    Principal(Box<str>, Option<Principal>),
    Resource(Box<str>, Option<Box<Resource>>),
    Setting(Box<str>, Setting),
    Endpoint(Box<str>, Option<PolicyRef>),
    Account(Box<str>, Option<Account>),
    Organization(Box<str>, Option<Box<Organization>>),
    Attach(PolicyType, Option<Box<str>>, PolicyRef),
    Detach(PolicyType, Box<str>, Box<str>),
    AssumeRoot(Box<Node>),
}

/// One field of a resource's entry.
#[derive(Clone, Debug)]
pub(crate) enum Setting {
    Policy(Option<PolicyRef>),
    Acl(StoredAcl),
    Ownership(ObjectOwnership),
    Block(PublicAccessBlock),
}

impl Estate {
    /// An estate with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    fn push(&mut self, change: Change) -> &mut Self {
        self.changes.push(change);
        self
    }

    /// Lays another estate over this one.
    pub fn merge(&mut self, mut later: Self) -> &mut Self {
        self.changes.append(&mut later.changes);
        self.stand_ins.append(&mut later.stand_ins);
        self.warnings.append(&mut later.warnings);
        self
    }

    /// What the loader found in collected data and could not use, or found named and not there, each with its file. Show these to the user.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        let missing = stand_in::needed(&self.stand_ins, &self.changes).map(|stand_in| &stand_in.warning);
        self.warnings.iter().chain(missing).map(String::as_str)
    }

    /// Defines a managed policy. Whatever refers to `name` follows it.
    pub fn put_policy(&mut self, name: &str, policy: Policy) -> &mut Self {
        self.push(Change::Policy(name.into(), Some(policy)))
    }

    /// Removes a managed policy, which nothing may still refer to.
    pub fn remove_policy(&mut self, name: &str) -> &mut Self {
        self.push(Change::Policy(name.into(), None))
    }

    /// Defines a group of users.
    pub fn put_group(&mut self, arn: &str, policies: impl IntoIterator<Item = PolicyRef>) -> &mut Self {
        self.push(Change::Group(arn.into(), Some(policies.into_iter().collect())))
    }

    /// Removes a group, which must have no members left.
    pub fn remove_group(&mut self, arn: &str) -> &mut Self {
        self.push(Change::Group(arn.into(), None))
    }

    /// Defines a user or a role.
    pub fn put_principal(&mut self, arn: &str, principal: Principal) -> &mut Self {
        self.push(Change::Principal(arn.into(), Some(principal)))
    }

    /// Removes a user or a role.
    pub fn remove_principal(&mut self, arn: &str) -> &mut Self {
        self.push(Change::Principal(arn.into(), None))
    }

    /// Defines a bucket, key, role or other resource.
    pub fn put_resource(&mut self, arn: &str, resource: Resource) -> &mut Self {
        self.push(Change::Resource(arn.into(), Some(resource.into())))
    }

    /// Removes a resource with its policy and settings.
    pub fn remove_resource(&mut self, arn: &str) -> &mut Self {
        self.push(Change::Resource(arn.into(), None))
    }

    /// Replaces or deletes a resource's policy, and keeps the rest of its entry. A missing entry is created.
    pub fn set_resource_policy(&mut self, arn: &str, policy: Option<PolicyRef>) -> &mut Self {
        self.push(Change::Setting(arn.into(), Setting::Policy(policy)))
    }

    /// Replaces the ACL of a bucket that the estate has.
    pub fn set_acl(&mut self, bucket_arn: &str, acl: Acl<'_>) -> &mut Self {
        self.push(Change::Setting(bucket_arn.into(), Setting::Acl(acl.into())))
    }

    /// Replaces the Object Ownership of a bucket that the estate has.
    pub fn set_object_ownership(&mut self, bucket_arn: &str, ownership: ObjectOwnership) -> &mut Self {
        self.push(Change::Setting(bucket_arn.into(), Setting::Ownership(ownership)))
    }

    /// Replaces the Block Public Access flags of a bucket or an access point that the estate has.
    pub fn set_public_access_block(&mut self, arn: &str, block: PublicAccessBlock) -> &mut Self {
        self.push(Change::Setting(arn.into(), Setting::Block(block)))
    }

    /// Defines a VPC endpoint's policy.
    pub fn put_endpoint(&mut self, id: &str, policy: impl Into<PolicyRef>) -> &mut Self {
        self.push(Change::Endpoint(id.into(), Some(policy.into())))
    }

    /// Removes a VPC endpoint's policy, so that it allows everything.
    pub fn remove_endpoint(&mut self, id: &str) -> &mut Self {
        self.push(Change::Endpoint(id.into(), None))
    }

    /// Defines an account's settings.
    pub fn put_account(&mut self, id: &str, account: Account) -> &mut Self {
        self.push(Change::Account(id.into(), Some(account)))
    }

    /// Removes an account's settings.
    pub fn remove_account(&mut self, id: &str) -> &mut Self {
        self.push(Change::Account(id.into(), None))
    }

    /// Defines an organisation.
    pub fn put_organization(&mut self, organization: Organization) -> &mut Self {
        self.push(Change::Organization(organization.id.clone(), Some(organization.into())))
    }

    /// Removes an organisation.
    pub fn remove_organization(&mut self, id: &str) -> &mut Self {
        self.push(Change::Organization(id.into(), None))
    }

    /// Adds an SCP to a root, unit or account, or with `None` to every root. It replaces one of the same name there.
    pub fn attach_scp(&mut self, target: Option<&str>, policy: impl Into<PolicyRef>) -> &mut Self {
        self.push(Change::Attach(PolicyType::Scp, target.map(Into::into), policy.into()))
    }

    /// Adds an RCP, as [`attach_scp`](Self::attach_scp) adds an SCP.
    pub fn attach_rcp(&mut self, target: Option<&str>, policy: impl Into<PolicyRef>) -> &mut Self {
        self.push(Change::Attach(PolicyType::Rcp, target.map(Into::into), policy.into()))
    }

    /// Takes the SCP of that name from a root, unit or account.
    pub fn detach_scp(&mut self, target: &str, name: &str) -> &mut Self {
        self.push(Change::Detach(PolicyType::Scp, target.into(), name.into()))
    }

    /// Takes the RCP of that name from a root, unit or account.
    pub fn detach_rcp(&mut self, target: &str, name: &str) -> &mut Self {
        self.push(Change::Detach(PolicyType::Rcp, target.into(), name.into()))
    }

    /// While no organisation is defined, counts every account as a member of one, so that SCPs and RCPs can be attached.
    pub fn assume_one_organization(&mut self) -> &mut Self {
        self.assume_root(Node::new("root"))
    }

    pub(crate) fn assume_root(&mut self, root: Node) -> &mut Self {
        self.push(Change::AssumeRoot(root.into()))
    }
}
