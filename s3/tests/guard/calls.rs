//! What reaches the storage, and what is fetched for it.

use std::sync::{Arc, Mutex};

use s3s::S3;
use s3s::dto::*;
use serde_json::json;

use crate::rig::*;

const ENFORCED: &str = "BucketOwnerEnforced";

#[test]
fn nothing_is_fetched_for_a_sure_answer() {
    for (effect, answer, asked) in [("Allow", "ok", &["get a"][..]), ("Deny", "AccessDenied", &[])] {
        let (guard, notes) = guard(ENFORCED, statement(effect, "s3:GetObject", json!({})));
        assert_eq!(code(guard.get_object(get("a", &[]))), answer);
        assert_eq!(notes.take(), asked);
    }
}

#[test]
fn only_the_fact_that_a_decision_names_is_fetched() {
    let tagged = |effect, class| {
        statement(effect, "s3:GetObject", json!({ "StringEquals": { "s3:ExistingObjectTag/class": class } }))
    };
    for (ownership, statement, answer, asked) in [
        (ENFORCED, tagged("Allow", "secret"), "ok", &["tags a", "get a"][..]),
        (ENFORCED, tagged("Allow", "open"), "AccessDenied", &["tags a"]),
        ("ObjectWriter", statement("Deny", "s3:PutObject", json!({})), "ok", &["acl a", "get a"]),
        ("ObjectWriter", tagged("Deny", "secret"), "AccessDenied", &["acl a", "tags a"]),
    ] {
        let (guard, notes) = guard(ownership, statement);
        assert_eq!(code(guard.get_object(get("a", &[]))), answer);
        assert_eq!(notes.take(), asked);
    }
}

#[test]
fn a_fact_that_cannot_be_fetched_ends_the_call() {
    let unless_secret = json!({ "StringNotEquals": { "s3:ExistingObjectTag/class": "secret" } });
    let (guard, notes) = guard(ENFORCED, statement("Allow", "s3:GetObject", unless_secret));
    assert_eq!(code(guard.get_object(get("damaged", &[]))), "InternalError");
    assert_eq!(notes.take(), ["tags damaged"]);
}

#[test]
fn a_missing_key_is_404_only_for_a_caller_who_may_list() {
    for (action, missing, present) in [
        ("s3:GetObject", "AccessDenied", "ok"),
        ("s3:ListBucket", "NoSuchKey", "AccessDenied"),
        ("s3:*", "NoSuchKey", "ok"),
    ] {
        let (guard, _) = guard(ENFORCED, statement("Allow", action, json!({})));
        assert_eq!(["missing", "a"].map(|key| code(guard.get_object(get(key, &[])))), [missing, present], "{action}");
    }
}

#[test]
fn the_hold_lasts_from_before_the_facts_until_the_answer() {
    let (guard, notes) = guard("ObjectWriter", statement("Deny", "s3:PutObject", json!({})));
    assert_eq!(code(guard.get_object(get("held", &[]))), "ok");
    assert_eq!(notes.take(), ["hold held", "acl held", "get held", "release all"]);
}

#[test]
fn an_operation_that_the_table_lacks_and_a_bucket_that_the_estate_lacks_are_refused() {
    let (guard, notes) = guard(ENFORCED, statement("Allow", "s3:*", json!({})));
    let session = request(CreateSessionInput { bucket: "demo".into(), ..Default::default() }, &[]);
    assert_eq!(code(guard.create_session(signed("root", "", session))), "AccessDenied");
    let elsewhere = request(GetObjectInput { bucket: "other".into(), key: "a".into(), ..Default::default() }, &[]);
    assert_eq!(code(guard.get_object(signed("root", "", elsewhere))), "NoSuchBucket");
    assert!(notes.take().is_empty());
}

#[test]
fn a_session_brings_its_token_policy_tags_and_keys() {
    let (guard, _) = guard(ENFORCED, statement("Deny", "s3:PutObject", json!({})));
    let ask = |key, query| code(guard.get_object(signed("session", query, get(key, &[]))));
    assert_eq!(ask("a", "X-Amz-Security-Token=to%2Fken"), "ok");
    assert_eq!(ask("b", "X-Amz-Security-Token=to%2Fken"), "AccessDenied");
    assert_eq!(ask("a", ""), "InvalidToken");
}

