//! `who-can` and `what-can`, on synthetic estates.

mod plain_loop;
mod properties;
#[path = "../support/mod.rs"]
mod support;
mod what;
mod who;

use iamtable::analysis::Access;
use iamtable::{Compiler, Engine};
use serde_json::{Value, json};

const HOME: &str = "111122223333";
const BUCKET: &str = "arn:aws:s3:::data";

fn engine(mut estate: Value) -> Engine {
    estate["version"] = 1.into();
    Engine::new(Compiler::new().estate("estate", &estate.to_string()).unwrap()).unwrap()
}

fn role(name: &str) -> String {
    format!("arn:aws:iam::{HOME}:role/{name}")
}

fn policy(statements: Value) -> Value {
    json!({ "Version": "2012-10-17", "Statement": statements })
}

fn allowing(action: &str, resource: &str) -> Value {
    json!({ "policies": [policy(json!({ "Effect": "Allow", "Action": action, "Resource": resource }))] })
}

/// An entry in a few words, without the parts of ARNs that all have.
fn brief(entry: &Access) -> String {
    let list =
        |word, items: Vec<&str>| if items.is_empty() { String::new() } else { format!(" {word} {}", items.join(",")) };
    let text = format!("{} {} {}", entry.principal(), entry.action(), entry.resource())
        + &list("except", entry.except().collect())
        + &list("via", entry.via().collect())
        + &list("if", entry.depends_on().collect());
    text.replace(&format!("arn:aws:iam::{HOME}:"), "").replace("arn:aws:s3:::", "")
}

/// As a policy matches a resource: a wildcard in the first five parts stays within its part.
fn matches(pattern: &str, name: &str) -> bool {
    fn part_matches(pattern: &[char], text: &[char]) -> bool {
        match (pattern.split_first(), text.split_first()) {
            (Some(('*', rest)), _) => (0..=text.len()).any(|skipped| part_matches(rest, &text[skipped..])),
            (Some((wanted, rest)), Some((found, after))) => {
                (*wanted == '?' || wanted == found) && part_matches(rest, after)
            }
            (wanted, found) => wanted.is_none() && found.is_none(),
        }
    }
    let parts = |text: &str, count| text.splitn(count, ':').map(|part| part.chars().collect()).collect::<Vec<Vec<_>>>();
    // One that lacks a part is a single piece of text.
    let count = if pattern.matches(':').count() < 5 { 1 } else { 6 };
    let (wanted, found) = (parts(pattern, count), parts(name, count));
    wanted.len() == found.len() && wanted.iter().zip(&found).all(|(wanted, found)| part_matches(wanted, found))
}

fn speaks_for(entry: &Access, name: &str) -> bool {
    matches(entry.resource(), name) && !entry.except().any(|pattern| matches(pattern, name))
}
