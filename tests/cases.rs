//! Single decisions through the library: every case in `tests/cases`, and what a decision says.

use std::time::{Duration, UNIX_EPOCH};

use iamtable::{Compiler, ContextKey, ContextValue, Engine, Object, Request, RequestError, Rule};
use iamtable_compiler::cases;
use iamtable_compiler::output::RequestJson;
use serde_json::json;

#[test]
fn every_case_gets_its_decision() {
    let mut count = 0;
    for file in std::fs::read_dir("tests/cases").unwrap() {
        for suite in cases::load(&Compiler::new(), &file.unwrap().path()).unwrap() {
            for case in &suite.cases {
                let outcome = case.request.with(|request| suite.engine.decide(request).outcome());
                assert!(case.accepts(outcome), "{} ({}) gives {outcome}", case.name, case.place);
                count += 1;
            }
        }
    }
    assert!(count > 260);
}

/// What a decision says besides its outcome.
#[test]
fn a_decision_names_what_decided() {
    const USER: &str = "arn:aws:iam::111122223333:user/ops";
    const SESSION: &str = "arn:aws:sts::111122223333:assumed-role/job/run1";
    const ROOT: &str = "arn:aws:iam::111122223333:root";
    const OUTSIDER: &str = "arn:aws:iam::444455556666:user/guest";
    let allow = |action: &str| json!({ "Statement": { "Effect": "Allow", "Action": action, "Resource": "*" } });
    let grant = |to: &str, action: &str| json!({ "Effect": "Allow", "Principal": { "AWS": to }, "Action": action });
    let role = "arn:aws:iam::111122223333:role/job";
    let key = "arn:aws:kms:eu-west-1:111122223333:key/1";
    let estate = json!({
        "version": 1,
        "principals": {
            USER: { "policies": [allow("*")] },
            OUTSIDER: { "policies": [allow("*")] },
            role: { "policies": [allow("s3:Put*")], "boundary": allow("s3:*Object") },
        },
        "resources": {
            "arn:aws:s3:::b": { "account": "111122223333", "acl": "private", "policy": {
                "Statement": [grant(role, "s3:Get*"), grant("444455556666", "s3:GetObject")] } },
            key: { "policy": { "Statement": { "Effect": "Allow", "Principal": { "AWS": ROOT }, "Action": "*", "Resource": "*" } } },
        },
    });
    let compiler = Compiler::new();
    let engine = Engine::new(compiler.estate("estate", &estate.to_string()).unwrap()).unwrap();
    let narrow = [compiler.policy("narrow", &allow("sqs:*").to_string()).unwrap()];
    let theirs = Object::default().with_owner("777788889999");
    let on = |principal, action| Request::new(principal, action).with_resource("arn:aws:s3:::b/k");
    for (request, expected) in [
        (on(USER, "s3:GetObject"), "allowed identity 111122223333"),
        (on(USER, "kms:Decrypt").with_resource(key), "allowed identity 111122223333"),
        (on(ROOT, "kms:Decrypt").with_resource(key), "allowed resource 111122223333"),
        (on(OUTSIDER, "s3:GetObject"), "allowed resource 111122223333"),
        (on(OUTSIDER, "s3:PutObject"), "implicitDeny resource 111122223333"),
        (on(OUTSIDER, "s3:GetObject").with_object(&theirs), "implicitDeny acl 777788889999"),
        (on(SESSION, "s3:GetObject"), "allowed resource 111122223333"),
        (on(SESSION, "s3:DeleteObject"), "implicitDeny identity 111122223333"),
        (on(SESSION, "s3:DeleteObjectTagging"), "implicitDeny identity 111122223333"),
        (on(SESSION, "s3:PutObjectTagging"), "implicitDeny boundary 111122223333"),
        (on(SESSION, "s3:GetObjectTagging"), "implicitDeny boundary 111122223333"),
        (on(SESSION, "s3:PutObject").with_session_policies(&narrow), "implicitDeny session 111122223333"),
    ] {
        let decision = engine.decide(&request);
        let found =
            format!("{} {} {}", decision.outcome(), decision.policy_type().unwrap(), decision.account().unwrap());
        assert_eq!(found, expected, "{} by {}", request.action(), request.principal());
    }
}

