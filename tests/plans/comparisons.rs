//! `compare --plan`.

use serde_json::{Value, json};

use super::support::Folder;
use super::{allow, create, delete, document, iam, keep, plan, update};

const READ_ONLY: &str = "arn:aws:iam::aws:policy/ReadOnlyAccess";

/// The first change's verdict, with `^` if it lifts a Deny.
fn verdict(changes: &[Value], options: &str) -> String {
    let folder = Folder::new();
    folder.write("plan.json", plan(changes, json!({})).to_string());
    folder.write(
        "estate.json",
        json!({ "version": 1, "policies": { READ_ONLY: document("Allow", "s3:Get*") } }).to_string(),
    );
    let run = folder.iamtable(&format!("compare --format json --plan plan.json {options}")).run();
    let change = &run.json()["changes"][0];
    assert_eq!(change["address"], changes[0]["address"], "{run:?}");
    let verdict =
        format!("{}{}", change["verdict"].as_str().unwrap(), if change["lifted"] == json!([]) { "" } else { "^" });
    run.has_status(i32::from(verdict != "noNewAccess"));
    verdict
}

fn role() -> Value {
    let trust = json!({ "Statement": { "Effect": "Allow", "Action": "sts:AssumeRole", "Principal": { "Service": "ec2.amazonaws.com" } } });
    json!({ "name": "app", "arn": iam("role/app"), "path": "/", "assume_role_policy": trust.to_string() })
}

#[test]
fn access_can_change_with_no_document_changing() {
    let managed =
        |text: String| keep("aws_iam_policy.it", json!({ "name": "it", "arn": iam("policy/it"), "policy": text }));
    let (granting, denying) = (managed(allow("s3:*")), managed(document("Deny", "s3:*").to_string()));
    let (address, attachment) =
        ("aws_iam_role_policy_attachment.it", json!({ "role": "app", "policy_arn": iam("policy/it") }));
    let mut bounded = role();
    bounded["permissions_boundary"] = iam("policy/it").into();
    for (changes, expected) in [
        (vec![create(address, attachment.clone()), granting.clone()], "newAccess"),
        (vec![delete(address, attachment.clone()), granting.clone()], "noNewAccess"),
        (vec![delete(address, attachment.clone()), denying.clone()], "noNewAccess^"),
        (vec![delete(address, attachment.clone()), denying, delete("aws_iam_role.app", role())], "noNewAccess"),
        (vec![update(address, attachment, "role", "other"), granting.clone()], "newAccess"),
        (vec![update("aws_iam_role.app", bounded, "permissions_boundary", Value::Null), granting.clone()], "newAccess"),
        (vec![update("aws_iam_role.app", role(), "permissions_boundary", iam("policy/it")), granting], "noNewAccess"),
    ] {
        assert_eq!(verdict(&changes, ""), expected, "{}", changes[0]);
    }
}

#[test]
fn what_the_plan_does_not_show_never_passes() {
    let attachment = json!({ "role": "app", "policy_arn": READ_ONLY });
    let inline = json!({ "role": "app", "name": "own", "policy": allow("s3:*") });
    let block = json!({ "bucket": "logs", "block_public_acls": true, "block_public_policy": true, "ignore_public_acls": true, "restrict_public_buckets": true });
    for change in [
        create("aws_iam_role_policy_attachment.it", attachment.clone()),
        delete("aws_iam_role_policy_attachment.it", attachment.clone()),
        update("aws_iam_role_policy.it", inline.clone(), "policy", "?"),
        update("aws_iam_role_policy.it", inline, "policy", "{"),
        create("aws_iam_user_group_membership.it", json!({ "user": "ana", "groups": ["admins"] })),
        delete("aws_s3_bucket_public_access_block.it", block.clone()),
        create("aws_s3_bucket.it", json!({ "bucket": "logs", "acl": "public-read" })),
        update("aws_s3_object.it", json!({ "bucket": "logs", "key": "a", "acl": "private" }), "acl", "public-read"),
        create("aws_lambda_function_url.it", json!({ "function_name": "api", "authorization_type": "NONE" })),
        create("aws_s3_bucket_acl.it", json!({ "bucket": "logs", "acl": "public-read" })),
    ] {
        assert_eq!(verdict(std::slice::from_ref(&change), ""), "unknown", "{change}");
    }
    assert_eq!(verdict(&[create("aws_s3_bucket_public_access_block.it", block)], ""), "noNewAccess");
    assert_eq!(
        verdict(&[create("aws_iam_role_policy_attachment.it", attachment)], "--estate estate.json"),
        "newAccess"
    );
}

#[test]
fn a_policy_that_stays_public_is_public() {
    let open = json!({ "Statement": { "Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::site/*" } });
    assert_eq!(
        verdict(
            &[keep("aws_s3_bucket_policy.site", json!({ "bucket": "site", "policy": open.to_string() }))],
            "--public"
        ),
        "newAccess"
    );
    assert_eq!(
        verdict(&[create("aws_s3_bucket_policy.site", json!({ "bucket": "site", "policy": "?" }))], "--public"),
        "unknown"
    );
    assert_eq!(verdict(&[keep("aws_iam_role.app", role())], "--public"), "noNewAccess");
}
