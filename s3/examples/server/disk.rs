//! The root folder, and records in it that are replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use s3s::crypto::{Checksum, Sha256};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tempfile::{Builder, NamedTempFile};

use crate::error::{Failure, Result};
use crate::records::VERSION;

pub const FILES: &str = "files";
pub const FILES_OF_VERSION_1: &str = "data";
pub const BUCKETS: &str = "buckets";
pub const OBJECTS: &str = "objects";
pub const UPLOADS: &str = "uploads";
const UNFINISHED: &str = "tmp";

pub struct Disk {
    root: PathBuf,
    _lock: Option<File>,
}

#[derive(Deserialize)]
struct Version {
    version: u32,
}

impl Disk {
    pub fn to_read(root: &Path) -> Self {
        Self { root: root.to_owned(), _lock: None }
    }

    pub fn open(root: &Path) -> Result<Self> {
        create_folder(root)?;
        let path = root.join("lock");
        let lock = File::create(&path).map_err(Failure::in_file(&path))?;
        lock.try_lock()
            .map_err(|error| Failure::new(path.display(), format!("is another server running here? {error}")))?;
        let disk = Self { root: root.to_owned(), _lock: Some(lock) };
        remove_folder(&disk.path(UNFINISHED))?;
        [FILES, BUCKETS, OBJECTS, UPLOADS, UNFINISHED].iter().try_for_each(|name| create_folder(&disk.path(name)))?;
        disk.refuse_folded_names()?;
        Ok(disk)
    }

    /// `s3s-fs` names files in Base64. Where case is folded, two buckets could share an object's metadata.
    fn refuse_folded_names(&self) -> Result<()> {
        let folder = self.path(UNFINISHED);
        let _probe =
            Builder::new().prefix("a").rand_bytes(0).tempfile_in(&folder).map_err(Failure::in_file(&folder))?;
        if folder.join("A").exists() {
            return Err(Failure::new(self.root.display(), "the file system must tell names apart by case"));
        }
        Ok(())
    }

    pub fn path(&self, folder: &str) -> PathBuf {
        self.root.join(folder)
    }

    /// When this returns, the record has reached the disk. A crash leaves the old record or the new one.
    pub fn write(&self, path: &Path, record: &impl Serialize) -> Result<()> {
        let write = || -> io::Result<()> {
            let mut file = NamedTempFile::new_in(self.path(UNFINISHED))?;
            file.write_all(&serde_json::to_vec_pretty(record)?)?;
            file.as_file().sync_all()?;
            file.persist(path)?;
            sync_parent(path)
        };
        blocking(write).map_err(Failure::in_file(path))
    }

    /// Puts a copy of a file in its place, so that whoever has the file open does not see what is written to it next.
    pub fn detach(&self, path: &Path) -> Result<()> {
        let detach = || -> io::Result<()> {
            let (mut original, mut copy) = (File::open(path)?, NamedTempFile::new_in(self.path(UNFINISHED))?);
            io::copy(&mut original, copy.as_file_mut())?;
            copy.as_file().set_modified(original.metadata()?.modified()?)?;
            copy.as_file().sync_all()?;
            copy.persist(path)?;
            sync_parent(path)
        };
        blocking(detach).map_err(Failure::in_file(path))
    }
}

/// `None` if there is no such file.
pub fn read<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    let Some(bytes) = unless_missing(fs::read(path)).map_err(Failure::in_file(path))? else { return Ok(None) };
    let Version { version } = serde_json::from_slice(&bytes).map_err(Failure::in_file(path))?;
    if !(1..=VERSION).contains(&version) {
        return Err(Failure::new(
            path.display(),
            format!("the format's version is {version}, and this server reads 1 to {VERSION}"),
        ));
    }
    serde_json::from_slice(&bytes).map(Some).map_err(Failure::in_file(path))
}

/// Each record in a folder, with its file.
pub fn read_all<T: DeserializeOwned>(folder: &Path) -> Result<impl Iterator<Item = Result<(PathBuf, T)>> + use<T>> {
    Ok(list(folder)?.into_iter().map(|path| match read(&path)? {
        Some(record) => Ok((path, record)),
        None => Err(Failure::new(path.display(), "the record cannot be found")),
    }))
}

pub fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    entries.map_err(Failure::in_file(folder))
}

pub fn remove(path: &Path) -> Result<()> {
    blocking(|| unless_missing(fs::remove_file(path)).and_then(|_| sync_parent(path))).map_err(Failure::in_file(path))
}

pub fn create_folder(path: &Path) -> Result<()> {
    blocking(|| fs::create_dir_all(path).and_then(|()| sync_parent(path))).map_err(Failure::in_file(path))
}

pub fn remove_folder(path: &Path) -> Result<()> {
    blocking(|| unless_missing(fs::remove_dir_all(path)).and_then(|_| sync_parent(path)))
        .map_err(Failure::in_file(path))
}

/// `s3s-fs` leaves it to the system when its files reach the disk.
pub fn sync(path: &Path) -> Result<()> {
    let sync = || unless_missing(File::open(path).and_then(|file| file.sync_all())).and_then(|_| sync_parent(path));
    blocking(|| unless_missing(sync()).map(drop)).map_err(Failure::in_file(path))
}

pub fn digest(text: &str) -> String {
    Sha256::checksum(text.as_bytes()).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn unless_missing<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
        result => result.map(Some),
    }
}

/// A name is durable only once its folder is.
fn sync_parent(path: &Path) -> io::Result<()> {
    std::path::absolute(path)?.parent().map_or(Ok(()), |folder| File::open(folder)?.sync_all())
}

/// Lets other requests run while this thread waits for the disk.
pub fn blocking<T>(wait: impl FnOnce() -> T) -> T {
    tokio::task::block_in_place(wait)
}
