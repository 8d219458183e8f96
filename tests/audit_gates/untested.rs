//! Silence is no all-clear: the headline says what was not tested, and `--fail-on untested` stops it.

use serde_json::{Value, json};

use crate::trial::{ACCOUNT, OTHER, Trial, call, deny, deny_if, for_everyone, policy, with};

#[track_caller]
fn is_flagged(trial: &Trial, options: &str, words: &str) -> String {
    let run = trial.run(&format!("--fail-on untested {options}"));
    let headline = run.has_status(1).stdout.lines().next().unwrap();
    assert!(headline.contains(words) && !headline.contains("would deny 0"), "{headline}");
    assert!(!headline.starts_with("The proposal would deny none"), "{headline}");
    run.stdout
}

fn queues(statements: &[Value]) -> Trial {
    Trial::new(statements, &[call("ops", "sqs:ListQueues")])
}

fn harmless() -> Value {
    deny_if("Region", "*", json!({"StringNotEquals": {"aws:RequestedRegion": "eu-west-1"}}))
}

#[test]
fn a_draft_that_was_tested_passes() {
    let run = queues(&[harmless()]).run(&format!("--propose-scp {ACCOUNT}=draft --fail-on untested"));
    assert!(run.has_status(0).stdout.starts_with("The proposal would deny none of 1 call.\n"), "{}", run.stdout);
    queues(&[]).run("--fail-on untested").refuses("can never fail");
}

#[test]
fn a_statement_that_met_no_call_is_named() {
    for (action, is_data_event) in [("s3:PutObject", true), ("lambda:Invoke*", true), ("iam:CreateUser", false)] {
        let text =
            is_flagged(&queues(&[harmless(), deny("Idle", action)]), "--propose-scp draft", "1 statement met no call");
        assert!(text.contains("No call met Idle.") && text.contains("data events") == is_data_event, "{text}");
    }
    let breaking = queues(&[deny("Queues", "sqs:*"), deny("Idle", "iam:*")]);
    is_flagged(&breaking, "--propose-scp draft", "would deny 1 more call, by 1 principal. It is not fully tested");
}

#[test]
fn a_target_or_a_bucket_that_is_in_no_record_is_named() {
    let both = format!("--propose-scp {ACCOUNT}=draft --propose-scp {OTHER}=draft");
    is_flagged(&queues(&[harmless()]), &both, &format!(": {OTHER} is in no record"));
    let trial = Trial::new(&[for_everyone(harmless())], &[call("ops", "s3:GetObject")]);
    is_flagged(&trial, &format!("--propose-rcp {OTHER}=draft"), &format!("{OTHER} is in no record"));
    is_flagged(&trial, "--propose-bucket-policy report=draft", "arn:aws:s3:::report is in no record");
    trial
        .run(&format!("--fail-on untested --propose-rcp {ACCOUNT}=draft --propose-bucket-policy reports=draft"))
        .has_status(0);

    let units = [("ou-used", ACCOUNT), ("ou-idle", OTHER)]
        .map(|(id, account)| json!({"id": id, "children": [{"id": account}]}));
    let estate = json!({"organizations": [{"id": "o-1", "root": {"id": "r-1", "children": units}}]});
    let trial = queues(&[harmless()]).with_estate("estate", estate);
    is_flagged(&trial, "--estate estate --propose-scp ou-idle=draft", "ou-idle is in no record");
    trial.run("--estate estate --fail-on untested --propose-scp ou-used=draft --propose-scp r-1=draft").has_status(0);
}

#[test]
fn a_policy_that_binds_nothing_is_named() {
    let spare = json!({"Spare": policy(&[deny("Old", "iam:*")])});
    let trial = queues(&[with(deny("Only", "ec2:*"), json!({"Effect": "Allow"}))])
        .with_estate("now", json!({"policies": spare}))
        .with_estate("new", json!({"policies": with(spare, json!({"Gaurdrails": policy(&[deny("All", "*")])}))}));
    is_flagged(&trial, "--estate now --proposed new", ": Gaurdrails is attached to nothing");
    is_flagged(&trial, "--propose-scp draft", "draft is without effect");
}

#[test]
fn a_placeholder_is_named_wherever_it_stands() {
    let long: Vec<_> = (0..20).map(|number| format!("vpc-{number}")).chain(["vpc-xxxxxxxx".into()]).collect();
    for (placeholder, element) in [
        ("[BUCKET]", json!({"Resource": "arn:aws:s3:::[BUCKET]/*"})),
        ("REPLACE_ME", json!({"Resource": "arn:aws:s3:::REPLACE_ME/${aws:username}"})),
        ("<my-org-id>", json!({"Condition": {"StringEquals": {"aws:PrincipalOrgID": "<my-org-id>"}}})),
        ("{{role}}", json!({"Condition": {"ArnLike": {"aws:PrincipalArn": "arn:aws:iam::*:role/{{role}}"}}})),
        ("YOUR_TAG", json!({"Condition": {"Null": {"aws:RequestTag/YOUR_TAG": "false"}}})),
        ("vpc-xxxxxxxx", json!({"Condition": {"StringEquals": {"aws:SourceVpc": long}}})),
    ] {
        let trial = queues(&[with(deny("Draft", "*"), element)]);
        is_flagged(&trial, "--propose-scp draft", &format!("the placeholder {placeholder}"));
    }
    let template = queues(&[with(deny("Draft", "*"), json!({"Resource": "arn:aws:s3:::${var.bucket}"}))]);
    template.run("--propose-scp draft").refuses("${var.bucket}");
}

#[test]
fn logs_without_a_call_test_nothing() {
    let trial = queues(&[harmless()]);
    is_flagged(&trial, "--propose-scp draft --principal nobody", "not tested: the filter keeps no call");
    trial.0.write("log", format!("{}\n{{}}", call("ops", "sqs:ListQueues")));
    is_flagged(&trial, "--propose-scp draft", "some of the logs could not be read");
    trial
        .0
        .write("log", with(call("ops", "signin:ConsoleLogin"), json!({"eventType": "AwsConsoleSignIn"})).to_string());
    is_flagged(&trial, "--propose-scp draft", "not tested: no record is of a call");
    trial.0.write("log", "");
    is_flagged(&trial, "--propose-scp draft", "not tested: the logs hold no records");
    trial.0.write("log", policy(&[harmless()]).to_string());
    let run = trial.run("--propose-scp draft --fail-on untested");
    assert!(run.refuses("no record could be read").stdout.starts_with("The proposal was not tested"), "{}", run.stdout);
}

#[test]
fn a_report_without_results_by_statement_proves_nothing_of_them() {
    let trial = queues(&[harmless()]);
    let mut report = trial.report("--propose-scp draft");
    report.as_object_mut().unwrap().retain(|field, _| !["statements", "callsTried"].contains(&&**field));
    trial.0.write("log", report.to_string());
    is_flagged(&trial, "--merge", "saved without results by statement");
}
