//! The commands, run as a user runs them. No test here asserts anything about speed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

const COMPARE: &str = "compare --estate estate.json --requests requests.jsonl --rounds 1 --format json";
const REQUEST: &str =
    r#"{"principal":"arn:aws:iam::111122223333:user/ana","action":"s3:GetObject","resource":"arn:aws:s3:::demo/a"}"#;

fn bench(folder: &Path, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_iamtable-bench")).current_dir(folder).args(arguments.split(' ')).output().unwrap()
}

fn report(output: &Output) -> Value {
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

fn generated(arguments: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    let output = bench(folder.path(), &format!("generate . {arguments}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    folder
}

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path.to_owned()];
    }
    fs::read_dir(path).unwrap().flat_map(|entry| files_under(&entry.unwrap().path())).collect()
}

#[test]
fn a_seed_fixes_the_workload() {
    let files = |seed| {
        let folder = generated(&format!("--accounts 2 --count 50 --seed {seed}"));
        ["estate.json", "requests.jsonl"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap())
    };
    let (first, again, other) = (files(7), files(7), files(8));
    assert!(first == again && first[0] != other[0] && first[1] != other[1]);
    assert_eq!(serde_json::from_str::<Value>(&first[0]).unwrap()["principals"].as_object().unwrap().len(), 200);
    assert_eq!(first[1].lines().count(), 50);
}

#[test]
fn compare_reports_every_figure_and_the_reference_agrees() {
    let folder = generated("--accounts 14 --count 600");
    let report = report(&bench(folder.path(), COMPARE));
    for figure in [
        "/nsPerDecision/iamtable",
        "/nsPerDecision/floor",
        "/nsPerDecision/reference",
        "/batchPerSecond/1",
        "/batchPerSecond/2",
        "/latencyNs/p99.9",
        "/decisions/allowed",
        "/decisions/explicitDeny",
        "/decisions/implicitDeny",
    ] {
        assert!(report.pointer(figure).is_some_and(Value::is_number), "{figure} in {report:#}");
    }
    assert_eq!(report["agreement"]["reference"]["sameDecision"], 600, "{report:#}");
    for peer in ["iam-rs", "cedar"] {
        assert_eq!(report["nsPerDecision"][peer].is_number(), cfg!(feature = "peers"));
        assert_eq!(report["notRun"][peer].is_string(), !cfg!(feature = "peers"));
    }
    // Cedar can express all of this workload closely enough, so a difference would be a fault in the translation.
    if cfg!(feature = "peers") {
        assert_eq!(report["agreement"]["cedar"]["sameDecision"], 600, "{report:#}");
    }
}

#[test]
fn rivals_see_policies_kept_in_other_files() {
    let estate = json!({ "version": 1, "policies": { "Read": "read.json" },
                         "principals": { "arn:aws:iam::111122223333:user/ana": { "policies": ["Read"] } } });
    let policy = r#"{"Version":"2012-10-17","Statement":{"Effect":"Allow","Action":"s3:Get*","Resource":"*"}}"#;
    let folder =
        folder_with(&[("estate.json", &estate.to_string()), ("read.json", policy), ("requests.jsonl", REQUEST)]);
    let report = report(&bench(folder.path(), COMPARE));
    assert_eq!(report["decisions"], json!({ "allowed": 1 }));
    assert_eq!(report["agreement"]["reference"]["rate"], 1.0);
}

#[test]
fn rivals_sit_out_an_estate_in_another_format() {
    let details = r#"{"UserDetailList":[],"GroupDetailList":[],"RoleDetailList":[],"Policies":[]}"#;
    let folder = folder_with(&[("estate.json", details), ("requests.jsonl", REQUEST)]);
    let report = report(&bench(folder.path(), COMPARE));
    assert!(report["nsPerDecision"]["iamtable"].is_number());
    assert_eq!(report["notRun"]["reference"], "the estate is not in iamtable's own format");
}

#[test]
fn bad_input_is_named_by_file_and_line() {
    let estate = r#"{"version":1}"#;
    for (estate, requests, expected) in [
        (estate, format!("{REQUEST}\n\n{{"), "requests.jsonl:3:"),
        (estate, REQUEST.replace("s3:GetObject", "GetObject"), "requests.jsonl:1:"),
        (estate, "\n".to_owned(), "requests.jsonl: there are no requests"),
        ("{\n\"version\": }", REQUEST.to_owned(), "estate.json:2:"),
    ] {
        let folder = folder_with(&[("estate.json", estate), ("requests.jsonl", &requests)]);
        let output = bench(folder.path(), COMPARE);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{message}");
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn targets_reports_every_row_and_says_which_could_not_run() {
    let folder = generated("--accounts 1 --count 100");
    let arguments = "targets --accounts-20 . --accounts-200 . --accounts-1000 . --count 50 --rounds 1 \
                     --iamtable ./missing --chart chart.svg --format json";
    let output = bench(folder.path(), arguments);
    let report = report(&output);
    let rows = report["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 23);
    let chart = fs::read_to_string(folder.path().join("chart.svg")).unwrap();
    for row in rows {
        let measure = row["measure"].as_str().unwrap();
        assert!(chart.contains(measure), "{measure}");
        assert_eq!(row["ratio"].is_number(), row["holds"].is_boolean());
        // These rows run only on a machine with two cores.
        if !measure.contains("two threads") && !measure.contains("updates a second") {
            let is_outside = measure.contains("audit") || measure.contains("to the Rust batch");
            let can_run = !is_outside && (cfg!(feature = "peers") || !measure.contains("peer"));
            assert_eq!(row["ratio"].as_f64().is_some_and(|ratio| ratio > 0.0), can_run, "{row:#}");
        }
    }
    assert_eq!(output.status.code(), Some(rows.iter().any(|row| row["holds"] == false).into()));
}

#[test]
fn both_logs_tell_of_the_same_calls() {
    let folder = generated("--accounts 2 --count 400 --logs");
    let mut records = Vec::new();
    for path in files_under(&folder.path().join("cloudtrail")) {
        let text = std::io::read_to_string(flate2::read::GzDecoder::new(fs::File::open(path).unwrap())).unwrap();
        records.append(serde_json::from_str::<Value>(&text).unwrap()["Records"].as_array_mut().unwrap());
    }
    assert_eq!(records.len(), 400);
    let allowed = records.iter().filter(|record| record.get("errorCode").is_none()).count();
    assert_eq!(report(&bench(folder.path(), COMPARE))["decisions"]["allowed"], allowed);

    let s3_records = records.iter().filter(|record| record["eventSource"] == "s3.amazonaws.com");
    let mut in_trail: Vec<_> = s3_records
        .map(|record| {
            let parameters = &record["requestParameters"];
            [&parameters["bucketName"], &parameters["key"], &record["errorCode"]].map(|it| it.as_str().unwrap_or("-"))
        })
        .collect();
    let access_logs = files_under(&folder.path().join("s3-access"));
    let text: String = access_logs.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let words = text.lines().map(|line| line.split(' ').collect::<Vec<_>>());
    let mut in_access_log: Vec<_> = words.map(|words| [words[1], words[8], words[13]]).collect();
    in_trail.sort_unstable();
    in_access_log.sort_unstable();
    assert!(!in_trail.is_empty());
    assert_eq!(in_trail, in_access_log);

    assert_eq!(bench(folder.path(), "generate . --accounts 1 --count 1 --logs").status.code(), Some(2));
}
