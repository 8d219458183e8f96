//! From a CloudTrail record to a request, a verdict and an outcome.

use std::io::Cursor;
use std::num::NonZeroUsize;

use iamtable::audit::{Audit, Count, JsonLines, Logs, Proposal};
use iamtable::{Compiler, Engine, Estate};
use serde_json::{Value, json};

const ACCOUNT: &str = "111122223333";
const USER: &str = "arn:aws:iam::111122223333:user/ops";
const ROLE: &str = "arn:aws:iam::111122223333:role/jobs/loader";
const SESSION: &str = "arn:aws:sts::111122223333:assumed-role/loader/run1";

/// A call by the user, with `fields` laid over it.
fn call(event: &str, fields: Value) -> Value {
    let (source, name) = event.split_once(':').unwrap();
    let mut record = json!({
        "userIdentity": { "type": "IAMUser", "arn": USER, "accountId": ACCOUNT, "principalId": "AIDAEXAMPLE" },
        "eventTime": "2026-03-01T00:00:00Z", "eventSource": format!("{source}.amazonaws.com"), "eventName": name,
        "awsRegion": "eu-west-1", "sourceIPAddress": "203.0.113.1", "eventType": "AwsApiCall", "eventID": "e",
        "recipientAccountId": ACCOUNT,
    });
    record.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    record
}

fn s3_call(name: &str, mut parameters: Value) -> Value {
    parameters["bucketName"] = "b".into();
    let resources = json!([{ "type": "AWS::S3::Bucket", "ARN": "arn:aws:s3:::b", "accountId": ACCOUNT }]);
    call(&format!("s3:{name}"), json!({ "requestParameters": parameters, "resources": resources }))
}

fn policy(statements: Value) -> Value {
    json!({ "Version": "2012-10-17", "Statement": statements })
}

fn estate(mut fields: Value) -> Estate {
    fields["version"] = 1.into();
    Compiler::new().estate("estate", &fields.to_string()).unwrap()
}

/// The user and the role have these statements.
fn engine(statements: Value) -> Engine {
    let holder = json!({ "policies": [policy(statements)] });
    Engine::new(estate(json!({ "principals": { USER: holder, ROLE: holder } }))).unwrap()
}

fn allow(action: &str) -> Value {
    json!({ "Effect": "Allow", "Action": action, "Resource": "*" })
}

fn log(records: impl IntoIterator<Item = Value>) -> Logs {
    Logs::new().with_reader("log", Cursor::new(records.into_iter().collect::<Value>().to_string()))
}

fn event_of(audit: Audit, record: &Value) -> Value {
    let mut events = Vec::new();
    audit.run_with(log([record.clone()]), &mut JsonLines::new(&mut events)).unwrap();
    serde_json::from_slice(&events).unwrap()
}

/// What laying `changes` over the estate changes.
fn change_by(current: &Engine, changes: Estate, record: &Value) -> Value {
    event_of(Audit::new(current).with_proposal(Proposal::new().with_estate(changes)).unwrap(), record)["change"].take()
}

fn replay(engine: &Engine, record: &Value) -> Value {
    event_of(Audit::new(engine), record)
}

fn request(record: &Value) -> Value {
    replay(&engine(allow("*")), record)["request"].take()
}

#[test]
fn each_kind_of_identity_gives_its_principal() {
    let provider = "arn:aws:iam::111122223333:saml-provider/corp";
    let federated = "arn:aws:sts::111122223333:federated-user/guest";
    for (identity, expected) in [
        (json!({ "type": "Root", "arn": "arn:aws:iam::111122223333:root" }), "arn:aws:iam::111122223333:root"),
        (json!({ "type": "AssumedRole", "arn": SESSION }), SESSION),
        (json!({ "type": "FederatedUser", "arn": federated }), federated),
        (json!({ "type": "AWSAccount", "accountId": "444455556666" }), "444455556666"),
        (json!({ "type": "AWSAccount", "accountId": "ANONYMOUS_PRINCIPAL" }), "anonymous"),
        (json!({ "type": "AWSService", "invokedBy": "ec2.amazonaws.com" }), "ec2.amazonaws.com"),
        (json!({ "type": "WebIdentityUser", "identityProvider": "accounts.google.com" }), "accounts.google.com"),
        (json!({ "type": "SAMLUser", "identityProvider": "bdGOnTesti4=" }), provider),
        (json!({ "type": "Unknown", "accountId": ACCOUNT }), ACCOUNT),
    ] {
        let fields = json!({ "userIdentity": identity, "requestParameters": { "principalArn": provider } });
        assert_eq!(request(&call("sts:AssumeRole", fields))["principal"], expected);
    }
}

