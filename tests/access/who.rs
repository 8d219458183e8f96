//! `who-can`, case by case.

use iamtable::Engine;
use iamtable::analysis::{WhoCan, WhoCanReport};
use serde_json::{Value, json};

use crate::support::iamtable;
use crate::{BUCKET, HOME, allowing, brief, engine, policy, role};

fn ask<'a>(engine: &'a Engine, action: &str, resource: &str) -> WhoCan<'a> {
    WhoCan::new(engine).with_action(action).with_resource(resource)
}

/// Without the owner's root, which can do everything.
fn entries(report: &WhoCanReport) -> Vec<String> {
    report.access().iter().map(brief).filter(|entry| !entry.starts_with("root ")).collect()
}

fn readers(estate: Value) -> Vec<String> {
    entries(&ask(&engine(estate), "s3:GetObject", BUCKET).run().unwrap())
}

fn bucket(statements: Value) -> Value {
    json!({ BUCKET: { "account": HOME, "policy": policy(statements) } })
}

fn grant(principal: Value, path: &str) -> Value {
    json!({ "Effect": "Allow", "Principal": principal, "Action": "s3:GetObject", "Resource": format!("{BUCKET}/{path}") })
}

fn when(mut statement: Value, operator: &str, key: &str, value: &str) -> Value {
    statement["Condition"] = json!({ operator: { key: value } });
    statement
}

fn deny(path: &str) -> Value {
    json!({ "Effect": "Deny", "Principal": "*", "Action": "s3:*", "Resource": format!("{BUCKET}/{path}") })
}

fn organization(rcps: Value) -> Value {
    json!([{ "id": "o-home123456", "root": { "id": "r-ab12", "rcps": rcps, "children": [{ "id": HOME }] } }])
}

#[test]
fn a_bucket_is_cut_into_the_prefixes_that_each_can_reach() {
    let resources =
        bucket(json!([deny("secret/*"), when(deny("*.key"), "NotIpAddress", "aws:SourceIp", "192.0.2.0/24")]));
    let principals = json!({
        role("all"): allowing("s3:*", "*"),
        role("team"): allowing("s3:GetObject", "arn:aws:s3:::da*a/red/*.csv"),
        role("shut-out"): allowing("s3:GetObject", "arn:aws:s3:::data/secret/a/*"),
    });
    assert_eq!(
        readers(json!({ "principals": principals, "resources": resources })),
        [
            "role/all s3:GetObject data/* except data/secret/*,data/*.key",
            "role/all s3:GetObject data/*.key except data/secret/* if aws:SourceIp",
            "role/team s3:GetObject data/*a/red/*.csv except data/secret/*",
            "role/team s3:GetObject data/red/*.csv",
        ]
    );
}

#[test]
fn outsiders_that_a_policy_names_are_listed() {
    let canonical = "c".repeat(64);
    let statements = json!([
        grant(json!("*"), "public/*"),
        grant(json!({ "AWS": ["444455556666", "arn:aws:iam::777788889999:role/x/partner"] }), "shared/*"),
        grant(json!({ "Service": "cloudtrail.amazonaws.com", "CanonicalUser": canonical }), "logs/*"),
    ]);
    let found = readers(json!({ "resources": bucket(statements) }));
    for expected in [
        "anonymous s3:GetObject data/public/*",
        "* s3:GetObject data/public/*",
        "arn:aws:iam::444455556666:root s3:GetObject data/shared/*",
        "arn:aws:iam::777788889999:role/x/partner s3:GetObject data/shared/* if identity",
        "cloudtrail.amazonaws.com s3:GetObject data/logs/*",
        &format!("{canonical} s3:GetObject data/logs/*"),
    ] {
        assert!(found.iter().any(|entry| entry == expected), "{expected}: {found:#?}");
    }
    assert!(!found.iter().any(|entry| entry.starts_with("anonymous") && !entry.contains("public")));
}

