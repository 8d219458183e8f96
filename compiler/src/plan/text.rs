//! Finds the plan in a file, or says what the file is and what to run.

use std::io::{Cursor, Read};
use std::path::Path;

use serde::de::IgnoredAny;

use crate::error::Error;
use crate::fault::{Code, Fault};
use crate::input::{self, Stream};
use crate::json::mistakes::{self, Kind};
use crate::json::{Node, Value};
use crate::limits::{Limit, Limits};

const MAKE: &str = "Run `terraform plan -out=tfplan && terraform show -json tfplan > plan.json`, or the same with tofu";
const VERSION_KEY: &str = "\"format_version\"";

/// The text of a file, or of standard input for `-`.
pub fn read(path: &Path, limits: &Limits) -> Result<String, Error> {
    let unreadable = |error| input::unreadable(path, error);
    let mut raw: Stream = match path == Path::new("-") {
        true => Box::new(std::io::stdin()),
        false => Box::new(std::fs::File::open(path).map_err(unreadable)?),
    };
    let mut start = Vec::new();
    raw.by_ref().take(4).read_to_end(&mut start).map_err(unreadable)?;
    if start == b"PK\x03\x04" {
        let name = input::name_of(path);
        let file = if path == Path::new("-") { "FILE" } else { &name };
        let cause = format!(
            "this is a binary plan, or another zip archive. Where the plan was made, run \
             `terraform show -json {file} > plan.json`, or the same with tofu"
        );
        return Err(Error::in_file(&name, cause));
    }
    let decoded = input::decode(Box::new(Cursor::new(start).chain(raw)), limits).map_err(unreadable)?;
    input::into_text(path, input::read_bytes(path, decoded, limits, Limit::FileBytes)?)
}

/// The plan without what a wrapper or a CI job printed around it. It keeps its line, so that errors point right.
pub fn isolate(text: &str) -> Result<String, String> {
    let text = text.trim_start_matches(input::BYTE_ORDER_MARK);
    // Each with whether it opens its line.
    let (mut plans, mut from, mut damaged) = (Vec::new(), 0, None);
    while let Some(start) = text[from..].find('{').map(|at| from + at) {
        from = start + 1;
        let opens_line = text[..start].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|it| it == '\n');
        let inside = text[from..].trim_start();
        if !inside.starts_with(if opens_line { "\"" } else { VERSION_KEY }) {
            continue;
        }
        let mut values = serde_json::Deserializer::from_str(&text[start..]).into_iter::<IgnoredAny>();
        if !matches!(values.next(), Some(Ok(_))) {
            // What follows is inside it, and a nested object must not pass for the plan.
            damaged = Some((start, &text[start..])).filter(|_| opens_line || plans.is_empty());
            break;
        }
        from = start + values.byte_offset();
        plans.extend(text[start..from].contains(VERSION_KEY).then_some((opens_line, start, &text[start..from])));
    }
    // GitHub's wrapper prints the plan a second time, in a line for debugging.
    plans.retain(|(opens_line, start, _)| *opens_line || !text[..*start].ends_with("::debug::stdout: "));
    plans.dedup_by_key(|(_, _, plan)| *plan);
    let (start, plan) = match (&plans[..], damaged) {
        (_, Some(damaged)) if damaged.1.contains(VERSION_KEY) => damaged,
        ([], _) => return other_output(text).map_or(Ok(text.into()), |it| Err(format!("this is {it}. {MAKE}"))),
        ([(_, start, plan)], _) => (*start, *plan),
        (several, _) => return Err(format!("it holds {} plans. Save each in a file of its own", several.len())),
    };
    Ok("\n".repeat(text[..start].matches('\n').count()) + plan)
}

fn other_output(text: &str) -> Option<&'static str> {
    let has = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
    Some(match () {
        _ if has(&["\"@level\""]) => "the log that `plan -json` prints, which lacks the policies",
        _ if text.trim_start().starts_with(['{', '[']) => return None,
        _ if has(&[" will perform the following actions", "No changes.", " to add, "]) => {
            "a plan as printed for people"
        }
        _ if has(&["resource \"", "module \""]) => "Terraform's configuration, not a plan",
        _ => return None,
    })
}

/// Refuses JSON that is not a whole plan.
pub fn check(root: &Node) -> Result<(), Fault> {
    let refuse = |cause: String| Err(Fault::new(Code::WrongType, root.opening(), cause));
    let has = |keys: &[&str]| keys.iter().any(|key| root.get(key).is_some());
    let version = root.get("format_version").and_then(Node::as_str);
    if !has(&["resource_changes", "planned_values"]) {
        let is_bare = matches!(root.value, Value::Object([_]));
        let what = match () {
            _ if has(&["encrypted_data"]) => "an encrypted plan or state",
            _ if has(&["lineage", "serial"]) => "a state file, not a plan",
            _ if version.is_some() && (has(&["values"]) || is_bare) => {
                "a state, which `show -json` prints when it is given no plan"
            }
            _ => mistakes::expect(Kind::Terraform, root).map(|()| "not a plan: it has no \"resource_changes\"")?,
        };
        return refuse(format!("this is {what}. {MAKE}"));
    }
    match version.filter(|version| !version.starts_with("0.") && !version.starts_with("1.")) {
        Some(version) => refuse(format!("the plan has the format {version:?}, and only 0.x and 1.x are read")),
        None if root.get("errored").is_some_and(|it| matches!(it.value, Value::Bool(true))) => {
            refuse("planning failed, so this plan lacks changes. Mend the error, and plan again".into())
        }
        None => Ok(()),
    }
}
