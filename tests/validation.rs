//! What `validate` finds in each type of policy.

mod support;

use iamtable::PolicyKind::{self, Bucket, Endpoint, Identity, Rcp, Resource, Scp, Session, Trust};
use iamtable::{Compiler, Finding};
use serde_json::{Value, json};
use support::Folder;

/// A valid statement of this kind, with `changes` laid over it. Null removes an element.
fn statement(kind: PolicyKind, changes: Value) -> Value {
    let mut statement = json!({ "Effect": "Allow", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::demo/*" });
    let account = json!({ "AWS": "111122223333" });
    let base = match kind {
        Bucket | Resource | Endpoint => json!({ "Principal": account }),
        Trust => json!({ "Principal": account, "Action": "sts:AssumeRole", "Resource": null }),
        Rcp => json!({ "Principal": "*", "Effect": "Deny" }),
        _ => json!({}),
    };
    let elements = statement.as_object_mut().unwrap();
    elements.extend([base, changes].iter().flat_map(|it| it.as_object().unwrap().clone()));
    elements.retain(|_, value| !value.is_null());
    statement
}

fn policy(statements: Value) -> String {
    json!({ "Version": "2012-10-17", "Statement": statements }).to_string()
}

fn codes(findings: Vec<Finding>) -> Vec<String> {
    findings.iter().map(|finding| format!("{} {}", finding.severity(), finding.code())).collect()
}

#[track_caller]
fn assert_finds(kind: PolicyKind, changes: Value, expected: &[&str]) {
    let text = policy(statement(kind, changes));
    assert_eq!(codes(Compiler::new().validate(kind, &text)), expected, "{text}");
}

#[test]
fn a_plain_policy_of_each_kind_has_no_finding() {
    PolicyKind::ALL.iter().for_each(|kind| assert_finds(*kind, json!({}), &[]));
}

#[test]
fn each_kind_has_its_own_elements() {
    for kind in [Identity, Session, Scp] {
        assert_finds(kind, json!({ "Principal": "*" }), &["error forbidden-element"]);
    }
    for kind in [Bucket, Resource, Trust, Rcp, Endpoint] {
        assert_finds(kind, json!({ "Principal": null }), &["error missing-element"]);
    }
    for kind in [Identity, Session, Scp, Rcp, Bucket, Endpoint] {
        assert_finds(kind, json!({ "Resource": null }), &["error missing-element"]);
    }
    assert_finds(Bucket, json!({ "Effect": null, "Action": null }), &["error missing-element"; 2]);
    assert_finds(Bucket, json!({ "Principal": null, "NotPrincipal": "*" }), &["error forbidden-element"]);
    assert_finds(Bucket, json!({ "Principal": {} }), &["error invalid-principal"]);
    assert_finds(Bucket, json!({ "Principal": { "AWS": "AROA0123456789ABCDEFG" } }), &["error invalid-principal"]);
    assert_finds(Trust, json!({ "Resource": "*" }), &["error forbidden-element"]);
    assert_finds(Trust, json!({ "Action": "s3:GetObject" }), &["error invalid-action"]);
    assert_finds(Rcp, json!({ "Effect": "Allow" }), &["error invalid-effect"]);
    assert_finds(Rcp, json!({ "Action": "*" }), &["error invalid-action"]);
    assert_finds(Rcp, json!({ "Action": null, "NotAction": "s3:Get*" }), &["error forbidden-element"]);
    assert_finds(Rcp, json!({ "Principal": { "AWS": "111122223333" } }), &["error invalid-principal"]);
    assert_finds(Session, json!({ "Resource": "arn:aws:sqs" }), &["error invalid-resource"]);
    assert_finds(Identity, json!({ "Resource": "arn:aws:sqs", "Sid": "a b" }), &["error invalid-sid"]);
    assert_finds(Identity, json!({ "Resource": "arn:aws:s3:::demo/€" }), &["error invalid-character"]);
}

#[test]
fn a_bucket_policy_stays_in_its_bucket_and_fits_its_actions() {
    assert_finds(Bucket, json!({ "Resource": "*" }), &["error invalid-resource"]);
    assert_finds(
        Bucket,
        json!({ "Resource": ["arn:aws:s3:::demo/*", "arn:aws:s3:::other/*"] }),
        &["error invalid-resource"],
    );
    assert_finds(Bucket, json!({ "Resource": "arn:aws:s3:::demo" }), &["error action-resource-mismatch"]);
    assert_finds(Bucket, json!({ "Action": ["s3:Get*", "s3:ListBucket"] }), &["error action-resource-mismatch"]);
    assert_finds(Bucket, json!({ "Action": "ec2:RunInstances" }), &["error invalid-action"]);
    let text = policy(statement(Bucket, json!({})));
    assert_eq!(codes(Compiler::new().validate_bucket_policy("dem", &text)), ["error invalid-resource"]);
    assert_eq!(Compiler::new().validate_bucket_policy("demo", &text), []);
}

#[test]
fn likely_mistakes_are_warnings() {
    let tags = json!({ "aws:TagKeys": "team" });
    assert_finds(Identity, json!({ "Action": ["s3:GetObjct", "s4:*"] }), &["warning unknown-action"; 2]);
    assert_finds(
        Identity,
        json!({ "Condition": { "Bool": { "aws:SecureTransprt": true } } }),
        &["warning unknown-key"],
    );
    assert_finds(Identity, json!({ "Condition": { "StringEquals": tags } }), &["warning multivalued-key"]);
    assert_finds(
        Identity,
        json!({ "Condition": { "ForAllValues:StringEquals": tags } }),
        &["warning unguarded-for-all-values"],
    );
    assert_finds(
        Identity,
        json!({ "Condition": { "ForAllValues:StringEquals": tags, "Null": { "aws:tagkeys": false } } }),
        &[],
    );
    assert_finds(
        Identity,
        json!({ "Condition": { "BinaryNotEquals": { "aws:Referer": "AA==" } } }),
        &["warning nonstandard-operator"],
    );
    assert_finds(Bucket, json!({ "Principal": "*" }), &["warning public-grant"]);
    assert_finds(
        Bucket,
        json!({ "Principal": "*", "Condition": { "StringEquals": { "aws:PrincipalOrgID": "o-1" } } }),
        &[],
    );
}

#[test]
fn a_sid_used_twice_is_an_error_where_aws_refuses_it() {
    for (kind, expected) in
        [(Identity, "error duplicate-sid"), (Scp, "error duplicate-sid"), (Bucket, "warning repeated-sid")]
    {
        let twice = vec![statement(kind, json!({ "Sid": "Same" })); 2];
        assert_eq!(codes(Compiler::new().validate(kind, &policy(twice.into()))), [expected]);
    }
}

#[test]
fn each_size_limit_is_exact() {
    for (kind, limit) in
        [(Identity, 6144), (Session, 2048), (Scp, 10_240), (Rcp, 5120), (Bucket, 20_480), (Endpoint, 20_480)]
    {
        let of_length = |length: usize| {
            let with_sid = |sid: String| policy(statement(kind, json!({ "Sid": sid })));
            with_sid("a".repeat(length - with_sid(String::new()).len()))
        };
        assert_eq!(Compiler::new().validate(kind, &of_length(limit)), []);
        assert_eq!(codes(Compiler::new().validate(kind, &of_length(limit + 1))), ["error too-large"]);
        let spaced = Compiler::new().validate(kind, &of_length(limit).replace(',', ", "));
        assert_eq!(spaced.is_empty(), matches!(kind, Identity | Session | Bucket), "{kind}");
    }
}

#[test]
fn the_command_underlines_every_finding_and_fails_only_on_errors() {
    let folder = Folder::new();
    folder.write("warn.json", policy(statement(Identity, json!({ "Action": "s3:GetObjct" }))));
    folder.write(
        "bad.json",
        "{\"Version\": \"2012-10-17\", \"Statement\": {\n  \"Effect\": \"allow\", \"Action\": \"s3\"}}",
    );
    folder.write("wrapped.json", json!({ "Policy": policy(statement(Bucket, json!({}))) }).to_string());
    folder.write("empty.json", "");
    folder.iamtable("validate --type identity warn.json").run().has_status(0).prints("did you mean \"s3:GetObject\"?");
    let run = folder.iamtable("validate --type identity bad.json").run();
    run.has_status(1).prints("bad.json:2:13").prints("|             ^^^^^^^\n").prints("1 file: 3 errors, 0 warnings");
    let report = folder.iamtable("validate --type identity --format json bad.json empty.json").run().json();
    assert_eq!((&report["errors"], &report["findings"][1]["code"]), (&json!(4), &json!("invalid-effect")));
    folder.iamtable("validate --type identity empty.json").run().has_status(1).prints("the text is empty");
    folder.iamtable("validate --type bucket wrapped.json").run().has_status(0);
    folder.iamtable("validate --type bucket gone.json wrapped.json").run().refuses("gone.json").prints("1 file:");
}

#[test]
fn a_pattern_that_matches_only_across_colons_gets_a_warning() {
    let crossing = [
        "arn:aws:lambda:*:function:prod-*",
        "arn:aws:lambda:*:*:prod-*",
        "arn:aws:logs:*:*:log-stream:a",
        "arn:aws:sqs:*:jobs",
        "arn:aws:sqs:*jobs",
        "arn:aws:*:role/admin",
        "arn:aws:*:111122223333:*",
    ];
    for arn in crossing {
        assert_finds(Scp, json!({ "Resource": arn }), &["warning wildcard-crosses-colon"]);
        let condition = json!({ "ArnLike": { "aws:SourceArn": arn } });
        assert_finds(Scp, json!({ "Condition": condition }), &["warning wildcard-crosses-colon"]);
    }
    let ordinary = [
        "arn:*:lambda:*:*:function:prod-*",
        "arn:aws:lambda:*:*:*prod",
        "arn:aws:rds:us-*:1111*:db:*",
        "arn:aws:ec2:*::image/*",
        "arn:*:iam::aws:policy/*",
        "arn:aws:sqs:*:${aws:PrincipalAccount}:jobs",
        "arn:*:sqs:eusc-de-east-1:*",
        "arn:aws:s3:*",
    ];
    ordinary.iter().for_each(|arn| assert_finds(Scp, json!({ "Resource": arn }), &[]));
}

#[test]
fn a_bucket_that_cannot_exist_is_a_warning() {
    for name in ["demo /*", "demo:x", "<bucket>/*", "/*", "${aws:username},a"] {
        assert_finds(Identity, json!({ "Resource": format!("arn:aws:s3:::{name}") }), &["warning impossible-bucket"]);
    }
    for name in ["demo/a b", "Old_Bucket", "demo* b", "${aws:PrincipalTag/team, 'a b'}-x"] {
        assert_finds(Identity, json!({ "Resource": format!("arn:aws:s3:::{name}") }), &[]);
    }
}