#[test]
fn what_cannot_be_rebuilt_is_indeterminate_and_what_is_no_call_is_skipped() {
    let nameless = json!({ "userIdentity": { "accountId": ACCOUNT, "invokedBy": "ec2.amazonaws.com" } });
    for (record, field, expected) in [
        (call("ec2:RunInstances", nameless), "dependsOn", json!(["principal"])),
        (call("ec2:NotYetInvented", json!({})), "dependsOn", json!(["action"])),
        (call("signin:ConsoleLogin", json!({ "eventType": "AwsConsoleSignIn" })), "reason", json!("signIn")),
        (json!({ "eventType": "AwsCloudTrailInsight" }), "reason", json!("notAnApiCall")),
        (call("ec2:RunInstances", json!({ "eventType": "awsapicall" })), "outcome", json!("unreadable")),
    ] {
        assert_eq!(replay(&engine(allow("*")), &record)[field], expected, "{record}");
    }
}

#[test]
fn events_give_their_action_and_resource() {
    let key = "arn:aws:kms:eu-west-1:111122223333:key/1234";
    let secret = "arn:aws:secretsmanager:eu-west-1:111122223333:secret:db-Ab12Cd";
    let queue = json!({ "queueUrl": "https://sqs.eu-west-1.amazonaws.com/444455556666/q" });
    #[rustfmt::skip]
    let table = [
        ("monitoring:ListDashboards", json!(null), "cloudwatch:ListDashboards", Some("*")),
        ("lambda:Invoke", json!({ "functionName": "f", "qualifier": "live" }), "lambda:InvokeFunction", Some("arn:aws:lambda:eu-west-1:111122223333:function:f:live")),
        ("lambda:GetFunction20150331v2", json!({ "functionName": "444455556666:function:f" }), "lambda:GetFunction", Some("arn:aws:lambda:eu-west-1:444455556666:function:f")),
        ("dynamodb:Query", json!({ "tableName": "t", "indexName": "i" }), "dynamodb:Query", Some("arn:aws:dynamodb:eu-west-1:111122223333:table/t/index/i")),
        ("sqs:SendMessageBatch", queue, "sqs:SendMessage", Some("arn:aws:sqs:eu-west-1:444455556666:q")),
        ("sns:CreateTopic", json!({ "name": "t" }), "sns:CreateTopic", Some("arn:aws:sns:eu-west-1:111122223333:t")),
        ("ssm:GetParameter", json!({ "name": "/a/b" }), "ssm:GetParameter", Some("arn:aws:ssm:eu-west-1:111122223333:parameter/a/b")),
        ("kms:Encrypt", json!({ "keyId": "1234" }), "kms:Encrypt", Some(key)),
        ("kms:Encrypt", json!({ "keyId": "alias/a" }), "kms:Encrypt", None),
        ("secretsmanager:GetSecretValue", json!({ "secretId": secret }), "secretsmanager:GetSecretValue", Some(secret)),
        ("secretsmanager:GetSecretValue", json!({ "secretId": "db" }), "secretsmanager:GetSecretValue", None),
        ("iam:AttachRolePolicy", json!({ "roleName": "loader", "policyArn": key }), "iam:AttachRolePolicy", Some(ROLE)),
        ("iam:GetUser", json!(null), "iam:GetUser", Some(USER)),
        ("iam:GetUser", json!({ "userName": "of-unknown-path" }), "iam:GetUser", None),
        ("iam:GetRole", json!({ "roleName": "of-unknown-path" }), "iam:GetRole", None),
        ("iam:CreateUser", json!({ "userName": "u", "path": "/p/" }), "iam:CreateUser", Some("arn:aws:iam::111122223333:user/p/u")),
        ("ec2:StopInstances", json!({}), "ec2:StopInstances", None),
        ("s3:ListBuckets", json!(null), "s3:ListAllMyBuckets", Some("*")),
        ("s3:HeadObject", json!({ "bucketName": "b", "key": "k", "versionId": "v" }), "s3:GetObjectVersion", Some("arn:aws:s3:::b/k")),
        ("s3:DeleteObjects", json!({ "bucketName": "b" }), "s3:DeleteObject", None),
    ];
    for (event, parameters, action, resource) in table {
        let request = request(&call(event, json!({ "requestParameters": parameters })));
        assert_eq!((request["action"].as_str(), request["resource"].as_str()), (Some(action), resource), "{event}");
    }
    let listed = json!({ "resources": [{ "type": "AWS::KMS::Key", "ARN": key }] });
    assert_eq!(request(&call("kms:Decrypt", listed))["resource"], key);
}

