//! The one way in for every file: compression, encodings and sizes.

mod compression;
mod decode;
mod utf16;

use std::io::{self, Read};
use std::path::Path;

pub use compression::{Growth, decompress};
pub use decode::{decode, invalid, peek, to_utf8};

use crate::error::{Error, Source};
use crate::fault::{Code, Fault, Place};
use crate::limits::{self, Limit, Limits};

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

pub const BYTE_ORDER_MARK: &str = "\u{feff}";

/// How messages name a path. `-` is standard input.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

pub(crate) fn unreadable(path: &Path, error: io::Error) -> Error {
    Error::in_file(&name_of(path), format!("cannot be read: {error}"))
}

/// Opens a file, or standard input for `-`, and [decodes](decode) it.
pub fn open(path: &Path, limits: &Limits) -> Result<Stream<'static>, Error> {
    let raw: Stream = match path == Path::new("-") {
        true => Box::new(io::stdin()),
        false => Box::new(std::fs::File::open(path).map_err(|error| unreadable(path, error))?),
    };
    decode(raw, limits).map_err(|error| unreadable(path, error))
}

/// Reads all of a stream, but no more than `limit` allows.
pub(crate) fn read_bytes(path: &Path, stream: Stream, limits: &Limits, limit: Limit) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    stream.take(limits.get(limit).saturating_add(1)).read_to_end(&mut bytes).map_err(|it| unreadable(path, it))?;
    limits::check(limits, limit, bytes.len(), "the file").map_err(|cause| Error::in_file(&name_of(path), cause))?;
    Ok(bytes)
}

pub(crate) fn into_text(path: &Path, bytes: Vec<u8>) -> Result<String, Error> {
    String::from_utf8(bytes).map_err(|error| {
        let before = str::from_utf8(&error.as_bytes()[..error.utf8_error().valid_up_to()]).unwrap_or_default();
        let at = Place { start: before.len() as u32, end: before.len() as u32 };
        let cause =
            "this is not UTF-8 or UTF-16 text. If the file is in a code page such as Windows-1252, save it as UTF-8";
        Source::new(&name_of(path), before).error(Fault::new(Code::InvalidJson, at, cause))
    })
}

/// Reads all of what [`open`] opens, but no more than `limit` allows.
pub fn read(path: &Path, limits: &Limits, limit: Limit) -> Result<String, Error> {
    into_text(path, read_bytes(path, open(path, limits)?, limits, limit)?)
}
