//! The server's storage, and its answers to the guard.

use std::path::Path;
use std::sync::Arc;

use iamtable::s3::Operation;
use iamtable::s3::s3s::{Location, ObjectAcl, Permit, Storage};
use iamtable::{LiveEngine, ObjectOwnership};
use s3s::{S3Result, s3_error};
use s3s_fs::FileSystem;

use crate::buckets::Buckets;
use crate::disk::{Disk, FILES};
use crate::error::{Failure, Result};
use crate::locks::Locks;
use crate::objects::Objects;
use crate::records::Facts;
use crate::{encryption, grants};

const MOST_TAGS: usize = 10;
const LONGEST_TAG_KEY: usize = 128;
const LONGEST_TAG_VALUE: usize = 256;

pub struct Store {
    pub files: FileSystem,
    pub buckets: Buckets,
    pub objects: Objects,
    pub engine: Arc<LiveEngine>,
    locks: Locks,
}

impl Store {
    pub fn open(root: &Path, engine: Arc<LiveEngine>) -> Result<Self> {
        let disk = Arc::new(Disk::open(root)?);
        let data = disk.path(FILES);
        Ok(Self {
            files: FileSystem::new(&data).map_err(|error| Failure::new(data.display(), format!("{error:?}")))?,
            buckets: Buckets::open(disk.clone(), engine.clone())?,
            objects: Objects::open(disk)?,
            engine,
            locks: Locks::default(),
        })
    }

    /// What to store with a new object.
    pub fn new_facts(&self, bucket: &str, permit: &Permit) -> S3Result<Facts> {
        if permit.upload_headers().iter().any(|(name, _)| name.starts_with("x-amz-object-lock-")) {
            return Err(s3_error!(InvalidRequest, "the bucket has no Object Lock"));
        }
        let grants = grants::expand(permit.acl(), permit.owner(), &self.buckets.get(bucket)?.record.account);
        Ok(Facts {
            owner: permit.owner().to_owned(),
            grants,
            tags: checked_tags(permit)?,
            encryption: encryption::among(permit.upload_headers()),
        })
    }

    /// While ACLs are disabled, the bucket's owner has everything.
    pub fn in_effect(&self, bucket: &str, facts: Facts) -> S3Result<Facts> {
        let record = &self.buckets.get(bucket)?.record;
        if record.ownership() != ObjectOwnership::BucketOwnerEnforced {
            return Ok(facts);
        }
        Ok(Facts {
            owner: record.account.clone(),
            grants: grants::expand(None, &record.account, &record.account),
            ..facts
        })
    }

    fn facts(&self, object: &Location) -> S3Result<Option<Facts>> {
        self.objects.facts(object.bucket(), object.key(), object.version_id())
    }
}

pub fn checked_tags(permit: &Permit) -> S3Result<Vec<(String, String)>> {
    let fits = |(key, value): &(String, String)| {
        (1..=LONGEST_TAG_KEY).contains(&key.chars().count()) && value.chars().count() <= LONGEST_TAG_VALUE
    };
    if permit.tags().len() > MOST_TAGS || !permit.tags().iter().all(fits) {
        return Err(s3_error!(
            InvalidTag,
            "an object takes {MOST_TAGS} tags, with keys of 1 to {LONGEST_TAG_KEY} characters and values of up to {LONGEST_TAG_VALUE}"
        ));
    }
    Ok(permit.tags().to_vec())
}

#[async_trait::async_trait]
impl Storage for Store {
    async fn acl(&self, object: &Location) -> S3Result<Option<ObjectAcl>> {
        Ok(self.facts(object)?.map(|facts| ObjectAcl::new(&facts.owner, grants::unwrapped(&facts.grants))))
    }

    async fn tags(&self, object: &Location) -> S3Result<Vec<(String, String)>> {
        Ok(self.facts(object)?.map(|facts| facts.tags).unwrap_or_default())
    }

    async fn upload(&self, object: &Location, upload_id: &str) -> S3Result<Option<Vec<(String, String)>>> {
        Ok(self.objects.upload(object.bucket(), object.key(), upload_id)?.map(|upload| upload.headers))
    }

    async fn hold(
        &self,
        operation: Operation,
        targets: &[&Location],
        source: Option<&Location>,
    ) -> S3Result<Box<dyn Send>> {
        let held = self.locks.take(operation, targets, source).await?;
        // The estate may describe a bucket that was never created here.
        if operation.name() != "CreateBucket" {
            targets
                .first()
                .copied()
                .into_iter()
                .chain(source)
                .try_for_each(|it| self.buckets.get(it.bucket()).map(drop))?;
        }
        Ok(held)
    }
}
