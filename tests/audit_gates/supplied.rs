//! What the user supplies, and the report's advice on what to supply.

use serde_json::{Value, json};

use crate::trial::{ACCOUNT, OTHER, Trial, call, deny, deny_if, for_everyone, rows, with};

fn unless(key: &str, value: &str) -> Value {
    deny_if("Unless", "*", json!({"StringNotEquals": {key: value}}))
}

fn through_endpoint() -> [Value; 1] {
    [with(call("ops", "s3:GetObject"), json!({"vpcEndpointId": "vpce-1", "sourceIPAddress": "10.0.0.1"}))]
}

#[test]
fn an_assumption_fills_in_only_what_is_unknown() {
    let changes = |key, options| {
        Trial::new(&[unless(key, "web")], &through_endpoint()).changes(&format!("--propose-scp draft {options}"))
    };
    for (options, expected) in [
        ("", [0, 1]),
        ("--assume aws:PrincipalTag/team=web", [0, 0]),
        ("--assume aws:principaltag/TEAM=data", [1, 0]),
        ("--assume aws:PrincipalTag/*=web", [0, 0]),
        ("--assume-absent aws:PrincipalTag/*", [1, 0]),
        ("--assume-absent aws:PrincipalTag/* --assume aws:PrincipalTag/team=web", [0, 0]),
        ("--assume-absent aws:PrincipalTag/other", [0, 1]),
    ] {
        assert_eq!(changes("aws:PrincipalTag/team", options), expected, "{options}");
    }
    assert_eq!(changes("aws:RequestedRegion", "--assume aws:RequestedRegion=web"), [1, 0]);
}

#[test]
fn assumptions_are_at_the_top_of_the_report() {
    let trial = Trial::new(&[unless("aws:SourceVpc", "vpc-1")], &through_endpoint());
    let text = trial.run("--propose-scp draft --assume aws:SourceVpc=vpc-1").stdout;
    let lines: Vec<_> = text.lines().collect();
    assert!(
        lines[0].ends_with("This rests on your assumptions.") && lines[1].contains("aws:SourceVpc is vpc-1"),
        "{text}"
    );
}

#[test]
fn what_cannot_be_assumed_is_refused() {
    let trial = Trial::new(&[], &through_endpoint())
        .with_estate("estate", json!({"organizations": [{"id": "o-1", "root": {"id": "r-1"}}]}));
    for (options, cause) in [
        ("--assume aws:SourceVpc", "expected a key"),
        ("--assume-absent identity", "neither a context key"),
        ("--assume a:b=c --assume-absent a:b", "both given and absent"),
        ("--organization example", "not an organisation's id"),
        ("--organization o-1=123", "twelve digits"),
        ("--organization o-2 --estate estate", "differs from the estate's"),
    ] {
        trial.run(options).refuses(cause);
    }
}

#[test]
fn an_organization_has_the_recording_account_or_else_those_listed() {
    let records = [call("ops", "s3:GetObject"), call(&format!("{OTHER}:guest"), "s3:GetObject")];
    let perimeter = Trial::new(&[for_everyone(unless("aws:PrincipalOrgID", "o-ours"))], &records);
    for (option, expected) in [
        (String::new(), [0, 2]),
        ("--organization o-ours".into(), [0, 1]),
        (format!("--organization o-ours={ACCOUNT}"), [1, 0]),
        (format!("--organization o-ours={ACCOUNT},{OTHER}"), [0, 0]),
    ] {
        assert_eq!(perimeter.changes(&format!("--propose-rcp draft {option}")), expected, "{option}");
    }

    let scp = Trial::new(&[deny("All", "*")], &records);
    let report = scp.report("--propose-scp draft --organization o-ours");
    assert_eq!(rows(&report), json!([["All", 2, 1, 1]]));
    assert_eq!(report["advice"][0]["flags"], json!([format!("--organization o-ours={ACCOUNT}")]));
    assert_eq!(scp.changes(&format!("--propose-scp draft --organization o-ours={ACCOUNT}")), [1, 0]);
}

#[test]
fn advice_names_what_the_draft_reads_and_offers_its_values() {
    let home = with(deny("Home", "*"), json!({"Resource": "arn:aws:s3:::reports/${aws:PrincipalTag/home}"}));
    for (statement, input, flag) in [
        (unless("aws:PrincipalOrgID", "o-ours"), "aws:PrincipalOrgID", "--organization o-ours"),
        (unless("aws:ResourceOrgID", "${aws:PrincipalOrgID}"), "aws:ResourceOrgID", "--organization o-ID"),
        (unless("aws:SourceVpc", "vpc-1"), "aws:SourceVpc", "--assume aws:SourceVpc=vpc-1"),
        (unless("aws:PrincipalTag/team", "admin"), "aws:PrincipalTag/team", "--assume-absent 'aws:PrincipalTag/*'"),
        (home, "aws:PrincipalTag/home", "--assume-absent 'aws:PrincipalTag/*'"),
    ] {
        let advice = &Trial::new(&[statement], &through_endpoint()).report("--propose-scp draft")["advice"];
        assert_eq!((&advice[0]["input"], &advice[0]["flags"]), (&json!(input), &json!([flag])));
        assert!(!advice.to_string().contains("identity"), "{advice}");
    }
    let of_role = with(deny("Roles", "iam:*"), json!({"Resource": "arn:aws:iam::*:role/platform-*"}));
    let record = with(call("ops", "iam:DeleteRole"), json!({"requestParameters": {"roleName": "web"}}));
    Trial::new(&[of_role], &[record]).run("--propose-scp draft").prints("for 1 call, add --estate account.json");
    let advice = &Trial::new(&[], &through_endpoint()).report("")["advice"][0];
    assert_eq!(advice["flags"], json!(["--estate account.json"]));
    assert!(advice["command"].as_str().unwrap().starts_with("aws iam get-account-authorization-details"));
}

#[test]
#[cfg(unix)]
fn advice_pasted_into_a_shell_settles_the_open_calls() {
    let keys =
        json!({"aws:SourceVpc": "it's a $vpc; *", "aws:PrincipalTag/team": "web", "aws:ResourceOrgID": "o-ours"});
    let draft: Vec<_> =
        keys.as_object().unwrap().iter().map(|(key, value)| unless(key, value.as_str().unwrap())).collect();
    let trial = Trial::new(&draft, &through_endpoint());
    let text = trial.run("--propose-scp draft").stdout;
    let flags = text.lines().take(10).find(|line| line.trim_start().starts_with("--")).unwrap();
    let script = format!("exec \"$0\" audit --format json --propose-scp draft log {flags}");
    let mut shell = std::process::Command::new("sh");
    let run = shell.args(["-c", &script, env!("CARGO_BIN_EXE_iamtable")]).current_dir(trial.0.path()).output().unwrap();
    let report: Value = serde_json::from_slice(&run.stdout).unwrap();
    assert_eq!(rows(&report), json!([["Unless", 1, 1, 0], ["Unless", 1, 0, 0], ["Unless", 1, 0, 0]]), "{flags}");
}
