//! What S3 allows without a policy that says so. The adapter and the audit both take these rules from here.

use iamtable_engine::request::DefaultGrant;
use iamtable_engine::{CannedAcl, Engine};

use super::Check;
use crate::parameter::Parameter;
use crate::table::GRANTS;
use crate::writer::is_account;

/// For `s3:PutObjectAcl` on an upload. AWS's bucket policies for log delivery and for other accounts' uploads demand
/// that the bucket's owner get full control, by the canned ACL or by a grant, and allow only `s3:PutObject`.
pub fn for_new_acl(engine: &Engine, check: &Check<'_>, stated_owner: Option<&str>) -> DefaultGrant {
    let of_acl = Parameter::ALL.iter().filter(|it| **it == Parameter::Acl || GRANTS.contains(**it));
    let mut given = of_acl.filter_map(|parameter| {
        let (_, value) = check.context().find(|(key, _)| Some(*key) == parameter.context_key())?;
        Some((*parameter, value))
    });
    let hands_over = match (given.next(), given.next()) {
        (Some((Parameter::Acl, name)), None) => CannedAcl::from_name(name) == Some(CannedAcl::BucketOwnerFullControl),
        (Some((Parameter::GrantFullControl, grantee)), None) => {
            // An access point's ARN has an account, which need not be the bucket's.
            let bucket = Some(check.resource()).filter(|arn| arn.split(':').nth(4) == Some(""));
            let owner = bucket.and_then(|arn| engine.resource_account(arn).or(stated_owner));
            let id = grantee.strip_prefix("id=").map(|id| id.trim_matches('"'));
            id.zip(owner).is_some_and(|(id, owner)| is_account(engine, id, owner))
        }
        _ => false,
    };
    if hands_over { DefaultGrant::OfOwner } else { DefaultGrant::None }
}

/// For aborting a multipart upload and listing its parts: AWS allows both to its initiator, and to a user's account.
pub fn for_upload(initiator: &str, caller: &str) -> DefaultGrant {
    let is_users_root = || {
        let account = caller.strip_suffix(":root");
        account.and_then(|account| initiator.strip_prefix(account)).is_some_and(|rest| rest.starts_with(":user/"))
    };
    // Anonymous callers cannot be told apart.
    if (caller == initiator && caller != "anonymous") || is_users_root() {
        DefaultGrant::OfBothAccounts
    } else {
        DefaultGrant::None
    }
}
