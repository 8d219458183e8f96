//! Reads one file a batch at a time, into the buffer of whichever thread asks.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use iamtable_compiler::{Limits, input};

use super::piece::{Frame, Piece};
use super::split::{Splitter, recognises};
use crate::source::Input;

/// Small enough to stay in a core's cache between decompressing and parsing.
const BATCH_BYTES: usize = 256 << 10;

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
    pub frames: Vec<Frame>,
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
    name: Arc<str>,
    unopened: Option<(Input, Arc<AtomicU64>)>,
    reader: input::Stream<'static>,
    splitter: Splitter,
    /// What was read after the last whole record.
    rest: Vec<u8>,
    position: Position,
}

impl Stream {
    pub fn new(input: Input, limits: Limits, bytes_read: Arc<AtomicU64>) -> Self {
        Self {
            name: input.name().into(),
            unopened: Some((input, bytes_read)),
            reader: Box::new(io::empty()),
            splitter: Splitter::new(limits),
            rest: Vec::new(),
            position: Position::default(),
        }
    }

    /// Fills `batch`, and says whether there is more to read.
    pub fn read(&mut self, batch: &mut Batch) -> bool {
        let mut filled = self.rest.len();
        // Doubling keeps the rescans of a record that spans many batches linear.
        let wanted = filled + filled.max(BATCH_BYTES);
        batch.buffer.resize(batch.buffer.len().max(wanted), 0);
        batch.buffer[..filled].copy_from_slice(&self.rest);
        batch.frames.clear();
        (batch.file, batch.start) = (self.name.clone(), self.position);

        let is_first = self.unopened.is_some();
        let mut failure = self.fill(&mut batch.buffer[..wanted], &mut filled).err().map(|error| error.to_string());
        let is_last = filled < wanted;
        let bytes = &batch.buffer[..filled];
        if is_first && !recognises(bytes) {
            let cause = failure.unwrap_or_else(|| "not a CloudTrail log or an S3 access log, plain or gzipped".into());
            batch.failure = Some((self.position, cause));
            return false;
        }
        let (done, rest) = bytes.split_at(self.splitter.split(bytes, is_last, &mut batch.frames));
        // A line has no closing mark, so one that a failure cut short would pass for whole.
        if failure.is_some()
            && let Some(last) = batch.frames.last_mut().filter(|it| it.piece == Piece::Line && it.span.end == filled)
        {
            last.piece = Piece::Damaged("the line is cut short");
        }
        self.position = self.position.after(done);
        rest.clone_into(&mut self.rest);
        if is_last && self.splitter.is_open() {
            failure.get_or_insert_with(|| "the file ends before its list of records does".into());
        }
        batch.failure = failure.map(|cause| (self.position, cause));
        !is_last
    }

    fn fill(&mut self, buffer: &mut [u8], filled: &mut usize) -> io::Result<()> {
        if let Some((input, bytes_read)) = self.unopened.take() {
            self.reader = input.open(&self.splitter.limits, bytes_read)?;
        }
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
