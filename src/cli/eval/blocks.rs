//! Cuts the input into blocks of whole lines.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use iamtable::{Limit, Limits};
use iamtable_compiler::input::Stream;
use iamtable_compiler::limits;

/// Large enough that handing it on costs little, and small enough to stay in a core's cache.
const BLOCK_BYTES: usize = 256 << 10;

pub struct Block<'b> {
    /// The number of its first line.
    pub first: usize,
    /// Of a line that is too long, only enough to show that.
    pub bytes: &'b [u8],
}

pub struct Blocks {
    reader: BufReader<Stream<'static>>,
    limits: Limits,
    /// The start of the line that the last read ended in.
    unfinished: Vec<u8>,
    next_line: usize,
    has_ended: bool,
}

impl Blocks {
    pub fn new(stream: Stream<'static>, limits: &Limits) -> Self {
        // A read of a whole block passes this buffer by.
        let reader = BufReader::with_capacity(BLOCK_BYTES / 4, stream);
        Self { reader, limits: *limits, unfinished: Vec::new(), next_line: 1, has_ended: false }
    }

    /// Takes the lines that have arrived, so that a program that waits for each answer gets it.
    pub fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Option<io::Result<Block<'b>>> {
        if self.has_ended {
            return None;
        }
        let (first, length) = (self.next_line, self.fill(buffer));
        self.has_ended |= length.is_err();
        Some(length.map(|length| Block { first, bytes: &buffer[..length] }))
    }

    /// Gives the length of the block. The buffer never shrinks, so that it need not be zeroed again.
    fn fill(&mut self, buffer: &mut Vec<u8>) -> io::Result<usize> {
        let (mut whole, mut filled) = (0, self.unfinished.len());
        buffer.splice(..filled.min(buffer.len()), self.unfinished.drain(..));
        while whole == 0 || filled < BLOCK_BYTES && !self.reader.buffer().is_empty() {
            // No read may hold all of a line that is too long.
            let room = self.limits.get(Limit::LineBytes).saturating_add(1) - (filled - whole) as u64;
            let end = filled + room.min(BLOCK_BYTES as u64) as usize;
            match (room, whole) {
                (0, 0) => return self.skip_line().map(|()| filled),
                (0, _) => break,
                _ => buffer.resize(end.max(buffer.len()), 0),
            }
            let count = match self.reader.read(&mut buffer[filled..end]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                count => count?,
            };
            if count == 0 {
                self.has_ended = true;
                return Ok(filled);
            }
            whole = memchr::memrchr(b'\n', &buffer[filled..][..count]).map_or(whole, |at| filled + at + 1);
            filled += count;
        }
        self.unfinished.extend_from_slice(&buffer[whole..filled]);
        self.next_line += memchr::memchr_iter(b'\n', &buffer[..whole]).count();
        Ok(whole)
    }

    fn skip_line(&mut self) -> io::Result<()> {
        let most = self.limits.get(Limit::FileBytes).saturating_add(1);
        let skipped = self.reader.by_ref().take(most).skip_until(b'\n')?;
        let line = format!("line {}", self.next_line);
        self.next_line += 1;
        limits::check(&self.limits, Limit::FileBytes, skipped, &line).map_err(io::Error::other)
    }
}
