//! One log, before it is opened.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use iamtable_compiler::Limits;
use iamtable_compiler::input::{Stream, decode};

pub enum Input {
    File(PathBuf),
    Reader(String, Stream<'static>),
}

impl Input {
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Reader(name, _) => name.clone(),
        }
    }

    /// The decompressed text. `bytes_read` counts the bytes before decompression.
    pub fn open(self, limits: &Limits, bytes_read: Arc<AtomicU64>) -> io::Result<Stream<'static>> {
        let raw = match self {
            Self::File(path) => Box::new(File::open(path)?),
            Self::Reader(_, reader) => reader,
        };
        decode(Box::new(Counted(raw, bytes_read)), limits)
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

struct Counted(Stream<'static>, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|length| _ = self.1.fetch_add(*length as u64, Ordering::Relaxed))
    }
}
