//! What each statement of a proposal was tested on, denied and left open.

use serde_json::{Value, json};

use crate::trial::{ACCOUNT, OTHER, Trial, call, deny, deny_if, for_everyone, policy, rows, with};

const OPS: &str = "arn:aws:iam::111122223333:user/ops";
const DEV: &str = "arn:aws:iam::111122223333:user/dev";

fn allow(sid: &str, action: &str) -> Value {
    with(deny(sid, action), json!({"Effect": "Allow"}))
}

fn by_tag() -> Value {
    deny_if("ByTag", "ec2:*", json!({"StringNotEquals": {"aws:PrincipalTag/team": "web"}}))
}

#[test]
fn each_statement_counts_whatever_the_others_do() {
    let elsewhere = deny_if("Elsewhere", "*", json!({"StringEquals": {"aws:RequestedRegion": "us-east-1"}}));
    let refused = with(call("ops", "ec2:DescribeVpcs"), json!({"errorCode": "UnauthorizedOperation"}));
    let records = [
        call("ops", "ec2:DescribeVpcs"),
        call("dev", "ec2:DescribeSubnets"),
        refused,
        call("ops", "sts:GetCallerIdentity"),
    ];
    let draft = [deny("First", "ec2:DescribeVpcs"), deny("Shadowed", "ec2:DescribeV*"), by_tag(), elsewhere];
    let report = Trial::new(&draft, &records).report("--propose-scp draft");
    let expected = json!([["First", 2, 1, 0], ["Shadowed", 2, 1, 0], ["ByTag", 3, 0, 2], ["Elsewhere", 3, 0, 0]]);
    assert_eq!(rows(&report), expected);
    assert_eq!(report["proposed"], json!({"newlyDenied": 1, "newlyAllowed": 0, "newlyIndeterminate": 1}));
    let principals = json!([{"principal": OPS, "count": 1, "sampleActions": ["ec2:DescribeVpcs"]}]);
    assert_eq!(report["statements"][1]["deniedPrincipals"], principals);
    assert_eq!(report["statements"][2]["openOn"], json!([{"name": "aws:PrincipalTag/team", "count": 2}]));
    assert_eq!(report["openOn"], json!([{"name": "aws:PrincipalTag/team", "count": 1}]));
}

#[test]
fn a_statement_is_tested_only_where_its_policy_binds() {
    let elsewhere = with(
        call("ops", "s3:GetObject"),
        json!({"requestParameters": {"bucketName": "b", "key": "a"}, "resources": []}),
    );
    let records = [call("ops", "s3:GetObject"), call(&format!("{OTHER}:guest"), "s3:GetObject"), elsewhere];
    let scp = Trial::new(&[deny("All", "s3:GetObject")], &records);
    assert_eq!(rows(&scp.report(&format!("--propose-scp {OTHER}=draft"))), json!([["All", 1, 1, 0]]));
    let of_bucket = Trial::new(&[for_everyone(deny("All", "s3:GetObject"))], &records);
    assert_eq!(rows(&of_bucket.report("--propose-bucket-policy reports=draft")), json!([["All", 2, 2, 0]]));
}

#[test]
fn an_edited_policy_has_rows_for_what_it_gains_and_loses() {
    let kept = allow("Kept", "sqs:*");
    let estate = |statements: &[Value]| json!({"policies": {"Work": policy(statements)}});
    let principals = json!({"principals": {OPS: {"policies": ["Work"]}}});
    let records = [call("ops", "ec2:DescribeVpcs"), call("ops", "ec2:DescribeSubnets"), call("ops", "sqs:ListQueues")];
    let trial = Trial::new(&[], &records)
        .with_estate("now", with(estate(&[kept.clone(), allow("Wide", "ec2:*")]), principals))
        .with_estate("new", estate(&[allow("Narrow", "ec2:DescribeVpcs"), kept]));
    let report = trial.report("--estate now --proposed new");
    assert_eq!(rows(&report), json!([["Narrow", 1, 0, 0], ["Wide", 2, 1, 0]]));
    trial.run("--estate now --proposed new").prints(&format!("Wide (Allow) removed from policy Work on {OPS}"));
    assert_eq!(rows(&trial.report("--estate now --proposed now")), json!([]));
}

