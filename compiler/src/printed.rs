//! A policy as tools print it: inside a command's answer, as a JSON string, percent-encoded, or several of these.

use std::borrow::Cow;
use std::sync::Arc;

use iamtable_engine::tables::PolicyTable;
use iamtable_engine::{Policy, PolicyType};

use crate::error::{Error, Source};
use crate::fault::{Code, Fault, Place, within};
use crate::json::mistakes::{self, Kind};
use crate::json::{self, Node, Value};
use crate::limits::Limit;
use crate::reader::{Problem, Reader};

/// Where the commonest answers hold the policy. What is there is taken for one even if it is faulty, so that the error
/// is about the policy.
const USUAL_PLACES: [&[&str]; 7] = [
    &["Policy", "Established", "Policy"],
    &["Policy", "Content"],
    &["Policy"],
    &["PolicyVersion", "Document"],
    &["PolicyDocument"],
    &["ResourcePolicy"],
    &["Role", "AssumeRolePolicyDocument"],
];

/// How many strings within strings are opened.
const MOST_LAYERS: usize = 4;

/// A policy document, or whatever is in the place of one.
pub(crate) struct Found<'a> {
    /// The text that it is in, if that was a string in the text that was searched.
    pub inner: Option<Source<'a>>,
    pub node: &'a Node<'a>,
    /// It was in an answer of AWS's, and so is in force as it stands.
    pub is_returned: bool,
}

/// Takes off the encodings that no JSON text can begin with.
fn decoded(text: &str) -> Cow<'_, str> {
    let trimmed = text.trim();
    if trimmed.starts_with('%') {
        return percent_encoding::percent_decode_str(trimmed).decode_utf8().unwrap_or(text.into());
    }
    // API Gateway escapes a policy once more than it quotes it.
    let is_escaped = trimmed.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('\\'));
    let unescaped = is_escaped.then(|| serde_json::from_str::<String>(&format!("\"{trimmed}\"")).ok());
    unescaped.flatten().map_or(text.into(), Cow::Owned)
}

/// Whether a string is a document itself, and not the name or the path of one.
pub(crate) fn is_document(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{') || text.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("%7B"))
}

/// Adds each value below `node` that is a policy or a string with one, and the path to it.
fn gather<'a>(node: &'a Node<'a>, path: &mut String, found: &mut Vec<(String, &'a Node<'a>)>) {
    let mut enter = |step: std::fmt::Arguments, node| {
        let length = path.len();
        *path += &step.to_string();
        gather(node, path, found);
        path.truncate(length);
    };
    match node.value {
        Value::Object(members) if node.get("Statement").is_none() => {
            members.iter().for_each(|member| enter(format_args!(".{}", member.key), &member.node));
        }
        Value::List(items) => items.iter().enumerate().for_each(|(at, item)| enter(format_args!("[{at}]"), item)),
        _ if is_policy(node) => found.push((path.trim_start_matches('.').into(), node)),
        _ => {}
    }
}

fn is_policy(node: &Node) -> bool {
    node.get("Statement").is_some() || node.as_str().is_some_and(|it| is_document(it) && it.contains("Statement"))
}

/// The value that is the policy, or a string with it, and whether that is in an answer of AWS's.
pub(crate) fn unwrapped<'a>(root: &'a Node<'a>) -> Result<(&'a Node<'a>, bool), Fault> {
    if root.get("Statement").is_some() || root.as_str().is_some() {
        return Ok((root, false));
    }
    let usual = USUAL_PLACES.iter().find_map(|path| path.iter().try_fold(root, |node, key| node.get(key)));
    if let Some(node) = usual.filter(|node| is_policy(node)) {
        return Ok((node, true));
    }
    if usual.is_none() {
        mistakes::expect(Kind::Policy, root)?;
    }
    let mut found = Vec::new();
    gather(root, &mut String::new(), &mut found);
    match &found[..] {
        [] => Ok((usual.unwrap_or(root), usual.is_some())),
        // AWS's commands print other policies as strings. An object may as well be a template's.
        [(_, node)] => Ok((node, node.as_str().is_some())),
        [(first, _), (second, node), ..] => {
            let count = found.len();
            let message = format!(
                "this holds {count} policies, at {first}, {second}{}. Give one, as with the AWS CLI's --query '{first}'",
                if count > 2 { " and more" } else { "" }
            );
            Err(Fault::new(Code::WrongType, node.opening(), message))
        }
    }
}

