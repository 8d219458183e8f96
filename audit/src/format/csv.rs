//! Tables as CSV: where the header is, where rows end, and what their cells hold.

use bumpalo::Bump;
use csv_core::{ReadRecordResult, Reader, ReaderBuilder};
use iamtable_compiler::Limit;

use super::cloudtrail::Parameters;
use super::json::Value;
use super::{Frame, Piece, Unreadable, export};
use crate::values::text::from_bytes;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// A title and empty rows may stand above the header.
const MOST_LINES_ABOVE: usize = 50;

#[derive(Debug)]
pub struct Columns {
    pub names: Vec<String>,
    pub separator: u8,
}

impl Columns {
    /// The header in the start of a file, and where it ends.
    pub fn find(head: &[u8]) -> Option<(Self, usize)> {
        let (arena, mut end) = (Bump::new(), 0);
        let mut readers = SEPARATORS.map(Cells::new);
        head.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).take(2 * MOST_LINES_ABOVE).find_map(|line| {
            end += line.len();
            readers.iter_mut().find_map(|cells| {
                let names: Vec<_> = cells.of(line, &arena).iter().map(|name| name.trim().to_string()).collect();
                export::is_header(&names).then_some((Self { names, separator: cells.separator }, end))
            })
        })
    }

    /// A row's cells with their names, or `None` for the header over again. An empty cell is null.
    pub fn name<'a>(&'a self, cells: &[&'a str], arena: &'a Bump) -> Result<Option<Parameters<'a>>, Unreadable> {
        if cells.len() < self.names.len() || cells[self.names.len()..].iter().any(|cell| !cell.is_empty()) {
            return Err(Unreadable::Cells { found: cells.len(), wanted: self.names.len() });
        }
        if self.names.iter().zip(cells).all(|(name, cell)| name == cell.trim_start_matches('\u{feff}').trim()) {
            return Ok(None);
        }
        let value = |cell: &'a str| Some(cell.trim()).filter(|it| !it.is_empty()).map_or(Value::Null, Value::Text);
        let named = self.names.iter().zip(cells).map(|(name, cell)| (name.as_str(), value(cell)));
        Ok(Some(Parameters(arena.alloc_slice_fill_iter(named))))
    }
}

/// A reader for one separator. It is slow to make, and so is kept.
pub struct Cells {
    pub separator: u8,
    reader: Box<Reader>,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Cells {
    pub fn new(separator: u8) -> Self {
        let reader = Box::new(ReaderBuilder::new().delimiter(separator).build());
        Self { separator, reader, text: vec![0; 4096], ends: vec![0; 64] }
    }

    pub fn of<'a>(&mut self, mut row: &[u8], arena: &'a Bump) -> &'a [&'a str] {
        self.reader.reset();
        self.text.resize(self.text.len().max(row.len() + 1), 0);
        let (mut written, mut count) = (0, 0);
        loop {
            let (result, read, more, ended) =
                self.reader.read_record(row, &mut self.text[written..], &mut self.ends[count..]);
            (row, written, count) = (&row[read..], written + more, count + ended);
            match result {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
                ReadRecordResult::OutputFull | ReadRecordResult::Record | ReadRecordResult::End => break,
            }
        }
        let (text, mut start) = (&*arena.alloc_slice_copy(&self.text[..written]), 0);
        let cell = |end: &usize| from_bytes(&text[std::mem::replace(&mut start, *end)..*end], arena);
        arena.alloc_slice_fill_iter(self.ends[..count].iter().map(cell))
    }

    /// The length of the first row, if it ends within the bytes.
    fn row_length(&mut self, bytes: &[u8]) -> Option<usize> {
        self.reader.reset();
        let mut length = 0;
        while length < bytes.len() {
            let (result, read, ..) = self.reader.read_record(&bytes[length..], &mut self.text, &mut self.ends);
            length += read;
            if result == ReadRecordResult::Record {
                return Some(length);
            }
        }
        None
    }

    /// Finds the whole rows from `at` on, and returns how many bytes it is done with.
    pub fn split(&mut self, bytes: &[u8], mut at: usize, is_last: bool, most: usize, frames: &mut Vec<Frame>) -> usize {
        loop {
            at += bytes[at..].iter().take_while(|byte| matches!(byte, b'\n' | b'\r')).count();
            let rest = &bytes[at..];
            let (length, piece) = match self.row_length(rest) {
                Some(length) if length > most => (length, Piece::Over(Limit::RecordBytes)),
                Some(length) => (length, Piece::Cells),
                None if rest.is_empty() || !is_last => return at,
                None if memchr::memchr_iter(b'"', rest).count() % 2 == 1 => {
                    (rest.len(), Piece::Damaged("a quote in this row is never closed"))
                }
                None => (rest.len(), Piece::Cells),
            };
            let is_filler = |byte: &u8| *byte == self.separator || matches!(byte, b'"' | b' ' | b'\r' | b'\n' | 0x1a);
            frames.extend((!rest[..length].iter().all(is_filler)).then_some(Frame { span: at..at + length, piece }));
            at += length;
        }
    }
}
