//! The part of a form's body that comes before the file's content. The content itself streams through unread.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http_body::{Body as _, Frame};
use memchr::memmem;
use s3s::{Body, S3Error, S3Result, StdError, s3_error};

use super::fields::Fields;
use crate::s3s::Pairs;

/// AWS's limit on the fields and their boundaries.
const LONGEST: usize = 20 * 1024;
/// `s3s` gives up on a file if a frame of 64 KB follows one that ends like the start of a boundary.
const LONGEST_FRAME: usize = 32 * 1024;

struct Preamble<'b> {
    fields: Pairs,
    file_name: &'b str,
    length: usize,
}

/// Reads the fields, and gives a body that has just those fields and then the file.
pub(super) async fn rewrite(mut body: Body, boundary: &str) -> S3Result<(Fields, Body)> {
    // With this, the first boundary looks like the others.
    let mut read = b"\r\n".to_vec();
    let delimiter = format!("\r\n--{boundary}");
    loop {
        let frame = poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await;
        let frame = frame.ok_or_else(|| s3_error!(InvalidArgument, "the form has no field named file"))?;
        let frame = frame.map_err(|_| s3_error!(IncompleteBody, "the form cannot be read"))?;
        read.extend_from_slice(&frame.into_data().unwrap_or_default());
        if let Some(Preamble { fields, file_name, length }) = parse(&read[..read.len().min(LONGEST)], &delimiter)? {
            let fields = Fields::new(fields, file_name)?;
            let mut start = write(&fields, &delimiter)?.into_bytes();
            start.extend_from_slice(&read[length..]);
            return Ok((fields, Body::http_body_unsync(Resumed { unsent: start.into(), rest: body })));
        }
        if read.len() >= LONGEST {
            return Err(s3_error!(MaxPostPreDataLengthExceededError, "the fields before the file exceed 20 KB"));
        }
    }
}

/// `None` until the file's headers have all arrived.
fn parse<'b>(read: &'b [u8], delimiter: &str) -> S3Result<Option<Preamble<'b>>> {
    let split = |bytes: &'b [u8], at: &str| {
        memmem::find(bytes, at.as_bytes()).map(|index| (&bytes[..index], &bytes[index + at.len()..]))
    };
    let text = |bytes: &'b [u8]| str::from_utf8(bytes).map_err(|_| malformed("a field is not UTF-8"));
    let Some((_, mut rest)) = split(read, delimiter) else { return Ok(None) };
    let mut fields = Pairs::new();
    while let Some((headers, content)) = split(rest, "\r\n\r\n") {
        let headers =
            text(headers)?.strip_prefix("\r\n").ok_or_else(|| malformed("a boundary is not on its own line"))?;
        let (name, file_name) = disposition(headers).ok_or_else(|| malformed("a field has no readable name"))?;
        if name.eq_ignore_ascii_case("file") {
            return Ok(Some(Preamble { fields, file_name, length: read.len() - content.len() }));
        }
        let Some((value, next)) = split(content, delimiter) else { break };
        fields.push((name.to_owned(), text(value)?.to_owned()));
        rest = next;
    }
    Ok(None)
}

/// A part's name and its file name. Browsers escape nothing with a backslash here, and some send Windows paths.
fn disposition(headers: &str) -> Option<(&str, &str)> {
    let mut headers = headers.split("\r\n").filter_map(|line| line.split_once(':'));
    let (_, value) = headers.find(|(name, _)| name.eq_ignore_ascii_case("content-disposition"))?;
    let (mut rest, mut name, mut file_name) = (value.split_once(';')?.1, "", "");
    while let Some((parameter, after)) = rest.split_once('=') {
        let (value, after) = match after.trim_start().strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None => after.trim().split_once(';').unwrap_or((after.trim(), "")),
        };
        match &*parameter.trim_matches([';', ' ', '\t']).to_ascii_lowercase() {
            "name" => name = value,
            "filename" => file_name = value,
            _ => {}
        }
        rest = after;
    }
    let is_plain = !name.is_empty() && !name.contains(|letter: char| letter == '"' || letter.is_control());
    is_plain.then_some((name, file_name))
}

fn write(fields: &Fields, delimiter: &str) -> S3Result<String> {
    let mut text = String::new();
    for (name, value) in fields.iter().chain([("file", "")]) {
        // A file's name could complete a boundary, and so add fields that were never checked.
        if format!("\r\n{value}").contains(delimiter) {
            return Err(malformed("a field holds the boundary"));
        }
        text.extend([delimiter, "\r\nContent-Disposition: form-data; name=\"", name, "\"\r\n\r\n", value]);
    }
    Ok(text)
}

fn malformed(cause: &'static str) -> S3Error {
    s3_error!(MalformedPOSTRequest, "{cause}")
}

/// A body whose start has been read already.
struct Resumed {
    unsent: Bytes,
    rest: Body,
}

impl http_body::Body for Resumed {
    type Data = Bytes;
    type Error = StdError;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, StdError>>> {
        if self.unsent.is_empty() {
            match ready!(Pin::new(&mut self.rest).poll_frame(context)) {
                Some(Ok(frame)) => self.unsent = frame.into_data().unwrap_or_default(),
                end => return Poll::Ready(end),
            }
        }
        let length = self.unsent.len().min(LONGEST_FRAME);
        Poll::Ready(Some(Ok(Frame::data(self.unsent.split_to(length)))))
    }
}