/// The storage here serves only GetObject, so `NotImplemented` means that the guard let a call through.
#[test]
fn fields_of_a_body_give_their_keys() {
    let for_a_month = json!({ "NumericEquals": { "s3:object-lock-remaining-retention-days": "30" } });
    let (guard, _) = guard(ENFORCED, statement("Allow", "s3:PutObjectRetention", for_a_month));
    for (days, answer) in [(30, "NotImplemented"), (31, "AccessDenied")] {
        let until = std::time::SystemTime::now() + std::time::Duration::from_secs(days * 86_400);
        let retention = Some(ObjectLockRetention { mode: None, retain_until_date: Some(until.into()) });
        let input = PutObjectRetentionInput { bucket: "demo".into(), key: "a".into(), retention, ..Default::default() };
        assert_eq!(code(guard.put_object_retention(request(input, &[]))), answer);
    }
}

#[test]
fn a_header_that_the_storage_will_not_see_satisfies_no_condition() {
    let (guard, _) =
        guard(ENFORCED, statement("Allow", "s3:PutObject", json!({ "Null": { "s3:if-none-match": "false" } })));
    for (if_none_match, answer) in [(None, "AccessDenied"), (Some(ETagCondition::Any), "NotImplemented")] {
        let input = PutObjectInput { bucket: "demo".into(), key: "a".into(), if_none_match, ..Default::default() };
        assert_eq!(code(guard.put_object(request(input, &[("if-none-match", "*")]))), answer);
    }
}

#[test]
fn the_operator_is_told_why_and_the_client_is_not() {
    let mut denial = statement("Deny", "s3:GetObject", json!({}));
    denial["Sid"] = json!("KeepOut");
    let seen = Arc::new(Mutex::new(Vec::new()));
    let heard = seen.clone();
    let guard = guard(ENFORCED, denial).0.with_observer(move |verdict| {
        let message = verdict.error().and_then(|error| error.message()).map(str::to_owned);
        heard.lock().unwrap().push((message, verdict.refusal().is_some_and(|it| it.to_string().contains("KeepOut"))));
    });
    code(guard.get_object(get("a", &[])));
    assert_eq!(*seen.lock().unwrap(), [(Some("Access Denied".to_owned()), true)]);
}

#[test]
fn a_read_shows_tags_and_locks_only_with_their_own_permissions() {
    for (further, shown) in [
        ("s3:GetObjectAcl", [false; 4]),
        ("s3:GetObjectTagging", [true, false, false, false]),
        ("s3:GetObjectRetention", [false, true, true, false]),
        ("s3:GetObjectLegalHold", [false, false, false, true]),
    ] {
        let (guard, _) = guard(ENFORCED, json!(["s3:GetObject", further].map(|it| statement("Allow", it, json!({})))));
        let output = finish(guard.get_object(get("locked", &[]))).unwrap().output;
        let found = [
            output.tag_count.is_some(),
            output.object_lock_mode.is_some(),
            output.object_lock_retain_until_date.is_some(),
            output.object_lock_legal_hold_status.is_some(),
        ];
        assert_eq!(found, shown, "{further}");
    }
}

#[test]
fn an_initiator_is_one_session_and_stays_within_its_session_policy() {
    let (guard, _) = guard(ENFORCED, statement("Deny", "s3:PutObject", json!({})));
    for (key, session, answer) in [("a", "run", "ok"), ("a", "other", "AccessDenied"), ("b", "run", "AccessDenied")] {
        let upload_id = format!("arn:aws:sts::{OWNER}:assumed-role/app/{session}");
        let input =
            AbortMultipartUploadInput { bucket: "demo".into(), key: key.into(), upload_id, ..Default::default() };
        let abort = signed("session", "X-Amz-Security-Token=to%2Fken", request(input, &[]));
        assert_eq!(code(guard.abort_multipart_upload(abort)), answer, "{key} {session}");
    }
}

#[test]
fn a_form_that_did_not_come_through_call_cannot_use_the_files_name() {
    let (guard, _) = guard(ENFORCED, statement("Deny", "s3:PutObject", json!({})));
    for (key, answer) in [("a", "AccessDenied"), ("${filename}", "NotImplemented")] {
        let input = PostObjectInput { bucket: "demo".into(), key: key.into(), ..Default::default() };
        assert_eq!(code(guard.post_object(request(input, &[]))), answer);
    }
}