#[test]
fn outsiders_that_only_a_condition_names_are_listed() {
    let only = |operator, key, value| {
        let resources = bucket(when(grant(json!("*"), "*"), operator, key, value));
        readers(json!({ "resources": resources, "organizations": organization(json!([])) }))
    };
    assert_eq!(only("StringEquals", "aws:PrincipalOrgID", "o-home123456"), [""; 0]);
    assert_eq!(
        only("StringEquals", "aws:PrincipalOrgID", "o-other12345"),
        ["* s3:GetObject data/* if aws:PrincipalOrgID"]
    );
    assert_eq!(
        only("StringLike", "aws:PrincipalAccount", "4444*"),
        ["arn:aws:iam::444400000000:root s3:GetObject data/*"]
    );
    assert_eq!(
        only("ArnLike", "aws:PrincipalArn", "arn:aws:iam::444455556666:role/ci-*"),
        ["arn:aws:iam::444455556666:root s3:GetObject data/* if principal"]
    );
    assert_eq!(only("ArnLike", "aws:PrincipalArn", "arn:aws:iam::*:role/ci"), ["* s3:GetObject data/* if principal"]);
    assert_eq!(
        only("StringEquals", "aws:PrincipalServiceName", "a.amazonaws.com"),
        ["a.amazonaws.com s3:GetObject data/*"]
    );
}

#[test]
fn a_perimeter_keeps_out_all_but_the_service_linked_roles_of_an_account_that_the_policy_admits() {
    let perimeter = json!({ "Effect": "Deny", "Principal": "*", "Action": "s3:*", "Resource": "*" });
    let perimeter = policy(when(perimeter, "StringNotEquals", "aws:PrincipalOrgID", "o-home123456"));
    let resources = bucket(grant(json!({ "AWS": "444455556666" }), "*"));
    let engine = engine(json!({ "resources": resources, "organizations": organization(json!([perimeter])) }));
    let found = entries(&ask(&engine, "s3:GetObject", BUCKET).run().unwrap());
    assert_eq!(found, ["arn:aws:iam::444455556666:root s3:GetObject data/* if principal,serviceLinkedRole"]);
}

#[test]
fn what_the_estate_lacks_is_never_an_all_clear() {
    let acls = json!({ BUCKET: { "account": HOME, "objectOwnership": "ObjectWriter" } });
    let engine = engine(json!({ "principals": { role("app"): allowing("s3:*", "*") }, "resources": acls }));
    let report = ask(&engine, "s3:GetObject", BUCKET).run().unwrap();
    assert!(entries(&report).contains(&"anonymous s3:GetObject data/* if object".into()));
    assert!(report.gaps().any(|gap| gap.starts_with("ACLs are on")));

    let question = ask(&engine, "s3:ListBucket", "arn:aws:s3:::other");
    let found = entries(&question.run().unwrap());
    assert!(found.contains(&"anonymous s3:ListBucket other if resourcePolicy".into()));
    assert!(found.contains(&"role/app s3:ListBucket other if resourceAccount".into()));
    assert!(
        entries(&question.with_resource_account(HOME).run().unwrap()).contains(&"role/app s3:ListBucket other".into())
    );
}

#[test]
fn a_role_stands_for_sessions_of_any_name_and_with_any_tags_that_it_accepts() {
    let trust = |action| json!({ "policy": policy(json!({ "Effect": "Allow", "Principal": { "AWS": HOME }, "Action": action })) });
    let mut resources = bucket(json!([
        when(grant(json!("*"), "red/*"), "StringEquals", "aws:PrincipalTag/team", "red"),
        when(grant(json!("*"), "ann/*"), "StringEquals", "aws:userid", "AROAFIXED:ann"),
    ]));
    (resources[role("fixed")], resources[role("tagged")]) = (trust("sts:AssumeRole"), trust("sts:*"));
    let blue = |id| json!({ "id": id, "tags": { "team": "blue" } });
    let principals = json!({ role("fixed"): blue("AROAFIXED"), role("tagged"): blue("AROATAGGED") });
    let mut found = readers(json!({ "principals": principals, "resources": resources }));
    found.retain(|entry| entry.starts_with("role/"));
    assert_eq!(
        found,
        [
            "role/fixed s3:GetObject data/ann/* if aws:userid",
            "role/tagged s3:GetObject data/red/* if aws:PrincipalTag/team"
        ]
    );
}