#[test]
fn a_decision_names_what_is_unknown_or_the_rule_that_decided() {
    let deny = |action: &str, condition| json!({ "Effect": "Deny", "Action": action, "Resource": "*", "Condition": condition });
    let scp = json!({ "Statement": [
        { "Effect": "Allow", "Action": "*", "Resource": "*" },
        { "Effect": "Deny", "Action": "sqs:PurgeQueue", "Resource": "arn:aws:sqs:*:*:prod-*" },
        deny("sqs:SendMessage", json!({ "ArnLike": { "aws:PrincipalArn": "arn:aws:iam::*:role/jobs/*" } })),
        deny("sqs:ReceiveMessage", json!({ "IpAddress": { "aws:SourceIp": "192.0.2.0/24" } })),
    ] });
    let rcp = json!({ "Statement": { "Effect": "Deny", "Principal": "*", "Action": "kms:*", "Resource": "*" } });
    let open =
        json!({ "policy": { "Statement": { "Effect": "Allow", "Principal": "*", "Action": "*", "Resource": "*" } } });
    let (queue, key) = ("arn:aws:sqs:eu-west-1:111122223333:q", "arn:aws:kms:eu-west-1:111122223333:key/1");
    let root = json!({ "id": "r-1", "scps": [scp], "rcps": [rcp], "children": [{ "id": "111122223333" }] });
    let estate = json!({ "version": 1, "organizations": [{ "id": "o-1", "root": root }], "resources": { queue: open, key: open } });
    let engine = Engine::new(Compiler::new().estate("estate", &estate.to_string()).unwrap()).unwrap();
    let on = |action| Request::new("arn:aws:sts::111122223333:assumed-role/job/run1", action).with_resource(queue);
    for (request, expected) in [
        (on("sqs:PurgeQueue").with_resource_like("arn:aws:sqs:eu-west-1:111122223333:*"), "resource"),
        (on("sqs:SendMessage").with_context(&[("iamtable:RolePath", "/*")]), "iamtable:RolePath"),
        (on("sqs:ReceiveMessage").with_context(&[("aws:SourceIp", "192.0.2.1:443")]), "aws:SourceIp"),
        (on("kms:Decrypt").with_resource(key).with_unknown(&["iamtable:AwsManagedKey"]), "iamtable:AwsManagedKey"),
    ] {
        assert_eq!(engine.decide(&request).depends_on().collect::<Vec<_>>(), [expected]);
    }
    let outsider = Request::new("arn:aws:iam::444455556666:root", "sqs:DeleteQueue").with_resource(queue);
    assert_eq!(engine.decide(&outsider).rule(), Some(Rule::SameAccountOnly));
    let guest = Request::new("arn:aws:sts::111122223333:federated-user/guest", "sqs:ListQueues");
    for stranger in ["arn:aws:iam::444455556666:user/ann", "arn:aws:iam::111122223333:role/job"] {
        assert_eq!(engine.decide(&guest.with_federated_by(stranger)).error(), Some(RequestError::FederatedBy));
    }
    assert_eq!(engine.decide(&outsider.with_resource_like("q*")).error(), Some(RequestError::Resource));
}

#[test]
fn a_pattern_for_the_resource_is_read_and_written_and_stands_alone() {
    let (compiler, engine) = (Compiler::new(), Engine::default());
    let mut source = json!({ "principal": "anonymous", "action": "s3:GetObject", "resourceLike": "arn:aws:s3:::b/*" });
    compiler.request(&source.to_string(), &engine).unwrap().with(|request| {
        assert_eq!((request.resource(), json!(RequestJson(request))), (None, source.clone()));
    });
    source["resource"] = "arn:aws:s3:::b/k".into();
    assert!(compiler.request(&source.to_string(), &engine).is_err());
}

/// Root may do anything there, unless `condition` holds.
fn engine_that_denies(condition: serde_json::Value) -> Engine {
    let deny = json!({ "Effect": "Deny", "Principal": "*", "Action": "*", "Resource": "*", "Condition": condition });
    let estate = json!({ "version": 1, "resources": { "arn:aws:s3:::b": { "policy": { "Statement": deny } } } });
    Engine::new(Compiler::new().estate("estate", &estate.to_string()).unwrap()).unwrap()
}

