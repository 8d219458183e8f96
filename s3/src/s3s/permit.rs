//! What the guard hands to the storage with an allowed call.

use std::sync::Arc;

use iamtable_engine::{Acl, ObjectOwnership, Policy};
use s3s::{S3Request, S3Result, s3_error};

use super::Pairs;
use super::acl::RequestedAcl;
use super::identity::Identity;
use crate::writer::Writer;

/// What an allowed call is to store. The guard has read it from the request, and checked it against the bucket's settings.
#[derive(Clone, Debug)]
pub struct Permit {
    pub(super) identity: Arc<Identity>,
    pub(super) owner: Option<String>,
    pub(super) acl: Option<RequestedAcl>,
    pub(super) tags: Pairs,
    pub(super) upload_headers: Pairs,
    pub(super) policy: Option<Policy>,
    pub(super) ownership: Option<ObjectOwnership>,
}

impl Permit {
    pub(super) fn new(identity: Arc<Identity>) -> Self {
        Self {
            identity,
            owner: None,
            acl: None,
            tags: Vec::new(),
            upload_headers: Vec::new(),
            policy: None,
            ownership: None,
        }
    }

    /// The permit of a request.
    ///
    /// # Errors
    ///
    /// `AccessDenied` if the request did not come through a guard.
    pub fn of<T>(request: &S3Request<T>) -> S3Result<&Self> {
        request.extensions.get().ok_or_else(|| s3_error!(AccessDenied, "the request was not authorized"))
    }

    /// The caller.
    pub fn principal(&self) -> &str {
        &self.identity.principal
    }

    /// The owner of the new object or bucket. For any other call it is the caller's account, whose buckets ListBuckets shows.
    pub fn owner(&self) -> &str {
        self.owner.as_deref().unwrap_or_else(|| Writer::of(self.principal()).owner())
    }

    /// The ACL that the call sets. Without one, a new object or bucket is private.
    pub fn acl(&self) -> Option<Acl<'_>> {
        self.acl.as_ref().map(RequestedAcl::get)
    }

    /// The tags of the new object, which a copy may have from its source, or those of a PutObjectTagging.
    pub fn tags(&self) -> &[(String, String)] {
        &self.tags
    }

    /// For CreateMultipartUpload, what to keep for [`Storage::upload`](super::Storage::upload). Beside the
    /// headers there is the pair `initiator`, with the caller.
    pub fn upload_headers(&self) -> &[(String, String)] {
        &self.upload_headers
    }

    /// For PutBucketPolicy, the policy, validated and compiled.
    pub fn policy(&self) -> Option<&Policy> {
        self.policy.as_ref()
    }

    /// For CreateBucket and PutBucketOwnershipControls, the bucket's Object Ownership.
    pub fn ownership(&self) -> Option<ObjectOwnership> {
        self.ownership
    }
}
