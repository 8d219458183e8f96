//! One table of edits, each with what it gains, loses and lifts.

use std::time::Duration;

use iamtable::PolicyKind;
use iamtable::analysis::{Compare, Comparison, Verdict};
use serde_json::{Value, json};

use super::{compare, compile, document};

const ROLE: &str = "arn:aws:iam::111122223333:role/app";

fn when(operator: &str, key: &str, value: impl Into<Value>) -> Value {
    json!({ "Condition": { operator: { key: value.into() } } })
}

fn on(resource: impl Into<Value>) -> Value {
    json!({ "Resource": resource.into() })
}

fn with(mut statement: Value, element: &str, value: impl Into<Value>) -> Value {
    statement[element] = value.into();
    statement
}

fn deny(statement: Value) -> Value {
    with(statement, "Effect", "Deny")
}

/// `+` gains, `-` loses, `^` lifts a Deny, `?` is not known.
fn marks(comparison: &Comparison) -> String {
    let lists = [(comparison.gained(), '+'), (comparison.lost(), '-'), (comparison.lifted(), '^')];
    let is_open = comparison.reason().is_some() || comparison.to_string().contains("There may be more");
    lists.iter().filter(|(list, _)| !list.is_empty()).map(|(_, mark)| *mark).chain(is_open.then_some('?')).collect()
}

