//! Reads the files of one input a batch at a time, into the buffer of whichever thread asks.

use std::io::{self, Read};
use std::sync::Arc;

use bumpalo::Bump;
use iamtable_compiler::{Limit, Limits, input, limits};

use super::csv::{Cells, Columns};
use super::piece::{Frame, Piece};
use super::split::{Splitter, recognises};
use super::{access_log, export};
use crate::source::{Member, Members};
use crate::values::text::from_bytes;

/// Small enough to stay in a core's cache between decompressing and parsing.
const BATCH_BYTES: usize = 256 << 10;

const NO_LOG: &str = "not a CloudTrail log or an S3 access log. As CSV, it needs a header with eventName or @message";

/// The starts of files that tools leave beside logs: CloudWatch Logs' trial write, macOS's two, and Hadoop's checksums.
const MARKERS: [&[u8]; 4] = [b"Permission Check Successful", b"\0\x05\x16\x07", b"\0\0\0\x01Bud1", b"crc\0"];

/// A place in a file's decompressed text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub byte: u64,
    pub lines_before: u64,
}

impl Position {
    fn after(self, bytes: &[u8]) -> Self {
        let lines = memchr::memchr_iter(b'\n', bytes).count();
        Self { byte: self.byte + bytes.len() as u64, lines_before: self.lines_before + lines as u64 }
    }
}

/// A run of whole records from one file.
#[derive(Debug, Default)]
pub struct Batch {
    pub file: Arc<str>,
    pub is_first: bool,
    pub frames: Vec<Frame>,
    /// The file's header, if it has one.
    pub columns: Option<Arc<Columns>>,
    pub start: Position,
    /// Why the file cannot be read past this batch, and where.
    pub failure: Option<(Position, String)>,
    /// Never shrunk, so that it is zeroed only once.
    buffer: Vec<u8>,
}

impl Batch {
    pub fn bytes(&self, frame: &Frame) -> &[u8] {
        &self.buffer[frame.span.clone()]
    }

    pub fn position(&self, frame: &Frame) -> Position {
        self.start.after(&self.buffer[..frame.span.start])
    }
}

pub(super) struct Stream {
    members: Members,
    file: Option<Text>,
    limits: Limits,
}

impl Stream {
    pub fn new(members: Members, limits: Limits) -> Self {
        Self { members, file: None, limits }
    }

    /// Fills `batch`, and says whether there is more to read.
    pub fn read(&mut self, batch: &mut Batch) -> bool {
        batch.frames.clear();
        (batch.is_first, batch.failure) = (false, None);
        if self.file.is_none() {
            let Some(Member { name, text, is_table }) = self.members.next() else { return false };
            (batch.is_first, batch.file) = (true, name.clone());
            match text {
                Ok(reader) => self.file = Some(Text::new(name, reader, is_table, self.limits)),
                Err(error) => batch.failure = Some((Position::default(), error.to_string())),
            }
        }
        self.file.take_if(|file| !file.read(batch));
        self.file.is_some() || !self.members.is_done()
    }
}

/// One file.
struct Text {
    name: Arc<str>,
    reader: input::Stream<'static>,
    is_table: bool,
    splitter: Splitter,
    /// In place of the splitter, for CSV.
    cells: Option<Cells>,
    columns: Option<Arc<Columns>>,
    /// What was read after the last whole record.
    rest: Vec<u8>,
    position: Position,
}

impl Text {
    fn new(name: Arc<str>, reader: input::Stream<'static>, is_table: bool, limits: Limits) -> Self {
        let (splitter, position) = (Splitter::new(limits), Position::default());
        Self { name, reader, is_table, splitter, cells: None, columns: None, rest: Vec::new(), position }
    }

