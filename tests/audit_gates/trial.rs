//! Builds a small log and a draft, and audits the one under the other.

use serde_json::{Value, json};

use crate::support::{Folder, Run};

pub const ACCOUNT: &str = "111122223333";
pub const OTHER: &str = "444455556666";

/// `caller` is a user's name, after its account and a colon unless that is [`ACCOUNT`].
pub fn call(caller: &str, event: &str) -> Value {
    let (account, user) = caller.split_once(':').unwrap_or((ACCOUNT, caller));
    let (source, name) = event.split_once(':').unwrap();
    let mut record = json!({
        "userIdentity": {"type": "IAMUser", "arn": format!("arn:aws:iam::{account}:user/{user}"), "accountId": account},
        "eventTime": "2026-03-01T00:00:00Z", "awsRegion": "eu-west-1", "sourceIPAddress": "203.0.113.7",
        "eventSource": format!("{source}.amazonaws.com"), "eventName": name, "recipientAccountId": ACCOUNT,
    });
    if source == "s3" {
        record["requestParameters"] = json!({"bucketName": "reports", "key": "a"});
        record["resources"] = json!([{"accountId": ACCOUNT, "type": "AWS::S3::Bucket", "ARN": "arn:aws:s3:::reports"}]);
    }
    record
}

pub fn with(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

pub fn deny(sid: &str, action: &str) -> Value {
    json!({"Sid": sid, "Effect": "Deny", "Action": action, "Resource": "*"})
}

pub fn deny_if(sid: &str, action: &str, condition: Value) -> Value {
    with(deny(sid, action), json!({"Condition": condition}))
}

pub fn for_everyone(statement: Value) -> Value {
    with(statement, json!({"Principal": "*"}))
}

pub fn policy(statements: &[Value]) -> Value {
    json!({"Version": "2012-10-17", "Statement": statements})
}

/// A folder with the files `draft` and `log`.
pub struct Trial(pub Folder);

impl Trial {
    pub fn new(statements: &[Value], records: &[Value]) -> Self {
        let folder = Folder::new();
        folder.write("draft", policy(statements).to_string());
        folder.write("log", json!({"Records": records}).to_string());
        Self(folder)
    }

    pub fn with_estate(self, name: &str, estate: Value) -> Self {
        self.0.write(name, with(estate, json!({"version": 1})).to_string());
        self
    }

    pub fn run(&self, options: &str) -> Run {
        self.0.iamtable("audit log").line(options).run()
    }

    pub fn report(&self, options: &str) -> Value {
        self.run(&format!("--format json {options}")).has_status(0).json()
    }

    /// Newly denied, and newly indeterminate.
    pub fn changes(&self, options: &str) -> [u64; 2] {
        let report = self.report(options);
        ["newlyDenied", "newlyIndeterminate"].map(|count| report["proposed"][count].as_u64().unwrap())
    }
}

/// Each statement's name, with the calls that it was tested on, denied and left open.
pub fn rows(report: &Value) -> Value {
    let rows = report["statements"].as_array().unwrap().iter();
    rows.map(|row| json!([row["statement"], row["tested"], row["denied"], row["open"]])).collect()
}
