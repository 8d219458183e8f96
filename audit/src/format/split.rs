//! Cuts a stream of CloudTrail JSON and access log lines into records without parsing them, so that other threads can.

use iamtable_compiler::input::BYTE_ORDER_MARK;
use iamtable_compiler::{Limit, Limits};
use memchr::memmem;

use super::envelope::{self, Envelope, Shape};
use super::{Frame, Piece};
use crate::format::access_log;
use crate::format::json::{Extent, container_extent, skip_space, string_end};

/// How far past the start of a value its kind can be told. No step begins with less at hand, except at the end.
const LOOKAHEAD: usize = 4096;

/// Whether a file that begins so is a log, perhaps with a damaged start. An empty file is one without records.
pub fn recognises(head: &[u8]) -> bool {
    let head = &head[padding(head)..];
    matches!(head.first(), None | Some(b'{' | b'['))
        || stamp_length(head).is_some()
        || head.split(|byte| *byte == b'\n').any(access_log::recognises)
        || ["\"eventSource\"", "\"CloudTrailEvent\""].iter().any(|key| memmem::find(head, key.as_bytes()).is_some())
}

/// The length of the space at the start, and of what joining or padding files leaves between records.
fn padding(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    loop {
        rest = match rest {
            [b' ' | b'\t' | b'\r' | b'\n' | 0 | 0x1a, after @ ..] => after,
            [0xef, ..] if rest.starts_with(BYTE_ORDER_MARK.as_bytes()) => &rest[BYTE_ORDER_MARK.len()..],
            _ => return bytes.len() - rest.len(),
        };
    }
}

