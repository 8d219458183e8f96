//! Words for what an audit lacked and what it took for granted.

use iamtable_engine::Assumption;

use crate::findings::{Presumption, Remark};

pub fn describe_remark(name: &str) -> &str {
    match Remark::from_name(name) {
        Some(Remark::MissingKey) => "S3 also denies a missing key to a caller without s3:ListBucket",
        Some(Remark::NewRole) => "AWS also denies this for some seconds after a role is created",
        Some(Remark::UnloggedHeader) => {
            "a header that the log does not show, such as an ACL or tags, may have needed more"
        }
        None => name,
    }
}

pub fn describe_assumption(name: &str) -> &str {
    match Presumption::from_name(name) {
        Some(Presumption::PlainSessions) => "the role's session has no session policies or session tags",
        Some(Presumption::OneOrganization) => {
            "every account is a member of one organisation, and none is its management account"
        }
        Some(Presumption::ActionIsEventName) => {
            "an event that matches no known action needs the action of its own name"
        }
        Some(Presumption::RoleWithoutPath) => "a role that the estate lacks, and whose path the log omits, has none",
        None => Assumption::from_name(name).map_or(name, |assumption| assumption.description()),
    }
}

/// How to supply a missing input, or why it cannot be.
pub fn how_to_supply(input: &str) -> &'static str {
    let begins = |stem: &str| input.get(..stem.len()).is_some_and(|start| start.eq_ignore_ascii_case(stem));
    match input {
        "identity" => {
            "the estate lacks the caller (--format json names each): add its account's `aws iam get-account-authorization-details`"
        }
        "resourcePolicy" => "add the resource to the estate, with its policy if it has one",
        "resourceAccount" => "add the bucket to the estate, with its account",
        "resource" => "the record does not show the resource's ARN",
        "principal" => {
            "the record does not name the caller: use its own account's logs, or give that account's canonicalId"
        }
        "action" => "the record does not show which action the call needed",
        "sessionPolicies" => "the session has policies, which the record does not show",
        "object" => "the record does not show the object's owner and ACL",
        _ if begins("aws:PrincipalOrg") || begins("aws:ResourceOrg") => "add the organisation to the estate",
        _ if begins("aws:ResourceTag/") => "add the resource to the estate, with its tags",
        _ => "the record does not show this context key",
    }
}
