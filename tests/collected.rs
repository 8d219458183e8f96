//! Estates from a synthetic folder in the layout of iam-collect.

mod support;

use iamtable::{Compiler, Engine, Estate, Request};
use serde_json::{Value, json};
use support::Folder;

const USER: &str = "arn:aws:iam::111122223333:user/dev";
const KEY: &str = "arn:aws:kms:eu-west-1:111122223333:key/k1";

fn collected() -> Folder {
    let folder = Folder::new();
    let write = |path: &str, value: Value| drop(folder.write(&format!("data/aws/aws/{path}.json"), value.to_string()));
    let own = |path: &str, value| write(&format!("accounts/111122223333/{path}"), value);
    let policy = |effect, action| json!({ "Statement": { "Effect": effect, "Action": action, "Resource": "*" } });
    let to_all = |effect, action| json!({ "Statement": { "Effect": effect, "Principal": "*", "Action": action, "Resource": "*" } });
    let (group, managed) = ("arn:aws:iam::111122223333:group/devs", "arn:aws:iam::aws:policy/All");
    own("iam/user/dev/metadata", json!({ "arn": USER }));
    own("iam/user/dev/groups", json!([group]));
    own("iam/group/devs/metadata", json!({ "arn": group }));
    own("iam/group/devs/managed-policies", json!([managed]));
    own("iam/aws/policy/all/metadata", json!({ "arn": managed }));
    own("iam/aws/policy/all/current-policy", policy("Allow", "*"));
    own("kms/eu-west-1/key/k1/metadata", json!({ "arn": KEY }));
    own("kms/eu-west-1/key/k1/policy", to_all("Allow", "kms:Encrypt"));
    own("s3/open/metadata", json!({ "arn": "arn:aws:s3:::open" }));
    own("s3/open/policy", to_all("Allow", "s3:GetObject"));
    own("s3/odd/metadata", json!({ "arn": "arn:aws:s3:::odd" }));
    own("s3/odd/policy", policy("Allow", "s3:*"));
    own("s3/odd/new-policy", json!({}));
    own("s3-bpa", json!({ "RestrictPublicBuckets": true }));
    own(
        "ec2/eu-west-1/vpc-endpoint/vpce-1/metadata",
        json!({ "arn": "arn:aws:ec2:eu-west-1:111122223333:vpc-endpoint/vpce-1" }),
    );
    own("ec2/eu-west-1/vpc-endpoint/vpce-1/endpoint-policy", to_all("Allow", "s3:List*"));
    write("organizations/o-1/metadata", json!({ "id": "o-1", "rootAccountId": "999999999999" }));
    write(
        "organizations/o-1/ous",
        json!({ "r-1": { "scps": ["full"] }, "ou-1": { "parent": "r-1", "scps": ["full", "no"] } }),
    );
    write("organizations/o-1/accounts", json!({ "111122223333": { "ou": "ou-1", "scps": ["full"] } }));
    for (arn, name, document) in [("full", "Full", policy("Allow", "*")), ("no", "NoQueues", policy("Deny", "sqs:*"))] {
        write(&format!("organizations/o-1/scps/{arn}/metadata"), json!({ "arn": arn, "name": name }));
        write(&format!("organizations/o-1/scps/{arn}/policy"), document);
    }
    folder
}

#[test]
fn every_kind_of_entry_takes_effect() {
    let estate = Compiler::new().load(collected().path()).unwrap();
    let warnings: Vec<_> = estate.warnings().map(String::from).collect();
    assert!(
        matches!(&warnings[..], [one, two] if one.contains("applies to nobody") && two.contains("new-policy.json: not read"))
    );
    let engine = Engine::new(estate).unwrap();
    for (principal, action, resource, endpoint, expected) in [
        (
            USER,
            "s3:GetObject",
            "arn:aws:s3:::odd/a",
            "vpce-0",
            "allowed: statement Stmt1 of identity policy arn:aws:iam::aws:policy/All",
        ),
        (USER, "s3:GetObject", "arn:aws:s3:::odd/a", "vpce-1", "implicitDeny: no VPC endpoint policy"),
        (USER, "sqs:ListQueues", "*", "vpce-0", "explicitDeny: statement Stmt1 of SCP NoQueues"),
        (USER, "kms:Decrypt", KEY, "vpce-0", "implicitDeny: no resource policy"),
        ("anonymous", "s3:GetObject", "arn:aws:s3:::open/a", "vpce-0", "explicitDeny: RestrictPublicBuckets"),
        ("anonymous", "s3:GetObject", "arn:aws:s3:::odd/a", "vpce-0", "implicitDeny"),
    ] {
        let context = [("aws:SourceVpce", endpoint)];
        let decision = engine.decide(&Request::new(principal, action).with_resource(resource).with_context(&context));
        assert!(decision.to_string().starts_with(expected), "{decision}");
    }
}

