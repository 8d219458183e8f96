//! The objects in which one record is delivered or stored.

use bumpalo::Bump;

use crate::format::access_log;
use crate::format::cloudtrail::Parameters;
use crate::format::json::Value;

/// The members that hold a record as it was written: of `lookup-events`, Splunk, Logs Insights, Elastic, CloudTrail
/// Lake, and CloudWatch Logs and most shippers.
const OF_TEXT: [&str; 6] = ["CloudTrailEvent", "_raw", "@message", "event.original", "eventJson", "message"];
/// Those that hold it or another wrapper: of EventBridge, Elastic, and Splunk's export and collector.
const OF_OBJECTS: [&str; 4] = ["detail", "_source", "result", "event"];

pub enum Inner<'a> {
    Json(&'a str),
    Line(&'a str),
    Marker,
    Other,
}

pub fn holds_text(name: &str) -> bool {
    OF_TEXT.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// If the object `has_fields` of a record itself, only the original is taken in its place.
pub fn inner<'a>(outer: Parameters<'a>, has_fields: bool, arena: &'a Bump) -> Option<Inner<'a>> {
    if !has_fields && is_marker(outer) {
        return Some(Inner::Marker);
    }
    let find = |wanted: &str| {
        let own = outer.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, value)| *value);
        let below = || wanted.split_once('.').and_then(|(up, name)| Parameters::of(outer.nested(up)?, arena).get(name));
        match own.or_else(below)? {
            Value::Text(text) | Value::Nested(text) => Some(text.trim()).filter(|text| !text.is_empty()),
            Value::Null => None,
        }
    };
    let is_original = |text: &&str| text.starts_with('{') && text.contains("\"eventVersion\"");
    let mut candidates = OF_TEXT.into_iter().chain(OF_OBJECTS).filter_map(find);
    let text = candidates.clone().find(is_original).or_else(|| candidates.find(|_| !has_fields))?;
    Some(match text {
        _ if text.starts_with('{') => Inner::Json(text),
        _ if text.starts_with("CWL CONTROL MESSAGE") => Inner::Marker,
        _ if access_log::recognises(text.as_bytes()) && !text.contains('\n') => Inner::Line(text),
        _ => Inner::Other,
    })
}

fn is_marker(outer: Parameters<'_>) -> bool {
    // Splunk sends a preview's rows again when the search is done.
    outer.text("preview") == Some("true")
        || outer.get("lastrow").is_some() && outer.get("result").is_none()
        // The signature of CloudTrail Lake's saved results, and the line before each document in Elastic's bulk form.
        || outer.get("hashSignature").is_some()
        || matches!(outer.0, [("index" | "create", Value::Nested(_))])
}
