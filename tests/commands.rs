//! `check`, `eval`, `test` and `tables`, run as commands.

mod support;

use serde_json::{Value, json};
use support::{Folder, iamtable};

const ROLE: &str = "arn:aws:iam::111122223333:role/jobs/loader";
const CHECK: &str = "check --principal arn:aws:sts::111122223333:assumed-role/loader/run1";

fn policy(statements: Value) -> String {
    json!({ "Version": "2012-10-17", "Statement": statements }).to_string()
}

fn folder() -> Folder {
    let folder = Folder::new();
    let read = json!([
        { "Effect": "Allow", "Action": "sqs:*", "Resource": "*" },
        { "Sid": "Office", "Effect": "Allow", "Action": "s3:Get*", "Resource": "arn:aws:s3:::demo/*",
          "Condition": { "IpAddress": { "aws:SourceIp": "192.0.2.0/24" } } },
    ]);
    folder.write("policies/read.json", policy(read));
    folder.write("deny.json", policy(json!({ "Effect": "Deny", "Action": "s3:*", "Resource": "*" })));
    folder.write("queues.json", policy(json!({ "Effect": "Allow", "Action": "sqs:*", "Resource": "*" })));
    let estate = json!({
        "version": 1,
        "policies": { "Read": "policies/read.json" },
        "principals": { ROLE: { "policies": ["Read"] } },
    });
    folder.write("estate.json", estate.to_string());
    folder
}

fn get_object(folder: &Folder, flags: &str) -> support::Run {
    folder.iamtable(&format!("{CHECK} --action s3:GetObject --resource arn:aws:s3:::demo/a {flags}")).run()
}

#[test]
fn the_case_files_pass() {
    let files = std::fs::read_dir("tests/cases").unwrap().map(|entry| entry.unwrap().path());
    let run = iamtable().line("test --format json").args(files).run();
    assert!(run.has_status(0).json()["passed"].as_u64() >= Some(260));
}

#[test]
fn check_names_the_deciding_statement() {
    let run = get_object(&folder(), "--estate estate.json --context aws:SourceIp=192.0.2.7");
    run.has_status(0).prints("allowed: statement Office of identity policy Read");
}

#[test]
fn check_shows_the_condition_that_failed_in_the_nearest_statement() {
    let run = get_object(&folder(), "--estate estate.json --context aws:SourceIp=198.51.100.1 --format json");
    let decision = run.has_status(1).json();
    assert_eq!((&decision["decision"], &decision["policyType"]), (&json!("implicitDeny"), &json!("identity")));
    assert_eq!(decision["statements"][0]["statement"], "Office");
    let failed = r#"Condition IpAddress aws:SourceIp "192.0.2.0/24" (the request has "198.51.100.1")"#;
    assert_eq!(decision["statements"][0]["elements"][2], json!({ "element": failed, "matches": false }));
}

#[test]
fn check_says_what_an_open_decision_depends_on() {
    let run = get_object(&folder(), "--estate estate.json --unknown aws:SourceIp");
    run.has_status(1).prints("indeterminate: depends on aws:SourceIp").prints("unknown  Condition IpAddress");
}

#[test]
fn policy_files_stand_in_for_an_estate() {
    let (folder, base) =
        (folder(), "--identity-policy policies/read.json --context aws:SourceIp=192.0.2.7 --format json");
    let everyone = json!({ "Effect": "Deny", "Principal": "*", "Action": "s3:*", "Resource": "*" });
    folder.write("deny-all.json", policy(everyone));
    for (flags, decision, policy_type) in [
        ("", "allowed", "identity"),
        ("--boundary queues.json", "implicitDeny", "boundary"),
        ("--session-policy queues.json", "implicitDeny", "session"),
        ("--scp queues.json", "implicitDeny", "scp"),
        ("--scp deny.json", "explicitDeny", "scp"),
        ("--rcp deny-all.json", "explicitDeny", "rcp"),
        ("--resource-policy deny-all.json", "explicitDeny", "resource"),
        ("--endpoint-policy deny-all.json --context aws:SourceVpce=vpce-1", "explicitDeny", "endpoint"),
    ] {
        let got = get_object(&folder, &format!("{base} {flags}")).json();
        assert_eq!(
            (got["decision"].as_str(), got["policyType"].as_str()),
            (Some(decision), Some(policy_type)),
            "{flags}"
        );
    }
}

#[test]
fn a_later_estate_wins() {
    let folder = folder();
    folder.write("later.json", json!({ "version": 1, "policies": { "Read": "deny.json" } }).to_string());
    get_object(&folder, "--estate estate.json --estate later.json").prints("explicitDeny: statement Stmt1");
}

