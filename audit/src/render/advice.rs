//! Words for what an audit lacked and what it took for granted.

use iamtable_engine::Assumption;
use iamtable_engine::tables::{AWS_MANAGED_KEY, ROLE_PATH, UNKNOWN_CONTENT};

use crate::findings::{Advice, Presumption, Remark};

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

/// The user's own assumptions are listed in words that end with their flag.
pub fn is_users(assumption: &str) -> bool {
    ["(--assume)", "(--assume-absent)", "(--organization)"].iter().any(|flag| assumption.ends_with(flag))
}

/// Whether, without an estate, the assumption only says that there is none.
pub fn is_of_no_estate(assumption: &str) -> bool {
    use Assumption::{DefaultEndpointPolicy, ResourcePolicyDoesNotDeny, TrustsOwnAccount};
    let of_engine = Assumption::from_name(assumption);
    matches!(of_engine, Some(DefaultEndpointPolicy | ResourcePolicyDoesNotDeny | TrustsOwnAccount))
        || assumption == Presumption::PlainSessions.as_str()
}

/// Why an input is missing.
pub fn describe_input(input: &str) -> &'static str {
    match input {
        "identity" => "the estate lacks the caller",
        "resourcePolicy" => "the estate lacks the resource and its policy",
        "resourceAccount" => "neither the record nor the estate shows who owns the resource",
        "resource" => "the record does not show the resource's whole ARN",
        "resourcePath" => "the record names a role, user or policy without its path",
        "principal" => {
            "the record does not name the caller: use its own account's logs, or give that account's canonicalId"
        }
        "action" => "the record does not show which action the call needed",
        "furtherCheck" => "the call may have needed this action or resource too, and the record does not tell",
        "organization" => "the account may be outside the organisation",
        "sessionPolicies" => "the session has policies, which the record does not show",
        "object" => "the record does not show the object's owner and ACL",
        ROLE_PATH => "the record does not show the path of the caller's role",
        AWS_MANAGED_KEY => "the key may be one that AWS manages, which no RCP binds",
        _ if input.starts_with(UNKNOWN_CONTENT) => "what this policy says is not known",
        _ => "the record does not show this key",
    }
}

/// The ways to settle an input, each after the word that leads to it.
pub fn ways(advice: &Advice) -> Vec<(&'static str, String)> {
    let first = (!advice.flags.is_empty()).then(|| ("add", advice.flags.join(" ")));
    let others = advice.alternatives.iter().map(|flag| ("or", flag.clone()));
    first.into_iter().chain(others).chain(advice.command.clone().map(|command| ("from", command))).collect()
}
