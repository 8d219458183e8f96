//! The resource that a request is decided on, and what the estate holds for it.

use crate::arn::{Arn, governor, split_holder};
use crate::caller::Caller;
use crate::estate::{Estate, Resource};
use crate::organization::Membership;
use crate::policy::Policy;
use crate::request::Request;
use crate::s3::access_point::manages_access_point;

const TRUST_ACTIONS: [&str; 6] = [
    "sts:assumerole",
    "sts:assumerolewithsaml",
    "sts:assumerolewithwebidentity",
    "sts:tagsession",
    "sts:setsourceidentity",
    "sts:setcontext",
];

pub struct Target<'a> {
    pub arn: &'a str,
    pub entry: Option<&'a Resource>,
    /// For an object, the bucket's owner. `None` if nothing names one and the caller has no account.
    pub owner: Option<&'a str>,
    /// Its ARN's account, or else the request's `resourceAccount`, is `aws`. `owner` is then only what the request says.
    pub is_managed_by_aws: bool,
    pub membership: Option<&'a Membership>,
    /// The resource policy, if the request's action sees it.
    pub policy: Option<&'a Policy>,
    /// The policy of the resource that governs this one, such as a table's catalog.
    pub governing_policy: Option<&'a Policy>,
    /// A `kms:` action on a key.
    pub is_key: bool,
    /// An action on a role that its trust policy governs.
    pub is_assumed_role: bool,
    pub is_bucket_or_object: bool,
}

impl<'a> Target<'a> {
    pub fn locate(resource: &'a str, estate: &'a Estate, request: &'a Request, caller: &Caller<'a>) -> Self {
        let arn = Arn::parse(resource);
        let entry = estate.resources.get(split_holder(resource).0);
        let listed = entry.and_then(|entry| entry.account.as_deref());
        let in_arn = arn.map(|arn| arn.account).filter(|account| !account.is_empty());
        let is_managed_by_aws = listed.is_none() && in_arn.or(request.resource_account.as_deref()) == Some("aws");
        let owner = listed
            .or(arn.map(|arn| arn.account).filter(|account| !["", "aws"].contains(account)))
            .or(request.resource_account.as_deref())
            .or(caller.account.filter(|_| !is_managed_by_aws));
        let sees_policy = match arn {
            Some(arn) if arn.is_key() => request.service() == "kms",
            Some(arn) if arn.is_role() => TRUST_ACTIONS.contains(&request.action.as_str()),
            Some(arn) if arn.is_access_point() => !manages_access_point(request),
            _ => true,
        };
        Self {
            arn: resource,
            entry,
            owner,
            is_managed_by_aws,
            membership: owner.and_then(|owner| estate.memberships.get(owner)),
            policy: entry.and_then(|entry| entry.policy.as_deref()).filter(|_| sees_policy),
            governing_policy: governor(resource).and_then(|arn| estate.resources.get(&arn)?.policy.as_deref()),
            is_key: sees_policy && arn.is_some_and(Arn::is_key),
            is_assumed_role: sees_policy && arn.is_some_and(Arn::is_role),
            is_bucket_or_object: arn.is_some_and(Arn::is_bucket_or_object),
        }
    }

    /// Whether the caller's own policies are enough. AWS shares its managed resources with every account.
    pub fn is_at_home_with(&self, caller: &Caller) -> bool {
        caller.belongs_to(self.owner) || (self.is_managed_by_aws && caller.account.is_some())
    }

    /// Key and trust policies must allow even a caller in the owner's account.
    pub fn policy_must_allow(&self) -> bool {
        self.is_key || self.is_assumed_role
    }
}
