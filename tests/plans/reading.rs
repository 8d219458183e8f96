//! Files as they come, and `validate --plan`.

use iamtable::Compiler;

use super::*;

const EXAMPLE: &str = include_str!("../../examples/plan.json");

fn validate(bytes: impl AsRef<[u8]>) -> support::Run {
    support::iamtable().line("validate --plan -").input(bytes).run()
}

fn findings(plan: &Value) -> Vec<String> {
    let found = Compiler::new().plan("plan", &plan.to_string()).unwrap().validate();
    found.iter().map(|it| format!("{} {}", it.address(), it.finding().code())).collect()
}

#[test]
fn a_plan_that_was_saved_again_gives_the_same() {
    let (expected, line) = (validate(EXAMPLE), serde_json::from_str::<Value>(EXAMPLE).unwrap().to_string());
    expected.has_status(1).prints("3 policies: 0 errors, 0 warnings, 1 unknown");
    let crlf = EXAMPLE.replace('\n', "\r\n");
    for bytes in [
        format!("\u{feff}{crlf}").into_bytes(),
        format!("\u{feff}{crlf}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("Acquiring state lock {{x}}\n{{\"level\": \"info\"}}\n{EXAMPLE}Releasing state lock\n").into_bytes(),
        format!("[command]terraform show -json\n{line}\n::debug::stdout: {line}%0A\n::debug::exitcode: 0").into_bytes(),
        format!("12:00:00 STDOUT tofu: {EXAMPLE}").into_bytes(),
    ] {
        let run = validate(bytes);
        assert_eq!(run.stdout, expected.stdout, "{}", run.stderr);
    }
    support::iamtable()
        .line("validate --plan examples/plan.json --allow-unknown")
        .run()
        .has_status(0)
        .prints("1 unknown");
}

#[test]
fn other_files_say_what_they_are() {
    for (bytes, cause) in [
        ("PK\x03\x04\x14", "a binary plan"),
        (r#"{"version": 4, "terraform_version": "1.9.0", "serial": 3, "resources": []}"#, "a state file"),
        (r#"{"format_version": "1.0", "values": {"root_module": {}}}"#, "a state, which"),
        ("{\"@level\": \"info\"}\n{\"@level\": \"info\"}\n", "the log that `plan -json` prints"),
        ("Terraform will perform the following actions:\n  + resource \"a\" \"b\" {\n", "printed for people"),
    ] {
        validate(bytes).refuses(cause).refuses("terraform show -json");
    }
    validate(&EXAMPLE[..EXAMPLE.len() / 2]).refuses("truncated");
    validate(format!("{EXAMPLE}{}", EXAMPLE.replace("shipping", "other"))).refuses("2 plans");
    validate(EXAMPLE.replacen('{', r#"{"errored": true,"#, 1)).refuses("planning failed");
    validate(EXAMPLE.replace("\"1.2\"", "\"2.0\"")).refuses("format \"2.0\"");
    validate(EXAMPLE.replace("\"update\"", "\"mend\"")).refuses("\"mend\" are not known");
    validate(allow("*")).refuses("this is a policy");
}

#[test]
fn each_policy_is_held_to_the_rules_of_its_place() {
    let large = allow(&"s3:GetObject\",\"".repeat(500)).replace("\\\"", "\"").replace("\"Action\":", "\"Action\":[");
    let large = large.replace(",\"\",", "],");
    let elsewhere =
        json!({"Statement": {"Effect": "Deny", "Principal": "*", "Action": "s3:*", "Resource": "arn:aws:s3:::b/*"}});
    let changes = [
        create("aws_iam_role_policy.large", json!({"role": "r", "name": "n", "policy": large})),
        create("aws_iam_user_policy.large", json!({"user": "u", "name": "n", "policy": large})),
        create("aws_iam_policy.large", json!({"name": "n", "policy": large})),
        create("aws_s3_bucket_policy.a", json!({"bucket": "a", "policy": elsewhere.to_string()})),
        create("aws_organizations_policy.tags", json!({"type": "TAG_POLICY", "content": "{\"tags\": {}}"})),
        create(
            "aws_lambda_permission.all",
            json!({"function_name": "f", "principal": "*", "action": "lambda:InvokeFunction"}),
        ),
        keep("aws_iam_policy.old", json!({"name": "old", "policy": allow("nonsense")})),
    ];
    let expected = [
        "aws_iam_user_policy.large too-large",
        "aws_iam_policy.large too-large",
        "aws_s3_bucket_policy.a invalid-resource",
        "aws_lambda_permission.all public-grant",
    ];
    assert_eq!(findings(&plan(&changes, json!({}))), expected);
}

#[test]
fn an_attribute_that_is_not_set_is_not_unknown() {
    let bucket = [create("aws_s3_bucket.a", json!({"bucket": "a", "policy": "?"}))];
    let with = |references| findings(&plan(&bucket, json!({"resources": [block("aws_s3_bucket.a", references)]})));
    assert_eq!(with(&[]), [""; 0]);
    assert_eq!(with(&[("policy", &["local.text"])]), ["aws_s3_bucket.a known-after-apply"]);
    // With a function such as `timestamp`, a variable that is set can still give an unknown value.
    let mut by_variable =
        plan(&bucket, json!({"resources": [block("aws_s3_bucket.a", &[("policy", &["var.given"])])]}));
    for (value, count) in [(Value::Null, 0), ("24h".into(), 1)] {
        by_variable["variables"] = json!({"given": {"value": value}});
        assert_eq!(findings(&by_variable).len(), count);
    }
    assert_eq!(findings(&plan(&bucket, json!({}))), ["aws_s3_bucket.a known-after-apply"]);
}

#[test]
fn each_instance_gets_its_own_deferred_document() {
    let mut changes = Vec::new();
    for (key, action) in [("good", "s3:GetObject"), ("bad", "s3:GetObjct")] {
        let base = json!({"Statement": [{"Sid": "A", "Effect": "Allow", "Action": "overridden", "Resource": "*"}]});
        let statement = json!({"sid": "A", "actions": [action], "resources": ["arn:aws:s3:::a/&{aws:username}"]});
        let values = json!({"json": "?", "statement": [statement], "source_policy_documents": [base.to_string()]});
        changes.push(change(&format!("data.aws_iam_policy_document.d[{key:?}]"), "read", Value::Null, values));
        changes.push(create(&format!("aws_iam_policy.p[{key:?}]"), json!({"name": key, "policy": "?"})));
    }
    let source = block("aws_iam_policy.p", &[("policy", &["data.aws_iam_policy_document.d", "each.key"])]);
    let plan = plan(&changes, json!({ "resources": [source] }));
    assert_eq!(findings(&plan), [r#"aws_iam_policy.p["bad"] unknown-action"#]);
    validate(plan.to_string()).has_status(0).prints(r#"--> aws_iam_policy.p["bad"]:"#);
}
