//! The right answers for the inputs in `tests/faults`.

mod support;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;
use support::{Run, iamtable};

fn folder(case: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults").join(case)
}

fn run(case: &str, line: &str) -> Run {
    iamtable().line(line).inside(&folder(case)).run()
}

fn lines(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

const ORIGIN_ACCESS: &str = "origin-access-identity-in-access-log";

/// For each record, what the draft changes: `D` it is denied, `?` it may be, `.` nothing.
const CHANGES: &[(&str, &str)] = &[
    ("absent-role-delivery", "."),
    ("absent-signature-age", "."),
    ("absent-source-instance", "."),
    ("absent-tag-keys", "."),
    ("access-log-get-part", "."),
    ("bedrock-cross-region-inference", "D"),
    ("console-action", "?"),
    ("cross-region-inference", "D."),
    ("event-name-api-gateway-verb", "D."),
    ("event-name-async-invoke", "D"),
    ("event-name-dashboard-definition", "D"),
    ("event-name-findings-v2", "D"),
    ("event-source-application-autoscaling", "D"),
    ("event-source-application-signals", "D"),
    ("event-source-rds-data", "D"),
    ("fact-cipher-suite", "."),
    ("fact-ec2-instance", "D."),
    ("fact-instance-type", "D."),
    ("fact-metadata-tokens", "D."),
    ("fact-rds-identifier", "D."),
    ("fact-role-name", "?."),
    ("fact-ssm-document", "D."),
    ("federated-console", "D"),
    ("nested-tags-action", "D"),
    ("nested-tags-value", "D."),
    ("no-caller-flattened", "D"),
    ("no-caller-stringified", "D"),
    ("omitted-parameters", "?"),
    ("omitted-parameters-key", "?"),
    ("owner-copy-source", "?"),
    ("owner-foreign-repository", "D"),
    ("owner-image", "?"),
    ("owner-managed-policy", "D"),
    ("owner-public-parameter", "D"),
    ("rcp-managed-key", ".D"),
    ("role-path-sso", ".?"),
    ("second-action-function-role", "D."),
    ("second-action-instance-profile", "D."),
    ("second-action-layer", "D"),
    ("second-action-tag-on-create", "D."),
    ("second-action-tag-session", "D."),
];

/// The options, and what the report or a warning must say.
const REMARKS: &[(&str, &str, &str)] = &[
    ("bucket-in-no-record", "--propose-bucket-policy example-data=policy.json log.json", "example-data"),
    ("denial-names-policy", "trail.json", "service_control_policy/p-example111"),
    ("empty-log-file", "--propose-scp scp.json log.json", "no record"),
    ("placeholder-angle", "--propose-rcp draft.json trail.json", "<my-org-id>"),
    ("placeholder-square", "--propose-scp draft.json trail.json", "[BUCKET_TO_PROTECT]"),
    ("scp-target-in-no-record", "--propose-scp 111122223334=scp.json log.json", "111122223334"),
    ("untouched-draft", "--propose-scp draft.json trail.json", "data events"),
    ("wrong-folder-headline", "--propose-scp scp.json policies", "no record"),
];

const DECISIONS: &[(&str, [&str; 2])] = &[
    ("managed-policy-missing-from-details", ["allowed", "indeterminate"]),
    ("same-account-only-kms", ["implicitDeny", "allowed"]),
    ("same-account-only-sqs", ["implicitDeny", "allowed"]),
    ("tag-key-bucket", ["explicitDeny", "allowed"]),
    ("tag-key-role", ["explicitDeny", "allowed"]),
    ("tag-key-secret", ["explicitDeny", "allowed"]),
];

const CHECKS: &[(&str, &str, &str)] = &[
    (
        "star-crosses-colons",
        "lambda:DeleteFunction --resource arn:aws:lambda:us-east-1:111122223333:function:prod-api",
        "explicitDeny",
    ),
    (
        "unparsable-address",
        "s3:ListBucket --resource arn:aws:s3:::b --context aws:SourceIp=203.0.113.7:443",
        "indeterminate",
    ),
    ("unparsable-number", "s3:ListBucket --resource arn:aws:s3:::b --context s3:TlsVersion=TLSv1.1", "indeterminate"),
];

const APP: &str = "--estate iam-data --principal arn:aws:iam::111122223333:role/app";
const ALICE: &str = "--principal arn:aws:iam::111122223333:user/alice";

/// The estate and the caller, the action, the resource and the decision.
const LOADED: &[(&str, &str, &str, &str, &str)] = &[
    (
        "api-gateway-deny",
        APP,
        "execute-api:Invoke",
        "arn:aws:execute-api:eu-west-1:111122223333:a1b2c3d4e5/prod/DELETE/orders",
        "explicitDeny",
    ),
    (
        "glue-catalog-deny",
        APP,
        "glue:GetTable",
        "arn:aws:glue:eu-west-1:111122223333:table/payroll/salaries",
        "explicitDeny",
    ),
    ("lambda-layer-loads", APP, "s3:ListAllMyBuckets", "*", "allowed"),
    (
        "lambda-layer-policy",
        "--estate iam-data --principal arn:aws:iam::444455556666:role/build",
        "lambda:GetLayerVersion",
        "arn:aws:lambda:eu-west-1:111122223333:layer:shared:3",
        "allowed",
    ),
    (
        "opensearch-domain-deny",
        APP,
        "es:ESHttpDelete",
        "arn:aws:es:eu-west-1:111122223333:domain/search/orders",
        "explicitDeny",
    ),
    (
        "ram-share",
        "--estate iam-data --principal arn:aws:iam::444455556666:role/issuer",
        "acm-pca:GetCertificate",
        "arn:aws:acm-pca:eu-west-1:111122223333:certificate-authority/11111111-2222-4333-8444-555555555555",
        "allowed",
    ),
    (
        "unread-key-policy-check",
        "--estate iam-data --principal arn:aws:iam::444455556666:role/reader",
        "kms:Decrypt",
        "arn:aws:kms:eu-west-1:111122223333:key/11111111-2222-4333-8444-555555555555",
        "indeterminate",
    ),
    (
        "ecr-get-repository-policy-output",
        ALICE,
        "ecr:BatchGetImage --resource-policy policy.json",
        "arn:aws:ecr:eu-west-1:111122223333:repository/web",
        "allowed",
    ),
    ("minio-admin-without-resource", ALICE, "admin:ServerInfo --identity-policy policy.json", "*", "allowed"),
    (
        "principal-star-star",
        "--principal anonymous",
        "s3:GetObject --resource-policy policy.json",
        "arn:aws:s3:::example-data/a.txt",
        "allowed",
    ),
];

/// A command, and what it must print.
const PRINTED: &[(&str, &str, &str)] = &[
    ("minio-admin-without-resource", "validate --type identity policy.json", "only MinIO takes"),
    ("principal-star-star", "validate --type bucket policy.json", r#"write "Principal": "*""#),
    ("space-in-bucket-name", "validate --type identity policy.json", "no bucket's name has a space"),
    ("unread-key-policy-audit", "audit --format json --estate iam-data log.json", r#""disagree": 0"#),
];

#[test]
fn estates_and_policies_load_as_they_come() {
    for (case, options, action, resource, expected) in LOADED {
        let run = run(case, &format!("check --format json {options} --action {action} --resource {resource}"));
        assert_eq!(run.json()["decision"], *expected, "{case}");
    }
    for (case, line, text) in PRINTED {
        run(case, line).prints(text);
    }
}

#[test]
fn each_draft_changes_what_it_would_in_aws() {
    let found = CHANGES.iter().map(|&(case, _)| {
        let first_of = |names: &[&'static str]| names.iter().copied().find(|name| folder(case).join(name).exists());
        let draft = first_of(&["draft.json", "scp.json"]).unwrap();
        let is_rcp = std::fs::read_to_string(folder(case).join(draft)).unwrap().contains("\"Principal\"");
        let (kind, log) =
            (if is_rcp { "rcp" } else { "scp" }, first_of(&["trail.json", "log.json", "access.log"]).unwrap());
        let estate = first_of(&["estate.json"]).map_or("", |_| "--estate estate.json");
        let run = run(case, &format!("audit --fail-on disagree --events - {estate} --propose-{kind} {draft} {log}"));
        let mark = |event: &Value| match (event["change"].as_str(), event["outcome"].as_str()) {
            (_, Some("skipped" | "unreadable")) => '!',
            (Some("newlyDenied"), _) => 'D',
            (Some(_), _) => '?',
            (None, _) => '.',
        };
        (case, lines(run.has_status(0)).iter().map(mark).collect::<String>())
    });
    let wrong: Vec<_> = found.zip(CHANGES).filter(|((_, marks), (_, expected))| marks != expected).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn silence_is_not_passed_off_as_an_all_clear() {
    for (case, options, remark) in REMARKS {
        let run = run(case, &format!("audit {options}"));
        assert!(
            format!("{}{}", run.stdout, run.stderr).to_lowercase().contains(&remark.to_lowercase()),
            "{case}: {run:?}"
        );
        assert!(!run.stdout.contains("would deny 0"), "{case}: {run:?}");
    }
}

#[test]
fn the_engine_follows_aws() {
    for (case, expected) in DECISIONS {
        let decisions = lines(&run(case, "eval --estate estate.json requests.jsonl"));
        assert_eq!(decisions.iter().map(|it| &it["decision"]).collect::<Vec<_>>(), expected, "{case}");
    }
    for (case, rest, expected) in CHECKS {
        let options = "--format json --identity-policy policy.json --principal arn:aws:iam::111122223333:role/deploy";
        assert_eq!(run(case, &format!("check {options} --action {rest}")).json()["decision"], *expected, "{case}");
    }
}

#[test]
fn an_origin_access_identity_needs_only_the_bucket_policy() {
    let run = run(ORIGIN_ACCESS, "audit --format json --estate estate.json access.log");
    assert_eq!(run.json()["agree"], 1);
}

#[test]
fn each_export_changes_what_the_trail_does() {
    let changes = |log: &str| -> Vec<_> {
        let run = run("exports", &format!("audit --fail-on unreadable --propose-scp scp.json --events - {log}"));
        let events = lines(run.has_status(0));
        let mut rows: Vec<_> = events.iter().map(|it| ["id", "logged", "change"].map(|key| it[key].clone())).collect();
        // An archive's files may be in any order.
        rows.sort_by_key(|[id, ..]| id.to_string());
        rows
    };
    let of_trail = changes("clean.json");
    assert_eq!(of_trail.iter().filter(|[.., change]| change == "newlyDenied").count(), 2);
    for entry in folder("exports").read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir()) {
        match entry.file_name().to_str().unwrap() {
            // It has no callers.
            export @ "event-history-csv" => assert!(changes(export).iter().any(|[.., it]| it == "newlyIndeterminate")),
            export => assert_eq!(changes(export), of_trail, "{export}"),
        }
    }
}

#[test]
fn every_folder_has_an_answer() {
    let answered = CHANGES.iter().map(|it| it.0).chain(REMARKS.iter().map(|it| it.0));
    let answered = answered.chain(LOADED.iter().map(|it| it.0)).chain(PRINTED.iter().map(|it| it.0));
    let answered = answered.chain(["exports", ORIGIN_ACCESS]);
    let answered: BTreeSet<_> =
        answered.chain(DECISIONS.iter().map(|it| it.0)).chain(CHECKS.iter().map(|it| it.0)).collect();
    for entry in folder("").read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir()) {
        assert!(answered.contains(entry.file_name().to_str().unwrap()), "{entry:?}");
    }
}
