//! What a record's error code and message show of AWS's decision.
//!
//! | The record has | The log's verdict |
//! |---|---|
//! | No error, or EC2's `DryRunOperation` | `allowed` |
//! | `AccessDenied`, `AccessDeniedException`, `UnauthorizedOperation`, `VpceAccessDenied`, SNS's `AuthorizationError`, or any code whose message says that the caller "is not authorized to perform" an action | `denied` |
//! | Such a code with a message that gives a cause outside the policies: billing access, an expired request, Object Lock, blocked SSE-C, `BlockPublicAcls` or `BlockPublicPolicy` | `none` |
//! | Any other error, such as throttling, a quota or a missing resource. A successful `DeleteObjects`, which may have refused every key | `none` |

use iamtable_engine::PolicyType;
use iamtable_engine::arn::Arn;

use crate::format::cloudtrail::Record;
use crate::replay::call::{StatedReason, Verdict};

const NOT_AUTHORIZED: &str = "not authorized to perform: ";

/// The messages of an `AccessDenied` that no policy caused.
const OTHER_CAUSES: &[&str] = &[
    "IAM user access not activated",
    "Request has expired",
    "Request is not valid yet",
    "protected by object lock",
    "BlockPublicAcls",
    "BlockPublicPolicy",
    "has blocked upload requests",
];

/// How AWS's messages name each type of policy.
const POLICY_TYPES: &[(&str, PolicyType)] = &[
    ("identity-based policy", PolicyType::Identity),
    ("resource-based policy", PolicyType::Resource),
    ("role trust policy", PolicyType::Resource),
    ("permissions boundary", PolicyType::Boundary),
    ("session policy", PolicyType::Session),
    ("service control policy", PolicyType::Scp),
    ("resource control policy", PolicyType::Rcp),
    ("VPC endpoint policy", PolicyType::Endpoint),
];

pub fn of(record: &Record<'_>) -> Verdict {
    let (code, message) = (record.error_code, record.error_message);
    let code = code.strip_prefix("Client.").unwrap_or(code);
    match code {
        // S3 answers 200 even if it refuses every key.
        "" if record.name == "DeleteObjects" => Verdict::None,
        "" if message.is_empty() && record.has_succeeded() => Verdict::Allowed,
        // EC2 documents this as the answer to a dry run that has the permissions.
        "DryRunOperation" => Verdict::Allowed,
        "AccessDenied" | "AccessDeniedException" | "UnauthorizedOperation" | "VpceAccessDenied" => {
            if OTHER_CAUSES.iter().any(|cause| message.contains(cause)) { Verdict::None } else { Verdict::Denied }
        }
        "AuthorizationError" | "AuthorizationErrorException" if record.source.starts_with("sns.") => Verdict::Denied,
        // Any other code may come before authorization, or be about a second check by a role of the service.
        _ if refuses(message, record.identity.arn) => Verdict::Denied,
        _ => Verdict::None,
    }
}

fn refuses(message: &str, caller: &str) -> bool {
    let after_caller = message.strip_prefix("User: ").and_then(|rest| rest.strip_prefix(caller)?.strip_prefix(" is "));
    after_caller.is_some_and(|rest| rest.starts_with(NOT_AUTHORIZED))
}

/// As `str::split_once`, which takes longer to set its search up than these short texts take to search.
fn after<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    text.get(memchr::memmem::find(text.as_bytes(), words.as_bytes())? + words.len()..)
}

/// The check that a message says was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal<'a> {
    pub action: &'a str,
    pub resource: Option<&'a str>,
}

/// Reads `… is not authorized to perform: ACTION[ on resource: ARN] …`.
pub fn refusal(message: &str) -> Option<Refusal<'_>> {
    let rest = after(message, NOT_AUTHORIZED)?;
    let (action, rest) = rest.split_once(' ').unwrap_or((rest, ""));
    let action = action.trim_end_matches('.');
    let is_word =
        |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    action.split_once(':').filter(|(service, verb)| is_word(service) && is_word(verb))?;
    let resource = rest.strip_prefix("on resource: ").and_then(|rest| match rest.strip_prefix('"') {
        Some(quoted) => quoted.rsplit_once('"').map(|(arn, _)| arn),
        None => rest.split(' ').next().map(|arn| arn.trim_end_matches('.')),
    });
    Some(Refusal { action, resource: resource.filter(|arn| Arn::parse(arn).is_some()) })
}

pub fn stated_reason(message: &str) -> Option<StatedReason> {
    // A quoted key comes before the reason, and may hold any words.
    let rest = after(message, NOT_AUTHORIZED)?;
    let rest = rest.rsplit('"').next()?;
    let explicit = after(rest, "with an explicit deny in ");
    let reason = explicit.or_else(|| after(rest, "because no "))?;
    let (_, policy_type) = POLICY_TYPES.iter().find(|(words, _)| reason.contains(words))?;
    Some(StatedReason { policy_type: *policy_type, is_explicit: explicit.is_some() })
}

/// Reads `… with an explicit deny in a service control policy: ARN`.
pub fn stated_policy(message: &str) -> Option<&str> {
    let reason = after(message.rsplit('"').next()?, "with an explicit deny in ")?;
    let arn = after(reason, ": ")?.split_whitespace().next()?.trim_end_matches(['.', ',', ';']);
    Arn::parse(arn).map(|_| arn)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_gives_the_action_the_resource_and_the_reason() {
        let message = "User: u is not authorized to perform: s3:GetObject on resource: \"arn:aws:s3:::b/because no \
                       session policy\" with an explicit deny in a service control policy";
        let resource = Some("arn:aws:s3:::b/because no session policy");
        assert_eq!(refusal(message), Some(Refusal { action: "s3:GetObject", resource }));
        assert_eq!(stated_reason(message), Some(StatedReason { policy_type: PolicyType::Scp, is_explicit: true }));

        let message = "User: u is not authorized to perform: iam:GetRole on resource: role web because no permissions \
                       boundary allows the iam:GetRole action";
        assert_eq!(refusal(message), Some(Refusal { action: "iam:GetRole", resource: None }));
        assert_eq!(
            stated_reason(message),
            Some(StatedReason { policy_type: PolicyType::Boundary, is_explicit: false })
        );

        assert_eq!(refusal("You are not authorized to perform: this operation"), None);
    }
}
