//! The names under which `s3s-fs` gets keys.
//!
//! It takes a key for a path. To a policy `public/../secret` is under `public/`, and to a file system it is not; nor can a
//! file be a folder too, or have a name of 1,024 bytes. So it sees only a key's digest.

use s3s::dto::CopySource;
use s3s::{S3Result, s3_error};

use crate::disk;

pub fn stored_name(key: &str) -> String {
    disk::digest(key)
}

/// Puts the stored name in a key's place, and gives the key.
pub fn swap(key: &mut String) -> String {
    let name = stored_name(key);
    std::mem::replace(key, name)
}

/// The same for a copy's source. Gives its bucket, key and version.
pub fn swap_source(source: &mut CopySource) -> S3Result<(&str, Box<str>, Option<&str>)> {
    let CopySource::Bucket { bucket, key, version_id } = source else { return Err(s3_error!(NotImplemented)) };
    let name = stored_name(key).into();
    Ok((bucket, std::mem::replace(key, name), version_id.as_deref()))
}
