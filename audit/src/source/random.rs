//! Bytes that can be read at any place. A zip archive and a Parquet file have their index at the end.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

pub trait Random: Send + Sync {
    fn size(&self) -> u64;

    /// As [`Read::read`].
    fn read_at(&self, at: u64, buffer: &mut [u8]) -> io::Result<usize>;
}

impl Random for Vec<u8> {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, at: u64, buffer: &mut [u8]) -> io::Result<usize> {
        usize::try_from(at).ok().and_then(|at| self.get(at..)).unwrap_or_default().read(buffer)
    }
}

/// A regular file, and its size.
pub struct OnDisk(pub Mutex<File>, pub u64);

impl Random for OnDisk {
    fn size(&self) -> u64 {
        self.1
    }

    fn read_at(&self, at: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(at))?;
        file.read(buffer)
    }
}

/// Adds what is read to the audit's progress, up to the size.
pub struct Counted {
    bytes: Arc<dyn Random>,
    own: AtomicU64,
    total: Arc<AtomicU64>,
}

impl Counted {
    pub fn new(bytes: Arc<dyn Random>, total: Arc<AtomicU64>) -> Self {
        Self { bytes, own: 0.into(), total }
    }
}

impl Random for Counted {
    fn size(&self) -> u64 {
        self.bytes.size()
    }

    fn read_at(&self, at: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read_at(at, buffer)?;
        let left = self.size().saturating_sub(self.own.fetch_add(count as u64, Ordering::Relaxed));
        self.total.fetch_add(left.min(count as u64), Ordering::Relaxed);
        Ok(count)
    }
}

/// A reader of such bytes, and its place in them.
pub struct View(pub Arc<dyn Random>, pub u64);

impl Read for View {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read_at(self.1, buffer).inspect(|count| self.1 += *count as u64)
    }
}

impl Seek for View {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::End(step) => self.0.size().checked_add_signed(step),
            SeekFrom::Current(step) => self.1.checked_add_signed(step),
        };
        self.1 = at.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.1)
    }
}
