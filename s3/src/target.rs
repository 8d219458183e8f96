//! The bucket or object that a call addresses.

use iamtable_engine::Object;

use crate::error::CallError;
use crate::text::{Span, Text};

/// A bucket or an object, and what is known about it. The default names none, which suits ListBuckets.
#[derive(Clone, Copy, Debug, Default)]
pub struct Target<'a> {
    pub(crate) bucket: &'a str,
    pub(crate) key: &'a str,
    pub(crate) version_id: Option<&'a str>,
    pub(crate) partition: Option<&'a str>,
    pub(crate) access_point: Option<&'a str>,
    pub(crate) account: Option<&'a str>,
    pub(crate) object: Option<&'a Object<'a>>,
    pub(crate) existing_tags: &'a [(&'a str, &'a str)],
    pub(crate) lacks_acl: bool,
    pub(crate) lacks_tags: bool,
}

impl<'a> Target<'a> {
    /// A bucket, by its name or, as in S3's API, by the ARN of an access point.
    pub fn bucket(bucket: &'a str) -> Self {
        Self { bucket, ..Self::default() }
    }

    /// An object in such a bucket. The key is already percent-decoded, and is used exactly as given.
    pub fn object(bucket: &'a str, key: &'a str) -> Self {
        Self { bucket, key, ..Self::default() }
    }

    /// Names a version of the object. `null` is a version like any other.
    #[must_use]
    pub fn with_version_id(self, version_id: &'a str) -> Self {
        Self { version_id: Some(version_id), ..self }
    }

    /// Sets the partition of the bucket's ARN, such as `aws-cn`. The default is `aws`.
    #[must_use]
    pub fn with_partition(self, partition: &'a str) -> Self {
        Self { partition: Some(partition), ..self }
    }

    /// Gives the ARN of the access point through which the named bucket is reached.
    #[must_use]
    pub fn with_access_point(self, arn: &'a str) -> Self {
        Self { access_point: Some(arn), ..self }
    }

    /// Names the account that owns the bucket, for when the estate does not.
    #[must_use]
    pub fn with_account(self, account: &'a str) -> Self {
        Self { account: Some(account), ..self }
    }

    /// Gives the owner and the ACL of the existing object. Without them, a write is to a new key and a read is of a
    /// private object of the bucket's owner.
    #[must_use]
    pub fn with_object(self, object: &'a Object<'a>) -> Self {
        Self { object: Some(object), lacks_acl: false, ..self }
    }

    /// Gives the tags of the existing object.
    #[must_use]
    pub fn with_existing_tags(self, existing_tags: &'a [(&'a str, &'a str)]) -> Self {
        Self { existing_tags, lacks_tags: false, ..self }
    }

    /// States that the object's owner and ACL have not been fetched, nor whether it exists. If they matter, the
    /// refusal [needs](crate::Refusal::needs) them.
    #[must_use]
    pub fn with_unknown_acl(self) -> Self {
        Self { object: None, lacks_acl: true, ..self }
    }

    /// States the same of the object's tags.
    #[must_use]
    pub fn with_unknown_tags(self) -> Self {
        Self { existing_tags: &[], lacks_tags: true, ..self }
    }

    pub(crate) fn is_access_point(&self) -> bool {
        self.bucket.starts_with("arn:")
    }

    /// The ARN of the access point that the call goes through, and its account.
    pub(crate) fn access_point(&self) -> Result<Option<(&'a str, &'a str)>, CallError> {
        let arn = if self.is_access_point() { Some(self.bucket) } else { self.access_point };
        arn.map(|arn| Ok((arn, access_point_account(arn).ok_or(CallError::InvalidBucket)?))).transpose()
    }

    pub(crate) fn write_bucket_arn(&self, text: &mut Text) -> Result<Span, CallError> {
        let partition = self.partition.unwrap_or("aws");
        if self.is_access_point() && access_point_account(self.bucket).is_some() {
            Ok(text.push(&[self.bucket]))
        } else if is_one_segment(self.bucket) && is_one_segment(partition) {
            Ok(text.push(&["arn:", partition, ":s3:::", self.bucket]))
        } else {
            Err(CallError::InvalidBucket)
        }
    }

    pub(crate) fn write_object_arn(&self, text: &mut Text) -> Result<Span, CallError> {
        let bucket = self.write_bucket_arn(text)?;
        if self.key.is_empty() {
            return Err(CallError::MissingKey);
        }
        Ok(bucket.through(text.push(&[self.key_separator(), self.key])))
    }

    pub(crate) fn key_separator(&self) -> &'static str {
        if self.is_access_point() { "/object/" } else { "/" }
    }
}

/// A separator in a name would make the ARN that of some other resource.
fn is_one_segment(name: &str) -> bool {
    !name.is_empty() && !name.bytes().any(|byte| matches!(byte, b'/' | b':'))
}

fn access_point_account(arn: &str) -> Option<&str> {
    let mut parts = arn.strip_prefix("arn:")?.splitn(5, ':');
    let (service, account, resource) = (parts.nth(1)?, parts.nth(1)?, parts.next()?);
    let name = resource.strip_prefix("accesspoint/")?;
    (service == "s3" && is_one_segment(account) && is_one_segment(name)).then_some(account)
}