impl<'a> Reader<'a> {
    /// The same as [`document`](Self::document), for one as tools print it.
    pub fn returned_document(
        &mut self,
        source: &Source<'a>,
        node: &'a Node<'a>,
        policy_type: Option<PolicyType>,
    ) -> Result<Arc<PolicyTable>, Problem> {
        let found = self.find(source, node)?;
        let source = found.inner.as_ref().unwrap_or(source);
        Ok(source.locate(self.document(source, found.node, policy_type))?)
    }

    /// Compiles a whole text that is a policy, in any form in which tools print one.
    pub fn policy(&mut self, source: &Source<'a>, name: &str) -> Result<Policy, Error> {
        source.locate(within(&self.limits, Limit::PolicyBytes, source.text.len(), "the policy", Place::default()))?;
        let source = &self.as_json(source);
        let found = self.find(source, self.parse(source)?)?;
        let source = found.inner.as_ref().unwrap_or(source);
        // What AWS returns is in force as it stands, placeholders and all.
        if !found.is_returned {
            source.locate(mistakes::refuse_placeholders(source.text, found.node.at))?;
        }
        Ok(PolicyTable::to_policy(name, source.locate(self.document(source, found.node, None))?))
    }

    fn decode(&self, text: &'a str) -> &'a str {
        match decoded(text) {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.arena.alloc_str(&text),
        }
    }

    /// The text of a document that is given as a string.
    pub fn embedded(&self, source: &Source<'a>, node: &Node<'a>) -> Option<Source<'a>> {
        let text = self.decode(node.as_str()?);
        Some(Source::new(self.arena.alloc_str(&format!("{}: in the policy there", source.place(node.at.start))), text))
    }

    /// The JSON in a whole text. The AWS CLI's `--output text` prints a policy without quotes, between tabs.
    pub(crate) fn as_json(&self, source: &Source<'a>) -> Source<'a> {
        let is_plain = |field: &&str| !is_document(field) && !field.contains(['{', '}', '[', ']', '"']);
        let mut fields = source.text.split('\t').filter(|field| !is_plain(field));
        let is_json = |text| json::parse(self.arena, text, &self.limits).is_ok();
        let text = match (fields.next(), fields.next()) {
            (Some(only), None) if only.len() < source.text.len() && is_document(only) && !is_json(source.text) => only,
            _ => source.text,
        };
        Source::new(source.name, self.decode(text))
    }

    /// Opens answers and strings until it comes to the document. An error in a string names its place there.
    pub(crate) fn find(&self, source: &Source<'a>, node: &'a Node<'a>) -> Result<Found<'a>, Error> {
        let mut found = Found { inner: None, node, is_returned: false };
        for _ in 0..MOST_LAYERS {
            let source = found.inner.as_ref().unwrap_or(source);
            let (node, is_returned) = source.locate(unwrapped(found.node))?;
            (found.node, found.is_returned) = (node, found.is_returned | is_returned);
            let Some(inner) = self.embedded(source, node) else { break };
            (found.node, found.inner) = (self.parse(&inner)?, Some(inner));
        }
        Ok(found)
    }

    /// As [`find`](Self::find), for the text alone and as far as it gets.
    pub(crate) fn policy_text(&self, source: &Source<'a>) -> &'a str {
        let mut text = self.as_json(source).text;
        for _ in 0..MOST_LAYERS {
            let Ok(root) = self.parse(&Source::new("", text)) else { break };
            match unwrapped(root) {
                Ok((Node { value: Value::String(inner), .. }, _)) => text = self.decode(inner),
                Ok((node, _)) if node.at != root.at => return node.at.of(text),
                _ => break,
            }
        }
        text
    }
}
