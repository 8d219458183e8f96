//! The keys that follow from a request and its estate, as `docs/rules.md` gives them, and what a decision assumes.

use iamtable::{Compiler, Engine, PolicyType, Request};
use iamtable_engine::views::{RequestFields, Trace};
use serde_json::{Value, json};

const OWN: &str = "111122223333";
const USER: &str = "arn:aws:iam::111122223333:user/staff/ann";
const ROLE: &str = "arn:aws:iam::111122223333:role/jobs/loader";
const SESSION: &str = "arn:aws:sts::111122223333:assumed-role/loader/run1";
const UNLISTED: &str = "arn:aws:sts::111122223333:assumed-role/other/run1";
const GUEST: &str = "arn:aws:sts::111122223333:federated-user/guest";
const ROOT: &str = "arn:aws:iam::111122223333:root";
const SERVICE: &str = "events.amazonaws.com";
const PROVIDER: &str = "arn:aws:iam::111122223333:saml-provider/corp";
const POINT: &str = "arn:aws:s3:eu-west-1:111122223333:accesspoint/open";
const INNER_POINT: &str = "arn:aws:s3:eu-west-1:111122223333:accesspoint/inner";
const MANAGED: &str = "arn:aws:iam::aws:policy/ReadOnlyAccess";

/// Its endpoint denies when `condition` holds, as that policy binds every caller and resource.
fn engine(condition: Value) -> Engine {
    let statement = |effect| json!({ "Effect": effect, "Principal": "*", "Action": "*", "Resource": "*" });
    let mut deny = statement("Deny");
    deny["Condition"] = condition;
    let anything = json!({ "Statement": { "Effect": "Allow", "Action": "*", "Resource": "*" } });
    let estate = json!({
        "version": 1,
        "organizations": [{ "id": "o-1", "root": { "id": "r-1", "children": [{ "id": OWN }] } }],
        "principals": {
            USER: { "id": "AIDA1", "tags": { "team": "web" }, "policies": [anything] },
            ROLE: { "id": "AROA1", "tags": { "team": "data" } },
        },
        "resources": {
            "arn:aws:s3:::b": { "account": OWN, "tags": { "kind": "bucket" }, "acl": "public-read" },
            POINT: { "bucket": "b", "tags": { "kind": "point" } },
            INNER_POINT: { "bucket": "b", "vpc": "vpc-1" },
            "arn:aws:s3:eu-west-1:111122223333:accesspoint/loose": { "bucket": "unlisted" },
            "arn:aws:s3tables:eu-west-1:111122223333:bucket/t": { "tags": { "kind": "tables" } },
            "arn:aws:rds:eu-west-1:111122223333:db:orders": { "tags": { "kind": "db" } },
        },
        "endpoints": { "vpce-1": { "policy": { "Version": "2012-10-17", "Statement": [statement("Allow"), deny] } } },
    });
    Engine::new(Compiler::new().estate("estate", &estate.to_string()).unwrap()).unwrap()
}

/// The user's read of an object, with these fields in place of its own.
fn request(fields: &Value) -> Value {
    let mut request = json!({ "principal": USER, "action": "s3:GetObject", "resource": "arn:aws:s3:::b/k" });
    request.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    request
}

/// `None` if it may hold.
fn holds(fields: &Value, condition: Value) -> Option<bool> {
    let (engine, mut request, mut truth) = (engine(condition), request(fields), Some(false));
    request["context"]["aws:SourceVpce"] = "vpce-1".into();
    Compiler::new().request(&request.to_string(), &engine).unwrap().with(|request| {
        assert_eq!(engine.decide(request).error(), None, "{fields}");
        Trace(&engine).each_applicable(request, |found| {
            if found.is_deny && found.policy_type == PolicyType::Endpoint {
                truth = found.is_sure.then_some(true);
            }
        });
    });
    truth
}

