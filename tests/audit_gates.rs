//! An audit must not give an all-clear because of a slip, or because a call needed more than its own action.

#[path = "audit_gates/statements.rs"]
mod statements;
#[path = "audit_gates/supplied.rs"]
mod supplied;
mod support;
#[path = "audit_gates/trial.rs"]
mod trial;
#[path = "audit_gates/untested.rs"]
mod untested;

use serde_json::{Value, json};
use support::{Folder, iamtable};

fn deny(action: &str, resource: &str) -> String {
    json!({"Version": "2012-10-17", "Statement": {"Effect": "Deny", "Action": action, "Resource": resource}})
        .to_string()
}

fn changes(draft: String, source: &str, name: &str, parameters: Value) -> [u64; 2] {
    let folder = Folder::new();
    let identity = json!({"type": "IAMUser", "arn": "arn:aws:iam::111122223333:user/ops", "accountId": "111122223333"});
    let record = json!({
        "userIdentity": identity, "eventTime": "2026-03-01T00:00:00Z", "awsRegion": "eu-west-1",
        "eventSource": format!("{source}.amazonaws.com"), "eventName": name, "requestParameters": parameters,
    });
    folder.write("log.json", record.to_string());
    folder.write("draft.json", draft);
    let report = folder.iamtable("audit --format json --propose-scp draft.json log.json").run().json();
    ["newlyDenied", "newlyIndeterminate"].map(|count| report["proposed"][count].as_u64().unwrap())
}

#[test]
fn a_proposal_against_a_further_action_is_no_all_clear() {
    let role = "arn:aws:iam::111122223333:role/worker";
    let tags = json!([{"key": "team", "value": "web"}]);
    for (action, source, name, parameters) in [
        ("iam:PassRole", "lambda", "CreateFunction20150331", json!({"functionName": "f", "role": role})),
        ("iam:PassRole", "ecs", "RunTask", json!({"overrides": {"taskRoleArn": role}})),
        ("iam:PassRole", "iam", "AddRoleToInstanceProfile", json!({"roleName": "worker"})),
        ("iam:TagRole", "iam", "CreateRole", json!({"roleName": "worker", "tags": tags})),
        ("ec2:CreateTags", "ec2", "RunInstances", json!({"tagSpecificationSet": {"items": tags}})),
        ("sts:TagSession", "sts", "AssumeRole", json!({"roleArn": role, "tags": tags})),
        ("sts:SetSourceIdentity", "sts", "AssumeRole", json!({"roleArn": role, "sourceIdentity": "ops"})),
    ] {
        assert_eq!(changes(deny(action, "*"), source, name, parameters.clone()), [1, 0], "{name}");
        assert_eq!(changes(deny("sqs:*", "*"), source, name, parameters), [0, 0], "{name}");
    }
    let other = deny("iam:PassRole", "arn:aws:iam::*:role/admin");
    assert_eq!(changes(other, "lambda", "CreateFunction20150331", json!({"role": role})), [0, 0]);
}

#[test]
fn a_partial_arn_of_a_secret_is_not_taken_for_whole() {
    let arn = "arn:aws:secretsmanager:eu-west-1:111122223333:secret:app-config";
    let draft = deny("secretsmanager:GetSecretValue", &format!("{arn}-??????"));
    assert_eq!(changes(draft, "secretsmanager", "GetSecretValue", json!({"secretId": arn})), [0, 1]);
}

#[test]
fn a_draft_that_does_less_than_it_seems_gets_a_warning() {
    let folder = Folder::new();
    let allow_list = folder.write("allow.json", deny("ec2:*", "*").replace("Deny", "Allow"));
    let misspelt = folder.write("misspelt.json", deny("s3:PutObjct", "*"));
    let warns = |call: support::Call, text: &str| {
        let run = call.arg("examples/logs").run();
        assert!(run.has_status(0).stderr.contains(text), "{}", run.stderr);
    };
    warns(iamtable().line("audit --propose-scp").arg(allow_list), "restrict nothing");
    warns(iamtable().line("audit --propose-scp").arg(misspelt), "s3:PutObject");
    warns(iamtable().line("audit --propose-bucket-policy other=examples/draft-bucket-policy.json"), "AWS would refuse");
    warns(iamtable().line("audit --fail-on disagree,newly-denied"), "can never fail");
}

#[test]
fn a_gate_with_nothing_to_judge_does_not_pass() {
    iamtable()
        .line("audit --principal nobody --fail-on denied examples/logs")
        .run()
        .refuses("the filter keeps no record");
    let folder = Folder::new();
    let save = |name, options: &str| {
        folder.write(name, iamtable().line("audit --format json examples/logs").line(options).run().stdout)
    };
    save("plain.json", "");
    save("proposed.json", "--propose-scp examples/draft-scp.json");
    folder.iamtable("audit --merge plain.json --fail-on newly-denied").run().refuses("can never fail");
    folder.iamtable("audit --merge plain.json proposed.json").run().refuses("cannot be merged");
}

#[test]
fn a_limit_that_only_may_allow_an_open_call_is_a_change() {
    let user = "arn:aws:iam::111122223333:user/ops";
    let if_known = |key: &str| {
        let condition = json!({ "StringEquals": { key: "a" } });
        json!({ "Statement": { "Effect": "Allow", "Action": "*", "Resource": "*", "Condition": condition } })
    };
    let mut estate = json!({ "version": 1, "principals": { user: { "policies": [if_known("aws:Referer")] } } });
    let folder = Folder::new();
    folder.write("estate.json", estate.to_string());
    estate["principals"][user]["boundary"] = if_known("aws:Referer");
    folder.write("proposed.json", estate.to_string());
    let record = json!({ "eventTime": "2026-03-01T00:00:00Z", "eventSource": "ec2.amazonaws.com",
        "eventName": "DescribeVpcs", "userIdentity": { "type": "IAMUser", "arn": user } });
    folder.write("log.json", record.to_string());
    let report =
        folder.iamtable("audit --format json --estate estate.json --proposed proposed.json log.json").run().json();
    assert_eq!((&report["indeterminate"], &report["proposed"]["newlyIndeterminate"]), (&1.into(), &1.into()));
}
