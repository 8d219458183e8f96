//! Terraform plans as proposals. All but those in `shared` are synthetic.

mod audits;
mod comparisons;
mod reading;
mod shared;
#[path = "../support/mod.rs"]
mod support;

use serde_json::{Value, json};
use support::Folder;

const ACCOUNT: &str = "111122223333";

fn iam(resource: &str) -> String {
    format!("arn:aws:iam::{ACCOUNT}:{resource}")
}

fn document(effect: &str, action: &str) -> Value {
    json!({"Version": "2012-10-17", "Statement": [{"Effect": effect, "Action": action, "Resource": "*"}]})
}

fn allow(action: &str) -> String {
    document("Allow", action).to_string()
}

/// In `after`, `"?"` is a value that is known only after apply.
fn change(address: &str, actions: &str, before: Value, mut after: Value) -> Value {
    fn marks(value: &mut Value) -> Value {
        match value {
            Value::Array(items) => items.iter_mut().map(marks).collect(),
            Value::Object(members) => members.iter_mut().map(|(key, it)| (key.clone(), marks(it))).collect(),
            value => (*value == "?" && value.take() == "?").into(),
        }
    }
    let (unknown, parts) = (marks(&mut after), address.split('.').collect::<Vec<_>>());
    let [module @ .., kind, name] = &parts[..] else { panic!("{address}") };
    let (mode, module) = module.strip_suffix(&["data"]).map_or(("managed", module), |module| ("data", module));
    json!({
        "address": address, "module_address": module.join("."), "mode": mode, "type": kind, "name": name.split('[').next(),
        "change": {"actions": actions.split(',').collect::<Vec<_>>(), "before": before, "after": after, "after_unknown": unknown},
    })
}

fn create(address: &str, after: Value) -> Value {
    change(address, "create", Value::Null, after)
}

fn delete(address: &str, before: Value) -> Value {
    change(address, "delete", before, Value::Null)
}

fn keep(address: &str, values: Value) -> Value {
    change(address, "no-op", values.clone(), values)
}

fn update(address: &str, before: Value, attribute: &str, value: impl Into<Value>) -> Value {
    let mut after = before.clone();
    after[attribute] = value.into();
    change(address, "update", before, after)
}

/// A block of the configuration, with what each attribute refers to.
fn block(address: &str, references: &[(&str, &[&str])]) -> Value {
    let (kind, name) = address.split_once('.').unwrap();
    let expressions: Value = references.iter().map(|(key, to)| (*key, json!({ "references": to }))).collect();
    json!({"address": address, "mode": "managed", "type": kind, "name": name, "expressions": expressions})
}

fn plan(changes: &[Value], root_module: Value) -> Value {
    let identity = json!({"address": "data.aws_caller_identity.me", "mode": "data", "type": "aws_caller_identity",
        "name": "me", "values": {"account_id": ACCOUNT}});
    json!({"format_version": "1.2", "resource_changes": changes, "configuration": {"root_module": root_module},
        "prior_state": {"format_version": "1.0", "values": {"root_module": {"resources": [identity]}}}})
}

/// A record of a call by a user or a role. S3's are on the object `target`, and STS's on that role.
fn call(caller: &str, action: &str, target: &str) -> Value {
    let (account, (service, name)) = (caller.split(':').nth(4).unwrap(), action.split_once(':').unwrap());
    let session = format!("arn:aws:sts::{account}:assumed-role/{}/run", caller.rsplit('/').next().unwrap());
    let identity = match caller.contains(":role/") {
        true => json!({"type": "AssumedRole", "arn": session, "accountId": account,
            "sessionContext": {"sessionIssuer": {"type": "Role", "arn": caller}}}),
        false => json!({"type": "IAMUser", "arn": caller, "accountId": account}),
    };
    let parameters = match (service, target.split_once('/')) {
        ("s3", Some((bucket, key))) => json!({"bucketName": bucket, "key": key}),
        ("sts", _) => json!({"roleArn": target, "roleSessionName": "run"}),
        ("sqs", _) => json!({"queueUrl": format!("https://sqs.eu-west-1.amazonaws.com/{account}/{target}")}),
        _ => Value::Null,
    };
    json!({"userIdentity": identity, "eventTime": "2026-03-01T00:00:00Z", "awsRegion": "eu-west-1", "eventName": name,
        "eventSource": format!("{service}.amazonaws.com"), "requestParameters": parameters, "recipientAccountId": account,
        "tlsDetails": {"tlsVersion": "TLSv1.3"}})
}

fn denied(mut call: Value) -> Value {
    call["errorCode"] = "AccessDenied".into();
    call
}

struct Audited(Value);

fn audit(plan: &Value, estate: Option<&Value>, calls: &[Value]) -> Audited {
    let folder = Folder::new();
    folder.write("plan.json", plan.to_string());
    folder.write("log.json", json!({ "Records": calls }).to_string());
    folder.write("estate.json", estate.unwrap_or(&json!({"version": 1})).to_string());
    let run = folder.iamtable("audit --format json --estate estate.json --propose-plan plan.json log.json").run();
    let report = run.has_status(0).json();
    assert_eq!(report["unreadable"], 0, "{}", report["problems"]);
    Audited(report)
}

impl Audited {
    /// The calls that are newly denied, open and allowed.
    #[track_caller]
    fn changes(&self, expected: [u64; 3]) -> &Self {
        let counts =
            ["newlyDenied", "newlyIndeterminate", "newlyAllowed"].map(|it| self.0["proposed"][it].as_u64().unwrap());
        assert_eq!(counts, expected, "{} {} {}", self.0["unknownChanges"], self.0["openOn"], self.0["missingInputs"]);
        self
    }

    /// A statement that changes a call names this address.
    #[track_caller]
    fn blames(&self, address: &str) -> &Self {
        let rows = self.0["statements"].as_array().unwrap().iter();
        let mut rows = rows.filter(|row| ["denied", "open", "allowed"].iter().any(|count| row[count] != 0));
        let names = |row: &Value| row["addresses"].as_array().is_some_and(|all| all.contains(&address.into()));
        assert!(rows.any(|row| row["policy"] == address || names(row)), "{address}: {}", self.0["statements"]);
        self
    }

    #[track_caller]
    fn lists(&self, addresses: &[&str]) -> &Self {
        let all = self.0["unknownChanges"].as_array().into_iter().flatten();
        let mut listed: Vec<_> = all.map(|it| it["address"].as_str().unwrap()).collect();
        listed.dedup();
        assert_eq!(listed, addresses, "{}", self.0["unknownChanges"]);
        self
    }
}
