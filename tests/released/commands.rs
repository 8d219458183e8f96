//! Each release's command lines, run on its files, and held against what it printed.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::{Folder, Run, iamtable};

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn releases() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    let folders: Vec<_> = entries(&root).filter(|path| path.is_dir()).collect();
    assert!(!folders.is_empty());
    folders
}

fn run_in(folder: &Path, arguments: &[&str]) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_iamtable")).args(arguments).current_dir(folder).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// Each field's path and type, but not its value, which a later release may correct.
fn add_fields(path: &str, value: &Value, fields: &mut BTreeSet<String>) {
    let kind = match value {
        // A field that was null must still be there, with any type.
        Value::Null => None,
        Value::Bool(_) => Some("boolean"),
        Value::Number(number) => Some(if number.is_f64() { "float" } else { "integer" }),
        Value::String(_) => Some("string"),
        Value::Array(items) => {
            items.iter().for_each(|item| add_fields(&format!("{path}[]"), item, fields));
            Some("list")
        }
        Value::Object(members) => {
            members.iter().for_each(|(name, member)| add_fields(&format!("{path}.{name}"), member, fields));
            Some("object")
        }
    };
    fields.insert(path.into());
    fields.extend(kind.map(|kind| format!("{path}: {kind}")));
}

fn fields(name: &str, output: &str) -> BTreeSet<String> {
    if name.ends_with(".csv") {
        // Programs also read columns by position, so new ones go at the end.
        let header = output.lines().next().unwrap_or_default();
        return header.split(',').zip(1..).map(|(column, at)| format!("column {at}: {column}")).collect();
    }
    let documents = if name.ends_with(".jsonl") { output.lines().collect() } else { vec![output] };
    let mut fields = BTreeSet::new();
    for document in documents {
        let value = serde_json::from_str(document).unwrap_or_else(|error| panic!("{name}: {error}:\n{document}"));
        add_fields("", &value, &mut fields);
    }
    fields
}

#[test]
fn command_lines_keep_their_status_and_their_fields() {
    let mut faults = Vec::new();
    for release in releases() {
        let list = fs::read_to_string(release.join("commands.txt")).unwrap();
        for line in list.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let words: Vec<_> = line.split_whitespace().collect();
            let [status, name, arguments @ ..] = &words[..] else { panic!("{line}") };
            let run = run_in(&release, arguments);
            if run.status != Some(status.parse().unwrap()) {
                faults.push(format!("{line}\n  ends with {:?}\n{}{}", run.status, run.stdout, run.stderr));
            } else if *name != "-" {
                let saved = fs::read_to_string(release.join("outputs").join(name)).unwrap();
                let lost = &fields(name, &saved) - &fields(name, &run.stdout);
                faults.extend((!lost.is_empty()).then(|| format!("{line}\n  no longer prints {lost:?}")));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Objects may have gained fields. All else is equal.
fn assert_kept(path: &str, saved: &Value, now: Option<&Value>) {
    match (saved, now) {
        (Value::Object(saved), Some(Value::Object(now))) => {
            saved.iter().for_each(|(name, member)| assert_kept(&format!("{path}.{name}"), member, now.get(name)));
        }
        (Value::Array(saved), Some(Value::Array(now))) if saved.len() == now.len() => {
            saved.iter().enumerate().for_each(|(at, item)| assert_kept(&format!("{path}[{at}]"), item, now.get(at)));
        }
        _ => assert_eq!(Some(saved), now, "{path}"),
    }
}

#[test]
fn saved_reports_open_whole() {
    for release in releases() {
        let is_report = |path: &PathBuf| path.file_name().unwrap().to_string_lossy().starts_with("report");
        let reports: Vec<_> = entries(&release.join("outputs")).filter(is_report).collect();
        assert!(!reports.is_empty());
        for report in reports {
            let saved = serde_json::from_slice(&fs::read(&report).unwrap()).unwrap();
            let merged = iamtable().line("audit --format json --merge").arg(&report).run().has_status(0).json();
            assert_kept(&format!("{}: ", report.display()), &saved, Some(&merged));
        }
    }
}

#[test]
fn a_saved_report_merges_with_a_new_one() {
    for release in releases() {
        let new = run_in(&release, &["audit", "--format", "json", "--estate", "estate.json", "logs"]);
        let path = release.join("outputs/report.json");
        let saved: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        let folder = Folder::new();
        folder.write("new.json", &new.stdout);
        let run = folder.iamtable("audit --format json --merge new.json").arg(path).run();
        let (new, merged) = (new.json(), run.has_status(0).json());
        for (name, count) in saved.as_object().unwrap().iter().filter_map(|(name, it)| Some((name, it.as_u64()?))) {
            assert_eq!(merged[name], count + new[name].as_u64().unwrap(), "{name}");
        }
    }
}

#[test]
fn every_case_of_a_case_file_runs_and_passes() {
    for release in releases() {
        let path = release.join("cases.json");
        let suites: Vec<Value> = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        let cases: usize = suites.iter().map(|suite| suite["cases"].as_array().unwrap().len()).sum();
        assert_eq!(iamtable().line("test --format json").arg(path).run().has_status(0).json()["passed"], cases);
    }
}