#[test]
fn a_malformed_request_is_bad_input_and_no_denial() {
    let folder = folder();
    folder.iamtable("check --principal bob --action s3:GetObject").run().refuses("the principal must be");
    folder.iamtable(&format!("{CHECK} --action s3:*")).run().refuses("without wildcards");
    folder.iamtable(&format!("{CHECK} --action s3:GetObject --resource demo")).run().refuses("the resource must be");
    get_object(&folder, "--unknown identiy").refuses("did you mean \"identity\"");
    get_object(&folder, "--estate missing.json").refuses("missing.json: cannot be read");
}

#[test]
fn eval_answers_each_line_in_its_place() {
    let good = json!({ "principal": ROLE, "action": "sqs:SendMessage", "resource": "*" });
    let input = format!("{good}\n{{\"principal\": 1}}\nnot json\n{good}");
    let run = folder().iamtable("eval --estate estate.json -").input(input).run();
    let lines: Vec<Value> =
        run.refuses("2 of 4 lines").stdout.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    assert_eq!(lines.iter().map(|line| line["decision"] == "allowed").collect::<Vec<_>>(), [true, false, false, true]);
    assert_eq!(lines[1]["error"], "standard input:2:15: principal must be a string, not a number");
}

#[test]
fn test_reports_a_failed_case_with_its_place() {
    let folder = folder();
    let case = |expect| json!({ "name": expect, "request": { "principal": ROLE, "action": "ec2:RunInstances" }, "expect": expect });
    folder.write(
        "cases.json",
        json!({ "estate": "estate.json", "cases": [case("denied"), case("allowed")] }).to_string(),
    );
    folder
        .iamtable("test cases.json")
        .run()
        .has_status(1)
        .prints("FAILED allowed (cases.json:1:")
        .prints("1 passed, 1 failed");
    folder.write("empty.json", "[]");
    folder.iamtable("test empty.json").run().refuses("has no cases");
}

#[test]
fn tables_prints_the_bytecode() {
    folder()
        .iamtable("tables --estate estate.json")
        .run()
        .has_status(0)
        .prints("load Context aws:SourceIp")
        .prints("Prefix(");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        iamtable().arg("completions").arg(shell).run().has_status(0).prints("propose-scp");
    }
}

#[test]
fn every_help_has_an_example() {
    for command in ["", "audit", "check", "compare", "serve", "eval", "test", "validate", "tables", "completions"] {
        iamtable().line(command).arg("--help").run().has_status(0).prints("Example").prints("  iamtable ");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_and_a_closed_pipe_get_plain_messages() {
    use std::process::{Command, Stdio};
    for line in [
        "eval --estate examples/estate.json examples/requests.jsonl",
        "test examples/cases.json",
        "validate --type scp examples/draft-scp.json",
        "check --principal anonymous --action s3:GetObject",
        "tables --estate examples/estate.json",
        "audit examples/logs",
        "completions bash",
    ] {
        let full = Stdio::from(std::fs::File::create("/dev/full").unwrap());
        let closed = Stdio::from(std::io::pipe().unwrap().1);
        for output in [full, closed] {
            let run =
                Command::new(env!("CARGO_BIN_EXE_iamtable")).args(line.split(' ')).stdout(output).output().unwrap();
            let message = String::from_utf8_lossy(&run.stderr);
            assert!(message.starts_with("error: standard output: cannot be written"), "{line}: {message}");
            assert_eq!(run.status.code(), Some(2), "{line}");
        }
    }
}

#[test]
fn an_allowed_request_comes_with_its_caveats() {
    let folder = Folder::new();
    let condition = json!({ "IpAddress": { "aws:SourceIp": "10.0.0.0/8" } });
    let deny = json!({ "Sid": "Inside", "Effect": "Deny", "Action": "*", "Resource": "*", "Condition": condition });
    folder.write("scp.json", json!({ "Statement": deny }).to_string());
    folder.write("org.json", r#"{"version": 1, "organizations": [{"id": "o-1", "root": {"id": "r-1"}}]}"#);
    let check = |options: &str| {
        let call = folder.iamtable("check --principal arn:aws:iam::111122223333:root --resource arn:aws:s3:::b/k");
        call.line(options).run()
    };
    check("--action s3:GetObject --scp scp.json").has_status(0).prints("Deny Inside").prints("lacks the key");
    check("--action s3:GetObject --scp scp.json --context aws:SourceIp=10.0.0.1/32").prints("has \"10.0.0.1/32\"");
    check("--action s3:HeadObject").prints("s3:HeadObject is not a known action");
    check("--action s3:GetObject --object-owner 444455556666").prints("owner and ACL are ignored");
    check("--action s3:GetObject --estate org.json").prints("no SCP binds it");

    folder
        .write("dashes.json", r#"{"version": 1, "organizations": [{"id": "o-1", "root": {"id": "1111-2222-3333"}}]}"#);
    check("--action s3:GetObject --estate dashes.json").refuses("not a twelve-digit account id");
    folder.iamtable("eval -").input("[{}]\n").run().has_status(2).prints("one whole request on each line");
}
