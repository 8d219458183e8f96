//! `suggest`, on synthetic records.

mod support;

use std::collections::BTreeSet;
use std::io::Cursor;
use std::path::Path;

use iamtable::analysis::{Suggest, Suggestion};
use iamtable::audit::{Audit, Logs};
use iamtable::{Compiler, Engine, PolicyKind};
use serde_json::{Value, json};
use support::{Folder, iamtable};

const ROLE: &str = "arn:aws:iam::111122223333:role/app";

fn call(source: &str, name: &str, parameters: Value) -> Value {
    json!({
        "eventTime": "2026-03-01T00:00:00Z", "eventSource": format!("{source}.amazonaws.com"), "eventName": name,
        "awsRegion": "eu-west-1", "sourceIPAddress": "192.0.2.1", "recipientAccountId": "111122223333",
        "userIdentity": {
            "type": "AssumedRole", "arn": "arn:aws:sts::111122223333:assumed-role/app/run",
            "sessionContext": { "sessionIssuer": { "type": "Role", "arn": ROLE } },
        },
        "requestParameters": parameters,
    })
}

fn read(key: &str) -> Value {
    call("s3", "GetObject", json!({ "bucketName": "data", "key": key }))
}

fn estate(policies: Value) -> Value {
    json!({ "version": 1, "principals": { ROLE: { "policies": policies } }, "resources": { "arn:aws:s3:::data": { "account": "111122223333" } } })
}

fn suggest(estate: &Value, records: &[Value]) -> Suggestion {
    let engine = Engine::new(Compiler::new().estate("estate", &estate.to_string()).unwrap()).unwrap();
    let logs = Logs::new().with_reader("trail", Cursor::new(json!({ "Records": records }).to_string()));
    Suggest::new(&Audit::new(&engine), ROLE).run(logs).unwrap()
}

fn narrowed(statements: Value, records: &[Value]) -> Suggestion {
    suggest(&estate(json!([{ "Version": "2012-10-17", "Statement": statements }])), records)
}

/// Those of a suggestion that passes, without their `Sid`.
#[track_caller]
fn statements(suggestion: &Suggestion) -> Value {
    assert!(suggestion.passes(), "{suggestion}");
    let documents = suggestion.policies().map(|text| serde_json::from_str::<Value>(text).unwrap());
    let mut all: Vec<_> = documents.flat_map(|document| document["Statement"].as_array().unwrap().clone()).collect();
    all.iter_mut().for_each(|statement| _ = statement.as_object_mut().unwrap().remove("Sid"));
    all.into()
}

fn allow(action: &str, resource: impl Into<Value>) -> Value {
    json!({ "Effect": "Allow", "Action": action, "Resource": resource.into() })
}

#[test]
fn calls_become_actions_on_resources_with_the_further_actions_that_they_needed() {
    let worker = "arn:aws:iam::111122223333:role/worker";
    let mut denied = call("iam", "CreateUser", json!({ "userName": "x" }));
    denied["errorCode"] = "AccessDenied".into();
    let records = [
        call("lambda", "CreateFunction20150331", json!({ "functionName": "f", "role": worker, "tags": { "a": "b" } })),
        call("sts", "GetCallerIdentity", Value::Null),
        read("orders/2026/03/a.csv"),
        denied,
    ];
    let suggestion = suggest(&json!({ "version": 1 }), &records);
    let function = "arn:aws:lambda:eu-west-1:111122223333:function:f";
    let expected = json!([
        allow("iam:PassRole", worker),
        { "Effect": "Allow", "Action": ["lambda:CreateFunction", "lambda:TagResource"], "Resource": function },
        allow("s3:GetObject", "arn:aws:s3:::data/orders/*"),
    ]);
    assert_eq!(statements(&suggestion), expected);
    assert!(suggestion.notes().any(|note| note.contains("that AWS denied: iam:CreateUser")));
}

