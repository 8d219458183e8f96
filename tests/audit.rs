//! `iamtable audit` as a command: its inputs, its report and its options.

mod support;

use std::io::Write;

use serde_json::{Value, json};
use support::{Folder, iamtable};

const EXAMPLE: &str = "audit --estate examples/estate.json examples/logs";
const OUTCOMES: [&str; 6] = ["unreadable", "skipped", "noVerdict", "agree", "disagree", "indeterminate"];

fn record(number: usize) -> Value {
    json!({
        "eventVersion": "1.10",
        "userIdentity": { "type": "IAMUser", "arn": format!("arn:aws:iam::111122223333:user/u{}", number % 7) },
        "eventTime": format!("2026-03-01T00:{:02}:00Z", number % 60),
        "eventSource": "s3.amazonaws.com",
        "eventName": if number.is_multiple_of(2) { "GetObject" } else { "PutObject" },
        "requestParameters": { "bucketName": format!("b{}", number % 11), "key": format!("\"}},{{\\ é{number}") },
        "eventID": format!("event-{number}"),
    })
}

fn records(count: usize) -> Vec<Value> {
    (0..count).map(record).collect()
}

fn access_log(count: usize) -> String {
    let line = |number| {
        format!(
            "0wner b [01/Mar/2026:00:00:00 +0000] 192.0.2.1 - R{number} REST.GET.OBJECT é{number} \"GET /é{number} HTTP/1.1\" \
             200 - 1 1 1 1 \"-\" \"curl/8\" - aG9zdA== - - - b.s3.amazonaws.com - - -\n"
        )
    };
    (0..count).map(line).collect()
}

fn lines(values: impl IntoIterator<Item = Value>) -> String {
    values.into_iter().map(|value| format!("{value}\n")).collect()
}

fn envelope(records: &[Value]) -> String {
    json!({ "Records": records }).to_string()
}

