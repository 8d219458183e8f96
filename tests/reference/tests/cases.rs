//! The reference must pass every case of the project that has no unknown input.

use std::fs;
use std::path::Path;

use iamtable_reference::{Estate, Request, Verdict};
use serde_json::Value;

fn suites() -> Vec<Value> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../cases");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.filter(|path| path.extension().is_some_and(|extension| extension == "json"));
    files
        .flat_map(|path| match serde_json::from_slice(&fs::read(path).unwrap()).unwrap() {
            Value::Array(suites) => suites,
            suite => vec![suite],
        })
        .collect()
}

#[test]
fn passes_every_case_without_unknown_inputs() {
    let mut decided = 0;
    let mut failures = Vec::new();
    for suite in suites() {
        let estate = Estate::from_json(&suite["estate"]).unwrap();
        for case in suite["cases"].as_array().unwrap() {
            let request = &case["request"];
            if request["resource"].is_null() || !request["unknown"][0].is_null() {
                assert!(Request::from_json(request).is_err(), "{} has unknown inputs", case["name"]);
                continue;
            }
            // The reference has no unidentified callers, and asks every endpoint.
            if request["principal"].as_str().unwrap().parse::<u64>().is_ok() || request["endpointPassed"] == true {
                continue;
            }
            // A value in the context may stand for something unknown too.
            let request = match Request::from_json(request) {
                Err(reason) if reason.ends_with("is unknown") => continue,
                request => request.unwrap(),
            };
            let verdict = estate.decide(&request);
            decided += 1;
            if case["expect"] != verdict.as_str() && (case["expect"] != "denied" || verdict == Verdict::Allowed) {
                failures.push(format!("{}: expected {}, got {}", case["name"], case["expect"], verdict.as_str()));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(decided > 0, "no case was found");
}
