//! What the compiler accepts, and how it points at what it refuses.

use iamtable::{Compiler, Engine, Outcome, Request};
use iamtable_compiler::validate::policy_text;
use serde_json::json;

fn load(text: &str) -> Result<Engine, iamtable::Error> {
    Ok(Engine::new(Compiler::new().estate("estate.json", text)?)?)
}

/// The text has a `§` where the error must point.
#[track_caller]
fn assert_points_at_mark(marked: &str, cause: &str, load: impl Fn(&str) -> Option<iamtable::Error>) {
    let before = marked.split('§').next().unwrap();
    let place = format!(
        "estate.json:{}:{}: ",
        before.split('\n').count(),
        before.rsplit('\n').next().unwrap().chars().count() + 1
    );
    let message = load(&marked.replace('§', "")).expect(marked).to_string();
    assert!(message.starts_with(&place) && message.contains(cause), "wanted {place}…{cause}…, got {message}");
}

#[test]
fn a_faulty_statement_is_refused_at_its_place() {
    for (elements, cause) in [
        (r#""Effect": "Deny", "Action": "*", §"Effect": "Allow""#, "duplicate key \"Effect\""),
        (r#""Effect": "Allow", "Action": "*", §"Conditon": {}"#, "did you mean \"Condition\""),
        (r#""Effect": §"allow", "Action": "*""#, "exactly that case"),
        (r#""Effect": "Allow", "Action": "*", §"NotAction": "*""#, "not both"),
        (r#""Effect": "Allow", "Action": ["s3:*", §"GetObject"]"#, "needs a service"),
        (r#""Effect": "Allow", "Action": [§7]"#, "must be a string, not a number"),
        (r#""Effect": "Deny", "Action": "*", "Resource": §"bucket/*""#, "must be \"*\" or an ARN"),
        (r#""Effect": "Deny", "Action": "*", "Resource": §"arn:aws:s3:::${a:b, b}""#, "single quotes"),
        (r#""Effect": "Deny", "Action": "*", "Principal": {"AWS": §"arn:aws:iam::*:root"}"#, "has a wildcard"),
        (r#""Effect": "Deny", "Action": "*", "Principal": {§"Aws": "*"}"#, "did you mean \"AWS\""),
        (
            r#""Effect": "Deny", "Action": "*", "Condition": {§"StringEqual": {"a:b": "é"}}"#,
            "did you mean \"StringEquals\"",
        ),
        (r#""Effect": "Deny", "Action": "*", "Condition": {§"ForAnyValues:Bool": {"a:b": true}}"#, "\"ForAnyValue\""),
        (r#""Sid": "é", "Effect": "Deny", "Action": "*", "Condition": {"IpAddress": {"a:b": §"10.0.0.0/33"}}"#, "CIDR"),
        (r#""Effect": "Deny", "Action": "*", "Condition": {"DateLessThan": {"a:b": §"soon"}}"#, "not a date"),
        (r#""Effect": "Deny", "Action": "*", "Condition": {"Bool": {"a:b": §null}}"#, "not null"),
    ] {
        let marked = format!("{{\"Version\": \"2012-10-17\",\n \"Statement\": [{{\n  {elements}}}]}}");
        assert_points_at_mark(&marked, cause, |text| Compiler::new().policy("estate.json", text).err());
    }
}

#[test]
fn a_faulty_estate_is_refused_at_its_place() {
    for (fields, cause) in [
        (r#""principals": {"arn:aws:iam::111122223333:user/a": {§"boundry": "B"}}"#, "did you mean \"boundary\""),
        (r#""principals": {"arn:aws:iam::111122223333:user/a": {"policies": [§"Gone"]}}"#, "no policy named \"Gone\""),
        (r#""principals": {"arn:aws:iam::111122223333:user/a": {"groups": [§"G"]}}"#, "no group \"G\""),
        (r#""principals": {§"a": {}}"#, "ARN of a user or a role"),
        (
            r#""principals": {"arn:aws:iam::111122223333:role/a": {}, §"arn:aws:iam::111122223333:role/x/a": {}}"#,
            "another path",
        ),
        (r#""resources": {§"arn:aws:s3:::b/key": {}}"#, "no entry of its own"),
        (r#""resources": {§"arn:aws:sqs:us-east-1:111122223333:q": {"acl": "private"}}"#, "only a bucket"),
        (r#""resources": {"arn:aws:s3:::b": {"acl": §"public"}}"#, "unknown canned ACL"),
        (
            r#""resources": {"arn:aws:s3:::b": {"policy": {"Statement": §{"Effect": "Allow", "Action": "*"}}}}"#,
            "needs a Principal",
        ),
        (r#""accounts": {§"1111": {}}"#, "twelve-digit"),
        (
            r#""organizations": [{"id": "o", "root": {"id": "r", "children": [{"id": §"11112222333"}]}}]"#,
            "twelve-digit",
        ),
        (r#""organizations": [{"id": "o", "root": {"id": "r", "scps": [§"Gone"]}}]"#, "no policy named"),
        (r#""policies": {"P": §"p.json"}"#, "only in an estate file"),
        (
            r#""policies": {"P": {"Statement": {"Effect": "Allow", "Principal": "*", "Action": "*", "Resource": "*"}}},
               "groups": {"G": {"policies": [§"P"]}}"#,
            "has a Principal",
        ),
    ] {
        assert_points_at_mark(&format!("{{\"version\": 1,\n{fields}}}"), cause, |text| load(text).err());
    }
    assert_points_at_mark(r#"{"version": §2, "new": 1}"#, "version 1, not 2", |text| load(text).err());
    assert_points_at_mark(r#"§{"Records": []}"#, "a CloudTrail log, not an estate", |text| load(text).err());
}

#[test]
fn authorization_details_give_groups_boundaries_tags_and_trust() {
    let allow = |action: &str| json!({ "Statement": { "Effect": "Allow", "Action": action, "Resource": "*" } });
    let (user, role) = ("arn:aws:iam::111122223333:user/dev", "arn:aws:iam::111122223333:role/ops/admin");
    let trust = json!({ "Statement": { "Effect": "Allow", "Action": "sts:AssumeRole", "Principal": { "AWS": user },
        "Condition": { "StringEquals": { "aws:PrincipalTag/team": "web" } } } });
    let users = json!({ "UserDetailList": [{
        "Arn": user, "GroupList": ["devs"], "Tags": [{ "Key": "team", "Value": "web" }],
        "PermissionsBoundary": { "PermissionsBoundaryArn": "Limit" },
    }]});
    let rest = json!({
        "GroupDetailList": [{ "Arn": "arn:aws:iam::111122223333:group/eng/devs",
            "GroupPolicyList": [{ "PolicyName": "All", "PolicyDocument": allow("*") }] }],
        "RoleDetailList": [{ "Arn": role, "AssumeRolePolicyDocument": trust.to_string().replace('{', "%7B") }],
        "Policies": [{ "Arn": "Limit", "PolicyVersionList": [
            { "IsDefaultVersion": false, "Document": allow("*") },
            { "IsDefaultVersion": true, "Document": allow("s3:*") },
        ]}],
    });
    for pages in [format!("{users}\n{rest}"), json!([users, rest]).to_string()] {
        let engine = load(&pages).unwrap();
        let decide = |action, resource| engine.decide(&Request::new(user, action).with_resource(resource));
        assert_eq!(decide("s3:ListAllMyBuckets", "*").policy(), Some("arn:aws:iam::111122223333:group/eng/devs#All"));
        assert_eq!(decide("ec2:DescribeVpcs", "*").outcome(), Outcome::ImplicitDeny);
        assert_eq!(decide("sts:AssumeRole", role).policy(), Some(role));
    }
}

#[test]
fn a_policy_is_found_in_the_output_of_aws_commands() {
    let policy = json!({ "Statement": { "Effect": "Allow", "Principal": "*", "Action": "s3:*", "Resource": "*" } });
    for output in [
        json!({ "Policy": policy.to_string() }),
        json!({ "Policy": { "PolicySummary": {}, "Content": policy.to_string() } }),
        json!({ "PolicyVersion": { "Document": policy } }),
    ] {
        assert!(Compiler::new().policy("p", &output.to_string()).unwrap().is_public());
    }
}

#[test]
fn equal_policies_share_one_table() {
    let actions: Vec<_> = (0..500).map(|number| format!("service:Action{number}")).collect();
    let principal = json!({ "policies": [{ "Statement": { "Effect": "Allow", "Action": actions, "Resource": "*" } }] });
    let size = |count| {
        let roles = (0..count).map(|number| (format!("arn:aws:iam::111122223333:role/r{number}"), principal.clone()));
        let estate = json!({ "version": 1, "principals": roles.collect::<serde_json::Map<_, _>>() });
        load(&estate.to_string()).unwrap().memory_usage()
    };
    assert!((size(101) - size(1)) / 100 < principal.to_string().len() / 10);
}

#[test]
fn a_policy_is_taken_in_each_form_in_which_tools_print_it() {
    const ROOT: &str = "arn:aws:iam::111122223333:root";
    const USER: &str = "arn:aws:iam::111122223333:user/a";
    let policy =
        json!({ "Statement": { "Sid": "No", "Effect": "Deny", "Action": "*", "Resource": "arn:aws:s3:::b/a b" } });
    let text = policy.to_string();
    let encoded: String = text
        .bytes()
        .map(|it| if it.is_ascii_alphanumeric() { (it as char).into() } else { format!("%{it:02X}") })
        .collect();
    let escaped = text.replace('"', "\\\"").replace('/', "\\/");
    let values = [
        json!(text),
        json!(encoded),
        json!({ "PolicyVersion": { "Document": encoded } }),
        json!({ "registryId": "1", "policyText": text }),
        json!({ "Attributes": { "Policy": text, "DeliveryPolicy": "{}" } }),
        json!({ "DomainStatus": { "AccessPolicies": text } }),
        json!({ "Policy": { "Established": { "Policy": text }, "Proposed": { "Policy": r#"{"Statement": []}"# } } }),
        json!({ "id": "a1", "policy": escaped }),
        json!({ "policies": [text] }),
        json!({ "Policies": [{ "PolicyId": "1", "Policy": text }] }),
        json!({ "Versions": [{ "Document": policy }] }),
        json!(json!({ "Policy": text }).to_string()),
    ];
    let (compiler, request) = (Compiler::new(), Request::new(USER, "s3:GetObject").with_resource("arn:aws:s3:::b/a b"));
    let bare = [format!("{encoded}\n"), escaped, format!("{text}\t0a-1b\n")];
    for printed in values.iter().map(ToString::to_string).chain(bare) {
        let policies = [compiler.policy("printed", &printed).expect(&printed)];
        assert_eq!(
            Engine::default().decide(&request.with_session_policies(&policies)).outcome(),
            Outcome::ExplicitDeny
        );
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&policy_text(&printed, compiler.limits())).unwrap(),
            policy
        );
    }
    for value in values {
        for (named, own) in [(&value, &json!("P")), (&json!({ "Statement": [] }), &value)] {
            let estate =
                json!({ "version": 1, "policies": { "P": named }, "principals": { USER: { "policies": [own] } } });
            assert_eq!(load(&estate.to_string()).unwrap().decide(&request).outcome(), Outcome::ExplicitDeny, "{value}");
        }
        let asked = json!({ "principal": ROOT, "action": "s3:GetObject", "resource": "arn:aws:s3:::b/a b", "sessionPolicies": [value] });
        let (engine, asked) = (Engine::default(), asked.to_string());
        assert_eq!(
            compiler.request(&asked, &engine).unwrap().with(|it| engine.decide(it).outcome()),
            Outcome::ExplicitDeny
        );
    }
    let two = json!({ "VpcEndpoints": [{ "PolicyDocument": text }, { "PolicyDocument": text }] }).to_string();
    assert!(compiler.policy("two", &two).unwrap_err().message().contains("--query 'VpcEndpoints[0].PolicyDocument'"));
}

#[test]
fn only_minios_own_actions_need_no_resource() {
    const USER: &str = "arn:aws:iam::111122223333:user/a";
    let with = |action: &[&str]| {
        let policy = json!({ "Statement": { "Effect": "Allow", "Action": action } });
        load(&json!({ "version": 1, "principals": { USER: { "policies": [policy] } } }).to_string())
    };
    for actions in [&["kms:Decrypt"][..], &["admin:*", "s3:*"], &["*"]] {
        assert!(with(actions).unwrap_err().message().contains("needs a Resource"));
    }
    let engine = with(&["admin:*", "kms:*", "kms:CreateKey", "kms:Status"]).unwrap();
    let allows = |action, resource| engine.decide(&Request::new(USER, action).with_resource(resource)).is_allowed();
    assert!(allows("admin:ServerInfo", "*") && allows("kms:KeyStatus", "arn:minio:kms:::a"));
    assert!(!allows("kms:Decrypt", "arn:aws:kms:eu-west-1:111122223333:key/1"));
}

#[test]
fn authorization_details_load_with_what_they_lack_unknown() {
    let user = |name: &str| format!("arn:aws:iam::111122223333:user/{name}");
    let all = json!([{ "PolicyName": "All", "PolicyDocument": { "Statement": { "Effect": "Allow", "Action": "*", "Resource": "*" } } }]);
    let details = json!({ "IsTruncated": true, "Policies": [{ "Arn": "empty", "PolicyVersionList": [] }], "UserDetailList": [
        { "Arn": user("whole"), "UserPolicyList": all },
        { "Arn": user("policy"), "UserPolicyList": all, "AttachedManagedPolicies": [{ "PolicyArn": "empty" }] },
        { "Arn": user("boundary"), "UserPolicyList": all, "PermissionsBoundary": { "PermissionsBoundaryArn": "gone" } },
        { "Arn": user("group"), "UserPolicyList": all, "GroupList": ["devs"] },
    ] });
    let estate = Compiler::new().estate("account.json", &details.to_string()).unwrap();
    assert_eq!(estate.warnings().count(), 4);
    let engine = Engine::new(estate).unwrap();
    for name in ["whole", "policy", "boundary", "group"] {
        let outcome = engine.decide(&Request::new(&user(name), "sqs:ListQueues").with_resource("*")).outcome();
        assert_eq!(outcome, if name == "whole" { Outcome::Allowed } else { Outcome::Indeterminate });
    }
}
