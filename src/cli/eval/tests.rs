//! Holds the quick path equal to the general one, on sound lines and on damaged ones.

use std::io::{self, Read};
use std::sync::LazyLock;

use iamtable::{Compiler, Engine, Limit, Limits};
use iamtable_compiler::quick::RequestLines;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};

use super::answers::{Answerer, Answers, Job};
use super::blocks::Blocks;

/// Its names need escapes, and its principals share a table under different names.
static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
    let policy = r#"{"Version": "2012-10-17", "Statement": [
        {"Effect": "Allow", "Action": ["s3:Get*", "kms:*"], "Resource": "*"},
        {"Sid": "a\"b\\", "Effect": "Allow", "Action": "s3:PutObject", "Resource": "arn:aws:s3:::b/é*"},
        {"Effect": "Deny", "Action": "*", "Resource": "*", "Condition": {"Bool": {"aws:SecureTransport": false}}}]}"#;
    let estate = format!(
        r#"{{"version": 1, "policies": {{"P\"é\t": {policy}}}, "principals": {{
            "arn:aws:iam::111122223333:user/a": {{"policies": ["P\"é\t"]}},
            "arn:aws:iam::111122223333:user/b": {{"policies": [{policy}]}}}}}}"#
    );
    Engine::new(Compiler::new().estate("estate", &estate).unwrap()).unwrap()
});