fn check(kind: &str, rows: Vec<(Value, Value, &str)>) {
    let mut wrong = String::new();
    for (old, new, expected) in rows {
        let comparison = compare(kind, &document(old.clone()), &document(new.clone()));
        if marks(&comparison) != expected {
            wrong += &format!("{old}\n{new}\nshould give {expected:?}: {comparison}\n\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn patterns_are_compared_by_what_they_match() {
    let action = |names: Value| json!({ "Action": names });
    check(
        "identity",
        vec![
            (action(json!(["s3:Get*", "s3:List*"])), action(json!(["S3:LIST*", "s3:get*", "s3:GetObject"])), ""),
            (action(json!("s3:GetObjectAcl")), action(json!("s3:GetObjectAcl*")), "+"),
            (json!({ "NotAction": "iam:*" }), json!([{}, deny(action(json!("iam:*")))]), ""),
            (on(json!(["arn:aws:s3:::b/", "arn:aws:s3:::b/?*"])), on("arn:aws:s3:::b/*"), ""),
            (on("arn:aws:s3:::b/*a*b*"), on("arn:aws:s3:::b/*b*a*"), "+-"),
            (on("arn:aws:s3:::b/??"), on("arn:aws:s3:::b/é?"), "-"),
            (on("arn:aws:sqs:us-*:*:q"), on("arn:aws:sqs:*:*:q"), "+"),
            (on("arn:*:*:*:*:*"), on("*"), "+"),
        ],
    );
}

#[test]
fn a_key_may_be_absent_single_or_multivalued() {
    let tags = |operator| when(operator, "aws:TagKeys", json!(["a", "b"]));
    let both = json!({ "Condition": { "ForAllValues:StringEquals": { "aws:TagKeys": ["a", "b"] }, "Null": { "aws:TagKeys": "false" } } });
    let region = |operator| when(operator, "aws:RequestedRegion", "eu-west-1");
    check(
        "identity",
        vec![
            (tags("ForAnyValue:StringEquals"), tags("ForAllValues:StringEquals"), "+-"),
            (tags("ForAnyValue:StringEquals"), both, "-"),
            (tags("ForAllValues:StringEquals"), json!([{}, deny(tags("ForAnyValue:StringNotEquals"))]), ""),
            (region("StringEquals"), region("StringEqualsIfExists"), "+"),
            (region("StringEquals"), region("StringEqualsIgnoreCase"), "+"),
            (region("StringEquals"), json!([{}, deny(region("StringNotEquals"))]), ""),
            (tags("StringEquals"), json!([{}, deny(tags("StringNotEquals"))]), "+"),
        ],
    );
}

#[test]
fn numbers_dates_and_addresses_are_compared_by_their_bounds() {
    let (keys, time, address) = ("s3:max-keys", "aws:CurrentTime", "aws:SourceIp");
    check(
        "identity",
        vec![
            (when("NumericLessThan", keys, "10"), when("NumericLessThanEquals", keys, "10.0"), "+"),
            (when("NumericLessThanEquals", keys, "1"), when("NumericLessThan", keys, "1.00000000000000000000001"), "+"),
            (when("NumericGreaterThan", keys, "-0"), when("NumericGreaterThan", keys, "1e-400"), "-"),
            (
                when("DateLessThan", time, "2026-01-01T01:00:00+01:00"),
                when("DateLessThan", time, "2026-01-01T00:00:00Z"),
                "",
            ),
            (
                when("DateLessThan", time, "2026-01-01T00:00:00Z"),
                when("DateLessThan", time, "2026-01-01T00:00:01Z"),
                "+",
            ),
            (
                when("IpAddress", address, json!(["10.0.0.0/9", "10.128.0.0/9"])),
                when("IpAddress", address, "10.0.0.0/8"),
                "",
            ),
            (when("IpAddress", address, "0.0.0.0/0"), when("Null", address, "false"), "+"),
            (when("Bool", "aws:SecureTransport", "true"), when("StringEquals", "aws:SecureTransport", "true"), ""),
        ],
    );
}

#[test]
fn variables_tie_fields_together() {
    let home = |rest: &str| on(format!("arn:aws:s3:::b/{rest}"));
    let team = |statement| with(statement, "Condition", json!({ "StringEquals": { "aws:PrincipalTag/team": "web" } }));
    let own = when("StringEquals", "aws:ResourceAccount", "${aws:PrincipalAccount}");
    check(
        "identity",
        vec![
            (home("${aws:username}/*"), home("${aws:username}/docs/*"), "-"),
            (home("${aws:username}/*"), home("${aws:username}*"), "+"),
            (home("${aws:username}/*"), home("${aws:userid}/*"), "+-"),
            (home("${aws:username}/*"), home("*"), "+"),
            (home("alice/*"), home("${aws:username}/*"), "+-"),
            (team(home("${aws:PrincipalTag/team}/*")), team(home("web/*")), ""),
            (home("${aws:PrincipalTag/team}/*"), home("${aws:PrincipalTag/team, 'all'}/*"), "+"),
            (own.clone(), json!({}), "+"),
            (when("StringEquals", "aws:ResourceAccount", "111122223333"), on("arn:aws:sqs:*:111122223333:*"), "-"),
            (json!({}), own, "-"),
        ],
    );
}

#[test]
fn principals_and_their_keys_agree() {
    let to = |principal: Value| json!({ "Principal": principal });
    let all_if = |key, value: &str| with(when("StringLike", key, value), "Principal", "*");
    let spare = |arn: &str| json!([to(json!("*")), deny(json!({ "NotPrincipal": { "AWS": arn } }))]);
    let user = "arn:aws:iam::111122223333:user/ana";
    check(
        "resource",
        vec![
            (to(json!({ "AWS": ROLE })), all_if("aws:PrincipalArn", ROLE), ""),
            (to(json!({ "AWS": "111122223333" })), all_if("aws:PrincipalAccount", "111122223333"), ""),
            (to(json!({ "AWS": "arn:aws:sts::111122223333:assumed-role/app/one" })), to(json!({ "AWS": ROLE })), "+-"),
            (to(json!({ "Service": "logs.amazonaws.com" })), all_if("aws:PrincipalIsAWSService", "true"), "+"),
            (to(json!({ "AWS": "111122223333" })), to(json!({ "CanonicalUser": "ab".repeat(32) })), "+-"),
            (spare(user), all_if("aws:PrincipalArn", user), "+^"),
            (
                to(json!({ "AWS": ROLE })),
                to(json!({ "Federated": "arn:aws:iam::111122223333:oidc-provider/a.example/b/" })),
                "+-",
            ),
            (all_if("aws:PrincipalOrgID", "*"), to(json!("*")), "+"),
        ],
    );
}

#[test]
fn a_dropped_deny_is_a_gain_in_a_guardrail_and_lifted_elsewhere() {
    let (one, both) = (deny(json!({ "Action": "s3:*" })), deny(json!({ "Action": ["s3:*", "ec2:*"] })));
    check("identity", vec![(both.clone(), one.clone(), "^"), (one.clone(), both.clone(), "")]);
    check(
        "scp",
        vec![
            (both.clone(), one.clone(), "+"),
            (json!({ "Action": "sqs:*" }), one.clone(), "+"),
            (one.clone(), json!([{}, both]), "-"),
            (json!([{ "Action": "sqs:*" }, one]), json!({ "Action": "sqs:*" }), "^"),
        ],
    );
    check("rcp", vec![(with(both, "Principal", "*"), with(one, "Principal", "*"), "+")]);
}

#[test]
fn a_witness_that_no_real_call_could_make_is_marked() {
    let gain = |action: &str, resource: &str| {
        let new = document(json!({ "Sid": "New", "Action": action, "Resource": resource }));
        compare("identity", &document(json!({ "Action": "sqs:*" })), &new).gained()[0].clone()
    };
    let real = gain("ec2:*", "arn:aws:ec2:*:*:volume/*");
    assert_eq!((real.resource(), real.statement()), ("arn:aws:ec2:us-east-1:111122223333:volume/example", "New"));
    assert!(real.is_realistic() && gain("s3:ListAllMyBuckets", "*").resource() == "*");
    assert!(!gain("s3:ListBucket", "arn:aws:s3:::b/*").is_realistic() && !gain("s3:Teleport*", "*").is_realistic());
}

#[test]
fn a_search_past_its_budget_is_unknown() {
    // The proof takes an automaton with 2^40 states.
    let far = |start: &str| document(on(format!("arn:aws:s3:::{start}a{}", "?".repeat(40))));
    let (old, new) = (compile("old", &far("*?")), compile("new", &far("?*")));
    let comparison =
        Compare::new(PolicyKind::Identity).with_time_limit(Duration::from_millis(300)).run(&old, &new).unwrap();
    assert_eq!(comparison.verdict(), Verdict::Unknown);
    assert!(!comparison.passes() && comparison.reason().unwrap().contains("passed its limit"));
}

#[test]
fn a_pass_that_rests_on_full_access_says_so() {
    let guard = deny(json!({ "Action": "s3:*" }));
    let (without, with) = (document(guard.clone()), document(json!([{}, guard])));
    let says_so = |old, new| compare("scp", old, new).to_string().contains("Assumes that the old SCP");
    assert!(says_so(&without, &with) && !says_so(&with, &without) && !says_so(&without, &without));
}