#[test]
fn only_a_denial_by_a_policy_is_a_verdict_of_denied() {
    let refusal = format!("User: {USER} is not authorized to perform: ec2:DescribeVpcs");
    for (code, message, logged) in [
        ("Client.UnauthorizedOperation", "", "denied"),
        ("AccessDeniedException", "", "denied"),
        ("ForbiddenException", &refusal, "denied"),
        ("ForbiddenException", "", "none"),
        ("AccessDenied", "IAM user access not activated", "none"),
        ("Client.VcpuLimitExceeded", "", "none"),
        ("Client.DryRunOperation", "", "allowed"),
    ] {
        let record = call("ec2:DescribeVpcs", json!({ "errorCode": code, "errorMessage": message }));
        assert_eq!(replay(&engine(allow("*")), &record)["logged"], logged, "{code}");
    }
}

#[test]
fn a_key_is_absent_only_where_the_record_shows_it() {
    let direct = call("ec2:DescribeVpcs", json!({}));
    let private = call("ec2:DescribeVpcs", json!({ "vpcEndpointId": "vpce-1" }));
    let forwarded = call("ec2:DescribeVpcs", json!({ "sourceIPAddress": "AWS Internal" }));
    let put = s3_call("PutObject", json!({ "key": "k" }));
    let part = s3_call("UploadPart", json!({ "key": "k", "uploadId": "1" }));
    for (record, key, expected) in [
        (&direct, "aws:SourceIp", "present"),
        (&direct, "aws:SourceVpc", "absent"),
        (&direct, "aws:MultiFactorAuthPresent", "absent"),
        (&direct, "aws:PrincipalTag/team", "absent"),
        (&direct, "aws:SecureTransport", "unknown"),
        (&direct, "aws:PrincipalOrgID", "unknown"),
        (&private, "aws:SourceIp", "absent"),
        (&private, "aws:VpcSourceIp", "present"),
        (&private, "aws:SourceVpc", "unknown"),
        (&forwarded, "aws:SourceIp", "unknown"),
        (&forwarded, "aws:CalledVia", "unknown"),
        (&put, "s3:x-amz-server-side-encryption", "absent"),
        (&put, "s3:RequestObjectTag/team", "unknown"),
        (&part, "s3:x-amz-server-side-encryption", "unknown"),
    ] {
        let if_absent =
            json!({ "Effect": "Deny", "Action": "*", "Resource": "*", "Condition": { "Null": { key: true } } });
        let found = match replay(&engine(json!([allow("*"), if_absent])), record)["decision"].as_str().unwrap() {
            "allowed" => "present",
            "explicitDeny" => "absent",
            _ => "unknown",
        };
        assert_eq!(found, expected, "{key} in {record}");
    }
}

