//! What each kind of change does to logged calls.

use super::*;

const OTHER: &str = "arn:aws:iam::444455556666:role/partner";

fn role(name: &str, inline: &str) -> Value {
    let trust = json!({"Statement": {"Effect": "Allow", "Action": "sts:AssumeRole", "Principal": {"AWS": ACCOUNT}}});
    json!({"arn": iam(&format!("role/jobs/{name}")), "name": name, "path": "/jobs/", "assume_role_policy": trust.to_string(),
        "inline_policy": [{"name": "own", "policy": allow(inline)}], "managed_policy_arns": []})
}

fn app_calls() -> [Value; 2] {
    ["ec2:DescribeVpcs", "ec2:DescribeSubnets"].map(|action| call(&iam("role/jobs/app"), action, ""))
}

fn flat(changes: &[Value]) -> Value {
    plan(changes, json!({}))
}

#[test]
fn a_roles_stale_copy_of_its_policy_hides_no_edit() {
    let inline = json!({"role": "app", "name": "own", "policy": allow("ec2:*")});
    let edit = update("aws_iam_role_policy.own", inline.clone(), "policy", allow("ec2:DescribeVpcs"));
    let retagged = update("aws_iam_role.app", role("app", "ec2:*"), "tags", json!({"team": "web"}));
    for role in [keep("aws_iam_role.app", role("app", "ec2:*")), retagged] {
        audit(&flat(&[edit.clone(), role]), None, &app_calls())
            .changes([1, 0, 0])
            .blames("aws_iam_role_policy.own")
            .lists(&[]);
    }
    // Without the role, the plan does not show what else allows the call.
    audit(&flat(std::slice::from_ref(&edit)), None, &app_calls()).changes([0, 1, 0]);
    let estate =
        |policy| json!({"version": 1, "principals": {iam("role/jobs/app"): {"policies": [document("Allow", policy)]}}});
    audit(&flat(std::slice::from_ref(&edit)), Some(&estate("ec2:*")), &app_calls()).changes([1, 0, 0]).lists(&[]);
    audit(&flat(&[edit]), Some(&estate("*")), &app_calls()).lists(&["aws_iam_role_policy.own"]);
    let moved = [delete("aws_iam_role_policy.a", inline.clone()), create("aws_iam_role_policy.b", inline)];
    audit(&flat(&moved), Some(&estate("ec2:*")), &app_calls()).changes([0, 0, 0]);
}

#[test]
fn deleting_a_role_denies_its_calls_and_forgetting_it_does_not() {
    let plan = |actions| flat(&[change("aws_iam_role.app", actions, role("app", "ec2:*"), Value::Null)]);
    audit(&plan("delete"), None, &app_calls()).changes([2, 0, 0]).blames("aws_iam_role.app");
    audit(&plan("forget"), None, &app_calls()).changes([0, 0, 0]);
    let replaced = change("aws_iam_role.app", "delete,create", role("app", "ec2:*"), role("app", "ec2:DescribeVpcs"));
    audit(&flat(&[replaced]), None, &app_calls()).changes([1, 0, 0]);
}

#[test]
fn a_trust_policy_decides_who_may_assume() {
    let narrower = json!({"Statement": {"Effect": "Allow", "Action": "sts:AssumeRole", "Principal": {"Service": "ec2.amazonaws.com"}}});
    let edit = update("aws_iam_role.app", role("app", "ec2:*"), "assume_role_policy", narrower.to_string());
    let calls = [call(&iam("user/ops"), "sts:AssumeRole", &iam("role/jobs/app"))];
    audit(&flat(&[edit]), None, &calls).changes([1, 0, 0]).blames("aws_iam_role.app");
}

