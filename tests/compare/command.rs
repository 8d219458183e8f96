//! `iamtable compare`, and the commands that it prints.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use super::document;
use super::support::Folder;

fn folder(old: Value, new: Value) -> Folder {
    let folder = Folder::new();
    folder.write("old.json", document(old).to_string());
    folder.write("new.json", document(new).to_string());
    folder
}

/// Runs a witness's commands in a shell, and checks that they give its two outcomes.
pub fn repeat(witness: &Value, folder: &Path) {
    let programs = Path::new(env!("CARGO_BIN_EXE_iamtable")).parent().unwrap();
    for (command, outcome) in [("oldCommand", "old"), ("command", "new")] {
        let Some(line) = witness[command].as_str() else { continue };
        let output =
            Command::new("/bin/sh").args(["-c", line]).env("PATH", programs).current_dir(folder).output().unwrap();
        assert!(output.stdout.starts_with(witness[outcome].as_str().unwrap().as_bytes()), "{line}: {output:?}");
        assert_eq!(output.status.success(), witness[outcome] == "allowed", "{line}");
    }
}

#[test]
fn each_witness_comes_with_commands_that_repeat_it() {
    let odd = json!({ "ForAnyValue:StringEquals": { "aws:TagKeys": "it's $(a) `b`" }, "ForAnyValue:StringLike": { "aws:TagKeys": "-c*" } });
    let session = json!({ "AWS": "arn:aws:sts::111122223333:assumed-role/app/one" });
    for (kind, old, new) in [
        ("identity", json!({ "Action": "sqs:*" }), json!({ "Action": "s3:*", "Condition": odd })),
        (
            "session",
            json!([{ "Action": "s3:*" }, { "Effect": "Deny", "Action": "kms:*" }]),
            json!({ "Action": "ec2:*" }),
        ),
        ("scp", json!({ "Effect": "Deny", "Action": "iam:*" }), json!({ "Effect": "Deny", "Action": "s3:*" })),
        (
            "rcp",
            json!({ "Effect": "Deny", "Principal": "*" }),
            json!({ "Effect": "Deny", "Principal": "*", "Action": "s3:*" }),
        ),
        ("bucket", json!({ "Principal": session }), json!({ "Principal": { "Service": "logs.amazonaws.com" } })),
        ("endpoint", json!({ "Principal": "*", "Action": "s3:*" }), json!({ "Principal": "*" })),
    ] {
        let folder = folder(old, new);
        let found = folder
            .iamtable(&format!("compare --type {kind} --format json old.json new.json"))
            .run()
            .has_status(1)
            .json();
        assert_eq!(found["verdict"], "newAccess", "{kind}");
        for witness in ["gained", "lost", "lifted"].iter().flat_map(|list| found[list].as_array().unwrap()) {
            assert!(witness["command"].is_string() && witness["oldCommand"].is_string(), "{witness}");
            repeat(witness, folder.path());
        }
    }
}

#[test]
fn a_lifted_deny_fails_the_gate_without_being_new_access() {
    let folder =
        folder(json!([{ "Action": "s3:*" }, { "Effect": "Deny", "Action": "iam:*" }]), json!({ "Action": "s3:*" }));
    assert_eq!(
        folder.iamtable("compare --format json old.json new.json").run().has_status(1).json()["verdict"],
        "noNewAccess"
    );
    folder.iamtable("compare old.json new.json").run().prints("Deny lifted");
    folder.iamtable("compare new.json old.json").run().has_status(0).prints("No new access");
}

#[test]
fn text_from_a_policy_cannot_break_out_of_markdown() {
    let folder = folder(
        json!({ "Action": "sqs:*" }),
        json!({ "Action": "s3:GetObject", "Resource": "arn:aws:s3:::b/`<b>\n# x" }),
    );
    let run = folder.iamtable("compare --format markdown old.json new.json").run();
    run.has_status(1).prints("**New access:**").prints(r"`` arn:aws:s3:::b/`<b>\n# x ``");
}

#[test]
fn policies_of_another_type_are_refused() {
    let folder = folder(json!({}), json!({ "Sid": "Open", "Principal": "*" }));
    folder
        .iamtable("compare --type identity old.json new.json")
        .run()
        .refuses("new.json: statement Open has a Principal");
    folder.iamtable("compare old.json new.json").run().refuses("old.json: statement Stmt1 needs a Principal");
    folder.iamtable("compare --public old.json").run().refuses("needs a Principal");
    folder.iamtable("compare --public new.json").run().has_status(1).prints("Public");
    folder.iamtable("compare --public").run().refuses("--public POLICY");
    folder
        .iamtable("check --alone --principal anonymous --action s3:GetObject")
        .run()
        .refuses("exactly one policy file");
}
