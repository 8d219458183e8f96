//! From a record to every request that it stands for. The records are synthetic, and their results model-reviewed.
//!
//! In each `.txt` file, `> NAME JSON…` is a case, and the indented lines after it are its result. `= NAME JSON` names a
//! value, for which `"NAME"` then stands. A member that begins with `--` is an option of the audit. `$A` is the caller's
//! account, and `$B` another.

mod record;
mod result;

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use result::Replayed;

const ACCOUNTS: [(&str, &str); 2] = [("$A", "111122223333"), ("$B", "444455556666")];

fn check(file: &str, log_of: fn(&str, &[Value]) -> (String, Value)) {
    let expected = std::fs::read_to_string(Path::new("tests/replay").join(file)).unwrap().replace("\r\n", "\n");
    let (mut names, mut usual, mut found) = (HashMap::new(), None, String::new());
    for line in expected.lines().filter(|line| !line.starts_with(' ')) {
        found += &format!("{line}\n");
        let Some(rest) = line.strip_prefix("> ").or(line.strip_prefix("= ")) else { continue };
        let rest = ACCOUNTS.iter().fold(format!("{rest} "), |text, (short, id)| text.replace(short, id));
        let (name, json) = rest.split_once(' ').unwrap();
        let values = serde_json::Deserializer::from_str(json).into_iter::<Value>().map(|value| value.expect(line));
        let values: Vec<_> =
            values.map(|it| it.as_str().and_then(|name| names.get(name)).cloned().unwrap_or(it)).collect();
        if line.starts_with('=') {
            names.insert(name.to_string(), values[0].clone());
            continue;
        }
        let (log, options) = log_of(name, &values);
        let replayed = Replayed::of(log, &options);
        let text = replayed.beside(usual.as_ref());
        found += &ACCOUNTS.iter().fold(text, |text, (short, id)| text.replace(id, short));
        usual.get_or_insert(replayed);
    }
    let saved = Path::new(env!("CARGO_TARGET_TMPDIR")).join(file);
    std::fs::write(&saved, &found).unwrap();
    assert!(found == expected, "tests/replay/{file} differs from {}", saved.display());
}

#[test]
fn cloudtrail_records_give_their_callers_and_keys() {
    check("callers.txt", record::of_cloudtrail);
}

#[test]
fn cloudtrail_records_give_their_resources() {
    check("resources.txt", record::of_cloudtrail);
}

#[test]
fn cloudtrail_records_give_their_further_actions_and_tags() {
    check("further.txt", record::of_cloudtrail);
}

#[test]
fn cloudtrail_records_of_s3_give_their_checks() {
    check("s3.txt", record::of_cloudtrail);
}

#[test]
fn access_log_lines_give_their_checks() {
    check("access_log.txt", record::of_access_log);
}
