//! The files in a tar or zip archive. Their readers borrow the archive, so a thread holds it and pipes each file out.

use std::io::{self, BufReader, Read};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use iamtable_compiler::input::{Growth, Stream, invalid};

use super::pipe::{Outlet, pipe};
use super::random::{Random, View};

/// A file's name in the archive and its bytes, or else what is wrong with the archive.
pub type Entry = io::Result<(String, Outlet)>;

/// `tar` pads an archive to a whole number of blocks, which a tape may have had this large.
const MOST_PADDING: u64 = 16 << 20;

struct Entries(SyncSender<Entry>);

impl Entries {
    /// Says whether the file was read without a failure, unless nobody waits for more.
    fn add(&self, name: String, content: io::Result<impl Read>) -> Option<bool> {
        let (inlet, outlet) = pipe();
        self.0.send(Ok((name, outlet))).ok()?;
        Some(match content {
            Ok(content) => inlet.pour(content),
            Err(error) => {
                inlet.end(Err(error));
                false
            }
        })
    }
}

fn start(walk: impl FnOnce(&Entries) -> io::Result<()> + Send + 'static) -> io::Result<Receiver<Entry>> {
    let (sender, receiver) = sync_channel(0);
    let entries = Entries(sender);
    thread::Builder::new().spawn(move || walk(&entries).map_err(|error| entries.0.send(Err(error)).is_ok()))?;
    Ok(receiver)
}

pub fn is_tar(head: &[u8]) -> bool {
    head.get(257..262) == Some(b"ustar") && head[..257].contains(&0)
}

pub fn is_zip(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

pub fn tar(bytes: Stream<'static>) -> io::Result<Receiver<Entry>> {
    start(|entries| {
        // What is wrong with the bytes beneath is already put in words.
        let damaged = |error: io::Error| match error.kind() {
            io::ErrorKind::InvalidData => error,
            _ => invalid(format!("the tar archive is damaged: {error}")),
        };
        let mut archive = tar::Archive::new(BufReader::new(bytes));
        for entry in archive.entries().map_err(damaged)? {
            let entry = entry.map_err(damaged)?;
            let (name, kind) = (String::from_utf8_lossy(&entry.path_bytes()).into_owned(), entry.header().entry_type());
            let content = match kind {
                // A hard link's file has been read under its other name.
                _ if kind.is_dir() || kind.is_hard_link() || kind.is_pax_global_extensions() => continue,
                _ if kind.is_file() || kind.is_contiguous() => Ok(Exactly(entry.size(), entry)),
                _ => Err(invalid("it is not a regular file")),
            };
            let is_file = content.is_ok();
            if entries.add(name, content).is_none_or(|is_whole| is_file && !is_whole) {
                return Ok(());
            }
        }
        // Reading to the end also checks the sum of any compression.
        let mut rest = Vec::new();
        archive.into_inner().take(MOST_PADDING).read_to_end(&mut rest)?;
        match rest.iter().any(|byte| *byte != 0) {
            true => Err(invalid("the tar archive has data after its end")),
            false if rest.is_empty() => Err(invalid("the tar archive is truncated")),
            false => Ok(()),
        }
    })
}

/// A file in a tar archive, and how much of it is left.
struct Exactly<R>(u64, R);

impl<R: Read> Read for Exactly<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.read(buffer)? {
            0 if self.0 > 0 && !buffer.is_empty() => Err(invalid("the tar archive is truncated")),
            count => {
                self.0 = self.0.saturating_sub(count as u64);
                Ok(count)
            }
        }
    }
}

pub fn zip(bytes: Arc<dyn Random>, growth: Growth) -> io::Result<Receiver<Entry>> {
    start(move |entries| {
        let archive = zip::ZipArchive::new(BufReader::new(View(bytes, 0)));
        let mut archive =
            archive.map_err(|error| invalid(format!("the zip archive is truncated or damaged: {error}")))?;
        for index in 0..archive.len() {
            let name = archive.name_for_index(index).and_then(Result::ok);
            let name = name.map_or_else(|| format!("file {}", index + 1), Into::into);
            if name.ends_with(['/', '\\']) {
                continue;
            }
            let content = archive.by_index(index).map_err(|error| invalid(error.to_string()));
            if entries.add(name, content.map(|content| growth.of_unpacked("zip", content))).is_none() {
                break;
            }
        }
        Ok(())
    })
}
