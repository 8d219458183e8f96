//! `what-can`, case by case.

use iamtable::analysis::{Access, WhatCan};
use serde_json::json;

use crate::support::iamtable;
use crate::{BUCKET, HOME, allowing, brief, engine, policy, role};

fn briefs(entries: &[Access]) -> Vec<String> {
    let place = |entry: &Access| entry.unlisted_in().map(|account| format!(" in {account}")).unwrap_or_default();
    entries.iter().map(|entry| brief(entry).replacen("role/app ", "", 1) + &place(entry).replace(HOME, "own")).collect()
}

#[test]
fn guardrails_take_away_actions_and_parts_of_resources() {
    let scp = policy(json!([
        { "Effect": "Allow", "Action": "*", "Resource": "*" },
        { "Effect": "Deny", "Action": "sqs:PurgeQueue", "Resource": "*" },
        { "Effect": "Deny", "Action": "sqs:DeleteQueue", "Resource": "arn:aws:sqs:*:*:prod-*" },
    ]));
    let organizations =
        json!([{ "id": "o-home123456", "root": { "id": "r-ab12", "scps": [scp], "children": [{ "id": HOME }] } }]);
    let engine =
        engine(json!({ "organizations": organizations, "principals": { role("app"): allowing("sqs:*Queue", "*") } }));
    let report = WhatCan::new(&engine, "app").with_action("sqs:PurgeQueue").with_action("sqs:Delete*").run().unwrap();
    assert_eq!(briefs(report.access()), ["sqs:DeleteQueue arn:aws:sqs:*:*:* except arn:aws:sqs:*:*:prod-* in own"]);
    assert_eq!(
        briefs(report.taken_away()),
        ["sqs:DeleteQueue arn:aws:sqs:*:*:prod-* in own", "sqs:PurgeQueue * in own"]
    );
}

#[test]
fn the_estates_resources_get_their_own_answers() {
    let statement = |effect| policy(json!({ "Effect": effect, "Principal": "*", "Action": "s3:*", "Resource": "*" }));
    let resources = json!({
        BUCKET: { "account": HOME, "policy": statement("Deny") },
        "arn:aws:s3:::open": { "account": "444455556666", "policy": statement("Allow") },
        "arn:aws:s3:::theirs": { "account": "444455556666" },
    });
    let engine =
        engine(json!({ "principals": { role("app"): allowing("s3:ListBucket", "*") }, "resources": resources }));
    let ask = |principal| WhatCan::new(&engine, principal).with_action("s3:ListBucket").run().unwrap();
    assert_eq!(briefs(ask("app").access()), ["s3:ListBucket * in own", "s3:ListBucket open"]);
    assert_eq!(briefs(ask("app").taken_away()), ["s3:ListBucket data"]);
    assert_eq!(briefs(ask("anonymous").access()), ["anonymous s3:ListBucket open"]);
}

#[test]
fn access_to_other_accounts_and_by_tags_is_shown_as_open() {
    let statements = json!([
        { "Effect": "Allow", "Action": "sqs:SendMessage", "Resource": "arn:aws:sqs:*:444455556666:jobs" },
        { "Effect": "Allow", "Action": "s3:GetObject", "Resource": "*",
          "Condition": { "StringEquals": { "aws:ResourceAccount": "777788889999" } } },
        { "Effect": "Allow", "Action": "ec2:StopInstances", "Resource": "*",
          "Condition": { "StringEquals": { "aws:ResourceTag/team": "red" } } },
    ]);
    let engine = engine(json!({ "principals": { role("app"): { "policies": [policy(statements)] } } }));
    let question =
        ["sqs:Send*", "s3:GetObject", "ec2:Stop*"].into_iter().fold(WhatCan::new(&engine, "app"), WhatCan::with_action);
    assert_eq!(
        briefs(question.run().unwrap().access()),
        [
            "ec2:StopInstances arn:aws:ec2:*:*:instance/* if aws:ResourceTag/team in own",
            "s3:GetObject * if resourcePolicy in 777788889999",
            "sqs:SendMessage arn:aws:sqs:*:444455556666:jobs if resourcePolicy in 444455556666",
        ]
    );
}

#[test]
fn the_command_groups_by_service_and_level() {
    let ask = |arguments| iamtable().line("what-can --estate examples/estate.json --principal").line(arguments).run();
    let run = ask("storefront");
    run.has_status(0).prints("role/storefront can do 5 actions, in 3 services.");
    run.prints("  dynamodb\n    Read: GetItem\n    Write: PutItem\n      on arn:aws:dynamodb:eu-west-1:111122223333:table/orders\n");

    let json = ask("developer --action cloudtrail:StopLogging --action iam:ListRoles --format json").json();
    assert_eq!(
        (&json["access"][0]["level"], &json["access"][0]["actions"]),
        (&json!("List"), &json!(["iam:ListRoles"]))
    );
    assert_eq!(
        (&json["takenAway"][0]["policyType"], &json["takenAway"][0]["statement"]),
        (&json!("scp"), &json!("KeepTheTrail"))
    );
    ask("arn:aws:iam::111122223333:role/gone").refuses("the estate has no user or role");
}