#[test]
fn with_an_estate_conditions_and_denies_are_kept_and_no_prefix_widens() {
    let condition =
        json!({ "IpAddress": { "aws:SourceIp": (0..9).map(|it| format!("192.0.{it}.0/24")).collect::<Vec<_>>() } });
    let deny = json!({ "Effect": "Deny", "NotAction": ["s3:Get*"], "Resource": "arn:aws:s3:::data/*" });
    let present = json!([
        { "Effect": "Allow", "Action": "s3:*", "Resource": "arn:aws:s3:::data/*.csv", "Condition": condition },
        allow("ec2:*", "*"),
        deny,
    ]);
    let expected = json!({ "Effect": "Allow", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::data/orders/*.csv", "Condition": condition });
    assert_eq!(statements(&narrowed(present, &[read("orders/a.csv")])), json!([expected, deny]));
}

#[test]
fn variables_and_not_resource_survive_narrowing() {
    let home = "arn:aws:s3:::data/${aws:PrincipalAccount}/*";
    let found = statements(&narrowed(allow("s3:*", json!([home, "arn:aws:s3:::other/*"])), &[read("111122223333/a")]));
    assert_eq!(found, json!([allow("s3:GetObject", home)]));

    let all_but =
        |action| json!({ "Effect": "Allow", "Action": action, "NotResource": "arn:aws:s3:::data/a/secret/*" });
    assert_eq!(statements(&narrowed(all_but("s3:*"), &[read("a/x")])), json!([all_but("s3:GetObject")]));
    assert_eq!(
        statements(&narrowed(all_but("s3:*"), &[read("b/x")])),
        json!([allow("s3:GetObject", "arn:aws:s3:::data/b/*")])
    );

    let old = json!({ "Statement": [allow("s3:*", "*"), { "Effect": "Deny", "Action": "*", "Resource": "arn:aws:s3:::data/${aws:username}" }] });
    assert_eq!(
        statements(&suggest(&estate(json!([old])), &[read("a/x")]))[1]["Resource"],
        "arn:aws:s3:::data/${$}{aws:username}"
    );
}

#[test]
fn a_long_policy_is_split_into_several_that_aws_accepts() {
    let queue =
        |number| json!({ "queueUrl": format!("https://sqs.eu-west-1.amazonaws.com/111122223333/queue-{number}") });
    let records: Vec<_> = (0..400).map(|number| call("sqs", "PurgeQueue", queue(number))).collect();
    let suggestion = narrowed(allow("sqs:*", "*"), &records);
    assert!(suggestion.policies().len() > 2);
    assert!(suggestion.policies().all(|text| Compiler::new().validate(PolicyKind::Identity, text).is_empty()));
    let all = statements(&suggestion);
    let queues = all.as_array().unwrap().iter().flat_map(|statement| statement["Resource"].as_array().unwrap());
    assert_eq!(queues.map(Value::to_string).collect::<BTreeSet<_>>().len(), 400);
}

#[test]
fn an_estate_that_denies_what_aws_allowed_does_not_pass() {
    let suggestion = narrowed(allow("ec2:*", "*"), &[read("a/x")]);
    assert!(
        !suggestion.passes() && suggestion.problems().all(|it| it.ends_with("out of date: s3:GetObject.")),
        "{suggestion}"
    );
    assert!(
        suggestion
            .policies()
            .all(|text| !text.contains("Allow") && Compiler::new().validate(PolicyKind::Identity, text).is_empty())
    );
}

#[test]
fn the_command_prints_the_policy_alone_and_fails_on_damaged_logs() {
    let run = iamtable().line("suggest --estate examples/estate.json --principal storefront examples/logs").run();
    assert!(!run.has_status(0).json().to_string().contains("table/customers") && run.stdout.contains("table/orders"));
    assert!(run.stderr.contains("It adds no access and lifts no Deny.") && run.stderr.contains("Logs cannot show"));

    let run = iamtable()
        .line("suggest --principal app --format json -")
        .input(format!("{}\n{{\"eventName\": 1}}\n", read("a/x")))
        .run();
    let json = run.has_status(1).json();
    assert_eq!((&json["passes"], &json["calls"]), (&json!(false), &json!(1)));
    assert!(json["problems"][0].as_str().unwrap().contains("could not be read"));
}

#[test]
fn the_wrong_principal_or_an_incomplete_estate_is_refused() {
    let folder = Folder::new();
    let elsewhere = read("a/x").to_string().replace("111122223333", "444455556666");
    folder.write("trail.jsonl", format!("{}\n{elsewhere}\n", read("a/x")));
    let role =
        json!({ "Arn": ROLE, "AttachedManagedPolicies": [{ "PolicyArn": "arn:aws:iam::111122223333:policy/Gone" }] });
    folder.write("details.json", json!({ "RoleDetailList": [role] }).to_string());
    for (arguments, message) in [
        ("--principal ap".into(), "no call by ap is among the 2 records"),
        ("--principal app".into(), "give the ARN"),
        ("--principal arn:aws:iam::111122223333:root".into(), "which alone have identity policies"),
        (format!("--principal {ROLE} --estate details.json"), "lacks the content of policy"),
    ] {
        folder.iamtable("suggest trail.jsonl").line(&arguments).run().refuses(message);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn each_stratus_role_gets_a_valid_policy_that_newly_denies_none_of_its_calls() {
    let stratus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/stratus");
    let (logs, details) = (stratus.join("logs"), stratus.join("authorization-details.json"));
    let events = iamtable().line("audit --events -").arg(&logs).run().stdout;
    let callers = events.lines().filter_map(|line| {
        let event: Value = serde_json::from_str(line).unwrap();
        let caller =
            event["request"]["principal"].as_str()?.replace(":sts:", ":iam:").replace(":assumed-role/", ":role/");
        caller.contains('/').then(|| caller.split('/').take(2).collect::<Vec<_>>().join("/"))
    });
    let callers: BTreeSet<_> = callers.collect();
    assert!(callers.iter().filter(|caller| caller.contains(":role/")).count() >= 9, "{callers:?}");
    for (caller, has_estate) in callers.iter().flat_map(|caller| [(caller, false), (caller, true)]) {
        let estate = ["--estate".as_ref(), details.as_os_str()].into_iter().filter(|_| has_estate);
        let json =
            iamtable().line("suggest --format json --principal").arg(caller).args(estate.clone()).arg(&logs).run();
        let json = json.has_status(0).json();
        for policy in json["policies"].as_array().unwrap() {
            iamtable().line("validate --type identity -").input(policy.to_string()).run().has_status(0);
        }
        let (folder, principal) = (Folder::new(), json["principal"].as_str().unwrap());
        let proposed = json!({ "version": 1, "principals": { principal: { "policies": json["policies"] } } });
        let audit =
            iamtable().line("audit --format json --proposed").arg(folder.write("new.json", proposed.to_string()));
        let report = audit.args(estate).arg(&logs).run().json();
        println!(
            "{caller} {has_estate}: {} calls, {} policies, {}",
            json["calls"],
            json["policies"].as_array().unwrap().len(),
            report["proposed"]
        );
        assert_eq!(report["proposed"]["newlyDenied"], 0, "{caller}");
    }
}