#[test]
fn what_the_estate_lacks_is_unknown() {
    let stranger = json!({ "userIdentity": { "type": "IAMUser", "arn": "arn:aws:iam::111122223333:user/other" } });
    let guest = json!({ "userIdentity": {
        "type": "FederatedUser", "arn": "arn:aws:sts::111122223333:federated-user/guest",
        "sessionContext": { "sessionIssuer": { "arn": USER } },
    } });
    let engine = engine(allow("ec2:Describe*"));
    for (record, input) in [
        (call("ec2:DescribeVpcs", stranger), "identity"),
        (call("ec2:DescribeVpcs", guest), "sessionPolicies"),
        (s3_call("GetObject", json!({ "key": "k" })), "resourcePolicy"),
    ] {
        assert_eq!(replay(&engine, &record)["dependsOn"], json!([input]));
    }
    assert_eq!(replay(&engine, &call("ec2:StopInstances", json!({})))["outcome"], "disagree");
}

#[test]
fn the_check_that_aws_says_it_refused_is_the_one_replayed() {
    let message = format!("User: {USER} is not authorized to perform: iam:PassRole on resource: {ROLE} because …");
    let record = call("lambda:CreateFunction20150331", json!({ "errorCode": "AccessDenied", "errorMessage": message }));
    let event = replay(&engine(allow("lambda:*")), &record);
    assert_eq!(
        [&event["outcome"], &event["request"]["action"], &event["request"]["resource"]],
        ["agree", "iam:PassRole", ROLE]
    );
}

#[test]
fn every_check_of_a_call_must_allow_it() {
    let copy = s3_call("CopyObject", json!({ "key": "k", "x-amz-copy-source": "source/a%20b" }));
    let engine = engine(json!([allow("*"), { "Effect": "Deny", "Action": "s3:GetObject", "Resource": "*" }]));
    let event = replay(&engine, &copy);
    assert_eq!([&event["decision"], &event["request"]["resource"]], ["explicitDeny", "arn:aws:s3:::source/a b"]);
    assert_eq!(event["event"], "s3:CopyObject");
}

#[test]
fn a_later_check_that_is_open_leaves_the_call_open() {
    let record = call("lambda:CreateFunction", json!({ "requestParameters": { "functionName": "f", "role": ROLE } }));
    let condition = json!({ "StringEquals": { "aws:Referer": "a" } });
    let deny = json!({ "Effect": "Deny", "Action": "iam:PassRole", "Resource": "*", "Condition": condition });
    let event = replay(&engine(json!([allow("*"), deny])), &record);
    assert_eq!([&event["outcome"], &event["request"]["action"]], ["indeterminate", "iam:PassRole"]);
}

#[test]
fn log_delivery_needs_no_permission_to_set_the_owners_acl() {
    let mut put = s3_call("PutObject", json!({ "key": "k", "x-amz-acl": "bucket-owner-full-control" }));
    put["userIdentity"] = json!({ "type": "AWSService", "invokedBy": "cloudtrail.amazonaws.com" });
    let grant = policy(json!({
        "Effect": "Allow", "Principal": { "Service": "cloudtrail.amazonaws.com" }, "Action": "s3:PutObject", "Resource": "*",
    }));
    let engine = Engine::new(estate(json!({ "resources": { "arn:aws:s3:::b": { "policy": grant } } }))).unwrap();
    assert_eq!(replay(&engine, &put)["outcome"], "agree");
    put["requestParameters"]["x-amz-acl"] = "public-read".into();
    assert_eq!(replay(&engine, &put)["outcome"], "disagree");
}

