//! Names what a person has probably done to a text that is not JSON.

use crate::input::BYTE_ORDER_MARK;

/// How much of a text's start is read to tell its language.
const START: usize = 4096;

/// The likely cause, given the offset at which the text stops being JSON.
pub fn likely_cause(text: &str, offset: usize) -> Option<&'static str> {
    let (before, rest) = text.split_at(text.floor_char_boundary(offset));
    let start = text.trim_start_matches(BYTE_ORDER_MARK).trim_start();
    if start.is_empty() {
        return Some("the text is empty");
    }
    other_language(&start[..start.floor_char_boundary(START)]).or_else(|| slip(before, rest))
}

fn other_language(start: &str) -> Option<&'static str> {
    let is_comment = |line: &&str| ["#", "//", "/*", "*"].iter().any(|mark| line.starts_with(mark));
    let first = start.lines().map(str::trim).find(|line| !line.is_empty() && !is_comment(line))?;
    let is_word = |text: &str| !text.is_empty() && text.chars().all(|it| it.is_alphanumeric() || "_-".contains(it));
    let has_key = |mark| first.split_once(mark).is_some_and(|(key, _)| is_word(key.trim_end()));
    let is_block = |kind| first.strip_prefix(kind).is_some_and(|rest: &str| rest.trim_start().starts_with(['"', '{']));
    Some(match () {
        _ if first.starts_with("{\\rtf") => "this is rich text (RTF). Save it as plain text",
        _ if first.starts_with(['{', '[']) => return None,
        _ if first.contains(" +0000] ") && first.contains(" [") => "this is an S3 server access log",
        _ if first.starts_with("```") => "the text is inside a Markdown code fence",
        _ if first.starts_with('<') => "this is XML or HTML",
        _ if first.starts_with("version https://git-lfs") => "this is a Git LFS pointer, not the file itself",
        _ if first.starts_with("jsonencode(")
            || ["resource", "data", "locals", "module", "variable"].into_iter().any(is_block) =>
        {
            "this is Terraform. Give the JSON that it renders"
        }
        _ if first.starts_with("---") || first.starts_with("- ") || has_key(':') => {
            "this looks like YAML. Convert it to JSON, or run the AWS command with --output json"
        }
        _ => return None,
    })
}

fn slip(before: &str, rest: &str) -> Option<&'static str> {
    let starts_with_any = |marks: &[&str]| marks.iter().any(|mark| rest.starts_with(mark));
    let line = before.rsplit('\n').next().unwrap_or_default();
    Some(match rest.chars().next()? {
        _ if starts_with_any(&["//", "/*", "#"]) => "JSON has no comments",
        ']' | '}' if before.trim_end().ends_with(',') => "a trailing comma comes before this",
        '“' | '”' | '„' | '‘' | '’' => CURLY,
        '\'' => "single quotes, where JSON needs double ones",
        '\u{feff}' => "a byte-order mark inside the text, as left by joining files",
        '\u{a0}' | '\u{2000}'..='\u{200d}' | '\u{202f}' | '\u{3000}' => {
            "a non-breaking or invisible space, as left by copying from a web page"
        }
        '\0' | '\u{1a}' => "a control character, which suggests padding or a damaged file",
        _ if starts_with_any(&["${", "%{", "{{", "{%", "{ jsonencode", "!Ref", "!Sub", "!GetAtt"])
            || rest.starts_with(['{', '%']) && before.ends_with('{') =>
        {
            "a Terraform, CloudFormation or other template's placeholder. Give the rendered text"
        }
        _ if starts_with_any(&["True", "False", "None"]) => "Python's spelling, where JSON has true, false and null",
        // A curly closing quote leaves the string open, so the text fails further on.
        _ if line.contains(['“', '”']) => CURLY,
        _ => return None,
    })
}

const CURLY: &str = "curly quotes, where JSON needs straight ones";
