//! The buckets' settings: stored first, and only then in effect.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, PoisonError, RwLock};

use iamtable::{Acl, Compiler, Engine, Estate, LiveEngine, Policy, Resource};
use s3s::{S3Result, s3_error};
use serde_json::{Value, json};

use crate::disk::{self, BUCKETS, Disk, FILES, FILES_OF_VERSION_1, OBJECTS, UPLOADS};
use crate::error::{Failure, Result, warn};
use crate::grants;
use crate::records::{BucketRecord, VERSION};

/// The folders that have a folder for each bucket.
const FOLDERS: [&str; 3] = [FILES, OBJECTS, UPLOADS];

#[derive(Clone)]
pub struct Bucket {
    pub record: BucketRecord,
    /// The record's policy, compiled.
    pub policy: Option<Policy>,
}

pub struct Buckets {
    disk: Arc<Disk>,
    engine: Arc<LiveEngine>,
    by_name: RwLock<BTreeMap<String, Arc<Bucket>>>,
}

pub fn arn(name: &str) -> String {
    format!("arn:aws:s3:::{name}")
}

impl Buckets {
    /// Puts every stored bucket into the engine, or fails: a bucket must never be served without its policy.
    pub fn open(disk: Arc<Disk>, engine: Arc<LiveEngine>) -> Result<Self> {
        let by_name = read(&disk)?;
        let mut paths = disk::list(&disk.path(FILES))?;
        if disk.path(FILES_OF_VERSION_1).exists() {
            paths.extend(disk::list(&disk.path(FILES_OF_VERSION_1))?);
        }
        for path in paths.iter().filter(|path| path.is_dir()) {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if !by_name.contains_key(&*name) {
                let cause = format!("the record of the bucket {} is missing", path.display());
                return Err(Failure::new(record_path(&disk, &name).display(), cause));
            }
        }
        for (name, bucket) in &by_name {
            warn_if_described(&engine.snapshot(), name);
            engine.update(bucket.entry()).map_err(Failure::in_file(&record_path(&disk, name)))?;
            // A crash may have come between the record and its folders.
            create_folders(&disk, name)?;
        }
        Ok(Self { disk, engine, by_name: RwLock::new(by_name) })
    }

    pub fn get(&self, name: &str) -> S3Result<Arc<Bucket>> {
        let found = self.by_name.read().unwrap_or_else(PoisonError::into_inner).get(name).cloned();
        found.ok_or_else(|| s3_error!(NoSuchBucket, "the bucket does not exist"))
    }

    pub fn of_account(&self, account: &str) -> Vec<Arc<Bucket>> {
        let by_name = self.by_name.read().unwrap_or_else(PoisonError::into_inner);
        by_name.values().filter(|bucket| bucket.record.account == account).cloned().collect()
    }

    pub fn create(&self, record: BucketRecord) -> S3Result<()> {
        let name = record.name.clone();
        if self.get(&name).is_ok() {
            return Err(s3_error!(BucketAlreadyOwnedByYou, "the account has this bucket already"));
        }
        warn_if_described(&self.engine.snapshot(), &name);
        self.put(Bucket { record, policy: None })?;
        Ok(create_folders(&self.disk, &name)?)
    }

    /// The caller holds the lock on the bucket's settings.
    pub fn change(&self, name: &str, change: impl FnOnce(&mut Bucket)) -> S3Result<()> {
        let mut bucket = Bucket::clone(&*self.get(name)?);
        change(&mut bucket);
        Ok(self.put(bucket)?)
    }

    fn put(&self, bucket: Bucket) -> Result<()> {
        let path = record_path(&self.disk, &bucket.record.name);
        self.update(bucket.entry(), || self.disk.write(&path, &bucket.record))?;
        self.by_name
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(bucket.record.name.clone(), Arc::new(bucket));
        Ok(())
    }