const PRINCIPALS: &[&str] = &[
    "arn:aws:iam::111122223333:user/a",
    "arn:aws:iam::111122223333:user/b",
    "arn:aws:iam::111122223333:root",
    "anonymous",
    "nobody",
];
const ACTIONS: &[&str] = &["s3:GetObject", "s3:PutObject", "kms:Decrypt", "sts:GetCallerIdentity", "?"];
const FIELDS: &[&str] = &[
    r#""resource"~:~"arn:aws:s3:::b/é, and a key that takes several steps""#,
    r#""resource"~:~"arn:aws:kms:us-east-1:111122223333:key/k""#,
    r#""resource"~:~"arn:aws:sqs:us-east-1:some account:q""#,
    r#""resource"~:~"*""#,
    r#""resource"~:~"arn:aws:s3:::b/\u00e9""#,
    r#""resource"~:~null"#,
    r#""resourceLike"~:~"arn:aws:s3:::b/*""#,
    r#""resourceAccount"~:~"444455556666""#,
    r#""resourceAccount"~:~"aws""#,
    r#""resourceAccount"~:~"4444""#,
    r#""action"~:~"s3:GetObject""#,
    r#""context"~:~{~}"#,
    r#""unknown"~:~["identity"]"#,
];
const KEYS: &[&str] = &["aws:SecureTransport", "aws:securetransport", "aws:SourceVpce", "aws:TagKeys", "é", ""];
const VALUES: &[&str] = &[r#""true""#, r#""false""#, r#""""#, "true", "false", "0", "1.20", r#"[~"a"~,~12~,~true~]"#];
const ODD_VALUES: &[&str] = &["[]", "null", "01", "1.", "-1", "1e999", "{}", "[[1]]", "[1,]", r#""\"""#, "truer"];
const DAMAGE: &[u8] = b"\"\\{}[],: \t\r\n\x00\x0c\x1f\x7f\xc3\xff0a.";

fn line() -> impl Strategy<Value = Vec<u8>> {
    let value = prop_oneof![12 => select(VALUES), 1 => select(ODD_VALUES)];
    let context = vec((select(KEYS), value).prop_map(|(key, value)| format!(r#""{key}"~:~{value}"#)), 0..4);
    let members = (select(PRINCIPALS), select(ACTIONS), subsequence(FIELDS, 0..3), prop::option::of(context));
    let members = members.prop_map(|(principal, action, fields, context)| {
        let required = [format!(r#""principal"~:~"{principal}""#), format!(r#""action"~:~"{action}""#)];
        let context = context.map(|entries| format!(r#""context"~:~{{~{}~}}"#, entries.join("~,~")));
        required.into_iter().chain(fields.into_iter().map(String::from)).chain(context).collect::<Vec<_>>()
    });
    let spaces = vec(select(&["", "", "", " ", " ", "\t\r "][..]), 1..6);
    let damage = prop::option::weighted(0.3, (any::<Index>(), 0..2_usize, prop::option::of(select(DAMAGE))));
    (members.prop_shuffle(), spaces, damage).prop_map(|(members, spaces, damage)| {
        let text = format!("~{{~{}~}}~\n", members.join("~,~"));
        let spaced: String = text.split('~').zip(spaces.iter().cycle()).flat_map(|(it, space)| [*space, it]).collect();
        let mut bytes = spaced.into_bytes();
        if let Some((at, removed, added)) = damage {
            let at = at.index(bytes.len());
            bytes.splice(at..at + removed, added);
        }
        bytes
    })
}

fn limits() -> impl Strategy<Value = Limits> {
    let one = |limit, values: std::ops::Range<u64>| values.prop_map(move |value| Limits::new().with(limit, value));
    prop_oneof![
        4 => Just(Limits::new()),
        1 => one(Limit::LineBytes, 0..250),
        1 => one(Limit::FileBytes, 50..250),
        1 => one(Limit::Nesting, 0..4),
        1 => one(Limit::ContextValues, 0..4),
    ]
}

/// Gives no more than so many bytes at a time, as a pipe may.
struct Trickle(io::Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(self.1 as u64).read(buffer)
    }
}

fn assert_same_answers(input: &[u8], limits: Limits, most: usize) {
    let job = Job { compiler: Compiler::with_limits(limits), engine: ENGINE.clone(), file: "in".into() };
    let mut expected = Answers::default();
    (1..).zip(input.split(|byte| *byte == b'\n')).for_each(|(at, line)| job.answer_line(line, at, &mut expected));

    let mut blocks = Blocks::new(Box::new(Trickle(io::Cursor::new(input.into()), most)), &limits);
    let (mut answerer, mut buffer, mut found) = (Answerer::new(&job), Vec::new(), Answers::default());
    while let Some(block) = blocks.next(&mut buffer) {
        let answers = answerer.answer(&block.unwrap());
        found.text.extend(answers.text);
        (found.lines, found.bad_lines) = (found.lines + answers.lines, found.bad_lines + answers.bad_lines);
    }
    assert_eq!(str::from_utf8(&found.text), str::from_utf8(&expected.text));
    assert_eq!(found, expected);
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn both_readers_give_the_same_request(lines in vec(line(), 20), limits in limits()) {
        let mut group = RequestLines::new(&limits, 0);
        for text in lines.iter().filter_map(|line| str::from_utf8(line).ok()) {
            if let Some(length) = group.push(text) {
                let general = Compiler::with_limits(limits).request(text[..length].trim_end(), &ENGINE).unwrap();
                group.drain(|quick| assert_eq!(format!("{quick:?}"), general.with(|it| format!("[{it:?}]"))));
            }
        }
    }

    #[test]
    fn both_paths_give_the_same_bytes(
        lines in vec(prop_oneof![9 => line(), 1 => select(vec!["\n", " \r\n"]).prop_map(Vec::from)], 0..30),
        limits in limits(),
        most in prop_oneof![1..500_usize, Just(usize::MAX)],
    ) {
        assert_same_answers(&lines.concat(), limits, most);
    }
}

#[test]
fn usual_lines_are_quick_and_fill_many_blocks() {
    let line = r#"{"principal": "anonymous", "action":"s3:GetObject", "context": {"a:b": ["c", 1.2], "a:d": true}}"#;
    let line = format!("{line}\r\n");
    assert_eq!(RequestLines::new(&Limits::new(), 0).push(&line), Some(line.len()));
    let long = line.replace("true", &format!("{:?}", "x".repeat(600_000)));
    let input = [line.repeat(3000), long, line.replace("s3:", ""), line.repeat(300)].concat();
    for limits in [Limits::new(), Limits::new().with(Limit::LineBytes, 300_000)] {
        assert_same_answers(input.as_bytes(), limits, usize::MAX);
    }
}
