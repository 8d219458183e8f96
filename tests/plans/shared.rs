//! The real plans in `../shared`, against synthetic logs.

use std::path::PathBuf;

use super::*;

fn path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(format!("../shared/data/plans/{name}.json"))
}

#[test]
#[ignore = "needs ../shared"]
fn every_plan_is_read() {
    for (name, policies, unknown) in [
        ("update-policy", 1, 0),
        ("org-update", 9, 1),
        ("inline-policies", 5, 0),
        ("deferred-bucket-policy", 1, 1),
        ("deferred-trust-modules", 8, 2),
        ("module-attachment", 2, 0),
        ("public-access", 15, 0),
    ] {
        let report = support::iamtable().line("validate --format json --plan").arg(path(name)).run().json();
        assert_eq!([&report["policies"], &report["unknown"]], [policies, unknown], "{name}");
        support::iamtable().line("audit examples/logs --propose-plan").arg(path(name)).run().has_status(0);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_organisations_update_gives_its_answers() {
    let plan: Value = serde_json::from_str(&std::fs::read_to_string(path("org-update")).unwrap()).unwrap();
    let role = |name| format!("arn:aws:iam::123456789012:role/{name}");
    let (member, outsider, all) =
        (iam("user/ops"), "arn:aws:iam::777788889999:user/eve", json!({"policies": [document("Allow", "*")]}));
    let partner = "arn:aws:iam::444455556666:user/partner";
    let before = |name: &str| {
        let mut changes = plan["resource_changes"].as_array().unwrap().iter();
        let change = changes.find(|it| it["address"] == format!("aws_organizations_policy.{name}")).unwrap();
        serde_json::from_str::<Value>(change["change"]["before"]["content"].as_str().unwrap()).unwrap()
    };
    let unit = json!({"id": "ou-eq9v-3q0vr4hp", "scps": ["Full", "Regions"], "children": [{"id": ACCOUNT}]});
    let estate = json!({"version": 1,
        "policies": {"Full": document("Allow", "*"), "Regions": before("regions"), "Stay": before("stay")},
        "organizations": [{"id": "o-75aokctlcx", "managementAccount": "123456789012",
            "root": {"id": "r-eq9v", "scps": ["Full", "Stay"], "children": [unit]}}],
        "principals": {&member: all, outsider: all, partner: all},
        "resources": {"arn:aws:s3:::example-logs": {"account": "123456789012"}, "arn:aws:s3:::mine": {"account": ACCOUNT},
            "arn:aws:s3:::example-reports": {"account": "123456789012"}, "arn:aws:sqs:eu-west-1:123456789012:jobs": {}}});
    let with = |mut call: Value, field: &str, value: Value| {
        call[field] = value;
        call
    };
    let subject = "repo:example/other:ref:refs/heads/main";
    let provider = "arn:aws:iam::123456789012:oidc-provider/token.actions.githubusercontent.com";
    let web = json!({"type": "WebIdentityUser", "principalId": format!("{provider}:sts.amazonaws.com:{subject}"),
        "userName": subject, "identityProvider": provider});
    let (export, ingest) = (role("jobs/export"), role("jobs/ingest"));
    let plain = with(call(&member, "s3:PutObject", "mine/a"), "tlsDetails", Value::Null);
    for (call, changes, address) in [
        (
            denied(call(&export, "s3:DeleteObject", "example-reports/export/a")),
            [0, 0, 1],
            r#"module.worker["export"].aws_iam_role_policy.this"#,
        ),
        (
            call(&ingest, "s3:DeleteObject", "example-reports/ingest/a"),
            [1, 0, 0],
            r#"module.worker["ingest"].aws_iam_role_policy.this"#,
        ),
        (call(&ingest, "s3:PutObject", "example-reports/ingest/a"), [0, 0, 0], ""),
        (
            denied(with(call(&export, "sts:AssumeRoleWithWebIdentity", &role("deploy")), "userIdentity", web)),
            [0, 0, 1],
            "aws_iam_role.deploy",
        ),
        (denied(call(partner, "sts:AssumeRole", &role("auditor"))), [0, 0, 1], "aws_iam_role.auditor"),
        (call(&role("deploy"), "s3:GetObject", "example-reports/a"), [0, 0, 0], ""),
        (denied(call(&export, "sqs:SendMessage", "jobs")), [0, 0, 1], "aws_iam_role_policy_attachment.queue"),
        (denied(call(outsider, "s3:GetObject", "example-logs/a")), [0, 0, 1], "aws_s3_bucket_policy.logs"),
        (
            denied(call(outsider, "s3:GetObject", "example-reports/home/eve/a")),
            [0, 1, 0],
            "aws_s3_bucket_policy.reports",
        ),
        (
            with(call(&member, "ec2:DescribeVpcs", ""), "awsRegion", "us-east-1".into()),
            [1, 0, 0],
            "aws_organizations_policy.regions",
        ),
        (
            denied(call(&member, "organizations:LeaveOrganization", "")),
            [0, 0, 1],
            "aws_organizations_policy_attachment.stay",
        ),
        (plain, [0, 1, 0], "aws_organizations_policy_attachment.tls"),
    ] {
        println!("{call}");
        let report = audit(&plan, Some(&estate), &[call]);
        report.changes(changes).lists(&["aws_s3_bucket_policy.reports"]);
        _ = Some(address).filter(|it| !it.is_empty()).map(|it| report.blames(it));
    }
}
