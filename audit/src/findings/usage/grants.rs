//! The Allow statements and ACL grants of an estate, by the principal or resource that holds them.

use hashbrown::{HashMap, HashSet};
use iamtable_engine::arn::Arn;
use iamtable_engine::views::{PolicyTable, Reliance, Survey, Trace};
use iamtable_engine::{Engine, Grantee, PolicyType};

use crate::findings::unused::UnusedGrant;
use crate::judge::address;

/// A compiled policy's address and a statement's position, or zero and a grant's. Equal policies share an address.
pub type GrantId = (usize, usize);

pub fn id_of(grant: &Reliance<'_>) -> GrantId {
    match *grant {
        Reliance::Statement { policy, statement, .. } => (address(policy), statement),
        Reliance::Grant { position, .. } => (0, position),
    }
}

/// A role is two holders: a principal, and a resource with its trust policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Principal,
    Resource,
}

impl Side {
    pub fn of(grant: &Reliance<'_>) -> Option<Self> {
        match grant {
            Reliance::Statement { policy_type: PolicyType::Identity, .. } => Some(Self::Principal),
            Reliance::Statement { policy_type: PolicyType::Resource, .. } | Reliance::Grant { .. } => {
                Some(Self::Resource)
            }
            Reliance::Statement { .. } => None,
        }
    }
}

pub struct Holder<'a> {
    pub side: Side,
    pub arn: &'a str,
    pub grants: Vec<Reliance<'a>>,
}

pub struct Grants<'a> {
    pub estate: &'a Engine,
    pub holders: Vec<Holder<'a>>,
    /// Each holder under its ARN, and also principals under their account and resources under their service.
    by_name: [HashMap<&'a str, Vec<usize>>; 2],
}

impl<'a> Grants<'a> {
    pub fn of(estate: &'a Engine) -> Self {
        let (mut all, mut seen) = (Self { estate, holders: Vec::new(), by_name: Default::default() }, HashSet::new());
        Survey(estate).each_grant(|arn, grant| {
            let Some((side, parsed)) = Side::of(&grant).zip(Arn::parse(arn)) else { return };
            // Only AWS can change a service-linked role.
            if parsed.is_service_linked_role() || all.is_to_owner(&grant) {
                return;
            }
            if all.holders.last().is_none_or(|last| (last.side, last.arn) != (side, arn)) {
                let group = match side {
                    Side::Principal => parsed.account,
                    Side::Resource if parsed.is_role() => "sts",
                    Side::Resource => parsed.service,
                };
                for name in [arn, group] {
                    all.by_name[side as usize].entry(name).or_default().push(all.holders.len());
                }
                all.holders.push(Holder { side, arn, grants: Vec::new() });
                seen.clear();
            }
            // A user may have one policy through two groups.
            let policy = if let Reliance::Statement { policy, .. } = grant { policy.name() } else { "" };
            if let Some(holder) = all.holders.last_mut().filter(|_| seen.insert((policy, id_of(&grant)))) {
                holder.grants.push(grant);
            }
        });
        all
    }

    /// The holders that an ARN, an account or a service stands for.
    pub fn named(&self, side: Side, name: &str) -> &[usize] {
        self.by_name[side as usize].get(name).map_or(&[], Vec::as_slice)
    }

    /// Every bucket's ACL lists its owner, who needs no grant.
    fn is_to_owner(&self, grant: &Reliance<'_>) -> bool {
        let Reliance::Grant { bucket, position } = *grant else { return false };
        let owner = self.estate.resource_account(bucket).unwrap_or_default();
        self.estate.bucket_acl(bucket).grants(owner).nth(position).is_some_and(|grant| {
            matches!(&grant.grantee, Grantee::Account(id) if id == owner || self.estate.canonical_id(owner) == Some(id))
        })
    }

    /// Whether the grant could play a part in allowing the action.
    pub fn covers(&self, grant: &Reliance<'_>, action: &str) -> bool {
        match *grant {
            Reliance::Statement { policy, statement, .. } => {
                Trace(self.estate).covers_action(policy, statement, action)
            }
            Reliance::Grant { .. } => action.starts_with("s3:"),
        }
    }

    pub fn describe(&self, number: usize, grant: &Reliance<'_>) -> UnusedGrant {
        match *grant {
            Reliance::Statement { policy, statement, .. } => UnusedGrant {
                number,
                policy: Some(policy.name().into()),
                statement: Some(PolicyTable::of(policy).sid(statement).into()),
                acl_grant: None,
            },
            Reliance::Grant { bucket, position } => {
                let grant = self.estate.bucket_acl(bucket).grants("").nth(position);
                UnusedGrant { number, policy: None, statement: None, acl_grant: grant.map(|it| it.to_string().into()) }
            }
        }
    }
}
