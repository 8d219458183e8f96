//! A running server with a small synthetic estate, a bucket and an object of 1 KB. It stops when dropped.

use std::net::SocketAddr;
use std::path::Path;
use std::process::Command;

use serde_json::json;
use tempfile::TempDir;

use super::client::{Client, SECRET, signed};
use super::running::Running;
use crate::error::{Error, Result};
use crate::output::write_file;
use crate::workload::document;

pub const READER: &str = "reader";
pub const OBJECT: &str = "/reports/web/summary.csv";
const ROOT: &str = "root";
const STRANGER: &str = "stranger";
const ACCOUNT: &str = "111122223333";

pub struct Instance {
    pub address: SocketAddr,
    process: Running,
    folder: TempDir,
}

impl Instance {
    pub fn with_authorization(binary: &Path) -> Result<Self> {
        let folder = tempfile::tempdir().map_err(Error::plain)?;
        write_settings(folder.path())?;
        let server = Self::start(binary, folder, &[])?;
        server.call(ROOT, "PUT", "/reports", "", 200)?;
        server.call(ROOT, "PUT", "/reports?policy", &bucket_policy(), 204)?;
        server.call(ROOT, "PUT", OBJECT, &"x".repeat(1024), 200)?;
        server.call(STRANGER, "GET", OBJECT, "", 403)?;
        Ok(server)
    }

    pub fn without_authorization(binary: &Path) -> Result<Self> {
        let Self { process, folder, .. } = Self::with_authorization(binary)?;
        drop(process);
        let server = Self::start(binary, folder, &["--without-authorization"])?;
        server.call(STRANGER, "GET", OBJECT, "", 200)?;
        Ok(server)
    }

    fn start(binary: &Path, folder: TempDir, options: &[&str]) -> Result<Self> {
        let mut command = Command::new(binary);
        for (option, name) in [("--root", "root"), ("--estate", "estate.json"), ("--credentials", "credentials.json")] {
            command.arg(option).arg(folder.path().join(name));
        }
        let (process, address) = Running::start(command.args(options))?;
        Ok(Self { address, process, folder })
    }

    fn call(&self, access_key: &str, method: &str, target: &str, body: &str, status: u16) -> Result<()> {
        Client::connect(self.address)?.expect(&signed(self.address, access_key, method, target, body)?, status)
    }
}

/// The reader's call passes an SCP, a boundary, its own policy and the bucket's.
fn write_settings(folder: &Path) -> Result<()> {
    let arn = |resource| format!("arn:aws:iam::{ACCOUNT}:{resource}");
    let allow = |action, resource| json!({ "Effect": "Allow", "Action": action, "Resource": resource });
    let in_one_region = json!({ "Effect": "Deny", "NotAction": "iam:*", "Resource": "*",
                                "Condition": { "StringNotEquals": { "aws:RequestedRegion": "us-east-1" } } });
    let root =
        json!({ "id": "r-1", "scps": [document([allow("*", "*"), in_one_region])], "children": [{ "id": ACCOUNT }] });
    let estate = json!({
        "version": 1,
        "organizations": [{ "id": "o-1", "managementAccount": "999988887777", "root": root }],
        "principals": { arn("user/reader"): {
            "policies": [document([allow("s3:Get*", "arn:aws:s3:::reports/${aws:PrincipalTag/team}/*")])],
            "boundary": document([allow("s3:*", "*")]),
            "tags": { "team": "web" },
        } },
    });
    let key = |resource| json!({ "secretKey": SECRET, "principal": arn(resource) });
    let credentials = json!({ ROOT: key("root"), READER: key("user/reader"), STRANGER: key("user/stranger") });
    write_file(&folder.join("estate.json"), estate.to_string())?;
    write_file(&folder.join("credentials.json"), credentials.to_string())
}

fn bucket_policy() -> String {
    let grants = (0..20).map(|number| {
        json!({ "Effect": "Allow", "Principal": { "AWS": format!("4444555566{number:02}") }, "Action": "s3:GetObject",
                "Resource": format!("arn:aws:s3:::reports/partners/{number}/*") })
    });
    let from_inside = json!({ "Effect": "Deny", "Principal": "*", "Action": "s3:*", "Resource": "arn:aws:s3:::reports/*",
                              "Condition": { "NotIpAddress": { "aws:SourceIp": ["127.0.0.0/8", "10.0.0.0/8"] } } });
    document(grants.chain([from_inside]).collect::<Vec<_>>()).to_string()
}
