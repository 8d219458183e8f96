//! Policies, estates, cases and requests as people save them.

mod support;

use std::io::Write;

use iamtable::Compiler;
use support::Folder;

const POLICY: &str = r#"{
  "Version": "2012-10-17",
  "Statement": [
    { "Sid": "Read", "Effect": "Allow", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::menus/café/*" }
  ]
}
"#;
const REQUEST: &str = r#"{"principal": "arn:aws:iam::111122223333:user/ann", "action": "s3:GetObject", "resource": "arn:aws:s3:::menus/café/a"}"#;
const CHECK: &str =
    "check --principal arn:aws:iam::111122223333:user/ann --action s3:GetObject --resource arn:aws:s3:::menus/café/a";

fn estate(policy: &str) -> String {
    format!(
        "{{\n\"version\": 1,\n\"principals\": {{\"arn:aws:iam::111122223333:user/ann\": {{\"policies\": [{policy}]}}}}\n}}\n"
    )
}

fn details() -> String {
    let policies = format!("[{{\"PolicyName\": \"p\", \"PolicyDocument\": {POLICY}}}]");
    format!(
        "{{\"UserDetailList\": [{{\"Arn\": \"arn:aws:iam::111122223333:user/ann\", \"UserPolicyList\": {policies}}}]}}"
    )
}

fn cases(policy: &str) -> String {
    format!("{{\"estate\": {}, \"cases\": [{{\"request\": {REQUEST}, \"expect\": \"allowed\"}}]}}", estate(policy))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("PowerShell's UTF-16", utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("CRLF", crlf.into()),
        ("blank lines", format!("\n\n{}\n", text.replace('\n', "\n \r\n")).into()),
        ("padding", format!("  {}  ", text.replace('\n', " \t\n  ")).into()),
        ("no last newline", text.trim_end().into()),
        ("gzip", gzip(text.as_bytes())),
        ("gzip twice", gzip(&gzip(text.as_bytes()))),
        ("gzipped UTF-16", gzip(&utf16(&marked, u16::to_le_bytes))),
    ]
}

#[test]
fn every_saving_gives_the_clean_result() {
    let folder = Folder::new();
    folder.write("estate.json", estate(POLICY));
    folder
        .write("by-path.json", estate("\"p\"").replace("\"version\": 1", r#""version": 1, "policies": {"p": "file"}"#));
    for (command, text, expected) in [
        (format!("{CHECK} --identity-policy file"), POLICY.to_string(), "Read"),
        (format!("{CHECK} --estate by-path.json"), POLICY.to_string(), "Read"),
        (format!("{CHECK} --estate file"), estate(POLICY), "Read"),
        (format!("{CHECK} --estate file"), details(), "Read"),
        ("validate --type identity file".into(), POLICY.to_string(), "0 errors"),
        ("test file".into(), cases(POLICY), "1 passed"),
        ("eval --estate estate.json file".into(), format!("{REQUEST}\n{REQUEST}\n"), "allowed"),
    ] {
        folder.write("file", &text);
        let clean = folder.iamtable(&command).run();
        clean.has_status(0).prints(expected);
        for (saving, bytes) in savings(&text) {
            folder.write("file", bytes);
            let run = folder.iamtable(&command).run();
            assert_eq!((run.status, &run.stdout), (Some(0), &clean.stdout), "{command} with {saving}: {}", run.stderr);
        }
    }
}

#[test]
fn a_mark_in_a_string_is_passed_over() {
    let (compiler, text) = (Compiler::new(), format!("\u{feff}{POLICY}"));
    assert!(compiler.policy("p", &text).is_ok());
    assert_eq!(compiler.validate(iamtable::PolicyKind::Identity, &text), []);
    assert_eq!(compiler.policy("p", &text.replace("\"Sid\"", "Sid")).unwrap_err().line(), Some(4));
}

#[test]
fn every_slip_is_named_wherever_a_policy_is_read() {
    let folder = Folder::new();
    let resource = "\"arn:aws:s3:::menus/café/*\"";
    for (from, to, cause) in [
        ("\"Statement\"", "// the grants\n\"Statement\"", "JSON has no comments"),
        ("\"Statement\"", "/* the grants */ \"Statement\"", "JSON has no comments"),
        ("\"Statement\"", "# the grants\n\"Statement\"", "JSON has no comments"),
        ("/*\" }", "/*\", }", "trailing comma"),
        ("/*\" }", "/*\" },", "trailing comma"),
        ("\"Allow\"", "“Allow”", "curly quotes"),
        ("\"Allow\"", "\"Allow”", "curly quotes"),
        ("\"Allow\"", "'Allow'", "single quotes"),
        ("\"Effect\": ", "\"Effect\":\u{a0}", "non-breaking"),
        ("café", "${var.bucket}", "Terraform or CloudFormation placeholder"),
        ("café", "${BucketName}", "Terraform or CloudFormation placeholder"),
        ("café", "logs-${AWS::AccountId}", "Terraform or CloudFormation placeholder"),
        (resource, "${jsonencode(arns)}", "placeholder"),
        (resource, "{{ arns }}", "placeholder"),
        (resource, r#"{"Fn::GetAtt": ["Bucket", "Arn"]}"#, "CloudFormation placeholder"),
        (resource, r#"[{"Ref": "Bucket"}]"#, "CloudFormation placeholder"),
    ] {
        let policy = POLICY.replace(from, to);
        folder.write("policy", &policy);
        folder.write("estate", estate(&policy));
        folder.write("cases", cases(&policy));
        folder.iamtable(&format!("{CHECK} --identity-policy policy")).run().refuses(cause).refuses("policy:");
        folder.iamtable(&format!("{CHECK} --estate estate")).run().refuses(cause).refuses("estate:");
        folder.iamtable("test cases").run().refuses(cause).refuses("cases:");
        folder.iamtable("validate --type identity policy").run().has_status(1).prints(cause);
    }
}

#[test]
fn another_kind_of_file_is_named() {
    let folder = Folder::new();
    let access_log = "79a59df900b9 reports [06/Feb/2026:00:00:38 +0000] 192.0.2.3 - 3E57 REST.GET.OBJECT a.txt\n";
    let files: [(&[u8], &str); 12] = [
        (b"Version: '2012-10-17'\nStatement:\n  - Effect: Allow\n", "YAML"),
        (b"# the estate\n---\nversion: 1\n", "YAML"),
        (b"data \"aws_iam_policy_document\" \"read\" {\n}\n", "Terraform"),
        (br#"{"AWSTemplateFormatVersion": "2010-09-09", "Resources": {}}"#, "a CloudFormation template"),
        (br#"{"Records": [{"eventVersion": "1.08"}]}"#, "a CloudTrail log"),
        (access_log.as_bytes(), "S3 server access log"),
        (b"{\"Sid\":\n \"caf\xe9\"}", "file:2:6: this is not UTF-8"),
        (b"PK\x03\x04rest", "zip archive"),
        (b"\xff\xfe\0\0{\0\0\0", "UTF-32"),
        (&POLICY.as_bytes()[..60], "truncated"),
        (&gzip(POLICY.as_bytes())[..40], "gzip data is truncated"),
        (b" \n", "empty"),
    ];
    for (bytes, cause) in files {
        folder.write("file", bytes);
        for command in [format!("{CHECK} --identity-policy file"), format!("{CHECK} --estate file"), "test file".into()]
        {
            folder.iamtable(&command).run().refuses(cause).refuses("file:");
        }
    }
    folder.write("file", estate(POLICY));
    folder.iamtable(&format!("{CHECK} --identity-policy file")).run().refuses("this is an estate, not a policy");
}

#[test]
fn a_placeholder_that_aws_holds_loads() {
    assert!(Compiler::new().estate("account.json", &details().replace("café", "${BucketName}")).is_ok());
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_gets_a_plain_message() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("loop", folder.path().join("loop")).unwrap();
    folder.iamtable(&format!("{CHECK} --estate loop")).run().refuses("loop: cannot be read: Too many levels");
}
