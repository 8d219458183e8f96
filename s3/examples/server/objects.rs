//! The owner, ACL and tags of objects and of uploads in progress. Whoever calls holds the key's lock.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use s3s::{S3Result, s3_error};
use uuid::Uuid;

use crate::disk::{self, Disk, FILES, OBJECTS, UPLOADS};
use crate::error::{Failure, Result};
use crate::index::Index;
use crate::records::{Facts, ObjectRecord, Previous, UploadRecord, VERSION};
use crate::{keys, upgrade};

pub struct Objects {
    disk: Arc<Disk>,
    pub index: Index,
}

impl Objects {
    /// Reads every record once, so that a damaged or missing one stops the start.
    pub fn open(disk: Arc<Disk>) -> Result<Self> {
        let objects = Self { disk, index: Index::default() };
        for folder in disk::list(&objects.disk.path(UPLOADS))? {
            disk::read_all::<UploadRecord>(&folder)?.try_for_each(|found| found.map(drop))?;
        }
        upgrade::run(&objects.disk, |bucket, key| objects.record(bucket, &keys::stored_name(key)).map(drop))?;
        let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        for folder in disk::list(&objects.disk.path(FILES))?.iter().filter(|path| path.is_dir()) {
            let bucket = name(folder);
            for file in disk::list(folder)? {
                objects.index.set(&bucket, &objects.record(&bucket, &name(&file))?.key, true);
            }
        }
        Ok(objects)
    }

    /// The file in which `s3s-fs` keeps an object.
    fn file(&self, bucket: &str, key: &str) -> PathBuf {
        self.disk.path(FILES).join(bucket).join(keys::stored_name(key))
    }

    /// Buckets here have no versioning, so an object's one version is `null`.
    pub fn exists(&self, bucket: &str, key: &str, version_id: Option<&str>) -> S3Result<bool> {
        Ok(stamp(&self.file(bucket, key))?.is_some() && version_id.is_none_or(|id| id == "null"))
    }

    pub fn require(&self, bucket: &str, key: &str, version_id: Option<&str>) -> S3Result<Facts> {
        self.facts(bucket, key, version_id)?.ok_or_else(|| s3_error!(NoSuchKey))
    }

    pub fn facts(&self, bucket: &str, key: &str, version_id: Option<&str>) -> S3Result<Option<Facts>> {
        let stamp = stamp(&self.file(bucket, key))?.filter(|_| version_id.is_none_or(|id| id == "null"));
        let Some(stamp) = stamp else { return Ok(None) };
        Ok(Some(facts_at(self.record(bucket, &keys::stored_name(key))?, &stamp)))
    }

    /// For a listing, during which an object may be deleted between its file and its record.
    pub fn facts_without_lock(&self, bucket: &str, key: &str) -> Result<Option<Facts>> {
        let record = disk::read(&self.record_path(bucket, &keys::stored_name(key)))?;
        Ok(record.zip(stamp(&self.file(bucket, key))?).map(|(record, stamp)| facts_at(record, &stamp)))
    }

    pub fn change(
        &self,
        bucket: &str,
        key: &str,
        version_id: Option<&str>,
        change: impl FnOnce(&mut Facts),
    ) -> S3Result<()> {
        let mut facts = self.require(bucket, key, version_id)?;
        change(&mut facts);
        Ok(self.write(bucket, key, facts, None)?)
    }

    /// Lets `write` replace an object's data, and gives the new data these facts.
    ///
    /// The data and the record are two files. So that a crash cannot leave new data under the old ACL, or old data with
    /// a new owner, the record first gets both sets of facts and the means to tell which data is there.
    pub async fn replace<T>(
        &self,
        bucket: &str,
        key: &str,
        facts: Facts,
        write: impl Future<Output = S3Result<T>>,
    ) -> S3Result<T> {
        let file = self.file(bucket, key);
        let previous =
            stamp(&file)?.zip(self.facts(bucket, key, None)?).map(|(stamp, facts)| Previous { stamp, facts });
        let has_previous = previous.is_some();
        self.write(bucket, key, facts.clone(), previous)?;

        let written = write.await;
        self.index.set(bucket, key, file.is_file());
        disk::sync(&file)?;
        // `s3s-fs` may fail after it has replaced the data, as on a wrong checksum.
        match if written.is_ok() { Some(facts) } else { self.facts(bucket, key, None)? } {
            Some(facts) if has_previous => self.write(bucket, key, facts, None)?,
            Some(_) => {}
            None => disk::remove(&self.record_path(bucket, &keys::stored_name(key)))?,
        }
        written
    }