    fn read(&mut self, batch: &mut Batch) -> bool {
        let mut filled = self.rest.len();
        // Doubling keeps the rescans of a record that spans many batches linear.
        let wanted = filled + filled.max(BATCH_BYTES);
        batch.buffer.resize(batch.buffer.len().max(wanted), 0);
        batch.buffer[..filled].copy_from_slice(&self.rest);
        (batch.file, batch.start) = (self.name.clone(), self.position);

        let mut failure = self.fill(&mut batch.buffer[..wanted], &mut filled).err().map(|error| error.to_string());
        let (bytes, frames, is_last) = (&batch.buffer[..filled], &mut batch.frames, filled < wanted);
        let Some(start) = (if batch.is_first { self.tell_form(bytes) } else { Some(0) }) else {
            match failure {
                None if MARKERS.iter().any(|marker| bytes.starts_with(marker)) => {
                    frames.push(Frame { span: 0..0, piece: Piece::Marker });
                }
                _ => batch.failure = Some((self.position, failure.unwrap_or(NO_LOG.into()))),
            }
            return false;
        };
        let (done, rest) = bytes.split_at(self.split(bytes, start, is_last, frames));
        // A line has no closing mark, so one that a failure cut short would pass for whole.
        if failure.is_some()
            && !bytes.ends_with(b"\n")
            && let Some(last) = frames.last_mut().filter(|it| matches!(it.piece, Piece::Line | Piece::Cells))
            && last.span.end == filled
        {
            last.piece = Piece::Damaged("the line is cut short");
        }
        self.position = self.position.after(done);
        rest.clone_into(&mut self.rest);
        batch.columns.clone_from(&self.columns);
        if is_last && self.splitter.is_open() {
            failure.get_or_insert_with(|| "the file ends before its list of records does".into());
        }
        batch.failure = failure.or_else(|| self.endless_run()).map(|cause| (self.position, cause));
        !is_last && batch.failure.is_none()
    }

    /// Where the records start, if the file is a log.
    fn tell_form(&mut self, head: &[u8]) -> Option<usize> {
        let is_usual = head.trim_ascii_start().starts_with(b"{") || access_log::recognises(head);
        let Some((columns, end)) = (!is_usual).then(|| Columns::find(head)).flatten() else {
            return recognises(head).then_some(0);
        };
        (self.cells, self.columns) = (Some(Cells::new(columns.separator)), Some(columns.into()));
        Some(end)
    }

    fn split(&mut self, bytes: &[u8], start: usize, is_last: bool, frames: &mut Vec<Frame>) -> usize {
        if let Some(cells) = &mut self.cells {
            let done = cells.split(bytes, start, is_last, self.splitter.most(Limit::RecordBytes), frames);
            self.splitter.padded = if frames.is_empty() { self.splitter.padded + done } else { 0 };
            return done;
        }
        let done = self.splitter.split(bytes, is_last, frames);
        if self.is_table {
            frames.iter_mut().filter(|frame| frame.piece == Piece::Record).for_each(|frame| frame.piece = Piece::Row);
        }
        // Athena's first row is its header, except on a later page.
        if self.columns.is_none()
            && let Some(at) = frames.iter().position(|frame| frame.piece == Piece::Datums)
        {
            let arena = Bump::new();
            let cells = export::datums(from_bytes(&bytes[frames[at].span.clone()], &arena), &arena).unwrap_or_default();
            let names: Vec<_> = cells.iter().map(|name| name.to_string()).collect();
            if export::is_header(&names) {
                self.columns = Some(Columns { names, separator: b',' }.into());
                frames.remove(at);
            }
        }
        done
    }

    /// Neither padding nor an open quote may go on for ever.
    fn endless_run(&self) -> Option<String> {
        let (limits, row) = (&self.splitter.limits, if self.cells.is_some() { self.rest.len() } else { 0 });
        let padding = limits::check(limits, Limit::RecordBytes, self.splitter.padded, "a run of zero bytes or space");
        padding.and(limits::check(limits, Limit::RecordBytes, row, "this row, whose quote may never close,")).err()
    }

    fn fill(&mut self, buffer: &mut [u8], filled: &mut usize) -> io::Result<()> {
        while *filled < buffer.len() {
            match self.reader.read(&mut buffer[*filled..]) {
                Ok(0) => break,
                Ok(length) => *filled += length,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
