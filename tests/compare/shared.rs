//! Acceptance checks on the data in `../shared`, which is not part of the project.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use iamtable::analysis::Verdict;
use serde_json::Value;

use super::command::repeat;
use super::compare;
use super::support::iamtable;

fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(path)
}

/// The addresses of each verdict. Every witness is repeated.
fn verdicts(option: &str, plan: &str) -> BTreeMap<String, Vec<String>> {
    let found = iamtable().line("compare --format json").arg(option).arg(shared("plans").join(plan)).run().json();
    let mut verdicts = BTreeMap::<_, Vec<_>>::new();
    for change in found["changes"].as_array().unwrap() {
        change["gained"].as_array().unwrap().iter().for_each(|witness| repeat(witness, &shared("")));
        let is_narrower = change["verdict"] == "noNewAccess" && change["lost"].get(0).is_some();
        let verdict = if is_narrower { "narrower" } else { change["verdict"].as_str().unwrap() };
        verdicts.entry(verdict.into()).or_default().push(change["address"].as_str().unwrap().into());
    }
    verdicts
}

#[test]
#[ignore = "needs ../shared"]
fn every_published_pair_gets_the_verdict_of_aws() {
    let lines = std::fs::read_to_string(shared("new-access-verdicts.jsonl")).unwrap();
    for pair in lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let expected = if pair["newAccess"] == true { Verdict::NewAccess } else { Verdict::NoNewAccess };
        assert_eq!(
            compare(pair["type"].as_str().unwrap(), &pair["old"], &pair["new"]).verdict(),
            expected,
            "{}",
            pair["name"]
        );
    }
    assert_eq!(lines.lines().count(), 204);
}

#[test]
#[ignore = "needs ../shared"]
fn the_real_plans_get_their_answers() {
    let found = verdicts("--plan", "org-update.json");
    let wider = [
        "aws_iam_role.auditor",
        "aws_iam_role.deploy",
        "aws_iam_role_policy_attachment.queue",
        "aws_organizations_policy_attachment.stay",
        "aws_s3_bucket_policy.logs",
        r#"module.worker["export"].aws_iam_role_policy.this"#,
    ];
    let narrower = [
        "aws_organizations_policy.regions",
        "aws_organizations_policy.tls",
        "aws_organizations_policy_attachment.tls",
        r#"module.worker["ingest"].aws_iam_role_policy.this"#,
    ];
    assert_eq!(found["newAccess"], wider);
    assert_eq!(found["narrower"], narrower);
    assert_eq!(found["unknown"], ["aws_s3_bucket_policy.reports"]);
    assert_eq!(found["noNewAccess"], ["aws_iam_policy.read", "aws_iam_role_policy_attachment.read"]);
    assert_eq!(verdicts("--plan", "update-policy.json")["newAccess"], ["aws_iam_policy.test_policy"]);

    let found = verdicts("--public", "public-access.json");
    assert_eq!(
        found["noNewAccess"],
        ["aws_api_gateway_rest_api_policy.example", "aws_s3_bucket_policy.no_public_access_bucket"]
    );
    assert_eq!(found.len(), 2);
}
