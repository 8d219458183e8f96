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
        ("ecs:DeleteService", json!({ "service": "web" }), "ecs:eu-west-1:111122223333:service/default/web"),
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
        ("athena:StartQueryExecution", json!({ "queryString": "q" }), "athena:eu-west-1:111122223333:workgroup/primary"),
        ("backup:DeleteRecoveryPoint", json!({ "recoveryPointArn": "arn:aws:ec2:eu-west-1::snapshot/snap-1" }), "ec2:eu-west-1::snapshot/snap-1"),
        ("ec2:CopyImage", json!({ "sourceRegion": "us-east-1", "sourceImageId": "ami-1" }), "ec2:us-east-1::image/ami-1"),
        ("ec2:CopySnapshot", json!({ "sourceRegion": "us-east-1", "sourceSnapshotId": "snap-1" }), "ec2:us-east-1::snapshot/snap-1"),
        ("ecs:CreateService", json!({ "serviceName": "web" }), "ecs:eu-west-1:111122223333:service/default/web"),
        ("ecs:RunTask", json!({ "taskDefinition": "web:3" }), "ecs:eu-west-1:111122223333:task-definition/web:3"),
        ("elasticache:DeleteReplicationGroup", json!({ "replicationGroupId": "Prod" }), "elasticache:eu-west-1:111122223333:replicationgroup:prod"),
        ("events:PutEvents", json!({ "entries": [{ "eventBusName": "arn:aws:events:eu-west-1:444455556666:event-bus/b" }] }), "events:eu-west-1:444455556666:event-bus/b"),
        ("lambda:DeleteLayerVersion", json!({ "layerName": "l", "versionNumber": 3 }), "lambda:eu-west-1:111122223333:layer:l:3"),
        ("redshift:DeleteCluster", json!({ "clusterIdentifier": "Prod" }), "redshift:eu-west-1:111122223333:cluster:prod"),
        ("secretsmanager:GetSecretValue", json!({ "secretId": "arn:aws:secretsmanager:eu-west-1:111122223333:secret:app-oauth2" }), "secretsmanager:eu-west-1:111122223333:secret:app-oauth2*"),
        ("ses:DeleteEmailIdentity", json!({ "emailIdentity": "a.example" }), "ses:eu-west-1:111122223333:identity/a.example"),
        ("sns:Unsubscribe", json!({ "subscriptionArn": "arn:aws:sns:eu-west-1:111122223333:news:8a21" }), "sns:eu-west-1:111122223333:news"),
        ("ssm:GetParameter", json!({ "name": "/aws/reference/secretsmanager/db" }), "ssm:eu-west-1:111122223333:parameter/aws/reference/secretsmanager/db"),
        ("ssm:ResetServiceSetting", json!({ "settingId": "/ssm/a" }), "ssm:eu-west-1:111122223333:servicesetting/ssm/a"),
        ("sts:AssumeRoot", json!({ "targetPrincipal": "444455556666" }), "iam::444455556666:root"),
        ("sts:AssumeRoot", json!({ "targetPrincipal": "arn:aws:iam::444455556666:root" }), "iam::444455556666:root"),
        ("wafv2:CreateIPSet", json!({ "name": "w", "scope": "CLOUDFRONT" }), "wafv2:eu-west-1:111122223333:global/ipset/w/*"),
        ("wafv2:UpdateWebACL", json!({ "name": "w", "scope": "REGIONAL", "id": "1" }), "wafv2:eu-west-1:111122223333:regional/webacl/w/1"),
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
    let on = |name: &str, resource: &str| json!({ "Action": name, "Resource": format!("arn:aws:{resource}") });
    let is = |key: &str, value: &str| when(json!({ "StringEquals": { key: value } }));
    let lacks = |key: &str| when(json!({ "Null": { key: true } }));
    let launch_with = |kind: &str, key: &str, value: bool| json!({ "Action": "ec2:RunInstances", "Resource": format!("arn:aws:ec2:*:*:{kind}/*"), "Condition": { "Bool": { key: value } } });
    let disk = |encrypted: bool| json!({ "blockDeviceMapping": { "items": [{ "ebs": { "encrypted": encrypted } }] } });
    let interface =
        |public: bool| json!({ "networkInterfaceSet": { "items": [{ "associatePublicIpAddress": public }] } });
    let share =
        |with: Value| json!({ "snapshotId": "snap-1", "createVolumePermission": { "add": { "items": [with] } } });
    let tagging = |arn: &str| json!({ "resourceARNList": [arn], "tags": { "team": "web" } });
    let copy_job = || json!({ "recoveryPointArn": "arn:aws:ec2:eu-west-1::snapshot/snap-1", "destinationBackupVaultArn": "arn:aws:backup:eu-west-1:444455556666:backup-vault:v" });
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
        (action("iam:PassRole"), "ecs:CreateService", json!({ "serviceName": "web", "taskDefinition": "web" }), '?'),
        (on("iam:PassRole", "iam::*:role/admin"), "ecs:UpdateService", json!({ "service": "web", "taskDefinition": "web" }), '?'),
        (action("iam:PassRole"), "autoscaling:UpdateAutoScalingGroup", json!({ "autoScalingGroupName": "g", "launchTemplate": { "version": "1" } }), '?'),
        (action("iam:PassRole"), "autoscaling:UpdateAutoScalingGroup", json!({ "autoScalingGroupName": "g", "maxSize": 1 }), '.'),
        (action("ec2:RunInstances"), "autoscaling:CreateAutoScalingGroup", json!({ "autoScalingGroupName": "g", "mixedInstancesPolicy": { "launchTemplate": {} } }), '?'),
        (action("iam:PassRole"), "ec2:CreateFleet", json!({ "CreateFleetRequest": { "Type": "instant" } }), '?'),
        (action("iam:PassRole"), "ec2:RequestSpotInstances", json!({ "launchSpecification": { "iamInstanceProfile": { "name": "p" } } }), 'D'),
        (action("iam:PassRole"), "s3:PutBucketReplication", json!({ "bucketName": "b", "ReplicationConfiguration": { "Role": role } }), 'D'),
        (on("ssm:*", "ec2:*:*:instance/*"), "ssm:SendCommand", json!({ "documentName": "d", "targets": [{ "key": "tag:a", "values": ["b"] }] }), '?'),
        (on("ssm:*", "ec2:*:*:instance/*"), "ssm:CreateAssociation", json!({ "name": "d", "targets": [{ "key": "tag:a", "values": ["b"] }] }), '?'),
        (on("ssm:*", "ssm:*:*:document/SSM-SessionManagerRunShell"), "ssm:StartSession", json!({ "target": "i-1" }), '?'),
        (on("events:*", "events:*:*:event-bus/default"), "events:PutEvents", json!({ "entries": [{ "eventBusName": "jobs" }, { "source": "s" }] }), 'D'),
        (on("sns:*", "sns:*:*:*"), "sns:Publish", json!({ "phoneNumber": "HIDDEN_DUE_TO_SECURITY_REASONS" }), '.'),
        (on("secretsmanager:*", "secretsmanager:*:*:secret:db-*"), "ssm:GetParameter", json!({ "name": "/aws/reference/secretsmanager/db" }), '?'),
        (on("secretsmanager:*", "secretsmanager:*:*:secret:web-*"), "ssm:GetParameter", json!({ "name": "/aws/reference/secretsmanager/db" }), '.'),
        (action("secretsmanager:*"), "ssm:GetParameter", json!({ "name": "/db" }), '.'),
        (action("lambda:InvokeFunction"), "secretsmanager:RotateSecret", json!({ "secretId": "db" }), '?'),
        (action("ec2:DescribeVpcs"), "route53:CreateHostedZone", json!({ "name": "a.example", "vPC": { "vPCId": "vpc-1" } }), '?'),
        (action("secretsmanager:CreateSecret"), "rds:ModifyDBInstance", json!({ "dBInstanceIdentifier": "db", "manageMasterUserPassword": true }), '?'),
        (action("secretsmanager:CreateSecret"), "rds:ModifyDBInstance", json!({ "dBInstanceIdentifier": "db", "manageMasterUserPassword": false }), '.'),
        (action("s3:GetObject"), "lambda:CreateFunction", json!({ "functionName": "f", "code": { "s3Bucket": "b" } }), '?'),
        (action("backup:CopyIntoBackupVault"), "backup:StartCopyJob", copy_job(), '?'),
        (on("backup:StartCopyJob", "backup:*:*:backup-vault:*"), "backup:StartCopyJob", copy_job(), '.'),
        (action("ses:SendRawEmail"), "ses:SendEmail", json!({ "fromEmailAddress": "a@a.example", "content": { "raw": {} } }), '?'),
        (action("ec2:CreateTags"), "tagging:TagResources", tagging("arn:aws:ec2:eu-west-1:111122223333:instance/i-1"), '?'),
        (action("ec2:DeleteTags"), "tagging:TagResources", tagging("arn:aws:ec2:eu-west-1:111122223333:instance/i-1"), '.'),
        (action("apigateway:PUT"), "tagging:TagResources", tagging("arn:aws:apigateway:eu-west-1::/restapis/a1"), '?'),
        (action("tag:TagResources"), "tagging:TagResources", tagging("arn:aws:apigateway:eu-west-1::/restapis/a1"), 'D'),
        (has_team(), "apigateway:CreateRestApi", json!({ "createRestApiInput": { "name": "a", "tags": { "team": "web" } } }), 'D'),
        (has_team(), "backup:CreateBackupVault", json!({ "backupVaultName": "v", "backupVaultTags": { "team": "web" } }), 'D'),
        (is("aws:RequestedRegion", "us-east-1"), "kms:ReplicateKey", json!({ "keyId": "mrk-1", "replicaRegion": "us-east-1" }), 'D'),
        (is("aws:RequestedRegion", "us-east-1"), "secretsmanager:ReplicateSecretToRegions", json!({ "secretId": "db", "addReplicaRegions": [{ "region": "us-east-1" }] }), '?'),
        (on("kms:ReEncryptTo", "kms:*:*:key/1"), "kms:ReEncrypt", json!({ "sourceKeyId": "2", "destinationKeyId": "1" }), 'D'),
        (on("kms:ReEncryptTo", "kms:*:*:key/2"), "kms:ReEncrypt", json!({ "sourceKeyId": "2", "destinationKeyId": "1" }), '.'),
        (on("organizations:*", "organizations::*:account/*"), "organizations:DetachPolicy", json!({ "policyId": "p-1", "targetId": "444455556666" }), 'D'),
        (on("organizations:*", "organizations::*:ou/*/ou-a-1"), "organizations:DetachPolicy", json!({ "policyId": "p-1", "targetId": "ou-a-1" }), 'D'),
        (launch_with("volume", "ec2:Encrypted", false), "ec2:RunInstances", disk(false), 'D'),
        (launch_with("volume", "ec2:Encrypted", false), "ec2:RunInstances", disk(true), '?'),
        (launch_with("network-interface", "ec2:AssociatePublicIpAddress", true), "ec2:RunInstances", interface(true), 'D'),
        (launch_with("network-interface", "ec2:AssociatePublicIpAddress", true), "ec2:RunInstances", interface(false), '.'),
        (is("ec2:Add/group", "all"), "ec2:ModifySnapshotAttribute", share(json!({ "group": "all" })), 'D'),
        (is("ec2:Add/group", "all"), "ec2:ModifySnapshotAttribute", share(json!({ "userId": "444455556666" })), '.'),
        (is("ec2:Attribute", "InstanceType"), "ec2:ModifyInstanceAttribute", json!({ "instanceId": "i-1", "instanceType": { "value": "m5.large" } }), 'D'),
        (is("ec2:Attribute/HttpTokens", "optional"), "ec2:ModifyInstanceMetadataOptions", json!({ "ModifyInstanceMetadataOptionsRequest": { "InstanceId": "i-1", "HttpTokens": "optional" } }), 'D'),
        (lacks("ec2:CreateAction"), "ec2:CreateTags", json!({ "resourcesSet": { "items": [{ "resourceId": "i-1" }] } }), 'D'),
        (is("ec2:AvailabilityZone", "eu-west-1a"), "ec2:CreateVolume", json!({ "zone": "eu-west-1a" }), 'D'),
        (is("ec2:VpceServiceName", "s"), "ec2:CreateVpcEndpoint", json!({ "CreateVpcEndpointRequest": { "ServiceName": "s" } }), 'D'),
        (is("kms:KeyOrigin", "EXTERNAL"), "kms:CreateKey", json!({ "origin": "EXTERNAL" }), 'D'),
        (is("kms:RequestAlias", "alias/web"), "kms:Encrypt", json!({ "keyId": "alias/web" }), 'D'),
        (is("kms:GrantIsForAWSResource", "true"), "kms:CreateGrant", json!({ "keyId": "1" }), '.'),
        (is("sagemaker:NetworkIsolation", "false"), "sagemaker:CreateTrainingJob", json!({ "trainingJobName": "j", "enableNetworkIsolation": false }), 'D'),
        (lacks("sagemaker:VpcSubnets"), "sagemaker:CreateNotebookInstance", json!({ "notebookInstanceName": "n" }), 'D'),
        (is("elasticloadbalancing:ListenerProtocol", "HTTP"), "elasticloadbalancing:CreateListener", json!({ "protocol": "HTTP" }), 'D'),
        (is("account:TargetRegion", "af-south-1"), "account:EnableRegion", json!({ "regionName": "af-south-1" }), 'D'),
        (is("lambda:FunctionArn", "arn:aws:lambda:eu-west-1:111122223333:function:f"), "lambda:CreateEventSourceMapping", json!({ "functionName": "arn:aws:lambda:eu-west-1:111122223333:function:f" }), 'D'),
        (is("sts:TaskPolicyArn", "arn:aws:iam::aws:policy/p"), "sts:AssumeRoot", json!({ "targetPrincipal": "444455556666", "taskPolicyArn": { "arn": "arn:aws:iam::aws:policy/p" } }), 'D'),
        (is("rds:req-tag/team", "web"), "rds:CreateDBInstance", json!({ "dBInstanceIdentifier": "db", "tags": [{ "key": "team", "value": "web" }] }), 'D'),
        (lacks("bedrock:GuardrailIdentifier"), "bedrock:Converse", json!({ "modelId": "anthropic.claude-v2" }), 'D'),
        (is("s3:LocationConstraint", "eu-west-1"), "s3:CreateBucket", json!({ "bucketName": "b", "CreateBucketConfiguration": { "LocationConstraint": "eu-west-1" } }), 'D'),
        (on("glue:*", "glue:*:*:table/sales/orders"), "glue:GetTable", json!({ "databaseName": "Sales", "name": "Orders" }), 'D'),
        (on("glue:*", "glue:*:*:table/sales/other"), "glue:BatchDeleteTable", json!({ "databaseName": "Sales", "tablesToDelete": ["Orders"] }), '.'),
        (on("iam:PassRole", "iam::*:role/web"), "ec2:RequestSpotFleet", json!({ "spotFleetRequestConfig": { "iamFleetRole": role, "launchSpecifications": { "items": [{ "iamInstanceProfile": { "name": "p" } }] } } }), '?'),
        (on("iam:PassRole", "iam::*:role/web"), "elasticmapreduce:RunJobFlow", json!({ "name": "n", "jobFlowRole": "profile" }), '?'),
        (action("bedrock:InvokeModel"), "bedrock:RetrieveAndGenerate", json!({ "sessionId": "s" }), '?'),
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
