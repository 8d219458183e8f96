//! After a signal or a full disk, no output is half written, nothing is left over, and the status says so.

#![cfg(unix)]

mod support;

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use support::Folder;

const AUDIT: [&str; 6] = ["audit", "--html", "report.html", "--events", "events.jsonl", "-"];
const LOG: &[u8] = include_bytes!("../examples/logs/2026-03-02.json");

fn files(folder: &Folder) -> Vec<String> {
    folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

fn with_an_earlier_report() -> Folder {
    let folder = Folder::new();
    folder.write("report.html", "earlier");
    folder
}

fn assert_untouched(folder: &Folder) {
    assert_eq!(files(folder), ["report.html"]);
    assert_eq!(std::fs::read_to_string(folder.path().join("report.html")).unwrap(), "earlier");
}

#[test]
fn a_signal_leaves_the_folder_as_it_was() {
    for (name, number) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
        let folder = with_an_earlier_report();
        // The test's own parent may have these ignored.
        let mut command = Command::new("perl");
        command.args(["-e", "$SIG{$_} = 'DEFAULT' for qw(INT HUP); exec @ARGV", env!("CARGO_BIN_EXE_iamtable")]);
        let mut audit = command.args(AUDIT).current_dir(folder.path()).stdin(Stdio::piped()).spawn().unwrap();
        let mut input = audit.stdin.take().unwrap();
        input.write_all(LOG).unwrap();
        while files(&folder).len() < 3 {
            assert_eq!(audit.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        Command::new("sh").args(["-c", &format!("kill -{name} {}", audit.id())]).status().unwrap();
        assert_eq!(audit.wait().unwrap().signal(), Some(number));
        assert_untouched(&folder);
    }
}

#[test]
fn so_does_a_write_that_fails() {
    let folder = with_an_earlier_report();
    let mut command = Command::new("sh");
    command.args(["-c", r#"trap '' XFSZ; ulimit -f 1; exec "$0" "$@""#, env!("CARGO_BIN_EXE_iamtable")]).args(AUDIT);
    let mut audit = command.current_dir(folder.path()).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    audit.stdin.take().unwrap().write_all(LOG).unwrap();
    let output = audit.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("events.jsonl: cannot be written"));
    assert_untouched(&folder);
}