#[test]
fn those_who_have_a_policy_already_do_not_test_it() {
    let policies = json!({"All": policy(&[allow("All", "*")]), "Guard": policy(&[deny("Guard", "ec2:DescribeVpcs")])});
    let principals = json!({OPS: {"policies": ["All", "Guard"]}, DEV: {"policies": ["All"]}});
    let trial = Trial::new(&[], &[call("ops", "ec2:DescribeVpcs")])
        .with_estate("now", json!({"policies": policies, "principals": principals}))
        .with_estate("new", json!({"principals": {DEV: {"policies": ["All", "Guard"]}}}));
    assert_eq!(rows(&trial.report("--estate now --proposed new")), json!([["Guard", 0, 0, 0]]));
}

#[test]
fn a_change_that_no_statement_makes_has_a_row_of_its_own() {
    let user = json!({"policies": [policy(&[allow("All", "*")])]});
    let bounded = with(user.clone(), json!({"boundary": policy(&[allow("Queues", "sqs:*")])}));
    let trial = Trial::new(&[], &[call("ops", "ec2:DescribeVpcs"), call("ops", "sqs:ListQueues")])
        .with_estate("now", json!({"principals": {OPS: user}}))
        .with_estate("new", json!({"principals": {OPS: bounded}}));
    let report = trial.report("--estate now --proposed new");
    assert_eq!((rows(&report), &report["otherChanges"]["denied"]), (json!([["Queues", 1, 0, 0]]), &json!(1)));
    trial.run("--estate now --proposed new").prints("No one statement");
}

#[test]
fn a_check_that_a_call_may_not_have_needed_leaves_it_open() {
    let trial = Trial::new(&[deny("Tags", "s3:PutObjectTagging")], &[call("ops", "s3:PutObject")]);
    assert_eq!(rows(&trial.report("--propose-scp draft")), json!([["Tags", 1, 0, 1]]));
    let event = trial.run("--propose-scp draft --events -").json();
    assert_eq!(event["proposed"], json!({"decision": "indeterminate", "dependsOn": ["furtherCheck"]}));
    assert_eq!(
        [&event["request"]["action"], &event["proposedRequest"]["action"]],
        ["s3:PutObject", "s3:PutObjectTagging"]
    );
    let table = trial.run("--propose-scp draft --events - --events-format csv");
    table.prints("newlyIndeterminate,indeterminate,,,,furtherCheck,");
}

#[test]
fn an_operation_that_is_not_known_tests_nothing() {
    let trial = Trial::new(&[deny("Vpcs", "ec2:DeleteVpc")], &[call("ops", "ec2:DoSomethingNew")]);
    assert_eq!(rows(&trial.report("--propose-scp draft")), json!([["Vpcs", 0, 0, 1]]));
}

#[test]
fn results_depend_neither_on_threads_nor_on_the_order_of_merging() {
    let accounts = [ACCOUNT, OTHER];
    let records: Vec<_> = (0..3000)
        .map(|at| call(&format!("{}:u{}", accounts[at / 2000], at % 9), ["ec2:DescribeVpcs", "sqs:ListQueues"][at % 2]))
        .collect();
    let options = format!("--propose-scp {ACCOUNT}=draft --propose-scp {OTHER}=draft");
    let trial = |records| Trial::new(&[deny("Queues", "sqs:*"), by_tag()], records);
    let whole = trial(&records);
    let expected = whole.report(&format!("{options} --threads 1"));
    assert_eq!(whole.report(&format!("{options} --threads 4")), expected);
    for (name, part) in [("a", &records[..2000]), ("b", &records[2000..])] {
        let report = trial(part).report(&options);
        assert_eq!(report["untested"], 3);
        whole.0.write(name, report.to_string());
    }
    for order in ["a b", "b a"] {
        let merged = whole.0.iamtable("audit --format json --merge").line(order).run().json();
        assert_eq!(with(merged, json!({"files": 1})), expected);
    }
    assert_eq!(expected["untested"], 0);
}
