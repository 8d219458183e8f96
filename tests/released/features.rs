//! The features that a dependent's manifest may name.

use std::process::Command;

use serde_json::Value;

#[test]
fn features_turn_on_what_they_did() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version=1"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let metadata: Value = serde_json::from_slice(&cargo.output().unwrap().stdout).unwrap();
    let package = metadata["packages"].as_array().unwrap().iter().find(|it| it["name"] == "iamtable").unwrap();
    for (feature, implied) in [
        ("default", "cli"),
        ("cli", "audit"),
        ("audit", "archives"),
        ("archives", "iamtable-compiler/archives"),
        ("s3s", "iamtable-s3/s3s"),
        ("default", "parquet"),
        ("default", "s3-logs"),
        ("default", "serve"),
        ("cli", "analysis"),
        ("analysis", "audit"),
        ("parquet", "iamtable-audit/parquet"),
        ("s3-logs", "iamtable-audit/s3-logs"),
        ("serve", "cli"),
    ] {
        let list = package["features"][feature].as_array();
        assert!(list.is_some_and(|list| list.contains(&implied.into())), "{feature} does not turn on {implied}");
    }
}