#[test]
fn a_new_boundary_is_followed_through_modules() {
    let policy = json!({"name": "cap", "path": "/", "arn": "?", "policy": allow("ec2:DescribeVpcs")});
    let changes = [
        create("module.caps.aws_iam_policy.cap", policy),
        update(r#"module.app["a"].aws_iam_role.this"#, role("app", "ec2:*"), "permissions_boundary", "?"),
    ];
    let modules = |source: &[&str]| {
        json!({"module_calls": {
            "caps": {"module": {"outputs": {"arn": {"expression": {"references": ["aws_iam_policy.cap.arn", "aws_iam_policy.cap"]}}}}},
            "app": {"expressions": {"cap": {"references": source}},
                "module": {"resources": [block("aws_iam_role.this", &[("permissions_boundary", &["var.cap"])])]}},
        }})
    };
    audit(&plan(&changes, modules(&["module.caps.arn", "module.caps"])), None, &app_calls())
        .changes([1, 0, 0])
        .lists(&[]);
    let unknown = audit(&plan(&changes, modules(&["local.cap"])), None, &app_calls());
    unknown.changes([0, 2, 0]).lists(&[r#"module.app["a"].aws_iam_role.this"#]);
}

#[test]
fn a_group_reaches_its_members() {
    let (ana, bob, ops) = (iam("user/staff/ana"), iam("user/bob"), iam("group/ops"));
    let estate = json!({"version": 1, "policies": {iam("policy/Net"): document("Allow", "ec2:*")},
        "groups": {&ops: {"policies": [iam("policy/Net")]}}, "principals": {&ana: {"groups": [&ops]}, &bob: {}}});
    let calls = [call(&ana, "ec2:DescribeVpcs", ""), denied(call(&bob, "ec2:DescribeVpcs", ""))];
    let detach = flat(&[delete(
        "aws_iam_group_policy_attachment.net",
        json!({"group": "ops", "policy_arn": iam("policy/Net")}),
    )]);
    audit(&detach, Some(&estate), &calls).changes([1, 0, 0]).blames("aws_iam_group_policy_attachment.net").lists(&[]);
    audit(&detach, None, &calls).lists(&["aws_iam_group_policy_attachment.net"]);
    let swap =
        update("aws_iam_group_membership.ops", json!({"group": "ops", "users": ["ana"]}), "users", json!(["bob"]));
    audit(&flat(&[swap]), Some(&estate), &calls).changes([1, 0, 1]).blames("aws_iam_group_membership.ops");
    let policy = json!({"arn": iam("policy/Net"), "name": "Net", "policy": allow("ec2:*")});
    let edit = flat(&[update("aws_iam_policy.net", policy, "policy", allow("s3:*"))]);
    audit(&edit, Some(&estate), &calls).changes([1, 0, 0]).blames("aws_iam_policy.net").lists(&[]);
    audit(&edit, None, &calls).lists(&["aws_iam_policy.net"]);
}

#[test]
fn an_exclusive_list_drops_what_it_leaves_out() {
    let (address, list) = ("aws_iam_role_policies_exclusive.app", json!({"role_name": "app", "policy_names": []}));
    let role = keep("aws_iam_role.app", role("app", "ec2:*"));
    audit(&flat(&[role.clone(), create(address, list.clone())]), None, &app_calls()).changes([2, 0, 0]).blames(address);
    audit(&flat(&[role, delete(address, list)]), None, &app_calls()).changes([0, 0, 0]);
}

#[test]
fn tags_that_the_plan_does_not_show_stay_unknown() {
    let mut deny = document("Deny", "ec2:*");
    deny["Statement"][0]["Condition"] = json!({"StringEquals": {"aws:PrincipalTag/team": "web"}});
    let inline = create("aws_iam_role_policy.deny", json!({"role": "app", "name": "deny", "policy": deny.to_string()}));
    audit(&flat(std::slice::from_ref(&inline)), None, &app_calls()).changes([0, 2, 0]);
    audit(&flat(&[inline, keep("aws_iam_role.app", role("app", "ec2:*"))]), None, &app_calls()).changes([0, 0, 0]);
}

#[test]
fn a_document_that_is_known_in_part_decides_what_it_can() {
    let grant = json!({"Statement": {"Effect": "Allow", "Action": "s3:*", "Resource": "arn:aws:s3:::data/*", "Principal": {"AWS": "444455556666"}}});
    let statement = json!({"actions": ["s3:GetObject"], "resources": ["arn:aws:s3:::data/*"],
        "principals": [{"type": "AWS", "identifiers": [OTHER, "?"]}]});
    let changes = [
        update("aws_s3_bucket_policy.data", json!({"bucket": "data", "policy": grant.to_string()}), "policy", "?"),
        change(
            "data.aws_iam_policy_document.data",
            "read",
            Value::Null,
            json!({"json": "?", "statement": [statement]}),
        ),
    ];
    let source = block("aws_s3_bucket_policy.data", &[("policy", &["data.aws_iam_policy_document.data.json"])]);
    let (stranger, all) = (OTHER.replace("partner", "stranger"), json!({"policies": [document("Allow", "*")]}));
    let estate = json!({"version": 1, "principals": {OTHER: all, &stranger: all},
        "resources": {"arn:aws:s3:::data": {"account": ACCOUNT, "publicAccessBlock": {"RestrictPublicBuckets": true}}}});
    let calls = [(OTHER, "s3:GetObject"), (OTHER, "s3:PutObject"), (&stranger, "s3:GetObject")];
    let calls = calls.map(|(caller, action)| call(caller, action, "data/a"));
    let report = audit(&plan(&changes, json!({"resources": [source]})), Some(&estate), &calls);
    report.changes([1, 1, 0]).lists(&["aws_s3_bucket_policy.data"]);
    audit(&flat(&changes), Some(&estate), &calls).changes([0, 3, 0]).lists(&["aws_s3_bucket_policy.data"]);
}

#[test]
fn a_guardrail_on_a_unit_needs_the_tree() {
    let scp = json!({"id": "p-1", "name": "Net", "type": "SERVICE_CONTROL_POLICY", "content": document("Deny", "s3:*").to_string()});
    let attachment = |target| json!({"policy_id": "p-1", "target_id": target});
    let edit = update("aws_organizations_policy.net", scp.clone(), "content", document("Deny", "ec2:*").to_string());
    let at = |target| flat(&[edit.clone(), keep("aws_organizations_policy_attachment.net", attachment(target))]);
    let calls = [call(&iam("user/ops"), "ec2:DescribeVpcs", ""), call(OTHER, "ec2:DescribeVpcs", "")];
    audit(&at("r-ab12"), None, &calls).changes([2, 0, 0]).blames("aws_organizations_policy.net").lists(&[]);
    audit(&at(ACCOUNT), None, &calls).changes([1, 0, 0]);
    audit(&at("ou-ab12-prod"), None, &calls).changes([0, 2, 0]).lists(&["aws_organizations_policy.net"]);
    for held in [json!("Net"), document("Deny", "s3:*")] {
        let unit =
            json!({"id": "ou-ab12-prod", "scps": [document("Allow", "*"), &held], "children": [{"id": ACCOUNT}]});
        let root = json!({"id": "r-ab12", "children": [unit, {"id": "444455556666"}]});
        let policies = if held.is_string() { json!({"Net": document("Deny", "s3:*")}) } else { json!({}) };
        let estate = json!({"version": 1, "policies": policies, "organizations": [{"id": "o-example123", "root": root}],
            "principals": {iam("user/ops"): {"policies": [document("Allow", "*")]}}});
        audit(&at("ou-ab12-prod"), Some(&estate), &calls)
            .changes([1, 0, 0])
            .blames("aws_organizations_policy.net")
            .lists(&[]);
        let detach = delete("aws_organizations_policy_attachment.net", attachment("ou-ab12-prod"));
        let plan = flat(&[keep("aws_organizations_policy.net", scp.clone()), detach]);
        audit(&plan, Some(&estate), &[denied(call(&iam("user/ops"), "s3:ListBuckets", ""))]).changes([0, 0, 1]);
    }
}

#[test]
fn what_is_not_understood_is_listed_and_stops_a_gate() {
    let plan = flat(&[
        create("aws_kms_grant.a", json!({"key_id": "k"})),
        create("aws_future_thing.b", json!({"rules": allow("*")})),
        create("aws_autoscaling_policy.c", json!({"name": "c"})),
        create("aws_instance.d", json!({"ami": "ami-1"})),
        keep("aws_kms_grant.e", json!({"key_id": "k"})),
    ]);
    audit(&plan, None, &app_calls()).lists(&["aws_future_thing.b", "aws_kms_grant.a"]);
    let folder = Folder::new();
    let path = folder.write("plan.json", plan.to_string());
    let run = |options: &str| {
        support::iamtable().line("audit examples/logs").line(options).arg("--propose-plan").arg(&path).run()
    };
    run("").has_status(0).prints("not fully tested").prints("aws_kms_grant.a");
    run("--fail-on newly-denied").has_status(1);
    run("--fail-on newly-denied --allow-unknown").has_status(0);
    run("--fail-on untested --allow-unknown").has_status(1);
    folder.write("saved.json", run("--format json").stdout);
    folder.iamtable("audit --merge saved.json --fail-on newly-denied").run().has_status(1).prints("aws_kms_grant.a");
}

#[test]
fn block_public_access_shuts_outsiders_out() {
    let public = json!({"Statement": {"Effect": "Allow", "Principal": "*", "Action": "s3:*", "Resource": "arn:aws:s3:::data/*"}});
    let flags =
        create("aws_s3_bucket_public_access_block.data", json!({"bucket": "data", "restrict_public_buckets": true}));
    let estate = json!({"version": 1, "resources": {"arn:aws:s3:::data": {"account": ACCOUNT, "policy": public}}});
    let (calls, only_flags) = ([call(OTHER, "s3:GetObject", "data/a")], flat(std::slice::from_ref(&flags)));
    audit(&only_flags, Some(&estate), &calls).changes([1, 0, 0]).lists(&[]);
    audit(&only_flags, None, &calls).lists(&["aws_s3_bucket_public_access_block.data"]);
    audit(&flat(&[flags, create("aws_s3_bucket.data", json!({"bucket": "data"}))]), None, &calls).lists(&[]);
}

#[test]
fn the_example_breaks_the_backup() {
    let command = "audit --format json --estate examples/estate.json --propose-plan examples/plan.json examples/logs";
    let report = Audited(support::iamtable().line(command).run().json());
    report.changes([7, 0, 0]).blames("aws_iam_policy.nightly_export").lists(&["aws_sqs_queue_policy.orders"]);
    assert_eq!(report.0["unattachedPolicies"], json!([]));
}

#[test]
fn the_advice_for_a_removed_allow_is_to_keep_it() {
    let audit = "audit --estate examples/estate.json --propose-plan examples/plan.json examples/logs";
    support::iamtable().line(audit).run().prints("Keep the Allow for these principals");
}
