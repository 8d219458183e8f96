//! The stored metadata. An unknown field or name is an error, since passing over it might open what it closes.
//!
//! | Path under the root | Holds |
//! |---|---|
//! | `files/` | The objects, as `s3s-fs` keeps them, each under `BUCKET/SHA-256 OF KEY`. The keys are held in memory for listings |
//! | `buckets/BUCKET.json` | `name`, `account`, `created` (seconds since 1970), `grants`, and `objectOwnership`, `publicAccessBlock` and `policy` (its text), each of which may be `null` |
//! | `objects/BUCKET/SHA-256 OF KEY.json` | `key`, `facts`, and `previous`: `null`, or the `facts` that hold while the data's file has this `stamp` |
//! | `uploads/BUCKET/ID.json` | `key`, the `facts` of the object to be, and the `headers` that the upload began with, as pairs, among them its `initiator` |
//! | `tmp/`, `lock` | Unfinished writes, cleared at the start; the running server's lock |
//!
//! `facts` has `owner`, `grants`, `tags` (pairs) and `encryption` (pairs of headers). A grant has `grantee`, an
//! account's id or a group's URI, and `permission`. Every field but `encryption` is required. New records have
//! `"version": 2`. A change to the format raises the version, and later releases go on reading the earlier ones.
//!
//! - A record is written aside, flushed and renamed into place. Only then does the change take effect, and only then is
//!   it acknowledged. After a crash a bucket has the last acknowledged policy or the one in flight.
//! - An object's record names both the old and the new facts while its data is replaced, so a crash never leaves data
//!   under another version's ACL.
//! - A record that is damaged, missing or of an unknown version stops the start with its path and the cause. So does a
//!   file put into a bucket's folder by hand.
//! - Deleting a bucket deletes its policy, settings and unfinished uploads.

use iamtable::{ObjectOwnership, PublicAccessBlock};
use serde::{Deserialize, Serialize};

use crate::grants::StoredGrant;

/// The version of the format. Any change to the records must raise it, and still read the earlier ones.
pub const VERSION: u32 = 2;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct BucketRecord {
    pub version: u32,
    pub name: String,
    pub account: String,
    /// Seconds since 1970.
    pub created: u64,
    pub grants: Vec<StoredGrant>,
    // With `deserialize_with`, a missing field is an error and not `None`.
    #[serde(deserialize_with = "Option::deserialize")]
    pub object_ownership: Option<Ownership>,
    #[serde(deserialize_with = "Option::deserialize")]
    pub public_access_block: Option<Flags>,
    /// Exactly as it was put.
    #[serde(deserialize_with = "Option::deserialize")]
    pub policy: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Facts {
    pub owner: String,
    pub grants: Vec<StoredGrant>,
    pub tags: Vec<(String, String)>,
    /// The encryption headers that the object was written with. Version 1 has none.
    #[serde(default)]
    pub encryption: Vec<(String, String)>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ObjectRecord {
    pub version: u32,
    pub key: String,
    pub facts: Facts,
    /// Set while the object is being replaced.
    #[serde(deserialize_with = "Option::deserialize")]
    pub previous: Option<Previous>,
}

/// The facts that hold for as long as the object's file has this stamp.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Previous {
    pub stamp: String,
    pub facts: Facts,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UploadRecord {
    pub version: u32,
    pub key: String,
    pub facts: Facts,
    pub headers: Vec<(String, String)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&str")]
pub struct Ownership(pub ObjectOwnership);

impl TryFrom<String> for Ownership {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        ObjectOwnership::from_name(&name).map(Self).ok_or_else(|| format!("{name:?} is no Object Ownership"))
    }
}

impl From<Ownership> for &str {
    fn from(ownership: Ownership) -> Self {
        ownership.0.as_str()
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase", deny_unknown_fields)]
pub struct Flags {
    pub block_public_acls: bool,
    pub ignore_public_acls: bool,
    pub block_public_policy: bool,
    pub restrict_public_buckets: bool,
}

impl Flags {
    pub const ALL: Self = Self {
        block_public_acls: true,
        ignore_public_acls: true,
        block_public_policy: true,
        restrict_public_buckets: true,
    };
}

impl From<Flags> for PublicAccessBlock {
    fn from(flags: Flags) -> Self {
        let mut block = Self::default();
        block.block_public_acls = flags.block_public_acls;
        block.ignore_public_acls = flags.ignore_public_acls;
        block.block_public_policy = flags.block_public_policy;
        block.restrict_public_buckets = flags.restrict_public_buckets;
        block
    }
}

impl BucketRecord {
    /// A bucket without ownership controls is an `ObjectWriter` one.
    pub fn ownership(&self) -> ObjectOwnership {
        self.object_ownership.map_or(ObjectOwnership::ObjectWriter, |ownership| ownership.0)
    }
}