#[test]
fn chains_of_roles_are_followed_through_loops_and_conditions() {
    let trusts = |principal: Value| json!({ "Effect": "Allow", "Principal": principal, "Action": "sts:AssumeRole*" });
    let provider = format!("arn:aws:iam::{HOME}:oidc-provider/ci.example.com");
    let mut resources = json!({ BUCKET: { "account": HOME } });
    for (name, statements) in [
        ("reader", json!([trusts(json!({ "AWS": role("hub") }))])),
        ("hub", json!([trusts(json!({ "AWS": [role("reader"), role("start")] }))])),
        (
            "start",
            json!([when(trusts(json!({ "Federated": provider })), "StringEquals", "ci.example.com:sub", "main")]),
        ),
        ("idle", json!([trusts(json!("*"))])),
    ] {
        resources[role(name)] = json!({ "policy": policy(statements) });
    }
    let principals =
        json!({ role("reader"): allowing("s3:GetObject", "*"), role("hub"): {}, role("start"): {}, role("idle"): {} });
    let engine = engine(json!({ "principals": principals, "resources": resources }));
    let question = ask(&engine, "s3:GetObject", BUCKET);
    assert_eq!(entries(&question.run().unwrap()), ["role/reader s3:GetObject data/*"]);
    assert_eq!(
        entries(&question.through_roles().run().unwrap()),
        [
            "oidc-provider/ci.example.com s3:GetObject data/* via role/start,role/hub,role/reader if ci.example.com:sub",
            "role/hub s3:GetObject data/* via role/reader",
            "role/reader s3:GetObject data/*",
            "role/start s3:GetObject data/* via role/hub,role/reader",
        ]
    );
}

#[test]
fn a_role_without_a_known_trust_policy_is_never_surely_reached() {
    let principals = json!({ role("reader"): allowing("s3:GetObject", "*"), role("admin"): allowing("sts:*", "*") });
    let engine = engine(json!({ "principals": principals, "resources": { BUCKET: { "account": HOME } } }));
    let report = ask(&engine, "s3:GetObject", BUCKET).through_roles().run().unwrap();
    assert_eq!(entries(&report)[0], "role/admin s3:GetObject data/* via role/reader if resourcePolicy");
    assert!(report.gaps().any(|gap| gap.contains("lacks the trust policy")));
}

#[test]
fn a_pattern_takes_in_the_estates_resources_and_others() {
    let principals = json!({ role("app"): allowing("s3:ListBucket", "arn:aws:s3:::data*") });
    let resources = json!({ BUCKET: { "account": HOME }, "arn:aws:s3:::data-theirs": { "account": "444455556666" } });
    let report =
        ask(&engine(json!({ "principals": principals, "resources": resources })), "s3:ListBucket", "*").run().unwrap();
    let of_app = report.access().iter().filter(|entry| entry.principal() == role("app"));
    let found: Vec<_> = of_app.map(|entry| (entry.resource(), entry.unlisted_in())).collect();
    assert_eq!(found, [(BUCKET, None), ("arn:aws:s3:::data*", Some(HOME))]);
}

#[test]
fn patterns_that_meet_in_very_many_ways_stay_open_on_the_resource() {
    let [granted, denied] = ["*a", "*b"].map(|piece| piece.repeat(12) + "*");
    let principals = json!({ role("app"): allowing("s3:*", &format!("{BUCKET}/{granted}")) });
    let found = readers(json!({ "principals": principals, "resources": bucket(deny(&denied)) }));
    assert_eq!(found, [format!("role/app s3:GetObject data/{granted} if resource")]);
}

#[test]
fn many_conditional_denies_are_not_crossed_with_each_other() {
    let denies =
        (0..20).map(|number| when(deny(&format!("*x{number}y*")), "Bool", &format!("s3:flag{number}"), "true"));
    let principals = json!({ role("app"): allowing("s3:*", "*") });
    let found = readers(json!({ "principals": principals, "resources": bucket(denies.collect()) }));
    assert!(found[0].starts_with("role/app s3:GetObject data/* except data/*x0y*,") && !found[0].contains(" if "));
    assert!(found.len() == 21 && found[1..].iter().all(|entry| entry.contains(" if s3:flag0,")), "{found:#?}");
}

