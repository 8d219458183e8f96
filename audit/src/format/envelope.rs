//! The objects that hold a list of records, and what their other members say of it.

use serde_json::Value;

use super::Piece;
use super::json::{Extent, container_extent, skip_space, string_end};

/// A list is looked for this far into an object.
pub const HEAD_BYTES: usize = 64 << 10;

/// What the items are, if a list of this name holds records.
fn list(name: &[u8]) -> Option<Piece> {
    match name {
        // A trail, `lookup-events`, CloudWatch Logs' events and subscriptions, Insights and Splunk, and Elastic.
        b"Records" | b"Events" | b"events" | b"logEvents" | b"results" | b"hits" => Some(Piece::Record),
        b"QueryResultRows" => Some(Piece::Row),
        b"Rows" => Some(Piece::Datums),
        _ => None,
    }
}

pub enum Shape {
    Record,
    Digest,
    /// With the offset of its first item.
    Envelope(usize, Envelope),
}

#[derive(Debug)]
pub struct Envelope {
    pub items: Piece,
    /// The objects around the list.
    pub depth: usize,
    pub count: u64,
    /// The text before the first item.
    head: Vec<u8>,
}

/// `None` if the text ends, or stops being JSON, before that can be told.
pub fn shape(object: &[u8], one_line: bool) -> Option<Shape> {
    let after = |at: usize, byte: u8| Some(skip_space(object, at)).filter(|at| object.get(*at) == Some(&byte));
    let (mut at, mut depth) = (1, 1);
    loop {
        if after(at, b'}').is_some() {
            return Some(Shape::Record);
        }
        let start = after(at, b'"')? + 1;
        let end = string_end(object, start)?;
        let (name, value) = (&object[start..end], skip_space(object, after(end + 1, b':')? + 1));
        at = match (name, *object.get(value)?) {
            (b"eventVersion" | b"eventversion" | b"userIdentity" | b"_source" | b"metadata", _) => {
                return Some(Shape::Record);
            }
            (b"digestStartTime", _) => return Some(Shape::Digest),
            (_, b'[') if let Some(items) = list(name) => {
                let head = object[..=value].into();
                return Some(Shape::Envelope(value + 1, Envelope { items, depth, count: 0, head }));
            }
            (b"hits" | b"ResultSet", b'{') if depth == 1 => {
                (at, depth) = (value + 1, 2);
                continue;
            }
            (_, b'{' | b'[') => match container_extent(&object[value..], 0, one_line) {
                Extent::Closed(length) => value + length,
                Extent::Broken(..) => return Some(Shape::Record),
                Extent::Open => return None,
            },
            (_, b'"') => string_end(object, value + 1)? + 1,
            _ => value + object[value..].iter().position(|byte| matches!(byte, b',' | b'}'))?,
        };
        at = after(at, b',').map_or(at, |comma| comma + 1);
    }
}

impl Envelope {
    /// Whether the list is known not to be all that was asked for. `tail` follows its closing bracket.
    pub fn shortfall(&self, tail: &[u8]) -> Option<Piece> {
        if self.head == b"{\"Records\":[" && tail == b"}" {
            return None;
        }
        let around: Value = serde_json::from_slice(&[&self.head, &b"]"[..], tail].concat()).ok()?;
        let state = around["QueryStatus"].as_str().or(around["status"].as_str()).unwrap_or_default();
        let unfinished = ["queued", "scheduled", "running", "failed", "cancelled", "timeout", "timed_out"];
        let has_failed = around["timed_out"] == true || around["_shards"]["failed"].as_u64() > Some(0);
        if has_failed || around["preview"] == true || unfinished.iter().any(|it| state.eq_ignore_ascii_case(it)) {
            return Some(Piece::Damaged("the query had not finished, so its result lacks records"));
        }
        let totals =
            [&around["hits"]["total"]["value"], &around["hits"]["total"], &around["statistics"]["recordsMatched"]];
        let has_more = totals.iter().any(|total| total.as_f64() > Some(self.count as f64))
            || ["NextToken", "nextToken"].iter().any(|token| around[token].is_string());
        has_more.then_some(Piece::Page)
    }
}
