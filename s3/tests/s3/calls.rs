//! Whole calls against an engine: owners, context, access points and late facts.

use iamtable_engine::{Object, Request};
use iamtable_s3::{Authorizer, Call, Parameter, Target};
use serde_json::{Value, json};

use crate::world::*;

fn acl_granting(permission: &str, grantee: Value) -> Value {
    json!({ "Owner": { "ID": HOME_ID }, "Grants": [{ "Grantee": grantee, "Permission": permission }] })
}

fn bob_may_write() -> Value {
    acl_granting("WRITE", json!({ "Type": "CanonicalUser", "ID": AWAY_ID }))
}

fn put_with_acl() -> Call<'static> {
    on_key("PutObject", "a").with_parameters(&[(Parameter::Acl, "bucket-owner-read")])
}

#[test]
fn handing_an_upload_over_lifts_no_deny_that_may_apply() {
    let put = on_key("PutObject", "a").with_parameters(&[(Parameter::Acl, "bucket-owner-full-control")]);
    let from_vpc = when(deny(&["s3:PutObjectAcl"], OBJECTS), json!({ "StringEquals": { "aws:SourceVpc": "vpc-1" } }));
    let statements = json!([to(BOB, allow(&["s3:PutObject"], OBJECTS)), to("*", from_vpc)]);
    let engine = bucket_with(json!({ "policy": policy(statements) }));
    assert_eq!(lacks(&engine, BOB, put), None);
    let unsure = Authorizer::new(&engine, Request::new(BOB, "").with_unknown(&["aws:SourceVpc"]));
    assert_eq!(unsure.authorize(&put).unwrap_err().depends_on().collect::<Vec<_>>(), ["aws:SourceVpc"]);
}

#[test]
fn who_writes_through_a_bucket_acl_may_set_the_new_objects_acl() {
    let engine = bucket_with(json!({ "acl": bob_may_write() }));
    assert_eq!(lacks(&engine, BOB, put_with_acl()), None);
    assert_eq!(lacks(&engine, BOB, on_key("PutObjectAcl", "a")), Some("s3:PutObjectAcl"));

    assert_eq!(lacks(&bucket_with(json!({ "acl": "public-read-write" })), "anonymous", put_with_acl()), None);
    let logs = bucket_with(json!({ "acl": "log-delivery-write" }));
    assert_eq!(lacks(&logs, "logging.s3.amazonaws.com", put_with_acl()), None);
}

#[test]
fn a_policy_that_also_grants_the_write_takes_nothing_from_the_acl() {
    let grants = policy(json!([to(BOB, allow(&["s3:PutObject"], OBJECTS))]));
    assert_eq!(lacks(&bucket_with(json!({ "acl": bob_may_write(), "policy": grants })), BOB, put_with_acl()), None);
}

#[test]
fn who_writes_through_the_policy_alone_needs_its_grant_to_set_an_acl() {
    for settings in [
        json!({ "objectOwnership": "ObjectWriter" }),
        json!({ "acl": "public-read" }),
        json!({ "acl": "log-delivery-write" }),
        json!({ "acl": "public-read-write", "publicAccessBlock": { "IgnorePublicAcls": true } }),
        json!({ "acl": bob_may_write(), "objectOwnership": "BucketOwnerEnforced" }),
    ] {
        let granting = |actions| {
            let grants = policy(json!([to(BOB, allow(actions, OBJECTS))]));
            lacks(&bucket_with(with(settings.clone(), "policy", grants)), BOB, put_with_acl())
        };
        assert_eq!(granting(&["s3:PutObject"][..]), Some("s3:PutObjectAcl"), "{settings}");
        assert_eq!(granting(&["s3:PutObject", "s3:PutObjectAcl"]), None, "{settings}");
    }
}