const OWN: &str = "data/aws/aws/accounts/111122223333";
const ORGANIZATION: &str = "data/aws/aws/organizations/o-1";

fn decide(estate: &Estate, principal: &str, action: &str, resource: &str) -> String {
    Engine::new(estate.clone()).unwrap().decide(&Request::new(principal, action).with_resource(resource)).to_string()
}

fn statement(effect: &str, principal: &str, action: &str) -> Value {
    json!({ "Statement": [{ "Effect": effect, "Principal": { "AWS": principal }, "Action": action, "Resource": "*" }] })
}

#[test]
fn a_folder_of_something_else_is_refused() {
    let folder = Folder::new();
    folder.write("logs/a.json", "{}");
    folder.iamtable("tables --estate logs").run().refuses("no folder that iam-collect wrote");
}

#[test]
fn what_is_missing_is_unknown_and_named() {
    let (key_policy, all) = (format!("{OWN}/kms/eu-west-1/key/k1/policy.json"), "arn:aws:iam::aws:policy/All");
    let no_meaning = statement("Deny", "arn:aws:iam::*:root", "*").to_string();
    let no_unit = json!({ "r-1": { "scps": ["full"] } }).to_string();
    for (file, text, unknown) in [
        (key_policy.clone(), None, KEY),
        (key_policy.clone(), Some(""), KEY),
        (key_policy.clone(), Some("null"), KEY),
        (key_policy, Some(&*no_meaning), KEY),
        (format!("{OWN}/iam/aws/policy/all/current-policy.json"), None, all),
        (format!("{OWN}/iam/aws/policy/all/metadata.json"), None, all),
        (format!("{OWN}/iam/group/devs/metadata.json"), None, "arn:aws:iam::111122223333:group/devs"),
        (format!("{OWN}/iam/user/dev/inline-policies.json"), Some(r#"[{"PolicyName": "P"}]"#), &format!("{USER}#P")),
        (
            format!("{OWN}/iam/user/dev/metadata.json"),
            Some(&json!({ "arn": USER, "permissionBoundary": "edge" }).to_string()),
            "edge",
        ),
        (format!("{ORGANIZATION}/scps/no/policy.json"), None, "no"),
        (format!("{ORGANIZATION}/accounts.json"), Some(r#"{"111122223333": {"ou": "r-1", "rcps": ["gone"]}}"#), "gone"),
        (format!("{ORGANIZATION}/ous.json"), Some(&*no_unit), "ou-1"),
        (format!("{ORGANIZATION}/ous.json"), None, "o-1"),
        (format!("{ORGANIZATION}/accounts.json"), None, "o-1"),
    ] {
        let folder = collected();
        let own_key = statement("Allow", "111122223333", "kms:*").to_string();
        folder.write(&format!("{OWN}/kms/eu-west-1/key/k1/policy.json"), own_key);
        let path = folder.write(&file, text.unwrap_or_default());
        text.is_none().then(|| std::fs::remove_file(path).unwrap());
        let estate = Compiler::new().load(folder.path()).unwrap();
        let expected = format!("indeterminate: depends on iamtable:unknown/{unknown}");
        assert_eq!(decide(&estate, USER, "kms:Decrypt", KEY), expected, "{file}");
        assert!(estate.warnings().any(|it| it.contains(unknown) && it.contains("left open")), "{file}");
        assert!(decide(&estate, "arn:aws:iam::999999999999:root", "sqs:ListQueues", "*").starts_with("allowed"));
    }
}

#[test]
fn another_estate_fills_a_gap_in_either_order() {
    let folder = collected();
    std::fs::remove_dir_all(folder.path().join(ORGANIZATION)).unwrap();
    std::fs::remove_dir_all(folder.path().join(OWN).join("iam/group")).unwrap();
    folder.write(&format!("{OWN}/iam/user/dev/managed-policies.json"), r#"["Extra"]"#);
    folder.write(&format!("{OWN}/organization.json"), r#"{"organizationId": "o-1"}"#);
    let rest = json!({ "version": 1, "organizations": [{ "id": "o-1", "root": { "id": "r-1" } }],
        "policies": { "Extra": { "Statement": { "Effect": "Allow", "Action": "*", "Resource": "*" } } },
        "groups": { "arn:aws:iam::111122223333:group/team/devs": {} } });
    let dump = Compiler::new().load(folder.path()).unwrap();
    let rest = Compiler::new().estate("rest", &rest.to_string()).unwrap();
    let gaps = |estate: &Estate| estate.warnings().filter(|it| it.contains("left open")).count();
    assert_eq!(gaps(&dump), 3);
    for (first, second) in [(&dump, &rest), (&rest, &dump)] {
        let mut both = first.clone();
        assert_eq!(gaps(both.merge(second.clone())), 0);
        let updated = Engine::new(first.clone()).unwrap().with(second.clone()).unwrap();
        for engine in [Engine::new(both).unwrap(), updated] {
            assert!(engine.decide(&Request::new(USER, "sqs:ListQueues").with_resource("*")).is_allowed());
        }
    }
}

#[test]
fn a_policy_governs_what_is_under_its_resource() {
    let arn = |service: &str, name: &str| format!("arn:aws:{service}:eu-west-1:111122223333:{name}");
    let partner = "arn:aws:iam::444455556666:root";
    for (service, holder, child, other) in [
        ("ecr", "registry", "repository/team/web", "other/web"),
        ("es", "domain/a", "domain/a/orders/_doc", "domain/ab/orders"),
        ("events", "event-bus/default", "rule/nightly", "rule/a/nightly"),
        ("events", "event-bus/aws.partner/a", "rule/aws.partner/a/nightly", "rule/nightly"),
        ("execute-api", "a1", "a1/prod/GET/", "a12/prod/GET/"),
        ("glue", "catalog", "database/a", "job/a"),
        ("kafka", "cluster/a/1", "topic/a/1/orders", "topic/a/2/orders"),
        ("s3-outposts", "outpost/op-1/bucket/a", "outpost/op-1/bucket/a/object/x/y", "outpost/op-1/bucket/b/object/x"),
        ("s3tables", "bucket/a", "bucket/a/table/1", "bucket/b/table/1"),
        ("s3vectors", "bucket/a", "bucket/a/index/1", "bucket/b/index/1"),
    ] {
        let [get, put, list] = ["Get", "Put", "List"].map(|verb| format!("{service}:{verb}"));
        let mut above = statement("Allow", partner, &get);
        above["Statement"].as_array_mut().unwrap().push(statement("Deny", partner, &put)["Statement"][0].clone());
        let mut own = statement("Allow", partner, &put);
        own["Statement"][0]["Action"] = json!([put, list]);
        let json = json!({ "version": 1,
            "resources": { arn(service, holder): { "policy": above }, arn(service, child): { "policy": own } } });
        let estate = Compiler::new().estate("estate", &json.to_string()).unwrap();
        let reference = iamtable_reference::Estate::from_json(&json).unwrap();
        for (action, name, expected) in [
            (&get, child, "allowed"),
            (&put, child, "explicitDeny"),
            (&list, child, "allowed"),
            (&get, other, "implicitDeny"),
        ] {
            let resource = arn(service, name);
            assert!(decide(&estate, partner, action, &resource).starts_with(expected), "{action} {name}");
            let request = json!({ "principal": partner, "action": action, "resource": resource });
            assert_eq!(reference.decide(&iamtable_reference::Request::from_json(&request).unwrap()).as_str(), expected);
        }
    }
}

#[test]
fn a_share_adds_to_the_policy_of_its_resource() {
    let (folder, partner) = (collected(), "arn:aws:iam::444455556666:root");
    let arn = |name: &str| format!("arn:aws:kinesis:eu-west-1:111122223333:stream/{name}");
    let write = |path: &str, value: Value| drop(folder.write(&format!("{OWN}/{path}.json"), value.to_string()));
    write("kinesis/eu-west-1/stream/a/metadata", json!({ "arn": arn("a") }));
    write("kinesis/eu-west-1/stream/a/policy", statement("Deny", partner, "kinesis:PutRecord"));
    write("ram/eu-west-1/a", json!({ "arn": arn("a"), "policy": statement("Allow", partner, "kinesis:*") }));
    write("ram/eu-west-1/b", json!({ "arn": arn("b") }));
    write("ecr/eu-west-1/registry/policy", statement("Deny", USER, "ecr:*"));
    let estate = Compiler::new().load(folder.path()).unwrap();
    for (principal, action, resource, expected) in [
        (partner, "kinesis:GetRecords", arn("a"), "allowed"),
        (partner, "kinesis:PutRecord", arn("a"), "explicitDeny"),
        (partner, "kinesis:GetRecords", arn("b"), "indeterminate"),
        (USER, "kinesis:GetRecords", arn("b"), "allowed"),
        (USER, "ecr:PutImage", "arn:aws:ecr:eu-west-1:111122223333:repository/web".into(), "explicitDeny"),
    ] {
        assert!(decide(&estate, principal, action, &resource).starts_with(expected), "{principal} {action} {resource}");
    }
}
