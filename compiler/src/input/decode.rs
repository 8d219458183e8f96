//! Tells a stream's compression and encoding by its first bytes, and undoes them.

use std::io::{self, Read};

use super::compression::{Growth, decompress};
use super::utf16::Utf16;
use super::{BYTE_ORDER_MARK, Stream};
use crate::limits::Limits;

pub fn invalid(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

/// The first bytes of a stream, and all of it.
pub fn peek(mut stream: Stream, length: usize) -> io::Result<(Vec<u8>, Stream)> {
    let mut start = Vec::with_capacity(length);
    stream.by_ref().take(length as u64).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(io::Cursor::new(start).chain(stream))))
}

/// Gives a stream as UTF-8 without a byte-order mark, if it is text, whether or not it is compressed.
pub fn decode<'a>(raw: Stream<'a>, limits: &Limits) -> io::Result<Stream<'a>> {
    let growth = Growth::new(limits);
    to_utf8(decompress(growth.of_packed(raw), &growth)?)
}

/// Undoes UTF-16, and takes off a byte-order mark.
pub fn to_utf8(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let (start, mut stream) = peek(stream, 4)?;
    let packed = |format| Err(invalid(format!("it is {format}. Unpack it first")));
    type Unit = fn([u8; 2]) -> u16;
    let (mark, unit): (usize, Option<Unit>) = match start[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => return Err(invalid("it is in UTF-32. Save it as UTF-8")),
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        // Every format begins with ASCII, which shows UTF-16 even without a mark.
        [1..0x80, 0, 1..0x80, 0] => (0, Some(u16::from_le_bytes)),
        [0, 1..0x80, 0, 1..0x80] => (0, Some(u16::from_be_bytes)),
        [b'P', b'K', 3, 4] => return packed("a zip archive"),
        [0xfd, b'7', b'z', b'X'] => return packed("compressed with xz"),
        [b'B', b'Z', b'h', b'1'..=b'9'] => return packed("compressed with bzip2"),
        _ => (if start.starts_with(BYTE_ORDER_MARK.as_bytes()) { BYTE_ORDER_MARK.len() } else { 0 }, None),
    };
    stream.read_exact(&mut [0; 4][..mark])?;
    Ok(match unit {
        Some(unit) => Box::new(Utf16::new(stream, unit)),
        None => stream,
    })
}