#[test]
fn a_write_grant_lifts_neither_a_deny_nor_the_need_for_an_identity_allow() {
    let denies = policy(json!([to("*", deny(&["s3:PutObjectAcl"], OBJECTS))]));
    let engine = bucket_with(json!({ "acl": bob_may_write(), "policy": denies }));
    assert_eq!(lacks(&engine, BOB, put_with_acl()), Some("s3:PutObjectAcl"));

    let mut estate = estate(json!([]), json!({ "acl": bob_may_write() }));
    estate["principals"][BOB]["policies"] = json!([policy(json!([allow(&["s3:PutObject"], "*")]))]);
    assert_eq!(lacks(&compile(&estate), BOB, put_with_acl()), Some("s3:PutObjectAcl"));
}

#[test]
fn the_acl_of_an_overwrite_is_that_of_the_new_object() {
    let engine = compile(&estate(json!([allow(&["s3:*"], "*")]), json!({ "acl": bob_may_write() })));
    let (of_bob, of_alice) = (Object::default().with_owner(AWAY), Object::default().with_owner(HOME));
    let overwrite = |object| {
        Call::new(operation("PutObject"), Target::object("demo", "a").with_object(object))
            .with_parameters(&[(Parameter::Acl, "private")])
    };
    assert_eq!(lacks(&engine, ALICE, overwrite(&of_bob)), None);
    assert_eq!(lacks(&engine, BOB, overwrite(&of_bob)), None);
    assert_eq!(lacks(&engine, BOB, overwrite(&of_alice)), Some("s3:PutObject"));
}

#[test]
fn another_account_gets_405_on_the_bucket_policy_if_it_is_allowed() {
    let engine = bucket_with(json!({ "policy": policy(json!([to(BOB, allow(&["s3:GetBucketPolicy"], BUCKET))])) }));
    let bob = acting(&engine, BOB);
    assert_eq!(answer(bob.authorize(&on_bucket("GetBucketPolicy"))), Err((405, "MethodNotAllowed")));
    assert_eq!(answer(bob.authorize(&on_bucket("PutBucketPolicy"))), Err((403, "AccessDenied")));
}

#[test]
fn the_callers_keys_reach_every_check_and_the_calls_own_win() {
    let condition =
        json!({ "Bool": { "aws:SecureTransport": "true" }, "StringEqualsIfExists": { "s3:x-amz-acl": "private" } });
    let engine = alice_with(json!([when(allow(&["s3:*"], "*"), condition)]));
    let copy = on_key("CopyObject", "a").with_copy_source(Target::object("demo", "b"));
    let put = on_key("PutObject", "a").with_parameters(&[(Parameter::Acl, "private")]);
    let allows = |context, call| {
        Authorizer::new(&engine, Request::new(ALICE, "").with_context(context)).authorize(&call).is_ok()
    };
    assert!(allows(&[("aws:SecureTransport", "true")][..], copy));
    assert!(!allows(&[("aws:SecureTransport", "false")], copy));
    assert!(allows(&[("aws:SecureTransport", "true"), ("s3:x-amz-acl", "public-read")], put));
}

#[test]
fn the_targets_tags_and_account_say_nothing_of_the_source() {
    let is_public = json!({ "StringEquals": { "s3:ExistingObjectTag/class": "public" } });
    let engine = alice_with(json!([allow(&["s3:Put*"], "*"), when(allow(&["s3:Get*"], "*"), is_public)]));
    let caller = Request::new(ALICE, "").with_context(&[("s3:ExistingObjectTag/class", "public")]);
    let tags = [("class", "public")];
    let copy = |source| {
        let call =
            Call::new(operation("CopyObject"), Target::object("new", "a").with_account(HOME).with_existing_tags(&tags));
        Authorizer::new(&engine, caller).authorize(&call.with_copy_source(source)).err().and_then(|it| it.action())
    };
    let source = Target::object("unlisted", "b");
    assert_eq!(copy(source), Some("s3:GetObject"));
    assert_eq!(copy(source.with_existing_tags(&tags)), None);
    assert_eq!(copy(source.with_existing_tags(&tags).with_account(AWAY)), Some("s3:GetObject"));
}

