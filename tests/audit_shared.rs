//! Audits of the real and the generated logs in `../shared`, which is not part of the project.

mod support;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use iamtable_engine::tables::glob;
use serde_json::Value;
use support::{Folder, iamtable};

fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path)
}

#[test]
#[ignore = "needs ../shared"]
fn real_logs_agree_with_the_roles_that_they_created() {
    let (estate, logs) = (shared("data/stratus/authorization-details.json"), shared("data/stratus/logs"));
    let run = iamtable().line("audit --fail-on disagree,unreadable --events - --estate").args([estate, logs]).run();
    let events: Vec<Value> = run.has_status(0).stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(events.len(), 2900);

    let mut of_roles = BTreeMap::new();
    for event in &events {
        if event["request"]["principal"].as_str().is_some_and(|arn| arn.contains(":assumed-role/stratus-")) {
            *of_roles.entry((event["outcome"].as_str().unwrap(), event["logged"].as_str().unwrap())).or_insert(0) += 1;
        }
    }
    assert_eq!(of_roles, [(("agree", "denied"), 45), (("agree", "allowed"), 23), (("noVerdict", "none"), 2)].into());
}

#[test]
#[ignore = "needs ../shared"]
fn a_draft_scp_is_judged_on_real_logs_without_an_estate() {
    let folder = Folder::new();
    folder.write(
        "scp.json",
        r#"{"Statement": {"Effect": "Deny", "Action": "secretsmanager:*SecretValue", "Resource": "*"}}"#,
    );
    let report =
        folder.iamtable("audit --format json --propose-scp scp.json").arg(shared("data/stratus/logs")).run().json();
    assert_eq!([&report["proposed"]["newlyDenied"], &report["proposed"]["newlyIndeterminate"]], [80, 0]);
}

#[test]
#[ignore = "needs ../shared"]
fn the_workloads_logs_replay_without_a_disagreement() {
    let folder = Folder::new();
    let python = |script: &str, options: &[&str]| {
        let output = Command::new("python3").arg(shared(script)).arg(folder.path()).args(options).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    python("workload/generate.py", &["--requests", "20000"]);
    folder.write(
        "decisions.jsonl",
        &folder.iamtable("eval --estate estate.json requests.jsonl").run().has_status(0).stdout,
    );
    python("workload/logs.py", &[]);

    for logs in ["cloudtrail", "s3-access"] {
        let report = folder.iamtable("audit --estate estate.json --format json").arg(logs).run().has_status(0).json();
        let [records, agree, disagree] = ["records", "agree", "disagree"].map(|name| report[name].as_u64().unwrap());
        assert!(
            records > 15_000 && agree * 100 >= records * 85 && disagree == 0,
            "{logs}: {records}, {agree}, {disagree}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_access_logs_are_read_with_the_sample_estates() {
    for estate in ["data/authorization-details-example.json.gz", "data/iam-collect-sample.tar.gz"] {
        let run = iamtable()
            .line("audit --format json --estate")
            .args([shared(estate), shared("data/s3-access-dandi")])
            .run();
        let report = run.has_status(0).json();
        assert_eq!([&report["records"], &report["indeterminate"]], [12, 12]);
    }
}

/// The records of the real logs, and the events that they give after `strip`.
fn real_events(strip: &[&str]) -> Vec<(Value, Value)> {
    let mut records = Vec::new();
    for file in shared("data/stratus/logs").read_dir().unwrap() {
        let mut text = std::fs::read(file.unwrap().path()).unwrap();
        if text.starts_with(&[0x1f, 0x8b]) {
            text = std::io::read_to_string(flate2::read::GzDecoder::new(&text[..])).unwrap().into_bytes();
        }
        records.append(serde_json::from_slice::<Value>(&text).unwrap()["Records"].as_array_mut().unwrap());
    }
    let mut stripped = records.clone();
    stripped.iter_mut().for_each(|record| record.as_object_mut().unwrap().retain(|name, _| !strip.contains(&&**name)));
    let run = iamtable().line("audit --events - -").input(Value::from(stripped).to_string()).run();
    records.into_iter().zip(run.has_status(0).stdout.lines().map(|line| serde_json::from_str(line).unwrap())).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn the_parameters_of_real_records_give_the_resources_that_aws_names() {
    let mut compared = 0;
    for (record, event) in real_events(&["resources", "responseElements", "errorMessage"]) {
        let listed = record["resources"].as_array().into_iter().flatten().filter_map(|entry| entry["ARN"].as_str());
        let refused =
            record["errorMessage"].as_str().and_then(|it| it.split_once("on resource: ")?.1.split(' ').next());
        let named: Vec<_> = listed.chain(refused).collect();
        let Some(request) = event.get("request").filter(|_| !named.is_empty()) else { continue };
        let agrees = |arn: &&str| match request["resourceLike"].as_str() {
            Some(pattern) => glob::matches(&pattern.bytes().map(glob::wildcard).collect::<Vec<_>>(), arn.as_bytes()),
            None => request["resource"] == *arn,
        };
        assert!(named.iter().any(agrees), "{request} against {named:?}");
        compared += 1;
    }
    assert!(compared > 700, "{compared}");

    let lacks_name = |(_, event): &&(Value, Value)| {
        let is_any =
            event["request"]["resourceLike"].as_str().is_none_or(|it| it.ends_with("/*") || it.ends_with(":*"));
        event["logged"] == "allowed" && event["request"].get("resource").is_none() && is_any
    };
    let nameless = real_events(&[]).iter().filter(lacks_name).count();
    assert!(nameless <= 100, "{nameless}");
}