fn gzip(text: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn report_on(log: impl AsRef<[u8]>) -> Value {
    let report = iamtable().line("audit --format json -").input(log).run().has_status(0).json();
    assert_eq!(report["records"], OUTCOMES.iter().map(|name| report[name].as_u64().unwrap()).sum::<u64>());
    report
}

#[test]
fn the_example_tells_its_story() {
    iamtable()
        .line(EXAMPLE)
        .line("--propose-scp examples/draft-scp.json")
        .run()
        .has_status(0)
        .prints("The proposal would deny 7 more calls, by 1 principal.")
        .prints("7  arn:aws:iam::111122223333:role/jobs/nightly-export  s3:PutObject")
        .prints("0 disagree")
        .prints("no permissions boundary allows it")
        .prints("2  s3:ExistingObjectTag/classification");
    iamtable().line(EXAMPLE).line("--unused").run().prints("statement ReadCustomers of Storefront");
    let perimeter = "examples/access-logs --propose-bucket-policy example-reports=examples/draft-bucket-policy.json";
    let run = iamtable().line("audit --estate examples/estate.json").line(perimeter).run();
    run.prints("would deny 2 more calls, by 1 principal").prints("role/analyst").prints("0 disagree");
    iamtable().line("test examples/cases.json").run().has_status(0);
    iamtable().line("eval --estate examples/estate.json examples/requests.jsonl").run().has_status(0);
}

#[test]
fn a_draft_scp_needs_no_estate() {
    let run = iamtable().line("audit --propose-scp examples/draft-scp.json examples/logs").run();
    run.prints("would deny 7 more calls").prints("every account is a member of one organisation");
}

#[test]
fn a_proposal_names_whom_it_breaks_even_when_groups_run_out() {
    let folder = Folder::new();
    folder.write("scp", r#"{"Statement": {"Effect": "Deny", "Action": "*", "Resource": "*"}}"#);
    folder.write("log", envelope(&records(100)));
    folder.iamtable("audit --max-groups 2 --propose-scp scp log").run().prints("100 more calls, by 7 principals");
}

#[test]
fn every_form_of_log_gives_the_same_report() {
    let records = records(2000);
    let bridged = records.iter().map(|it| json!({ "version": "0", "resources": [], "detail": it }));
    let looked_up: Vec<_> =
        records.iter().map(|it| json!({ "EventId": "x", "CloudTrailEvent": it.to_string() })).collect();
    let (head, tail) = records.split_at(700);
    let forms = [
        ("lines", lines(records.clone()).into_bytes()),
        ("indented array", format!("\u{feff}{:#}", json!(records)).into_bytes()),
        ("EventBridge", lines(bridged).into_bytes()),
        ("lookup-events", format!("{:#}", json!({ "Events": looked_up })).into_bytes()),
        ("gzip members", [gzip(envelope(head)), gzip(envelope(tail))].concat()),
    ];
    let expected = report_on(envelope(&records));
    assert_eq!(expected["indeterminate"], 2000);
    for (name, log) in forms {
        assert!(report_on(log) == expected, "{name}");
    }
}

#[test]
fn digests_and_empty_files_hold_no_records() {
    let folder = Folder::new();
    folder.write("logs/digest", gzip(r#"{"awsAccountId":"1","digestStartTime":"2","logFiles":[{"s3Bucket":"b"}]}"#));
    folder.write("logs/empty", "");
    folder.write("logs/deep/trail", envelope(&records(3)));
    let report =
        folder.iamtable("audit --format json --fail-on unreadable logs logs/deep/trail").run().has_status(0).json();
    assert_eq!([&report["files"], &report["digests"], &report["records"]], [3, 1, 3]);
}

#[test]
fn a_bad_record_is_named_and_the_audit_goes_on() {
    let (good, mut undated) = (record(0), record(1));
    undated["eventTime"] = "soon".into();
    let report = report_on(format!("{good}\n{{\"eventName\":\"cut\n{{\"a\" 1}}\n{{}}\n{undated}\n{good}"));
    assert_eq!([&report["unreadable"], &report["indeterminate"], &report["unreadableFiles"]], [4, 2, 0]);
    let problems: Vec<_> =
        report["problems"].as_array().unwrap().iter().map(|it| json!([it["line"], it["cause"]])).collect();
    let expected = json!([
        [2, "a line ends inside a string"],
        [3, "expected a colon at byte 5 of the record"],
        [4, "the record has no eventName"],
        [5, "eventTime is not a date and time"],
    ]);
    assert_eq!(json!(problems), expected);
    assert_eq!(report["problems"][0]["byte"], good.to_string().len() + 1);
}

#[test]
fn a_truncated_file_keeps_its_whole_records() {
    let text = envelope(&records(3000));
    let zipped = gzip(&text);
    for (log, cause) in
        [(&text.as_bytes()[..text.len() / 2], "ends before"), (&zipped[..zipped.len() / 2], "truncated")]
    {
        let report = report_on(log);
        assert_eq!(report["unreadableFiles"], 1);
        assert!(report["indeterminate"].as_u64().unwrap() > 1200 && report["unreadable"].as_u64().unwrap() <= 1);
        assert!(report["problems"].to_string().contains(cause), "{}", report["problems"]);
    }
}

#[test]
fn what_is_over_a_limit_is_named_and_the_audit_goes_on() {
    let mut long = record(0);
    long["responseElements"] = json!({ "text": "x".repeat(1 << 20) });
    let (endless, line) = (format!("{{\"a\":\"{}", "x".repeat(5 << 20)), access_log(1));
    let log = format!("{long}\n{endless}\n{}\n{long}\n{line}", &endless[1..]);
    let run = |limit| iamtable().line("audit - --limit").arg(limit).input(gzip(&log)).run();
    run("record-bytes=2M")
        .prints("5 records")
        .prints(": 2 unreadable")
        .prints("line 2, byte 1048")
        .prints("over the limit record-bytes=2097152")
        .prints("over the limit line-bytes=4194304");
    run("record-bytes=1M").prints("5 records").prints(": 4 unreadable");
    run("line-bytes=100").prints("5 records").prints(": 3 unreadable");
    run("decompressed-bytes=3M").prints(": 1 unreadable").prints("over the limit decompressed-bytes=3145728");
}

#[test]
fn resaved_logs_give_the_same_report() {
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for text in [format!("{:#}\n", json!({ "Records": records(300) })), lines(records(300)), access_log(1000)] {
        let (expected, windows) = (report_on(&text), text.replace('\n', "\r\n"));
        assert_eq!(expected["records"], expected["indeterminate"]);
        for (name, saved) in [
            ("mark and CRLF", format!("\u{feff}{windows}").into_bytes()),
            ("UTF-16", utf16(&windows)),
            ("gzipped UTF-16", gzip(utf16(&text))),
            ("padding", format!("\n\n{}\0\0\x1a", text.replace('\n', " \t\n\n  ")).into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("a space in times", text.replace("01T00", "01 00").into_bytes()),
            ("no last line end", text.trim_end().into()),
        ] {
            assert!(report_on(saved) == expected, "{name}");
        }
    }
}

#[test]
#[cfg(unix)]
fn links_neither_loop_nor_count_a_file_twice() {
    let folder = Folder::new();
    folder.write("logs/trail", envelope(&records(3)));
    for (link, target) in [("up", ".."), ("again", "trail"), ("itself", "itself"), ("broken", "nowhere")] {
        std::os::unix::fs::symlink(target, folder.path().join("logs").join(link)).unwrap();
    }
    let run = folder.iamtable("audit --fail-on unreadable . logs/../logs/trail").run();
    run.has_status(1)
        .prints("3 records")
        .prints("3 files (2 unreadable)")
        .prints("logs/broken")
        .prints("symbolic links");
    assert!(run.stderr.contains("logs/up: passed over"), "{}", run.stderr);
}

#[test]
fn threads_and_the_division_into_files_change_nothing() {
    let (folder, records) = (Folder::new(), records(6000));
    folder.write("whole", gzip(envelope(&records)));
    for (number, part) in records.chunks(1000).enumerate() {
        folder.write(&format!("parts/{number}"), envelope(part));
        folder.write(&format!("reversed/{}", 9 - number), envelope(part));
    }
    for limit in [5000, 20] {
        let findings = |logs: &str, threads| {
            let line = format!("audit --format json --max-groups {limit} --threads {threads} {logs}");
            folder.iamtable(&line).run().has_status(0).json()["findings"].take()
        };
        let expected = findings("whole", 1);
        assert_eq!(expected["indeterminate"]["detail"], if limit == 20 { "action" } else { "resource" });
        assert!([findings("whole", 4), findings("parts", 3), findings("reversed", 2)].iter().all(|it| *it == expected));
    }
    let events = folder.iamtable("audit --threads 4 --events - parts").run().stdout;
    let ids = events.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["id"].take());
    assert!(ids.eq(records.iter().map(|record| record["eventID"].clone())));
}

#[test]
fn saved_reports_merge_into_the_report_on_the_whole() {
    let folder = Folder::new();
    let audit =
        || iamtable().line("audit --estate examples/estate.json --propose-scp examples/draft-scp.json --unused");
    for (name, period) in [("early", "--until 2026-03-05"), ("late", "--since 2026-03-05")] {
        folder.write(name, audit().line("--format json examples/logs").line(period).run().stdout);
    }
    let mut merged = folder.iamtable("audit --merge --format json --fail-on newly-denied .").run().has_status(1).json();
    let whole = audit().line("--format json examples/logs").run().json();
    // Both parts read every file.
    (merged["files"], merged["filtered"]) = (whole["files"].clone(), 0.into());
    assert_eq!(merged, whole);
    iamtable().line("audit --merge examples/estate.json").run().refuses("not the output of");
}

#[test]
fn the_request_of_an_event_gets_the_same_decision_from_eval() {
    let events = iamtable().line(EXAMPLE).line("--events -").run().stdout;
    let events = events.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let replayed: Vec<_> = events.filter(|event| event["outcome"] != "skipped").collect();
    let requests = lines(replayed.iter().map(|event| event["request"].clone()));
    let decided = iamtable().line("eval --estate examples/estate.json -").input(requests).run().stdout;
    let decisions = decided.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["decision"].take());
    assert!(replayed.len() > 40 && decisions.eq(replayed.iter().map(|event| event["decision"].clone())));
}

#[test]
fn fail_on_sets_the_status() {
    let run = |options| iamtable().line(EXAMPLE).line(options).run();
    run("--fail-on disagree,newly-denied,unreadable").has_status(0);
    run("--fail-on indeterminate").has_status(1);
    run("--fail-on unused").has_status(1);
    run("--fail-on unused --principal analyst").has_status(0);
    run("--fail-on newly-denied --propose-scp ou-ex12-production=examples/draft-scp.json").has_status(1);
    run("--fail-on newly-denied --propose-scp 444455556666=examples/draft-scp.json").has_status(0);
    run("--fail-on newly-denied").refuses("can never fail");
    iamtable().line("audit --fail-on denied -").run().refuses("no records");
}

#[test]
fn input_that_cannot_be_used_is_refused() {
    iamtable().line("audit no-such-folder").run().refuses("no-such-folder");
    Folder::new().iamtable("audit .").run().refuses("no log files");
    iamtable().line("audit LICENSE-MIT").run().prints("not a CloudTrail log").refuses("no record could be read");
    iamtable().line(EXAMPLE).line("--propose-bucket-policy policy.json").run().refuses("expected a bucket");
    iamtable().line(EXAMPLE).line("--propose-scp ou-none=examples/draft-scp.json").run().refuses("ou-none");
}
