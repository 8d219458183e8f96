//! What S3 demands of a form's policy and `s3s` does not. `s3s` checks the signature, the expiry and each condition.

use s3s::post_policy::{PostPolicy, PostPolicyCondition};
use s3s::{S3Result, s3_error};

use super::fields::Fields;

pub(super) fn check(fields: &Fields) -> S3Result<()> {
    let has_any = |names: [&str; 2]| names.iter().any(|name| fields.get(name).is_some());
    if has_any(["x-amz-credential", "awsaccesskeyid"]) && !has_any(["x-amz-signature", "signature"]) {
        return Err(s3_error!(InvalidArgument, "the form has an access key and no signature"));
    }
    let Some(encoded) = fields.get("policy") else { return Ok(()) };
    let policy = parse(encoded)?;

    // Without a condition on these, whoever holds the form could choose its bucket or its encryption.
    let encryption =
        fields.iter().map(|(name, _)| name).filter(|name| name.starts_with("x-amz-server-side-encryption"));
    if let Some(name) = encryption.chain(["bucket"]).find(|name| !policy.conditions.iter().any(|it| is_on(it, name))) {
        return Err(s3_error!(AccessDenied, "the form's policy has no condition on {name}"));
    }
    // A browser heeds the last of several types, so each must meet the condition.
    let types = || fields.get("content-type").into_iter().flat_map(|list| list.split(',').skip(1));
    for condition in policy.conditions.iter().filter(|condition| is_on(condition, "content-type")) {
        if let PostPolicyCondition::StartsWith { prefix, .. } = condition
            && !types().all(|name| name.trim_start().starts_with(prefix))
        {
            return Err(s3_error!(AccessDenied, "the form's policy does not allow each of its content types"));
        }
    }
    Ok(())
}

fn parse(encoded: &str) -> S3Result<PostPolicy> {
    let policy = PostPolicy::from_base64(encoded)
        .map_err(|error| s3_error!(InvalidPolicyDocument, "the form's policy is malformed: {error}"))?;
    // `s3s` takes any character between the date and the time.
    let json = base64_simd::STANDARD.decode_to_vec(encoded).unwrap_or_default();
    let json: serde_json::Value = serde_json::from_slice(&json).unwrap_or_default();
    if json["expiration"].as_str().and_then(|time| time.as_bytes().get("2000-01-01".len())) != Some(&b'T') {
        return Err(s3_error!(InvalidPolicyDocument, "the expiration of the form's policy is not in ISO 8601"));
    }
    Ok(policy)
}

fn is_on(condition: &PostPolicyCondition, name: &str) -> bool {
    matches!(condition, PostPolicyCondition::Eq { field, .. } | PostPolicyCondition::StartsWith { field, .. } if field == name)
}
