//! The texts in one input. Compression and archives are taken off in any order, and nothing is unpacked to disk.

use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex};

use iamtable_compiler::input::{Growth, Stream, decompress, invalid, peek, to_utf8};
use iamtable_compiler::{Limit, Limits, limits};

use super::archive::{self, Entry};
use super::input::Input;
use super::random::{Counted, OnDisk, Random, View};

const MOST_ARCHIVES: usize = 3;
/// As far as a tar archive's mark.
const HEAD_BYTES: usize = 262;

pub struct Member {
    /// For a file in an archive, the two names joined by a slash.
    pub name: Arc<str>,
    pub text: io::Result<Stream<'static>>,
    /// The text is a table's rows as JSON, each with every column.
    pub is_table: bool,
}

pub struct Members {
    unopened: Option<Input>,
    /// The archives that are being read, the innermost last.
    archives: Vec<(Arc<str>, Receiver<Entry>)>,
    growth: Growth,
    bytes_read: Arc<AtomicU64>,
}

enum Opened {
    Text(Stream<'static>),
    #[cfg_attr(not(feature = "parquet"), allow(dead_code, reason = "only Parquet is one"))]
    Table(Stream<'static>),
    Archive(Receiver<Entry>),
}

impl Members {
    /// `bytes_read` counts the bytes before decompression.
    pub fn new(input: Input, limits: &Limits, bytes_read: Arc<AtomicU64>) -> Self {
        Self { unopened: Some(input), archives: Vec::new(), growth: Growth::new(limits), bytes_read }
    }

    pub fn is_done(&self) -> bool {
        self.unopened.is_none() && self.archives.is_empty()
    }

    fn open_input(&self, input: Input) -> io::Result<Opened> {
        let bytes: Arc<dyn Random> = match input {
            Input::Object(_, wait) => wait()?,
            Input::Reader(_, reader) => return self.open_pipe(reader),
            Input::File(path) => {
                let file = File::open(path)?;
                match file.metadata()? {
                    found if found.is_file() => Arc::new(OnDisk(Mutex::new(file), found.len())),
                    _ => return self.open_pipe(Box::new(file)),
                }
            }
        };
        let bytes = Arc::new(Counted::new(bytes, self.bytes_read.clone()));
        let (head, stream) = peek(Box::new(View(bytes.clone(), 0)), 4)?;
        if !needs_random_access(&head) {
            return self.open(self.growth.of_packed(stream));
        }
        self.growth.add_packed(bytes.size());
        self.open_indexed(&head, bytes)
    }

    fn open_pipe(&self, reader: Stream<'static>) -> io::Result<Opened> {
        self.open(self.growth.of_packed(Box::new(Progress(reader, self.bytes_read.clone()))))
    }

    fn open(&self, stream: Stream<'static>) -> io::Result<Opened> {
        let (head, stream) = peek(decompress(stream, &self.growth)?, HEAD_BYTES)?;
        if archive::is_tar(&head) {
            return archive::tar(stream).map(Opened::Archive);
        }
        if !needs_random_access(&head) {
            return to_utf8(stream).map(Opened::Text);
        }
        let (limits, mut bytes) = (self.growth.limits(), Vec::new());
        stream.take(limits.get(Limit::FileBytes) + 1).read_to_end(&mut bytes)?;
        let what = "inside a pipe, an archive or compression, zip and Parquet are held in memory, and this file";
        limits::check(limits, Limit::FileBytes, bytes.len(), what).map_err(invalid)?;
        self.open_indexed(&head, Arc::new(bytes))
    }

    fn open_indexed(&self, head: &[u8], bytes: Arc<dyn Random>) -> io::Result<Opened> {
        if archive::is_zip(head) {
            return archive::zip(bytes, self.growth.clone()).map(Opened::Archive);
        }
        #[cfg(feature = "parquet")]
        return super::parquet::rows(bytes, self.growth.clone()).map(Opened::Table);
        #[cfg(not(feature = "parquet"))]
        Err(invalid("it is a Parquet file, and this build of iamtable lacks the feature `parquet`"))
    }
}

fn needs_random_access(head: &[u8]) -> bool {
    archive::is_zip(head) || head.starts_with(b"PAR1")
}

impl Iterator for Members {
    type Item = Member;

    fn next(&mut self) -> Option<Member> {
        loop {
            let (name, opened): (Arc<str>, _) = match self.unopened.take() {
                Some(input) => (input.name().into(), self.open_input(input)),
                None => {
                    let (archive, entries) = self.archives.last()?;
                    match entries.recv() {
                        Ok(Ok((name, bytes))) => {
                            (format!("{archive}/{}", name.trim_start_matches("./")).into(), self.open(Box::new(bytes)))
                        }
                        Ok(Err(error)) => (archive.clone(), Err(error)),
                        Err(_) => {
                            self.archives.pop();
                            continue;
                        }
                    }
                }
            };
            // Once a bomb is found, the rest of it is not read.
            let opened = self.growth.check().inspect_err(|_| self.archives.clear()).and(opened);
            let (text, is_table) = match opened {
                Ok(Opened::Archive(entries)) if self.archives.len() < MOST_ARCHIVES => {
                    self.archives.push((name, entries));
                    continue;
                }
                Ok(Opened::Archive(_)) => {
                    (Err(invalid(format!("archives are nested over {MOST_ARCHIVES} deep"))), false)
                }
                Ok(Opened::Text(text)) => (Ok(text), false),
                Ok(Opened::Table(rows)) => (Ok(rows), true),
                Err(error) => (Err(error), false),
            };
            return Some(Member { name, text, is_table });
        }
    }
}

struct Progress(Stream<'static>, Arc<AtomicU64>);

impl Read for Progress {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|length| _ = self.1.fetch_add(*length as u64, Ordering::Relaxed))
    }
}
