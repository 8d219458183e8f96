//! Output files that appear under their names only once they are whole.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use iamtable::audit::Logs;

use super::partial::Partial;
use crate::cli::common::Failure;

/// How the events, as JSON and as CSV, and the page begin.
const OWN_STARTS: [&[u8]; 3] = [b"\"outcome\":", b"id,outcome,", b"<!doctype html>"];

pub struct Output {
    name: String,
    writer: Box<dyn Write + Send>,
    renaming: Option<Partial>,
}

impl Output {
    /// `-` is standard output.
    pub fn create(path: &Path) -> Result<Self, Failure> {
        if path == Path::new("-") {
            return Ok(Self { name: "standard output".into(), writer: Box::new(io::stdout()), renaming: None });
        }
        let name = path.display().to_string();
        let (file, renaming) = open(path).map_err(|error| unwritable(&name, error))?;
        Ok(Self { name, writer: Box::new(file), renaming })
    }

    pub fn failure(&self, error: io::Error) -> Failure {
        unwritable(&self.name, error)
    }

    pub fn commit(mut self) -> Result<(), Failure> {
        self.flush().map_err(|error| self.failure(error))?;
        drop(self.writer);
        self.renaming.map_or(Ok(()), Partial::rename).map_err(|error| unwritable(&self.name, error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

fn unwritable(name: &str, error: io::Error) -> Failure {
    Failure::new(format!("{name}: cannot be written: {error}"))
}

fn open(path: &Path) -> io::Result<(File, Option<Partial>)> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe must not be replaced.
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return Ok((File::create(path)?, None));
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let (file, partial) = Partial::beside(path)?;
    existing.map_or(Ok(()), |found| file.set_permissions(found.permissions()))?;
    Ok((file, Some(partial)))
}

/// Leaves an earlier output at `path` out of the logs, and refuses to overwrite anything else among them.
pub fn spare_logs(logs: Logs, path: &Path) -> Result<Logs, Failure> {
    let found = logs.paths().count();
    let logs = logs.without_file(path);
    if logs.paths().count() == found {
        return Ok(logs);
    }
    let mut start = Vec::new();
    File::open(path)
        .and_then(|file| file.take(128).read_to_end(&mut start))
        .map_err(|error| unwritable(&path.display().to_string(), error))?;
    match start.is_empty() || OWN_STARTS.iter().any(|own| start.windows(own.len()).any(|window| window == *own)) {
        true => Ok(logs),
        false => Err(Failure::new(format!("{}: the output would overwrite a log", path.display()))),
    }
}