#[test]
fn the_owners_acl_still_needs_the_users_own_permission_and_no_deny() {
    let put = s3_call("PutObject", json!({ "key": "k", "x-amz-acl": "bucket-owner-full-control" }));
    let deny = json!({ "Effect": "Deny", "Action": "s3:PutObjectAcl", "Resource": "*" });
    for (statements, decision) in [
        (json!([allow("s3:PutObject*")]), "allowed"),
        (json!([allow("s3:PutObject")]), "implicitDeny"),
        (json!([allow("s3:PutObject*"), deny]), "explicitDeny"),
    ] {
        let principals = json!({ USER: { "policies": [policy(statements)] } });
        let estate = estate(json!({ "principals": principals, "resources": { "arn:aws:s3:::b": {} } }));
        assert_eq!(replay(&Engine::new(estate).unwrap(), &put)["decision"], decision);
    }
}

/// What a proposed SCP or RCP that denies everything under `condition` changes.
fn change(current: &Engine, is_rcp: bool, condition: Value, record: &Value) -> Value {
    let mut deny = json!({ "Effect": "Deny", "Action": "*", "Resource": "*", "Condition": condition });
    if is_rcp {
        deny["Principal"] = "*".into();
    }
    let draft = Compiler::new().policy("draft", &policy(deny).to_string()).unwrap();
    let proposal = if is_rcp { Proposal::new().with_rcp(None, draft) } else { Proposal::new().with_scp(None, draft) };
    event_of(Audit::new(current).with_proposal(proposal).unwrap(), record)["change"].take()
}

#[test]
fn a_proposal_is_judged_without_an_estate() {
    let empty = Engine::new(Estate::new()).unwrap();
    let linked = json!({ "userIdentity": {
        "type": "AssumedRole", "arn": SESSION,
        "sessionContext": { "sessionIssuer": { "arn": "arn:aws:iam::111122223333:role/aws-service-role/s/loader" } },
    } });
    for (fields, key, expected) in [
        (json!({}), "aws:RequestedRegion", json!("newlyDenied")),
        (json!({ "errorCode": "Throttling" }), "aws:RequestedRegion", json!("newlyDenied")),
        (json!({ "errorCode": "AccessDenied" }), "aws:RequestedRegion", json!(null)),
        (linked, "aws:RequestedRegion", json!(null)),
        (json!({}), "aws:RequestTag/team", json!("newlyDenied")),
        (json!({}), "aws:Referer", json!("newlyIndeterminate")),
    ] {
        let record = call("ec2:DescribeVpcs", fields);
        assert_eq!(change(&empty, false, json!({ "StringNotEquals": { key: "x" } }), &record), expected, "{record}");
    }
}

#[test]
fn a_perimeter_stops_only_outsiders() {
    let organization = json!({ "id": "o-1", "root": { "id": "r-1", "children": [{ "id": ACCOUNT }] } });
    let current = Engine::new(estate(json!({ "organizations": [organization] }))).unwrap();
    let perimeter = json!({ "StringNotEquals": { "aws:PrincipalOrgID": "o-1" } });
    let mut read = s3_call("GetObject", json!({ "key": "k" }));
    assert_eq!(change(&current, true, perimeter.clone(), &read), json!(null));
    read["userIdentity"] = json!({ "type": "AWSAccount", "accountId": "444455556666" });
    assert_eq!(change(&current, true, perimeter.clone(), &read), "newlyDenied");
    // RCPs spare a service-linked role, which only a service can be using.
    read["sourceIPAddress"] = "AWS Internal".into();
    assert_eq!(change(&current, true, perimeter, &read), "newlyIndeterminate");
}

#[test]
fn a_proposal_that_hangs_on_what_was_unknown_already_is_no_all_clear() {
    let (empty, record) = (Engine::default(), call("ec2:DescribeVpcs", json!({})));
    let by_tag = json!({ "StringNotEquals": { "aws:PrincipalTag/team": "web" } });
    assert_eq!(change(&empty, false, by_tag, &record), "newlyIndeterminate");
    assert_eq!(change(&empty, false, json!({ "StringEquals": { "aws:username": "other" } }), &record), json!(null));

    let sharing = |name: &str| {
        let grant = json!({ "Effect": "Allow", "Principal": { "AWS": name }, "Action": "*", "Resource": "*" });
        estate(json!({ "resources": { "arn:aws:s3:::b": { "policy": policy(grant) } } }))
    };
    let read = s3_call("GetObject", json!({ "key": "k" }));
    let change = |name| change_by(&Engine::new(sharing(USER)).unwrap(), sharing(name), &read);
    assert_eq!([change(USER), change(ROLE)], [json!(null), json!("newlyIndeterminate")]);
}

