//! What the model of AWS's operations makes of a record: its actions, its resources and its keys.

use std::io::Cursor;

use iamtable::audit::{Audit, JsonLines, Logs, Proposal};
use iamtable::{Compiler, Engine};
use serde_json::{Value, json};

fn record(source: &str, name: &str, parameters: Value) -> Value {
    json!({
        "userIdentity": { "type": "IAMUser", "arn": "arn:aws:iam::111122223333:user/ops", "accountId": "111122223333" },
        "eventTime": "2026-03-01T00:00:00Z", "eventSource": format!("{source}.amazonaws.com"), "eventName": name,
        "awsRegion": "eu-west-1", "sourceIPAddress": "203.0.113.1", "recipientAccountId": "111122223333",
        "eventType": "AwsApiCall",        "requestParameters": parameters,
    })
}

fn call(event: &str, parameters: Value) -> Value {
    let (source, name) = event.split_once(':').unwrap();
    record(source, name, parameters)
}

/// The events under an SCP of one Deny, which is on every resource unless it says otherwise.
fn events(mut deny: Value, records: &[Value]) -> Vec<Value> {
    deny["Effect"] = "Deny".into();
    if deny.get("Resource").is_none() {
        deny["Resource"] = "*".into();
    }
    let draft =
        Compiler::new().policy("draft", &json!({ "Version": "2012-10-17", "Statement": deny }).to_string()).unwrap();
    let audit = Audit::new(&Engine::default()).with_proposal(Proposal::new().with_scp(None, draft)).unwrap();
    let (logs, mut lines) = (Logs::new().with_reader("log", Cursor::new(json!(records).to_string())), Vec::new());
    audit.with_threads(1.try_into().unwrap()).run_with(logs, &mut JsonLines::new(&mut lines)).unwrap();
    serde_json::Deserializer::from_slice(&lines).into_iter().map(Result::unwrap).collect()
}

/// `D` if the call is newly denied, `?` if it may be, and `.` if it is left alone.
fn change(deny: Value, record: Value) -> char {
    match events(deny, &[record])[0]["change"].as_str() {
        Some("newlyDenied") => 'D',
        Some(_) => '?',
        None => '.',
    }
}

#[test]
fn a_deny_of_the_action_that_always_applies_is_never_an_all_clear() {
    let model = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/audit/data/operations.txt")).unwrap();
    let (mut tried, mut cleared) = (0, Vec::new());
    for section in model.split("\n@").skip(1) {
        let mut heading = section.lines().next().unwrap().split(' ');
        let (prefix, source) = (heading.next().unwrap(), heading.next_back().unwrap());
        for (name, operations) in
            section.lines().filter_map(|line| Some((line.split(' ').next()?, line.split_once(';')?.1)))
        {
            for words in operations.split(';').map(|words| words.split(' ')) {
                let action = words.clone().find_map(|word| word.strip_prefix('=')).unwrap_or(name);
                // No policy can stop the first, and the S3 crate's tests hold its own table.
                let is_s3_data = prefix == "s3" && iamtable::s3::Operation::from_event_name(name).is_some();
                if action.is_empty() || matches!(action, "GetCallerIdentity" | "GetSessionToken") || is_s3_data {
                    continue;
                }
                let names =
                    words.clone().find_map(|word| word.strip_prefix("m=")).into_iter().flat_map(|it| it.split('|'));
                let parameters = Value::from_iter(names.map(|name| (name, "x")));
                tried += 1;
                // An action that no SDK has shares its source only by chance, so it comes under its own prefix.
                let source = if words.clone().any(|word| word == "guessed") { prefix } else { source };
                if change(json!({ "Action": format!("{prefix}:{action}") }), record(source, name, parameters)) == '.' {
                    cleared.push(format!("{prefix}:{name}"));
                }
            }
        }
    }
    assert!(tried > 20_000 && cleared.is_empty(), "{tried} tried: {cleared:?}");
}

