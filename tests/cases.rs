//! Single decisions through the library: every case in `tests/cases`, and what a decision says.

use iamtable::{Compiler, Engine, Object, Request, RequestError, Rule};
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