#[test]
fn only_the_requests_own_word_on_tls_passes_the_usual_deny() {
    let engine = engine_that_denies(json!({ "BoolIfExists": { "aws:SecureTransport": false } }));
    let read = Request::new("arn:aws:iam::111122223333:root", "s3:GetObject").with_resource("arn:aws:s3:::b/k");
    for (context, is_allowed) in [
        (&[("aws:SecureTransport", "true")][..], true),
        (&[("aws:SecureTransport", "false")], false),
        (&[("AWS:SECURETRANSPORT", "false"), ("aws:SecureTransport", "true")], false),
        (&[("aws:AnotherKindport", "true")], false),
    ] {
        assert_eq!(engine.decide(&read.with_context(context)).is_allowed(), is_allowed, "{context:?}");
    }
    let flag = |key, value| (ContextKey::new(key).unwrap(), ContextValue::Flag(value));
    for (context, is_allowed) in [
        ([flag("aws:SecureTransport", true), flag("aws:ViaAWSService", false)], true),
        ([flag("aws:SecureTransport", false), flag("aws:ViaAWSService", true)], false),
        ([flag("aws:SecureTransport", true); 2], false),
    ] {
        assert_eq!(engine.decide(&read.with_typed_context(&context)).is_allowed(), is_allowed, "{context:?}");
    }
}

#[test]
fn a_typed_time_meets_a_date() {
    let engine = engine_that_denies(json!({ "DateGreaterThan": { "aws:CurrentTime": "2026-03-01T00:00:00Z" } }));
    let read = Request::new("arn:aws:iam::111122223333:root", "s3:GetObject").with_resource("arn:aws:s3:::b/k");
    let is_allowed = |seconds| {
        let time = ContextValue::Time(UNIX_EPOCH + Duration::from_secs(seconds));
        engine.decide(&read.with_typed_context(&[(ContextKey::new("aws:CurrentTime").unwrap(), time)])).is_allowed()
    };
    assert_eq!([1_772_323_200, 1_772_323_201].map(is_allowed), [true, false]);
}

#[test]
fn a_prepared_request_keeps_every_deny() {
    let deny = |resource| json!({ "Effect": "Deny", "Principal": "*", "Action": "*", "Resource": resource });
    let allow = json!({ "Effect": "Allow", "Principal": "*", "Action": "s3:*", "Resource": "arn:aws:s3:::b/own/${aws:Referer}" });
    let open = json!({ "Effect": "Allow", "Principal": "*", "Action": "s3:*", "Resource": "arn:aws:s3:::b/open/*" });
    let statements = json!([allow, open, deny("arn:a?s:s3:::b/open/a*"), deny("arn:aws:s3:::b/*z")]);
    let bucket = json!({ "policy": { "Version": "2012-10-17", "Statement": statements } });
    let estate = json!({ "version": 1, "resources": { "arn:aws:s3:::b": bucket } });
    let engine = Engine::new(Compiler::new().estate("estate", &estate.to_string()).unwrap()).unwrap();
    let read = Request::new("anonymous", "s3:GetObject").with_resource("arn:aws:s3:::b/");
    for (unknown, of_own) in [(&[][..], "implicitDeny"), (&["aws:Referer"], "indeterminate")] {
        let prepared = engine.prepare(&read.with_unknown(unknown));
        let found =
            ["open/b", "open/a", "open/z", "open/az", "own/x"].map(|key| prepared.decide(key).outcome().as_str());
        assert_eq!(found, ["allowed", "explicitDeny", "explicitDeny", "explicitDeny", of_own]);
    }
}

#[test]
fn a_long_policy_denies_a_resource_that_is_partly_known() {
    let deny = |number| json!({ "Effect": "Deny", "Principal": "*", "Action": "*", "Resource": format!("arn:aws:s3:::b/{number}/*") });
    let bucket = json!({ "policy": { "Statement": (0..100).map(deny).collect::<Vec<_>>() } });
    let estate = json!({ "version": 1, "resources": { "arn:aws:s3:::b": bucket } });
    let engine = Engine::new(Compiler::new().estate("estate", &estate.to_string()).unwrap()).unwrap();
    let read = Request::new("arn:aws:iam::111122223333:root", "s3:GetObject");
    let found = ["arn:aws:s3:::b/70/*", "arn:aws:s3:::b/*"]
        .map(|it| engine.decide(&read.with_resource_like(it)).outcome().as_str());
    assert_eq!(found, ["explicitDeny", "indeterminate"]);
}
