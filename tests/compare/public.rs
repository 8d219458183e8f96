//! Who counts as an outsider.

use iamtable::PolicyKind;
use iamtable::analysis::{Compare, Verdict};
use serde_json::{Value, json};

use super::{PATIENCE, compile, document};

const GITHUB: &str = "token.actions.githubusercontent.com";

fn is_public(statements: Value) -> bool {
    let compare = Compare::new(PolicyKind::Resource).with_time_limit(PATIENCE);
    let comparison = compare.public(&compile("policy", &document(statements))).unwrap();
    assert_ne!(comparison.verdict(), Verdict::Unknown, "{comparison}");
    comparison.verdict() == Verdict::NewAccess
}

#[test]
fn only_a_fixed_value_of_a_key_that_outsiders_cannot_choose_keeps_them_out() {
    for (operator, key, value, expected) in [
        ("StringEquals", "aws:PrincipalOrgID", "o-example1234", false),
        ("StringEquals", "aws:PrincipalOrgID", "${aws:ResourceOrgID}", false),
        ("StringEquals", "aws:PrincipalAccount", "${aws:PrincipalTag/home}", true),
        ("StringEquals", "aws:PrincipalAccount", "anonymous", true),
        ("StringEqualsIfExists", "aws:PrincipalOrgID", "o-example1234", true),
        ("StringNotEquals", "aws:PrincipalOrgID", "o-example1234", true),
        ("StringLike", "aws:PrincipalOrgID", "o-*", true),
        ("ForAnyValue:StringLike", "aws:PrincipalOrgPaths", "o-example1234/*", false),
        ("ForAllValues:StringLike", "aws:PrincipalOrgPaths", "o-example1234/*", true),
        ("ArnLike", "aws:PrincipalArn", "arn:aws:iam::111122223333:role/*", false),
        ("ArnLike", "aws:PrincipalArn", "arn:aws:iam::*:role/admin", true),
        ("ArnLike", "aws:SourceArn", "arn:aws:s3:::uploads", false),
        ("ArnLike", "aws:SourceArn", "arn:aws:s3:::uploads-*", true),
        ("IpAddress", "aws:SourceIp", "192.0.2.0/24", false),
        ("IpAddress", "aws:SourceIp", "0.0.0.0/1", true),
        ("StringEquals", "aws:Referer", "https://example.com", true),
        ("StringEquals", "aws:PrincipalTag/team", "web", true),
    ] {
        let statement = json!({ "Principal": "*", "Condition": { operator: { key: value } } });
        assert_eq!(is_public(statement), expected, "{operator} {key} {value}");
    }
}

#[test]
fn a_deny_keeps_outsiders_out_only_where_it_applies() {
    let fenced = |action| {
        let outside = json!({ "StringNotEquals": { "aws:SourceVpce": "vpce-1" } });
        json!([{ "Principal": "*", "Action": "s3:*" }, { "Effect": "Deny", "Principal": "*", "Action": action, "Condition": outside }])
    };
    assert!(!is_public(fenced("s3:*")) && is_public(fenced("s3:Put*")));
    assert!(!is_public(json!({ "Principal": { "AWS": "444455556666", "Service": "logs.amazonaws.com" } })));
    assert!(is_public(json!({ "NotPrincipal": { "AWS": "444455556666" } })));
}

#[test]
fn anyone_can_get_a_token_from_a_shared_issuer() {
    let trusting = |issuer: &str, claim: &str, value: &str| {
        let provider = format!("arn:aws:iam::111122223333:oidc-provider/{issuer}");
        is_public(
            json!({ "Principal": { "Federated": provider }, "Condition": { "StringLike": { format!("{issuer}:{claim}"): value } } }),
        )
    };
    assert!(trusting(GITHUB, "aud", "sts.amazonaws.com") && trusting(GITHUB, "sub", "repo:example*"));
    assert!(trusting(&format!("{GITHUB}/"), "aud", "sts.amazonaws.com") && trusting("scalr.io", "aud", "aws"));
    for (kind, expected) in [("authenticated", false), ("unauthenticated", true)] {
        let pool = "cognito-identity.amazonaws.com";
        let condition = json!({ "StringEquals": { format!("{pool}:aud"): "pool" }, "ForAnyValue:StringLike": { format!("{pool}:amr"): kind } });
        assert_eq!(is_public(json!({ "Principal": { "Federated": pool }, "Condition": condition })), expected);
    }
    assert!(!trusting(GITHUB, "sub", "repo:example/*") && !trusting("login.example.com", "aud", "app"));
}
