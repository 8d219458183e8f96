//! The logs that an audit is to read.

use std::collections::HashSet;
use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use iamtable_compiler::input::name_of;
use walkdir::{DirEntry, WalkDir};

use super::input::{Input, Inputs};
#[cfg(feature = "s3-logs")]
use super::s3::Prefix;
use crate::error::AuditError;
use crate::values::Period;

/// Files, buckets and streams of logs. The form of each, and how it is packed, is told by its content.
#[derive(Default)]
#[must_use]
pub struct Logs {
    inputs: Vec<Input>,
    prefixes: Vec<Prefix>,
    warnings: Vec<String>,
}

impl Logs {
    /// No logs, to add readers to.
    pub fn new() -> Self {
        Self::default()
    }

    /// The files at and under `paths`, each once, in name order. `-` is standard input, which comes first.
    /// `s3://BUCKET/PREFIX` comes last: it needs the feature `s3-logs`, and is reached as the AWS CLI would reach it.
    ///
    /// # Errors
    ///
    /// If a path does not exist or cannot be listed, or there is no file at all.
    pub fn find(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, AuditError> {
        let mut paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().into()).collect();
        paths.sort_unstable();
        paths.dedup();
        let (mut logs, mut seen) = (Self::new(), HashSet::new());
        for path in paths {
            if path == Path::new("-") {
                logs.inputs.push(Input::Reader(name_of(&path), Box::new(io::stdin())));
            } else if let Some(url) = path.to_str().filter(|text| text.starts_with("s3://")) {
                let prefix = Prefix::find(url).map_err(|cause| AuditError::Path { path: path.clone(), cause })?;
                if !logs.prefixes.iter().any(|known| known.covers(&prefix)) {
                    logs.prefixes.retain(|known| !prefix.covers(known));
                    logs.prefixes.push(prefix);
                }
            } else if path.metadata().map_err(|cause| AuditError::Path { path: path.clone(), cause })?.is_dir() {
                logs.add_folder(&path, &mut seen);
            } else if seen.insert(real_path(&path)) {
                logs.inputs.push(Input::File(path));
            }
        }
        logs.inputs.sort_by(|one, other| one.path().cmp(&other.path()));
        if logs.inputs.is_empty() && logs.prefixes.is_empty() { Err(AuditError::NoFiles) } else { Ok(logs) }
    }

    fn add_folder(&mut self, folder: &Path, seen: &mut HashSet<PathBuf>) {
        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
        // The real path at each depth. Resolving one anew takes a system call for each of its parts.
        let mut real_paths: Vec<PathBuf> = Vec::new();
        let is_new = |entry: &DirEntry| {
            real_paths.truncate(entry.depth());
            let parent = real_paths.last().filter(|_| !entry.path_is_symlink());
            let real = parent.map_or_else(|| real_path(entry.path()), |parent| parent.join(entry.file_name()));
            real_paths.push(real.clone());
            seen.insert(real)
        };
        for entry in walk.filter_entry(is_new) {
            let mut pass_over =
                |path: &Path, why| self.warnings.push(format!("{}: passed over: {why}", path.display()));
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if entry.file_type().is_file() => self.inputs.push(Input::File(entry.into_path())),
                Ok(entry) => pass_over(entry.path(), "it is not a regular file"),
                Err(error) if error.loop_ancestor().is_some() => {
                    pass_over(error.path().unwrap_or(folder), "it is a link to a folder above it, which makes a loop");
                }
                // Opening it fails in turn, which puts it in the report.
                Err(error) => self.inputs.push(Input::File(error.path().unwrap_or(folder).into())),
            }
        }
    }

    /// Adds a log that is not in a file. Reports call it `name`. For bytes, pass a [`Cursor`](io::Cursor).
    pub fn with_reader(mut self, name: &str, reader: impl Read + Send + 'static) -> Self {
        self.inputs.push(Input::Reader(name.into(), Box::new(reader)));
        self
    }

    /// Leaves out a file that a folder of logs may hold, such as the output of an earlier audit.
    pub fn without_file(mut self, path: impl AsRef<Path>) -> Self {
        if let Ok(unwanted) = path.as_ref().canonicalize() {
            self.inputs
                .retain(|input| input.path().and_then(|path| path.canonicalize().ok()).as_ref() != Some(&unwanted));
        }
        self
    }

    /// The files that were found.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().filter_map(Input::path)
    }

    /// What was passed over in the folders, and why. Show these to the user.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }

    /// The bytes to be read, before decompression, unless a reader, a pipe or a bucket is among the logs.
    pub fn size(&self) -> Option<u64> {
        let size = |path: &Path| path.metadata().map_or(Some(0), |found| found.is_file().then_some(found.len()));
        self.prefixes.is_empty().then(|| self.inputs.iter().map(|input| size(input.path()?)).sum())?
    }

    /// A bucket's folders for days outside the period are left out.
    pub(crate) fn into_inputs(self, period: Period) -> Inputs {
        Box::new(
            self.inputs.into_iter().chain(self.prefixes.into_iter().flat_map(move |prefix| prefix.objects(period))),
        )
    }
}

impl fmt::Debug for Logs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.inputs.iter().map(Input::name)).entries(&self.prefixes).finish()
    }
}

#[cfg(not(feature = "s3-logs"))]
#[derive(Debug)]
enum Prefix {}

#[cfg(not(feature = "s3-logs"))]
impl Prefix {
    fn find(_: &str) -> io::Result<Self> {
        Err(io::Error::other("this build of iamtable lacks the feature `s3-logs`"))
    }

    fn covers(&self, _: &Self) -> bool {
        match *self {}
    }

    fn objects(self, _: Period) -> Inputs {
        match self {}
    }
}

/// A file that two paths or links lead to must not count twice.
fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