/// Where in the stream the next byte lies.
#[derive(Debug, Default)]
pub struct Splitter {
    pub limits: Limits,
    /// In a bare array, of records or of envelopes.
    in_array: bool,
    /// In the list of `{"Records": […]}` or the like, or in what follows it.
    envelope: Option<Envelope>,
    /// The bytes of padding since the last value.
    pub padded: usize,
    started: bool,
    next: Next,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Next {
    #[default]
    Value,
    /// The members after an envelope's list.
    EnvelopeEnd,
    /// The rest of a bad line.
    LineEnd,
    /// Damage, up to something that looks like the start of a record.
    Record,
}

impl Splitter {
    pub fn new(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    /// Finds the whole pieces in `bytes`, and returns how many bytes it is done with.
    pub fn split(&mut self, bytes: &[u8], is_last: bool, frames: &mut Vec<Frame>) -> usize {
        let mut at = 0;
        while bytes.len() - at > if is_last { 0 } else { LOOKAHEAD } {
            let Some((length, piece)) = self.step(&bytes[at..], !is_last) else { break };
            frames.extend(piece.map(|piece| Frame { span: at..at + length, piece }));
            at += length;
        }
        at
    }

    /// Whether a stream that ended here would be cut short.
    pub fn is_open(&self) -> bool {
        self.in_list()
    }

    pub fn most(&self, limit: Limit) -> usize {
        self.limits.get(limit).try_into().unwrap_or(usize::MAX)
    }

    fn in_list(&self) -> bool {
        self.in_array || self.envelope.is_some()
    }

    /// The length of the next piece or of what lies between pieces, unless it needs more bytes.
    fn step(&mut self, bytes: &[u8], can_grow: bool) -> Option<(usize, Option<Piece>)> {
        let between = match self.next {
            Next::Value => return self.value(bytes, can_grow),
            Next::EnvelopeEnd => match container_extent(bytes, self.envelope.as_ref().map_or(1, |it| it.depth), true) {
                Extent::Closed(length) | Extent::Broken(length, _) => {
                    let shortfall = self.envelope.take().and_then(|envelope| envelope.shortfall(&bytes[..length]));
                    return Some((self.resume(length), shortfall));
                }
                Extent::Open if can_grow && bytes.len() <= self.most(Limit::RecordBytes) => return None,
                Extent::Open => bytes.len(),
            },
            Next::LineEnd => memchr::memchr2(b'\n', b'\r', bytes).map_or(bytes.len(), |at| self.resume(at)),
            Next::Record if self.precedes_record(bytes) => self.resume(1),
            Next::Record => memchr::memchr2(b'\n', b',', &bytes[1..]).map_or(bytes.len(), |at| at + 1),
        };
        Some((between, None))
    }

    fn resume(&mut self, length: usize) -> usize {
        self.next = Next::Value;
        length
    }

    fn precedes_record(&self, bytes: &[u8]) -> bool {
        let opens_record = |bytes: &[u8]| {
            let members = bytes.trim_ascii_start().strip_prefix(b"{").unwrap_or_default().trim_ascii_start();
            members.starts_with(b"\"eventVersion\"") || members.starts_with(b"\"EventId\"")
        };
        bytes.starts_with(b"\n{") || self.in_list() && bytes.strip_prefix(b",").is_some_and(opens_record)
    }

    fn value(&mut self, bytes: &[u8], can_grow: bool) -> Option<(usize, Option<Piece>)> {
        if let length @ 1.. = padding(bytes) {
            self.padded += length;
            return Some((length, None));
        }
        self.padded = 0;
        let is_first = !std::mem::replace(&mut self.started, true);
        match bytes[0] {
            b'{' => return self.object(bytes, can_grow),
            b',' => {}
            b']' if self.envelope.is_some() => self.next = Next::EnvelopeEnd,
            b']' if self.in_array => self.in_array = false,
            b'[' if !self.in_list() && (is_first || matches!(bytes.get(skip_space(bytes, 1)), Some(b'{' | b']'))) => {
                self.in_array = true;
            }
            // A row, as a list of its cells.
            b'[' if self.in_list() && bytes.get(skip_space(bytes, 1)) == Some(&b'{') => {
                return self.item(bytes, can_grow, Piece::Row);
            }
            _ if !self.in_list()
                && let Some(length) = stamp_length(bytes) =>
            {
                return Some((length, None));
            }
            _ if !self.in_list() => return self.line(bytes, can_grow),
            _ => return Some((self.stray_length(bytes), Some(Piece::Damaged("expected a JSON object")))),
        }
        Some((1, None))
    }

    fn line(&mut self, bytes: &[u8], can_grow: bool) -> Option<(usize, Option<Piece>)> {
        let end = memchr::memchr2(b'\n', b'\r', bytes);
        let length = end.unwrap_or(bytes.len());
        if length > self.most(Limit::LineBytes) {
            self.next = Next::LineEnd;
            return Some((length, Some(Piece::Over(Limit::LineBytes))));
        }
        (end.is_some() || !can_grow).then_some((length, Some(Piece::Line)))
    }

    fn object(&mut self, bytes: &[u8], can_grow: bool) -> Option<(usize, Option<Piece>)> {
        let head = &bytes[..bytes.len().min(envelope::HEAD_BYTES)];
        match envelope::shape(head, is_on_one_line(bytes)) {
            None if can_grow && head.len() < envelope::HEAD_BYTES => None,
            None | Some(Shape::Record) => {
                self.item(bytes, can_grow, self.envelope.as_ref().map_or(Piece::Record, |envelope| envelope.items))
            }
            Some(Shape::Digest) => self.item(bytes, can_grow, Piece::Digest),
            Some(Shape::Envelope(first, envelope)) => {
                self.envelope = Some(envelope);
                Some((first, None))
            }
        }
    }

    fn item(&mut self, bytes: &[u8], can_grow: bool, piece: Piece) -> Option<(usize, Option<Piece>)> {
        let one_line = is_on_one_line(bytes);
        let most = self.most(Limit::RecordBytes);
        // After damage, what was taken for part of this record is searched again.
        let (length, piece) = match container_extent(bytes, 0, one_line) {
            Extent::Closed(length) if length > most => return Some((length, Some(Piece::Over(Limit::RecordBytes)))),
            Extent::Closed(length) => {
                self.envelope.iter_mut().for_each(|envelope| envelope.count += 1);
                return Some((length, Some(piece)));
            }
            Extent::Open if bytes.len() > most => (1, Piece::Over(Limit::RecordBytes)),
            Extent::Open if can_grow => return None,
            Extent::Open => (1, Piece::Damaged("the record is never closed")),
            Extent::Broken(at, cause) => (at.max(1), Piece::Damaged(cause)),
        };
        self.next = if one_line && !self.in_list() { Next::LineEnd } else { Next::Record };
        Some((length, Some(piece)))
    }

    /// The length of something that stands in a list where a record should.
    fn stray_length(&mut self, bytes: &[u8]) -> usize {
        let near = &bytes[..bytes.len().min(LOOKAHEAD)];
        let length = match near[0] {
            b'"' => string_end(near, 1).map(|end| end + 1),
            b'[' => match container_extent(near, 0, false) {
                Extent::Closed(length) => Some(length),
                Extent::Broken(..) | Extent::Open => None,
            },
            _ => memchr::memchr3(b',', b']', b'\n', near),
        };
        let is_whole = |length: &usize| matches!(near.get(skip_space(near, *length)), Some(b',' | b']' | b'{'));
        length.filter(is_whole).unwrap_or_else(|| {
            self.next = Next::Record;
            1
        })
    }
}

fn is_on_one_line(value: &[u8]) -> bool {
    !matches!(value.get(1), Some(b'\n' | b'\r'))
}

/// The length of the time, and perhaps the stream's name, that CloudWatch Logs puts before a record.
fn stamp_length(bytes: &[u8]) -> Option<usize> {
    let [b'0'..=b'9', _, _, _, b'-', _, _, b'-', _, _, b'T' | b' ', ..] = bytes else { return None };
    let near = &bytes[..bytes.len().min(LOOKAHEAD - 2)];
    let end = memchr::memchr3(b'{', b'\n', b'\r', near)?;
    // `aws logs tail --format json` gives the record lines of its own.
    let start = skip_space(near, end);
    (near.get(start) == Some(&b'{') && near[start - 1].is_ascii_whitespace()).then_some(start)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const RECORD: &str = r#"{"eventVersion":"1","a":[{"eventVersion":"},{"},{"eventVersion":2}]}"#;

    /// One letter for each piece, and a dot if the stream is left open. `@` stands for a record.
    fn outline(template: &str, step: usize) -> String {
        let text = template.replace('@', RECORD);
        let (mut splitter, mut outline, mut start, mut end) = (Splitter::default(), String::new(), 0, 0);
        while end < text.len() {
            end = text.len().min(end + step);
            let (bytes, mut frames) = (&text.as_bytes()[start..end], Vec::new());
            start += splitter.split(bytes, end == text.len(), &mut frames);
            outline.extend(frames.into_iter().map(|frame| match frame.piece {
                Piece::Record if bytes[frame.span] == *RECORD.as_bytes() => '@',
                Piece::Record | Piece::Row | Piece::Cells | Piece::Datums => 'r',
                Piece::Marker | Piece::Page => 'p',
                Piece::Line => 'l',
                Piece::Digest => 'd',
                Piece::Damaged(_) | Piece::Over(_) => 'x',
            }));
        }
        outline + if splitter.is_open() { "." } else { "" }
    }

    #[test]
    fn every_form_and_every_kind_of_damage_is_split() {
        for (template, expected) in [
            (r#"{"Records":[@,@]}{"Records":[]} {"Records" : [ @ ] }"#, "@@@"),
            (r#"{"NextToken":"a]","n":1,"Events":[@],"More":{"a":[]}}@"#, "@p@"),
            (r#"{"_shards":{"failed":0},"hits":{"total":{"value":2},"hits":[@,@]},"took":1}"#, "@@"),
            (r#"{"hits":{"total":3,"hits":[@,@]}}{"results":[[{"field":"a"}]],"status":"Running"}"#, "@@prx"),
            ("2026-04-06T09:01:00.000Z @\n2026-04-06T09:01:00 stream\r\n@\n2026-04-06 noise", "@@l"),
            ("@\r\n\n@@", "@@@"),
            (r#"[@, {"Records":[@]}, {}] [@]"#, "@@r@"),
            (r#"{"awsAccountId":"1","digestStartTime":"2","logFiles":[{}]}@"#, "d@"),
            ("@\nnoise\n[noise]\n{\"a\":\"cut\n@\n{\"a\":\n@\n{\"a", "@llx@x@x"),
            (r#"[null,@,"a,]",[1,2],@]"#, "x@xx@"),
            (r#"{"Records":[@,{"eventVersion":"1","a":"#, "@x."),
            (r#"{"Records":[@]"#, "@."),
            ("{\"Records\":[@,{\"a\":\"cut\n{\"Records\":[@]}", "@x@"),
            ("[\n {\n \"a\": \"cut\n },\n {\n \"eventVersion\": 1\n }\n]", "xr"),
        ] {
            assert_eq!(outline(template, 1 << 20), expected, "{template}");
        }
    }

    proptest! {
        #[test]
        fn the_size_of_reads_does_not_matter(
            parts in prop::collection::vec(r#"@{0,40}(\{"Records":\[|\]\}|[\[\]{}",\\\n ]){0,3}"#, 1..20),
            step in 1..6000usize,
        ) {
            let template = parts.concat();
            prop_assert_eq!(outline(&template, step), outline(&template, 1 << 20));
        }
    }
}