#[test]
fn an_access_point_and_its_bucket_must_both_allow() {
    let point = "arn:aws:s3:us-east-1:111111111111:accesspoint/reports";
    let delegates = when(allow(&["s3:*"], OBJECTS), json!({ "StringEquals": { "s3:DataAccessPointAccount": HOME } }));
    let mut estate = estate(json!([]), json!({ "policy": policy(json!([to("*", delegates)])) }));
    let shares = to(BOB, allow(&["s3:GetObject"], &format!("{point}/object/shared/*")));
    estate["resources"][point] = json!({ "policy": policy(json!([shares])) });
    let engine = compile(&estate);
    let get = |target| lacks(&engine, BOB, Call::new(operation("GetObject"), target));
    assert_eq!(get(Target::object("demo", "shared/a").with_access_point(point)), None);
    assert_eq!(get(Target::object("demo", "secret").with_access_point(point)), Some("s3:GetObject"));
    assert_eq!(get(Target::object("demo", "shared/a")), Some("s3:GetObject"));
}

#[test]
fn an_open_call_names_what_it_depends_on_unless_a_check_surely_denies() {
    let from_vpc = when(allow(&["s3:PutObject"], "*"), json!({ "StringEquals": { "aws:SourceVpc": "vpc-1" } }));
    let if_tagged = when(allow(&["s3:GetObject"], "*"), json!({ "StringEquals": { "s3:ExistingObjectTag/a": "b" } }));
    let engine = alice_with(json!([from_vpc, if_tagged]));
    let caller = Request::new(ALICE, "").with_unknown(&["aws:SourceVpc", "s3:ExistingObjectTag/*"]);
    let alice = Authorizer::new(&engine, caller);
    let copy = on_key("CopyObject", "a").with_copy_source(Target::object("demo", "b"));

    let open = alice.authorize(&copy).unwrap_err();
    assert_eq!(open.depends_on().collect::<Vec<_>>(), ["aws:SourceVpc", "s3:ExistingObjectTag/a"]);
    assert_eq!(open.code().status(), 403);

    let sure = alice.authorize(&copy.with_parameters(&[(Parameter::Acl, "private")])).unwrap_err();
    assert_eq!((sure.action(), sure.depends_on().count()), (Some("s3:PutObjectAcl"), 0));
}

#[test]
fn a_refusal_tells_the_operator_why_on_one_line() {
    let engine = alice_with(json!([with(deny(&["s3:*"], "*"), "Sid", json!("Frozen"))]));
    let text = acting(&engine, ALICE).authorize(&on_key("GetObject", "a\nb")).unwrap_err().to_string();
    assert!(text.starts_with(r#"AccessDenied: s3:GetObject on "arn:aws:s3:::demo/a\nb": explicitDeny"#), "{text}");
    assert!(text.contains("Frozen"), "{text}");
}

#[test]
fn a_caller_that_cannot_be_read_is_denied() {
    let engine = bucket_with(json!({ "policy": policy(json!([to("*", allow(&["s3:*"], OBJECTS))])) }));
    assert_eq!(lacks(&engine, "anonymous", on_key("GetObject", "a")), None);
    assert_eq!(lacks(&engine, "", on_key("GetObject", "a")), Some("s3:GetObject"));
}

#[test]
fn listing_buckets_takes_no_bucket() {
    let call = Call::new(operation("ListBuckets"), Target::default());
    assert_eq!(lacks(&alice_with(json!([allow(&["s3:ListAllMyBuckets"], "arn:aws:s3:::*")])), ALICE, call), None);
    assert_eq!(lacks(&alice_with(json!([allow(&["s3:*"], BUCKET)])), ALICE, call), Some("s3:ListAllMyBuckets"));
}