#[test]
fn a_call_without_a_caller_or_an_action_may_change_if_the_proposal_bears_on_it() {
    let mut nameless = s3_call("GetObject", json!({ "key": "k" }));
    nameless["userIdentity"] = json!({});
    let statement = call("dynamodb:ExecuteStatement", json!({}));
    for (record, denied, is_open) in [
        (&statement, "dynamodb:PartiQLDelete", true),
        (&statement, "dynamodb:DeleteTable", false),
        (&nameless, "s3:Get*", true),
        (&nameless, "s3:Put*", false),
    ] {
        let draft = policy(json!({ "Effect": "Deny", "Action": denied, "Resource": "*" })).to_string();
        let proposal = Proposal::new().with_scp(None, Compiler::new().policy("draft", &draft).unwrap());
        let event = event_of(Audit::new(&Engine::default()).with_proposal(proposal).unwrap(), record);
        assert_eq!(event["change"].as_str(), is_open.then_some("newlyIndeterminate"), "{denied}");
    }
    let grant =
        json!({ "Effect": "Allow", "Principal": { "CanonicalUser": "a".repeat(64) }, "Action": "*", "Resource": "*" });
    let [before, after] = [json!({ "policy": policy(grant) }), json!({})]
        .map(|it| estate(json!({ "resources": { "arn:aws:s3:::b": it } })));
    assert_eq!(change_by(&Engine::new(before).unwrap(), after, &nameless), "newlyIndeterminate");
}

#[test]
fn a_new_policy_on_what_a_partly_known_resource_may_be_is_no_all_clear() {
    let deny = policy(json!({ "Effect": "Deny", "Principal": "*", "Action": "secretsmanager:Get*", "Resource": "*" }));
    let secret = "arn:aws:secretsmanager:eu-west-1:111122223333:secret:db-Ab12Cd";
    let changes = estate(json!({ "resources": { secret: { "policy": deny } } }));
    for (name, expected) in [("db", Some("newlyIndeterminate")), ("other", None), (secret, Some("newlyDenied"))] {
        let record = call("secretsmanager:GetSecretValue", json!({ "requestParameters": { "secretId": name } }));
        assert_eq!(change_by(&engine(allow("*")), changes.clone(), &record).as_str(), expected, "{name}");
    }
}

#[test]
fn a_proposed_grant_newly_allows_a_denied_call() {
    let proposed = estate(json!({ "principals": { USER: { "policies": [policy(allow("*"))] } } }));
    let record = call("ec2:DescribeVpcs", json!({ "errorCode": "AccessDenied" }));
    assert_eq!(change_by(&engine(allow("s3:*")), proposed, &record), "newlyAllowed");
}

#[test]
fn more_records_take_no_more_allocations() {
    let engine = engine(json!([allow("*"), { "Effect": "Deny", "Action": "s3:PutObject", "Resource": "*" }]));
    let kinds = [
        s3_call("GetObject", json!({ "key": "\"" })),
        s3_call("PutObject", json!({ "key": "k" })),
        call("kms:Sign", json!({})),
    ];
    let allocations = |records: usize| {
        let logs = log(kinds.iter().cycle().take(records).cloned());
        let audit = Audit::new(&engine).with_threads(NonZeroUsize::MIN);
        let run = || assert_eq!(audit.run(logs).unwrap().count(Count::Disagree), records as u64 / 3);
        allocation_counter::measure(run).count_total
    };
    // The first run also fills the static tables.
    let [_, few, many] = [3, 3000, 6000].map(allocations);
    assert!(many < few + 30, "{few} allocations, then {many}");
}
