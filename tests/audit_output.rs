//! What `iamtable audit` writes: text from strangers stays text, and a file is whole or not there.

mod support;

use std::fs;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use support::{Folder, iamtable};

fn denied(key: &str, id: &str) -> String {
    let record = json!({
        "userIdentity": { "type": "IAMUser", "arn": "arn:aws:iam::111122223333:user/u" },
        "eventTime": "2026-03-01T00:00:00Z", "eventSource": "s3.amazonaws.com", "eventName": "GetObject",
        "requestParameters": { "bucketName": "b", "key": key }, "eventID": id, "errorCode": "AccessDenied",
    });
    format!("{record}\n")
}

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn text_from_a_log_cannot_drive_the_terminal() {
    let run = iamtable().line("audit -").input(denied("a\u{1b}[2J\n\u{202e}b", "e")).run();
    run.prints(r"arn:aws:s3:::b/a\u{1b}[2J\n\u{202e}b");
}

#[test]
fn text_from_a_log_is_no_formula_in_a_spreadsheet() {
    let folder = Folder::new();
    folder.write("log", denied("a,\"b\"\n;=c", "=1+1") + &denied("k", " @x"));
    folder.iamtable("audit --events events.CSV log").run().has_status(0);
    let events = read(&folder, "events.CSV");
    let rows: Vec<_> = events.lines().collect();
    assert!(rows.len() == 3 && rows[0].starts_with("id,outcome,time,event,logged,principal,action,resource,"));
    assert!(rows[1].starts_with("'=1+1,indeterminate,") && rows[2].starts_with("' @x,"), "{events}");
    assert!(rows[1].contains(r#",s3:GetObject,"arn:aws:s3:::b/a,""b""\n;'=c","#), "{events}");
}

const MARKUP: &str = "</script><img src=x onerror=document.title='run'>/*DATA*/<!--";

#[test]
fn text_from_a_log_is_no_markup_in_the_page() {
    let page = iamtable().line("audit --html - -").input(denied(MARKUP, MARKUP)).run().stdout;
    let (_, data) = page.split_once(r#"type="application/json">"#).unwrap();
    let data: Value = serde_json::from_str(&data[..data.find('<').unwrap()]).unwrap();
    assert!(data["tables"][0]["rows"][0][5].as_str().unwrap().ends_with(MARKUP));
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_draws_sorts_and_filters_in_a_browser() {
    let folder = Folder::new();
    let log = ["one", "two", "two"].map(|bucket| denied("k", "e").replace("\"b\"", &format!("\"{bucket}\""))).concat();
    folder.write("log", log + &denied(MARKUP, "e"));
    folder.iamtable("audit --html page.html log").run().has_status(0);
    let steps = r#"<script>
        const column = (at) => [...document.querySelectorAll(`#table-0 td:nth-child(${at})`)].map((it) => it.textContent);
        const seen = [document.title, document.images.length, document.querySelectorAll(".track").length, column(1)];
        for (const click of [1, 2]) document.querySelector("th button").click();
        seen.push(column(1));
        Object.assign(document.getElementById("filter"), { value: "IMG getobject" }).dispatchEvent(new Event("input"));
        document.body.textContent = JSON.stringify([...seen, column(4).map((text) => text.length)]);
    </script>"#;
    let length = "arn:aws:s3:::b/".len() + MARKUP.len();
    let expected = json!(["iamtable audit", 0, 2, ["2", "1", "1"], ["1", "1", "2"], [length]]).to_string();
    let shown = shown_after(steps, &folder);
    assert!(shown.contains(&expected), "{shown}");
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_fits_a_desk_and_a_phone_and_breaks_no_name_at_a_hyphen() {
    let folder = Folder::new();
    let name = "a-role-with-many-hyphens-in-its-name";
    let log = denied(&"long".repeat(100), "e") + &denied("k", "e").replace("errorCode", "other");
    folder.write("log", log.replace("user/u", &format!("user/a/deep/path/{name}")));
    folder.write("scp", r#"{"Statement": {"Effect": "Deny", "Action": "*", "Resource": "*"}}"#);
    folder.iamtable("audit --propose-scp scp --html report.html log").run().has_status(0);
    // Frames, since the browser's own window cannot be as narrow as a phone.
    let page = json!(read(&folder, "report.html")).to_string().replace('<', "\\u003c");
    folder.write("page.html", format!("<body><script>const [page, wanted] = [{page}, {name:?}];</script>"));
    let steps = r#"<script>
        const seen = [1280, 390].map((width) => {
            const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), { width }));
            const inner = frame.contentDocument;
            inner.write(page);
            inner.close();
            inner.querySelectorAll("details").forEach((fold) => (fold.open = true));
            frame.contentWindow.dispatchEvent(new Event("resize"));
            const texts = inner.createTreeWalker(inner.body, NodeFilter.SHOW_TEXT);
            const lines = new Set();
            while (texts.nextNode()) {
                const [text, range] = [texts.currentNode, inner.createRange()];
                const at = text.parentNode.tagName === "SCRIPT" ? -1 : text.data.indexOf(wanted);
                if (at < 0) continue;
                range.setStart(text, at);
                range.setEnd(text, at + wanted.length);
                lines.add(range.getClientRects().length);
            }
            return [inner.documentElement.scrollWidth <= width, ...lines];
        });
        document.body.textContent = JSON.stringify(seen);
    </script>"#;
    let shown = shown_after(steps, &folder);
    assert!(shown.contains("[[true,1],[true,1]]"), "{shown}");
}

/// The markup of the folder's `page.html` once a script has run at its end.
fn shown_after(steps: &str, folder: &Folder) -> String {
    let page = folder.write("page.html", read(folder, "page.html") + steps);
    let mut browser = Command::new("chromium");
    browser.args([
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ]);
    let shown =
        browser.arg(format!("--user-data-dir={}", folder.path().display())).arg("--dump-dom").arg(page).output();
    String::from_utf8(shown.unwrap().stdout).unwrap()
}

#[test]
fn an_output_is_never_taken_for_a_log_nor_replaces_one() {
    let folder = Folder::new();
    folder.write("trail", denied("k", "e"));
    for _ in 0..2 {
        assert_eq!(folder.iamtable("audit --format json --events events --html page .").run().json()["files"], 1);
        assert_eq!(read(&folder, "events").lines().count(), 1);
    }
    folder.iamtable("audit --events ./trail trail").run().refuses("would overwrite a log");
    folder.iamtable("audit --html trail .").run().refuses("would overwrite a log");
    folder.iamtable("audit --html none/page trail").run().refuses("none/page: cannot be written");
}

#[test]
#[cfg(unix)]
fn an_output_that_cannot_be_finished_leaves_the_old_one() {
    let folder = Folder::new();
    folder.write("log", denied("k", "e").repeat(100));
    for option in ["--events", "--html"] {
        folder.write("out", "old");
        let script = format!("trap '' XFSZ; ulimit -f 2; exec \"$0\" audit {option} out log");
        let mut shell = Command::new("sh");
        let run =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_iamtable")]).current_dir(folder.path()).output().unwrap();
        assert!(run.status.code() == Some(2) && run.stderr.starts_with(b"error: out: cannot be written"), "{run:?}");
        assert_eq!((read(&folder, "out"), fs::read_dir(folder.path()).unwrap().count()), ("old".into(), 2));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_named() {
    for option in ["--events", "--html"] {
        iamtable().line("audit examples/logs").args([option, "/dev/full"]).run().refuses("No space left");
    }
}

#[test]
fn a_closed_pipe_is_named() {
    for options in [&["--format", "json"], &["--events", "-"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_iamtable"));
        let run = command
            .args(["audit", "examples/logs"])
            .args(options)
            .stdin(Stdio::null())
            .stdout(writer)
            .output()
            .unwrap();
        assert!(run.status.code() == Some(2) && run.stderr.starts_with(b"error: standard output"), "{run:?}");
    }
}

#[test]
fn the_policy_that_aws_blames_is_kept() {
    let policy = "arn:aws:organizations::999999999999:policy/o-exampleorg1/service_control_policy/p-example111";
    let mut record: Value = serde_json::from_str(&denied("k", "e")).unwrap();
    record["errorMessage"] = format!(
        "User: u is not authorized to perform: s3:GetObject with an explicit deny in a service control policy: {policy}"
    )
    .into();
    let run = |options| iamtable().line("audit -").line(options).input(record.to_string()).run();
    run("").prints(&format!("AWS's message: a Deny in {policy}"));
    run("--estate examples/estate.json").prints(policy);
    assert_eq!(run("--format json").json()["findings"]["denied"]["groups"][0]["loggedPolicy"], policy);
    assert_eq!(run("--events -").json()["loggedPolicy"], policy);
    run("--events - --events-format csv").prints(policy);
}

#[test]
fn a_busy_principal_does_not_crowd_out_the_others() {
    let folder = Folder::new();
    let call = |user: &str, name: &str, bucket: usize| {
        let record = denied("k", "e").replace("errorCode", "other").replace("user/u", &format!("user/{user}"));
        record.replace("GetObject", name).replace("\"b\"", &format!("\"b{bucket}\""))
    };
    let names = ["GetObject", "PutObject", "DeleteObject", "GetObjectAcl", "PutObjectAcl"];
    let busy: String = (0..200).map(|number| call("busy", names[number % 5], number % 50)).collect();
    folder.write("log", busy + &call("quiet", "GetObject", 0));
    folder.write("scp", r#"{"Statement": {"Effect": "Deny", "Action": "*", "Resource": "*"}}"#);
    let text = folder.iamtable("audit --propose-scp scp --html page log").run().stdout;
    assert_eq!(["user/busy", "user/quiet"].map(|name| text.matches(name).count()), [3, 3], "{text}");
    let page = read(&folder, "page");
    let (_, data) = page.split_once(r#"type="application/json">"#).unwrap();
    let data: Value = serde_json::from_str(&data[..data.find('<').unwrap()]).unwrap();
    assert_eq!(data["tables"][0]["rows"][1][1], "arn:aws:iam::111122223333:user/quiet");
}

#[test]
fn counts_that_only_say_that_there_is_no_estate_are_left_out() {
    let run =
        |options| iamtable().line("audit --propose-scp examples/draft-scp.json examples/logs").line(options).run();
    let (without, with) = (run("").stdout, run("--estate examples/estate.json").stdout);
    assert!(["agree", "ndeterminate"].iter().all(|word| with.contains(word) && !without.contains(word)), "{without}");
    assert!(!without.contains("identity"), "{without}");
    assert!(run("--format json").json()["indeterminate"].as_u64() > Some(40));
}
