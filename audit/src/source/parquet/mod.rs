//! A Parquet file's rows, as one JSON object on each line.

mod pages;

use std::io::{self, BufReader, Read, Write};
use std::sync::Arc;
use std::{mem, thread};

use bytes::Bytes;
use iamtable_compiler::input::{Growth, Stream, invalid};
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, FileReader, Length, RowGroupReader, SerializedFileReader};
use parquet::record::{Field, Row};

use self::pages::CheckedGroup;
use super::pipe::{CHUNK_BYTES, Inlet, pipe};
use super::random::{Random, View};

/// Most of the text is the columns' names and repeated values, which the file holds once. So it counts for less
/// against the limit on expansion.
const TEXT_PER_BYTE: usize = 16;

pub fn rows(bytes: Arc<dyn Random>, growth: Growth) -> io::Result<Stream<'static>> {
    let (inlet, outlet) = pipe();
    // The crate panics on some damage. That ends this thread alone, and the pipe then fails.
    thread::Builder::new().name("parquet".into()).spawn(move || {
        let result = write_rows(bytes, &growth, &inlet);
        inlet.end(result);
    })?;
    Ok(Box::new(outlet))
}

fn write_rows(bytes: Arc<dyn Random>, growth: &Growth, inlet: &Inlet) -> io::Result<()> {
    let damaged = |error: ParquetError| {
        invalid(format!("the Parquet file is truncated, damaged or of a kind that is not read: {error}"))
    };
    let reader = SerializedFileReader::new(Chunks(bytes)).map_err(damaged)?;
    let mut text = Vec::new();
    let mut write = |row: Result<Row, ParquetError>| {
        write_row(&row.map_err(damaged)?, &mut text)?;
        text.push(b'\n');
        if text.len() < CHUNK_BYTES {
            return Ok(());
        }
        growth.add_unpacked((text.len() / TEXT_PER_BYTE) as u64)?;
        inlet.send(mem::take(&mut text)).then_some(()).ok_or(io::Error::from(io::ErrorKind::BrokenPipe))
    };
    let written = (0..reader.num_row_groups()).try_for_each(|position| {
        let group = CheckedGroup(reader.get_row_group(position).map_err(damaged)?);
        group.get_row_iter(None).map_err(damaged)?.try_for_each(&mut write)
    });
    inlet.send(text);
    written
}

fn write_row(row: &Row, out: &mut Vec<u8>) -> io::Result<()> {
    write_all(*b"{}", row.get_column_iter(), out, |(name, value), out| write_member(name, value, out))
}

fn write_all<T>(
    [open, close]: [u8; 2],
    items: impl IntoIterator<Item = T>,
    out: &mut Vec<u8>,
    write: impl Fn(T, &mut Vec<u8>) -> io::Result<()>,
) -> io::Result<()> {
    out.push(open);
    for (position, item) in items.into_iter().enumerate() {
        out.extend((position > 0).then_some(b','));
        write(item, out)?;
    }
    out.push(close);
    Ok(())
}

fn write_member(name: &str, value: &Field, out: &mut Vec<u8>) -> io::Result<()> {
    write_text(name, out)?;
    out.push(b':');
    write_value(value, out)
}

fn write_text(text: &str, out: &mut Vec<u8>) -> io::Result<()> {
    Ok(serde_json::to_writer(out, text)?)
}

fn write_value(value: &Field, out: &mut Vec<u8>) -> io::Result<()> {
    match value {
        Field::Null => out.write_all(b"null"),
        Field::Bool(_) | Field::Int(_) | Field::Long(_) | Field::UInt(_) | Field::ULong(_) => write!(out, "{value}"),
        // Whoever reads a time tells its unit by its size.
        Field::TimestampMillis(time) | Field::TimestampMicros(time) => write!(out, "{time}"),
        Field::Double(number) => write!(out, "\"{number}\""),
        Field::Str(text) => write_text(text, out),
        Field::Bytes(bytes) => write_text(&String::from_utf8_lossy(bytes.data()), out),
        Field::Group(row) => write_row(row, out),
        Field::ListInternal(list) => write_all(*b"[]", list.elements(), out, write_value),
        Field::MapInternal(map) => write_all(*b"{}", map.entries(), out, |(key, value), out| match key {
            Field::Str(key) => write_member(key, value, out),
            other => write_member(&other.to_string(), value, out),
        }),
        other => write_text(&other.to_string(), out),
    }
}

struct Chunks(Arc<dyn Random>);

impl Length for Chunks {
    fn len(&self) -> u64 {
        self.0.size()
    }
}

impl ChunkReader for Chunks {
    type T = BufReader<View>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(BufReader::new(View(self.0.clone(), start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        if start.saturating_add(length as u64) > self.0.size() {
            return Err(ParquetError::EOF(format!("the file ends within the {length} bytes at {start}")));
        }
        let mut bytes = vec![0; length];
        View(self.0.clone(), start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
