//! Block Public Access (S3: "Blocking public access to your Amazon S3 storage").

use serde_json::Value;

use crate::caller::Kind;
use crate::condition::{Condition, Qualifier, Test};
use crate::context::Context;
use crate::policy::{Effect, Statement};
use crate::principal::Principal;
use crate::target::Target;
use crate::value::AddressRange;

const TYING_KEYS: [&str; 14] = [
    "aws:principalorgid",
    "aws:principalaccount",
    "aws:principalarn",
    "aws:principalorgpaths",
    "aws:sourcearn",
    "aws:sourcevpc",
    "aws:sourcevpce",
    "aws:sourceowner",
    "aws:sourceaccount",
    "aws:sourceorgid",
    "aws:userid",
    "aws:sourceip",
    "s3:dataaccesspointaccount",
    "s3:dataaccesspointarn",
];

/// The two flags that act on evaluation. The other two act on writes of ACLs and policies.
#[derive(Clone, Copy)]
pub struct PublicAccessBlock {
    ignore_public_acls: bool,
    restrict_public_buckets: bool,
}

impl PublicAccessBlock {
    pub fn parse(flags: &Value) -> Self {
        Self {
            ignore_public_acls: flags["IgnorePublicAcls"] == true,
            restrict_public_buckets: flags["RestrictPublicBuckets"] == true,
        }
    }
}

pub fn ignores_public_acls(context: &Context) -> bool {
    settings(context).iter().any(|flags| flags.ignore_public_acls)
}

/// Whether `RestrictPublicBuckets` shuts the caller out.
pub fn is_restricted(context: &Context) -> bool {
    let Context { caller, target, .. } = context;
    let Some(policy) = target.policy else { return false };
    let can_be_public = target.is_bucket_or_object
        || context.access_point.is_some_and(|access_point| access_point.network_origin() == Some("Internet"));
    can_be_public
        && caller.kind != Kind::Service
        && !caller.belongs_to(target.owner)
        && settings(context).iter().any(|flags| flags.restrict_public_buckets)
        && policy.statements.iter().any(|statement| is_public(statement, target.is_bucket_or_object))
}

/// The settings of the access point, the bucket and their accounts, of which the strictest wins.
fn settings(context: &Context) -> Vec<PublicAccessBlock> {
    let Context { estate, request, caller, .. } = *context;
    let of_resource = |resource: &str| {
        let target = Target::locate(resource, estate, request, caller);
        let account = target.owner.and_then(|owner| estate.accounts.get(owner));
        [target.entry.map(|entry| entry.public_access_block), account.map(|account| account.public_access_block)]
    };
    match context.access_point {
        Some(access_point) => access_point.resources().flat_map(of_resource).flatten().collect(),
        None => of_resource(context.target.arn).into_iter().flatten().collect(),
    }
}

fn is_public(statement: &Statement, in_bucket_policy: bool) -> bool {
    let is_for_everyone = statement.principals.as_ref().is_some_and(|principals| {
        principals.negated || principals.entries.iter().any(|principal| matches!(principal, Principal::Everyone))
    });
    statement.effect == Effect::Allow
        && is_for_everyone
        && !statement.conditions.iter().any(|condition| ties_to_fixed_values(condition, in_bucket_policy))
}

fn ties_to_fixed_values(condition: &Condition, in_bucket_policy: bool) -> bool {
    let passes_without_the_key =
        condition.negated || condition.if_exists || condition.qualifier == Qualifier::ForAllValues;
    if passes_without_the_key || !TYING_KEYS.contains(&condition.key.as_str()) {
        return false;
    }
    let account_suffices = in_bucket_policy && condition.key == "s3:dataaccesspointarn";
    match &condition.test {
        // AWS asks for CIDR blocks there.
        test if matches!(test, Test::IpAddress(_)) != (condition.key == "aws:sourceip") => false,
        Test::String(values) | Test::StringIgnoreCase(values) => {
            values.iter().all(|value| value.is_fixed() || (account_suffices && value.fixes_account()))
        }
        Test::Arn(values) => {
            values.iter().all(|value| value.is_fixed() || (account_suffices && value.whole.fixes_account()))
        }
        Test::IpAddress(ranges) => ranges.iter().all(AddressRange::is_narrow),
        _ => false,
    }
}
