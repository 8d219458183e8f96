//! The form of each resource's ARN.

use iamtable_engine::tables::{Effect, glob};

use super::PolicyKind;
use crate::fault::{Code, Faults, quoted};
use crate::policy::crossing::needs_crossing;
use crate::policy::text::{self, Syntax};
use crate::policy::{Document, Statement};

const PARTITIONS: [&str; 8] =
    ["aws", "aws-cn", "aws-us-gov", "aws-iso", "aws-iso-b", "aws-iso-e", "aws-iso-f", "aws-eusc"];

const IAM_TYPES: [&str; 14] = [
    "user/",
    "federated-user/",
    "role/",
    "group/",
    "instance-profile/",
    "mfa/",
    "server-certificate/",
    "policy/",
    "sms-mfa/",
    "saml-provider/",
    "oidc-provider/",
    "report/",
    "access-report/",
    "delegation-request/",
];

/// S3's resources that are in a region, unlike buckets and objects.
const REGIONAL_S3_TYPES: [&str; 5] = ["accesspoint", "job", "storage-lens", "access-grants", "async-request"];

pub fn check(kind: PolicyKind, document: &Document, statement: &Statement, faults: &mut Faults) {
    for (resource, at) in statement.resource.iter().flat_map(|element| element.texts()).filter(|(text, _)| *text != "*")
    {
        let mut pattern = Vec::new();
        if text::parse(resource, Syntax { wildcards: true, variables: true }, &mut pattern).is_ok() {
            let parts: Vec<_> = pattern.splitn(6, |byte| *byte == b':').collect();
            if let Some(cause) = refusal(kind, &parts) {
                faults.add(Code::InvalidResource, at, format!("resource {} {cause}", quoted(resource)));
            } else if let Some(cause) = impossible_bucket(&parts) {
                let message = format!("resource {} matches nothing: no bucket's name {cause}", quoted(resource));
                faults.add(Code::ImpossibleBucket, at, message);
            }
        }
        if needs_crossing(resource, document.has_variables()) {
            let restricts = (statement.effect == Effect::Deny) != statement.resource.is_some_and(|it| it.negated);
            let message = format!(
                "resource {} lacks a part of the ARN, and can match only if a * runs past a colon; \
                 it is taken to {}, which gives less access",
                quoted(resource),
                if restricts { "do so" } else { "stay within its part" }
            );
            faults.add(Code::WildcardCrossesColon, at, message);
        }
    }
}

/// By the rules from before 2018, which old buckets may follow.
fn impossible_bucket(parts: &[&[u8]]) -> Option<String> {
    let [_, _, b"s3", b"", b"", path] = parts else { return None };
    // A wildcard may take the slash, so what follows it may be part of a key.
    let end = path.iter().position(|byte| [b'/', glob::STAR, glob::ONE].contains(byte)).unwrap_or(path.len());
    let known: Vec<_> = path[..end].iter().copied().filter(|byte| *byte != glob::VARIABLE).collect();
    let is_allowed = |character: &char| character.is_ascii_alphanumeric() || ".-_".contains(*character);
    match String::from_utf8_lossy(&known).chars().find(|character| !is_allowed(character)) {
        Some(' ') => Some("has a space".into()),
        Some(character) => Some(format!("has {character:?}")),
        None if path.first().is_none_or(|first| *first == b'/') => Some("is empty".into()),
        None => (known.len() > 255).then(|| "is that long".into()),
    }
}

fn refusal(kind: PolicyKind, parts: &[&[u8]]) -> Option<&'static str> {
    // IAM pads a short ARN with stars.
    let [prefix, partition, service, region, account, name] =
        std::array::from_fn(|at| parts.get(at).copied().unwrap_or(&[glob::STAR]));
    let is_literal = |part: &[u8]| glob::literal_length(part) == part.len();
    let is_open = |part: &[u8]| part.first().is_some_and(|first| glob::is_special(*first));
    let is_one_of = |types: &[&str]| is_open(name) || types.iter().any(|it| name.starts_with(it.as_bytes()));
    let has_region = !region.is_empty() && is_literal(region);
    Some(match service {
        _ if prefix != b"arn" => "must be \"*\" or an ARN",
        _ if !PARTITIONS.iter().any(|known| glob::matches(partition, known.as_bytes())) => {
            "has no partition that AWS has"
        }
        _ if !matches!(kind, PolicyKind::Identity | PolicyKind::Session) => return None,
        _ if kind == PolicyKind::Session && parts.len() < 6 => "needs all six parts of an ARN",
        _ if service.is_empty() || !is_literal(service) => "needs the name of one service",
        b"iam" if has_region => "cannot have a region, as IAM is global",
        b"iam" if name != b"root" && !is_one_of(&IAM_TYPES) => {
            "must be root, or begin with a type such as user/ or role/"
        }
        b"s3" if has_region && !is_one_of(&REGIONAL_S3_TYPES) => "cannot have a region: a bucket is arn:aws:s3:::NAME",
        b"s3" if region.is_empty() && is_literal(account) && !account.iter().all(u8::is_ascii_digit) => {
            "has a name where the account goes: a bucket is arn:aws:s3:::NAME"
        }
        _ => return None,
    })
}