#[test]
fn parameters_give_the_resource_or_a_pattern_for_it() {
    #[rustfmt::skip]
    let table = [
        ("apigateway:DeleteStage", json!({ "restApiId": "a1", "stageName": "live" }), "apigateway:eu-west-1::/restapis/a1/stages/live"),
        ("apigateway:DeleteStage", json!({ "apiId": "a1", "stageName": "live" }), "apigateway:eu-west-1::/apis/a1/stages/live"),
        ("cloudformation:DeleteStack", json!({ "stackName": "web" }), "cloudformation:eu-west-1:111122223333:stack/web/*"),
        ("ec2:CreateTags", json!({ "resourcesSet": { "items": [{ "resourceId": "vol-1" }] } }), "ec2:eu-west-1:111122223333:volume/vol-1"),
        ("ec2:DeleteFlowLogs", json!({ "DeleteFlowLogsRequest": { "FlowLogId": { "tag": 1, "content": "fl-1" } } }), "ec2:eu-west-1:111122223333:vpc-flow-log/fl-1"),
        ("ec2:DeleteSecurityGroup", json!({ "groupId": "sg-1" }), "ec2:eu-west-1:111122223333:security-group/sg-1"),
        ("ec2:DescribeVpcAttribute", json!({ "vpcId": "vpc-1" }), "ec2:eu-west-1:*:vpc/vpc-1"),
        ("ecr:DeleteRepository", json!({ "repositoryName": "web", "registryId": "444455556666" }), "ecr:eu-west-1:444455556666:repository/web"),
        ("ecs:DeleteService", json!({ "cluster": "arn:aws:ecs:eu-west-1:111122223333:cluster/main", "service": "web" }), "ecs:eu-west-1:111122223333:service/main/web"),
        ("ecs:DeleteService", json!({ "service": "web" }), "ecs:eu-west-1:111122223333:service/*/web"),
        ("eks:DeleteCluster", json!({ "name": "main" }), "eks:eu-west-1:111122223333:cluster/main"),
        ("events:DeleteRule", json!({ "name": "nightly" }), "events:eu-west-1:111122223333:rule/nightly"),
        ("events:DeleteRule", json!({ "name": "nightly", "eventBusName": "jobs" }), "events:eu-west-1:111122223333:rule/jobs/nightly"),
        ("iam:DeleteRole", json!({ "roleName": "deploy" }), "iam::111122223333:role/*deploy"),
        ("kms:DeleteAlias", json!({ "aliasName": "alias/web" }), "kms:eu-west-1:111122223333:alias/web"),
        ("kms:Encrypt", json!({ "keyId": "arn:aws:kms:eu-west-1:444455556666:alias/web" }), "kms:eu-west-1:444455556666:key/*"),
        ("logs:DeleteLogGroup", json!({ "logGroupName": "/app" }), "logs:eu-west-1:111122223333:log-group:/app*"),
        ("organizations:DeletePolicy", json!({ "policyId": "p-1" }), "organizations::*:policy/o-*/*/p-1"),
        ("rds:DeleteDBCluster", json!({ "dBClusterIdentifier": "Orders" }), "rds:eu-west-1:111122223333:cluster:orders"),
        ("route53:DeleteHostedZone", json!({ "id": "/hostedzone/Z1" }), "route53:::hostedzone/Z1"),
        ("secretsmanager:GetSecretValue", json!({ "secretId": "db" }), "secretsmanager:eu-west-1:111122223333:secret:db-??????"),
        ("ssm:AddTagsToResource", json!({ "resourceType": "Parameter", "resourceId": "/a/b" }), "ssm:eu-west-1:111122223333:parameter/a/b"),
        ("ssm:GetDocument", json!({ "name": "AWS-RunShellScript" }), "ssm:eu-west-1::document/AWS-RunShellScript"),
        ("ssm:GetParameter", json!({ "name": "/a/b:3" }), "ssm:eu-west-1:111122223333:parameter/a/b"),
        ("states:StartExecution", json!({ "stateMachineArn": "arn:aws:states:eu-west-1:444455556666:stateMachine:m" }), "states:eu-west-1:444455556666:stateMachine:m"),
        ("sqs:DeleteQueue", json!({ "omitted": true }), "sqs:eu-west-1:*:*"),
    ];
    let wrong = table.into_iter().filter_map(|(event, parameters, expected)| {
        let request = &events(json!({ "Action": "a:b" }), &[call(event, parameters)])[0]["request"];
        let found = request.get("resource").or(request.get("resourceLike"));
        (found != Some(&json!(format!("arn:aws:{expected}")))).then(|| format!("{event}: {found:?}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_draft_meets_every_check_that_a_call_needs_or_may_need() {
    let role = "arn:aws:iam::111122223333:role/admin";
    let tagged = |kind| json!({ "instanceType": "t3.micro", "tagSpecificationSet": { "items": [{ "resourceType": kind, "tags": [{ "key": "team", "value": "web" }] }] } });
    let untagged_instance = json!({ "Action": "ec2:RunInstances", "Resource": "arn:aws:ec2:*:*:instance/*", "Condition": { "Null": { "aws:RequestTag/team": true } } });
    let action = |name: &str| json!({ "Action": name });
    let when = |condition: Value| json!({ "Action": "*", "Condition": condition });
    let has_team = || when(json!({ "ForAnyValue:StringEquals": { "aws:TagKeys": "team" } }));
    #[rustfmt::skip]
    let table = [
        (action("iam:PassRole"), "ecs:RegisterTaskDefinition", json!({ "family": "web", "taskRoleArn": role }), 'D'),
        (action("iam:PassRole"), "ecs:RegisterTaskDefinition", json!({ "family": "web" }), '.'),
        (action("iam:PassRole"), "ec2:RunInstances", json!({ "launchTemplate": { "launchTemplateId": "lt-1" } }), '?'),
        (json!({ "Action": "iam:PassRole", "Resource": role }), "glue:CreateJob", json!({ "name": "j", "role": "admin" }), '?'),
        (json!({ "Action": "iam:PassRole", "Resource": role }), "glue:CreateJob", json!({ "name": "j", "role": "worker" }), '.'),
        (when(json!({ "StringEquals": { "iam:PassedToService": "lambda.amazonaws.com" } })), "lambda:CreateFunction", json!({ "functionName": "f", "role": role }), 'D'),
        (action("sqs:TagQueue"), "sqs:CreateQueue", json!({ "queueName": "q", "tags": { "team": "web" } }), 'D'),
        (action("iam:PassRole"), "ecs:RunTask", json!({ "taskDefinition": "web:3" }), '?'),
        (action("sqs:TagQueue"), "sqs:CreateQueue", json!({ "queueName": "q" }), '.'),
        (action("kms:ReEncryptTo"), "kms:ReEncrypt", json!({ "destinationKeyId": "1" }), 'D'),
        (action("s3:PutObjectTagging"), "s3:PutObject", json!({ "bucketName": "b", "key": "k" }), '?'),
        (action("s3:PutObjectAcl"), "s3:PutObject", json!({ "bucketName": "b", "key": "k" }), '.'),
        (has_team(), "kms:CreateKey", json!({ "tags": [{ "tagKey": "team", "tagValue": "web" }] }), 'D'),
        (has_team(), "iam:UntagRole", json!({ "roleName": "r", "tagKeys": ["team"] }), 'D'),
        (has_team(), "iam:TagRole", json!({ "roleName": "r", "tags": [{ "key": "cost", "value": "1" }] }), '.'),
        (has_team(), "iam:TagRole", json!({ "roleName": "r", "tags": [{ "key": "HIDDEN_DUE_TO_SECURITY_REASONS" }] }), '?'),
        (has_team(), "s3:GetObject", json!({ "bucketName": "b", "key": "k" }), '.'),
        (untagged_instance.clone(), "ec2:RunInstances", tagged("instance"), '.'),
        (untagged_instance, "ec2:RunInstances", tagged("volume"), 'D'),
        // The key describes the instance as it is, not as it is to be.
        (when(json!({ "StringEquals": { "ec2:InstanceType": "t3.micro" } })), "ec2:ModifyInstanceAttribute", json!({ "instanceId": "i-1", "instanceType": { "value": "m5.large" } }), '?'),
        (when(json!({ "Null": { "ec2:RoleDelivery": false } })), "ec2:DescribeVpcs", json!(null), '.'),
        (when(json!({ "Null": { "ec2:InstanceType": false } })), "sqs:ListQueues", json!(null), '.'),
        (when(json!({ "StringNotEquals": { "aws:ResourceAccount": "111122223333" } })), "ec2:CreateVolume", json!({ "snapshotId": "snap-1" }), '?'),
        (when(json!({ "StringNotEquals": { "aws:ResourceAccount": "111122223333" } })), "ec2:CreateVolume", json!({ "size": 1 }), '.'),
        (action("ec2:Terminate*"), "ec2:NotYetInvented", json!({}), '?'),
        (action("sqs:*"), "ec2:NotYetInvented", json!({}), '.'),
        (action("newservice:Do*"), "newservice:DoIt", json!({}), '?'),
        (action("autoscaling:PutScalingPolicy"), "autoscaling:PutScalingPolicy", json!({ "autoScalingGroupName": "g", "policyName": "p" }), 'D'),
        (action("autoscaling:PutScalingPolicy"), "autoscaling:PutScalingPolicy", json!({ "serviceNamespace": "ecs", "policyName": "p" }), '.'),
    ];
    let wrong = table.into_iter().filter_map(|(deny, event, parameters, expected)| {
        let found = change(deny.clone(), call(event, parameters));
        (found != expected).then(|| format!("{event} under {deny}: {found}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}
