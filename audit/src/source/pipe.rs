//! Carries bytes, and the failure that ends them, from one thread to another.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use iamtable_compiler::input::invalid;

pub const CHUNK_BYTES: usize = 128 << 10;

/// An empty chunk is the end, so that a thread which dies does not pass for done.
pub struct Inlet(SyncSender<io::Result<Vec<u8>>>);

pub struct Outlet {
    chunks: Option<Receiver<io::Result<Vec<u8>>>>,
    chunk: Cursor<Vec<u8>>,
}

pub fn pipe() -> (Inlet, Outlet) {
    let (sender, receiver) = sync_channel(2);
    (Inlet(sender), Outlet { chunks: Some(receiver), chunk: Cursor::default() })
}

impl Inlet {
    /// Says whether the reader is still there.
    pub fn send(&self, chunk: Vec<u8>) -> bool {
        chunk.is_empty() || self.0.send(Ok(chunk)).is_ok()
    }

    pub fn end(self, result: io::Result<()>) {
        // A reader that has gone needs no word.
        let _ = self.0.send(result.map(|()| Vec::new()));
    }

    /// Passes on all of `source`, and says whether it was read without a failure.
    pub fn pour(self, mut source: impl Read) -> bool {
        loop {
            let mut chunk = Vec::new();
            let read = source.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut chunk);
            if !self.send(chunk) || !matches!(read, Ok(CHUNK_BYTES)) {
                let is_whole = read.is_ok();
                self.end(read.map(drop));
                return is_whole;
            }
        }
    }
}

impl Read for Outlet {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64
            && let Some(chunks) = self.chunks.take()
        {
            let chunk = chunks.recv().map_err(|_| invalid("it is damaged past reading"))??;
            self.chunks = (!chunk.is_empty()).then_some(chunks);
            self.chunk = Cursor::new(chunk);
        }
        self.chunk.read(buffer)
    }
}