const EXAMPLE: &str = "who-can --estate examples/estate.json --resource arn:aws:s3:::example-reports";

#[test]
fn the_command_prints_text_and_json() {
    let run = iamtable().line(EXAMPLE).line("--action s3:GetObject --context aws:SecureTransport=true").run();
    run.has_status(0).prints("In the estate:  4 principals can, and 1 more may").prints("Outsiders:  none");
    run.prints("s3:GetObject on arn:aws:s3:::example-reports/published/*\n      by statement SharePublished");

    let json = iamtable().line(EXAMPLE).line("--action s3:Put* --absent * --through-roles --format json").run().json();
    let expected = json!({
        "principal": "ecs-tasks.amazonaws.com", "kind": "service", "outsider": true, "action": "s3:PutObject",
        "resource": "arn:aws:s3:::example-reports/orders/*", "via": [role("jobs/nightly-export")],
        "decision": "allowed", "policyType": "identity", "policy": "NightlyExport", "statement": "WriteExports",
        "grantedBy": [{ "policyType": "identity", "policy": "NightlyExport", "statement": "WriteExports" }],
    });
    assert_eq!(json["access"][0], expected);
    let engine = Engine::new(iamtable::Compiler::new().load("examples/estate.json").unwrap()).unwrap();
    let question = ask(&engine, "s3:Put*", "arn:aws:s3:::example-reports").with_absent("*").through_roles();
    assert_eq!(serde_json::to_value(question.run().unwrap()).unwrap(), json);
}

#[test]
fn a_question_that_cannot_be_meant_is_refused_or_remarked_on() {
    for (arguments, message) in [
        ("--action GetObject", "must have the form service:Verb"),
        ("--action s3:Gte*", "matches no known action"),
        ("--action sqs:*", "no action that matches sqs:* takes arn:aws:s3:::example-reports"),
        ("--action s3:* --resource example-reports", "an ARN with six parts"),
        ("--action s3:* --context SourceIp=192.0.2.1", "\"SourceIp\" is not a context key"),
        ("--action s3:* --resource-account 12", "not an account id"),
    ] {
        iamtable().line(EXAMPLE).line(arguments).run().refuses(message);
    }
    iamtable().line(EXAMPLE).line("--action s3:GetObjcet").run().prints("did you mean \"s3:GetObject\"?");
}

#[test]
fn an_account_that_the_estate_knows_in_part_hides_nobody() {
    let estate = |statement: Value| {
        let principals = json!({ role("app"): {}, "arn:aws:iam::444455556666:user/one": {} });
        json!({ "principals": principals, "resources": bucket(json!([statement])) })
    };
    for (key, pattern, expected) in [
        ("aws:PrincipalArn", role("ci"), "role/ci "),
        ("aws:PrincipalArn", role("aws-reserved/sso.amazonaws.com/*"), "role/aws-reserved/sso.amazonaws.com/any "),
        ("aws:PrincipalArn", format!("arn:aws:sts::{HOME}:federated-user/*"), "federated-user/any "),
        ("aws:PrincipalServiceName", "logs*".into(), "logs.amazonaws.com "),
    ] {
        let found = readers(estate(when(grant("*".into(), "*"), "StringLike", key, &pattern)));
        assert!(found.iter().any(|entry| entry.contains(expected)), "{pattern}: {found:?}");
    }
    let engine = engine(estate(grant(json!({ "AWS": "444455556666" }), "*")));
    let report = ask(&engine, "s3:GetObject", BUCKET).run().unwrap();
    assert!(report.to_string().contains("may lack users and roles of 444455556666"), "{report}");
}

#[test]
fn a_resource_that_the_estate_lacks_gets_a_next_step() {
    let advice = "Next:  Add an --estate that has the resource";
    let ask = |line: &str| iamtable().line(line).line("--action s3:GetObject").run();
    ask(&EXAMPLE.replace("example-reports", "elsewhere")).has_status(0).prints(advice);
    assert!(!ask(EXAMPLE).stdout.contains(advice));
}