    /// The record goes last, so that a crash leaves an empty bucket and never an open one.
    pub fn delete(&self, name: &str) -> S3Result<()> {
        if self.disk.path(FILES).join(name).exists() && !disk::list(&self.disk.path(FILES).join(name))?.is_empty() {
            return Err(s3_error!(BucketNotEmpty, "the bucket still has objects"));
        }
        FOLDERS.iter().try_for_each(|folder| disk::remove_folder(&self.disk.path(folder).join(name)))?;
        let mut removal = Estate::new();
        removal.remove_resource(&arn(name));
        self.update(removal, || disk::remove(&record_path(&self.disk, name)))?;
        self.by_name.write().unwrap_or_else(PoisonError::into_inner).remove(name);
        Ok(())
    }

    /// Changes that the engine refuses are not stored, and changes that are not stored take no effect.
    fn update(&self, changes: Estate, store: impl FnOnce() -> Result<()>) -> Result<()> {
        disk::blocking(|| {
            self.engine.update_with(|engine| {
                let next = engine.with(changes).map_err(Failure::of("the bucket's settings"))?;
                store().map(|()| next)
            })
        })
    }
}

impl Bucket {
    fn entry(&self) -> Estate {
        let record = &self.record;
        let mut resource = Resource::new()
            .with_account(&record.account)
            .with_acl(Acl::Grants(&grants::unwrapped(&record.grants)))
            .with_object_ownership(record.ownership())
            .with_public_access_block(record.public_access_block.map(Into::into).unwrap_or_default());
        if let Some(policy) = &self.policy {
            resource = resource.with_policy(policy.clone());
        }
        let mut estate = Estate::new();
        estate.put_resource(&arn(&record.name), resource);
        estate
    }
}

/// The stored buckets in iamtable's format for estates.
pub fn as_estate(disk: &Disk) -> Result<Value> {
    let mut resources = serde_json::Map::new();
    for (name, bucket) in read(disk)? {
        let (record, mut grants) = (&bucket.record, Vec::new());
        for grant in grants::unwrapped(&record.grants) {
            let grantee = match &grant.grantee {
                iamtable::Grantee::Account(id) => json!({ "Type": "CanonicalUser", "ID": id }),
                group => json!({ "Type": "Group", "URI": group.uri() }),
            };
            grants.push(json!({ "Grantee": grantee, "Permission": grant.permission.as_str() }));
        }
        let mut entry = json!({ "account": record.account, "acl": { "Grants": grants }, "objectOwnership": record.ownership().as_str() });
        if let Some(flags) = record.public_access_block {
            entry["publicAccessBlock"] = json!(flags);
        }
        if let Some(policy) = &record.policy {
            let policy = policy.trim_start_matches('\u{feff}');
            entry["policy"] = serde_json::from_str(policy).map_err(Failure::in_file(&record_path(disk, &name)))?;
        }
        resources.insert(arn(&name), entry);
    }
    Ok(json!({ "version": 1, "resources": resources }))
}

fn read(disk: &Disk) -> Result<BTreeMap<String, Arc<Bucket>>> {
    let read_one = |found: Result<(PathBuf, BucketRecord)>| {
        let (path, record) = found?;
        if path != record_path(disk, &record.name) {
            return Err(Failure::new(path.display(), format!("this is the record of the bucket {:?}", record.name)));
        }
        // Compiled but not validated: a later release may be stricter with new policies.
        let policy = record.policy.as_ref().map(|text| Compiler::new().policy(&arn(&record.name), text));
        let policy = policy.transpose().map_err(Failure::in_file(&path))?;
        Ok((record.name.clone(), Arc::new(Bucket { record: BucketRecord { version: VERSION, ..record }, policy })))
    };
    disk::read_all(&disk.path(BUCKETS))?.map(read_one).collect()
}

fn record_path(disk: &Disk, name: &str) -> PathBuf {
    disk.path(BUCKETS).join(format!("{name}.json"))
}

fn create_folders(disk: &Disk, name: &str) -> Result<()> {
    FOLDERS.iter().try_for_each(|folder| disk::create_folder(&disk.path(folder).join(name)))
}

fn warn_if_described(engine: &Engine, name: &str) {
    if engine.resource_account(&arn(name)).is_some() {
        warn(&format!(
            "the estate's entry for the bucket {name} is not used: the server keeps its policy and settings"
        ));
    }
}