/// `-` stands for a key that is absent, and `?` for one that is unknown.
#[track_caller]
fn assert_keys(table: &[(Value, &str, &str)]) {
    let wrong = table.iter().filter(|(fields, key, expected)| {
        let is_absent = holds(fields, json!({ "Null": { *key: true } }));
        let is_equal = holds(fields, json!({ "StringEquals": { *key: expected } }));
        (is_absent, is_equal)
            != match *expected {
                "-" => (Some(true), Some(false)),
                "?" => (None, None),
                _ => (Some(false), Some(true)),
            }
    });
    assert_eq!(wrong.map(|(fields, key, _)| format!("{key} in {fields}")).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_kind_of_caller_has_its_keys() {
    let callers = [ROOT, USER, SESSION, GUEST, SERVICE, PROVIDER, "anonymous", OWN];
    #[rustfmt::skip]
    let table = [
        ("aws:PrincipalArn", [ROOT, USER, ROLE, GUEST, "-", "-", "-", "?"]),
        ("aws:PrincipalAccount", [OWN, OWN, OWN, OWN, "-", "-", "anonymous", OWN]),
        ("aws:PrincipalType", ["Account", "User", "AssumedRole", "FederatedUser", "-", "-", "Anonymous", "?"]),
        ("aws:username", ["-", "ann", "-", "-", "-", "-", "-", "?"]),
        ("aws:userid", [OWN, "AIDA1", "AROA1:run1", "111122223333:guest", "-", "-", "anonymous", "?"]),
        ("aws:PrincipalIsAWSService", ["false", "false", "false", "false", "true", "false", "-", "false"]),
        ("aws:PrincipalServiceName", ["-", "-", "-", "-", SERVICE, "-", "-", "-"]),
        ("aws:PrincipalServiceNamesList", ["-", "-", "-", "-", SERVICE, "-", "-", "-"]),
        ("aws:PrincipalOrgID", ["o-1", "o-1", "o-1", "o-1", "-", "-", "-", "o-1"]),
        ("aws:PrincipalTag/team", ["-", "web", "data", "-", "-", "-", "-", "?"]),
    ];
    for (key, values) in table {
        let cells = callers.into_iter().zip(values).map(|(caller, value)| (json!({ "principal": caller }), key, value));
        assert_keys(&cells.collect::<Vec<_>>());
    }
}

#[test]
fn the_context_gives_only_what_is_not_derived() {
    let giving = |principal, key: &str, value| json!({ "principal": principal, "context": { key: value } });
    let lacking = |principal, input| json!({ "principal": principal, "unknown": [input] });
    assert_keys(&[
        (giving(SERVICE, "aws:PrincipalAccount", OWN), "aws:PrincipalAccount", OWN),
        (giving(SERVICE, "aws:PrincipalOrgID", "o-1"), "aws:PrincipalOrgID", "-"),
        (giving("anonymous", "aws:PrincipalOrgID", "o-1"), "aws:PrincipalOrgID", "-"),
        (giving(USER, "aws:username", "bob"), "aws:username", "ann"),
        (giving(ROLE, "aws:userid", "AROA1:given"), "aws:userid", "AROA1:given"),
        (json!({ "principal": ROLE }), "aws:userid", "AROA1:??"),
        (giving(UNLISTED, "iamtable:RolePath", "/a/"), "aws:PrincipalArn", "arn:aws:iam::111122223333:role/a/other"),
        (giving(USER, "iamtable:RolePath", "/*"), "aws:PrincipalArn", USER),
        (lacking(UNLISTED, "aws:Referer"), "aws:PrincipalArn", "arn:aws:iam::111122223333:role/other"),
        (lacking(USER, "identity"), "aws:PrincipalTag/team", "?"),
        (
            json!({ "principal": SESSION, "unknown": ["iamtable:SessionTags", "aws:PrincipalTag/*"] }),
            "aws:PrincipalTag/team",
            "?",
        ),
        (lacking(USER, "*"), "aws:Referer", "?"),
        (json!({}), "iamtable:unknown/policy", "?"),
        (giving(USER, "iamtable:unknown/policy", "x"), "iamtable:unknown/policy", "?"),
    ]);
    let of_any_name = lacking(ROLE, "iamtable:SessionName");
    let is_like = |fields: &Value, key: &str, pattern| holds(fields, json!({ "StringLike": { key: pattern } }));
    assert_eq!(
        ["AROA1:*", "AROA1:run*", "AROA2:*"].map(|it| is_like(&of_any_name, "aws:userid", it)),
        [Some(true), None, Some(false)]
    );
    for fields in [
        lacking(UNLISTED, "iamtable:RolePath"),
        giving(UNLISTED, "iamtable:RolePath", "/jobs"),
        giving(UNLISTED, "iamtable:RolePath", "jobs/"),
    ] {
        assert_eq!(is_like(&fields, "aws:PrincipalArn", "*:role/admin/*"), None, "{fields}");
    }
    assert_eq!(holds(&of_any_name, json!({ "ArnNotLike": { "aws:userid": "arn:aws:iam::*:*" } })), Some(false));
    // Nothing is known of the form of any other unknown key, or of another caller's id.
    for caller in [ROLE, SESSION, USER] {
        assert_eq!(is_like(&lacking(caller, "*"), "aws:Referer", "https://*"), None);
    }
    let unknown_arn = json!({ "principal": OWN, "context": { "iamtable:RolePath": "/*" } });
    assert_eq!(is_like(&unknown_arn, "aws:PrincipalArn", "arn:aws:iam::111122223333:root"), None);
}

#[test]
fn a_nominal_caller_takes_its_keys_from_the_context() {
    let engine = engine(json!({ "StringEquals": { "aws:username": "bob" } }));
    let context = [("aws:SourceVpce", "vpce-1"), ("aws:username", "bob")];
    let request = Request::new(USER, "sqs:ListQueues").with_resource("*").with_context(&context);
    let found = [request, RequestFields::with_nominal_caller(request)].map(|it| engine.decide(&it).is_allowed());
    assert_eq!(found, [true, false]);
}

#[test]
fn a_resource_gives_its_owner_its_tags_and_its_access_point() {
    let on = |action, resource| json!({ "action": action, "resource": resource });
    let like = |action, pattern| json!({ "action": action, "resource": null, "resourceLike": pattern });
    let through = |point: &str| json!({ "resource": format!("{point}/object/k") });
    let beside = |action| json!({ "action": action, "context": { "s3:DataAccessPointArn": POINT } });
    let (queue, db) = ("arn:aws:sqs:eu-west-1:111122223333:q", "arn:aws:rds:eu-west-1:111122223333:db:orders");
    let table = "arn:aws:s3tables:eu-west-1:111122223333:bucket/t/table/1";
    let unnamed_point = || json!({ "unknown": ["s3:DataAccessPointArn"] });
    assert_keys(&[
        (json!({}), "s3:ResourceAccount", OWN),
        (on("sqs:SendMessage", queue), "s3:ResourceAccount", "-"),
        (json!({}), "aws:ResourceOrgID", "o-1"),
        (json!({}), "aws:ResourceOrgPaths", "o-1/r-1/"),
        (on("iam:GetPolicy", MANAGED), "aws:ResourceAccount", "aws"),
        (
            json!({ "action": "iam:GetPolicy", "resource": MANAGED, "unknown": ["resourceAccount"] }),
            "aws:ResourceAccount",
            "?",
        ),
        (json!({ "principal": "anonymous", "resource": "arn:aws:s3:::unlisted/k" }), "aws:ResourceAccount", "-"),
        (through(POINT), "s3:DataAccessPointArn", POINT),
        (through(POINT), "s3:DataAccessPointAccount", OWN),
        (through(POINT), "s3:AccessPointNetworkOrigin", "Internet"),
        (through(INNER_POINT), "s3:AccessPointNetworkOrigin", "VPC"),
        (json!({}), "s3:AccessPointNetworkOrigin", "-"),
        (unnamed_point(), "s3:AccessPointNetworkOrigin", "?"),
        (json!({ "resource": null }), "s3:AccessPointNetworkOrigin", "?"),
        (beside("s3:GetObject"), "s3:AccessPointNetworkOrigin", "Internet"),
        (beside("s3:CreateAccessPoint"), "s3:AccessPointNetworkOrigin", "-"),
        (json!({}), "s3:BucketTag/kind", "bucket"),
        (json!({}), "s3:AccessPointTag/kind", "-"),
        (unnamed_point(), "s3:AccessPointTag/kind", "?"),
        (through(POINT), "s3:BucketTag/kind", "bucket"),
        (through(POINT), "s3:AccessPointTag/kind", "point"),
        (on("s3:GetAccessPointPolicy", POINT), "s3:AccessPointTag/kind", "point"),
        (on("s3:GetAccessPointPolicy", POINT), "s3:BucketTag/kind", "-"),
        (like("s3:GetObject", "arn:aws:s3:::b*/k"), "s3:BucketTag/kind", "?"),
        (like("s3:GetObject", "arn:aws:s3:::b*/k"), "aws:ResourceTag/kind", "?"),
        (json!({ "resource": null }), "s3:BucketTag/kind", "?"),
        (
            json!({ "resource": "arn:aws:s3:::unlisted/k", "context": { "aws:ResourceTag/kind": "given" } }),
            "s3:BucketTag/kind",
            "given",
        ),
        (
            json!({ "resource": format!("{INNER_POINT}/object/k"), "context": { "aws:ResourceTag/own": "given" } }),
            "s3:AccessPointTag/own",
            "given",
        ),
        (
            json!({ "resource": format!("{INNER_POINT}/object/k"), "context": { "aws:ResourceTag/own": "given" } }),
            "s3:BucketTag/own",
            "-",
        ),
        (
            json!({ "action": "ec2:DescribeVpcs", "resource": "*", "context": { "aws:ResourceTag/kind": "given" } }),
            "ec2:ResourceTag/kind",
            "given",
        ),
        (
            json!({ "action": "rds:DeleteDBInstance", "resource": "*", "context": { "aws:ResourceTag/kind": "given" } }),
            "rds:db-tag/kind",
            "-",
        ),
        (on("s3tables:GetTable", table), "s3tables:TableBucketTag/kind", "tables"),
        (on("rds:DeleteDBInstance", db), "rds:db-tag/kind", "db"),
        (on("rds:DeleteDBInstance", db), "rds:cluster-tag/kind", "-"),
        (on("rds:DeleteDBInstance", "*"), "rds:db-tag/kind", "-"),
        (like("rds:DeleteDBInstance", "arn:aws:rds:eu-west-1:111122223333:db:*"), "rds:db-tag/kind", "?"),
        (like("rds:DeleteDBInstance", "arn:aws:rds:eu-west-1:111122223333:db:*"), "rds:cluster-tag/kind", "-"),
        (json!({ "action": "rds:DeleteDBInstance", "resource": null }), "rds:db-tag/kind", "?"),
        (on("iam:GetRole", ROLE), "aws:ResourceTag/team", "data"),
        (on("iam:GetUser", USER), "iam:ResourceTag/team", "web"),
        (json!({ "action": "iam:GetUser", "resource": USER, "unknown": ["identity"] }), "aws:ResourceTag/team", "?"),
        (json!({ "action": "iam:GetUser", "resource": USER, "unknown": ["identity"] }), "iam:ResourceTag/team", "?"),
        (json!({ "action": "iam:GetRole", "resource": ROLE, "unknown": ["identity"] }), "aws:ResourceTag/team", "data"),
    ]);
}

#[test]
fn a_decision_lists_what_it_assumes_and_its_s3_context() {
    let engine = engine(json!({ "Bool": { "aws:SecureTransport": false } }));
    let (key, unlisted) = ("arn:aws:kms:eu-west-1:111122223333:key/1", "arn:aws:s3:::unlisted/k");
    let endpoint = |id, passed| json!({ "context": { "aws:SourceVpce": id }, "endpointPassed": passed });
    #[rustfmt::skip]
    let table = [
        (json!({}), "user"),
        (json!({ "principal": "anonymous", "action": "s3:ListBucket", "resource": "arn:aws:s3:::b" }), "bucket"),
        (json!({ "principal": "anonymous", "object": { "owner": "444455556666" } }), "object"),
        (json!({ "action": "s3:ListAllMyBuckets", "resource": "*", "unknown": ["resourcePolicy"] }), ""),
        (json!({ "action": "kms:Decrypt", "resource": key }), "trustsOwnAccount"),
        (json!({ "resource": unlisted }), "user resourceInCallersAccount"),
        (json!({ "resource": unlisted, "principal": ROOT }), "resourceInCallersAccount"),
        (json!({ "resource": unlisted, "principal": "anonymous" }), "bucket"),
        (json!({ "resource": "arn:aws:s3:eu-west-1:111122223333:accesspoint/loose/object/k" }), "user resourceInCallersAccount"),
        (json!({ "unknown": ["resourcePolicy"] }), "user resourcePolicyDoesNotDeny"),
        (json!({ "unknown": ["resourcePolicy"], "resource": unlisted }), "user resourcePolicyDoesNotDeny resourceInCallersAccount"),
        (json!({ "unknown": ["resourcePolicy"], "action": "kms:Decrypt", "resource": key }), "resourcePolicyDoesNotDeny"),
        (endpoint("vpce-1", false), "user"),
        (endpoint("vpce-2", false), "user defaultEndpointPolicy"),
        (endpoint("vpce-2", true), "user"),
        (json!({ "context": { "aws:SourceVpce": "vpce-2" }, "resource": unlisted }), "user resourceInCallersAccount defaultEndpointPolicy"),
        (json!({ "context": { "aws:SourceVpce": "vpce-1", "aws:SecureTransport": "false" }, "resource": unlisted }), ""),
    ];
    let wrong = table.into_iter().filter_map(|(fields, expected)| {
        let found = Compiler::new().request(&request(&fields).to_string(), &engine).unwrap().with(|request| {
            let decision = engine.decide(request);
            let context = decision.s3_context().map(|it| it.as_str());
            context.into_iter().chain(decision.assumptions().map(|it| it.as_str())).collect::<Vec<_>>().join(" ")
        });
        (found != expected).then(|| format!("{fields}: {found}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}