    /// `s3s-fs` copies into the existing file, which would show the new data to a download of the old.
    pub fn detach(&self, bucket: &str, key: &str) -> S3Result<()> {
        if let Some(facts) = self.facts(bucket, key, None)? {
            // The file gets a new stamp, so no record left by a crash may still hang on the old one.
            self.write(bucket, key, facts, None)?;
            self.disk.detach(&self.file(bucket, key))?;
        }
        Ok(())
    }

    /// The data goes first: a record without data is no object.
    pub fn delete(&self, bucket: &str, key: &str, version_id: Option<&str>) -> S3Result<()> {
        if self.exists(bucket, key, version_id)? {
            disk::remove(&self.file(bucket, key))?;
            self.index.set(bucket, key, false);
            disk::remove(&self.record_path(bucket, &keys::stored_name(key)))?;
        }
        Ok(())
    }

    /// `s3s-fs` would take an upload's id with any bucket and key, and so past the policy of the upload's own.
    pub fn upload(&self, bucket: &str, key: &str, id: &str) -> Result<Option<UploadRecord>> {
        let found = self.upload_path(bucket, id).map(|path| disk::read::<UploadRecord>(&path)).transpose()?;
        Ok(found.flatten().filter(|upload| upload.key == key))
    }

    /// The id and the key of each upload in progress.
    pub fn uploads(&self, bucket: &str) -> Result<Vec<(String, String)>> {
        let id = |path: PathBuf| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let records = disk::read_all::<UploadRecord>(&self.disk.path(UPLOADS).join(bucket))?;
        records.map(|found| found.map(|(path, upload)| (id(path), upload.key))).collect()
    }

    pub fn begin_upload(&self, bucket: &str, id: &str, upload: &UploadRecord) -> Result<()> {
        let path = self.upload_path(bucket, id).ok_or_else(|| Failure::new(id, "the upload's id is no UUID"))?;
        self.disk.write(&path, upload)
    }

    pub fn end_upload(&self, bucket: &str, id: &str) -> Result<()> {
        self.upload_path(bucket, id).map_or(Ok(()), |path| disk::remove(&path))
    }

    fn upload_path(&self, bucket: &str, id: &str) -> Option<PathBuf> {
        Some(self.disk.path(UPLOADS).join(bucket).join(format!("{}.json", Uuid::parse_str(id).ok()?)))
    }

    fn record_path(&self, bucket: &str, stored_name: &str) -> PathBuf {
        self.disk.path(OBJECTS).join(bucket).join(format!("{stored_name}.json"))
    }

    fn record(&self, bucket: &str, stored_name: &str) -> Result<ObjectRecord> {
        let path = self.record_path(bucket, stored_name);
        let record = disk::read::<ObjectRecord>(&path)?.filter(|record| keys::stored_name(&record.key) == stored_name);
        record.ok_or_else(|| Failure::new(path.display(), format!("the record of an object in {bucket} is missing")))
    }

    fn write(&self, bucket: &str, key: &str, facts: Facts, previous: Option<Previous>) -> Result<()> {
        let record = ObjectRecord { version: VERSION, key: key.to_owned(), facts, previous };
        self.disk.write(&self.record_path(bucket, &keys::stored_name(key)), &record)
    }
}

fn facts_at(record: ObjectRecord, stamp: &str) -> Facts {
    record.previous.filter(|previous| previous.stamp == stamp).map_or(record.facts, |previous| previous.facts)
}

/// What tells a file from its replacement, or `None` if there is no file.
fn stamp(file: &Path) -> Result<Option<String>> {
    let found = disk::unless_missing(fs::metadata(file)).map_err(Failure::in_file(file))?.filter(fs::Metadata::is_file);
    Ok(found.map(|it| format!("{}:{}:{}.{:09}", it.ino(), it.len(), it.mtime(), it.mtime_nsec())))
}
